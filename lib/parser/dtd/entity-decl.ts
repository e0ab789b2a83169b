import { charsExcept } from "../../base/characters/characters";
import { Unit } from "../../base/characters/units";
import { StringBuilder } from "../../base/text/strings";
import type { ParseTask } from "../../resolver/drive";
import type { EntityDecl, ExternalId } from "../../schema/dtd/declarations";
import { ReferenceContext } from "../input";
import { atQuote, openingQuote } from "../markup";
import { ncName } from "../names";
import type { DtdParser } from "../parser";
import { charRef, entityRef } from "../references";
import { endDeclaration, type Opening } from "./declaration";
import { externalId } from "./external-id";
import { peReference, requiredSpace, space } from "./separators";

const LITERAL_TEXT = charsExcept(`%&"'`);

type Definition = Pick<EntityDecl, "value" | "publicId" | "systemId" | "notationName">;

/** [70] EntityDecl ::= GEDecl | PEDecl */
export function* entityDecl(p: DtdParser, opening: Opening): ParseTask<void> {
  p.dtd.authors = opening.input.authors;
  yield* requiredSpace(p, "after <!ENTITY");
  yield* p.eatUnit(Unit.Percent) ? peDecl(p, opening) : geDecl(p, opening);
}

/** [71] GEDecl ::= '<!ENTITY' S Name S EntityDef S? '>' */
function* geDecl(p: DtdParser, opening: Opening): ParseTask<void> {
  const name = ncName(p, "the name of an entity");
  yield* requiredSpace(p, "after the entity's name");
  const definition = yield* entityDef(p);
  yield* space(p);
  declare(p, "general", name, definition, opening);
}

/** [72] PEDecl ::= '<!ENTITY' S '%' S Name S PEDef S? '>' */
function* peDecl(p: DtdParser, opening: Opening): ParseTask<void> {
  yield* requiredSpace(p, 'after "%"');
  const name = ncName(p, "the name of an entity");
  yield* requiredSpace(p, "after the entity's name");
  const definition = yield* peDef(p);
  yield* space(p);
  declare(p, "parameter", name, definition, opening);
}

/** [73] EntityDef ::= EntityValue | (ExternalID NDataDecl?) */
function* entityDef(p: DtdParser): ParseTask<Definition> {
  if (atQuote(p)) return internalEntity(yield* entityValue(p));
  return externalEntity(yield* externalId(p, "a value in quotes, SYSTEM or PUBLIC"), yield* nDataDecl(p));
}

/** [74] PEDef ::= EntityValue | ExternalID */
function* peDef(p: DtdParser): ParseTask<Definition> {
  if (atQuote(p)) return internalEntity(yield* entityValue(p));
  return externalEntity(yield* externalId(p, "a value in quotes, SYSTEM or PUBLIC"), null);
}

function internalEntity(value: string | null): Definition {
  return { value, publicId: null, systemId: null, notationName: null };
}

function externalEntity({ publicId, systemId }: ExternalId, notationName: string | null): Definition {
  return { value: null, publicId, systemId, notationName };
}

/** Reads the ">", and adds the entity to the DTD unless its value is not known. */
function declare(p: DtdParser, kind: EntityDecl["kind"], name: string, definition: Definition, opening: Opening): void {
  const { value, publicId, systemId, notationName } = definition;
  const { span, external } = endDeclaration(p, opening);
  const authors = p.dtd.authors ?? opening.input.authors;
  p.dtd.authors = null;
  if (p.dtd.ignoresDeclarations || (value === null && systemId === null)) return;
  p.keep(value?.length ?? 0);
  const baseUrl = opening.input.file.url;
  p.dtd.declarations.add({ kind, name, value, publicId, systemId, notationName, baseUrl, authors, span, external });
}

/**
 * [9] EntityValue ::= '"' ([^%&"] | PEReference | Reference)* '"' | "'" ([^%&'] | PEReference | Reference)* "'"
 *
 * Returns the replacement text (4.5), or null if a parameter entity in it is missing.
 */
function* entityValue(p: DtdParser): ParseTask<string | null> {
  const { input, pos: firstQuote } = p;
  const delimiter = openingQuote(p, "a value");
  const value = new StringBuilder();
  let isWhole = true;
  for (;;) {
    value.append(literalText(p, p.input === input ? delimiter : Unit.End));
    if (p.peek() === Unit.Ampersand) value.append(String.fromCodePoint(charRef(p)));
    else if (p.peek() === Unit.Percent) isWhole = (yield* peReference(p, ReferenceContext.InLiteral)) && isWhole;
    else if (!p.atEnd()) {
      // The closing quote, or else a U+0000 to report.
      p.skipCharacter();
      return isWhole ? value.toString() : null;
    } else if (p.input === input) p.unclosed("entity value", String.fromCharCode(delimiter), firstQuote);
    else p.leave();
  }
}

/** The text up to the next thing to replace. References to general entities are checked, and stay (4.4.7). */
function literalText(p: DtdParser, delimiter: Unit): string {
  const start = p.pos;
  for (;;) {
    const unit = p.skipRun(LITERAL_TEXT);
    if (unit === delimiter || unit === Unit.Percent || unit === Unit.End) return p.slice(start);
    if (unit !== Unit.Ampersand) p.skipCharacter();
    else if (p.peekAhead(1) === Unit.Hash) return p.slice(start);
    else entityRef(p);
  }
}

/** [76] NDataDecl ::= S 'NDATA' S Name */
function* nDataDecl(p: DtdParser): ParseTask<string | null> {
  if (!(yield* space(p)) || !p.eat("NDATA")) return null;
  yield* requiredSpace(p, "after NDATA");
  return ncName(p, "the name of a notation");
}
