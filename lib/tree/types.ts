import type { Dtd, UnreadEntity } from "../schema/dtd/types";
import type { Location } from "../base/text/source";

/** Any node. Testing `nodeType` narrows it. */
export type Node = Document | Attr | ChildNode;

/** A node that has a parent. */
export type ChildNode =
  Element | Text | CDATASection | EntityReference | ProcessingInstruction | Comment | DocumentType;

/** What all nodes have: the read-only part of the DOM's `Node`, and their place in the source. */
export interface NodeBase {
  readonly nodeName: string;
  readonly nodeValue: string | null;
  /**
   * The text of the node and its descendants, without comments and processing instructions.
   * @throws {@link XmlError} if it has a reference that was not expanded, unless `keepUnreadEntities` is set.
   */
  readonly textContent: string | null;
  readonly parentNode: Element | Document | null;
  readonly parentElement: Element | null;
  readonly childNodes: readonly ChildNode[];
  readonly firstChild: ChildNode | null;
  readonly lastChild: ChildNode | null;
  readonly previousSibling: ChildNode | null;
  readonly nextSibling: ChildNode | null;
  readonly ownerDocument: Document | null;
  /** Where the node starts. A node from an internal entity has the place of the reference. */
  readonly location: Location;
  /** Just past the node's last character. */
  readonly endLocation: Location;
  /** The URL of the node's file, with the `xml:base` attributes around the node applied. Null if there is neither. */
  readonly baseURI: string | null;
  hasChildNodes(): boolean;
  /** Whether `other` is this node or a descendant of it. An attribute is no descendant. */
  contains(other: Node | null): boolean;
  /** The namespace that a prefix is bound to here. Null or "" asks for the default namespace. */
  lookupNamespaceURI(prefix: string | null): string | null;
  /** The nearest prefix that is declared for a namespace. */
  lookupPrefix(namespaceURI: string | null): string | null;
  /** The DOM's bit mask: 2 if `other` comes before, 4 after, 8 if it contains this node, 16 if this contains it. */
  compareDocumentPosition(other: Node): number;
}

/** What documents and elements have. */
export interface ContainerBase extends NodeBase {
  /** The child elements. */
  readonly children: readonly Element[];
  readonly firstElementChild: Element | null;
  readonly lastElementChild: Element | null;
  readonly childElementCount: number;
  /** The descendant elements with this name, in document order. `*` matches all. */
  getElementsByTagName(name: string): readonly Element[];
  /** The descendant elements with this namespace and local name, in document order. `*` matches all. */
  getElementsByTagNameNS(namespaceURI: string | null, localName: string): readonly Element[];
}

/** What the nodes that can stand in an element have. */
export interface ElementSiblings {
  readonly previousElementSibling: Element | null;
  readonly nextElementSibling: Element | null;
}

/** The parts of an element's or attribute's name. */
export interface QualifiedName {
  readonly localName: string;
  readonly prefix: string | null;
  /** Null if the name is in no namespace, or if its prefix is not bound. */
  readonly namespaceURI: string | null;
}

/** A parsed document. */
export interface Document extends ContainerBase {
  readonly nodeType: 9;
  readonly documentElement: Element;
  readonly doctype: DocumentType | null;
  /** `1.0` if there is no XML declaration. */
  readonly xmlVersion: string;
  /** As the XML declaration writes it. */
  readonly xmlEncoding: string | null;
  /** Whether the XML declaration says `standalone="yes"`. */
  readonly xmlStandalone: boolean;
  /** The DTD and the external entities that were not read, each with the reason. */
  readonly unread: readonly UnreadEntity[];
  /** The first element with this value in an attribute that the DTD declares as `ID`. */
  getElementById(id: string): Element | null;
}

/** The attributes of an element: those that it specifies, in their order, then those that the DTD adds. */
export interface AttributeList extends ReadonlyArray<Attr> {
  item(index: number): Attr | null;
}

/** An element. */
export interface Element extends ContainerBase, QualifiedName, ElementSiblings {
  readonly nodeType: 1;
  readonly textContent: string;
  readonly tagName: string;
  readonly attributes: AttributeList;
  /** The element as XML, as a browser writes it. */
  readonly outerHTML: string;
  /** Its children as XML, as a browser writes them. */
  readonly innerHTML: string;
  hasAttributes(): boolean;
  getAttributeNames(): string[];
  getAttribute(name: string): string | null;
  getAttributeNS(namespaceURI: string | null, localName: string): string | null;
  getAttributeNode(name: string): Attr | null;
  getAttributeNodeNS(namespaceURI: string | null, localName: string): Attr | null;
  hasAttribute(name: string): boolean;
  hasAttributeNS(namespaceURI: string | null, localName: string): boolean;
}

/** An attribute. */
export interface Attr extends NodeBase, QualifiedName {
  readonly nodeType: 2;
  readonly textContent: string;
  readonly name: string;
  /** With references expanded, and normalised for the declared type. Reading it throws where `textContent` would. */
  readonly value: string;
  /** False if the DTD supplied the attribute; its location is then that of the declaration. */
  readonly specified: boolean;
  readonly ownerElement: Element;
}

/** What nodes that are just a run of characters have. */
export interface CharacterData extends NodeBase, ElementSiblings {
  readonly textContent: string;
  readonly data: string;
}

/** Text. All text between two other nodes is one node, whatever entities it came from. */
export interface Text extends CharacterData {
  readonly nodeType: 3;
  /** Whether it is white space in an element that the DTD allows only elements in. */
  readonly isElementContentWhitespace: boolean;
}

/** A `<![CDATA[…]]>` section. */
export interface CDATASection extends CharacterData {
  readonly nodeType: 4;
}

/** A reference to an entity that was not read or not declared. `nodeName` is the entity's name. */
export interface EntityReference extends NodeBase, ElementSiblings {
  readonly nodeType: 5;
  /** With `keepUnreadEntities`, the reference itself, such as `&chapter;`. Otherwise reading it throws. */
  readonly textContent: string;
}

/** A processing instruction. */
export interface ProcessingInstruction extends CharacterData {
  readonly nodeType: 7;
  readonly target: string;
}

/** A comment. */
export interface Comment extends CharacterData {
  readonly nodeType: 8;
}

/** The `<!DOCTYPE>` declaration. */
export interface DocumentType extends NodeBase {
  readonly nodeType: 10;
  readonly name: string;
  readonly publicId: string | null;
  readonly systemId: string | null;
  /** The text between its square brackets. */
  readonly internalSubset: string | null;
  /** The declarations of both subsets. */
  readonly dtd: Dtd;
}
