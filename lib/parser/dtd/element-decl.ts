import { Unit } from "../../base/characters/units";
import { type NestedTask, type ParseTask, withoutRecursion } from "../../resolver/drive";
import type { ElementDecl } from "../../schema/dtd/declarations";
import type { Group, Occurrence, Particle } from "../../schema/particles";
import { Size } from "../budget";
import { qName } from "../names";
import type { DtdParser } from "../parser";
import { checkNesting, endDeclaration, here, type Opening } from "./declaration";
import { requiredSpace, skipToEntityBoundary, space } from "./separators";

/** [45] elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>' */
export function* elementdecl(p: DtdParser, opening: Opening): ParseTask<void> {
  yield* requiredSpace(p, "after <!ELEMENT");
  const name = qName(p, "the name of an element");
  yield* requiredSpace(p, "after the element's name");
  const { content, model } = yield* contentspec(p);
  yield* space(p);
  const { span, external } = endDeclaration(p, opening);
  p.dtd.declarations.add({ kind: "element", name, content, model, span, external });
}

/** [46] contentspec ::= 'EMPTY' | 'ANY' | Mixed | children */
function* contentspec(p: DtdParser): ParseTask<Pick<ElementDecl, "content" | "model">> {
  if (p.eat("EMPTY")) return { content: "EMPTY", model: null };
  if (p.eat("ANY")) return { content: "ANY", model: null };
  const opening = here(p);
  if (!p.eatUnit(Unit.OpenParen)) p.expected("EMPTY, ANY or a content model in parentheses");
  yield* space(p);
  if (p.eat("#PCDATA")) return { content: "mixed", model: yield* mixed(p, opening) };
  return { content: "children", model: yield* children(p, opening) };
}

/** [51] Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')' */
function* mixed(p: DtdParser, opening: Opening): ParseTask<Group> {
  const particles: Particle[] = [];
  for (;;) {
    if (skipToEntityBoundary(p)) yield* space(p);
    if (!p.eatUnit(Unit.Bar)) break;
    if (skipToEntityBoundary(p)) yield* space(p);
    p.keep(Size.String);
    particles.push(nameParticle(p, qName(p, "the name of an element"), ""));
  }
  if (!p.eatUnit(Unit.CloseParen)) p.expected('"|" or ")", as mixed content has the form (#PCDATA | a | b)*');
  checkNesting(p, opening, "group-split-by-entity");
  const repeats = p.eatUnit(Unit.Star);
  if (!repeats && particles.length > 0) p.expected('"*" right after the ")" of mixed content');
  return { kind: particles.length > 0 ? "choice" : "seq", particles, occurrence: repeats ? "*" : "" };
}

/** [47] children ::= (choice | seq) ('?' | '*' | '+')? */
function children(p: DtdParser, opening: Opening): ParseTask<Group> {
  return withoutRecursion(group(p, opening, 1));
}

/** [48] cp ::= (Name | choice | seq) ('?' | '*' | '+')? */
function* cp(p: DtdParser, depth: number): NestedTask<Group, Particle> {
  if (skipToEntityBoundary(p)) yield* space(p);
  p.keep(Size.String);
  const unit = p.peek();
  if (unit !== Unit.OpenParen) {
    const what = unit === Unit.Hash ? 'a name or "(", as #PCDATA can only come first in a model' : 'a name or "("';
    return nameParticle(p, qName(p, what), occurrence(p));
  }
  if (depth >= p.limits.maxModelDepth)
    p.exceed("maxModelDepth", "the groups of this content model are nested too deeply", p.span(p.pos, p.pos + 1));
  const opening = here(p);
  p.pos += "(".length;
  return (yield group(p, opening, depth + 1)) as Group;
}

/**
 * Reads a choice or a seq after its "(", and its occurrence mark. Only the separator after the first cp tells which it
 * is.
 */
function* group(p: DtdParser, opening: Opening, depth: number): NestedTask<Group> {
  const particles = [yield* cp(p, depth)];
  if (skipToEntityBoundary(p)) yield* space(p);
  const kind = p.peek() === Unit.Bar ? "choice" : "seq";
  yield* kind === "choice" ? choice(p, particles, depth) : seq(p, particles, depth);
  checkNesting(p, opening, "group-split-by-entity");
  return { kind, particles, occurrence: occurrence(p) };
}

/** [49] choice ::= '(' S? cp (S? '|' S? cp)+ S? ')' */
function choice(p: DtdParser, particles: Particle[], depth: number): NestedTask<Group, void> {
  return restOfGroup(p, Unit.Bar, particles, depth);
}

/** [50] seq ::= '(' S? cp (S? ',' S? cp)* S? ')' */
function seq(p: DtdParser, particles: Particle[], depth: number): NestedTask<Group, void> {
  return restOfGroup(p, Unit.Comma, particles, depth);
}

/** Adds each cp after the first to `particles`, and reads the ")". */
function* restOfGroup(p: DtdParser, ownSeparator: Unit, particles: Particle[], depth: number): NestedTask<Group, void> {
  while (separator(p, ownSeparator)) {
    particles.push(yield* cp(p, depth));
    if (skipToEntityBoundary(p)) yield* space(p);
  }
  closeGroup(p, ownSeparator);
}

/** Models repeat the same names over and over, so each is made once. */
function nameParticle({ dtd: { nameParticles } }: DtdParser, name: string, occurrence: Occurrence): Particle {
  const key = name + occurrence;
  let particle = nameParticles.get(key);
  if (particle === undefined) nameParticles.set(key, (particle = { kind: "name", name, occurrence }));
  return particle;
}

function separator(p: DtdParser, unit: Unit): boolean {
  p.keep(Size.String);
  return p.eatUnit(unit);
}

function closeGroup(p: DtdParser, ownSeparator: Unit): void {
  if (p.eatUnit(Unit.CloseParen)) return;
  if (p.peek() !== Unit.Comma && p.peek() !== Unit.Bar) p.expected('",", "|" or ")" in the content model');
  p.expected(`"${String.fromCharCode(ownSeparator)}" or ")", as a group needs inner parentheses to mix "," and "|"`);
}

function occurrence(p: DtdParser): Occurrence {
  const unit = p.peek();
  if (unit !== Unit.Question && unit !== Unit.Star && unit !== Unit.Plus) return "";
  return p.text[p.pos++] as Occurrence;
}
