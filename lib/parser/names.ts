import { Is } from "../base/characters/characters";
import { isQualifiedName } from "../base/characters/names";
import { quote } from "../base/messages/wording";
import type { Parser } from "./parser";

export function atName(p: Parser, ahead: number = 0): boolean {
  return p.atClass(Is.NameStart, ahead);
}

/** [5] Name ::= NameStartChar (NameChar)* */
export function name(p: Parser, what: string): string {
  return p.token(Is.NameStart) || p.expected(what);
}

/** [7] Nmtoken ::= (NameChar)+ */
export function nmtoken(p: Parser, what: string): string {
  return p.token(Is.Name) || p.expected(what);
}

/** A Name in which Namespaces in XML allows no colon: that of an entity, a notation or a processing instruction. */
export function ncName(p: Parser, what: string): string {
  const found = name(p, what);
  if (p.settings.options.strictNamespaces && found.includes(":")) {
    p.fail("invalid-qualified-name", hasColon(found, what), p.pos - found.length);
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

export function hasColon(found: string, what: string): string {
  return `${quote(found)} is ${what}, which with namespaces cannot hold a colon`;
}
