import type { AttributeDecl } from "../schema/dtd/declarations";
import { lowerBound } from "../base/text/search";
import { StringMap } from "../base/text/string-map";
import { Kind, Row } from "./rows";
import type { NodeTable } from "./table";
import { type Attribute, markedValueOf, namespacedAttributesOf, type Tree } from "./tree";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";
export const XINCLUDE_NAMESPACE = "http://www.w3.org/2001/XInclude";

/** The prefix of a name, or "" if it has none or is not a qualified name. */
export function prefixOf(name: string): string {
  const colon = name.indexOf(":");
  return colon > 0 && colon < name.length - 1 && !name.includes(":", colon + 1) ? name.slice(0, colon) : "";
}

export function localNameOf(name: string): string {
  const prefix = prefixOf(name);
  return prefix === "" ? name : name.slice(prefix.length + 1);
}

/** The prefix that an attribute of this name binds: "" for the default namespace, null if it binds none. */
export function prefixDeclaredBy(name: string): string | null {
  if (name === "xmlns") return "";
  return name.startsWith("xmlns:") && prefixOf(name) !== "" ? localNameOf(name) : null;
}

/** The name of the attribute that binds a prefix. */
export function declarationOf(prefix: string): string {
  return prefix === "" ? "xmlns" : `xmlns:${prefix}`;
}

const PREFIXES = /(?<![\p{L}\p{N}_.:-])[\p{L}_][\p{L}\p{N}_.-]*(?=:[\p{L}_*])/gu;
const QUALIFIED_NAME = /^\s*[^\s:]+:[^\s:]+\s*$/;

/**
 * The prefixes that an attribute or a text may use, as in `xsi:type="tns:Order"`, `select="tns:a/tns:b"` or
 * `<code>soap:Server</code>`. Only a schema could tell for sure, so a prefix counts if it looks like one.
 */
export function prefixesInValue(table: NodeTable, row: number): readonly string[] {
  const isAttribute = table.kind(row) === Kind.Attribute;
  if (isAttribute ? prefixDeclaredBy(table.name(row)) !== null : table.kind(row) !== Kind.Text) return [];
  const value = table.value(row);
  if (!value.includes(":")) return isAttribute && table.name(row) === "xsi:type" ? [""] : [];
  return isAttribute || QUALIFIED_NAME.test(value) ? (value.match(PREFIXES) ?? []) : [];
}

/** A document has one of these for each namespace, so that a name of any length is compared only once. */
export interface Namespace {
  /** Skipped references in it are marked. */
  readonly uri: string;
}

const XML: Namespace = { uri: XML_NAMESPACE };
const XMLNS: Namespace = { uri: XMLNS_NAMESPACE };

/** The bindings of one prefix through the document: `namespaces[i]` holds from `rows[i]` on. */
interface Timeline {
  readonly rows: number[];
  readonly namespaces: (Namespace | null)[];
}

interface Binding {
  readonly timeline: Timeline;
  readonly namespace: Namespace | null;
}

interface OpenBinding {
  readonly timeline: Timeline;
  readonly element: number;
  readonly hidden: Namespace | null;
}

/** Tells what a prefix means at any row, in time that does not grow with the depth of the row. */
export class Namespaces {
  readonly #timelines = new Map<string, Timeline>();
  readonly #open: OpenBinding[] = [];
  readonly #byUri = new StringMap<Namespace>();
  /** A default binds the same on every element. */
  readonly #byDefault = new Map<AttributeDecl, Binding | null>();
  /** By the number of a name: whether such an attribute, or a default of such an element, declares a namespace. */
  readonly #isDeclaration: (boolean | undefined)[] = [];
  readonly #hasDefault: (boolean | undefined)[] = [];
  #next: number = 1;

  constructor(private readonly tree: Tree) {
    for (const namespace of [XML, XMLNS]) this.#byUri.set(namespace.uri, namespace);
  }

  /** Whether any namespace is declared. */
  get hasAny(): boolean {
    return this.#timelines.size > 0;
  }

  /** Takes in the start tags before the row `end`. Only their elements and attributes can be asked about. */
  advance(end: number): this {
    const { table } = this.tree;
    let row = this.#next;
    while (row < end) {
      const element = row++;
      if (table.kind(element) !== Kind.Element) continue;
      this.#closeInside(table.parent(element), element);
      let declares = (this.#hasDefault[table.nameId(element)] ??= defaultsDeclaration(this.tree, table.name(element)));
      for (const last = table.afterAttributes(element); row < last; row++)
        declares ||= this.#isDeclaration[table.nameId(row)] ??= prefixDeclaredBy(table.name(row)) !== null;
      if (declares) this.#bind(element);
    }
    this.#next = row;
    return this;
  }

  /** The namespace that `prefix` is bound to at `row`; "" asks for the default namespace. */
  lookup(prefix: string, row: number): Namespace | null {
    if (prefix === "xml") return XML;
    const timeline = this.#timelines.get(prefix);
    return timeline === undefined ? null : timeline.namespaces[lowerBound(timeline.rows, row + 1) - 1];
  }

  /** Null for no namespace. An unbound prefix stands for one that is not known, and gives undefined. */
  ofElement(name: string, row: number): Namespace | null | undefined {
    const prefix = prefixOf(name);
    return this.lookup(prefix, row) ?? (prefix === "" ? null : undefined);
  }

  /** The same for an attribute, to which the default namespace does not apply. */
  ofAttribute(name: string, row: number): Namespace | null | undefined {
    if (prefixDeclaredBy(name) !== null) return XMLNS;
    return prefixOf(name) === "" ? null : this.ofElement(name, row);
  }

  /** The DOM's "locate a namespace prefix": the nearest one for `uri`, even where an inner declaration hides it. */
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

  /** Null for no namespace, and undefined for one that the document does not have. */
  named(uri: string | null): Namespace | null | undefined {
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
      const hidden = timeline.namespaces[timeline.namespaces.length - 1];
      if (namespace === hidden) continue;
      this.#open.push({ timeline, element, hidden });
      change(timeline, element, namespace);
    }
  }

  #bindingOf(attribute: Attribute): Binding | null {
    const prefix = prefixDeclaredBy(attribute.name);
    if (prefix === null) return null;
    let timeline = this.#timelines.get(prefix);
    if (timeline === undefined) this.#timelines.set(prefix, (timeline = { rows: [0], namespaces: [null] }));
    const uri = markedValueOf(this.tree, attribute);
    let namespace = this.named(uri);
    if (namespace === undefined) this.#byUri.set(uri, (namespace = { uri }));
    return { timeline, namespace };
  }

  /** At `row`, a child of `parent`, the elements inside `parent` have all ended, and so have their bindings. */
  #closeInside(parent: number, row: number): void {
    for (let last = this.#open.at(-1); last !== undefined && last.element > parent; last = this.#open.at(-1)) {
      change(last.timeline, row, last.hidden);
      this.#open.pop();
    }
  }
}

/** Siblings that bind a prefix alike need no change between them. */
function change({ rows, namespaces }: Timeline, row: number, namespace: Namespace | null): void {
  if (rows[rows.length - 1] === row) {
    rows.pop();
    namespaces.pop();
  }
  if (namespaces[namespaces.length - 1] === namespace) return;
  rows.push(row);
  namespaces.push(namespace);
}

function defaultsDeclaration({ dtd }: Tree, element: string): boolean {
  const defaults = dtd?.declarations.attributes.get(element)?.namespaced ?? [];
  return defaults.some(({ name }: AttributeDecl): boolean => prefixDeclaredBy(name) !== null);
}
