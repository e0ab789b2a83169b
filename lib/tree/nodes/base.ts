import { INSPECT } from "../../base/text/frozen-map";
import type { Location } from "../../base/text/source";
import { startOf } from "../../base/text/source";
import { baseUriOf } from "../base-uri";
import { XMLNS_NAMESPACE } from "../namespaces";
import { Kind, Row } from "../rows";
import type { ChildNode, Document, Element, Node, NodeBase } from "../types";
import { inspectNode, type Inspector, type InspectOptions, toJson } from "./describe";
import { type Handle, type NodeStore, storeBehind } from "./store";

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
export const NO_NODES: readonly never[] = Object.freeze([]);
let nodeCount = 0;

/** A string up to this length is cheaper to make again than for the garbage collector to carry along. */
export const WORTH_KEEPING = 64;

// A node's store and row are private fields, so that no cast reaches the tables. Each family of nodes declares its
// own: V8 makes objects far more slowly once more than four classes share the code that sets a private field.
export const HANDLE = Symbol("handle");
export const ROW = Symbol("row");

export function storeOf(node: BaseNode): NodeStore {
  return storeBehind(node[HANDLE]);
}

export function isNode(value: unknown): value is BaseNode {
  return value instanceof BaseNode;
}

export abstract class BaseNode implements NodeBase {
  /** Deep-equality checks see only own properties. Without this one, all nodes would look alike to them. */
  readonly [IDENTITY]: number = nodeCount++;

  abstract get [HANDLE](): Handle;
  abstract get [ROW](): number;
  abstract get nodeType(): number;

  get nodeName(): string {
    return storeOf(this).table.name(this[ROW]);
  }

  get nodeValue(): string | null {
    return null;
  }

  get textContent(): string | null {
    return null;
  }

  get parentNode(): Element | Document | null {
    const parent = storeOf(this).table.parent(this[ROW]);
    if (parent === Row.None) return null;
    return parent === Row.Document ? storeOf(this).document : storeOf(this).element(parent);
  }

  get parentElement(): Element | null {
    const parent = this.parentNode;
    return parent?.nodeType === Kind.Element ? parent : null;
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
    return storeOf(this).childOrNull(storeOf(this).table.previousSibling(this[ROW]));
  }

  get nextSibling(): ChildNode | null {
    return storeOf(this).childOrNull(storeOf(this).table.nextSibling(this[ROW]));
  }

  get previousElementSibling(): Element | null {
    const { table } = storeOf(this);
    let row = this.parentNode === null ? Row.None : table.previousSibling(this[ROW]);
    while (row !== Row.None && table.kind(row) !== Kind.Element) row = table.previousSibling(row);
    return storeOf(this).elementOrNull(row);
  }

  get nextElementSibling(): Element | null {
    const store = storeOf(this);
    return this.parentNode === null ? null : store.elementFrom(store.table.nextSibling(this[ROW]));
  }

  get ownerDocument(): Document | null {
    return this[ROW] === Row.Document ? null : storeOf(this).document;
  }

  get location(): Location {
    return startOf(storeOf(this).table.span(this[ROW]));
  }

  get endLocation(): Location {
    return startOf(storeOf(this).table.endPoint(this[ROW]));
  }

  get baseURI(): string | null {
    const { tree, table } = storeOf(this);
    // Text may run through several files, so it goes with its element.
    return baseUriOf(tree, this.nodeType === Kind.Text ? table.parent(this[ROW]) : this[ROW]);
  }

  hasChildNodes(): boolean {
    return this.firstChild !== null;
  }

  contains(other: Node | null): boolean {
    const node: unknown = other;
    if (node === this) return true;
    if (!isNode(node) || storeOf(node) !== storeOf(this) || node.nodeType === Kind.Attribute) return false;
    return this[ROW] < node[ROW] && encloses(this, node[ROW]);
  }

  lookupNamespaceURI(prefix: string | null): string | null {
    const element = scopeOf(this);
    if (element === Row.None) return null;
    const store = storeOf(this);
    return prefix === "xmlns" ? XMLNS_NAMESPACE : store.uriOf(store.namespaces.lookup(prefix ?? "", element), element);
  }

  lookupPrefix(namespaceURI: string | null): string | null {
    const element = scopeOf(this);
    return element === Row.None || !namespaceURI ? null : storeOf(this).namespaces.prefixFor(namespaceURI, element);
  }

  /** Sorts nodes in document order. Nodes without a row of their own fall between two rows. */
  protected get order(): number {
    return this[ROW];
  }

  compareDocumentPosition(other: Node): number {
    const node: unknown = isNode(other) ? other : (other as ForeignNode | null)?.ownerElement;
    if (!isNode(node)) throw new TypeError("compareDocumentPosition needs a node of a document parsed by xmlvet");
    if (storeOf(node) !== storeOf(this)) {
      const isLater = documentIdentity(this) < documentIdentity(node);
      return (
        Position.Disconnected | Position.ImplementationSpecific | (isLater ? Position.Following : Position.Preceding)
      );
    }
    const mine = this.order;
    const theirs = node === (other as unknown) ? node.order : node.order + 1 / (1 << 21);
    if (mine === theirs) return 0;
    if (mine < theirs) return Position.Following | (encloses(this, theirs) ? Position.ContainedBy : 0);
    return Position.Preceding | (theirs === node.order && encloses(node, mine) ? Position.Contains : 0);
  }

  toJSON(): object {
    return toJson(this as unknown as Node);
  }

  [INSPECT](depth: number | null, options: InspectOptions, inspect: Inspector): string {
    return inspectNode(this as unknown as Node, depth, options, inspect);
  }
}

/**
 * Makes every assignment to a node of these classes fail, as freezing each node would at a third of the cost of a
 * walk. A known name meets a frozen prototype, and any other a proxy at the end of the chain.
 */
export function forbidAssignment(classes: readonly { readonly prototype: BaseNode }[]): void {
  const end = new Proxy({}, { set: (): boolean => false });
  const beforeEnd = Object.create(end, { [IDENTITY]: { writable: true } }) as object;
  Object.setPrototypeOf(BaseNode.prototype, beforeEnd);
  for (const { prototype } of classes) {
    for (let each: object = prototype; each !== beforeEnd; each = Object.getPrototypeOf(each) as object)
      Object.freeze(each);
  }
}

function encloses(node: BaseNode, order: number): boolean {
  const isParent = node.nodeType === Kind.Element || node.nodeType === Kind.Document;
  return isParent && order < storeOf(node).table.after(node[ROW]);
}

/** The element whose namespace declarations hold at a node, or `Row.None`. */
function scopeOf(node: BaseNode): number {
  const { table, document } = storeOf(node);
  const row = node[ROW];
  if (row === Row.Document) return (document.documentElement as unknown as BaseNode)[ROW];
  if (table.kind(row) === Kind.Element) return row;
  return table.parent(row) === Row.Document ? Row.None : table.parent(row);
}

function documentIdentity(node: BaseNode): number {
  return (storeOf(node).document as unknown as BaseNode)[IDENTITY];
}
