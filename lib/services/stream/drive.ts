import type { Chunks } from "../../base/encoding/chunks";
import { askAsync } from "../../resolver/drive";
import type { AsyncResolver, EntityRequest } from "../../resolver/types";
import { type Feed, NEXT_CHUNK } from "./feed";

/** What a reading has for its caller. Each item is worked out as it is asked for. */
export class Output<Item> {
  constructor(readonly items: Iterable<Item>) {}
}

/** Reading that pauses for entities and for chunks, and to hand something over. */
export type Producing<Item> = Generator<EntityRequest | typeof NEXT_CHUNK | Output<Item>, void, unknown>;

/** Answers what `reading` asks for, and goes on with it only as fast as its items are taken. */
export async function* produce<Item>(
  reading: Producing<Item>,
  chunks: Chunks,
  feed: Feed,
  resolver: AsyncResolver | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<Iterable<Item>, void> {
  for (let step = reading.next(); step.done !== true;) {
    const { value } = step;
    if (value !== NEXT_CHUNK && !(value instanceof Output)) {
      const outcome = await askAsync(value, resolver, signal);
      step = "answer" in outcome ? reading.next(outcome.answer) : reading.throw(outcome.error);
      continue;
    }
    if (value !== NEXT_CHUNK) {
      await chunks.checkSignal();
      yield value.items;
    } else {
      try {
        feed.push(await chunks.next());
      } catch (error) {
        signal?.throwIfAborted();
        feed.fail(error);
      }
    }
    step = reading.next();
  }
}

/** The same at once, for a feed that has the whole document. */
export function* collect<Item>(reading: Producing<Item>): Generator<EntityRequest, Item[], unknown> {
  const items: Item[] = [];
  for (let step = reading.next(); step.done !== true;) {
    const { value } = step;
    let answer: unknown;
    if (value instanceof Output) for (const item of value.items) items.push(item);
    try {
      if (value !== NEXT_CHUNK && !(value instanceof Output)) answer = yield value;
    } catch (error) {
      step = reading.throw(error);
      continue;
    }
    step = reading.next(answer);
  }
  return items;
}
