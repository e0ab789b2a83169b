import type { Original } from "../../base/encoding/original";
import { type Namespace, Namespaces } from "../namespaces";
import { Kind, Row } from "../rows";
import type { NodeTable } from "../table";
import type { Tree } from "../tree";
import type { ChildNode, Document, Element } from "../types";
import { readableValue } from "../unread";

const PAGE_BITS = 8;
const PAGE_SIZE = 1 << PAGE_BITS;

type Page = (ChildNode | undefined)[];

export let storeBehind: (handle: Handle) => NodeStore;

/** What a node shows of its store. Anyone can find a node's symbols, but only `storeBehind` opens this. */
export class Handle {
  readonly #store: NodeStore;

  constructor(store: NodeStore) {
    this.#store = store;
  }

  static {
    storeBehind = (handle: Handle): NodeStore => handle.#store;
  }
}

/** Makes the node objects of one document as they are asked for, each once. */
export abstract class NodeStore {
  readonly table: NodeTable;
  readonly handle: Handle = new Handle(this);
  abstract readonly document: Document;
  /** In pages, so that reading a few nodes of a large document costs little. */
  #pages: (Page | undefined)[] | null = null;
  #namespaces: Namespaces | null = null;

  constructor(
    readonly tree: Tree,
    /** Null for a record of a stream. */
    readonly original: Original | null,
  ) {
    this.table = tree.table;
  }

  protected abstract create(row: number): ChildNode;

  get namespaces(): Namespaces {
    return (this.#namespaces ??= new Namespaces(this.tree).advance(this.table.count));
  }

  /** The name of a namespace for a program, which has asked the node at `row`. */
  uriOf(namespace: Namespace | null | undefined, row: number): string | null {
    return namespace ? readableValue(this.tree, namespace.uri, row) : null;
  }

  child(row: number): ChildNode {
    const { count } = this.table;
    const pages = (this.#pages ??= new Array<Page>((count >> PAGE_BITS) + 1));
    const page = (pages[row >> PAGE_BITS] ??= new Array<undefined>(Math.min(count, PAGE_SIZE)));
    return (page[row & (PAGE_SIZE - 1)] ??= this.create(row));
  }

  childOrNull(row: number): ChildNode | null {
    return row === Row.None ? null : this.child(row);
  }

  element(row: number): Element {
    return this.child(row) as Element;
  }

  elementOrNull(row: number): Element | null {
    return row === Row.None ? null : this.element(row);
  }

  /** The first element among a row and its later siblings. */
  elementFrom(first: number): Element | null {
    let row = first;
    while (row !== Row.None && this.table.kind(row) !== Kind.Element) row = this.table.nextSibling(row);
    return this.elementOrNull(row);
  }
}
