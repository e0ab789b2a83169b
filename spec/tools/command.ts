// Starting Node costs far more than a small run of the command. So `npm test` runs the bundle on one long-lived thread,
// unless a test needs a real process for its input or environment. `npm run test:all` always starts a process.
import type { SpawnSyncOptions } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { start, WITHOUT_PROXY, xmlvet as spawnXmlvet } from "../support/command";
import { IS_EXHAUSTIVE } from "../support/exhaustive";

type Outcome = ReturnType<typeof spawnXmlvet>;

const TIMEOUT_MS = 110_000;
const { port1: port, port2: threadPort } = new MessageChannel();
const isDone = new Int32Array(new SharedArrayBuffer(4));
const originalCwd = process.cwd();
const thread = new Worker(join(__dirname, "command-thread.js"), {
  workerData: { port: threadPort, isDone },
  transferList: [threadPort],
  env: { ...process.env, XML_CATALOG_FILES: "", GITHUB_WORKSPACE: "", FORCE_COLOR: "", ...WITHOUT_PROXY },
});
afterAll(() => thread.terminate());

/** Runs the built command in `cwd`. */
export function xmlvet(cwd: string, args: string[], options: SpawnSyncOptions = {}): Outcome {
  if (IS_EXHAUSTIVE || Object.values(options).some((value) => value !== undefined))
    return spawnXmlvet(cwd, args, options);
  send(cwd, args);
  waitUntilDone(args);
  return receiveMessageOnPort(port)!.message;
}

/** The same without blocking, so that the test can answer the command's requests. Only one may run at a time. */
export async function xmlvetAsync(cwd: string, args: string[]): Promise<Outcome> {
  if (IS_EXHAUSTIVE) return start(cwd, args).ended;
  send(cwd, args);
  const [outcome] = await once(port, "message");
  // The thread sets the flag just after it posts. The next run must not take that for its own.
  waitUntilDone(args);
  return outcome;
}

function send(cwd: string, args: string[]) {
  Atomics.store(isDone, 0, 0);
  process.chdir(cwd);
  port.postMessage({ cwd, args });
}

function waitUntilDone(args: string[]) {
  try {
    // Being woken proves nothing: the thread sets the flag and then notifies, so the call may be for the previous run.
    while (Atomics.load(isDone, 0) === 0)
      if (Atomics.wait(isDone, 0, 0, TIMEOUT_MS) === "timed-out")
        throw new Error(`xmlvet ${args.join(" ")} did not finish`);
  } finally {
    process.chdir(originalCwd);
  }
}
