import type { Span } from "../../base/text/source";
import type { Bindings } from "../../schema/xsd/bindings";
import { builtIn } from "../../schema/xsd/datatypes/built-in";
import type { Origin } from "../../schema/xsd/derivation";
import { internalize, XSD_NAMESPACE } from "../../schema/xsd/names";
import { attributeValueOf, findAttribute, namespacedAttributesOf, unmarkedValueOf } from "../../tree/attributes";
import { rootOf } from "../../tree/children";
import { localNameOf, prefixDeclaredBy, prefixOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { documentationOf } from "./documentation";

const TOKEN = builtIn("token");

/** A file of a schema, in one target namespace. A file without one takes that of each file that includes it. */
export interface SchemaDocument {
  readonly tree: Tree;
  readonly namespace: string;
  /** Whether `namespace` is not its own. */
  readonly isChameleon: boolean;
  /** The namespaces that it imports. */
  readonly imports: Set<string>;
  readonly nameIds: ReadonlyMap<string, number>;
  /** The values of `blockDefault` and the like, or "". */
  readonly defaults: Readonly<Record<"block" | "final" | "elementForm" | "attributeForm", string>>;
}

/** With a `namespace`, the file takes that in place of none. */
export function documentOf(tree: Tree, namespace?: string): SchemaDocument {
  const root = rootOf(tree.table);
  const value = (name: string): string => TOKEN.normalize(attributeValueOf(tree, root, name) ?? "");
  const [block, final, elementForm, attributeForm] = ["block", "final", "elementForm", "attributeForm"].map((name) =>
    value(`${name}Default`),
  );
  return {
    tree,
    namespace: internalize(namespace ?? value("targetNamespace")),
    isChameleon: namespace !== undefined,
    imports: new Set(),
    nameIds: new Map(tree.table.names.map((name, id) => [internalize(name), id])),
    defaults: { block, final, elementForm, attributeForm },
  };
}

/** An element of XML Schema in a schema document. Annotations have no nodes. */
export class SchemaNode implements Origin {
  readonly root: SchemaNode;
  /** The global definition or declaration that it is, or is in. */
  readonly topLevel: SchemaNode;
  readonly children: SchemaNode[] = [];
  /** Whether its own markup has a fault that has been reported. */
  isMalformed: boolean = false;
  /** Whether it holds or refers to something that is at fault, so that a further fault may only follow from that. */
  isInDoubt: boolean = false;
  /** For a child of `redefine`, the definition that it replaces. */
  redefined: SchemaNode | null = null;
  #span: Span | null = null;

  constructor(
    readonly document: SchemaDocument,
    readonly row: number,
    /** Its local name. */
    readonly kind: string,
    readonly parent: SchemaNode | null,
    readonly bindings: Bindings,
  ) {
    this.root = parent?.root ?? this;
    this.topLevel = parent === null || this.isTopLevel ? this : parent.topLevel;
  }

  get span(): Span {
    return (this.#span ??= this.document.tree.table.startTag(this.row));
  }

  /** As it is written. */
  get tagName(): string {
    return this.document.tree.table.name(this.row);
  }

  get isTopLevel(): boolean {
    return this.parent?.kind === "schema" || this.parent?.kind === "redefine";
  }

  /** The value of an attribute, with its white space. */
  text(name: string): string | null {
    const { tree, nameIds } = this.document;
    if (tree.dtd !== null) return attributeValueOf(tree, this.row, name);
    // A node is asked for a dozen attributes, most of which the whole file does not have.
    const { table } = tree;
    const nameId = nameIds.get(name);
    if (nameId === undefined) return null;
    for (let row = this.row + 1; row < table.count && table.kind(row) === Kind.Attribute; row++)
      if (table.nameId(row) === nameId) return table.value(row);
    return null;
  }

  /** The value of an attribute, with its white space collapsed. */
  token(name: string): string | null {
    const value = this.text(name);
    return value && TOKEN.normalize(value);
  }

  has(name: string): boolean {
    return this.text(name) !== null;
  }

  flag(name: string): boolean {
    const value = this.token(name);
    return value === "true" || value === "1";
  }

  child(...kinds: string[]): SchemaNode | undefined {
    return this.children.find(({ kind }) => kinds.includes(kind));
  }

  /** The place of an attribute, or of the element's name if there is no such attribute. */
  spanOf(attribute: string = ""): Span {
    const { tree } = this.document;
    const row = findAttribute(tree, this.row, attribute)?.row ?? this.row;
    return row === this.row ? tree.table.tagName(row) : tree.table.span(row);
  }

  markInDoubt(): void {
    this.isInDoubt = true;
    for (let node = this.parent; node?.parent && !node.isInDoubt; node = node.parent) node.isInDoubt = true;
  }

  documentation(): string | null {
    return documentationOf(this.document.tree, this.row);
  }
}

/** The origin of each component that is read from a document is its node. */
export function nodeOf(origin: Origin): SchemaNode {
  if (origin instanceof SchemaNode) return origin;
  throw new TypeError("this component is built in");
}

/** Returns the nodes of a document in their order, starting with `root`. `skips` can leave a node out. */
export function nodesOf(
  document: SchemaDocument,
  root: number,
  outer: Bindings,
  skips?: (node: SchemaNode) => boolean,
): SchemaNode[] {
  const { tree } = document;
  const { table } = tree;
  const nodes: SchemaNode[] = [];
  /** By the ID of a name. */
  const parts: (readonly [prefix: string, local: string] | undefined)[] = [];
  let parent = null as SchemaNode | null;
  for (let row = root, end = table.after(root); row < end;) {
    if (!table.isElement(row)) {
      row++;
      continue;
    }
    while (parent !== null && parent.row !== table.parent(row)) parent = parent.parent;
    const [prefix, local] = (parts[table.nameId(row)] ??= [
      prefixOf(table.name(row)),
      internalize(localNameOf(table.name(row))),
    ]);
    const next = table.after(row);
    const bindings: Bindings | null = local === "annotation" ? null : bindingsAt(tree, row, parent?.bindings ?? outer);
    const node: SchemaNode | null =
      bindings?.lookup(prefix) === XSD_NAMESPACE ? new SchemaNode(document, row, local, parent, bindings) : null;
    if (node === null || skips?.(node) === true) {
      row = next;
      continue;
    }
    parent?.children.push(node);
    nodes.push((parent = node));
    row++;
  }
  return nodes;
}

function bindingsAt(tree: Tree, element: number, outer: Bindings): Bindings {
  const { table } = tree;
  let declares = tree.dtd !== null;
  for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++)
    declares ||= table.name(row).startsWith("xmlns");
  let bindings = outer;
  for (const attribute of declares ? namespacedAttributesOf(tree, element) : []) {
    const prefix = prefixDeclaredBy(attribute.name);
    if (prefix !== null) bindings = bindings.with(prefix, internalize(unmarkedValueOf(tree, attribute)));
  }
  return bindings;
}
