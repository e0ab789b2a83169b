import { type Location, startLocationOf } from "../../base/text/source";
import type { AttributeDecl } from "../../schema/dtd/declarations";
import { type AttributeRef, unmarkedValueOf } from "../attributes";
import { localNameOf, prefixOf } from "../namespaces";
import { Kind } from "../rows";
import type { Attr, AttributeList, Element } from "../types";
import { publicValueOf } from "../unread";
import { BaseNode, HANDLE, MAX_UNCACHED_LENGTH, ROW } from "./base";
import { DISPLAY_TEXT } from "./inspect";
import type { NodeStore, StoreHandle } from "./store";

export let attributeOf: (node: AttrNode) => AttributeRef;

/** Describes an attribute that the DTD supplied, which has no row. */
interface DefaultedAttribute {
  readonly declaration: AttributeDecl;
  /** See `BaseNode.order`. */
  readonly order: number;
}

export class AttrNode extends BaseNode implements Attr {
  readonly #store: NodeStore;
  /** For a defaulted attribute, the row of its element. */
  readonly #row: number;
  readonly #default: DefaultedAttribute | null;
  #value: string | null = null;

  constructor(store: NodeStore, row: number, byDefault: DefaultedAttribute | null) {
    super();
    this.#store = store;
    this.#row = row;
    this.#default = byDefault;
  }

  static {
    attributeOf = (node: AttrNode): AttributeRef => ({
      name: node.name,
      row: node.#row,
      defaultedBy: node.#default?.declaration ?? null,
    });
  }

  get [HANDLE](): StoreHandle {
    return this.#store.handle;
  }

  get [ROW](): number {
    return this.#row;
  }

  get nodeType(): 2 {
    return Kind.Attribute;
  }

  get name(): string {
    return this.#default?.declaration.name ?? this.#store.table.name(this.#row);
  }

  get value(): string {
    const value = this.#value ?? publicValueOf(this.#store.tree, attributeOf(this));
    if (value.length > MAX_UNCACHED_LENGTH) this.#value = value;
    return value;
  }

  get [DISPLAY_TEXT](): string {
    return unmarkedValueOf(this.#store.tree, attributeOf(this));
  }

  get specified(): boolean {
    return this.#default === null;
  }

  get ownerElement(): Element {
    return this.#store.element(this.specified ? this.#store.table.parent(this.#row) : this.#row);
  }

  get localName(): string {
    return localNameOf(this.name);
  }

  get prefix(): string | null {
    return prefixOf(this.name) || null;
  }

  get namespaceURI(): string | null {
    return this.#store.uriOf(this.#store.namespaces.ofAttribute(this.name, this.#row), this.#row);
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
    const span = this.#default?.declaration.span;
    return span === undefined ? super.location : startLocationOf(span);
  }

  override get endLocation(): Location {
    const span = this.#default?.declaration.span;
    return span === undefined ? super.endLocation : span.source.locate(span.end);
  }

  protected override get order(): number {
    return this.#default?.order ?? this.#row;
  }
}

export class AttrArray extends Array<Attr> implements AttributeList {
  // eslint-disable-next-line @typescript-eslint/no-useless-constructor -- the implicit one is five times as slow
  constructor(length: number) {
    super(length);
  }

  item(index: number): Attr | null {
    return index >= 0 ? (this.at(index) ?? null) : null;
  }
}

// Makes `map` and `filter` return plain arrays. `Symbol.species` would too, but V8 then keeps failing to compile the
// constructor.
AttrArray.prototype.constructor = Array;
