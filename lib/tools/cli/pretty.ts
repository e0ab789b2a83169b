import type { DiagnosticCode } from "../../index";
import { CODES, counted, place, printable, render, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { namerFor } from "./display-names";
import type { Reporter, ReporterOptions } from "./reporter";
import { type FileResult, type PartialResult, passes, SeenDiagnostics } from "./result";
import type { Output } from "./terminal";

/** How many documents are named, of those that lack the same DTD. */
const MAX_NAMED = 3;

/** Writes results for a person. */
export class PrettyReporter implements Reporter {
  /** Faults in a DTD or a book, which other documents may repeat. */
  readonly #printed = new SeenDiagnostics();
  /** Warnings about a DTD that is not itself an input are only counted. */
  readonly #dtdWarnings = new Map<DiagnosticCode, { count: number; readonly firstPlace: string }>();
  /** Each DTD that was not read is reported once, at the end, with the documents that lack it. */
  readonly #missingDtds = new Map<string, { readonly text: string; readonly files: Set<string> }>();
  /** For the current document. Null until it has a diagnostic. */
  #hasShownError: boolean | null = null;

  constructor(
    private readonly output: Output,
    private readonly options: ReporterOptions,
  ) {}

  report(result: FileResult): void {
    const { file, diagnostics, verdict, fixed = [] } = result;
    if (diagnostics.length + fixed.length === 0 && this.#hasShownError === null) return;
    const { output, options } = this;
    const nameOf = namerFor(file);
    if (options.run.mode === "write" && !options.quiet && fixed.length > 0) {
      for (const { location, message, code } of fixed)
        output.write(`${place(location, nameOf)}: fixed: ${message} [${code}]\n`);
      output.write("\n");
    }
    this.reportPartial(result);
    if (this.#hasShownError !== true && !passes(verdict) && verdict !== "unreadable")
      output.write(`${printable(nameOf(urlOf(file)))}: ${verdict}, for a fault shown above\n\n`);
    this.#hasShownError = null;
  }

  reportPartial({ file, diagnostics, missingDtds, hasMain = false }: PartialResult): void {
    const { hasColor, inputCount } = this.options;
    const nameOf = namerFor(file);
    const ownUrl = urlOf(file);
    this.#hasShownError ??= false;
    for (const diagnostic of diagnostics) {
      const { location, code, severity } = diagnostic;
      const isElsewhere = location.url !== ownUrl;
      const cause = inputCount > 1 ? missingDtds?.get(diagnostic) : undefined;
      if (cause === undefined && (isElsewhere || hasMain) && !this.#printed.isNew(diagnostic)) continue;
      if (isElsewhere && CODES[code][0] === "warning") {
        getOrCreate(this.#dtdWarnings, code, () => ({ count: 0, firstPlace: place(location, nameOf) })).count++;
        continue;
      }
      const text = (): string => render(diagnostic, hasColor, nameOf);
      if (cause === undefined) this.output.write(`${text()}\n\n`);
      else
        getOrCreate(this.#missingDtds, cause, () => ({ text: text(), files: new Set<string>() })).files.add(
          nameOf(ownUrl),
        );
      this.#hasShownError ||= severity !== "warning";
    }
  }

  finish(): void {
    const { output } = this;
    for (const { text, files } of this.#missingDtds.values()) {
      const names = [...files].slice(0, MAX_NAMED).map(printable).join(", ");
      const more = files.size > MAX_NAMED ? ` and ${files.size - MAX_NAMED} more` : "";
      output.write(`${text}\n${files.size > 1 ? `  in ${files.size} documents: ${names}${more}\n` : ""}\n`);
    }
    if (this.#dtdWarnings.size === 0) return;
    output.write("In the DTD (to list these, check the DTD's file itself, or use --format line):\n");
    for (const [code, { count, firstPlace }] of this.#dtdWarnings)
      output.write(`  ${counted(count, "warning")} [${code}], ${count === 1 ? "" : "the first "}at ${firstPlace}\n`);
    output.write("\n");
  }
}
