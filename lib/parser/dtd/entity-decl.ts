import type { ExternalId } from "../../dtd/declarations";
import { Is, Unit } from "../../input/characters";
import type { Reading } from "../../resolve/drive";
import { StringBuilder } from "../../text/strings";
import { Context } from "../input";
import { atQuote, openingQuote } from "../markup";
import { ncName } from "../names";
import type { DtdParser } from "../parser";
import { charRef, entityRef } from "../references";
import { endDeclaration, externalId, type Opening } from "./declaration";
import { peReference, requiredSpace, space } from "./separators";

const NO_ID: ExternalId = { publicId: null, systemId: null };

/**
 * [70] EntityDecl ::= GEDecl | PEDecl
 * [71] GEDecl     ::= '<!ENTITY' S Name S EntityDef S? '>'
 * [72] PEDecl     ::= '<!ENTITY' S '%' S Name S PEDef S? '>'
 * [73] EntityDef  ::= EntityValue | (ExternalID NDataDecl?)
 * [74] PEDef      ::= EntityValue | ExternalID
 */
export function* entityDecl(p: DtdParser, opening: Opening): Reading<void> {
  p.dtd.authors = opening.input.authors;
  yield* requiredSpace(p, "after <!ENTITY");
  const kind = p.eatUnit(Unit.Percent) ? "parameter" : "general";
  if (kind === "parameter") yield* requiredSpace(p, 'after "%"');
  const name = ncName(p, "the name of an entity");
  yield* requiredSpace(p, "after the entity's name");

  const isInternal = atQuote(p);
  const value = isInternal ? yield* entityValue(p) : null;
  const { publicId, systemId } = isInternal ? NO_ID : yield* externalId(p, "a value in quotes, SYSTEM or PUBLIC");
  const notationName = isInternal || kind === "parameter" ? null : yield* nDataDecl(p);
  const { span, external } = yield* endDeclaration(p, opening);
  const { authors } = p.dtd;
  p.dtd.authors = null;
  if (p.dtd.ignoresDeclarations || (isInternal && value === null)) return;
  p.keep(value?.length ?? 0);
  const baseUrl = opening.input.file.url;
  p.dtd.declarations.add({ kind, name, value, publicId, systemId, notationName, baseUrl, authors, span, external });
}

/**
 * [9] EntityValue ::= '"' ([^%&"] | PEReference | Reference)* '"' | "'" ([^%&'] | PEReference | Reference)* "'"
 *
 * Gives the replacement text (4.5), or null if a parameter entity in it is missing.
 */
function* entityValue(p: DtdParser): Reading<string | null> {
  const { input, pos: opening } = p;
  const quote = openingQuote(p, "a value");
  const value = new StringBuilder();
  let isWhole = true;
  for (;;) {
    value.append(literalText(p, p.input === input ? quote : Unit.End));
    if (p.peek() === Unit.Ampersand) value.append(String.fromCodePoint(charRef(p)));
    else if (p.peek() === Unit.Percent) isWhole = (yield* peReference(p, Context.InLiteral)) && isWhole;
    else if (!p.atEnd()) {
      p.skipCharacter();
      return isWhole ? value.toString() : null;
    } else if (p.input === input) p.unclosed("entity value", String.fromCharCode(quote), opening);
    else p.leave();
  }
}

/** The text up to the next thing to replace. References to general entities are checked, and stay (4.4.7). */
function literalText(p: DtdParser, quote: Unit): string {
  const start = p.pos;
  for (;;) {
    const unit = p.skip(Is.PlainLiteral);
    if (unit === quote || unit === Unit.Percent || unit === Unit.End) return p.slice(start);
    if (unit !== Unit.Ampersand) p.skipCharacter();
    else if (p.peekAhead(1) === Unit.Hash) return p.slice(start);
    else entityRef(p);
  }
}

/** [76] NDataDecl ::= S 'NDATA' S Name */
function* nDataDecl(p: DtdParser): Reading<string | null> {
  if (!(yield* space(p)) || !p.eat("NDATA")) return null;
  yield* requiredSpace(p, "after NDATA");
  return ncName(p, "the name of a notation");
}

/** [82] NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>' */
export function* notationDecl(p: DtdParser, opening: Opening): Reading<void> {
  yield* requiredSpace(p, "after <!NOTATION");
  const name = ncName(p, "the name of a notation");
  yield* requiredSpace(p, "after the notation's name");
  const { publicId, systemId } = yield* externalId(p, "SYSTEM or PUBLIC", true);
  const { span, external } = yield* endDeclaration(p, opening);
  p.dtd.declarations.add({ kind: "notation", name, publicId, systemId, span, external });
}
