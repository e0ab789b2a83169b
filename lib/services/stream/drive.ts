import type { ChunkReader } from "../../base/input/chunk-reader";
import { askResolver, intercept } from "../../resolver/drive";
import type { AsyncResolver, EntityRequest } from "../../resolver/types";
import { type Feed, NEXT_CHUNK } from "./feed";

/** Items that a reading hands to its caller. Each is computed when it is asked for. */
export class ItemBatch<Item> {
  constructor(readonly items: Iterable<Item>) {}
}

/** A reading that pauses for an external entity, for the next chunk, or to hand over items. */
export type ProducingTask<Item> = Generator<EntityRequest | typeof NEXT_CHUNK | ItemBatch<Item>, void, unknown>;

/** Drives `reading`: supplies its entities and chunks, and resumes it only as fast as its items are taken. */
export async function* produce<Item>(
  reading: ProducingTask<Item>,
  chunks: ChunkReader,
  feed: Feed,
  resolver: AsyncResolver | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<Iterable<Item>, void> {
  for (let step = reading.next(); step.done !== true;) {
    const { value } = step;
    if (value !== NEXT_CHUNK && !(value instanceof ItemBatch)) {
      const outcome = await askResolver(value, resolver, signal);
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

/** Like `produce`, but synchronous, for a feed that holds the whole document. */
export function* collect<Item>(reading: ProducingTask<Item>): Generator<EntityRequest, Item[], unknown> {
  const items: Item[] = [];
  yield* intercept(reading, function* (value) {
    if (value instanceof ItemBatch) for (const item of value.items) items.push(item);
    return value === NEXT_CHUNK || value instanceof ItemBatch ? undefined : yield value;
  });
  return items;
}
