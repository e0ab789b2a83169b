import type { Edition } from "../base/characters/characters";
import { collapseSpaces, restoreAmpersands } from "../base/characters/normalize";
import type { Finding } from "../base/diagnostics/finding";
import type { Limits } from "../base/limits";
import type { Span } from "../base/text/source";
import type { CompiledDtd } from "../schema/dtd/compiled";
import type { AttributeDecl, AttributeSet, Declarations, EntityDecl, ExternalId } from "../schema/dtd/declarations";
import type { UnreadEntity } from "../schema/dtd/types";
import type { Cut } from "./cut";
import type { NodeTable } from "./table";

/** The parse options that readers of the tree still need. */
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
  /** Whether the option `externalSubset` replaced the external subset that the DOCTYPE names. */
  readonly isOverridden: boolean;
  readonly span: Span;
}

/** An entity reference that could not be expanded. */
export interface SkippedReference {
  /** The `EntityReference` node, or the attribute whose value contains the reference. */
  readonly row: number;
  readonly name: string;
  readonly span: Span;
  /** Why the entity was not read, or null if it is not declared. */
  readonly unread: Finding | null;
  /** The DTD of the included document, if the reference came from one. */
  readonly dtd?: Declarations;
}

/** The result of a parse. The public nodes, the validator, the serializer and the editor all read from it. */
export interface Tree {
  readonly table: NodeTable;
  readonly options: TreeOptions;
  readonly xmlDeclaration: XmlDeclaration | null;
  readonly doctype: Doctype | null;
  readonly dtd: CompiledDtd | null;
  readonly skipped: readonly SkippedReference[];
  readonly unread: readonly UnreadEntity[];
  /** The number of characters that `maxExpansionRatio` allowed entities to add. */
  readonly allowance: number;
  /** Set if XInclude was applied to the tree. */
  readonly inclusions?: Inclusions;
  /**
   * Set if the tree is a window on a long document. Whoever keeps row numbers or spans subscribes here, and is called
   * before each cut, while the old rows are still in the table.
   */
  readonly onCut?: (listener: (cut: Cut) => void) => void;
}

export interface Inclusions {
  /** The tree before inclusion. */
  readonly unexpanded: Tree;
  /** The unparsed entities that attributes of included elements refer to. */
  readonly entities: ReadonlyMap<string, EntityDecl>;
}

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
  return dtd?.declarations.attributes.get(table.name(element));
}

export function attributeDeclOf(tree: Tree, element: number, name: string): AttributeDecl | undefined {
  return attributeSetOf(tree, element)?.byName.get(name);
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

/** Returns the value of a specified or defaulted attribute, or null if the element has none of this name. */
export function attributeValueOf(
  tree: Tree,
  element: number,
  name: string,
  read: typeof unmarkedValueOf = unmarkedValueOf,
): string | null {
  const { table } = tree;
  for (let row = element + 1, end = table.afterAttributes(element); row < end; row++)
    if (table.name(row) === name) return read(tree, { name, row, defaultedBy: null });
  const declaration = attributeDeclOf(tree, element, name);
  if (declaration === undefined || declaration.defaultValue === null) return null;
  return read(tree, { name, row: element, defaultedBy: declaration });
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
