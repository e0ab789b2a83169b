import type { AsyncResolver, EntityRequest } from "./types";

/** Parsing that pauses for each external entity. It gets back the resolver's answer, or has its error thrown in. */
export type Reading<T> = Generator<EntityRequest, T, unknown>;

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
