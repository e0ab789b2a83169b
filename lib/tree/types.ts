import type { Location } from "../base/text/source";
import type { Dtd, UnreadEntity } from "../schema/dtd/types";

/** Any node. Testing `nodeType` narrows it. */
export type Node = Document | Attr | ChildNode;

/** A node that has a parent. */
export type ChildNode =
  Element | Text | CDATASection | EntityReference | ProcessingInstruction | Comment | DocumentType;

/** The members of every node: the read-only part of the DOM's `Node`, and the node's location in the source. */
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
  /** Where the node starts. A node from an internal entity has the location of the entity reference. */
  readonly location: Location;
  /** Just past the node's last character. */
  readonly endLocation: Location;
  /** The URL of the node's file, with the `xml:base` attributes around the node applied. Null if there is neither. */
  readonly baseURI: string | null;
  hasChildNodes(): boolean;
  /** Whether `other` is this node or one of its descendants. Attributes do not count as descendants. */
  contains(other: Node | null): boolean;
  /** The namespace that a prefix is bound to at this node. Pass null or "" for the default namespace. */
  lookupNamespaceURI(prefix: string | null): string | null;
  /** The nearest prefix that is declared for a namespace. */
  lookupPrefix(namespaceURI: string | null): string | null;
  /**
   * Returns the DOM's bit mask: 2 if `other` precedes this node, 4 if it follows, 8 if it is an ancestor, and 16 if it
   * is a descendant.
   */
  compareDocumentPosition(other: Node): number;
}

/** The members of documents and elements. */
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

/** The members of every node that can be a child of an element. */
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

/** The attributes of an element: the specified ones in their order, then the defaults that the DTD adds. */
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
  /** The element's children as XML, as a browser writes them. */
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
  /**
   * The value, with references expanded, normalised for the declared type.
   * @throws {@link XmlError} if it has a reference that was not expanded, unless `keepUnreadEntities` is set.
   */
  readonly value: string;
  /** False if the DTD supplied the attribute; its location is then that of the declaration. */
  readonly specified: boolean;
  readonly ownerElement: Element;
}

/** The members of texts, CDATA sections, comments and processing instructions. */
export interface CharacterData extends NodeBase, ElementSiblings {
  readonly textContent: string;
  readonly data: string;
}

/** Text. All text between two other nodes is one node, whatever entities it came from. */
export interface Text extends CharacterData {
  readonly nodeType: 3;
  /** Whether the text is white space in an element that the DTD declares to contain only elements. */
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
  /** The text between the DOCTYPE's square brackets. */
  readonly internalSubset: string | null;
  /** The declarations of both subsets. */
  readonly dtd: Dtd;
}
