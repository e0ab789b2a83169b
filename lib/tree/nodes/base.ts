import type { Location } from "../../diagnostics/diagnostic";
import { startOf } from "../../diagnostics/source";
import { INSPECT } from "../../dtd/frozen-map";
import { Kind, Row } from "../rows";
import type { ChildNode, Document, Element, Node, NodeBase } from "../types";
import { inspectNode, type Inspector, type InspectOptions, toJson } from "./describe";
import type { NodeStore } from "./store";

const enum Position {
  Disconnected = 1,
  Preceding = 2,
  Following = 4,
  Contains = 8,
  ContainedBy = 16,
  ImplementationSpecific = 32,
}

/** A namespace node of an XPath package: not one of ours, but placed by its element. */
interface ForeignNode {
  readonly ownerElement?: unknown;
}

const IDENTITY = Symbol("node");
const NO_NODES: readonly never[] = Object.freeze([]);
let nodeCount = 0;

// A node's store and row are private, so that no cast reaches the tables. These are the only ways in.
export let storeOf: (node: BaseNode) => NodeStore;
export let rowOf: (node: BaseNode) => number;
export let isNode: (value: unknown) => value is BaseNode;

export abstract class BaseNode implements NodeBase {
  readonly #store: NodeStore;
  readonly #row: number;
  /** Deep-equality checks see only own properties. Without this one, all nodes would look alike to them. */
  readonly [IDENTITY]: number;

  static {
    storeOf = (node: BaseNode): NodeStore => node.#store;
    rowOf = (node: BaseNode): number => node.#row;
    isNode = (value: unknown): value is BaseNode => typeof value === "object" && value !== null && #row in value;
  }

  constructor(store: NodeStore, row: number) {
    this.#store = store;
    this.#row = row;
    this[IDENTITY] = nodeCount++;
  }

  abstract get nodeType(): number;

  get nodeName(): string {
    return this.#store.table.name(this.#row);
  }

  get nodeValue(): string | null {
    return null;
  }

  get textContent(): string | null {
    return null;
  }

  get parentNode(): Element | Document | null {
    const parent = this.#store.table.parent(this.#row);
    if (parent === Row.None) return null;
    return parent === Row.Document ? this.#store.document : this.#store.element(parent);
  }

  get childNodes(): readonly ChildNode[] {
    return NO_NODES;
  }

  get firstChild(): ChildNode | null {
    return null;
  }

  get lastChild(): ChildNode | null {
    return this.childNodes.at(-1) ?? null;
  }

  get previousSibling(): ChildNode | null {
    return this.#store.childOrNull(this.#store.table.previousSibling(this.#row));
  }

  get nextSibling(): ChildNode | null {
    return this.#store.childOrNull(this.#store.table.nextSibling(this.#row));
  }

  get ownerDocument(): Document | null {
    return this.#row === Row.Document ? null : this.#store.document;
  }

  get location(): Location {
    return startOf(this.#store.table.span(this.#row));
  }

  get endLocation(): Location {
    return startOf(this.#store.table.endPoint(this.#row));
  }

  /** Sorts nodes in document order. Nodes without a row of their own fall between two rows. */
  protected get order(): number {
    return this.#row;
  }

  compareDocumentPosition(other: Node): number {
    const node: unknown = isNode(other) ? other : (other as ForeignNode | null)?.ownerElement;
    if (!isNode(node)) throw new TypeError("compareDocumentPosition needs a node of a document parsed by xmlvet");
    if (node.#store !== this.#store) {
      const isLater = this.#documentIdentity() < node.#documentIdentity();
      return (
        Position.Disconnected | Position.ImplementationSpecific | (isLater ? Position.Following : Position.Preceding)
      );
    }
    const mine = this.order;
    const theirs = node === (other as unknown) ? node.order : node.order + 1 / (1 << 21);
    if (mine === theirs) return 0;
    if (mine < theirs) return Position.Following | (this.#contains(theirs) ? Position.ContainedBy : 0);
    return Position.Preceding | (theirs === node.order && node.#contains(mine) ? Position.Contains : 0);
  }

  #contains(order: number): boolean {
    const isParent = this.nodeType === Kind.Element || this.nodeType === Kind.Document;
    return isParent && order < this.#store.table.after(this.#row);
  }

  #documentIdentity(): number {
    return (this.#store.document as unknown as BaseNode)[IDENTITY];
  }

  toJSON(): object {
    return toJson(this as unknown as Node);
  }

  [INSPECT](depth: number | null, options: InspectOptions, inspect: Inspector): string {
    return inspectNode(this as unknown as Node, depth, options, inspect);
  }
}
