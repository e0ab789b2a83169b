import { chargeFor, type Finding } from "../../base/diagnostics/finding";
import type { Source, Span } from "../../base/text/source";
import type { Parser } from "../../parser/parser";
import type { Faults } from "../recovery/faults";
import { withLevels } from "./levels";
import type { Checks } from "./options";

/** The text of the document, or its window, and where its DOCTYPE has named the external subset. */
export interface DocumentText {
  readonly source: Source | null;
  readonly doctypeEnd: number;
}

/** `doctypeEnd` is 0 if there is no DOCTYPE, or once that has left the window. */
export function documentTextOf({ builder, dtd }: Parser): DocumentText & { readonly source: Source } {
  const source = builder.table.sources.document;
  const span = dtd?.header?.span;
  return { source, doctypeEnd: span?.source === source ? span.end : 0 };
}

/** Where in the document a span stands. A span in another file stands where the document first refers to that file. */
export function placeOf(span: Span, faults: Faults, { source, doctypeEnd }: DocumentText): number {
  let reference: Span | undefined = span;
  while (reference !== undefined && reference.source !== source) reference = faults.references.get(reference.source);
  // The external subset comes after its DOCTYPE, whether it was read or was in the cache.
  const isInSubset = span.source !== source && reference?.end === doctypeEnd;
  return reference === undefined || isInSubset ? doctypeEnd : reference.start;
}

/** All findings in document order, at their levels. Those of the validator are in that order already. */
export function withSyntaxFaults(
  p: Parser,
  faults: Faults,
  checks: Checks,
  invalid: Finding[],
  extra: Finding[],
): Finding[] {
  if (checks.mayBeEntity === true && p.dtd === null) faults.allowForEntity();
  const others = invalid.concat(faults.extraErrors, extra);
  // `Faults` has charged for the syntax faults already.
  if (checks.work !== undefined) for (const finding of withLevels(others, checks)) chargeFor(finding, checks.work);
  const isInOrder = !faults.hasAny && others.length === invalid.length;
  return withLevels(isInOrder ? invalid : merge(faults, others, documentTextOf(p)), checks);
}

/** Sorts the syntax faults in among the other findings, and drops those that only follow from a syntax fault. */
export function merge(faults: Faults, others: readonly Finding[], document: DocumentText): Finding[] {
  return [...faults.findings, ...others.filter((finding) => !faults.covers(finding))]
    .map((finding) => {
      const { source, start } = finding.span;
      const place = placeOf(finding.span, faults, document);
      return {
        finding: faults.withAllowedFixes(finding),
        place,
        file: source === document.source ? -1 : source.serial,
        start,
      };
    })
    .sort((a, b) => a.place - b.place || a.file - b.file || a.start - b.start)
    .map(({ finding }) => finding);
}
