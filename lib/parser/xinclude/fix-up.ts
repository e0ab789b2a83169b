import { relativeUrl } from "../../resolver/url";
import { declarationOf, type Namespaces, prefixesInValue, prefixOf } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import { attributeSetOf } from "../../tree/tree";
import type { Infoset } from "./infoset";
import type { Inherited } from "./inheritance";

/** The place in the result where an element is to stand. */
export interface Destination extends Inherited {
  readonly parent: number;
  readonly namespaces: Namespaces;
}

/** By name: the attributes that an included element needs to mean at `to` what it does in its own document. */
export function fixUps(from: Infoset, element: number, to: Destination): Map<string, string> {
  const has = hasAttribute(from, element);
  const attributes = new Map<string, string>();
  const { base, language } = from.inheritance.of(element);

  // 4.5.4 Namespace Fixup
  for (const prefix of prefixesIn(from, element)) {
    const uri = from.namespaces.lookup(prefix, element)?.uri ?? "";
    const isSame = uri === (to.namespaces.lookup(prefix, to.parent)?.uri ?? "");
    const name = declarationOf(prefix);
    if (!isSame && (uri !== "" || prefix === "") && !has(name)) attributes.set(name, uri);
  }
  // 4.5.5 Base URI Fixup. One that the element has was relative to another base.
  if (base !== null && (base !== to.base || has("xml:base"))) attributes.set("xml:base", relativeUrl(base, to.base));
  // 4.5.6 Language Fixup
  if (!has("xml:lang") && language.toLowerCase() !== to.language.toLowerCase()) attributes.set("xml:lang", language);
  return attributes;
}

/** Tells whether an element has an attribute, be that by default. */
function hasAttribute({ tree, table }: Infoset, element: number): (name: string) => boolean {
  const specified = new Set<string>();
  for (let row = element + 1, end = table.afterAttributes(element); row < end; row++) specified.add(table.name(row));
  const declared = attributeSetOf(tree, element)?.byName;
  return (name: string): boolean => specified.has(name) || declared?.get(name)?.defaultValue != null;
}

/** Those that are used in an element, with "" for the default namespace. */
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
