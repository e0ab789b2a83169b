import type { TextEdit } from "../../base/diagnostics/fix";
import type { XmlSchema } from "../../schema/types";
import type { ChildNode, Element } from "../../tree/types";

/** Well-formed content, as {@link xml} returns it. */
export interface Markup {
  readonly [Symbol.toStringTag]: "Markup";
  toString(): string;
}

/** New content for a document. A string or a number is always text. A node is copied as it was parsed. */
export type Content = string | number | ChildNode | Markup | readonly Content[];

/** Options of `edit`. */
export interface EditOptions {
  /** An XML Schema that tells where white space is layout, in place of any DTD. */
  readonly schema?: XmlSchema;
}

/**
 * Collects changes to the source of a document. Each method returns the editor. A method that cannot make its change
 * throws an {@link XmlError}, and leaves the editor as it was.
 */
export interface Editor {
  /** An existing attribute keeps its quotes. A new one, or one that only the DTD supplied, goes after the others. */
  setAttribute(element: Element, name: string, value: string | number): this;
  /** Does nothing if the tag does not have the attribute. */
  removeAttribute(element: Element, name: string): this;
  /** Changes both tags. */
  rename(element: Element, name: string): this;
  before(node: ChildNode, ...content: Content[]): this;
  after(node: ChildNode, ...content: Content[]): this;
  prepend(element: Element, ...content: Content[]): this;
  append(element: Element, ...content: Content[]): this;
  replaceWith(node: ChildNode, ...content: Content[]): this;
  replaceChildren(element: Element, ...content: Content[]): this;
  remove(node: ChildNode): this;
  /** Puts the node in a new element of this name. */
  wrap(node: ChildNode, name: string): this;
  /** Removes the tags of an element, and keeps its content. */
  unwrap(element: Element): this;
  /**
   * Puts each child in element content on its own line, after all other changes. Without a DTD or a schema it only
   * indents the existing lines, unless the document has no line end between any two tags. `indent` is the spaces or
   * tabs for one level, or a number of spaces. The default is two spaces.
   */
  reindent(indent?: string | number): this;
  /** Returns the whole source with the changes. It starts with U+FEFF if the input had a byte order mark. */
  toString(): string;
  /** Like `toString`, in the input's encoding. If the input is a string, that is its declared encoding, or UTF-8. */
  // This is Uint8Array<ArrayBuffer>, which `Blob` and `Response` need, spelled so that older TypeScript can read it.
  toBytes(): ReturnType<Uint8Array["slice"]>;
  /** The changes to the source, in order. They do not overlap. */
  readonly edits: readonly TextEdit[];
}
