import { parentPort, workerData } from "node:worker_threads";
import { Checker } from "./checker";
import type { WorkerData, WorkerMessage } from "./threads";

async function work(data: WorkerData): Promise<void> {
  const { inputs, nextIndex } = data;
  const checker = new Checker(data);
  for (let index; (index = Atomics.add(nextIndex, 0, 1)) < inputs.length;)
    parentPort?.postMessage([index, await checker.check(inputs[index])] satisfies WorkerMessage);
}

void work(workerData as WorkerData);
