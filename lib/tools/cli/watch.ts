import { setTimeout } from "node:timers/promises";
import { counted } from "../../internal";
import { getOrCreate } from "../project/collections";
import { DependencyGraph, type FileStamps, stampOnDisk } from "../project/dependencies";
import { type Input, listInputs, type Selection } from "../project/inputs";
import { Projects } from "../project/project";
import type { RunOptions } from "../project/run-options";
import { UsageError } from "../project/usage";
import type { Arguments } from "./arguments";
import { Checker } from "./checker";
import { passes, type ResultHandler, type StreamListener } from "./result";
import { checkOptions, printResults } from "./run";
import { ExitCode } from "./tally";
import type { Terminal } from "./terminal";

// This polls, because file system events miss network drives and container mounts, and their number is limited.
const MIN_PAUSE_MS = 200;
/** In a large project, the pause is this many times as long as a poll takes. */
const PAUSE_RATIO = 10;

/** `--watch`: checks all inputs, and then each that a change affects. Returns only when standard output is closed. */
export async function watch(args: Arguments, selection: Selection, terminal: Terminal): Promise<ExitCode> {
  const watcher = new Watcher(args, selection, terminal);
  let pollMs = await watcher.update();
  let lastProblem = "";
  while (!terminal.stdout.isClosed) {
    await setTimeout(Math.max(MIN_PAUSE_MS, pollMs * PAUSE_RATIO));
    try {
      pollMs = await watcher.update();
      lastProblem = "";
    } catch (error) {
      // A configuration or a catalog may be half written, so keep watching.
      if (!(error instanceof UsageError)) throw error;
      if (error.message !== lastProblem) terminal.error(error.message);
      lastProblem = error.message;
      watcher.invalidateAll();
    }
  }
  return watcher.failing.size === 0 ? ExitCode.Valid : ExitCode.Invalid;
}

/** What the last check of a document depended on. */
interface LastCheck {
  readonly optionsKey: string;
  readonly stamp: string;
  readonly files: FileStamps;
}

class Watcher {
  /** The documents that failed their last check. */
  readonly failing = new Set<string>();
  readonly #graph = new DependencyGraph();
  readonly #lastChecks = new Map<string, LastCheck>();
  /** Most documents share their options, so each key is computed once. */
  readonly #optionsKeys = new WeakMap<RunOptions, string>();
  #lastInputCount: number | null = null;

  constructor(
    private readonly args: Arguments,
    private readonly selection: Selection,
    private readonly terminal: Terminal,
  ) {}

  invalidateAll(): void {
    this.#lastChecks.clear();
  }

  /** Checks what has changed. Returns how long it took to find the changes. */
  async update(): Promise<number> {
    const { selection, terminal } = this;
    const start = Date.now();
    const projects = new Projects(this.args.flags);
    const { inputs, ignored } = listInputs(projects, selection);
    const files = new Set(inputs.map(({ file }) => file));
    for (const file of this.#lastChecks.keys()) if (!files.has(file)) this.#lastChecks.delete(file);
    for (const file of this.failing) if (!files.has(file)) this.failing.delete(file);
    const outdated = this.#outdated(inputs);
    const pollMs = Date.now() - start;
    if (outdated.length === 0 && inputs.length === this.#lastInputCount) return pollMs;

    checkOptions(projects, selection, outdated, terminal);
    if (outdated.length > 0)
      await printResults(projects.current, { inputs: outdated, ignored }, terminal, (onResult, listener) =>
        this.#check(outdated, onResult, listener),
      );
    this.#lastInputCount = inputs.length;
    const status = `Watching ${counted(inputs.length, "document")}, ${this.failing.size || "none"} with faults.`;
    if (projects.current.values.quiet !== true) terminal.stderr.write(`${status} Ctrl+C stops.\n\n`).flush();
    return pollMs;
  }

  #outdated(inputs: readonly Input[]): Input[] {
    const changes = this.#graph.findChanges();
    return inputs.filter(({ file, options }) => {
      const last = this.#lastChecks.get(file);
      return (
        last?.optionsKey !== this.#keyOf(options) || last.stamp !== stampOnDisk(file) || changes.affects(last.files)
      );
    });
  }

  async #check(inputs: readonly Input[], onResult: ResultHandler, listener: StreamListener): Promise<void> {
    // A new checker reads the DTDs again.
    const checker = new Checker(this.args, this.#graph);
    // A book is read once for all its parts, so they share their dependencies.
    const filesByBook = new Map<string, FileStamps>();
    for (const input of inputs) {
      const { file, options } = input;
      const optionsKey = this.#keyOf(options);
      const files = this.#graph.startRecording(filesByBook.get(optionsKey));
      if (options.main !== undefined) filesByBook.set(optionsKey, files);
      this.#lastChecks.set(file, { optionsKey, stamp: stampOnDisk(file), files });
      const result = await checker.check(input, listener);
      if (passes(result.verdict)) this.failing.delete(file);
      else this.failing.add(file);
      if (!onResult(result)) return;
    }
  }

  #keyOf(options: RunOptions): string {
    return getOrCreate(this.#optionsKeys, options, () => JSON.stringify(options));
  }
}
