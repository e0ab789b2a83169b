import { explainOverflow } from "../../base/diagnostics/finding";
import { StringBuilder } from "../../base/text/strings";
import { defaultsOf } from "../attributes";
import { domMarkup } from "../markup";
import { localNameOf, type Namespace, prefixOf } from "../namespaces";
import { Kind } from "../rows";
import type { Tree } from "../tree";
import type { Attr, AttributeList, Element } from "../types";
import { referenceText } from "../unread";
import { AttrArray, AttrNode } from "./attr";
import { ROW, storeOf } from "./base";
import { ContainerNode } from "./container";
import { DISPLAY_TEXT } from "./inspect";

const NO_ATTRIBUTES: AttributeList = Object.freeze(new AttrArray(0));
/** For this many attributes or fewer, a linear search is faster than an index. */
const MAX_UNINDEXED_ATTRIBUTES = 16;

interface AttributeIndex {
  readonly byName: Map<string, Attr>;
  /** By namespace, then by local name. */
  readonly byNamespace: Map<Namespace | null | undefined, Map<string, Attr>>;
}

export class ElementNode extends ContainerNode implements Element {
  #attributes: AttributeList | null = null;
  #index: AttributeIndex | null = null;

  get nodeType(): 1 {
    return Kind.Element;
  }

  get tagName(): string {
    return this.nodeName;
  }

  get localName(): string {
    return localNameOf(this.nodeName);
  }

  get prefix(): string | null {
    return prefixOf(this.nodeName) || null;
  }

  get namespaceURI(): string | null {
    const store = storeOf(this);
    return store.uriOf(store.namespaces.ofElement(this.nodeName, this[ROW]), this[ROW]);
  }

  override get textContent(): string {
    return textContentOf(storeOf(this).tree, this[ROW]);
  }

  get [DISPLAY_TEXT](): string {
    const { tree } = storeOf(this);
    return textContentOf({ ...tree, options: { ...tree.options, keepUnreadEntities: true } }, this[ROW]);
  }

  get attributes(): AttributeList {
    return (this.#attributes ??= this.#listAttributes());
  }

  get outerHTML(): string {
    const { tree, namespaces, table } = storeOf(this);
    return domMarkup(tree, namespaces, this[ROW], table.after(this[ROW]));
  }

  get innerHTML(): string {
    const { tree, namespaces, table } = storeOf(this);
    return domMarkup(tree, namespaces, table.afterAttributes(this[ROW]), table.after(this[ROW]));
  }

  hasAttributes(): boolean {
    return this.attributes.length > 0;
  }

  getAttributeNames(): string[] {
    return this.attributes.map(({ name }) => name);
  }

  getAttributeNode(name: string): Attr | null {
    const { attributes } = this;
    if (attributes.length > MAX_UNINDEXED_ATTRIBUTES) return this.#attributeIndex().byName.get(name) ?? null;
    for (const attribute of attributes) if (attribute.name === name) return attribute;
    return null;
  }

  getAttributeNodeNS(namespaceURI: string | null, localName: string): Attr | null {
    return (
      this.#attributeIndex().byNamespace.get(storeOf(this).namespaces.withUri(namespaceURI))?.get(localName) ?? null
    );
  }

  getAttribute(name: string): string | null {
    return this.getAttributeNode(name)?.value ?? null;
  }

  getAttributeNS(namespaceURI: string | null, localName: string): string | null {
    return this.getAttributeNodeNS(namespaceURI, localName)?.value ?? null;
  }

  hasAttribute(name: string): boolean {
    return this.getAttributeNode(name) !== null;
  }

  hasAttributeNS(namespaceURI: string | null, localName: string): boolean {
    return this.getAttributeNodeNS(namespaceURI, localName) !== null;
  }

  #listAttributes(): AttributeList {
    const store = storeOf(this);
    const element = this[ROW];
    const count = store.table.afterAttributes(element) - element - 1;
    const defaults = defaultsOf(store.tree, element, element + 1 + count);
    if (count + defaults.length === 0) return NO_ATTRIBUTES;
    const list = new AttrArray(count + defaults.length);
    for (let i = 0; i < count; i++) list[i] = new AttrNode(store, element + 1 + i, null);
    for (let i = 0; i < defaults.length; i++) {
      const order = element + count + (i + 1) / (defaults.length + 1);
      list[count + i] = new AttrNode(store, element, { declaration: defaults[i], order });
    }
    return Object.freeze(list);
  }

  #attributeIndex(): AttributeIndex {
    if (this.#index !== null) return this.#index;
    const index: AttributeIndex = { byName: new Map(), byNamespace: new Map() };
    // In reverse, so that the first of two attributes with the same namespace and local name wins.
    for (const attribute of this.attributes.toReversed()) {
      const namespace = storeOf(this).namespaces.ofAttribute(attribute.name, this[ROW]);
      index.byName.set(attribute.name, attribute);
      if (namespace === undefined) continue;
      const byLocalName = index.byNamespace.get(namespace) ?? new Map<string, Attr>();
      index.byNamespace.set(namespace, byLocalName.set(attribute.localName, attribute));
    }
    return (this.#index = index);
  }
}

function textContentOf(tree: Tree, element: number): string {
  const { table } = tree;
  const text = new StringBuilder();
  try {
    for (let row = element + 1, end = table.after(element); row < end; row++) {
      const kind = table.kind(row);
      if (kind === Kind.Text || kind === Kind.Cdata) text.append(table.value(row));
      else if (kind === Kind.EntityReference) text.append(referenceText(tree, row));
    }
    return text.toString();
  } catch (error) {
    return explainOverflow(error, "the text of this element", table.tagName(element));
  }
}
