import { counted } from "../text/wording";
import type { Result, Verdict } from "./checker";

export const enum ExitCode {
  Valid = 0,
  Invalid = 1,
  Trouble = 2,
}

/** Counts results, for the summary and the exit code. */
export class Tally {
  documents: number = 0;
  #warnings: number = 0;
  readonly #verdicts: Record<Verdict, number> = { valid: 0, invalid: 0, "not well formed": 0, unreadable: 0 };

  constructor(private readonly total: number) {}

  add({ verdict, diagnostics }: Result): void {
    this.documents++;
    this.#verdicts[verdict]++;
    for (const { severity } of diagnostics) if (severity === "warning") this.#warnings++;
  }

  get hasFailure(): boolean {
    return this.#verdicts.valid < this.documents;
  }

  /** `Valid` only once every input has been checked, and has passed. */
  get exitCode(): ExitCode {
    if (this.#verdicts.valid === this.total) return ExitCode.Valid;
    return this.hasFailure && this.#verdicts.unreadable === 0 ? ExitCode.Invalid : ExitCode.Trouble;
  }

  summary(wellFormedOnly: boolean): string {
    const parts = Object.entries(this.#verdicts)
      .filter(([, count]: [string, number]): boolean => count > 0)
      .map(
        ([verdict, count]: [string, number]): string =>
          `${count} ${wellFormedOnly && verdict === "valid" ? "well formed" : verdict}`,
      );
    const warnings = this.#warnings === 0 ? "" : ` (${counted(this.#warnings, "warning")})`;
    return `Checked ${counted(this.documents, "document")}: ${parts.join(", ")}${warnings}`;
  }
}
