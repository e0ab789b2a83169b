import type { Diagnostic } from "../../index";
import { urlOf } from "../../internal";
import type { Input } from "../project/inputs";
import { type Batch, Checker, type Take } from "./checker";
import type { Result } from "./result";
import type { Listener } from "./streamed";
import type * as Threads from "./threads";

/** A thread must start, read the DTDs again and warm up, so it only pays if about this much work is left. */
const WORTH_THREADS_MS = 2000;
/** How long to run before the pace is trusted. The first documents are slow, as they read the DTD. */
const SETTLING_MS = 500;
/** With `--jobs`, a batch of this many documents starts on threads at once. */
const LARGE_BATCH = 32;

/** Checks or fixes every input. One with a fault in another input may be rid of it once that is fixed, so it comes last. */
export async function runBatch(batch: Batch, jobs: number | undefined, take: Take, listener: Listener): Promise<void> {
  const { inputs, options } = batch;
  if (options.mode !== "write" || !options.fix) return runInOrder(batch, jobs, take, listener);
  const urls = new Set<string | null>(inputs.map(({ file }: Input): string => urlOf(file)));
  const waiting: { readonly input: Input; readonly first: Result }[] = [];
  let next = 0;
  await runInOrder(batch, jobs, (result: Result): boolean => {
    const input = inputs[next++];
    const own = urlOf(input.file);
    const waits = result.diagnostics.some(({ location: { url } }: Diagnostic): boolean => url !== own && urls.has(url));
    return waits ? waiting.push({ input, first: result }) > 0 : take(result);
  });
  const checker = new Checker(batch);
  for (const { input, first } of waiting) {
    const result = await checker.save(input, await checker.check(input));
    // Standard input is fixed afresh, and a file where the first time left it.
    const fixed = [...(first.fixed ?? []), ...(result.fixed ?? [])];
    take(input.isStdin === true ? result : { ...result, fixed, reindent: result.reindent ?? first.reindent });
  }
}

/** Uses more threads once that pays. */
async function runInOrder(batch: Batch, jobs: number | undefined, take: Take, listener?: Listener): Promise<void> {
  const { inputs, stdin } = batch;
  const checker = new Checker(batch);
  let done = 0;
  let paceFrom = Infinity;
  const wantsThreads = (): boolean => {
    // Only this thread can read on in standard input.
    if (stdin?.rest !== undefined) return false;
    if (jobs !== undefined) return jobs > 1 && inputs.length >= LARGE_BATCH;
    const elapsed = Date.now() - paceFrom;
    return (
      elapsed > SETTLING_MS &&
      inputs.length - done > 1 &&
      (elapsed / (done - 1)) * (inputs.length - done) > WORTH_THREADS_MS
    );
  };

  for (; done < inputs.length && !wantsThreads(); done++) {
    const checked = checker.check(inputs[done], listener);
    const result = checked instanceof Promise ? await checked : checked;
    if (!take(result.change === undefined ? result : await checker.save(inputs[done], result))) return;
    if (done === 0) paceFrom = Date.now();
  }
  if (done === inputs.length) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- small runs should not pay for loading threads
  const { runOnThreads } = require("./threads") as typeof Threads;
  await runOnThreads({ ...batch, inputs: inputs.slice(done) }, jobs, checker, take, listener);
}
