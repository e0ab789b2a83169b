import { declaredAt, type Finding } from "../diagnostics/finding";
import { type Declarations, referenceTo } from "../dtd/declarations";
import { undeclaredEntityMessage } from "../dtd/undeclared";
import type { Speller } from "../text/suggest";
import { quote, tag } from "../text/wording";
import { Flag, Kind } from "../tree/rows";
import type { SkippedReference, Tree } from "../tree/tree";
import { AttributeChecker } from "./attributes";
import { ContentChecker, type Frame } from "./content";
import { Report } from "./report";

/** The faults of the document itself, in document order: at least the first `capacity` of them. */
export function checkDocument(tree: Tree, dtd: Declarations, capacity: number): Finding[] {
  const report = new Report(tree, dtd, capacity);
  const content = new ContentChecker(report);
  const attributes = new AttributeChecker(report);
  const { table, skipped } = tree;
  const { isStandalone } = report;
  let skippedCount = 0;
  const reportSkipped = (row: number): void => {
    for (; skippedCount < skipped.length && skipped[skippedCount].row <= row; skippedCount++) {
      const finding = report.hasRoomFor(row) ? skippedFinding(dtd, skipped[skippedCount], report.speller) : null;
      if (finding !== null) report.add(finding);
    }
  };

  let frame: Frame | null = null;
  for (let row = 1, { count } = table; row < count; row++) {
    const kind = table.kind(row);
    if (kind === Kind.Text && !isStandalone && table.has(row, Flag.Blank)) continue;
    for (; frame !== null && frame.end <= row; frame = frame.outer) content.close(frame);
    if (kind === Kind.Element) {
      if (frame === null) checkRoot(report, row);
      frame = content.open(row, frame);
      const { rules } = frame;
      const first = table.afterAttributes(row);
      attributes.checkOmitted(rules.attributes, row, first);
      while (row + 1 < first) {
        attributes.checkSpecified(rules.attributes, ++row);
        if (skipped.length > 0) reportSkipped(row);
      }
      if (rules.content === "EMPTY") content.checkEmpty(frame, first);
    } else if (kind === Kind.EntityReference) {
      reportSkipped(row);
      if (frame?.rules.content === "children") frame.state = null;
    } else if ((kind === Kind.Text || kind === Kind.Cdata) && frame?.rules.content === "children") {
      if (!table.has(row, Flag.Blank)) content.reportText(frame, row, kind);
      else content.checkSpace(frame, row);
    }
  }
  for (; frame !== null; frame = frame.outer) content.close(frame);

  // The missing ID may be in an entity that was not read, or its attribute declared in a part of the DTD that was not.
  const hasAllIds = dtd.isComplete && !skipped.some(({ unread }: SkippedReference): boolean => unread !== null);
  return hasAllIds ? attributes.ids.merged() : report.findings;
}

/** Null for an unknown entity where part of the DTD is missing, as it only follows from that. */
export function skippedFinding(
  dtd: Declarations,
  { name, span, unread }: SkippedReference,
  speller: Speller,
): Finding | null {
  if (unread !== null) return unread;
  if (!dtd.isComplete) return null;
  const entity = dtd.general.get(name);
  if (entity === undefined) {
    return { code: "entity-not-declared", message: undeclaredEntityMessage("general", name, dtd, speller), span };
  }
  const message = `the entity ${referenceTo(entity)} was not read, as the document was parsed without this DTD; parse it with the externalSubset option`;
  return { code: "entity-not-read", message, span, related: declaredAt(entity) };
}

/** VC: Root Element Type */
function checkRoot(report: Report, row: number): void {
  const { doctype } = report.tree;
  const name = report.table.name(row);
  if (doctype === null || !report.isOwnDtd || doctype.name === name) return;
  report.add({
    code: "wrong-root-element",
    message: `the root element is ${tag(name)}, but the DOCTYPE names ${quote(doctype.name)}; change one of them`,
    span: report.startTag(row),
    related: { message: "declared", span: doctype.span },
    expected: [doctype.name],
  });
}
