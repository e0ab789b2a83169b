import { declaredAt } from "../diagnostics/finding";
import { referenceTo } from "../dtd/declarations";
import { Is, Unit } from "../input/characters";
import { replaceReferences, UNEXPANDED, whitespaceToSpaces } from "../input/normalize";
import { leapInValue } from "../input/units";
import { StringBuilder } from "../text/strings";
import { Flag } from "../tree/rows";
import { Size } from "./budget";
import { enterEntity } from "./entities";
import { Context } from "./input";
import { openingQuote } from "./markup";
import type { Parser } from "./parser";
import { entityRef, generalEntity, hasDtd, skipBuiltInReference } from "./references";

/**
 * [10] AttValue ::= '"' ([^<&"] | Reference)* '"' | "'" ([^<&'] | Reference)* "'"
 *
 * Gives the value, normalised as for CDATA. `row` is the attribute's, or `Row.None` for a default.
 */
export function attValue(p: Parser, row: number): string {
  const { input, pos: opening } = p;
  const quote = openingQuote(p, "a value");
  const value = new StringBuilder();
  for (;;) {
    const start = p.pos;
    const flags = skipValueText(p, p.input === input ? quote : Unit.End);
    p.keep(p.pos - start);
    value.append(
      flags === Flag.None ? p.text.slice(start, p.pos) : replaceReferences(whitespaceToSpaces(p.slice(start))),
    );

    if (p.peek() === Unit.Ampersand) value.append(referenceInValue(p, row));
    else if (p.peek() === Unit.Less) {
      const message =
        '"<" is not allowed in an attribute value; write "&lt;", or close the value if its quote is missing';
      p.fail("less-than-in-attribute", message, p.pos, p.pos + 1);
    } else if (!p.atEnd()) {
      p.skipCharacter();
      p.keep(Size.String);
      return value.toString();
    } else if (p.input === input) p.unclosed("attribute value", String.fromCharCode(quote), opening);
    else p.leave();
  }
}

/**
 * Moves over the part of a value that needs no DTD: up to `quote`, a "<", a declared entity or an illegal character.
 * Tells whether the text has to be normalised when it is read.
 */
export function skipValueText(p: Parser, quote: Unit): Flag {
  let flags = Flag.None;
  for (;;) {
    p.pos = leapInValue(p.view, p.pos);
    const unit = p.skip(Is.PlainValue);
    if (unit === quote || unit === Unit.Less || unit === Unit.End) return flags;
    if (unit === Unit.Ampersand) {
      if (!skipBuiltInReference(p)) return flags;
    } else p.skipCharacter();
    if (unit < Unit.Space || unit === Unit.Ampersand) flags = Flag.Raw;
  }
}

/** Enters the entity that is referred to. If it is not declared, gives the text to keep in its place. */
function referenceInValue(p: Parser, row: number): string {
  const start = p.pos;
  const name = entityRef(p);
  const entity = generalEntity(p, name, start, row);
  if (entity === null || !hasDtd(p)) return `${UNEXPANDED}${name};`;
  if (entity.value === null) {
    const message = `${referenceTo(entity)} is an external entity, which cannot be used in an attribute value`;
    p.fail("external-entity-in-attribute", message, start, p.pos, declaredAt(entity));
  }
  enterEntity(p, entity, start, Context.InLiteral);
  return "";
}
