import { charsExcept } from "../base/characters/characters";
import { normalizeValue, UNEXPANDED } from "../base/characters/normalize";
import { Unit } from "../base/characters/units";
import { declaredAt } from "../base/diagnostics/finding";
import { StringBuilder } from "../base/text/strings";
import { referenceTo } from "../schema/dtd/declarations";
import { Size } from "./budget";
import { enterEntity } from "./entities";
import { ReferenceContext } from "./input";
import { openingQuote } from "./markup";
import type { Parser } from "./parser";
import { builtInReference, entityRef, generalEntity, hasDtd } from "./references";

const VALUE_TEXT = charsExcept(`<&"'`);

/**
 * [10] AttValue ::= '"' ([^<&"] | Reference)* '"' | "'" ([^<&'] | Reference)* "'"
 *
 * Returns the value, normalised as for CDATA, if it refers to an entity of the DTD. Any other value can be read from
 * the source later, so null is returned for it.
 */
export function attValue(p: Parser, isDefault: boolean): string | null {
  const { input, pos: firstQuote } = p;
  const delimiter = openingQuote(p, "a value");
  valueText(p, delimiter);
  if (p.eatUnit(delimiter)) return null;

  const value = new StringBuilder();
  for (let start = firstQuote + 1; ;) {
    p.keep(p.pos - start);
    value.append(normalizeValue(p.slice(start)));
    if (p.peek() === Unit.Ampersand) value.append(referenceInValue(p, isDefault));
    else if (p.peek() === Unit.Less) lessThanInValue(p);
    else if (!p.atEnd()) break;
    else if (p.input === input) p.unclosed("attribute value", String.fromCharCode(delimiter), firstQuote);
    else p.leave();
    start = p.pos;
    valueText(p, p.input === input ? delimiter : Unit.End);
  }
  // The closing quote, or else a U+0000 to report.
  p.skipCharacter();
  p.keep(Size.String);
  return value.toString();
}

/** Moves over the part of a value that needs no DTD: up to `delimiter`, a "<", or a reference to a declared entity. */
function valueText(p: Parser, delimiter: Unit): void {
  for (;;) {
    const unit = p.skipRun(VALUE_TEXT);
    if (unit === delimiter || unit === Unit.Less || unit === Unit.End) return;
    if (unit !== Unit.Ampersand) p.skipCharacter();
    else if (!builtInReference(p)) return;
  }
}

/** Enters the entity that is referred to. If that is not declared, returns the text to keep in its place. */
function referenceInValue(p: Parser, isDefault: boolean): string {
  const start = p.pos;
  const name = entityRef(p);
  const entity = generalEntity(p, name, start, isDefault);
  if (entity === null || !hasDtd(p)) return `${UNEXPANDED}${name};`;
  if (entity.value === null) {
    const message = `${referenceTo(entity)} is an external entity, which cannot be used in an attribute value`;
    p.fail("external-entity-in-attribute", message, start, p.pos, declaredAt(entity));
  }
  enterEntity(p, entity, start, ReferenceContext.InLiteral);
  return "";
}

function lessThanInValue(p: Parser): never {
  const message = '"<" is not allowed in an attribute value; write "&lt;", or close the value if its quote is missing';
  return p.fail("less-than-in-attribute", message, p.pos, p.pos + 1);
}
