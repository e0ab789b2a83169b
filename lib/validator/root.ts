import { didYouMean } from "../base/text/suggest";
import { quote, tag } from "../base/text/wording";
import { Row } from "../tree/rows";
import { misspelledRoot } from "./misfits";
import type { Report } from "./report";

/** Checks what has to hold once the root element starts, at `row`. */
export function checkRoot(report: Report, row: number): void {
  const { rootElement, internalSubset } = report.setup.requirements;
  if (internalSubset === false) checkInternalSubset(report);
  if (rootElement === undefined || rootElement === report.table.name(row)) checkRootType(report, row);
  else reportOtherRoot(report, row, rootElement);
}

/** Comments and processing instructions declare nothing. The internal subset comes first, so only its start is looked at. */
function checkInternalSubset(report: Report): void {
  const { doctype, dtd } = report.tree;
  const first = dtd?.declarations.entries.find((entry) => "span" in entry && entry.kind !== "instruction");
  if (first === undefined || !("span" in first) || first.span.source !== doctype?.span.source) return;
  report.add(Row.Document, {
    code: "internal-subset-not-allowed",
    message: "the document may declare nothing of its own; remove what its DOCTYPE has between the brackets",
    span: first.span,
  });
}

/** VC: Root Element Type */
function checkRootType(report: Report, row: number): void {
  const { doctype } = report.tree;
  const name = report.table.name(row);
  if (doctype === null || !report.isOwnDtd || doctype.name === name) return;
  const miss = misspelledRoot(report, name);
  report.add(row, {
    code: "wrong-root-element",
    message: `the root element is ${tag(name)}, but the DOCTYPE names ${quote(doctype.name)}${didYouMean(miss, tag) || "; change one of them"}`,
    span: report.tagName(row),
    related: { message: "declared", span: doctype.span },
    expected: [doctype.name],
    fixes: report.advisor.elementFixes(row, miss),
  });
}

function reportOtherRoot(report: Report, row: number, required: string): void {
  const name = report.table.name(row);
  const miss = misspelledRoot(report, name);
  report.add(row, {
    code: "wrong-root-element",
    message: `the root element is ${tag(name)}, but it has to be ${tag(required)}`,
    span: report.tagName(row),
    expected: [required],
    fixes: report.advisor.elementFixes(row, miss),
  });
}
