// One grammar serves `parse` and `parseAsync`: a production that can need an external entity is a generator that yields
// a request, and the two drivers here answer it.

import type { AsyncResolver, EntityRequest } from "./types";

/** Parsing that pauses for each external entity. It gets back the resolver's answer, or has its error thrown in. */
export type ParseTask<T> = Generator<EntityRequest, T, unknown>;

/** A part of parsing that may pause, for use with `yield*`. */
export type ParseStep<T> = Iterable<EntityRequest, T, unknown>;

/** Returns a step that never pauses. It is reusable, which saves creating a generator on a hot path. */
export function completedStep<T>(value: T): ParseStep<T> {
  const result = { done: true, value } as const;
  const iterator = { next: () => result };
  return { [Symbol.iterator]: () => iterator };
}

/** Parsing that calls itself by yielding the inner generator, and gets back its result of type `Inner`. */
export type NestedTask<Inner, T = Inner> = Generator<EntityRequest | InnerCall<Inner>, T, unknown>;

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- a type alias cannot refer to itself here
interface InnerCall<T> extends NestedTask<T> {}

/** Runs nested generators on an explicit stack. With `yield*`, the input would set the depth of the call stack. */
export function* withoutRecursion<T>(outermost: NestedTask<T>): ParseTask<T> {
  const callers: NestedTask<T>[] = [];
  let task = outermost;
  let step = task.next();
  for (;;) {
    if (step.done === true) {
      const caller = callers.pop();
      if (caller === undefined) return step.value;
      task = caller;
      step = task.next(step.value);
    } else if ("next" in step.value) {
      callers.push(task);
      task = step.value;
      step = task.next();
    } else {
      let answer: unknown;
      try {
        answer = yield step.value;
      } catch (error) {
        step = task.throw(error);
        continue;
      }
      step = task.next(answer);
    }
  }
}

/** Runs a task, and lets `answer` deal with each of its requests. An error in that is thrown into the task. */
export function* intercept<Request, T>(
  task: Generator<Request, T, unknown>,
  answer: (request: Request) => ParseTask<unknown>,
): ParseTask<T> {
  let step = task.next();
  while (step.done !== true) {
    let answered: unknown;
    try {
      answered = yield* answer(step.value);
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(answered);
  }
  return step.value;
}

export function runSync<T>(task: ParseTask<T>, resolver: AsyncResolver | undefined): T {
  let step = task.next();
  while (step.done !== true) {
    let answer: unknown;
    try {
      answer = resolver?.(step.value);
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(answer);
  }
  return step.value;
}

export async function runAsync<T>(
  task: ParseTask<T>,
  resolver: AsyncResolver | undefined,
  signal: AbortSignal | undefined,
): Promise<T> {
  signal?.throwIfAborted();
  let step = task.next();
  while (step.done !== true) {
    const outcome = await askResolver(step.value, resolver, signal);
    step = "answer" in outcome ? task.next(outcome.answer) : task.throw(outcome.error);
  }
  return step.value;
}

/** What a resolver returned or threw. */
type ResolverOutcome = { readonly answer: unknown } | { readonly error: unknown };

/** Throws only if `signal` is aborted. It then stops waiting, since a resolver may ignore its signal. */
export async function askResolver(
  request: EntityRequest,
  resolver: AsyncResolver | undefined,
  signal: AbortSignal | undefined,
): Promise<ResolverOutcome> {
  signal?.throwIfAborted();
  let onAbort = (): void => undefined;
  const aborted = new Promise<void>((resolve) => (onAbort = resolve));
  signal?.addEventListener("abort", onAbort);
  try {
    return {
      answer: await Promise.race([resolver?.(signal === undefined ? request : { ...request, signal }), aborted]),
    };
  } catch (error) {
    return { error };
  } finally {
    signal?.removeEventListener("abort", onAbort);
    signal?.throwIfAborted();
  }
}
