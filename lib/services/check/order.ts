import type { Finding } from "../../base/diagnostics/finding";
import type { Faults } from "../recovery/faults";
import type { Source, Span } from "../../base/text/source";

/** Where in the document a span stands. One in another file stands where the document first refers to that. */
export function placeOf(span: Span, faults: Faults, document: Source | null, doctype: number): number {
  let reference: Span | undefined = span;
  while (reference !== undefined && reference.source !== document) reference = faults.references.get(reference.source);
  // The external subset comes after its DOCTYPE, whether it was read or was in the cache.
  return reference === undefined || (span.source !== document && reference.end === doctype) ? doctype : reference.start;
}

/** Sorts the syntax faults in among the others. */
export function merge(faults: Faults, others: readonly Finding[], document: Source | null, doctype: number): Finding[] {
  const files = new Map([...faults.references.keys()].map((source: Source, index: number) => [source, index + 1]));
  const placed = [...faults.findings, ...others.filter((finding: Finding): boolean => !faults.covers(finding))].map(
    (finding: Finding) => {
      const { source, start } = finding.span;
      const place = placeOf(finding.span, faults, document, doctype);
      return { finding: faults.withAllowedFixes(finding), place, file: files.get(source) ?? 0, start };
    },
  );
  return placed
    .sort((a, b): number => a.place - b.place || a.file - b.file || a.start - b.start)
    .map(({ finding }): Finding => finding);
}
