import { CODES, counted, place, printable, render, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import type { Project } from "../project/project";
import { displayName, namerFor } from "./display-names";
import type { Reporter } from "./reporters";
import { isFaulty, isFirstReport, type PartialResult } from "./result";
import type { Output } from "./terminal";

/** How many documents are named, of those that lack the same DTD. */
const MAX_NAMED = 3;

/** Writes results for a person. */
export function prettyReporter(output: Output, { options, values }: Project, inputCount: number): Reporter {
  const hasColor = output.hasColor(values.color);
  /** Faults in a DTD or a book, which other documents may repeat. */
  const printed = new Set<string>();
  /** By code. Warnings about a DTD that is not itself an input are only counted. */
  const dtdWarnings = new Map<string, { count: number; firstPlace: string }>();
  /** By cause. Each DTD that was not read is reported once, at the end, with the documents that lack it. */
  const lacking = new Map<string, { text: string; files: Set<string> }>();
  /** For the current document. */
  let hasShownError = false;

  function reportPartial({ file, diagnostics, missingDtds, hasMain }: PartialResult): void {
    const nameOf = namerFor(file);
    const ownUrl = urlOf(file);
    for (const diagnostic of diagnostics) {
      const { location, code, severity } = diagnostic;
      const isElsewhere = location.url !== ownUrl;
      const cause = inputCount > 1 ? missingDtds?.get(diagnostic) : undefined;
      if (cause === undefined && (isElsewhere || hasMain) && !isFirstReport(diagnostic, printed)) continue;
      if (isElsewhere && CODES[code][0] === "warning") {
        getOrCreate(dtdWarnings, code, () => ({ count: 0, firstPlace: place(location, nameOf) })).count++;
        continue;
      }
      const text = (): string => render(diagnostic, hasColor, nameOf);
      if (cause === undefined) output.write(`${text()}\n\n`);
      else getOrCreate(lacking, cause, () => ({ text: text(), files: new Set<string>() })).files.add(displayName(file));
      hasShownError ||= severity !== "warning";
    }
  }

  return {
    reportPartial,
    report(result) {
      const { file, diagnostics, verdict, fixed = [] } = result;
      if (options.mode === "write" && !values.quiet && fixed.length > 0) {
        const nameOf = namerFor(file);
        for (const { location, message, code } of fixed)
          output.write(`${place(location, nameOf)}: fixed: ${message} [${code}]\n`);
        output.write("\n");
      }
      if (diagnostics.length > 0) reportPartial(result);
      if (!hasShownError && isFaulty(verdict))
        output.write(`${printable(displayName(file))}: ${verdict}, for a fault shown above\n\n`);
      hasShownError = false;
    },
    finish() {
      for (const { text, files } of lacking.values()) {
        const names = printable([...files].slice(0, MAX_NAMED).join(", "));
        const more = files.size > MAX_NAMED ? ` and ${files.size - MAX_NAMED} more` : "";
        output.write(`${text}\n${files.size > 1 ? `  in ${files.size} documents: ${names}${more}\n` : ""}\n`);
      }
      if (dtdWarnings.size === 0) return;
      output.write("In the DTD (to list these, check the DTD's file itself, or use --format line):\n");
      for (const [code, { count, firstPlace }] of dtdWarnings)
        output.write(`  ${counted(count, "warning")} [${code}], ${count === 1 ? "" : "the first "}at ${firstPlace}\n`);
      output.write("\n");
    },
  };
}
