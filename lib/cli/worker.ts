import { parentPort, workerData } from "node:worker_threads";
import { Checker } from "./checker";
import type { Finished, SharedBatch } from "./threads";

const { inputs, options, stdin, next } = workerData as SharedBatch;
const checker = new Checker(options, stdin);
for (let index = Atomics.add(next, 0, 1); index < inputs.length; index = Atomics.add(next, 0, 1)) {
  parentPort?.postMessage([index, checker.check(inputs[index])] satisfies Finished);
}
