import type { Diagnostic, DiagnosticCode } from "../../index";
import { CODES, counted, place, printable, render, urlOf } from "../../internal";
import { namerFor } from "./file-names";
import type { Display, Reporter } from "./reporter";
import { passes, type Result } from "./result";
import { Seen } from "./seen";
import type { Output } from "./terminal";

/** The warnings of one code in DTDs that are not themselves being checked. */
interface Folded {
  count: number;
  readonly first: string;
}

/** A DTD that was not read, for one reason. */
interface Missing {
  readonly first: string;
  /** The documents that lack it. */
  readonly files: Set<string>;
}

/** So many documents are named, of those that share a fault. */
const MAX_NAMED = 3;

/** Writes results for a person. */
export class PrettyReporter implements Reporter {
  /** Faults outside the documents themselves, which other documents may share. */
  readonly #printed = new Seen();
  readonly #folded = new Map<DiagnosticCode, Folded>();
  /** These come last, each once. */
  readonly #missing = new Map<string, Missing>();
  /** For the current document. Null until it has a diagnostic. */
  #hasShownError: boolean | null = null;

  constructor(
    private readonly output: Output,
    private readonly display: Display,
  ) {}

  report({ file, diagnostics, verdict, fixed = [], hasMain }: Result): void {
    if (diagnostics.length + fixed.length === 0 && this.#hasShownError === null) return;
    const { output, display } = this;
    const nameOf = namerFor(file);
    if (display.run.mode === "write" && !display.quiet && fixed.length > 0) {
      for (const { location, message, code } of fixed)
        output.write(`${place(location, nameOf)}: fixed: ${message} [${code}]\n`);
      output.write("\n");
    }
    this.reportEarly(file, diagnostics, hasMain);
    if (this.#hasShownError !== true && !passes(verdict) && verdict !== "unreadable")
      output.write(`${printable(nameOf(urlOf(file)))}: ${verdict}, for a fault shown above\n\n`);
    this.#hasShownError = null;
  }

  reportEarly(file: string, diagnostics: readonly Diagnostic[], hasMain: boolean = false): void {
    const { output, display } = this;
    const nameOf = namerFor(file);
    const own = urlOf(file);
    this.#hasShownError ??= false;
    for (const diagnostic of diagnostics) {
      const { location, code, severity } = diagnostic;
      const shown = (): string => render(diagnostic, display.hasColor, nameOf);
      const isMissing = code === "dtd-not-read" && display.count > 1;
      if (!isMissing && (location.url !== own || hasMain) && !this.#printed.isNew(diagnostic)) continue;
      if (location.url !== own && CODES[code][0] === "warning") {
        this.#fold(code, place(location, nameOf));
        continue;
      }
      if (isMissing) this.#addMissing(diagnostic, nameOf(own), shown);
      else output.write(`${shown()}\n\n`);
      this.#hasShownError ||= severity !== "warning";
    }
  }

  finish(): void {
    for (const { first, files } of this.#missing.values()) {
      const names = [...files].slice(0, MAX_NAMED).map(printable).join(", ");
      const more = files.size > MAX_NAMED ? ` and ${files.size - MAX_NAMED} more` : "";
      this.output.write(`${first}\n${files.size > 1 ? `  in ${files.size} documents: ${names}${more}\n` : ""}\n`);
    }
    if (this.#folded.size === 0) return;
    this.output.write("In the DTD (to list these, check the DTD's file itself, or use --format line):\n");
    for (const [code, { count, first }] of this.#folded)
      this.output.write(`  ${counted(count, "warning")} [${code}], ${count === 1 ? "" : "the first "}at ${first}\n`);
    this.output.write("\n");
  }

  /** What was tried differs from folder to folder, so the cause is told by the identifier and the advice. */
  #addMissing({ message, severity }: Diagnostic, file: string, shown: () => string): void {
    const key = `${severity} ${message.replace(/ was not read: .*; /, "")}`;
    const missing = this.#missing.get(key) ?? { first: shown(), files: new Set() };
    this.#missing.set(key, missing);
    missing.files.add(file);
  }

  #fold(code: DiagnosticCode, where: string): void {
    const folded = this.#folded.get(code) ?? { count: 0, first: where };
    folded.count++;
    this.#folded.set(code, folded);
  }
}
