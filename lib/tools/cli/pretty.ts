import type { Diagnostic } from "../../index";
import { CODES, counted, place, printable, render, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import type { Input } from "../project/inputs";
import type { Project } from "../project/project";
import { Digest } from "./digest";
import { displayName, namerFor } from "./display-names";
import type { Reporter } from "./reporters";
import { isFaulty, isFirstReport, isInBook, isSchemaNotice, type PartialResult } from "./result";
import { type Output, printError } from "./terminal";

/** How many documents are named that fail only for a fault in another file, and how many that cannot be read. */
const MAX_NAMED = 5;

/** Writes results for a person. Only a run on one named file may take more than a few screens. */
export function prettyReporter(output: Output, { options, values }: Project, inputs: readonly Input[]): Reporter {
  const hasColor = output.hasColor(values.color);
  const isOneFile = inputs.length === 1 && inputs[0].origin !== "found";
  const digest = new Digest(output, isOneFile);
  /** Faults in a DTD or a book, which other documents may repeat. */
  const seen = new Set<string>();
  /** By code. Warnings about a DTD that is not itself an input are only counted. */
  const dtdWarnings = new Map<string, { count: number; firstPlace: string }>();
  const counts = { failingForOthers: 0, problems: 0 };
  /** For the current document. */
  let hasOwnError = false;

  function reportPartial(result: PartialResult): void {
    const { file, diagnostics, causes } = result;
    const nameOf = namerFor(file);
    const ownUrl = urlOf(file);
    const format = (diagnostic: Diagnostic): string => render(diagnostic, hasColor, nameOf);
    for (const diagnostic of diagnostics) {
      const { location, code, severity } = diagnostic;
      const isElsewhere = location.url !== ownUrl;
      const cause = inputs.length === 1 ? undefined : causes?.get(diagnostic);
      if (cause === undefined && (isElsewhere || isInBook(result)) && !isFirstReport(diagnostic, seen)) continue;
      if (isElsewhere && severity === "warning" && CODES[code][0] === "warning" && !isSchemaNotice(diagnostic)) {
        getOrCreate(dtdWarnings, code, () => ({ count: 0, firstPlace: place(location, nameOf) })).count++;
        continue;
      }
      digest.add(diagnostic, displayName(file), format, cause);
      hasOwnError ||= severity !== "warning";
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
      if (!hasOwnError && isFaulty(verdict) && ++counts.failingForOthers <= MAX_NAMED)
        digest.addNote(`${printable(displayName(file))}: ${verdict}, for a fault shown above`);
      hasOwnError = false;
    },
    reportProblem(problem) {
      // A file that was not written needs the user's attention, however many there are.
      if (options.mode !== "check" || ++counts.problems <= MAX_NAMED) printError(problem);
    },
    finish() {
      const [failing, problems] = [counts.failingForOthers - MAX_NAMED, counts.problems - MAX_NAMED];
      digest.finish();
      if (failing > 0)
        output.write(`Failing for a fault in a file that they share: ${counted(failing, "more document")}\n\n`);
      if (dtdWarnings.size > 0)
        output.write("In the DTD (to list these, check the DTD's file itself, or use --format line):\n");
      for (const [code, { count, firstPlace }] of dtdWarnings)
        output.write(`  ${counted(count, "warning")} [${code}], ${count === 1 ? "" : "the first "}at ${firstPlace}\n`);
      if (dtdWarnings.size > 0) output.write("\n");
      if (problems > 0) printError(`${counted(problems, "more file")} cannot be read; to list them, add --format line`);
    },
  };
}
