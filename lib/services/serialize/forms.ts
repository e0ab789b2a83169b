import { escapeValue, type Quote, quoteLiteral } from "../../base/characters/escape";
import type { Declarations, ExternalId } from "../../schema/dtd/declarations";
import { leafMarkup } from "../../tree/markup";
import { Kind } from "../../tree/rows";
import type { Tree, XmlDeclaration } from "../../tree/tree";

/**
 * The plain form stays as close to the source as the tree allows. The canonical form is the second canonical form of
 * the W3C conformance suite, in which equal trees are equal text.
 */
export type Form = "plain" | "canonical";

export function xmlDeclarationMarkup({ version, encoding, standalone }: XmlDeclaration): string {
  // The result is a string, which will be saved as UTF-8 whatever the source's encoding.
  const encodingPart = encoding === null ? "" : ' encoding="UTF-8"';
  const standalonePart = standalone === null ? "" : ` standalone="${standalone ? "yes" : "no"}"`;
  return `<?xml version="${version}"${encodingPart}${standalonePart}?>`;
}

/** Writes any node but an element or an attribute in the plain form. */
export function plainLeaf({ table, doctype }: Tree, row: number): string {
  if (doctype === null || table.kind(row) !== Kind.Doctype) return leafMarkup(table, row);
  const subset = doctype.internalSubset === null ? "" : ` [${doctype.internalSubset}]`;
  return `<!DOCTYPE ${doctype.name}${externalIdMarkup(doctype, '"')}${subset}>`;
}

/** Writes any node but an element or an attribute in the canonical form, which has no comments. */
export function canonicalLeaf({ table, doctype, dtd }: Tree, row: number): string {
  switch (table.kind(row)) {
    case Kind.Text:
    case Kind.Cdata:
      return escapeValue(table.value(row));
    case Kind.Instruction:
      return `<?${table.name(row)} ${table.value(row)}?>`;
    case Kind.EntityReference:
      return leafMarkup(table, row);
    case Kind.Doctype:
      return doctype === null || dtd === null ? "" : canonicalDtd(doctype.name, dtd);
    default:
      return "";
  }
}

/** The canonical form keeps only the processing instructions and the notations of a DTD. */
function canonicalDtd(name: string, { entries, notations }: Declarations): string {
  const instructions = entries
    .map((entry) => (entry.kind === "instruction" ? `<?${entry.target} ${entry.data}?>` : ""))
    .join("");
  if (notations.size === 0) return instructions;
  const lines = [...notations.values()]
    .sort((a, b) => compareCodePoints(a.name, b.name))
    .map((notation) => `<!NOTATION ${notation.name}${externalIdMarkup(notation, "'")}>\n`);
  return `${instructions}<!DOCTYPE ${name} [\n${lines.join("")}]>\n`;
}

function externalIdMarkup({ publicId, systemId }: ExternalId, quote: Quote): string {
  const literals = [publicId, systemId].map((id) => (id === null ? "" : ` ${quoteLiteral(id, quote)}`)).join("");
  return literals === "" ? "" : ` ${publicId === null ? "SYSTEM" : "PUBLIC"}${literals}`;
}

/** The canonical order of names. The operator `<` compares UTF-16 units, and so sorts U+10000 before U+E000. */
export function compareCodePoints(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
