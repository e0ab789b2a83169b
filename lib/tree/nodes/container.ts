import { localNameOf, prefixOf } from "../namespaces";
import { Kind, Row } from "../rows";
import type { ChildNode, ContainerBase, Element } from "../types";
import { BaseNode, rowOf, storeOf } from "./base";

export abstract class ContainerNode extends BaseNode implements ContainerBase {
  #firstChild: ChildNode | null | undefined = undefined;
  #childNodes: readonly ChildNode[] | null = null;
  #children: readonly Element[] | null = null;

  override get firstChild(): ChildNode | null {
    if (this.#firstChild === undefined) {
      const store = storeOf(this);
      this.#firstChild = store.childOrNull(store.table.firstChild(rowOf(this)));
    }
    return this.#firstChild;
  }

  override get childNodes(): readonly ChildNode[] {
    return (this.#childNodes ??= this.#listChildren(false));
  }

  get children(): readonly Element[] {
    return (this.#children ??= this.#listChildren(true) as readonly Element[]);
  }

  getElementsByTagName(name: string): readonly Element[] {
    const { table } = storeOf(this);
    return this.#findElements((row: number): boolean => name === "*" || table.name(row) === name);
  }

  getElementsByTagNameNS(namespaceURI: string | null, localName: string): readonly Element[] {
    const { table, namespaces } = storeOf(this);
    return this.#findElements(
      (row: number): boolean =>
        (localName === "*" || localNameOf(table.name(row)) === localName) &&
        (namespaceURI === "*" || (namespaces.lookup(prefixOf(table.name(row)), row) ?? "") === (namespaceURI ?? "")),
    );
  }

  #listChildren(onlyElements: boolean): readonly ChildNode[] {
    const store = storeOf(this);
    const { table } = store;
    const nodes: ChildNode[] = [];
    for (let row = table.firstChild(rowOf(this)); row !== Row.None; row = table.nextSibling(row)) {
      if (!onlyElements || table.kind(row) === Kind.Element) nodes.push(store.child(row));
    }
    return Object.freeze(nodes);
  }

  #findElements(matches: (row: number) => boolean): readonly Element[] {
    const store = storeOf(this);
    const { table } = store;
    const found: Element[] = [];
    for (let row = rowOf(this) + 1, end = table.after(rowOf(this)); row < end; row++) {
      if (table.kind(row) === Kind.Element && matches(row)) found.push(store.element(row));
    }
    return Object.freeze(found);
  }
}
