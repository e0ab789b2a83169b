import type { AsyncResolver, EntityRequest } from "./types";

/** Parsing that pauses for each external entity. It gets back the resolver's answer, or has its error thrown in. */
export type Reading<T> = Generator<EntityRequest, T, unknown>;

/** A step of reading, for `yield*`. */
export type Step<T> = Iterable<EntityRequest, T, unknown>;

/** A step that is over already. It can be used again and again, and so saves making a generator. */
export function finished<T>(value: T): Step<T> {
  const result = { done: true, value } as const;
  const iterator = { next: (): typeof result => result };
  return { [Symbol.iterator]: (): typeof iterator => iterator };
}

export function readSync<T>(reading: Reading<T>, resolver: AsyncResolver | undefined): T {
  let step = reading.next();
  while (step.done !== true) {
    let answer: unknown;
    try {
      answer = resolver?.(step.value);
    } catch (error) {
      step = reading.throw(error);
      continue;
    }
    step = reading.next(answer);
  }
  return step.value;
}

export async function readAsync<T>(
  reading: Reading<T>,
  resolver: AsyncResolver | undefined,
  signal: AbortSignal | undefined,
): Promise<T> {
  signal?.throwIfAborted();
  let step = reading.next();
  while (step.done !== true) {
    const request = signal === undefined ? step.value : { ...step.value, signal };
    const outcome = await firstOf((): unknown => resolver?.(request), signal);
    signal?.throwIfAborted();
    step = "answer" in outcome ? reading.next(outcome.answer) : reading.throw(outcome.error);
  }
  return step.value;
}

/** Waits for `ask`, but not past the abort, since a resolver may ignore its signal. */
async function firstOf(
  ask: () => unknown,
  signal: AbortSignal | undefined,
): Promise<{ answer: unknown } | { error: unknown }> {
  let onAbort = (): void => undefined;
  const aborted = new Promise<void>((resolve: () => void): void => {
    onAbort = resolve;
  });
  signal?.addEventListener("abort", onAbort);
  try {
    return { answer: await Promise.race([ask(), aborted]) };
  } catch (error) {
    return { error };
  } finally {
    signal?.removeEventListener("abort", onAbort);
  }
}
