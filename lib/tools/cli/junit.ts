import type { Diagnostic } from "../../index";
import { escapeText, escapeValue, printable, render, urlOf } from "../../internal";
import { namerFor } from "./file-names";
import { NEEDS_REINDENT, type Reporter } from "./reporter";
import type { Result } from "./result";
import type { Output } from "./terminal";

/** A test case for each document. The counts come first, so all is held until the end. */
export class JunitReporter implements Reporter {
  readonly #pieces: string[] = [];
  readonly #counts = { tests: 0, failures: 0, errors: 0 };

  constructor(private readonly output: Output) {}

  report({ file, diagnostics, problem, reindent }: Result): void {
    const nameOf = namerFor(file);
    const name = nameOf(urlOf(file));
    const first = diagnostics.find(({ severity }: Diagnostic): boolean => severity !== "warning");
    const fault = first ?? (reindent === "needed" ? { code: "reindent", message: NEEDS_REINDENT } : undefined);
    // Readers take one outcome for a test case.
    const [element, attributes] =
      problem !== undefined
        ? ["error", { type: "unreadable", message: `${name} ${problem}` }]
        : fault !== undefined
          ? ["failure", { type: fault.code, message: fault.message }]
          : ["system-out", {}];
    this.#counts.tests++;
    if (element !== "system-out") this.#counts[element === "error" ? "errors" : "failures"]++;

    const pieces = this.#pieces;
    const start = `    <testcase${written({ classname: "xmlvet", name, file: name })}`;
    if (element === "system-out" && diagnostics.length === 0) {
      pieces.push(`${start}/>\n`);
      return;
    }
    pieces.push(`${start}>\n      <${element}${written(attributes)}>`);
    for (const diagnostic of diagnostics) pieces.push(`${escapeText(render(diagnostic, false, nameOf))}\n\n`);
    pieces.push(`</${element}>\n    </testcase>\n`);
  }

  finish(): void {
    const attributes = written({ name: "xmlvet", ...this.#counts });
    this.output.write(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes}>\n`);
    this.output.write(`  <testsuite${attributes} skipped="0">\n`);
    for (const piece of this.#pieces) this.output.write(piece);
    this.output.write("  </testsuite>\n</testsuites>\n");
  }
}

/** What `printable` leaves is all allowed in XML. */
function written(attributes: Readonly<Record<string, string | number | undefined>>): string {
  return Object.entries(attributes)
    .map(([name, value]): string => ` ${name}="${escapeValue(printable(String(value)))}"`)
    .join("");
}
