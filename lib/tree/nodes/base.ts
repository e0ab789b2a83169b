import { INSPECT } from "../../base/collections/frozen-map";
import { type Location, startLocationOf } from "../../base/text/source";
import { baseUriOf } from "../base-uri";
import { XMLNS_NAMESPACE } from "../namespaces";
import { Kind, Row } from "../rows";
import type { ChildNode, Document, Element, Node, NodeBase } from "../types";
import { inspectNode, type InspectOptions, type Inspector, toJson } from "./inspect";
import { type NodeStore, openHandle, type StoreHandle } from "./store";

/** The bits that `compareDocumentPosition` returns. */
const enum DocumentPosition {
  Disconnected = 1,
  Preceding = 2,
  Following = 4,
  Contains = 8,
  ContainedBy = 16,
  ImplementationSpecific = 32,
}

/** XPath packages compare nodes with namespace nodes of their own, which sort just after their element. */
interface XPathNamespaceNode {
  readonly ownerElement?: unknown;
}

const IDENTITY = Symbol("node");
export const NO_NODES: readonly never[] = Object.freeze([]);
let nodeCount = 0;

/** Recomputing a value of up to this length is cheaper than having the garbage collector keep it alive. */
export const MAX_UNCACHED_LENGTH = 64;

// A node's store and row are private fields, read through these keys, so that a cast cannot reach the table. The fields
// are repeated in four subclasses of `BaseNode` on purpose: V8 creates objects far more slowly once more than four
// classes share the code that sets a private field.
export const HANDLE = Symbol("handle");
export const ROW = Symbol("row");

export function storeOf(node: BaseNode): NodeStore {
  return openHandle(node[HANDLE]);
}

export function isNode(value: unknown): value is BaseNode {
  return value instanceof BaseNode;
}

export abstract class BaseNode implements NodeBase {
  /** Deep-equality checks see only own properties. Without this property, any two nodes would be equal. */
  readonly [IDENTITY]: number = nodeCount++;

  abstract get [HANDLE](): StoreHandle;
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
    const store = storeOf(this);
    return this.parentNode === null ? null : store.elementFrom(store.table.previousSibling(this[ROW]), true);
  }

  get nextElementSibling(): Element | null {
    const store = storeOf(this);
    return this.parentNode === null ? null : store.elementFrom(store.table.nextSibling(this[ROW]));
  }

  get ownerDocument(): Document | null {
    return this[ROW] === Row.Document ? null : storeOf(this).document;
  }

  get location(): Location {
    return startLocationOf(storeOf(this).table.startPoint(this[ROW]));
  }

  get endLocation(): Location {
    return startLocationOf(storeOf(this).table.endPoint(this[ROW]));
  }

  get baseURI(): string | null {
    const { tree, table } = storeOf(this);
    // A text may span several files, so it takes the base URI of its parent.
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
    const element = scopeElementOf(this);
    if (element === Row.None) return null;
    const store = storeOf(this);
    return prefix === "xmlns" ? XMLNS_NAMESPACE : store.uriOf(store.namespaces.lookup(prefix ?? "", element), element);
  }

  lookupPrefix(namespaceURI: string | null): string | null {
    const element = scopeElementOf(this);
    return element === Row.None || !namespaceURI ? null : storeOf(this).namespaces.prefixFor(namespaceURI, element);
  }

  /** A key for sorting in document order. A defaulted attribute has no row, so its key lies between two rows. */
  protected get order(): number {
    return this[ROW];
  }

  compareDocumentPosition(other: Node): number {
    const node: unknown = isNode(other) ? other : (other as XPathNamespaceNode | null)?.ownerElement;
    if (!isNode(node)) throw new TypeError("compareDocumentPosition needs a node of a document parsed by xmlvet");
    if (storeOf(node) !== storeOf(this)) {
      const isLater = documentIdentity(this) < documentIdentity(node);
      return (
        DocumentPosition.Disconnected |
        DocumentPosition.ImplementationSpecific |
        (isLater ? DocumentPosition.Following : DocumentPosition.Preceding)
      );
    }
    const ownOrder = this.order;
    const otherOrder = node === (other as unknown) ? node.order : node.order + 1 / (1 << 21);
    if (ownOrder === otherOrder) return 0;
    if (ownOrder < otherOrder)
      return DocumentPosition.Following | (encloses(this, otherOrder) ? DocumentPosition.ContainedBy : 0);
    return (
      DocumentPosition.Preceding |
      (otherOrder === node.order && encloses(node, ownOrder) ? DocumentPosition.Contains : 0)
    );
  }

  toJSON(): object {
    return toJson(this as unknown as Node);
  }

  [INSPECT](depth: number | null, options: InspectOptions, inspect: Inspector): string {
    return inspectNode(this as unknown as Node, depth, options, inspect);
  }
}

/**
 * Makes every assignment to an instance of these classes fail. Freezing each node would do the same, but costs a third
 * as much as walking the tree. Instead, assigning to a known name hits a frozen prototype, and assigning to any other
 * name hits a proxy at the end of the prototype chain.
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

/** Whether a node contains a later node with this sort key. */
function encloses(node: BaseNode, order: number): boolean {
  const isParent = node.nodeType === Kind.Element || node.nodeType === Kind.Document;
  return isParent && order < storeOf(node).table.after(node[ROW]);
}

/** Returns the element whose namespace declarations apply at a node, or `Row.None`. */
function scopeElementOf(node: BaseNode): number {
  const { table, document } = storeOf(node);
  const row = node[ROW];
  if (row === Row.Document) return (document.documentElement as unknown as BaseNode)[ROW];
  if (table.isElement(row)) return row;
  return table.parent(row) === Row.Document ? Row.None : table.parent(row);
}

function documentIdentity(node: BaseNode): number {
  return (storeOf(node).document as unknown as BaseNode)[IDENTITY];
}
