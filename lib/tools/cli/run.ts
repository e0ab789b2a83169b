import { readFileSync } from "node:fs";
import { MAX_INPUT_BYTES, statIfAny, whyUnreadable, WINDOW_SIZES } from "../../internal";
import { checkSources } from "../project/check-sources";
import { decodeText } from "../project/files";
import { type Input, type InputList, listInputs, type Selection, STDIN } from "../project/inputs";
import { type Project, Projects } from "../project/project";
import type * as Overrides from "../project/unused-overrides";
import { UsageError } from "../project/usage";
import type { Arguments } from "./arguments";
import { runBatch } from "./batch";
import { BookHints } from "./book-hints";
import { readStandardInput } from "./read-input";
import { reporterFor } from "./reporters";
import type { PartialResult, ResultHandler, StreamListener } from "./result";
import { type ExitCode, Tally } from "./tally";
import { Progress, type Terminal } from "./terminal";

const LEFT_FLAT =
  "is not reindented: it has no layout and no DTD, so a new line could part a word; to lay it out, add --unsafe-fixes";

/** Reads the list of `--files-from`, which is UTF-8, with names separated by line ends or by NUL. */
export async function readSelection({ paths, flags: { filesFrom } }: Arguments): Promise<Selection> {
  if (filesFrom === undefined) return { paths, listed: null };
  let text: string;
  try {
    const bytes = filesFrom === STDIN ? (await readStandardInput(Infinity)).bytes : readFileSync(filesFrom);
    text = decodeText(bytes);
  } catch (error) {
    throw new UsageError(`--files-from: ${filesFrom} ${whyUnreadable(error)}`);
  }
  const listed = text
    .split(text.includes("\0") ? "\0" : /[\r\n]/)
    // Spaces around a name belong to it only if such a file exists.
    .map((path) => (path === path.trim() || statIfAny(path) !== undefined ? path : path.trim()))
    .filter((path) => path !== "");
  return { paths, listed: listed.map((path) => (path === STDIN ? `./${path}` : path)) };
}

/** Throws or warns about unusable options, before any document is checked. */
export function checkOptions(
  projects: Projects,
  { paths, listed }: Selection,
  inputs: readonly Input[],
  { warn }: Terminal,
): void {
  checkSources([projects.current.options, ...inputs.map(({ options }) => options)], warn);
  if (projects.all.every(({ unmatched }) => unmatched.size === 0)) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const { warnOfUnusedOverrides } = require("../project/unused-overrides") as typeof Overrides;
  warnOfUnusedOverrides(projects, paths.length === 0 && listed === null, warn);
}

/** An ordinary run of the command. */
export async function checkOnce(args: Arguments, selection: Selection, terminal: Terminal): Promise<ExitCode> {
  const projects = new Projects(args.flags);
  const { options, values } = projects.current;
  const inputList = listInputs(projects, selection);
  const { inputs } = inputList;
  checkOptions(projects, selection, inputs, terminal);
  const stdinOptions = inputs.find(({ isStdin }) => isStdin)?.options;
  const mayStream = stdinOptions?.mode === "check" && stdinOptions.main === undefined;
  const stdin = stdinOptions && (await readStandardInput(mayStream ? WINDOW_SIZES.whole : MAX_INPUT_BYTES));
  return printResults(projects.current, inputList, terminal, async (onResult, listener) => {
    await runBatch({ inputs, options, stdin, commandLine: args.commandLine }, values.jobs, onResult, listener);
    // Unread standard input would keep the process alive.
    await stdin?.rest?.return?.();
  });
}

/** Calls `check`, and prints each result that it passes on, and then the summary. */
export async function printResults(
  { options: run, values }: Project,
  { inputs, ignored }: InputList,
  terminal: Terminal,
  check: (onResult: ResultHandler, listener: StreamListener) => Promise<void>,
): Promise<ExitCode> {
  const { stdout, stderr } = terminal;
  const { format = "pretty", color = "auto", quiet = false } = values;
  const isStdoutTaken = run.mode === "diff" || (run.mode === "write" && inputs.some(({ isStdin }) => isStdin));
  const output = isStdoutTaken ? stderr : stdout;
  const inputCount = inputs.length;
  const reporter = reporterFor(format, output, { run, quiet, hasColor: output.hasColor(color), inputCount });
  const progress = new Progress(quiet ? null : stderr, inputCount);
  const tally = new Tally(inputCount);
  const hints = format === "pretty" && !quiet ? new BookHints() : null;

  // These formats leave their line open between results, so progress on the same terminal would overwrite it.
  const showsProgress = (format !== "json" && format !== "sarif") || !output.isTerminal;
  const onDiagnostics = (partial: PartialResult): boolean => {
    tally.addDiagnostics(partial);
    progress.clear();
    reporter.reportPartial?.(partial);
    output.flush();
    return !stdout.isClosed;
  };
  const listener: StreamListener = {
    onProgress(bytes, size) {
      if (showsProgress || tally.documents === 0) progress.updateBytes(tally.documents, bytes, size);
    },
    onDiagnostics: reporter.reportPartial && onDiagnostics,
  };

  const onResult: ResultHandler = (result) => {
    const { file, problem, diagnostics, warnings = [], fixed = [], isLeftFlat = false, output: changed } = result;
    tally.add(result);
    hints?.add(result);
    const hasReport = diagnostics.length + warnings.length + fixed.length > 0 || format === "json";
    if (hasReport || isLeftFlat || problem !== undefined || changed !== undefined) progress.clear();
    warnings.forEach(terminal.warn);
    if (isLeftFlat) terminal.warn(`${file} ${LEFT_FLAT}`);
    if (problem !== undefined) terminal.error(`${file} ${problem}`);
    if (typeof changed === "string") stdout.write(changed).flush();
    else if (changed !== undefined) stdout.writeBytes(changed);
    reporter.report(result);
    output.flush();
    if (showsProgress) progress.update(tally.documents);
    // Once the reader has gone only the exit code matters, and the first failure settles that.
    return run.mode === "write" || !(stdout.isClosed && tally.hasFailure);
  };
  await check(onResult, listener);

  progress.clear();
  reporter.finish?.();
  output.flush();
  if (!quiet && !stdout.isClosed) {
    const advice = hints?.lines(run.fix ? inputs.map(({ file }) => file) : null) ?? [];
    const fixSummary = format === "pretty" || run.fix ? tally.fixSummary(run) : null;
    // Programs read the other formats, and expect nothing else on standard output.
    const summaryOutput = format === "pretty" ? output : stderr;
    for (const line of [...advice, fixSummary, tally.reindentSummary(run), tally.summary(ignored)])
      if (line !== null) summaryOutput.write(`${line}\n`);
    summaryOutput.flush();
  }
  return tally.exitCode;
}
