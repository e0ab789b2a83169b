import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describeError, printable } from "../diagnostics/wording";
import { type Arguments, parseArguments, UsageError } from "./arguments";
import { runBatch } from "./batch";
import type { Result } from "./checker";
import { HELP } from "./help";
import { listInputs, STDIN } from "./inputs";
import { reporterFor } from "./reporters";
import { checkSources } from "./sources";
import { ExitCode, Tally } from "./tally";
import { ClosedPipe, Output, Progress } from "./terminal";

export async function main(argv: readonly string[]): Promise<ExitCode> {
  const stdout = new Output(1);
  const stderr = new Output(2);
  const tally = new Tally();
  try {
    const args = parseArguments(argv);
    if (args.help) stdout.write(HELP);
    else if (args.version) stdout.write(`${version()}\n`);
    else await checkAll(args, tally, stdout, stderr);
    stdout.flush();
  } catch (error) {
    if (error instanceof ClosedPipe) return tally.exitCode;
    const hint = error instanceof UsageError ? "\nRun xmlvet --help for the options." : "";
    stderr.write(`xmlvet: ${printable(describeError(error))}${hint}\n`).flush();
    return ExitCode.Trouble;
  }
  return tally.exitCode;
}

async function checkAll(args: Arguments, tally: Tally, stdout: Output, stderr: Output): Promise<void> {
  checkSources(args.check);
  const inputs = listInputs(args);
  const stdin = args.paths.includes(STDIN) ? await readStdin() : new Uint8Array();
  const reporter = reporterFor(args.format, stdout);
  const progress = new Progress(args.quiet ? null : stderr, inputs.length);

  await runBatch({ inputs, options: args.check, stdin }, args.jobs, (result: Result): void => {
    const { file, problem, diagnostics } = result;
    tally.add(result);
    if (problem !== undefined || diagnostics.length > 0 || args.format === "json") progress.clear();
    if (problem !== undefined) stderr.write(`xmlvet: ${printable(`${file} ${problem}`)}\n`).flush();
    reporter.report(result);
    stdout.flush();
    // JSON ends no line between results, so progress on the same terminal would overwrite it.
    if (args.format !== "json" || !stdout.isTerminal) progress.update(tally.documents);
  });

  progress.clear();
  reporter.finish?.();
  stdout.flush();
  // The other formats are read by programs, which expect nothing else on standard output.
  if (!args.quiet)
    (args.format === "pretty" ? stdout : stderr).write(`${tally.summary(args.check.wellFormed)}\n`).flush();
}

async function readStdin(): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk as Uint8Array);
  return Buffer.concat(chunks);
}

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, "../../package.json"), "utf8")) as { version: string }).version;
}
