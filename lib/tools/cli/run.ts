import { fstatSync } from "node:fs";
import { dirname } from "node:path";
import { MAX_INPUT_BYTES, statIfAny, WINDOW_SIZES } from "../../internal";
import { BaselineFinder } from "../project/baseline-finder";
import { checkSources } from "../project/check-sources";
import { isSchemaFile } from "../project/files";
import { type Input, type InputList, listInputs, type Selection } from "../project/inputs";
import type { OptionValues } from "../project/options";
import { Projects } from "../project/project";
import type * as Overrides from "../project/unused-overrides";
import { extensionOf } from "../project/xml-files";
import { UsageError } from "../project/usage";
import type { Arguments } from "./arguments";
import { runBatch } from "./batch";
import { BookHints } from "./book-hints";
import { Checker } from "./checker";
import { withDtdFlags } from "./dtd-flags";
import type * as Junit from "./junit";
import type * as Known from "./known-faults";
import { prettyReporter } from "./pretty";
import { readStandardInput } from "./read-input";
import { jsonReporter, lineReporter, type Reporter } from "./reporters";
import type { FileResult, PartialResult, Results, StreamListener } from "./result";
import type * as Sarif from "./sarif";
import { type ExitCode, Tally } from "./tally";
import { clearProgress, printError, progressMeter, stderr, stdout, warn } from "./terminal";

const LEFT_FLAT =
  "is not reindented: it has no layout and no DTD, so a new line could part a word; to lay it out, add --unsafe-fixes";

/** An ordinary run of the command. */
export async function checkOnce(args: Arguments): Promise<ExitCode> {
  const projects = new Projects(args.flags);
  const { options, values } = projects.current;
  const { inputs: listed, ...searchFacts } = listInputs(projects, args);
  const inputs = values.format === "junit" ? withoutReport(listed) : listed;
  checkOptions(projects, args, inputs);
  warnOfUnusedSchema(args.flags, inputs);
  const stdinOptions = inputs.find(({ isStdin }) => isStdin)?.options;
  const mayStream = stdinOptions?.mode === "check" && stdinOptions.main === undefined;
  const stdin = stdinOptions && (await readStandardInput(mayStream ? WINDOW_SIZES.whole : MAX_INPUT_BYTES));
  const batch = { options, stdin, commandLine: withDtdFlags(args.commandLine, values, inputs), jobs: values.jobs };
  try {
    const checker = new Checker(batch);
    checker.prepare(inputs, warn);
    return await printResults(projects, { ...searchFacts, inputs }, (inputs, listener) =>
      runBatch({ ...batch, inputs }, checker, listener),
    );
  } finally {
    // Unread standard input would keep the process alive.
    await stdin?.rest?.return?.();
  }
}

/** The shell creates the file for `> report.xml` before the search starts. */
function withoutReport(inputs: readonly Input[]): readonly Input[] {
  const report = fstatSync(1);
  const isReport = ({ file, origin }: Input): boolean => {
    const stats = origin === "found" ? statIfAny(file) : undefined;
    return stats?.ino === report.ino && stats.dev === report.dev && stats.size === 0;
  };
  return report.isFile() ? inputs.filter((input) => !isReport(input)) : inputs;
}

/** A search takes files such as `.xlf` for auxiliary, so they would pass without the schema that is meant for them. */
function warnOfUnusedSchema({ schema, onlyXml }: OptionValues, inputs: readonly Input[]): void {
  if (schema === undefined || onlyXml || inputs.some(({ options }) => options.sources.schemas.length > 0)) return;
  const passed = inputs.find(({ file }) => !isSchemaFile(file));
  // The schema and the document may be swapped, which must not look like a pass.
  if (passed === undefined && inputs.some(({ origin = "named" }) => origin === "named"))
    throw new UsageError("--schema applies to no file, as only .xsd files are given");
  if (passed === undefined) return;
  const advice = `name them, or add --ext ${extensionOf(passed.file)}`;
  warn(`--schema applies to no file, as the search has found only auxiliary files such as ${passed.file}; ${advice}`);
}

/** Returns null if no input has a baseline. */
function knownFaultsOf(projects: Projects, { inputs, searched }: InputList): Known.KnownFaults | null {
  const finder = new BaselineFinder(projects);
  if (!projects.flags.writeBaseline && inputs.every(({ file }) => finder.of(dirname(file)) === null)) return null;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const { KnownFaults } = require("./known-faults") as typeof Known;
  return new KnownFaults(finder, projects.flags, inputs, searched);
}

/** Throws or warns about unusable options, before any document is checked. */
export function checkOptions(projects: Projects, { paths, listed }: Selection, inputs: readonly Input[]): void {
  checkSources(
    [projects.current, ...inputs].map(({ options }) => options),
    warn,
  );
  if (projects.all.every(({ unmatched }) => unmatched.size === 0)) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const { warnOfUnusedOverrides } = require("../project/unused-overrides") as typeof Overrides;
  warnOfUnusedOverrides(projects, paths.length === 0 && listed === null, warn);
}

/** Prints each result of `check`, and then the summary. */
export async function printResults(
  projects: Projects,
  inputList: InputList,
  check: (inputs: readonly Input[], listener: StreamListener) => Results,
  onResult?: (result: FileResult) => void,
): Promise<ExitCode> {
  const project = projects.current;
  const { options: run, values } = project;
  const { inputs, ignored } = inputList;
  const known = knownFaultsOf(projects, inputList);
  const { format = "pretty", quiet } = values;
  const isPretty = format === "pretty";
  const isStdoutTaken = run.mode === "diff" || (run.mode === "write" && inputs.some(({ isStdin }) => isStdin));
  const output = isStdoutTaken ? stderr : stdout;
  const reporter: Reporter = {
    pretty: () => prettyReporter(output, project, inputs),
    json: () => jsonReporter(output, run),
    line: () => lineReporter(output, false),
    github: () => lineReporter(output, true),
    /* eslint-disable @typescript-eslint/no-require-imports -- most runs should not pay for loading these */
    sarif: () => (require("./sarif") as typeof Sarif).sarifReporter(output),
    junit: () => (require("./junit") as typeof Junit).junitReporter(output),
    /* eslint-enable @typescript-eslint/no-require-imports */
  }[format]();
  const showProgress = progressMeter(inputs.length, quiet);
  const tally = new Tally();
  const hints = isPretty && !quiet ? new BookHints() : null;

  // This format leaves its line open between results, so progress on the same terminal would overwrite it.
  const leavesLineOpen = format === "json" && output.isTerminal;
  const onProgress: StreamListener["onProgress"] = (bytes, size) => {
    if (!leavesLineOpen || tally.documents === 0) showProgress(tally.documents, bytes, size);
  };
  const onDiagnostics = (partial: PartialResult): boolean => {
    tally.addDiagnostics(partial);
    reporter.reportPartial?.(partial);
    output.flush();
    return !stdout.isClosed;
  };

  // A baseline has to see all faults of a document before it can tell which are new.
  const results =
    known?.filter(check(known.inputs, { onProgress })) ??
    check(inputs, { onProgress, onDiagnostics: reporter.reportPartial && onDiagnostics });
  for await (const result of results) {
    const { file, problem, warnings, reindent, output: changed } = result;
    onResult?.(result);
    tally.add(result);
    hints?.add(result);
    warnings?.forEach(warn);
    if (reindent === "flat") warn(`${file} ${LEFT_FLAT}`);
    if (problem !== undefined) (reporter.reportProblem ?? printError)(`${file} ${problem}`);
    if (changed !== undefined) stdout.printVerbatim(changed);
    reporter.report(result);
    output.flush();
    if (!leavesLineOpen) showProgress(tally.documents);
    // Once the reader has gone only the exit code matters, and the first failure settles that.
    if (stdout.isClosed && tally.hasFailure && run.mode !== "write") break;
  }

  clearProgress();
  reporter.finish?.();
  output.flush();
  const baselineLines = tally.documents === inputs.length ? known?.finish() : undefined;
  if (!quiet && !stdout.isClosed) {
    const lines = [
      ...(baselineLines ?? []),
      isPretty && known === null && tally.baselineHint(),
      ...(hints?.lines(run.fix ? inputs : null) ?? []),
      (isPretty || run.fix) && tally.fixSummary(run),
      run.indent !== null && tally.reindentSummary(run),
      tally.summary(ignored),
    ];
    // Programs read the other formats, and expect nothing else on standard output.
    (isPretty ? output : stderr).print(`${lines.filter(Boolean).join("\n")}\n`);
  }
  const tooMany = tally.whyTooManyWarnings(values.maxWarnings);
  if (tooMany !== null) printError(tooMany);
  return tally.exitCode(inputs.length, values.maxWarnings);
}
