import type { DiagnosticCode } from "../diagnostics/codes";
import { declaredAt, fail } from "../diagnostics/finding";
import type { AttributeDecl } from "../dtd/declarations";
import { isQualifiedName } from "../input/characters";
import { clip, quote } from "../text/wording";
import {
  localNameOf,
  type Namespace,
  Namespaces,
  prefixDeclaredBy,
  prefixOf,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
} from "../tree/namespaces";
import { Kind } from "../tree/rows";
import { type Attribute, namespacedAttributesOf, type Tree, valueOf } from "../tree/tree";
import { notQualified } from "./names";

/** Fails unless the document is namespace-well-formed (Namespaces in XML 1.0, section 7). */
export function checkNamespaces(tree: Tree): void {
  const { table } = tree;
  const namespaces = new Namespaces(tree);
  // A declaration that the DTD supplies is the same on every element, so it is checked once.
  const declarations = new Set<AttributeDecl | null>();
  const isUnchecked = ({ defaultedBy }: Attribute): boolean => !declarations.has(defaultedBy);
  for (let row = 1; row < table.count; row++) {
    if (table.kind(row) !== Kind.Element) continue;
    const element = { name: table.name(row), row, defaultedBy: null };
    const attributes = namespacedAttributesOf(tree, row).filter(isUnchecked);
    for (const attribute of attributes) {
      const prefix = prefixDeclaredBy(attribute.name);
      if (prefix === null) continue;
      checkDeclaration(tree, attribute, prefix);
      if (attribute.defaultedBy !== null) declarations.add(attribute.defaultedBy);
    }
    if (prefixOf(element.name) === "xmlns")
      reject(tree, element, "reserved-namespace", 'an element cannot have the prefix "xmlns"');
    checkName(tree, namespaces, element);
    checkAttributes(tree, namespaces, attributes);
  }
}

function checkName(tree: Tree, namespaces: Namespaces, item: Attribute): void {
  // The name of a default was checked in its declaration.
  if (item.defaultedBy === null && !isQualifiedName(item.name, tree.options.edition))
    reject(tree, item, "invalid-qualified-name", notQualified(item.name));
  const prefix = prefixOf(item.name);
  if (prefix !== "" && prefix !== "xmlns" && namespaces.lookup(prefix, item.row) === null) {
    const message = `the prefix ${quote(prefix)} is not bound; add xmlns:${clip(prefix)}="…" to this element or to one around it`;
    reject(tree, item, "unbound-prefix", message);
  }
}

function checkDeclaration(tree: Tree, attribute: Attribute, prefix: string): void {
  const uri = valueOf(tree, attribute);
  if (prefix === "xmlns" || uri === XMLNS_NAMESPACE) {
    reject(
      tree,
      attribute,
      "reserved-namespace",
      `neither the prefix "xmlns" nor ${XMLNS_NAMESPACE} can be declared; remove this attribute`,
    );
  }
  if ((prefix === "xml") !== (uri === XML_NAMESPACE)) {
    reject(
      tree,
      attribute,
      "reserved-namespace",
      `the prefix "xml" and ${XML_NAMESPACE} can only be bound to each other`,
    );
  }
  if (prefix !== "" && uri === "") {
    reject(
      tree,
      attribute,
      "undeclaring-prefix",
      `the prefix ${quote(prefix)} cannot be bound to an empty name; give it a namespace, or remove this attribute`,
    );
  }
}

function checkAttributes(tree: Tree, namespaces: Namespaces, attributes: readonly Attribute[]): void {
  const byNamespace = new Map<Namespace | null, Map<string, Attribute>>();
  for (const attribute of attributes) {
    checkName(tree, namespaces, attribute);
    // No other prefix can be bound to the namespace of "xmlns".
    const prefix = prefixOf(attribute.name);
    if (prefix === "" || prefix === "xmlns") continue;
    const namespace = namespaces.lookup(prefix, attribute.row);
    const byLocalName = byNamespace.get(namespace) ?? new Map<string, Attribute>();
    const localName = localNameOf(attribute.name);
    const first = byLocalName.get(localName);
    if (first !== undefined) {
      const message = `${quote(first.name)} and ${quote(attribute.name)} are the same attribute, as their prefixes are bound to one namespace; remove one`;
      reject(tree, attribute, "duplicate-namespaced-attribute", message);
    }
    byNamespace.set(namespace, byLocalName.set(localName, attribute));
  }
}

function reject({ table }: Tree, { row, defaultedBy }: Attribute, code: DiagnosticCode, message: string): never {
  const span = table.kind(row) === Kind.Element ? table.tagSpan(row) : table.span(row);
  return fail({ code, message, span, related: defaultedBy === null ? undefined : declaredAt(defaultedBy) });
}
