import type { Diagnostic, EntityRequest } from "../../index";
import { FACTS, FINAL_CODES } from "../../internal";
import type { Downloads, Failure } from "../fetch/downloads";
import { withFlags } from "../project/advice";
import { addNew } from "../project/collections";
import { printError } from "./terminal";

/** Reports the problems of `--fetch-dtds`, each once, and keeps a DTD or a schema that has one out of the folder. */
export class CrawlLog {
  hasFailedDownload: boolean = false;
  readonly problems = new Set<string>();
  readonly #notes = new Set<string>();
  /** The file that has led to the downloads. Undefined for a URL from the command line. */
  currentFile?: string;
  /** Whether the DTD or schema that is being read has had all its files so far. */
  #isWhole: boolean = true;

  constructor(private readonly downloads: Downloads) {}

  /** Call after reading each DTD or schema. Returns whether it is whole. */
  finish(): boolean {
    const isWhole = this.#isWhole;
    this.downloads.finish(isWhole);
    this.#isWhole = true;
    return isWhole;
  }

  /** Faults are left for a check to report. But if a limit stopped the parser, files may have been missed. */
  failIfCutShort(name: string, diagnostics: readonly Diagnostic[]): void {
    const stop = diagnostics.findLast(({ code }) => FINAL_CODES.includes(code));
    if (stop === undefined) return;
    const remedy = FACTS.get(stop)?.remedy;
    if (remedy?.kind === "raise-limit" && remedy.limit === "maxSyntaxErrors") return;
    this.fail(`${name} was not read to its end: ${withFlags(stop).message}`);
  }

  failDownload({ refused, isSkipped }: Failure, { kind }: EntityRequest): void {
    this.hasFailedDownload = true;
    // One line for a DTD or a schema is enough, however many of its files are skipped.
    if (!isSkipped || this.#isWhole) this.#report(refused, this.currentFile);
    // A general entity is part of a document, so the DTD is whole without it.
    if (kind !== "general") this.#isWhole = false;
  }

  fail(problem: string): void {
    this.#isWhole = false;
    this.#report(problem);
  }

  /** Tells of something that was left out on purpose, which is no failure. */
  note(text: string): void {
    if (addNew(this.#notes, text)) printError(`${this.currentFile ?? ""}: ${text}`);
  }

  #report(problem: string, file?: string): void {
    if (addNew(this.problems, problem)) printError(file === undefined ? problem : `${file}: ${problem}`);
  }
}
