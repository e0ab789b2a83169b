import { isChar } from "../base/characters/characters";
import { nmtokenEnd } from "../base/characters/names";
import { referencedCodePoint } from "../base/characters/normalize";
import { Unit } from "../base/characters/units";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import { Speller } from "../base/messages/spelling";
import { clip } from "../base/messages/wording";
import { type EntityDecl, referenceTo } from "../schema/dtd/declarations";
import { undeclaredEntity } from "../schema/dtd/undeclared";
import { Size } from "./budget";
import { Capacity } from "./fast-path/layout";
import { type Input, positionIn } from "./input";
import { atName, ncName } from "./names";
import type { DtdParser, Parser } from "./parser";

const CHAR_REF = /&#(?:[0-9]+|x[0-9a-fA-F]+);/y;

/** [66] CharRef ::= '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';' */
export function charRef(p: Parser): number {
  const start = p.pos;
  CHAR_REF.lastIndex = start;
  if (!CHAR_REF.test(p.text)) {
    const message = 'a character reference is written like "&#233;" or "&#xE9;"; for a plain "&", write "&amp;"';
    p.fail("syntax-error", message, start, start + 2);
  }
  p.pos = CHAR_REF.lastIndex;
  const codePoint = referencedCodePoint(p.text.slice(start + 1, p.pos - 1));
  if (!isChar(codePoint)) {
    const advice =
      codePoint >= 0xd800 && codePoint < 0xe000
        ? "write a surrogate pair as one reference to the whole character"
        : "remove it";
    p.fail(
      "invalid-character-reference",
      `${clip(p.slice(start))} is not a character that XML allows; ${advice}`,
      start,
    );
  }
  return codePoint;
}

/** Moves over a character reference or a predefined entity, if one is next. These need no DTD to be replaced. */
export function builtInReference(p: Parser): boolean {
  switch (p.text[p.pos + 1]) {
    case "#":
      charRef(p);
      return true;
    case "a":
      return p.eat("&amp;") || p.eat("&apos;");
    case "g":
      return p.eat("&gt;");
    case "l":
      return p.eat("&lt;");
    case "q":
      return p.eat("&quot;");
    default:
      return false;
  }
}

/** Moves over a reference to a text entity, if one is next that can stay inside the text that starts at `textStart`. */
export function textReference(p: Parser, textStart: number): boolean {
  const { builder, budget, pos: start } = p;
  if (!builder.takesTextEntities) return false;
  const end = nmtokenEnd(p.text, start + "&".length, p.edition) + ";".length;
  const cost = p.text[end - 1] === ";" ? builder.costOfTextEntity(start, end) : null;
  if (cost === null || budget.expanded + cost > budget.allowance) return false;
  if (cost > end - start && start - textStart > Capacity.TextBeforeEntity) return false;
  budget.expanded += cost;
  p.pos = end;
  builder.textReference(start, end, start === textStart);
  return true;
}

/** [68] EntityRef ::= '&' Name ';' */
export function entityRef(p: Parser): string {
  const start = p.pos++;
  const name = atName(p) ? ncName(p, "the name of an entity") : null;
  if (name !== null && p.eatUnit(Unit.Semicolon)) return name;
  const other = name === null ? "" : `, or end the reference "&${clip(name)}" with ";"`;
  return p.fail("unescaped-ampersand", `"&" starts a reference; write "&amp;" for the character itself${other}`, start);
}

/**
 * Returns the declaration of the general entity whose reference runs from `start` to the cursor, or null if there is
 * none and that is not fatal. `isDefault` tells whether the reference stands in an attribute default.
 */
export function generalEntity(p: Parser, name: string, start: number, isDefault: boolean): EntityDecl | null {
  if (!hasDtd(p)) return p.report(undeclared(p, name, start, "unknown-entity"));
  p.dtd.lookups?.general.add(name);
  const entity = p.dtd.declarations.general.get(name);
  const mustBeInternal = p.isStandalone && (!isDefault || !isInExternalMarkup(p.input));

  if (entity === undefined) {
    if (p.dtd.declarations.isBroken("general", name)) return null;
    if (mustBeInternal || (!isDefault && !p.dtd.hasExternalMarkup))
      p.report(undeclared(p, name, start, "unknown-entity"));
    noteUndeclared(p, name, start, isDefault);
    return null;
  }
  if (entity.external && mustBeInternal) {
    const message = `${referenceTo(entity)} is declared outside the document, which says standalone="yes"; declare it in the internal subset, or write standalone="no"`;
    p.fail("standalone-entity", message, start, p.pos, declaredAt(entity));
  }
  if (entity.notationName !== null) {
    const message = `${referenceTo(entity)} is an unparsed entity, which can only be named in an attribute of type ENTITY`;
    p.fail("unparsed-entity-reference", message, start, p.pos, declaredAt(entity));
  }
  return entity;
}

export function hasDtd(p: Parser): p is DtdParser {
  return p.dtd !== null;
}

function isInExternalMarkup(innermost: Input): boolean {
  let input: Input | null = innermost;
  while (input !== null && input.entity?.kind !== "parameter") input = input.outer;
  return input !== null || innermost.isExternal;
}

function noteUndeclared(p: DtdParser, name: string, start: number, isDefault: boolean): void {
  const { dtd } = p;
  const position = positionIn(p.input, start);
  if (p.input.origin !== null && dtd.lastSkipped.get(name) === position) return;
  dtd.lastSkipped.set(name, position);
  if (!isDefault) {
    p.keepObject(Size.SkippedReference);
    p.builder.skippedReference(name, p.span(start), null);
  } else if (dtd.declarations.isComplete) {
    p.keepObject(Size.Declaration);
    const finding = undeclared(p, name, start, "entity-not-declared");
    dtd.declarations.add({ kind: "fault", finding });
    dtd.firstUndeclared ??= finding;
  }
}

function undeclared(p: Parser, name: string, start: number, code: Finding["code"]): Finding {
  const speller = p.dtd?.speller ?? new Speller();
  return { ...undeclaredEntity("general", name, p.span(start), p.dtd?.declarations ?? null, speller), code };
}
