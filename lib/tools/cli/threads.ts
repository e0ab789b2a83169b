import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Batch, Checker } from "./checker";
import type { FileResult, Results, StreamListener } from "./result";

/** More threads gain little: each holds its own copy of the DTDs, and the main thread prints for all. */
const MAX_THREADS = 8;

export interface WorkerData extends Batch {
  /** One counter in shared memory: the index of the first input that no thread has claimed. */
  readonly nextIndex: Int32Array;
}

export type WorkerMessage = readonly [index: number, result: FileResult];

/** Shares a batch between this thread and some workers. Each claims the next input when it is free. */
export async function* runOnThreads(batch: Batch, checker: Checker, listener: StreamListener): Results {
  const { inputs, jobs = Math.min(availableParallelism(), MAX_THREADS) } = batch;
  const workerData: WorkerData = { ...batch, nextIndex: new Int32Array(new SharedArrayBuffer(4)) };
  const finished = new Map<number, FileResult>();
  const errors: unknown[] = [];
  let wake = (): void => undefined;

  let running = Math.min(jobs, inputs.length) - 1;
  const workers = Array.from({ length: running }, () =>
    new Worker(join(__dirname, "worker.js"), { workerData })
      .on("message", ([index, result]: WorkerMessage) => {
        finished.set(index, result);
        wake();
      })
      .on("error", (error) => {
        errors.push(error);
        wake();
      })
      .on("exit", () => {
        running--;
        wake();
      }),
  );

  try {
    for (let reported = 0; reported < inputs.length;) {
      if (errors.length > 0) throw errors[0];
      const result = finished.get(reported);
      if (result !== undefined) {
        finished.delete(reported);
        yield checker.save(inputs[reported++], result);
        continue;
      }
      const index = Atomics.add(workerData.nextIndex, 0, 1);
      if (index < inputs.length) {
        // Output is in order, so only the next input to report may print while it is being checked.
        finished.set(index, await checker.check(inputs[index], index === reported ? listener : undefined));
        await setImmediate();
      } else if (running === 0) {
        // A worker claimed this input, and exited without a result.
        finished.set(reported, await checker.check(inputs[reported], listener));
      } else {
        await new Promise<void>((resolve) => void (wake = resolve));
      }
    }
  } finally {
    // Not awaited: under Bun, the promise never settles for a worker that has already exited.
    for (const worker of workers) void worker.terminate();
  }
}
