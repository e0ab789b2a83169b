import { collapseSpaces, restoreAmpersands } from "../base/characters/normalize";
import type { AttributeDecl, AttributeSet, Declarations } from "../schema/dtd/declarations";
import type { Tree } from "./tree";

/** Identifies an attribute. An attribute that the DTD supplies has no row, so `row` is then its element. */
export interface AttributeRef {
  readonly name: string;
  readonly row: number;
  readonly defaultedBy: AttributeDecl | null;
}

/** Selects all of an element's default attributes, or only the ones that declare or use a namespace. */
type DefaultsFilter = "defaulted" | "namespaced";

const NO_DEFAULTS: readonly AttributeDecl[] = [];

export function attributeSetOf({ table, dtd }: Tree, element: number): AttributeSet | undefined {
  return dtd?.attributes.get(table.name(element));
}

export function mayHaveDefaults({ dtd }: Tree): boolean {
  return dtd !== null && dtd.attributes.size > 0;
}

export function attributeDeclOf(tree: Tree, element: number, name: string): AttributeDecl | undefined {
  return attributeSetOf(tree, element)?.byName.get(name);
}

export function defaultValueOf(dtd: Declarations | null, element: string, attribute: string): string | null {
  return dtd?.attributes.get(element)?.byName.get(attribute)?.defaultValue ?? null;
}

export function specifiedAttributesOf({ table }: Tree, element: number): AttributeRef[] {
  const attributes: AttributeRef[] = [];
  const end = table.afterAttributes(element);
  for (let row = element + 1; row < end; row++) attributes.push({ name: table.name(row), row, defaultedBy: null });
  return attributes;
}

/** Returns the specified attributes of an element in their order, then the defaults that the DTD adds. */
export function attributesOf(tree: Tree, element: number, filter: DefaultsFilter = "defaulted"): AttributeRef[] {
  const attributes = specifiedAttributesOf(tree, element);
  for (const each of defaultsOf(tree, element, element + 1 + attributes.length, filter))
    attributes.push({ name: each.name, row: element, defaultedBy: each });
  return attributes;
}

/** Like `attributesOf`, but skips the defaults that do not involve namespaces, as a DTD can add very many. */
export function namespacedAttributesOf(tree: Tree, element: number): AttributeRef[] {
  return attributesOf(tree, element, "namespaced");
}

/** Returns the defaults that an element does not override. `end` is the first row after its attributes. */
export function defaultsOf(
  tree: Tree,
  element: number,
  end: number,
  filter: DefaultsFilter = "defaulted",
): readonly AttributeDecl[] {
  const defaults = attributeSetOf(tree, element)?.[filter] ?? NO_DEFAULTS;
  if (defaults.length === 0 || end === element + 1) return defaults;
  const specified = new Set<string>();
  for (let row = element + 1; row < end; row++) specified.add(tree.table.name(row));
  return defaults.filter(({ name }) => !specified.has(name));
}

/**
 * Returns an attribute's value, normalised for its declared type. The value is "marked": a reference that was not
 * expanded has U+FFFF in place of its "&", to tell it from an escaped ampersand.
 */
export function markedValueOf(tree: Tree, { name, row, defaultedBy }: AttributeRef): string {
  if (defaultedBy !== null) return defaultedBy.defaultValue ?? "";
  const value = tree.table.value(row);
  if (tree.dtd === null || !value.includes(" ")) return value;
  const type = attributeDeclOf(tree, tree.table.parent(row), name)?.type ?? "CDATA";
  return type === "CDATA" ? value : collapseSpaces(value);
}

/** Returns the specified or defaulted attribute of this name, or null. */
export function findAttribute(tree: Tree, element: number, name: string): AttributeRef | null {
  const { table } = tree;
  for (let row = element + 1, end = table.afterAttributes(element); row < end; row++)
    if (table.name(row) === name) return { name, row, defaultedBy: null };
  const defaultedBy = attributeDeclOf(tree, element, name);
  return defaultedBy?.defaultValue == null ? null : { name, row: element, defaultedBy };
}

export function attributeValueOf(tree: Tree, element: number, name: string): string | null {
  const attribute = findAttribute(tree, element, name);
  return attribute && unmarkedValueOf(tree, attribute);
}

/** Returns an attribute's value with unexpanded references as `&name;`. For the public API, see unread.ts. */
export function unmarkedValueOf(tree: Tree, attribute: AttributeRef): string {
  const value = markedValueOf(tree, attribute);
  return mayHaveMarks(tree) ? restoreAmpersands(value) : value;
}

/** A reference can stay unexpanded only in a document with a DTD, which may be an included document. */
export function mayHaveMarks({ dtd, options }: Tree): boolean {
  return dtd !== null || options.xinclude;
}
