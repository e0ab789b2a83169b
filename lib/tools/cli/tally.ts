import { counted, urlOf } from "../../internal";
import type { InputList } from "../project/inputs";
import type { RunOptions } from "../project/run-options";
import { type FileResult, isFirstReport, isInBook, type PartialResult, passes, type Verdict, VERDICTS } from "./result";

export const enum ExitCode {
  Valid = 0,
  Invalid = 1,
  /** Wrong usage, or a file or output that cannot be read or written. */
  Error = 2,
}

const MANY_ERRORS = 20;

/** Counts results, for the summary and the exit code. */
export class Tally {
  documents: number = 0;
  hasFailure: boolean = false;
  #hasError: boolean = false;
  /** Whether `--max-errors` may have cut a list short. */
  #mayHaveMore: boolean = false;
  readonly #verdicts = new Map<Verdict, number>();
  /** `safe` and `unsafe` count the remaining faults that have a fix which the command could apply. */
  readonly #faults = { warnings: 0, errors: 0, known: 0, fixed: 0, fixedDocuments: 0, safe: 0, unsafe: 0 };
  readonly #reindents = { done: 0, needed: 0, flat: 0 };
  readonly #seenInBooks = new Set<string>();

  add(result: FileResult): void {
    const { verdict, fixed = [], reindent, hasFailedWrite = false, mayHaveMore = false } = result;
    this.documents++;
    this.#verdicts.set(verdict, (this.#verdicts.get(verdict) ?? 0) + 1);
    this.#faults.fixed += fixed.length;
    this.#faults.warnings += result.unlistedWarnings ?? 0;
    this.#faults.known += result.knownCount ?? 0;
    if (fixed.length > 0) this.#faults.fixedDocuments++;
    if (reindent !== undefined) this.#reindents[reindent]++;
    this.hasFailure ||= !passes(verdict) || reindent === "needed";
    this.#hasError ||= hasFailedWrite || verdict === "unreadable";
    this.#mayHaveMore ||= mayHaveMore;
    this.addDiagnostics(result);
  }

  addDiagnostics(result: PartialResult): void {
    const { file, diagnostics, isFixable = true, problem } = result;
    const fixableUrl = diagnostics.length > 0 && isFixable && problem === undefined ? urlOf(file) : undefined;
    for (const diagnostic of diagnostics) {
      const { severity, location, fixes } = diagnostic;
      if (!isInBook(result) || isFirstReport(diagnostic, this.#seenInBooks))
        this.#faults[severity === "warning" ? "warnings" : "errors"]++;
      if (fixes !== undefined && location.url === fixableUrl && !(fixes[0].lossy ?? fixes[0].ambiguous))
        this.#faults[fixes[0].safe ? "safe" : "unsafe"]++;
    }
  }

  /** Null unless there are more warnings than `maxWarnings`. */
  whyTooManyWarnings(maxWarnings: number = Infinity): string | null {
    const { warnings } = this.#faults;
    return warnings > maxWarnings ? `${counted(warnings, "warning")}, but --max-warnings allows ${maxWarnings}` : null;
  }

  /** `Valid` only once every input has been checked and has passed. */
  exitCode(inputCount: number, maxWarnings: number | undefined): ExitCode {
    if (this.#hasError) return ExitCode.Error;
    if (this.hasFailure || this.whyTooManyWarnings(maxWarnings) !== null) return ExitCode.Invalid;
    return this.documents === inputCount ? ExitCode.Valid : ExitCode.Error;
  }

  /** Says what was fixed, what is left, and what other flags would fix. Null if there is nothing to say. */
  fixSummary({ mode, fix, unsafeFixes }: RunOptions): string | null {
    const { errors, fixed, fixedDocuments, safe, unsafe } = this.#faults;
    if (fixed + errors === 0) return null;
    const more = unsafeFixes || unsafe === 0 ? "" : `; --unsafe-fixes would fix ${unsafe} more`;
    const done = `${counted(fixed, "fault")} in ${counted(fixedDocuments, "document")}`;
    if (fix && mode === "write") return `Fixed ${done}, ${errors}${this.#mayHaveMore ? " or more" : ""} left${more}`;
    if (fix) return `Would fix ${done}${more}`;
    if (safe + unsafe === 0) return null;
    const ofAll = `of ${counted(errors, "fault")}${this.#mayHaveMore ? " shown" : ""}`;
    if (safe === 0 || unsafeFixes) return `--fix --unsafe-fixes would fix ${safe + unsafe} ${ofAll}`;
    return `--fix would fix ${safe} ${ofAll}${more}`;
  }

  /** Null unless there are too many faults to mend at once. */
  baselineHint(): string | null {
    const isMany = this.#faults.errors >= MANY_ERRORS && this.documents > 1;
    return isMany ? "To start from here and fail only on new faults, run once with --write-baseline" : null;
  }

  reindentSummary({ mode }: RunOptions): string {
    const { done, needed, flat } = this.#reindents;
    const [verb, count] = mode === "diff" ? ["Would reindent", needed] : ["Reindented", done];
    return `${verb} ${counted(count, "document")}${flat === 0 ? "" : `; --unsafe-fixes would lay out ${flat} more`}`;
  }

  summary({ files, folders }: InputList["ignored"]): string {
    const verdicts = VERDICTS.flatMap((verdict) => {
      const count = this.#verdicts.get(verdict);
      return count === undefined ? [] : `${count} ${verdict}`;
    }).join(", ");
    const { warnings, known } = this.#faults;
    const notes = Object.entries({
      warning: warnings,
      "known fault": known,
      "ignored file": files,
      "ignored folder": folders,
    })
      .flatMap(([noun, count]) => (count === 0 ? [] : counted(count, noun)))
      .join(", ");
    return `Checked ${counted(this.documents, "document")}${verdicts && `: ${verdicts}`}${notes && ` (${notes})`}`;
  }
}
