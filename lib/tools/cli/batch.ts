import { urlOf } from "../../internal";
import type { Input } from "../project/inputs";
import { type Batch, Checker } from "./checker";
import type { FileResult, ResultHandler, StreamListener } from "./result";
import type * as Threads from "./threads";

/** A thread has to start, read the DTDs again and warm up, so it pays off only if this much work is left. */
const MIN_WORK_FOR_THREADS_MS = 2000;
/** How long to run before estimating the work that is left. The first documents are slow, as they read the DTD. */
const WARM_UP_MS = 500;
/** With `--jobs`, a batch of this many documents starts on threads at once. */
const LARGE_BATCH = 32;

/** Checks or fixes every input. */
export async function runBatch(
  batch: Batch,
  jobs: number | undefined,
  onResult: ResultHandler,
  listener: StreamListener,
): Promise<void> {
  const { inputs, options } = batch;
  if (options.mode !== "write" || !options.fix) return runInOrder(batch, jobs, onResult, listener);

  // If an input has a fault in another input, fixing that one may remove it. So such inputs get a second pass.
  const urls = new Set<string | null>(inputs.map(({ file }) => urlOf(file)));
  const deferred: { readonly input: Input; readonly first: FileResult }[] = [];
  let next = 0;
  await runInOrder(batch, jobs, (result) => {
    const input = inputs[next++];
    const ownUrl = urlOf(input.file);
    if (!result.diagnostics.some(({ location: { url } }) => url !== ownUrl && urls.has(url))) return onResult(result);
    deferred.push({ input, first: result });
    return true;
  });
  const checker = new Checker(batch);
  for (const { input, first } of deferred) {
    const result = await checker.save(input, await checker.check(input));
    // The second pass over a file continues from the first. Standard input starts again from its original bytes.
    const fixed = [...(first.fixed ?? []), ...(result.fixed ?? [])];
    onResult(input.isStdin === true ? result : { ...result, fixed, reindent: result.reindent ?? first.reindent });
  }
}

/** Starts on this thread, and adds more threads once that pays off. */
async function runInOrder(
  batch: Batch,
  jobs: number | undefined,
  onResult: ResultHandler,
  listener?: StreamListener,
): Promise<void> {
  const { inputs, stdin } = batch;
  const checker = new Checker(batch);
  let done = 0;
  let firstDoneAt = Infinity;
  const needsThreads = (): boolean => {
    // Only this thread can read the rest of standard input.
    if (stdin?.rest !== undefined) return false;
    if (jobs !== undefined) return jobs > 1 && inputs.length >= LARGE_BATCH;
    const elapsed = Date.now() - firstDoneAt;
    const left = inputs.length - done;
    return elapsed > WARM_UP_MS && left > 1 && (elapsed / (done - 1)) * left > MIN_WORK_FOR_THREADS_MS;
  };

  for (; done < inputs.length && !needsThreads(); done++) {
    const checked = checker.check(inputs[done], listener);
    const result = checked instanceof Promise ? await checked : checked;
    if (!onResult(result.change === undefined ? result : await checker.save(inputs[done], result))) return;
    if (done === 0) firstDoneAt = Date.now();
  }
  if (done === inputs.length) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- small runs should not pay for loading threads
  const { runOnThreads } = require("./threads") as typeof Threads;
  await runOnThreads({ ...batch, inputs: inputs.slice(done) }, jobs, checker, onResult, listener);
}
