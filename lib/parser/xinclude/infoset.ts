import { collapseSpaces } from "../../base/characters/normalize";
import { StringMap } from "../../base/collections/string-map";
import type { Speller } from "../../base/messages/spelling";
import { quote } from "../../base/messages/wording";
import { attributeDeclOf } from "../../tree/attributes";
import { localNameOf, Namespaces, prefixOf, XINCLUDE_NAMESPACE } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { Inheritance } from "./inheritance";
import type { ElementPath, Pointer } from "./pointer";

/** A document that nodes are copied from (the specification's "infoset"), with the indexes that pointers need. */
export class Infoset {
  readonly table: NodeTable;
  readonly namespaces: Namespaces;
  readonly inheritance: Inheritance;
  /** By row: 1 if the row has been copied. Further copies count as expansion. */
  readonly copied: Uint8Array;
  #ids: StringMap<number> | null = null;
  readonly #childElements = new Map<number, number[]>();

  constructor(
    readonly tree: Tree,
    /** The elements whose children recovery had to guess. */
    readonly guessedElements: ReadonlySet<number>,
    /** The rows of attributes that are IDs according to the DTD of an included document. */
    private readonly includedIds: ReadonlySet<number> = new Set(),
  ) {
    this.table = tree.table;
    this.namespaces = new Namespaces(tree).advance(tree.table.count);
    this.inheritance = new Inheritance(tree);
    this.copied = new Uint8Array(tree.table.count);
  }

  get mayInclude(): boolean {
    return this.namespaces.withUri(XINCLUDE_NAMESPACE) !== undefined;
  }

  get hasRoot(): boolean {
    return this.#childElementsOf(Row.Document).length > 0;
  }

  /** Returns the local name of an element in the XInclude namespace, and null for any other node. */
  xincludeName(row: number): string | null {
    if (this.table.kind(row) !== Kind.Element) return null;
    const name = this.table.name(row);
    return this.namespaces.lookup(prefixOf(name), row)?.uri === XINCLUDE_NAMESPACE ? localNameOf(name) : null;
  }

  isId(attribute: number): boolean {
    const { table } = this;
    const name = table.name(attribute);
    if (name === "xml:id" || this.includedIds.has(attribute)) return true;
    return attributeDeclOf(this.tree, table.parent(attribute), name)?.type === "ID";
  }

  /** Returns the row of the element that a pointer identifies, or a message that says why there is none. */
  find({ paths, problem }: Pointer, speller: Speller): number | string {
    for (const path of paths) {
      const element = this.#follow(path);
      if (element !== undefined) return element;
    }
    const id = paths.at(0)?.id ?? null;
    const ids = this.#indexIds();
    if (problem !== null || id === null || ids.has(id)) return problem ?? "no element is at that path";
    const hint = speller.didYouMean(id, ids.shortKeys(), quote);
    const rule = this.tree.dtd === null ? "; in a file without a DTD, only xml:id gives an ID" : "";
    return `no element has the ID ${quote(id)}${hint || rule}`;
  }

  #follow({ id, steps }: ElementPath): number | undefined {
    return steps.reduce(
      (parent, step) => (parent === undefined ? parent : this.#childElementsOf(parent).at(step - 1)),
      id === null ? Row.Document : this.#indexIds().get(id),
    );
  }

  #childElementsOf(parent: number): number[] {
    const { table } = this;
    let children = this.#childElements.get(parent);
    if (children !== undefined) return children;
    this.#childElements.set(parent, (children = []));
    for (let row = table.firstChild(parent); row !== Row.None; row = table.nextSibling(row))
      if (table.kind(row) === Kind.Element) children.push(row);
    return children;
  }

  #indexIds(): StringMap<number> {
    if (this.#ids !== null) return this.#ids;
    const { table } = this;
    this.#ids = new StringMap();
    // In reverse, so that the first of two elements with the same ID wins.
    for (let row = table.count - 1; row > Row.Document; row--) {
      if (table.kind(row) === Kind.Attribute && this.isId(row))
        this.#ids.set(collapseSpaces(table.value(row)), table.parent(row));
    }
    return this.#ids;
  }
}
