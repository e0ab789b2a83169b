import { counted, urlOf } from "../../internal";
import type { InputList } from "../project/inputs";
import type { RunOptions } from "../project/run-options";
import { type FileResult, type PartialResult, passes, SeenDiagnostics, type Verdict, VERDICTS } from "./result";

export const enum ExitCode {
  Valid = 0,
  Invalid = 1,
  /** Wrong usage, or a file or output that cannot be read or written. */
  Error = 2,
}

/** Counts results, for the summary and the exit code. */
export class Tally {
  documents: number = 0;
  #passed: number = 0;
  readonly #verdicts = new Map<Verdict, number>();
  #warnings: number = 0;
  #errors: number = 0;
  #fixed: number = 0;
  #fixedDocuments: number = 0;
  /** The remaining faults that have a fix which the command could apply. */
  readonly #fixable = { safe: 0, unsafe: 0 };
  readonly #reindents = { done: 0, needed: 0, flat: 0 };
  readonly #seenInBooks = new SeenDiagnostics();
  #hasFailedWrite: boolean = false;
  /** Whether `--max-errors` may have cut a list short. */
  #mayHaveMore: boolean = false;

  constructor(private readonly inputCount: number) {}

  add(result: FileResult): void {
    const { verdict, fixed = [], reindent } = result;
    this.documents++;
    if (passes(verdict)) this.#passed++;
    this.#verdicts.set(verdict, (this.#verdicts.get(verdict) ?? 0) + 1);
    this.#fixed += fixed.length;
    if (fixed.length > 0) this.#fixedDocuments++;
    if (reindent !== undefined) this.#reindents[reindent]++;
    if (result.isLeftFlat === true) this.#reindents.flat++;
    this.#hasFailedWrite ||= result.hasFailedWrite === true;
    this.#mayHaveMore ||= result.mayHaveMore === true;
    this.addDiagnostics(result.problem === undefined ? result : { ...result, isFixable: false });
  }

  addDiagnostics({ file, diagnostics, isFixable = true, hasMain = false }: PartialResult): void {
    const fixableUrl = diagnostics.length > 0 && isFixable ? urlOf(file) : undefined;
    for (const diagnostic of diagnostics) {
      const { severity, location, fixes } = diagnostic;
      const count = !hasMain || this.#seenInBooks.isNew(diagnostic) ? 1 : 0;
      if (severity === "warning") this.#warnings += count;
      else this.#errors += count;
      if (fixes !== undefined && location.url === fixableUrl && (fixes[0].lossy ?? fixes[0].ambiguous) !== true)
        this.#fixable[fixes[0].safe ? "safe" : "unsafe"]++;
    }
  }

  get hasFailure(): boolean {
    return this.#passed < this.documents || this.#reindents.needed > 0;
  }

  /** `Valid` only once every input has been checked and has passed. */
  get exitCode(): ExitCode {
    if (this.#hasFailedWrite) return ExitCode.Error;
    if (this.#passed === this.inputCount && !this.hasFailure) return ExitCode.Valid;
    return this.hasFailure && !this.#verdicts.has("unreadable") ? ExitCode.Invalid : ExitCode.Error;
  }

  /** Says what was fixed, what is left, and what other flags would fix. Null if there is nothing to say. */
  fixSummary({ mode, fix, unsafeFixes }: RunOptions): string | null {
    if (this.#fixed + this.#errors === 0) return null;
    const { safe, unsafe } = this.#fixable;
    const more = unsafeFixes || unsafe === 0 ? "" : `; --unsafe-fixes would fix ${unsafe} more`;
    const done = `${counted(this.#fixed, "fault")} in ${counted(this.#fixedDocuments, "document")}`;
    if (fix && mode === "write")
      return `Fixed ${done}, ${this.#errors}${this.#mayHaveMore ? " or more" : ""} left${more}`;
    if (fix) return `Would fix ${done}${more}`;
    if (safe + unsafe === 0) return null;
    const ofAll = `of ${counted(this.#errors, "fault")}${this.#mayHaveMore ? " shown" : ""}`;
    if (safe === 0 || unsafeFixes) return `--fix --unsafe-fixes would fix ${safe + unsafe} ${ofAll}`;
    return `--fix would fix ${safe} ${ofAll}${more}`;
  }

  reindentSummary({ mode, indent }: RunOptions): string | null {
    if (indent === null) return null;
    const { done, needed, flat } = this.#reindents;
    const [verb, count] = mode === "diff" ? ["Would reindent", needed] : ["Reindented", done];
    return `${verb} ${counted(count, "document")}${flat === 0 ? "" : `; --unsafe-fixes would lay out ${flat} more`}`;
  }

  summary({ files, folders }: InputList["ignored"]): string {
    const verdicts = VERDICTS.flatMap((verdict) => {
      const count = this.#verdicts.get(verdict);
      return count === undefined ? [] : `${count} ${verdict}`;
    });
    const others = { warning: this.#warnings, "ignored file": files, "ignored folder": folders };
    const notes = Object.entries(others).flatMap(([noun, count]) => (count === 0 ? [] : counted(count, noun)));
    const details =
      (verdicts.length === 0 ? "" : `: ${verdicts.join(", ")}`) + (notes.length === 0 ? "" : ` (${notes.join(", ")})`);
    return `Checked ${counted(this.documents, "document")}${details}`;
  }
}
