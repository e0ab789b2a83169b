import { escapeText, escapeValue, printable, render } from "../../internal";
import { displayName, namerFor } from "./display-names";
import { NEEDS_REINDENT, type Reporter } from "./reporters";
import type { FileResult } from "./result";
import type { Output } from "./terminal";

/** Writes a test case for each document. The totals come first in the file, so the output is held until the end. */
export function junitReporter(output: Output): Reporter {
  const pieces: string[] = [];
  const totals = { name: "xmlvet", tests: 0, failures: 0, errors: 0 };
  return {
    report(result) {
      const { file, diagnostics } = result;
      const [name, nameOf] = [displayName(file), namerFor(file)];
      const [element, attributes] = outcomeOf(result, name);
      totals.tests++;
      if (element === "error") totals.errors++;
      if (element === "failure") totals.failures++;

      const start = `    <testcase${formatAttributes({ classname: "xmlvet", name, file: name })}`;
      if (element === "system-out" && diagnostics.length === 0) {
        pieces.push(`${start}/>\n`);
        return;
      }
      pieces.push(`${start}>\n      <${element}${formatAttributes(attributes)}>`);
      for (const diagnostic of diagnostics) pieces.push(`${escapeText(render(diagnostic, false, nameOf))}\n\n`);
      pieces.push(`</${element}>\n    </testcase>\n`);
    },
    finish() {
      const attributes = formatAttributes(totals);
      output.write(
        `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes}>\n  <testsuite${attributes} skipped="0">\n`,
      );
      for (const piece of pieces) output.write(piece);
      output.write("  </testsuite>\n</testsuites>\n");
    },
  };
}

/** The element that holds a document's diagnostics. Readers of JUnit expect only one for each test case. */
function outcomeOf(
  { diagnostics, problem, reindent }: FileResult,
  name: string,
): [element: string, attributes: object] {
  if (problem !== undefined) return ["error", { type: "unreadable", message: `${name} ${problem}` }];
  const fault = diagnostics.find(({ severity }) => severity !== "warning");
  if (fault !== undefined) return ["failure", { type: fault.code, message: fault.message }];
  return reindent === "needed" ? ["failure", { type: "reindent", message: NEEDS_REINDENT }] : ["system-out", {}];
}

/** `printable` also removes every character that XML forbids. */
function formatAttributes(attributes: object): string {
  return Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeValue(printable(String(value)))}"`)
    .join("");
}
