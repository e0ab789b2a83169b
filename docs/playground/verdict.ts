import type { Diagnostic } from "xmlvet";
import type { Grammar } from "./grammar";

export const MAX_DIAGNOSTICS = 500;

export interface Verdict {
  /** "unchecked" is for a file that needs something before it can be called valid or invalid. */
  readonly kind: "passed" | "failed" | "unchecked";
  readonly text: string;
  /** The schemas that were used, or the DTD if it is not where the document says. */
  readonly against?: readonly string[];
}

const unchecked = (text: string): Verdict => ({ kind: "unchecked", text });

/** `against` lists the DTD or the schemas to name. `dtdGap` tells how much of the DTD is not open. */
export function documentVerdict(
  diagnostics: readonly Diagnostic[],
  grammar: Grammar,
  against: readonly string[],
  dtdGap: "none" | "some" | "all",
): Verdict {
  const errors = errorsIn(diagnostics);
  const isWellFormed = !errors.some(isSyntaxFault);
  if (isWellFormed) {
    if (grammar.kind === "missing") return unchecked("Needs its schema");
    if (grammar.kind === "ambiguous") return unchecked("Not checked, as several schemas fit");
    if (grammar.kind === "schema" && grammar.compiled.schema === null)
      return errorsIn(grammar.compiled.diagnostics).every(isNotRead)
        ? unchecked("Needs more of its schema")
        : unchecked(`Not checked, as ${against.join(" or ")} has errors`);
    if (dtdGap !== "none" && errors.some(isNotRead))
      return unchecked(dtdGap === "all" ? "Needs its DTD" : "Needs more of its DTD");
    if (errors.length === 0 && grammar.kind === "schema" && grammar.isPartial) return unchecked("Needs another schema");
  }
  const success = grammar.kind === "none" ? "Well formed, without a DTD or schema" : "Valid";
  const verdict = verdictOf(diagnostics, success, "Invalid");
  return isWellFormed && verdict.kind !== "unchecked" ? { ...verdict, against } : verdict;
}

/** Words the verdict for a file with these diagnostics: `success` without errors, and `failure` if it is well formed. */
export function verdictOf(diagnostics: readonly Diagnostic[], success: string, failure: string): Verdict {
  const errors = errorsIn(diagnostics);
  const { length } = errors;
  if (length === 0) return { kind: "passed", text: success };
  if (errors.every(isNotRead)) return unchecked("Needs another file");
  const count = `${length} ${length === 1 ? "error" : "errors"}${length >= MAX_DIAGNOSTICS ? " or more" : ""}`;
  return { kind: "failed", text: `${errors.some(isSyntaxFault) ? "Not well formed" : failure}, ${count}` };
}

function errorsIn(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity !== "warning");
}

function isNotRead({ code }: Diagnostic): boolean {
  return code.endsWith("-not-read");
}

function isSyntaxFault(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "fatal" && !isNotRead(diagnostic);
}
