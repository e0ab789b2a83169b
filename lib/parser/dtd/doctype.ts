import { fail } from "../../diagnostics/finding";
import { Declarations } from "../../dtd/declarations";
import { Unit } from "../../input/characters";
import type { Reading } from "../../resolve/drive";
import type { Doctype } from "../../tree/tree";
import { atName, name, qName } from "../names";
import { type DtdParser, DtdState, type Parser } from "../parser";
import { externalId } from "./declaration";
import { extSubset } from "./external-subset";
import { declarations } from "./subset";

export function beginDtd(p: Parser): DtdParser {
  return Object.assign(p, { dtd: new DtdState(new Declarations()) });
}

/** [28] doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>' */
export function* doctypedecl(parser: Parser): Reading<Doctype> {
  const p = beginDtd(parser);
  const start = p.pos;
  p.pos += "<!DOCTYPE".length;
  if (!p.skipSpace()) p.expected("a space after <!DOCTYPE");
  const rootName = qName(p, "the name of the root element");
  const id = p.skipSpace() && atName(p) ? yield* externalId(p, 'SYSTEM, PUBLIC, "[" or ">"') : null;
  const span = p.span(start);
  const { externalSubset } = p.settings;
  const subsetId = externalSubset === undefined ? id : { publicId: null, systemId: externalSubset };
  p.dtd.hasExternalMarkup = subsetId !== null;
  p.skipSpace();
  const internalSubset = p.eatUnit(Unit.OpenBracket) ? yield* intSubset(p) : null;
  p.skipSpace();
  p.expect(">", "to end the DOCTYPE");
  if (subsetId !== null) yield* extSubset(p, rootName, subsetId, span);
  const { publicId = null, systemId = null } = id ?? {};
  return { name: rootName, publicId, systemId, internalSubset, isOverridden: externalSubset !== undefined, span };
}

/** [28b] intSubset, and the "]" after it. Gives its text. */
function* intSubset(p: DtdParser): Reading<string> {
  const start = p.pos;
  yield* declarations(p);
  const text = p.slice(start);
  p.expect("]", "to end the internal subset");
  const { firstUndeclared, hasExternalMarkup } = p.dtd;
  if (firstUndeclared !== null && !hasExternalMarkup) fail({ ...firstUndeclared, code: "unknown-entity" });
  return text;
}

/** Reads the `externalSubset` option for a document without a DOCTYPE. The cursor is at the root's start tag. */
export function* impliedDoctype(parser: Parser, systemId: string): Reading<void> {
  const p = beginDtd(parser);
  const start = p.pos++;
  const rootName = name(p, "the name of the root element");
  const span = p.span(start);
  p.pos = start;
  p.dtd.hasExternalMarkup = true;
  yield* extSubset(p, rootName, { publicId: null, systemId }, span);
}
