import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describeError, printable } from "../text/wording";
import { type Arguments, parseArguments, UsageError } from "./arguments";
import { runBatch } from "./batch";
import type { Result } from "./checker";
import { HELP } from "./help";
import { listInputs, STDIN } from "./inputs";
import { reporterFor } from "./reporters";
import { checkSources } from "./sources";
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
  checkSources(args.check, warn);
  const inputs = listInputs(args);
  const stdin = args.paths.includes(STDIN) ? await readStdin() : new Uint8Array();
  const reporter = reporterFor(args.format, stdout);
  const progress = new Progress(args.quiet ? null : stderr, inputs.length);
  const tally = new Tally(inputs.length);

  await runBatch({ inputs, options: args.check, stdin }, args.jobs, (result: Result): boolean => {
    const { file, problem, diagnostics, warnings = [] } = result;
    tally.add(result);
    if (problem !== undefined || diagnostics.length + warnings.length > 0 || args.format === "json") progress.clear();
    warnings.forEach(warn);
    if (problem !== undefined) stderr.write(`xmlvet: ${printable(`${file} ${problem}`)}\n`).flush();
    reporter.report(result);
    stdout.flush();
    // JSON ends no line between results, so progress on the same terminal would overwrite it.
    if (args.format !== "json" || !stdout.isTerminal) progress.update(tally.documents);
    // Without a reader only the exit code matters, and it takes every input to know that all are valid.
    return !(stdout.isClosed && tally.hasFailure);
  });

  progress.clear();
  reporter.finish?.();
  stdout.flush();
  // The other formats are read by programs, which expect nothing else on standard output.
  if (!args.quiet && !stdout.isClosed)
    (args.format === "pretty" ? stdout : stderr).write(`${tally.summary(args.check.wellFormed)}\n`).flush();
  return tally.exitCode;
}

async function readStdin(): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk as Uint8Array);
  return Buffer.concat(chunks);
}

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, "../../package.json"), "utf8")) as { version: string }).version;
}
