import { Unit } from "../../base/characters/units";
import type { ParseTask } from "../../resolver/drive";
import { atQuote, S } from "../markup";
import { atName, name, qName } from "../names";
import { type DoctypeHeader, type DtdParser, DtdState, type Parser } from "../parser";
import { externalId } from "./external-id";
import { loadSubset } from "./external-subset";
import { intSubset } from "./subset";

export function beginDtd(p: Parser): DtdParser {
  return Object.assign(p, { dtd: new DtdState() });
}

/** [28] doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>' */
export function* doctypedecl(parser: Parser): ParseTask<void> {
  const p = beginDtd(parser);
  const header = yield* doctypeHeader(p);
  yield* endDoctype(p, header, yield* restOfDoctype(p, header, p.eatUnit(Unit.OpenBracket)));
}

/** Reads up to the "[" or the ">". */
export function* doctypeHeader(p: DtdParser): ParseTask<DoctypeHeader> {
  const start = p.pos;
  p.expect("<!DOCTYPE", "in capitals");
  if (!S(p)) p.expected("a space after <!DOCTYPE");
  const rootName = qName(p, "the name of the root element");
  const id = S(p) && atName(p) ? yield* externalId(p, 'SYSTEM, PUBLIC, "[" or ">"') : null;
  const span = p.span(start);
  const next = p.skipSpace();
  if (next !== Unit.OpenBracket && next !== Unit.Greater)
    p.expected(id === null && atQuote(p) ? "SYSTEM or PUBLIC before the identifier" : '">" to end the DOCTYPE');
  return { name: rootName, id, span };
}

/**
 * Reads up to and including the ">", and returns the text of the internal subset. If `hasSubset`, the "[" has been
 * read.
 */
export function* restOfDoctype(p: DtdParser, header: DoctypeHeader, hasSubset: boolean): ParseTask<string | null> {
  p.dtd.header = header;
  p.dtd.hasExternalMarkup = header.id !== null || p.settings.externalSubset !== undefined;
  const internalSubset = hasSubset ? yield* bracketedSubset(p) : null;
  S(p);
  p.expect(">", "to end the DOCTYPE");
  return internalSubset;
}

/** Reads the external subset, which counts as coming after the internal one (2.8). */
export function* endDoctype(
  p: DtdParser,
  { name, id, span }: DoctypeHeader,
  internalSubset: string | null,
): ParseTask<void> {
  const { externalSubset } = p.settings;
  const isOverridden = externalSubset !== undefined;
  const subsetId = isOverridden ? { publicId: null, systemId: externalSubset } : id;
  if (subsetId !== null) yield* loadSubset(p, name, subsetId, span);
  const { publicId = null, systemId = null } = id ?? {};
  p.builder.dtd(p.dtd.declarations, { name, publicId, systemId, internalSubset, isOverridden, span });
}

/** Reads the internal subset and the "]" after it, and returns the subset's text. */
function* bracketedSubset(p: DtdParser): ParseTask<string> {
  const start = p.pos;
  yield* intSubset(p);
  const text = p.slice(start);
  p.expect("]", "to end the internal subset");
  const { firstUndeclared, hasExternalMarkup } = p.dtd;
  if (firstUndeclared !== null && !hasExternalMarkup) p.report({ ...firstUndeclared, code: "unknown-entity" });
  return text;
}

/** Reads the `externalSubset` option for a document without a DOCTYPE. The cursor is at the root's start tag. */
export function* impliedDoctype(parser: Parser, systemId: string): ParseTask<void> {
  const p = beginDtd(parser);
  const start = p.pos++;
  const rootName = name(p, "the name of the root element");
  const span = p.span(start);
  p.pos = start;
  p.dtd.hasExternalMarkup = true;
  yield* loadSubset(p, rootName, { publicId: null, systemId }, span);
  p.builder.dtd(p.dtd.declarations, null);
}
