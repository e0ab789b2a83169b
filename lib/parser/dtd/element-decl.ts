import type { ElementDecl } from "../../dtd/declarations";
import { Unit } from "../../input/characters";
import type { Reading } from "../../resolve/drive";
import { Size } from "../budget";
import { qName } from "../names";
import type { DtdParser } from "../parser";
import { checkNesting, endDeclaration, here, type Opening } from "./declaration";
import { atEntityBoundary, requiredSpace, space } from "./separators";

type ContentSpec = Pick<ElementDecl, "content" | "tokens">;

interface Group {
  readonly opening: Opening;
  separator: "," | "|" | null;
}

/** [45] elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>' */
export function* elementdecl(p: DtdParser, opening: Opening): Reading<void> {
  yield* requiredSpace(p, "after <!ELEMENT");
  const name = qName(p, "the name of an element");
  yield* requiredSpace(p, "after the element's name");
  const { content, tokens } = yield* contentspec(p);
  const { span, external } = yield* endDeclaration(p, opening);
  p.dtd.declarations.add({ kind: "element", name, content, tokens, span, external });
}

/** [46] contentspec ::= 'EMPTY' | 'ANY' | Mixed | children */
function* contentspec(p: DtdParser): Reading<ContentSpec> {
  if (p.eat("EMPTY")) return { content: "EMPTY", tokens: [] };
  if (p.eat("ANY")) return { content: "ANY", tokens: [] };
  const opening = here(p);
  if (!p.eatUnit(Unit.OpenParen)) p.expected("EMPTY, ANY or a content model in parentheses");
  yield* space(p);
  if (p.eat("#PCDATA")) return { content: "mixed", tokens: yield* mixed(p, opening) };
  return { content: "children", tokens: yield* children(p, opening) };
}

/** [51] Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')' */
function* mixed(p: DtdParser, opening: Opening): Reading<string[]> {
  const tokens = ["(", "#PCDATA"];
  for (;;) {
    if (atEntityBoundary(p)) yield* space(p);
    if (!p.eatUnit(Unit.Bar)) break;
    if (atEntityBoundary(p)) yield* space(p);
    p.keep(Size.String);
    tokens.push("|", qName(p, "the name of an element"));
  }
  const hasNames = tokens.length > 2;
  if (!p.eatUnit(Unit.CloseParen)) p.expected('"|" or ")", as mixed content has the form (#PCDATA | a | b)*');
  checkNesting(p, opening, "group-split-by-entity");
  tokens.push(")");
  if (p.eatUnit(Unit.Star)) tokens.push("*");
  else if (hasNames) p.expected('"*" right after the ")" of mixed content');
  return tokens;
}

/**
 * [47] children ::= (choice | seq) ('?' | '*' | '+')?
 * [48] cp       ::= (Name | choice | seq) ('?' | '*' | '+')?
 * [49] choice   ::= '(' S? cp (S? '|' S? cp)+ S? ')'
 * [50] seq      ::= '(' S? cp (S? ',' S? cp)* S? ')'
 *
 * One loop over a stack of open groups, so that depth costs no call stack.
 */
function* children(p: DtdParser, opening: Opening): Reading<string[]> {
  const tokens = ["("];
  const outer: Group[] = [];
  let group: Group | undefined = { opening, separator: null };
  let needsParticle = true;
  while (group !== undefined) {
    if (atEntityBoundary(p)) yield* space(p);
    p.keep(Size.String);
    const unit = p.peek();
    if (needsParticle && unit === Unit.OpenParen) {
      if (outer.push(group) >= p.limits.maxModelDepth) {
        p.exceed("maxModelDepth", "the groups of this content model are nested too deeply", p.span(p.pos, p.pos + 1));
      }
      group = { opening: here(p), separator: null };
      tokens.push(p.text[p.pos++]);
    } else if (needsParticle) {
      tokens.push(
        qName(p, unit === Unit.Hash ? 'a name or "(", as #PCDATA can only come first in a model' : 'a name or "("'),
      );
      occurrence(p, tokens);
      needsParticle = false;
    } else if (p.eatUnit(Unit.CloseParen)) {
      checkNesting(p, group.opening, "group-split-by-entity");
      tokens.push(")");
      occurrence(p, tokens);
      group = outer.pop();
    } else {
      tokens.push(separator(p, group));
      needsParticle = true;
    }
  }
  return tokens;
}

function occurrence(p: DtdParser, tokens: string[]): void {
  const unit = p.peek();
  if (unit === Unit.Question || unit === Unit.Star || unit === Unit.Plus) tokens.push(p.text[p.pos++]);
}

function separator(p: DtdParser, group: Group): string {
  if (p.peek() !== Unit.Comma && p.peek() !== Unit.Bar) p.expected('",", "|" or ")" in the content model');
  group.separator ??= p.peek() === Unit.Comma ? "," : "|";
  if (!p.eat(group.separator))
    p.expected(`"${group.separator}" or ")", as a group needs inner parentheses to mix "," and "|"`);
  return group.separator;
}
