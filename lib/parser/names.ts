import { Is, isNamePair, isQualifiedName } from "../input/characters";
import { quote } from "../text/wording";
import { Size } from "./budget";
import { NO_NAME } from "./name-index";
import type { Parser } from "./parser";
import type { Scanner } from "./scanner";

export function atName(s: Scanner, ahead: number = 0): boolean {
  const unit = s.peekAhead(ahead);
  return (s.classes[unit] & Is.NameStart) !== 0 || isNamePair(unit, s.peekAhead(ahead + 1), s.edition);
}

function skipNameChars(s: Scanner): void {
  const { units, classes } = s;
  let { pos } = s;
  for (;;) {
    while ((classes[units[pos]] & Is.Name) !== 0) pos++;
    if (!isNamePair(units[pos], units[pos + 1], s.edition)) break;
    pos += 2;
  }
  if (pos - s.pos > s.limits.maxNameLength) s.exceed("maxNameLength", "this name is too long", s.span(s.pos, pos));
  s.pos = pos;
}

/** [5] Name ::= NameStartChar (NameChar)* */
export function name(s: Scanner, what: string): string {
  if (!atName(s)) s.expected(what);
  return nmtoken(s, what);
}

/** [7] Nmtoken ::= (NameChar)+ */
export function nmtoken(s: Scanner, what: string): string {
  const start = s.pos;
  skipNameChars(s);
  if (s.pos === start) s.expected(what);
  return s.text.slice(start, s.pos);
}

/** [5] Name, in a tag: gives the name's number or `NO_NAME`, and makes no string for a name that was foreseen. */
export function nameId(p: Parser): number {
  const id = p.names.foreseen(p);
  return id === NO_NAME ? unforeseenNameId(p) : id;
}

function unforeseenNameId(p: Parser): number {
  if (!atName(p)) return NO_NAME;
  const start = p.pos;
  skipNameChars(p);
  const known = p.table.names.length;
  const id = p.names.learn(p, start);
  if (id === known) p.keep(Size.Name);
  return id;
}

/** A Name that Namespaces in XML allows no colon in: that of an entity, a notation or an instruction's target. */
export function ncName(p: Parser, what: string): string {
  const found = name(p, what);
  if (p.settings.options.strictNamespaces && found.includes(":")) {
    p.fail(
      "invalid-qualified-name",
      `${quote(found)} is ${what}, which with namespaces cannot hold a colon`,
      p.pos - found.length,
    );
  }
  return found;
}

/** The Name of an element type or attribute in a declaration, which Namespaces in XML requires to be a QName. */
export function qName(p: Parser, what: string): string {
  const found = name(p, what);
  if (p.settings.options.strictNamespaces && !isQualifiedName(found, p.edition)) {
    p.fail("invalid-qualified-name", notQualified(found), p.pos - found.length);
  }
  return found;
}

export function notQualified(found: string): string {
  return `${quote(found)} is not a qualified name, which has at most one colon and a name on each side of it`;
}
