import { declaredAt, type Finding } from "../../base/diagnostics/finding";
import type { Speller } from "../../base/messages/spelling";
import { quote } from "../../base/messages/wording";
import { Declarations, referenceTo } from "../../schema/dtd/declarations";
import { undeclaredEntity } from "../../schema/dtd/undeclared";
import type { AttributeUse } from "../../schema/schema";
import type { SkippedReference, Tree } from "../../tree/tree";
import type { Report } from "../report";

const NO_DECLARATIONS = new Declarations();

/**
 * The fault of a reference that was not expanded. Null if the entity may be declared in a missing part of the DTD,
 * unless that part is optional, and so has not been reported.
 */
export function skippedFinding(
  documentDtd: Tree["dtd"],
  reference: SkippedReference,
  speller: Speller,
  isDtdOptional: boolean = false,
): Finding | null {
  const { name, span, unread, dtd = documentDtd ?? NO_DECLARATIONS } = reference;
  if (unread !== null) return unread;
  if (!dtd.isComplete) {
    const message = `the text of ${referenceTo({ kind: "general", name })} is not known, as the DTD was not read`;
    return isDtdOptional ? { code: "entity-not-read", message, span } : null;
  }
  const entity = dtd.general.get(name);
  if (entity === undefined) return undeclaredEntity("general", name, span, dtd, speller);
  const message = `the entity ${referenceTo(entity)} was not read, as the document was parsed without this DTD; parse it with the externalSubset option`;
  return { code: "entity-not-read", message, span, related: declaredAt(entity) };
}

/** VC: Entity Name */
export function checkEntityName(
  report: Report,
  use: Pick<AttributeUse, "name" | "span">,
  name: string,
  row: number,
  isDefault: boolean,
): void {
  const dtd = report.setup.dtd ?? NO_DECLARATIONS;
  const entity = report.tree.inclusions?.entities.get(name) ?? dtd.general.get(name);
  if (entity === undefined ? !dtd.knows("general", name) : entity.notationName !== null) return;
  if (report.isFlood() || !report.hasRoomFor(row)) return;
  const problem =
    entity === undefined
      ? `is not declared${report.speller.didYouMean(name, dtd.general.keys(), quote)}`
      : "is declared without NDATA";
  report.add(row, {
    code: "invalid-entity-name",
    message: `${quote(use.name)} must name an unparsed entity, but ${quote(name)} ${problem}`,
    span: report.valueSpan(row, isDefault),
    related: declaredAt(entity ?? use),
  });
}
