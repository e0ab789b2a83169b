import { parentPort, workerData } from "node:worker_threads";
import { Checker } from "./checker";
import type { Finished, SharedBatch } from "./threads";

async function work({ inputs, options, stdin, next }: SharedBatch): Promise<void> {
  const checker = new Checker(options, stdin);
  for (let index = Atomics.add(next, 0, 1); index < inputs.length; index = Atomics.add(next, 0, 1))
    parentPort?.postMessage([index, await checker.check(inputs[index])] satisfies Finished);
}

void work(workerData as SharedBatch);
