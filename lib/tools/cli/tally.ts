import type { Diagnostic } from "../../index";
import { counted, urlOf } from "../../internal";
import type { Ignored } from "../project/inputs";
import type { RunOptions } from "../project/run-options";
import { passes, type Result, type Verdict, VERDICTS } from "./result";
import { Seen } from "./seen";

export const enum ExitCode {
  Valid = 0,
  Invalid = 1,
  Trouble = 2,
}

/** Counts results, for the summary and the exit code. */
export class Tally {
  documents: number = 0;
  #warnings: number = 0;
  #errors: number = 0;
  #fixed: number = 0;
  #fixedDocuments: number = 0;
  /** Of the faults that are left, those with a fix that the command could apply. */
  readonly #fixable = { safe: 0, unsafe: 0 };
  readonly #reindents = { done: 0, needed: 0, flat: 0 };
  #hasFailedWrite: boolean = false;
  readonly #verdicts = new Map<Verdict, number>();
  #passed: number = 0;
  readonly #inBooks = new Seen();

  /** Whether `--max-errors` may have cut a list short. */
  #mayBeMore: boolean = false;

  constructor(private readonly total: number) {}

  add({
    file,
    verdict,
    diagnostics,
    fixed = [],
    reindent,
    isLeftFlat,
    hasFailedWrite = false,
    problem,
    isFixable = true,
    mayHaveMore = false,
    hasMain = false,
  }: Result): void {
    this.documents++;
    this.#verdicts.set(verdict, (this.#verdicts.get(verdict) ?? 0) + 1);
    if (passes(verdict)) this.#passed++;
    this.#fixed += fixed.length;
    this.#fixedDocuments += Math.min(fixed.length, 1);
    if (reindent !== undefined) this.#reindents[reindent]++;
    if (isLeftFlat === true) this.#reindents.flat++;
    this.#hasFailedWrite ||= hasFailedWrite;
    this.#mayBeMore ||= mayHaveMore;
    this.addDiagnostics(file, diagnostics, isFixable && problem === undefined, hasMain);
  }

  addDiagnostics(
    file: string,
    diagnostics: readonly Diagnostic[],
    canBeFixed: boolean,
    hasMain: boolean = false,
  ): void {
    const own = diagnostics.length > 0 && canBeFixed ? urlOf(file) : undefined;
    for (const diagnostic of diagnostics) {
      const { severity, location, fixes } = diagnostic;
      const count = !hasMain || this.#inBooks.isNew(diagnostic) ? 1 : 0;
      if (severity === "warning") this.#warnings += count;
      else this.#errors += count;
      if (fixes !== undefined && location.url === own && (fixes[0].lossy ?? fixes[0].ambiguous) !== true)
        this.#fixable[fixes[0].safe ? "safe" : "unsafe"]++;
    }
  }

  get hasFailure(): boolean {
    return this.#passed < this.documents || this.#reindents.needed > 0;
  }

  /** `Valid` only once every input has been checked, and has passed. */
  get exitCode(): ExitCode {
    if (this.#hasFailedWrite) return ExitCode.Trouble;
    if (this.#passed === this.total && !this.hasFailure) return ExitCode.Valid;
    return this.hasFailure && !this.#verdicts.has("unreadable") ? ExitCode.Invalid : ExitCode.Trouble;
  }

  /** What was fixed, what is left, and what other flags would fix. Null if there is nothing to say. */
  fixSummary({ mode, fix, unsafeFixes }: RunOptions): string | null {
    const { safe, unsafe } = this.#fixable;
    const more = unsafeFixes || unsafe === 0 ? "" : `; --unsafe-fixes would fix ${unsafe} more`;
    const done = `${counted(this.#fixed, "fault")} in ${counted(this.#fixedDocuments, "document")}`;
    if (this.#fixed + this.#errors === 0) return null;
    if (fix && mode === "write")
      return `Fixed ${done}, ${this.#errors}${this.#mayBeMore ? " or more" : ""} left${more}`;
    if (fix) return `Would fix ${done}${more}`;
    if (safe + unsafe === 0) return null;
    const ofAll = `of ${counted(this.#errors, "fault")}${this.#mayBeMore ? " shown" : ""}`;
    if (safe === 0 || unsafeFixes) return `--fix --unsafe-fixes would fix ${safe + unsafe} ${ofAll}`;
    return `--fix would fix ${safe} ${ofAll}${more}`;
  }

  reindentSummary({ mode, indent }: RunOptions): string | null {
    if (indent === null) return null;
    const { done, needed, flat } = this.#reindents;
    const [verb, count] = mode === "diff" ? ["Would reindent", needed] : ["Reindented", done];
    return `${verb} ${counted(count, "document")}${flat === 0 ? "" : `; --unsafe-fixes would lay out ${flat} more`}`;
  }

  summary({ files, folders }: Ignored): string {
    const parts = VERDICTS.filter((verdict: Verdict): boolean => this.#verdicts.has(verdict)).map(
      (verdict: Verdict): string => `${this.#verdicts.get(verdict) ?? 0} ${verdict}`,
    );
    const counts = { warning: this.#warnings, "ignored file": files, "ignored folder": folders };
    const notes = Object.entries(counts).flatMap(([noun, count]): string[] =>
      count === 0 ? [] : [counted(count, noun)],
    );
    const aside = notes.length === 0 ? "" : ` (${notes.join(", ")})`;
    return `Checked ${counted(this.documents, "document")}${parts.length === 0 ? "" : ": "}${parts.join(", ")}${aside}`;
  }
}
