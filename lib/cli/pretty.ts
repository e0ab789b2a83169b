import { CODES, type DiagnosticCode } from "../diagnostics/codes";
import type { Diagnostic } from "../diagnostics/diagnostic";
import { place, render } from "../diagnostics/format";
import { urlOf } from "../platform/paths";
import { counted, printable } from "../text/wording";
import type { Arguments } from "./arguments";
import { namerFor } from "./file-names";
import type { Result } from "./result";
import type { Output } from "./terminal";

/** The warnings of one code in DTDs that are not themselves being checked. */
interface Folded {
  count: number;
  readonly first: string;
}

/** Writes results for a person. */
export class PrettyReporter {
  /** Faults outside the documents themselves, which other documents may share. */
  readonly #printed = new Set<string>();
  readonly #folded = new Map<DiagnosticCode, Folded>();
  /** For the current document. Null until it has a diagnostic. */
  #hasShownError: boolean | null = null;

  constructor(
    private readonly args: Arguments,
    private readonly output: Output,
  ) {}

  report({ file, diagnostics, verdict, fixed = [] }: Result): void {
    if (diagnostics.length + fixed.length === 0 && this.#hasShownError === null) return;
    const { output, args } = this;
    const nameOf = namerFor(file);
    if (args.run.mode === "write" && !args.quiet && fixed.length > 0) {
      for (const { location, message, code } of fixed)
        output.write(`${place(location, nameOf)}: fixed: ${message} [${code}]\n`);
      output.write("\n");
    }
    this.reportEarly(file, diagnostics);
    if (this.#hasShownError !== true && verdict !== "valid")
      output.write(`${printable(nameOf(urlOf(file)))}: ${verdict}, for a fault shown above\n\n`);
    this.#hasShownError = null;
  }

  reportEarly(file: string, diagnostics: readonly Diagnostic[]): void {
    const { output } = this;
    const nameOf = namerFor(file);
    const own = urlOf(file);
    this.#hasShownError ??= false;
    for (const diagnostic of diagnostics) {
      const { location, code, severity } = diagnostic;
      if (location.url !== own && !this.#isNew(diagnostic)) continue;
      if (location.url !== own && CODES[code][0] === "warning") {
        this.#fold(code, place(location, nameOf));
      } else {
        output.write(`${render(diagnostic, output.hasColor, nameOf)}\n\n`);
        this.#hasShownError ||= severity !== "warning";
      }
    }
  }

  finish(): void {
    if (this.#folded.size === 0) return;
    this.output.write("In the DTD (to list these, check the DTD's file itself, or use --format line):\n");
    for (const [code, { count, first }] of this.#folded)
      this.output.write(`  ${counted(count, "warning")} [${code}], ${count === 1 ? "" : "the first "}at ${first}\n`);
    this.output.write("\n");
  }

  #isNew({ location: { url, offset }, message }: Diagnostic): boolean {
    return this.#printed.size < this.#printed.add(`${url ?? ""} ${offset} ${message}`).size;
  }

  #fold(code: DiagnosticCode, where: string): void {
    const folded = this.#folded.get(code) ?? { count: 0, first: where };
    folded.count++;
    this.#folded.set(code, folded);
  }
}
