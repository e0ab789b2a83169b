import { relativeUrl } from "../../resolver/url";
import { attributeDeclOf, specifiedAttributesOf } from "../../tree/attributes";
import { declarationOf, type Namespaces, prefixesInValue, prefixOf } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import type { Infoset } from "./infoset";
import type { BaseAndLanguage } from "./inheritance";

/** The place in the result where an included element will stand. */
export interface InsertionPoint extends BaseAndLanguage {
  readonly parent: number;
  readonly namespaces: Namespaces;
}

/** Returns the attributes that keep the namespaces, base URI and language of an included element, by name. */
export function fixUps(from: Infoset, element: number, to: InsertionPoint): Map<string, string> {
  const specified = new Set(specifiedAttributesOf(from.tree, element).map(({ name }) => name));
  const has = (name: string): boolean =>
    specified.has(name) || attributeDeclOf(from.tree, element, name)?.defaultValue != null;
  const attributes = new Map<string, string>();
  const { base, language } = from.inheritance.of(element);

  // 4.5.4 Namespace Fixup
  for (const prefix of prefixesIn(from, element)) {
    const uri = from.namespaces.lookup(prefix, element)?.uri ?? "";
    const isSame = uri === (to.namespaces.lookup(prefix, to.parent)?.uri ?? "");
    const name = declarationOf(prefix);
    if (!isSame && (uri !== "" || prefix === "") && !has(name)) attributes.set(name, uri);
  }
  // 4.5.5 Base URI Fixup. An existing `xml:base` is replaced, because it is relative to a different base.
  if (base !== null && (base !== to.base || has("xml:base"))) attributes.set("xml:base", relativeUrl(base, to.base));
  // 4.5.6 Language Fixup
  if (!has("xml:lang") && language.toLowerCase() !== to.language.toLowerCase()) attributes.set("xml:lang", language);
  return attributes;
}

/** Returns the prefixes used in an element and its descendants, with "" for the default namespace. */
function prefixesIn(from: Infoset, element: number): Set<string> {
  const { table } = from;
  const prefixes = new Set<string>();
  const inherits = table.parent(element) !== Row.Document && from.namespaces.hasAny;
  for (let row = element, end = table.after(element); row < end; row++) {
    if (inherits) for (const prefix of prefixesInValue(table, row)) prefixes.add(prefix);
    const kind = table.kind(row);
    const prefix = kind === Kind.Element || kind === Kind.Attribute ? prefixOf(table.name(row)) : null;
    if (prefix !== null && (prefix !== "" || kind === Kind.Element)) prefixes.add(prefix);
  }
  return prefixes;
}
