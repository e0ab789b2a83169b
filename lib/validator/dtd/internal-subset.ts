import { Row } from "../../tree/rows";
import type { Report } from "../report";

/** For the option `internalSubset: false`. Comments and processing instructions declare nothing, and are allowed. */
export function forbidInternalSubset(report: Report): void {
  const { doctype, dtd } = report.tree;
  // The internal subset is read first, so the first declaration tells.
  const first = dtd?.entries.find((entry) => "span" in entry && entry.kind !== "instruction");
  if (first === undefined || !("span" in first) || first.span.source !== doctype?.span.source) return;
  report.add(Row.Document, {
    code: "internal-subset-not-allowed",
    message: "the document may declare nothing of its own; remove what its DOCTYPE has between the brackets",
    span: first.span,
  });
}
