/**
 * Yields the items of batches one by one, as `for await (const batch of batches) yield* batch` would. That loop takes
 * several turns of the microtask queue for each item, which is longer than parsing a small record. The first batch must
 * be empty, and is asked for at once.
 */
export function flatten<Item>(
  batches: AsyncGenerator<Iterable<Item>, void>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Item, void, undefined> {
  const started = batches.next();
  // The first call of `next` reports a failure, but that call may never come.
  started.catch((): void => undefined);
  let batch: Iterator<Item, unknown> = NONE;
  /** How many calls are waiting for their turn in `slow`. */
  let waiting = 0;
  let failure: { readonly error: unknown } | null = null;

  async function* all(): AsyncGenerator<Item, void, undefined> {
    try {
      await started;
      for await (const items of batches) {
        batch = items[Symbol.iterator]();
        for (let step = take(); step.done !== true; step = take()) yield step.value;
      }
    } finally {
      batch = NONE;
    }
  }

  function take(): IteratorResult<Item, unknown> {
    if (failure !== null) throw failure.error;
    signal?.throwIfAborted();
    return batch.next();
  }

  const slow = all();
  const close = (): Promise<unknown> => batches.return();
  const inTurn = <T>(call: Promise<T>): Promise<T> => {
    waiting++;
    return call.finally(() => waiting--);
  };
  return {
    next(): Promise<IteratorResult<Item, void>> {
      try {
        const step = waiting === 0 && batch !== NONE ? take() : null;
        if (step !== null && step.done !== true) return Promise.resolve(step);
      } catch (error) {
        failure = { error };
      }
      return inTurn(slow.next());
    },
    return: (value: void | PromiseLike<void>) => inTurn(slow.return(value).finally(close)),
    throw: (error: unknown) => inTurn(slow.throw(error).finally(close)),
    [Symbol.asyncIterator](): AsyncGenerator<Item, void, undefined> {
      return this;
    },
  };
}

const NONE: Iterator<never, unknown> = [].values();
