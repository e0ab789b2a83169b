import { collapseSpaces } from "../../base/characters/normalize";
import { StringMap } from "../../base/collections/string-map";
import type { Speller } from "../../base/messages/spelling";
import { quote } from "../../base/messages/wording";
import { attributeDeclOf, attributeValueOf } from "../../tree/attributes";
import { baseUriOfFile, resolveBase } from "../../tree/base-uri";
import { localNameOf, Namespaces, XINCLUDE_NAMESPACE } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { inherited } from "../../tree/walk";
import type { Pointer } from "./pointer";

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
    this.inheritance = inheritanceOf(tree);
    this.copied = new Uint8Array(tree.table.count);
  }

  /** Returns the local name of an element in the XInclude namespace, and null for any other node. */
  xincludeName(row: number): string | null {
    if (!this.table.isElement(row)) return null;
    const name = this.table.name(row);
    return this.namespaces.ofElement(name, row)?.uri === XINCLUDE_NAMESPACE ? localNameOf(name) : null;
  }

  isId(attribute: number): boolean {
    const { table } = this;
    const name = table.name(attribute);
    if (name === "xml:id" || this.includedIds.has(attribute)) return true;
    return attributeDeclOf(this.tree, table.parent(attribute), name)?.type === "ID";
  }

  /** Returns the row of the element that a pointer identifies, or a message that says why there is none. */
  find({ paths, problem }: Pointer, speller: Speller): number | string {
    for (const { id, steps } of paths) {
      let element = id === null ? Row.Document : this.#indexIds().get(id);
      for (const step of steps) if (element !== undefined) element = this.childElementsOf(element).at(step - 1);
      if (element !== undefined) return element;
    }
    const id = paths.at(0)?.id ?? null;
    const ids = this.#indexIds();
    if (problem !== null || id === null || ids.has(id)) return problem ?? "no element is at that path";
    const hint = speller.didYouMean(id, ids.shortKeys(), quote);
    const rule = this.tree.dtd === null ? "; in a file without a DTD, only xml:id gives an ID" : "";
    return `no element has the ID ${quote(id)}${hint || rule}`;
  }

  childElementsOf(parent: number): number[] {
    const { table } = this;
    const children = this.#childElements.get(parent) ?? table.children(parent).filter((row) => table.isElement(row));
    this.#childElements.set(parent, children);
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

/** The values of `xml:base` and `xml:lang` that apply at a node. */
interface BaseAndLanguage {
  readonly base: string | null;
  /** "" if there is none. */
  readonly language: string;
}

export type Inheritance = (node: number) => BaseAndLanguage;

/** Computes each element's base URI and language once. The tree may still be growing. */
export function inheritanceOf(tree: Tree): Inheritance {
  const { table, options } = tree;
  const known = { [Row.Document]: { base: baseUriOfFile(table.startPoint(Row.Document).source), language: "" } };
  const derive = (row: number, outer: BaseAndLanguage): BaseAndLanguage => {
    const own = (name: string): string | null => (table.isElement(row) ? attributeValueOf(tree, row, name) : null);
    const language = own("xml:lang") ?? outer.language;
    const included = table.included?.get(row);
    if (included !== undefined) return { base: included, language };

    const { source } = table.startPoint(row);
    const base = source === table.startPoint(table.parent(row)).source ? outer.base : baseUriOfFile(source);
    const reference = own("xml:base");
    if (reference === null) return { base, language };
    // A URI over the limit is refused only where an inclusion uses it. Until then, do not let it grow further.
    const longer = base !== null && base.length >= reference.length ? base : reference;
    return {
      base: longer.length > options.limits.maxIdentifierLength ? longer : resolveBase(base, reference),
      language,
    };
  };
  return (node) => inherited(table, node, known, derive);
}
