import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { counted } from "../../internal";
import { BaselineFinder } from "../project/baseline-finder";
import { getOrCreate } from "../project/collections";
import { DependencyGraph, type FileStamps, stampOnDisk } from "../project/dependencies";
import { type Input, listInputs } from "../project/inputs";
import { Projects } from "../project/project";
import type { RunOptions } from "../project/run-options";
import { UsageError } from "../project/usage";
import type { Arguments } from "./arguments";
import { Checker } from "./checker";
import { passes, type Results, type StreamListener } from "./result";
import { checkOptions, printResults } from "./run";
import { FaultySchema } from "./schema-faults";
import { ExitCode } from "./tally";
import { printError, stderr, stdout, warn } from "./terminal";

// This polls, because file system events miss network drives and container mounts, and their number is limited.
const MIN_PAUSE_MS = 200;
/** In a large project, the pause is this many times as long as a poll takes. */
const PAUSE_RATIO = 10;

/** `--watch`: checks all inputs, and then each that a change affects. Returns only when standard output is closed. */
export async function watch(args: Arguments): Promise<ExitCode> {
  const graph = new DependencyGraph();
  /** What the last check of each document depended on. */
  const lastChecks = new Map<string, { optionsKey: string; stamp: string; files: FileStamps }>();
  /** The documents that failed their last check. */
  const failing = new Set<string>();
  /** Most documents share their options, so each key is computed once. */
  const optionsKeys = new WeakMap<RunOptions, string>();
  const keyOf = (options: RunOptions): string => getOrCreate(optionsKeys, options, () => JSON.stringify(options));
  let lastInputCount: number | undefined;

  /** Checks what has changed. Returns how long it took to find the changes. */
  async function update(): Promise<number> {
    const start = Date.now();
    const projects = new Projects(args.flags);
    const { inputs, ignored } = listInputs(projects, args);
    const files = new Set(inputs.map(({ file }) => file));
    for (const known of [lastChecks, failing])
      for (const file of known.keys()) if (!files.has(file)) known.delete(file);
    const changes = graph.findChanges();
    const baselines = new BaselineFinder(projects);
    const stampOf = (file: string): string => stampOnDisk(file) + stampOnDisk(baselines.of(dirname(file)) ?? "");
    const outdated = inputs.filter(({ file, options }) => {
      const last = lastChecks.get(file);
      return last?.optionsKey !== keyOf(options) || last.stamp !== stampOf(file) || changes.affects(last.files);
    });
    const pollMs = Date.now() - start;
    if (outdated.length === 0 && inputs.length === lastInputCount) return pollMs;

    checkOptions(projects, args, outdated);
    // A new checker reads the DTDs and the schemas again.
    const checker = new Checker(args, graph);
    graph.startRecording();
    checker.prepare(outdated, warn);
    for (const { file, options } of outdated)
      lastChecks.set(file, { optionsKey: keyOf(options), stamp: stampOf(file), files: new Map() });
    if (outdated.length > 0)
      await printResults(projects, { inputs: outdated, ignored, searched: [] }, check.bind(null, checker), (result) => {
        if (passes(result.verdict)) failing.delete(result.file);
        else failing.add(result.file);
      });
    lastInputCount = inputs.length;
    if (!projects.current.values.quiet)
      stderr.print(
        `Watching ${counted(inputs.length, "document")}, ${failing.size || "none"} with faults. Ctrl+C stops.\n\n`,
      );
    return pollMs;
  }

  async function* check(checker: Checker, inputs: readonly Input[], listener: StreamListener): Results {
    // A book is read once for all its parts, so they share their dependencies.
    const filesByBook = new Map<string, FileStamps>();
    for (const input of inputs) {
      const { file, options } = input;
      const optionsKey = keyOf(options);
      const files = graph.startRecording(filesByBook.get(optionsKey));
      if (options.main !== undefined) filesByBook.set(optionsKey, files);
      const last = lastChecks.get(file);
      if (last !== undefined) last.files = files;
      yield await checker.check(input, listener);
    }
  }

  let pollMs = await update();
  let lastProblem = "";
  while (!stdout.isClosed) {
    await setTimeout(Math.max(MIN_PAUSE_MS, pollMs * PAUSE_RATIO));
    const start = Date.now();
    try {
      pollMs = await update();
      lastProblem = "";
    } catch (error) {
      // A configuration, a catalog or a schema may be half written, so keep watching.
      if (!(error instanceof UsageError)) throw error;
      const details = error instanceof FaultySchema ? error.details : "";
      if (details + error.message !== lastProblem) {
        stderr.print(details);
        printError(error.message);
      }
      lastProblem = details + error.message;
      pollMs = Date.now() - start;
      lastChecks.clear();
    }
  }
  return failing.size === 0 ? ExitCode.Valid : ExitCode.Invalid;
}
