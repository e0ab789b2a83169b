import type { AttributeDecl } from "../../dtd/declarations";
import type { AttributeType } from "../../dtd/types";
import { Unit } from "../../input/characters";
import { collapseSpaces } from "../../input/normalize";
import type { Reading } from "../../resolve/drive";
import { quote } from "../../text/wording";
import { Row } from "../../tree/rows";
import { attValue } from "../attribute-value";
import { Size } from "../budget";
import { atQuote } from "../markup";
import { atName, name, ncName, nmtoken, qName } from "../names";
import type { DtdParser } from "../parser";
import { endDeclaration, isExternalMarkup, type Opening } from "./declaration";
import { atEntityBoundary, requiredSpace, space } from "./separators";

const KEYWORD_TYPES: readonly AttributeType[] = [
  "CDATA",
  "ID",
  "IDREF",
  "IDREFS",
  "ENTITY",
  "ENTITIES",
  "NMTOKEN",
  "NMTOKENS",
  "NOTATION",
];
const ANY_TYPE = `${KEYWORD_TYPES.join(", ")} or a list such as (a | b)`;
const NO_VALUES: readonly string[] = [];

/** [52] AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>' */
export function* attlistDecl(p: DtdParser, opening: Opening): Reading<void> {
  yield* requiredSpace(p, "after <!ATTLIST");
  const element = qName(p, "the name of an element");
  const attributes: AttributeDecl[] = [];
  while ((yield* space(p)) && p.peek() !== Unit.Greater) attributes.push(yield* attDef(p, isExternalMarkup(opening)));
  if (atName(p)) p.expected("a space between attributes");
  const { span, external } = yield* endDeclaration(p, opening);
  if (!p.dtd.ignoresDeclarations)
    p.dtd.declarations.add({ kind: "attlist", name: element, attributes, span, external });
}

/** [53] AttDef ::= S Name S AttType S DefaultDecl */
function* attDef(p: DtdParser, external: boolean): Reading<AttributeDecl> {
  const start = p.pos;
  const attribute = qName(p, 'the name of an attribute or ">"');
  const span = p.span(start);
  p.keepObject(Size.Declaration);
  yield* requiredSpace(p, "and a type after the attribute's name");
  const type = attType(p);
  let values = NO_VALUES;
  if (type === "NOTATION") values = yield* notationType(p);
  else if (type === "ENUMERATION") values = yield* enumeration(p, nmtoken, "a name token");
  yield* requiredSpace(p, "and a default after the attribute's type");
  const { mode, defaultValue } = yield* defaultDecl(p, type);
  return { name: attribute, type, values, mode, defaultValue, span, external };
}

/**
 * [54] AttType       ::= StringType | TokenizedType | EnumeratedType
 * [55] StringType    ::= 'CDATA'
 * [56] TokenizedType ::= 'ID' | 'IDREF' | 'IDREFS' | 'ENTITY' | 'ENTITIES' | 'NMTOKEN' | 'NMTOKENS'
 */
function attType(p: DtdParser): AttributeType {
  if (p.peek() === Unit.OpenParen) return "ENUMERATION";
  const start = p.pos;
  const keyword = name(p, ANY_TYPE);
  const index = KEYWORD_TYPES.indexOf(keyword as AttributeType);
  if (index < 0) p.fail("syntax-error", `${quote(keyword)} is not an attribute type; expected ${ANY_TYPE}`, start);
  return KEYWORD_TYPES[index];
}

/** [58] NotationType ::= 'NOTATION' S '(' S? Name (S? '|' S? Name)* S? ')' */
function* notationType(p: DtdParser): Reading<string[]> {
  yield* requiredSpace(p, "after NOTATION");
  return yield* enumeration(p, ncName, "the name of a notation");
}

/** [59] Enumeration ::= '(' S? Nmtoken (S? '|' S? Nmtoken)* S? ')' */
function* enumeration(p: DtdParser, token: typeof ncName, what: string): Reading<string[]> {
  const values: string[] = [];
  p.expect("(", "to start the list");
  do {
    if (atEntityBoundary(p)) yield* space(p);
    p.keep(Size.String);
    values.push(token(p, what));
    if (atEntityBoundary(p)) yield* space(p);
  } while (p.eatUnit(Unit.Bar));
  if (!p.eatUnit(Unit.CloseParen)) p.expected('"|" or ")" in the list');
  return values;
}

/** [60] DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue) */
function* defaultDecl(p: DtdParser, type: AttributeType): Reading<Pick<AttributeDecl, "mode" | "defaultValue">> {
  if (p.eat("#IMPLIED")) return { mode: "implied", defaultValue: null };
  if (p.eat("#REQUIRED")) return { mode: "required", defaultValue: null };
  const isFixed = p.eat("#FIXED");
  if (isFixed) yield* requiredSpace(p, "and a value after #FIXED");
  else if (!atQuote(p)) p.expected("#REQUIRED, #IMPLIED, #FIXED or a default value in quotes");
  const value = attValue(p, Row.None);
  return { mode: isFixed ? "fixed" : "default", defaultValue: type === "CDATA" ? value : collapseSpaces(value) };
}
