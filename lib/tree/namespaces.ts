import { lowerBound } from "../base/collections/binary-search";
import { StringMap } from "../base/collections/string-map";
import type { AttributeDecl } from "../schema/dtd/declarations";
import { type AttributeRef, attributeSetOf, markedValueOf, namespacedAttributesOf } from "./attributes";
import { Kind, Row } from "./rows";
import type { NodeTable } from "./table";
import type { Tree } from "./tree";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";
export const XINCLUDE_NAMESPACE = "http://www.w3.org/2001/XInclude";

/** Returns the prefix of a name, or "" if the name has none or is not a qualified name. */
export function prefixOf(name: string): string {
  const colon = name.indexOf(":");
  return colon > 0 && colon < name.length - 1 && !name.includes(":", colon + 1) ? name.slice(0, colon) : "";
}

export function localNameOf(name: string): string {
  const prefix = prefixOf(name);
  return prefix === "" ? name : name.slice(prefix.length + 1);
}

/** Returns the prefix that an attribute binds: "" for `xmlns`, and null if it is not a namespace declaration. */
export function prefixDeclaredBy(name: string): string | null {
  if (name === "xmlns") return "";
  return name.startsWith("xmlns:") && prefixOf(name) !== "" ? localNameOf(name) : null;
}

/** Returns the name of the attribute that binds a prefix. */
export function declarationOf(prefix: string): string {
  return prefix === "" ? "xmlns" : `xmlns:${prefix}`;
}

const PREFIXES = /(?<![\p{L}\p{N}_.:-])[\p{L}_][\p{L}\p{N}_.-]*(?=:[\p{L}_*])/gu;
const QUALIFIED_NAME = /^\s*[^\s:]+:[^\s:]+\s*$/;

/**
 * Returns the prefixes that an attribute's value or a text may use, as in `xsi:type="tns:Order"`,
 * `select="tns:a/tns:b"` or `<code>soap:Server</code>`. Only a schema could tell for sure, so whatever looks like a
 * prefix counts.
 */
export function prefixesInValue(table: NodeTable, row: number): readonly string[] {
  const isAttribute = table.kind(row) === Kind.Attribute;
  if (isAttribute ? prefixDeclaredBy(table.name(row)) !== null : table.kind(row) !== Kind.Text) return [];
  const value = table.value(row);
  if (!value.includes(":")) return isAttribute && table.name(row) === "xsi:type" ? [""] : [];
  return isAttribute || QUALIFIED_NAME.test(value) ? (value.match(PREFIXES) ?? []) : [];
}

/** Namespaces are interned for each document, so that they compare by identity however long their URIs are. */
export interface Namespace {
  /** A marked value: see `markedValueOf`. */
  readonly uri: string;
}

const XML: Namespace = { uri: XML_NAMESPACE };
const XMLNS: Namespace = { uri: XMLNS_NAMESPACE };

/** The bindings of one prefix through the document: `namespaces[i]` applies from row `rows[i]` on. */
interface Timeline {
  readonly rows: number[];
  readonly namespaces: (Namespace | null)[];
}

interface Binding {
  readonly timeline: Timeline;
  readonly namespace: Namespace | null;
}

/** Resolves prefixes at any row. A lookup is a binary search, so its cost does not grow with the depth of the row. */
export class Namespaces {
  readonly #timelines = new Map<string, Timeline>();
  /** For each binding whose element has not ended yet, the binding that applies again when it does. */
  readonly #shadowed: (Binding & { readonly element: number })[] = [];
  readonly #byUri = new StringMap<Namespace>();
  /** Cached, because a default attribute binds the same namespace on every element. */
  readonly #byDefault = new Map<AttributeDecl, Binding | null>();
  /** By the ID of an attribute's name: whether the attribute declares a namespace. */
  readonly #isDeclaration: (boolean | undefined)[] = [];
  /** By the ID of an element's name: whether a default attribute of the element declares a namespace. */
  readonly #hasDefault: (boolean | undefined)[] = [];
  #nextRow: number = 1;

  constructor(private readonly tree: Tree) {
    for (const namespace of [XML, XMLNS]) this.#byUri.set(namespace.uri, namespace);
  }

  /** Whether any namespace is declared. */
  get hasAny(): boolean {
    return this.#timelines.size > 0;
  }

  /** Reads the declarations in the start tags before row `end`. Lookups are valid only for the rows read so far. */
  advance(end: number): this {
    const { table } = this.tree;
    let row = this.#nextRow;
    while (row < end) {
      const element = row++;
      if (table.kind(element) !== Kind.Element) continue;
      this.#closeBindings(table.parent(element), element);
      let declares = (this.#hasDefault[table.nameId(element)] ??= hasDefaultDeclaration(this.tree, element));
      for (const last = table.afterAttributes(element); row < last; row++)
        declares ||= this.#isDeclaration[table.nameId(row)] ??= prefixDeclaredBy(table.name(row)) !== null;
      if (declares) this.#bind(element);
    }
    this.#nextRow = row;
    return this;
  }

  /** Returns the namespace that `prefix` is bound to at `row`. The prefix "" stands for the default namespace. */
  lookup(prefix: string, row: number): Namespace | null {
    if (prefix === "xml") return XML;
    const timeline = this.#timelines.get(prefix);
    return timeline === undefined ? null : timeline.namespaces[lowerBound(timeline.rows, row + 1) - 1];
  }

  /** Returns the namespace of an element: null if it is in no namespace, and undefined if its prefix is unbound. */
  ofElement(name: string, row: number): Namespace | null | undefined {
    const prefix = prefixOf(name);
    return this.lookup(prefix, row) ?? (prefix === "" ? null : undefined);
  }

  /** Like `ofElement`, except that the default namespace does not apply to attributes. */
  ofAttribute(name: string, row: number): Namespace | null | undefined {
    if (prefixDeclaredBy(name) !== null) return XMLNS;
    return prefixOf(name) === "" ? null : this.ofElement(name, row);
  }

  /** The DOM's "locate a namespace prefix": the nearest prefix for `uri`, even if an inner declaration shadows it. */
  prefixFor(uri: string, element: number): string | null {
    const { tree } = this;
    for (let row = element; row !== Row.Document; row = tree.table.parent(row)) {
      const own = prefixOf(tree.table.name(row));
      if (own !== "" && this.lookup(own, row)?.uri === uri) return own;
      for (const attribute of namespacedAttributesOf(tree, row)) {
        const prefix = prefixDeclaredBy(attribute.name);
        if (prefix !== null && prefix !== "" && markedValueOf(tree, attribute) === uri) return prefix;
      }
    }
    return null;
  }

  /** Returns null for the empty URI, and undefined for a namespace that the document does not declare. */
  withUri(uri: string | null): Namespace | null | undefined {
    return uri ? this.#byUri.get(uri) : null;
  }

  #bind(element: number): void {
    for (const attribute of namespacedAttributesOf(this.tree, element)) {
      const { defaultedBy } = attribute;
      let binding = defaultedBy === null ? undefined : this.#byDefault.get(defaultedBy);
      if (binding === undefined) {
        binding = this.#bindingOf(attribute);
        if (defaultedBy !== null) this.#byDefault.set(defaultedBy, binding);
      }
      if (binding === null) continue;
      const { timeline, namespace } = binding;
      const shadowed = timeline.namespaces[timeline.namespaces.length - 1];
      if (namespace === shadowed) continue;
      this.#shadowed.push({ timeline, namespace: shadowed, element });
      rebind(timeline, element, namespace);
    }
  }

  #bindingOf(attribute: AttributeRef): Binding | null {
    const prefix = prefixDeclaredBy(attribute.name);
    if (prefix === null) return null;
    let timeline = this.#timelines.get(prefix);
    if (timeline === undefined) this.#timelines.set(prefix, (timeline = { rows: [0], namespaces: [null] }));
    const uri = markedValueOf(this.tree, attribute);
    let namespace = this.withUri(uri);
    if (namespace === undefined) this.#byUri.set(uri, (namespace = { uri }));
    return { timeline, namespace };
  }

  /** Ends the bindings of the earlier descendants of `parent`, which have all ended before its child `row`. */
  #closeBindings(parent: number, row: number): void {
    for (let last = this.#shadowed.at(-1); last !== undefined && last.element > parent; last = this.#shadowed.at(-1)) {
      rebind(last.timeline, row, last.namespace);
      this.#shadowed.pop();
    }
  }
}

/** Binds a prefix from `row` on. Consecutive siblings that bind it to the same namespace share one entry. */
function rebind({ rows, namespaces }: Timeline, row: number, namespace: Namespace | null): void {
  if (rows[rows.length - 1] === row) {
    rows.pop();
    namespaces.pop();
  }
  if (namespaces[namespaces.length - 1] === namespace) return;
  rows.push(row);
  namespaces.push(namespace);
}

function hasDefaultDeclaration(tree: Tree, element: number): boolean {
  const defaults = attributeSetOf(tree, element)?.namespaced ?? [];
  return defaults.some(({ name }) => prefixDeclaredBy(name) !== null);
}
