import { localNameOf } from "../namespaces";
import { Kind, Row } from "../rows";
import type { ChildNode, ContainerBase, Element } from "../types";
import { BaseNode, HANDLE, NO_NODES, ROW } from "./base";
import type { NodeStore, StoreHandle } from "./store";

/** The base class of the nodes that can have children: elements and the document. */
export abstract class ContainerNode extends BaseNode implements ContainerBase {
  readonly #store: NodeStore;
  readonly #row: number;
  /** Cached, because finding it means skipping the attributes. `Row.Document` stands for "not yet computed". */
  #firstChildRow: number = Row.Document;
  #childNodes: readonly ChildNode[] | null = null;
  #children: readonly Element[] | null = null;

  constructor(store: NodeStore, row: number) {
    super();
    this.#store = store;
    this.#row = row;
  }

  get [HANDLE](): StoreHandle {
    return this.#store.handle;
  }

  get [ROW](): number {
    return this.#row;
  }

  override get firstChild(): ChildNode | null {
    if (this.#firstChildRow === Row.Document) this.#firstChildRow = this.#store.table.firstChild(this.#row);
    return this.#store.childOrNull(this.#firstChildRow);
  }

  override get childNodes(): readonly ChildNode[] {
    return (this.#childNodes ??= this.#listChildren(false));
  }

  get children(): readonly Element[] {
    return (this.#children ??= this.#listChildren(true) as readonly Element[]);
  }

  get firstElementChild(): Element | null {
    return this.#store.elementFrom(this.#store.table.firstChild(this.#row));
  }

  get lastElementChild(): Element | null {
    return this.children.at(-1) ?? null;
  }

  get childElementCount(): number {
    return this.children.length;
  }

  getElementsByTagName(name: string): readonly Element[] {
    const { table } = this.#store;
    return this.#findElements((row) => name === "*" || table.name(row) === name);
  }

  getElementsByTagNameNS(namespaceURI: string | null, localName: string): readonly Element[] {
    const { table, namespaces } = this.#store;
    const namespace = namespaces.withUri(namespaceURI);
    if (namespace === undefined && namespaceURI !== "*") return NO_NODES;
    return this.#findElements(
      (row) =>
        (localName === "*" || localNameOf(table.name(row)) === localName) &&
        (namespaceURI === "*" || namespaces.ofElement(table.name(row), row) === namespace),
    );
  }

  #listChildren(onlyElements: boolean): readonly ChildNode[] {
    const store = this.#store;
    const { table } = store;
    const first = table.firstChild(this.#row);
    // Count first: an array that grows by `push` keeps room for 16 more items.
    let count = 0;
    for (let row = first; row !== Row.None; row = table.nextSibling(row)) {
      if (!onlyElements || table.kind(row) === Kind.Element) count++;
    }
    if (count === 0) return NO_NODES;
    const nodes = new Array<ChildNode>(count);
    for (let row = first, index = 0; index < count; row = table.nextSibling(row)) {
      if (!onlyElements || table.kind(row) === Kind.Element) nodes[index++] = store.child(row);
    }
    return Object.freeze(nodes);
  }

  #findElements(matches: (row: number) => boolean): readonly Element[] {
    const store = this.#store;
    const { table } = store;
    const found: Element[] = [];
    for (let row = this.#row + 1, end = table.after(this.#row); row < end; row++) {
      if (table.kind(row) === Kind.Element && matches(row)) found.push(store.element(row));
    }
    return Object.freeze(found);
  }
}
