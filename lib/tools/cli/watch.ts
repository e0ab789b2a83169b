import { setTimeout } from "node:timers/promises";
import { counted } from "../../internal";
import { Dependencies } from "../project/dependencies";
import { type Input, listInputs, type Selection } from "../project/inputs";
import { Projects } from "../project/projects";
import { UsageError } from "../project/usage-error";
import type { Arguments } from "./arguments";
import { Checker, type Take } from "./checker";
import { passes } from "./result";
import { checkOptions, report } from "./run";
import type { Listener } from "./streamed";
import { ExitCode } from "./tally";
import type { Terminal } from "./terminal";

// It polls. The system's events miss network drives and the mounts of containers, and there is a limit on their number.
const LEAST_PAUSE_MS = 200;
/** In a large project, it pauses this many times as long as a look takes. */
const PAUSE_RATIO = 10;

/** Checks all inputs, and then each that a change concerns. It ends only when its reader has gone. */
export async function watch(args: Arguments, selection: Selection, terminal: Terminal): Promise<ExitCode> {
  const watcher = new Watcher(args, selection, terminal);
  let lookMs = await watcher.update();
  let lastProblem = "";
  while (!terminal.stdout.isClosed) {
    await setTimeout(Math.max(LEAST_PAUSE_MS, lookMs * PAUSE_RATIO));
    try {
      lookMs = await watcher.update();
      lastProblem = "";
    } catch (error) {
      // A configuration or a catalog may be half written.
      if (!(error instanceof UsageError)) throw error;
      if (error.message !== lastProblem) terminal.complain(error.message);
      lastProblem = error.message;
      watcher.forget();
    }
  }
  return watcher.failing.size === 0 ? ExitCode.Valid : ExitCode.Invalid;
}

class Watcher {
  /** The documents that did not pass when they were last checked. */
  readonly failing = new Set<string>();
  #dependencies = new Dependencies();
  /** How many inputs there were at the last report. */
  #count: number | null = null;

  constructor(
    private readonly args: Arguments,
    private readonly selection: Selection,
    private readonly terminal: Terminal,
  ) {}

  /** Has all checked again. */
  forget(): void {
    this.#dependencies = new Dependencies();
  }

  /** Checks what has changed, and gives the time that it took to find that out. */
  async update(): Promise<number> {
    const { args, selection, terminal } = this;
    const start = Date.now();
    const projects = new Projects(args.flags);
    const project = projects.here;
    const { inputs, ignored } = listInputs(projects, selection);
    const outdated = this.#dependencies.outdated(inputs);
    const lookMs = Date.now() - start;
    if (outdated.length === 0 && inputs.length === this.#count) return lookMs;

    checkOptions(projects, selection, outdated, terminal);
    if (outdated.length > 0)
      await report(project, { inputs: outdated, ignored }, terminal, (take: Take, listener: Listener) =>
        this.#check(outdated, take, listener),
      );
    this.#count = inputs.length;
    const files = new Set(inputs.map(({ file }: Input): string => file));
    for (const file of this.failing) if (!files.has(file)) this.failing.delete(file);
    const faults = this.failing.size === 0 ? "none" : this.failing.size;
    if (project.values.quiet !== true)
      terminal.stderr
        .write(`Watching ${counted(inputs.length, "document")}, ${faults} with faults. Ctrl+C stops.\n\n`)
        .flush();
    return lookMs;
  }

  async #check(inputs: readonly Input[], take: Take, listener: Listener): Promise<void> {
    // A new one, so that it reads the DTDs afresh.
    const checker = new Checker(this.args, this.#dependencies);
    for (const input of inputs) {
      this.#dependencies.start(input);
      const result = await checker.check(input, listener);
      if (passes(result.verdict)) this.failing.delete(input.file);
      else this.failing.add(input.file);
      if (!take(result)) return;
    }
  }
}
