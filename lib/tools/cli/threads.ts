import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Batch, Checker, Take } from "./checker";
import type { Result } from "./result";
import type { Listener } from "./streamed";

/** Each thread holds its own copy of the DTDs, and the main one prints for all. */
const MAX_THREADS = 8;

/** What a worker starts with. `next` counts the inputs that some thread has claimed. */
export interface SharedBatch extends Batch {
  readonly next: Int32Array;
}

export type Finished = readonly [index: number, result: Result];

/** Shares a batch between this thread and some workers. Each claims the next input when it is free. */
export async function runOnThreads(
  batch: Batch,
  jobs: number | undefined,
  checker: Checker,
  take: Take,
  listener: Listener | undefined,
): Promise<void> {
  const { inputs } = batch;
  const shared: SharedBatch = { ...batch, next: new Int32Array(new SharedArrayBuffer(4)) };
  const waiting = new Map<number, Result>();
  const failures: unknown[] = [];
  let wake = (): void => undefined;

  const count = Math.min(jobs ?? Math.min(availableParallelism(), MAX_THREADS), inputs.length) - 1;
  let running = count;
  const workers = Array.from({ length: count }, (): Worker =>
    new Worker(join(__dirname, "worker.js"), { workerData: shared })
      .on("message", ([index, result]: Finished): void => {
        waiting.set(index, result);
        wake();
      })
      .on("error", (error: unknown): void => {
        failures.push(error);
        wake();
      })
      .on("exit", (): void => {
        running--;
        wake();
      }),
  );

  try {
    for (let taken = 0; taken < inputs.length;) {
      if (failures.length > 0) throw failures[0];
      const result = waiting.get(taken);
      if (result !== undefined) {
        waiting.delete(taken);
        if (!take(await checker.save(inputs[taken++], result))) return;
        continue;
      }
      const index = Atomics.add(shared.next, 0, 1);
      if (index < inputs.length) {
        // Only the next result may be printed before it is whole.
        waiting.set(index, await checker.check(inputs[index], index === taken ? listener : undefined));
        await setImmediate();
      } else if (running === 0) {
        // A worker claimed this one, and ended without a word.
        waiting.set(taken, await checker.check(inputs[taken], listener));
      } else {
        await new Promise<void>((resolve: () => void): void => void (wake = resolve));
      }
    }
  } finally {
    // Not waited for: under Bun, the promise never settles for a worker that has ended.
    for (const worker of workers) void worker.terminate();
  }
}
