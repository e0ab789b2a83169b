import type { Location } from "../../diagnostics/diagnostic";
import { startOf } from "../../diagnostics/source";
import { localNameOf, prefixOf } from "../namespaces";
import { Kind } from "../rows";
import { type Attribute, valueOf } from "../tree";
import type { Attr, AttributeList, Element } from "../types";
import { BaseNode, storeOf } from "./base";
import type { NodeStore } from "./store";

export let attributeOf: (node: AttrNode) => Attribute;

export class AttrNode extends BaseNode implements Attr {
  readonly #attribute: Attribute;
  readonly #order: number;
  #value: string | null = null;

  static {
    attributeOf = (node: AttrNode): Attribute => node.#attribute;
  }

  constructor(store: NodeStore, attribute: Attribute, order: number) {
    super(store, attribute.row);
    this.#attribute = attribute;
    this.#order = order;
  }

  get nodeType(): 2 {
    return Kind.Attribute;
  }

  get name(): string {
    return this.#attribute.name;
  }

  get value(): string {
    return (this.#value ??= valueOf(storeOf(this).tree, this.#attribute));
  }

  get specified(): boolean {
    return this.#attribute.defaultedBy === null;
  }

  get ownerElement(): Element {
    const store = storeOf(this);
    const { row } = this.#attribute;
    return store.element(this.specified ? store.table.parent(row) : row);
  }

  get localName(): string {
    return localNameOf(this.name);
  }

  get prefix(): string | null {
    return prefixOf(this.name) || null;
  }

  get namespaceURI(): string | null {
    return storeOf(this).namespaces.ofAttribute(this.name, this.#attribute.row);
  }

  override get nodeName(): string {
    return this.name;
  }

  override get nodeValue(): string {
    return this.value;
  }

  override get textContent(): string {
    return this.value;
  }

  override get parentNode(): null {
    return null;
  }

  override get previousSibling(): null {
    return null;
  }

  override get nextSibling(): null {
    return null;
  }

  override get location(): Location {
    const span = this.#attribute.defaultedBy?.span;
    return span === undefined ? super.location : startOf(span);
  }

  override get endLocation(): Location {
    const span = this.#attribute.defaultedBy?.span;
    return span === undefined ? super.endLocation : span.source.locate(span.end);
  }

  protected override get order(): number {
    return this.#order;
  }
}

export class AttrArray extends Array<Attr> implements AttributeList {
  /** So that `map` and `filter` give plain arrays. */
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  item(index: number): Attr | null {
    return index >= 0 ? (this.at(index) ?? null) : null;
  }
}
