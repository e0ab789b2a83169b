import type { OriginalInput } from "../../base/input/original";
import { type Namespace, Namespaces } from "../namespaces";
import { Row } from "../rows";
import type { NodeTable } from "../table";
import type { Tree } from "../tree";
import type { ChildNode, Document, Element } from "../types";
import { publicValue } from "../unread";

const PAGE_BITS = 8;
const PAGE_SIZE = 1 << PAGE_BITS;

type Page = (ChildNode | undefined)[];

export let openHandle: (handle: StoreHandle) => NodeStore;

/**
 * An opaque reference to a store. Reflection can find a node's symbol keys, so the key `HANDLE` returns this object,
 * which only `openHandle` can unwrap.
 */
export class StoreHandle {
  readonly #store: NodeStore;

  constructor(store: NodeStore) {
    this.#store = store;
  }

  static {
    openHandle = (handle: StoreHandle): NodeStore => handle.#store;
  }
}

/** Creates the node objects of one document on demand, and caches them, so that a row is always the same object. */
export abstract class NodeStore {
  readonly table: NodeTable;
  readonly handle: StoreHandle = new StoreHandle(this);
  abstract readonly document: Document;
  /** The cache is paged, so that reading a few nodes of a large document allocates little. */
  #pages: (Page | undefined)[] | null = null;
  #namespaces: Namespaces | null = null;

  constructor(
    readonly tree: Tree,
    /** The input, for the editor. Null for a record of a stream. */
    readonly original: OriginalInput | null,
  ) {
    this.table = tree.table;
  }

  protected abstract create(row: number): ChildNode;

  get namespaces(): Namespaces {
    return (this.#namespaces ??= new Namespaces(this.tree).advance(this.table.count));
  }

  /** Returns a namespace's URI for the public API. An error is reported at `row`. */
  uriOf(namespace: Namespace | null | undefined, row: number): string | null {
    return namespace ? publicValue(this.tree, namespace.uri, row) : null;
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

  /** Returns the first element among a row and its following siblings, or its preceding ones. */
  elementFrom(first: number, isBackward: boolean = false): Element | null {
    const { table } = this;
    let row = first;
    while (row !== Row.None && !table.isElement(row))
      row = isBackward ? table.previousSibling(row) : table.nextSibling(row);
    return row === Row.None ? null : this.element(row);
  }
}
