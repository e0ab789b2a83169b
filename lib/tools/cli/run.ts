import { readFileSync } from "node:fs";
import { MAX_INPUT_BYTES, plainText, statIfAny, whyUnreadable, WINDOW_SIZES } from "../../internal";
import { checkSources } from "../project/check-sources";
import { type Input, type Listing, listInputs, type Selection, STDIN } from "../project/inputs";
import type { Project } from "../project/project";
import { Projects } from "../project/projects";
import type * as Overrides from "../project/unused-overrides";
import { UsageError } from "../project/usage-error";
import type { Arguments } from "./arguments";
import { runBatch } from "./batch";
import { BookHints } from "./book-hints";
import type { Take } from "./checker";
import { readStandardInput } from "./chunks";
import { reporterFor } from "./reporters";
import type { Result } from "./result";
import type { Found, Listener } from "./streamed";
import { type ExitCode, Tally } from "./tally";
import { Progress, type Terminal } from "./terminal";

const LEFT_FLAT =
  "is not reindented: it has no layout and no DTD, so a new line could part a word; to lay it out, add --unsafe-fixes";

export async function selectionOf({ paths, flags: { filesFrom } }: Arguments): Promise<Selection> {
  if (filesFrom === undefined) return { paths, listed: null };
  let text: string;
  try {
    text = plainText(filesFrom === STDIN ? (await readStandardInput(Infinity)).bytes : readFileSync(filesFrom));
  } catch (error) {
    throw new UsageError(`--files-from: ${filesFrom} ${whyUnreadable(error)}`);
  }
  const listed = text
    .split(text.includes("\0") ? "\0" : /[\r\n]/)
    // Spaces around a name are part of it only if such a file exists.
    .map((path: string): string => (path === path.trim() || statIfAny(path) !== undefined ? path : path.trim()))
    .filter((path: string): boolean => path !== "");
  return { paths, listed: listed.map((path: string): string => (path === STDIN ? `./${path}` : path)) };
}

/** Fails or warns for options that cannot serve, before any document is checked. */
export function checkOptions(
  projects: Projects,
  { paths, listed }: Selection,
  inputs: readonly Input[],
  { warn }: Terminal,
): void {
  checkSources([projects.here.options, ...inputs.map((input: Input) => input.options)], warn);
  if (projects.all.every(({ unmatched }: Project): boolean => unmatched.size === 0)) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const { warnOfUnusedOverrides } = require("../project/unused-overrides") as typeof Overrides;
  warnOfUnusedOverrides(projects, paths.length === 0 && listed === null, warn);
}

export async function checkOnce(
  { flags, line }: Arguments,
  selection: Selection,
  terminal: Terminal,
): Promise<ExitCode> {
  const projects = new Projects(flags);
  const { options, values } = projects.here;
  const listing = listInputs(projects, selection);
  const { inputs } = listing;
  checkOptions(projects, selection, inputs, terminal);
  const piped = inputs.find(({ isStdin }: Input): boolean => isStdin === true)?.options;
  const mostAtOnce = piped?.mode === "check" && piped.main === undefined ? WINDOW_SIZES.whole : MAX_INPUT_BYTES;
  const stdin = piped === undefined ? undefined : await readStandardInput(mostAtOnce);
  return report(projects.here, listing, terminal, async (take: Take, listener: Listener): Promise<void> => {
    await runBatch({ inputs, options, stdin, line }, values.jobs, take, listener);
    // What is left of standard input would keep the process waiting.
    await stdin?.rest?.return?.();
  });
}

/** Prints the results that `check` gives for the inputs, and their summary. */
export async function report(
  { options: run, values }: Project,
  { inputs, ignored }: Listing,
  terminal: Terminal,
  check: (take: Take, listener: Listener) => Promise<void>,
): Promise<ExitCode> {
  const { stdout, stderr } = terminal;
  const { format = "pretty", color = "auto", quiet = false } = values;
  const writesStdin = run.mode === "write" && inputs.some(({ isStdin }: Input): boolean => isStdin === true);
  const output = run.mode === "diff" || writesStdin ? stderr : stdout;
  const reporter = reporterFor(format, output, { run, quiet, hasColor: output.hasColor(color), count: inputs.length });
  const progress = new Progress(quiet ? null : stderr, inputs.length);
  const tally = new Tally(inputs.length);
  const hints = format === "pretty" && !quiet ? new BookHints() : null;

  // These end no line between results, so progress on the same terminal would overwrite them.
  const showsProgress = (format !== "json" && format !== "sarif") || !output.isTerminal;
  const onFound = ({ file, diagnostics, isFixable = true }: Found): boolean => {
    tally.addDiagnostics(file, diagnostics, isFixable);
    progress.clear();
    reporter.reportEarly?.(file, diagnostics);
    output.flush();
    return !stdout.isClosed;
  };
  const listener: Listener = {
    onRead(bytes: number, total: number | null): void {
      if (showsProgress || tally.documents === 0) progress.updateBytes(tally.documents, bytes, total);
    },
    onFound: reporter.reportEarly && onFound,
  };

  const take = (result: Result): boolean => {
    const { file, problem, diagnostics, warnings = [], fixed = [], output: changed } = result;
    tally.add(result);
    hints?.add(result);
    const hasReport = diagnostics.length + warnings.length + fixed.length > 0 || format === "json";
    if (hasReport || result.isLeftFlat === true || problem !== undefined || changed !== undefined) progress.clear();
    warnings.forEach(terminal.warn);
    if (result.isLeftFlat === true) terminal.warn(`${file} ${LEFT_FLAT}`);
    if (problem !== undefined) terminal.complain(`${file} ${problem}`);
    if (typeof changed === "string") stdout.write(changed).flush();
    else if (changed !== undefined) stdout.writeBytes(changed);
    reporter.report(result);
    output.flush();
    if (showsProgress) progress.update(tally.documents);
    // Without a reader only the exit code matters, and it takes every input to know that all are valid.
    return run.mode === "write" || !(stdout.isClosed && tally.hasFailure);
  };
  await check(take, listener);

  progress.clear();
  reporter.finish?.();
  output.flush();
  if (!quiet && !stdout.isClosed) {
    const fixSummary = format === "pretty" || run.fix ? tally.fixSummary(run) : null;
    // The other formats are read by programs, which expect nothing else on standard output.
    const forPeople = format === "pretty" ? output : stderr;
    const advice = hints?.lines(run.fix ? inputs.map(({ file }: Input): string => file) : null) ?? [];
    for (const line of [...advice, fixSummary, tally.reindentSummary(run), tally.summary(ignored)])
      if (line !== null) forPeople.write(`${line}\n`);
    forPeople.flush();
  }
  return tally.exitCode;
}
