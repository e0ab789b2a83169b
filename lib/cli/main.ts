import { readFileSync } from "node:fs";
import { join } from "node:path";
import { MAX_INPUT_BYTES } from "../input/decode";
import { WINDOW_SIZES } from "../stream/sizes";
import { describeError, printable } from "../text/wording";
import { type Arguments, parseArguments, UsageError } from "./arguments";
import { runBatch } from "./batch";
import { readStandardInput } from "./chunks";
import { HELP } from "./help";
import { listInputs, STDIN } from "./inputs";
import { reporterFor } from "./reporters";
import type { Result } from "./result";
import { checkSources } from "./sources";
import type { Found, Watcher } from "./streamed";
import { ExitCode, Tally } from "./tally";
import { Output, Progress } from "./terminal";

export async function main(argv: readonly string[]): Promise<ExitCode> {
  try {
    const args = parseArguments(argv);
    if (!args.help && !args.version) return await checkAll(args, new Output(1), new Output(2));
    new Output(1).write(args.help ? HELP : `${version()}\n`).flush();
    return ExitCode.Valid;
  } catch (error) {
    const hint = error instanceof UsageError ? "\nRun xmlvet --help for the options." : "";
    try {
      new Output(2).write(`xmlvet: ${printable(describeError(error))}${hint}\n`).flush();
    } catch {
      // Only the exit code is left to tell.
    }
    return ExitCode.Trouble;
  }
}

async function checkAll(args: Arguments, stdout: Output, stderr: Output): Promise<ExitCode> {
  const warned = new Set<string>();
  const warn = (warning: string): void => {
    if (warned.size < warned.add(warning).size) stderr.write(`xmlvet: warning: ${printable(warning)}\n`).flush();
  };
  checkSources(args.run, warn);
  const inputs = listInputs(args);
  const { run, format } = args;
  const hasStdin = args.paths.includes(STDIN);
  const mostAtOnce = run.mode === "check" ? WINDOW_SIZES.whole : MAX_INPUT_BYTES;
  const stdin = hasStdin ? await readStandardInput(mostAtOnce) : { bytes: new Uint8Array() };
  const report = run.mode === "diff" || (run.mode === "write" && hasStdin) ? stderr : stdout;
  const reporter = reporterFor(args, report);
  const progress = new Progress(args.quiet ? null : stderr, inputs.length);
  const tally = new Tally(inputs.length, run.maxErrors);

  // JSON ends no line between results, so progress on the same terminal would overwrite it.
  const showsProgress = format !== "json" || !report.isTerminal;
  const onFound = ({ file, diagnostics, isFixable = true }: Found): boolean => {
    tally.addDiagnostics(file, diagnostics, isFixable);
    progress.clear();
    reporter.reportEarly?.(file, diagnostics);
    report.flush();
    return !stdout.isClosed;
  };
  const watcher: Watcher = {
    onRead(bytes: number, total: number | null): void {
      if (showsProgress || tally.documents === 0) progress.updateBytes(tally.documents, bytes, total);
    },
    onFound: reporter.reportEarly !== undefined && run.maxErrors === undefined ? onFound : undefined,
  };

  const take = (result: Result): boolean => {
    const { file, problem, diagnostics, warnings = [], fixed = [], output } = result;
    tally.add(result);
    const hasReport = diagnostics.length + warnings.length + fixed.length > 0 || format === "json";
    if (hasReport || problem !== undefined || output !== undefined) progress.clear();
    warnings.forEach(warn);
    if (problem !== undefined) stderr.write(`xmlvet: ${printable(`${file} ${problem}`)}\n`).flush();
    if (typeof output === "string") stdout.write(output).flush();
    else if (output !== undefined) stdout.writeBytes(output);
    reporter.report(result);
    report.flush();
    if (showsProgress) progress.update(tally.documents);
    // Without a reader only the exit code matters, and it takes every input to know that all are valid.
    return run.mode === "write" || !(stdout.isClosed && tally.hasFailure);
  };
  await runBatch({ inputs, options: run, stdin }, args.jobs, take, watcher);
  // What is left of standard input would keep the process waiting.
  await stdin.rest?.return?.();

  progress.clear();
  reporter.finish?.();
  report.flush();
  if (!args.quiet && !stdout.isClosed) {
    const fixSummary = format === "pretty" || run.fix ? tally.fixSummary(run) : null;
    // The other formats are read by programs, which expect nothing else on standard output.
    const output = format === "pretty" ? report : stderr;
    for (const line of [fixSummary, tally.reindentSummary(run), tally.summary(run.wellFormed)])
      if (line !== null) output.write(`${line}\n`);
    output.flush();
  }
  return tally.exitCode;
}

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, "../../package.json"), "utf8")) as { version: string }).version;
}
