import { collapseSpaces } from "../../base/characters/normalize";
import { Unit } from "../../base/characters/units";
import { quote } from "../../base/messages/wording";
import type { ParseTask } from "../../resolver/drive";
import type { AttributeDecl } from "../../schema/dtd/declarations";
import type { AttributeType } from "../../schema/dtd/types";
import { attValue } from "../attribute-value";
import { Size } from "../budget";
import { atQuote } from "../markup";
import { atName, name, ncName, nmtoken, qName } from "../names";
import type { DtdParser } from "../parser";
import { endDeclaration, isExternalMarkup, type Opening } from "./declaration";
import { requiredSpace, skipToEntityBoundary, space } from "./separators";

const TOKENIZED_TYPES = ["ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS"] as const;
const ANY_TYPE = `CDATA, ${TOKENIZED_TYPES.join(", ")}, NOTATION or a list such as (a | b)`;
const NO_VALUES: readonly string[] = [];

type Type = Pick<AttributeDecl, "type" | "values">;

/** [52] AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>' */
export function* attlistDecl(p: DtdParser, opening: Opening): ParseTask<void> {
  yield* requiredSpace(p, "after <!ATTLIST");
  const element = qName(p, "the name of an element");
  const attributes: AttributeDecl[] = [];
  while ((yield* space(p)) && p.peek() !== Unit.Greater) attributes.push(yield* attDef(p, isExternalMarkup(opening)));
  if (atName(p)) p.expected("a space between attributes");
  const { span, external } = endDeclaration(p, opening);
  if (!p.dtd.ignoresDeclarations)
    p.dtd.declarations.add({ kind: "attlist", name: element, attributes, span, external });
}

/** [53] AttDef ::= S Name S AttType S DefaultDecl */
function* attDef(p: DtdParser, external: boolean): ParseTask<AttributeDecl> {
  const start = p.pos;
  const attribute = qName(p, 'the name of an attribute or ">"');
  const span = p.span(start);
  p.keepObject(Size.Declaration);
  yield* requiredSpace(p, "and a type after the attribute's name");
  const { type, values } = yield* attType(p);
  yield* requiredSpace(p, "and a default after the attribute's type");
  const { mode, defaultValue } = yield* defaultDecl(p, type);
  return { name: attribute, type, values, mode, defaultValue, span, external };
}

/** [54] AttType ::= StringType | TokenizedType | EnumeratedType */
function* attType(p: DtdParser): ParseTask<Type> {
  const start = p.pos;
  const keyword = p.peek() === Unit.OpenParen ? "" : name(p, ANY_TYPE);
  const type = stringType(keyword) ?? tokenizedType(keyword) ?? (yield* enumeratedType(p, keyword));
  return type ?? p.fail("syntax-error", `${quote(keyword)} is not an attribute type; expected ${ANY_TYPE}`, start);
}

/** [55] StringType ::= 'CDATA' */
function stringType(keyword: string): Type | null {
  return keyword === "CDATA" ? { type: "CDATA", values: NO_VALUES } : null;
}

/** [56] TokenizedType ::= 'ID' | 'IDREF' | 'IDREFS' | 'ENTITY' | 'ENTITIES' | 'NMTOKEN' | 'NMTOKENS' */
function tokenizedType(keyword: string): Type | null {
  const index = (TOKENIZED_TYPES as readonly string[]).indexOf(keyword);
  return index < 0 ? null : { type: TOKENIZED_TYPES[index], values: NO_VALUES };
}

/** [57] EnumeratedType ::= NotationType | Enumeration */
function* enumeratedType(p: DtdParser, keyword: string): ParseTask<Type | null> {
  if (keyword === "NOTATION") return { type: "NOTATION", values: yield* notationType(p) };
  return keyword === "" ? { type: "ENUMERATION", values: yield* enumeration(p) } : null;
}

/** [58] NotationType ::= 'NOTATION' S '(' S? Name (S? '|' S? Name)* S? ')' */
function* notationType(p: DtdParser): ParseTask<string[]> {
  yield* requiredSpace(p, "after NOTATION");
  return yield* listOf(p, ncName, "the name of a notation");
}

/** [59] Enumeration ::= '(' S? Nmtoken (S? '|' S? Nmtoken)* S? ')' */
function enumeration(p: DtdParser): ParseTask<string[]> {
  return listOf(p, nmtoken, "a name token");
}

function* listOf(p: DtdParser, token: typeof ncName, what: string): ParseTask<string[]> {
  const values: string[] = [];
  p.expect("(", "to start the list");
  do {
    if (skipToEntityBoundary(p)) yield* space(p);
    p.keep(Size.String);
    values.push(token(p, what));
    if (skipToEntityBoundary(p)) yield* space(p);
  } while (p.eatUnit(Unit.Bar));
  if (!p.eatUnit(Unit.CloseParen)) p.expected('"|" or ")" in the list');
  return values;
}

/** [60] DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue) */
function* defaultDecl(p: DtdParser, type: AttributeType): ParseTask<Pick<AttributeDecl, "mode" | "defaultValue">> {
  if (p.eat("#IMPLIED")) return { mode: "implied", defaultValue: null };
  if (p.eat("#REQUIRED")) return { mode: "required", defaultValue: null };
  const isFixed = p.eat("#FIXED");
  if (isFixed) yield* requiredSpace(p, "and a value after #FIXED");
  else if (!atQuote(p)) p.expected("#REQUIRED, #IMPLIED, #FIXED or a default value in quotes");
  const start = p.pos + 1;
  const value = attValue(p, true) ?? p.keepValue(start);
  return { mode: isFixed ? "fixed" : "default", defaultValue: type === "CDATA" ? value : collapseSpaces(value) };
}
