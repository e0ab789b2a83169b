import { urlOf } from "../../internal";
import type { Input } from "../project/inputs";
import { type Batch, Checker } from "./checker";
import { withOneDiffPerFile } from "./patch-names";
import type { FileResult, Results, StreamListener } from "./result";
import type * as Threads from "./threads";

/** A thread has to start, read the DTDs again and warm up, so it pays off only if this much work is left. */
const MIN_WORK_FOR_THREADS_MS = 2000;
/** How long to run before estimating the work that is left. The first documents are slow, as they read the DTD. */
const WARM_UP_MS = 500;
/** With `--jobs`, a batch of this many documents starts on threads at once. */
const LARGE_BATCH = 32;

/** Checks or fixes every input. */
export function runBatch(batch: Batch, checker: Checker, listener: StreamListener): Results {
  const results = runInOrder(batch, checker, listener);
  if (batch.options.mode === "diff") return withOneDiffPerFile(results);
  return batch.options.mode === "write" && batch.options.fix ? withSecondPass(batch, results) : results;
}

/**
 * If an input has a fault in another input, fixing that one may remove it. So such inputs are done again at the end.
 */
async function* withSecondPass(batch: Batch, firstPass: Results): Results {
  const urls = new Set<string | null>(batch.inputs.map(({ file }) => urlOf(file)));
  const deferred: [Input, FileResult][] = [];
  let next = 0;
  for await (const result of firstPass) {
    const input = batch.inputs[next++];
    const ownUrl = urlOf(input.file);
    if (result.diagnostics.some(({ location: { url } }) => url !== ownUrl && urls.has(url)))
      deferred.push([input, result]);
    else yield result;
  }
  const checker = new Checker(batch);
  for (const [input, first] of deferred) {
    const result = await checker.save(input, await checker.check(input));
    // The second pass over a file continues from the first. Standard input starts again from its original bytes.
    const fixed = [...(first.fixed ?? []), ...(result.fixed ?? [])];
    const reindent = first.reindent === "done" ? "done" : result.reindent;
    yield input.isStdin ? result : { ...result, fixed, reindent };
  }
}

/** Starts on this thread, and adds more threads once that pays off. */
async function* runInOrder(batch: Batch, checker: Checker, listener: StreamListener): Results {
  const { inputs, stdin, jobs } = batch;
  let firstDoneAt = Infinity;
  for (const [done, input] of inputs.entries()) {
    const elapsed = Date.now() - firstDoneAt;
    const left = inputs.length - done;
    const needsThreads =
      jobs === undefined
        ? elapsed > WARM_UP_MS && left > 1 && (elapsed / (done - 1)) * left > MIN_WORK_FOR_THREADS_MS
        : jobs > 1 && left >= LARGE_BATCH;
    // Only this thread can read the rest of standard input.
    if (needsThreads && stdin?.rest === undefined) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- small runs should not pay for loading threads
      const { runOnThreads } = require("./threads") as typeof Threads;
      yield* runOnThreads({ ...batch, inputs: inputs.slice(done) }, checker, listener);
      return;
    }
    yield checker.save(input, await checker.check(input, listener));
    if (done === 0) firstDoneAt = Date.now();
  }
}
