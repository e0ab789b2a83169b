import { parentPort, workerData } from "node:worker_threads";
import { Checker } from "./checker";
import type { Finished, SharedBatch } from "./threads";

async function work(batch: SharedBatch): Promise<void> {
  const { inputs, next } = batch;
  const checker = new Checker(batch);
  for (let index = Atomics.add(next, 0, 1); index < inputs.length; index = Atomics.add(next, 0, 1))
    parentPort?.postMessage([index, await checker.check(inputs[index])] satisfies Finished);
}

void work(workerData as SharedBatch);
