import { escapeText, escapeValue, printable, render, urlOf } from "../../internal";
import { namerFor } from "./display-names";
import { NEEDS_REINDENT, type Reporter } from "./reporter";
import type { FileResult } from "./result";
import type { Output } from "./terminal";

type Attributes = Readonly<Record<string, string | number>>;

/** Writes a test case for each document. The totals come first in the file, so the output is held until the end. */
export class JunitReporter implements Reporter {
  readonly #pieces: string[] = [];
  readonly #totals = { tests: 0, failures: 0, errors: 0 };

  constructor(private readonly output: Output) {}

  report(result: FileResult): void {
    const { file, diagnostics } = result;
    const nameOf = namerFor(file);
    const name = nameOf(urlOf(file));
    const [element, attributes] = outcomeOf(result, name);
    this.#totals.tests++;
    if (element === "error") this.#totals.errors++;
    if (element === "failure") this.#totals.failures++;

    const pieces = this.#pieces;
    const start = `    <testcase${formatAttributes({ classname: "xmlvet", name, file: name })}`;
    if (element === "system-out" && diagnostics.length === 0) {
      pieces.push(`${start}/>\n`);
      return;
    }
    pieces.push(`${start}>\n      <${element}${formatAttributes(attributes)}>`);
    for (const diagnostic of diagnostics) pieces.push(`${escapeText(render(diagnostic, false, nameOf))}\n\n`);
    pieces.push(`</${element}>\n    </testcase>\n`);
  }

  finish(): void {
    const attributes = formatAttributes({ name: "xmlvet", ...this.#totals });
    this.output.write(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes}>\n`);
    this.output.write(`  <testsuite${attributes} skipped="0">\n`);
    for (const piece of this.#pieces) this.output.write(piece);
    this.output.write("  </testsuite>\n</testsuites>\n");
  }
}

/** The element that holds a document's diagnostics. Readers of JUnit expect only one for each test case. */
function outcomeOf({ diagnostics, problem, reindent }: FileResult, name: string): [element: string, Attributes] {
  if (problem !== undefined) return ["error", { type: "unreadable", message: `${name} ${problem}` }];
  const fault = diagnostics.find(({ severity }) => severity !== "warning");
  if (fault !== undefined) return ["failure", { type: fault.code, message: fault.message }];
  return reindent === "needed" ? ["failure", { type: "reindent", message: NEEDS_REINDENT }] : ["system-out", {}];
}

/** `printable` also removes every character that XML forbids. */
function formatAttributes(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeValue(printable(String(value)))}"`)
    .join("");
}
