import type { Finding } from "../base/diagnostics/finding";
import type { CompiledDtd } from "../schema/dtd/compiled";
import type { AttributeDecl, AttributeSet, Declarations, EntityDecl, ExternalId } from "../schema/dtd/declarations";
import type { UnreadEntity } from "../schema/dtd/types";
import type { Edition } from "../base/characters/characters";
import type { Limits } from "../base/limits";
import { collapseSpaces, unmarked } from "../base/characters/normalize";
import type { Span } from "../base/text/source";
import type { NodeTable } from "./table";

/** The options of a parse that still matter to those who read its result. */
export interface TreeOptions {
  readonly edition: Edition;
  readonly strictNamespaces: boolean;
  readonly keepUnreadEntities: boolean;
  readonly xinclude: boolean;
  readonly limits: Required<Limits>;
}

export interface XmlDeclaration {
  readonly version: string;
  readonly encoding: string | null;
  readonly standalone: boolean | null;
}

export interface Doctype extends ExternalId {
  readonly name: string;
  readonly internalSubset: string | null;
  /** Whether the `externalSubset` option took the place of the subset that it names. */
  readonly isOverridden: boolean;
  readonly span: Span;
}

/** A reference that could not be expanded, with the row of the node or attribute that it left its trace in. */
export interface SkippedReference {
  readonly row: number;
  readonly name: string;
  readonly span: Span;
  /** Why a declared entity was not read; null if it is not declared. */
  readonly unread: Finding | null;
  /** Set in an included document, which has a DTD of its own. */
  readonly dtd?: Declarations;
}

/** Everything that a parse found out. Nodes, the validator and the serializer are all views of it. */
export interface Tree {
  readonly table: NodeTable;
  readonly options: TreeOptions;
  readonly xmlDeclaration: XmlDeclaration | null;
  readonly doctype: Doctype | null;
  readonly dtd: CompiledDtd | null;
  readonly skipped: readonly SkippedReference[];
  readonly unread: readonly UnreadEntity[];
  /** How many characters `maxExpansionRatio` let entities add. */
  readonly allowance: number;
  /** Set if XInclude has replaced elements. */
  readonly inclusions?: Inclusions;
}

export interface Inclusions {
  /** The tree as it is written. */
  readonly unexpanded: Tree;
  /** The unparsed entities that included attributes name. */
  readonly entities: ReadonlyMap<string, EntityDecl>;
}

/** An attribute of an element. A defaulted one has the element's row. */
export interface Attribute {
  readonly name: string;
  readonly row: number;
  readonly defaultedBy: AttributeDecl | null;
}

type Defaults = "defaulted" | "namespaced";

const NO_DEFAULTS: readonly AttributeDecl[] = [];

export function attributeSetOf({ table, dtd }: Tree, element: number): AttributeSet | undefined {
  return dtd?.declarations.attributes.get(table.name(element));
}

export function specifiedAttributesOf({ table }: Tree, element: number): Attribute[] {
  const attributes: Attribute[] = [];
  const end = table.afterAttributes(element);
  for (let row = element + 1; row < end; row++) attributes.push({ name: table.name(row), row, defaultedBy: null });
  return attributes;
}

/** The attributes of an element: those that it specifies, in their order, then those that the DTD adds. */
export function attributesOf(tree: Tree, element: number, defaults: Defaults = "defaulted"): Attribute[] {
  const attributes = specifiedAttributesOf(tree, element);
  for (const each of defaultsOf(tree, element, element + 1 + attributes.length, defaults))
    attributes.push({ name: each.name, row: element, defaultedBy: each });
  return attributes;
}

/** The same, without the defaults that have nothing to do with namespaces. A DTD can add very many of those. */
export function namespacedAttributesOf(tree: Tree, element: number): Attribute[] {
  return attributesOf(tree, element, "namespaced");
}

/** The declarations that add an attribute to an element, whose own attributes are in the rows before `end`. */
export function defaultsOf(
  tree: Tree,
  element: number,
  end: number,
  which: Defaults = "defaulted",
): readonly AttributeDecl[] {
  const defaults = attributeSetOf(tree, element)?.[which] ?? NO_DEFAULTS;
  if (defaults.length === 0 || end === element + 1) return defaults;
  const specified = new Set<string>();
  for (let row = element + 1; row < end; row++) specified.add(tree.table.name(row));
  return defaults.filter(({ name }: AttributeDecl): boolean => !specified.has(name));
}

/** An attribute's value, normalised for its declared type, in which skipped references are still marked. */
export function markedValueOf(tree: Tree, { name, row, defaultedBy }: Attribute): string {
  if (defaultedBy !== null) return defaultedBy.defaultValue ?? "";
  const value = tree.table.value(row);
  if (tree.dtd === null || !value.includes(" ")) return value;
  const type = attributeSetOf(tree, tree.table.parent(row))?.byName.get(name)?.type ?? "CDATA";
  return type === "CDATA" ? value : collapseSpaces(value);
}

/** The value of an element's attribute of this name, specified or defaulted; null if it has none. */
export function attributeValueOf(
  tree: Tree,
  element: number,
  name: string,
  read: typeof valueOf = valueOf,
): string | null {
  const { table } = tree;
  for (let row = element + 1, end = table.afterAttributes(element); row < end; row++)
    if (table.name(row) === name) return read(tree, { name, row, defaultedBy: null });
  const declaration = attributeSetOf(tree, element)?.byName.get(name);
  if (declaration === undefined || declaration.defaultValue === null) return null;
  return read(tree, { name, row: element, defaultedBy: declaration });
}

/** The same as `markedValueOf`, with each skipped reference as it is written. A program gets `readableValueOf`. */
export function valueOf(tree: Tree, attribute: Attribute): string {
  const value = markedValueOf(tree, attribute);
  return tree.dtd === null && !tree.options.xinclude ? value : unmarked(value);
}
