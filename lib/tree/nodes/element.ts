import { localNameOf, prefixOf } from "../namespaces";
import { Kind } from "../rows";
import { defaultsOf } from "../tree";
import type { Attr, AttributeList, Element } from "../types";
import { AttrArray, AttrNode } from "./attr";
import { ROW, STORE } from "./base";
import { ContainerNode } from "./container";

const NO_ATTRIBUTES: AttributeList = Object.freeze(new AttrArray(0));
/** Up to this many attributes, a search is quicker than an index. */
const SHORT_LIST = 16;

export class ElementNode extends ContainerNode implements Element {
  #attributes: AttributeList | null = null;
  #index: Map<string, Attr> | null = null;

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
    return this[STORE].namespaces.lookup(prefixOf(this.nodeName), this[ROW]);
  }

  override get textContent(): string {
    const { table } = this[STORE];
    let text = "";
    for (let row = this[ROW] + 1, end = table.after(this[ROW]); row < end; row++) {
      const kind = table.kind(row);
      if (kind === Kind.Text || kind === Kind.Cdata) text += table.value(row);
      else if (kind === Kind.EntityReference) text += `&${table.name(row)};`;
    }
    return text;
  }

  get attributes(): AttributeList {
    return (this.#attributes ??= this.#listAttributes());
  }

  getAttributeNode(name: string): Attr | null {
    const { attributes } = this;
    if (attributes.length > SHORT_LIST) return this.#indexed().get(name) ?? null;
    for (const attribute of attributes) if (attribute.name === name) return attribute;
    return null;
  }

  getAttributeNodeNS(namespaceURI: string | null, localName: string): Attr | null {
    return this.#indexed().get(expandedName(namespaceURI, localName)) ?? null;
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
    const store = this[STORE];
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

  /** Each attribute under its name, and under its expanded name, which no name can look like. */
  #indexed(): Map<string, Attr> {
    if (this.#index === null) {
      this.#index = new Map();
      for (const attribute of this.attributes.toReversed()) {
        this.#index.set(attribute.name, attribute);
        this.#index.set(expandedName(attribute.namespaceURI, attribute.localName), attribute);
      }
    }
    return this.#index;
  }
}

function expandedName(namespaceURI: string | null, localName: string): string {
  return `${localName}\0${namespaceURI ?? ""}`;
}
