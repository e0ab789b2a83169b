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

/** Reading that can also yield another reading, to get back its result of type `Inner`. */
export type Nested<Inner, T = Inner> = Generator<EntityRequest | NestedReading<Inner>, T, unknown>;

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- a type alias cannot refer to itself here
interface NestedReading<T> extends Nested<T> {}

/** Runs readings that nest to any depth on a stack of its own. With `yield*`, each level would take call stack. */
export function* withoutRecursion<T>(outermost: Nested<T>): Reading<T> {
  const outer: Nested<T>[] = [];
  let reading = outermost;
  let step = reading.next();
  for (;;) {
    if (step.done === true) {
      const caller = outer.pop();
      if (caller === undefined) return step.value;
      reading = caller;
      step = reading.next(step.value);
    } else if ("next" in step.value) {
      outer.push(reading);
      reading = step.value;
      step = reading.next();
    } else {
      let answer: unknown;
      try {
        answer = yield step.value;
      } catch (error) {
        step = reading.throw(error);
        continue;
      }
      step = reading.next(answer);
    }
  }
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
    const outcome = await askAsync(step.value, resolver, signal);
    step = "answer" in outcome ? reading.next(outcome.answer) : reading.throw(outcome.error);
  }
  return step.value;
}

/** What came of a request. */
type Outcome = { readonly answer: unknown } | { readonly error: unknown };

export async function askAsync(
  request: EntityRequest,
  resolver: AsyncResolver | undefined,
  signal: AbortSignal | undefined,
): Promise<Outcome> {
  signal?.throwIfAborted();
  const outcome = await firstOf(
    (): unknown => resolver?.(signal === undefined ? request : { ...request, signal }),
    signal,
  );
  signal?.throwIfAborted();
  return outcome;
}

/** Waits for `ask`, but not past the abort, since a resolver may ignore its signal. */
async function firstOf(ask: () => unknown, signal: AbortSignal | undefined): Promise<Outcome> {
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
