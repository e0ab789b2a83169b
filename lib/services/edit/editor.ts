import type { DiagnosticCode } from "../../base/diagnostics/codes";
import { explainOverflow, fail } from "../../base/diagnostics/finding";
import type { TextEdit } from "../../base/diagnostics/fix";
import { isName, isQualifiedName } from "../../base/characters/names";
import type { Original } from "../../base/encoding/original";
import { notQualified } from "../../parser/names";
import { checkIndent, DEFAULT_INDENT, requireWholeDtd } from "../serialize/indentation";
import type { Edit } from "../../base/text/edits";
import type { Span } from "../../base/text/source";
import { quote } from "../../base/text/wording";
import { isNode, ROW, storeOf } from "../../tree/nodes/base";
import type { NodeStore } from "../../tree/nodes/store";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { ChildNode, Document, Element } from "../../tree/types";
import { newValueOf } from "./attribute-changes";
import { Changes, type Ends } from "./changes";
import { flatten, type Item, itemsOf, textOf, typeName, writeItems } from "./content";
import { NOWHERE } from "./copy";
import { bytesOf, editsOf } from "./output";
import { placeOf, requireRange } from "./ranges";
import { Target } from "./target";
import type { Content, Editor } from "./types";

/** Starts to collect changes to the source of a document. The tree stays as it is, and so does all that is not changed. */
export function edit(document: Document): Editor {
  const node: unknown = document;
  if (!isNode(node) || node.nodeType !== Kind.Document)
    throw new TypeError("edit needs a document, as parse returns it");
  const store = storeOf(node);
  if (store.original === null)
    throw new TypeError("a record of a stream cannot be edited; serialize it, and parse that");
  return new SourceEditor(store, store.original);
}

type Bytes = ReturnType<Editor["toBytes"]>;

/** Checks each call, and hands it to `Changes`. */
class SourceEditor implements Editor {
  readonly #table: NodeTable;
  readonly #target: Target;
  readonly #changes: Changes;
  #indent: string | null = null;
  /** Null after a change. */
  #edits: readonly Edit[] | null = null;

  constructor(store: NodeStore, original: Original) {
    this.#table = store.table;
    this.#target = new Target(store, original);
    this.#changes = new Changes(store.table);
  }

  setAttribute(element: Element, name: string, value: string | number): this {
    const row = this.#elementRow(element);
    const text = textOf(value, "the value of an attribute must be a string or a number", this.#placeOf(row));
    this.#changes.setAttribute(row, this.#name(name, row), text);
    return this.#changed();
  }

  removeAttribute(element: Element, name: string): this {
    const row = this.#elementRow(element);
    const isWritten = element.getAttributeNode(this.#name(name, row))?.specified === true;
    if (isWritten || newValueOf(this.#changes.of(row).attributes, name) !== undefined)
      this.#changes.setAttribute(row, name, null);
    return this.#changed();
  }

  rename(element: Element, name: string): this {
    const row = this.#elementRow(element);
    this.#changes.rename(row, this.#name(name, row));
    return this.#changed();
  }

  before(node: ChildNode, ...content: Content[]): this {
    return this.#addBeside(node, "start", content);
  }

  after(node: ChildNode, ...content: Content[]): this {
    return this.#addBeside(node, "end", content);
  }

  prepend(element: Element, ...content: Content[]): this {
    return this.#addInside(element, "start", content);
  }

  append(element: Element, ...content: Content[]): this {
    return this.#addInside(element, "end", content);
  }

  replaceWith(node: ChildNode, ...content: Content[]): this {
    const row = this.#row(node);
    const items = this.#items(content, row);
    if (this.#isTopLevel(row)) this.#checkTopLevel(items, row, node.nodeType === Kind.Element);
    this.#changes.replace(row, items);
    return this.#changed();
  }

  replaceChildren(element: Element, ...content: Content[]): this {
    const row = this.#elementRow(element);
    this.#changes.replaceChildren(row, this.#items(content, row));
    return this.#changed();
  }

  remove(node: ChildNode, other?: unknown): this {
    refuseSecondNode("remove", other);
    const row = this.#row(node);
    if (this.#isTopLevel(row)) this.#checkTopLevel([], row, node.nodeType === Kind.Element);
    this.#changes.replace(row, null);
    return this.#changed();
  }

  wrap(node: ChildNode, name: string): this {
    const row = this.#row(node);
    if (this.#isTopLevel(row) && node.nodeType !== Kind.Element)
      this.#fail("content-outside-root", "a document has only one root element, so only that can be wrapped here", row);
    this.#changes.wrap(row, this.#name(name, row));
    return this.#changed();
  }

  unwrap(element: Element, other?: unknown): this {
    refuseSecondNode("unwrap", other);
    const row = this.#elementRow(element);
    if (this.#isTopLevel(row))
      this.#fail(
        "missing-root",
        "a document needs a root element; to make a child the root, pass it to replaceWith",
        row,
      );
    this.#changes.unwrap(row);
    return this.#changed();
  }

  reindent(indent: string | number = DEFAULT_INDENT): this {
    const checked = checkIndent(indent);
    requireWholeDtd(this.#target.store.tree);
    if (this.#indent !== null && this.#indent !== checked)
      this.#fail(
        "conflicting-changes",
        "the document is reindented with another indent already; leave one out",
        Row.Document,
      );
    this.#indent = checked;
    return this.#changed();
  }

  toString(): string {
    return this.#output((edits: readonly Edit[]): string => this.#target.writer.toString(edits));
  }

  toBytes(): Bytes {
    return this.#output((edits: readonly Edit[]): Bytes => bytesOf(this.#target, edits) as Bytes);
  }

  get edits(): readonly TextEdit[] {
    const { url } = this.#target.original.source;
    return this.#output((edits: readonly Edit[]): TextEdit[] =>
      edits.map((each: Edit): TextEdit => ({ url, ...each })),
    );
  }

  #output<T>(write: (edits: readonly Edit[]) => T): T {
    try {
      return write((this.#edits ??= editsOf(this.#target, this.#changes, this.#indent)));
    } catch (error) {
      return explainOverflow(error, "the edited document", this.#table.startPoint(Row.Document));
    }
  }

  #changed(): this {
    this.#edits = null;
    return this;
  }

  #addBeside(node: ChildNode, end: keyof Ends, content: Content): this {
    const row = this.#row(node);
    const items = this.#items(content, row);
    if (this.#isTopLevel(row)) this.#checkTopLevel(items, row, false);
    if (items.length > 0) this.#changes.addBeside(row, end, items);
    return this.#changed();
  }

  #addInside(element: Element, end: keyof Ends, content: Content): this {
    const row = this.#elementRow(element);
    const items = this.#items(content, row);
    if (items.length > 0) this.#changes.addInside(row, end, items);
    return this.#changed();
  }

  #row(node: unknown): number {
    if (!isNode(node))
      throw new TypeError(`the first argument must be a node of the document, but it is ${typeName(node)}`);
    if (storeOf(node) !== this.#target.store)
      throw new TypeError(
        "this node is of another document; only the nodes of the one that was passed to edit can be changed",
      );
    if (node.nodeType === Kind.Attribute)
      throw new TypeError("an attribute is changed with setAttribute or removeAttribute");
    if (node.nodeType === Kind.Document)
      throw new TypeError("the document itself cannot be changed; pass one of its children");
    requireRange(this.#table, node[ROW]);
    return node[ROW];
  }

  #elementRow(node: unknown): number {
    if (!isNode(node) || node.nodeType !== Kind.Element)
      throw new TypeError(`the first argument must be an element, but it is ${typeName(node)}`);
    return this.#row(node);
  }

  #name(name: unknown, row: number): string {
    const { edition, strictNamespaces } = this.#target.store.tree.options;
    if (typeof name !== "string") throw new TypeError(`a name must be a string, but it is ${typeName(name)}`);
    if (!isName(name, edition)) {
      const rule = 'it starts with a letter or "_", and goes on with letters, digits, "-", "_", "." or ":"';
      this.#fail("invalid-name", `${quote(name)} is not an XML name; ${rule}`, row);
    }
    if (strictNamespaces && !isQualifiedName(name, edition))
      this.#fail("invalid-qualified-name", notQualified(name), row);
    return this.#target.fit(name, "tag", row);
  }

  #items(content: Content, row: number): Item[] {
    const items = flatten(itemsOf(content, this.#placeOf(row)));
    this.#target.check(items, row);
    return items;
  }

  #isTopLevel(row: number): boolean {
    return this.#table.parent(row) === Row.Document && this.#changes.of(row).wrappers === null;
  }

  /** [1] document ::= prolog element Misc* */
  #checkTopLevel(items: readonly Item[], row: number, replacesRoot: boolean): void {
    const elements = items.filter(({ kind }: Item): boolean => kind === "element").length;
    const texts = items.filter(({ kind }: Item): boolean => kind !== "element" && kind !== "misc");
    if (replacesRoot && elements === 0)
      this.#fail("missing-root", "a document needs a root element; replace this one with another", row);
    if (elements > Number(replacesRoot) || /[^ \t\r\n]/.test(writeItems(texts, NOWHERE)))
      this.#fail(
        "content-outside-root",
        "only comments, processing instructions and white space may stand beside the root element",
        row,
      );
  }

  #placeOf(row: number): () => Span {
    return (): Span => placeOf(this.#table, row);
  }

  #fail(code: DiagnosticCode, message: string, row: number): never {
    return fail({ code, message, span: placeOf(this.#table, row) });
  }
}

function refuseSecondNode(method: string, other: unknown): void {
  if (isNode(other)) throw new TypeError(`${method} takes one node; call it for each`);
}
