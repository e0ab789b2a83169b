import { isName, isQualifiedName } from "../../base/characters/names";
import { explainOverflow } from "../../base/diagnostics/finding";
import type { TextEdit } from "../../base/diagnostics/fix";
import { quote } from "../../base/messages/wording";
import { applyEdits, composeEdits, type Edit } from "../../base/text/edits";
import { Source, type Span } from "../../base/text/source";
import { notQualified } from "../../parser/names";
import { rereadDocument } from "../../parser/reread";
import { isNode, ROW, storeOf } from "../../tree/nodes/base";
import { Kind, Row } from "../../tree/rows";
import type { ChildNode, Document, Element } from "../../tree/types";
import { checkIndent, DEFAULT_INDENT, requireWholeDtd } from "../serialize/indentation";
import { Changes, type Insertions } from "./changes";
import {
  checkText,
  describeArgument,
  flatten,
  type NewNode,
  type NewNodes,
  NO_DESTINATION,
  toNewContent,
  writeContent,
} from "./content";
import { doctypeRow, errorSpanOf, requireRange } from "./ranges";
import { reindentEdits } from "./reindent";
import { Renderer } from "./render";
import { TargetDocument } from "./target";
import type { Content, EditOptions, Editor } from "./types";

/** Returns an editor that collects changes to a document's source. The tree and all unchanged text stay as they are. */
export function edit(document: Document, options?: EditOptions): Editor {
  const node: unknown = document;
  if (!isNode(node) || node.nodeType !== Kind.Document)
    throw new TypeError("edit needs a document, as parse returns it");
  const store = storeOf(node);
  if (store.original === null)
    throw new TypeError("a record of a stream cannot be edited; serialize it, and parse that");
  return new SourceEditor(new TargetDocument(store, store.original, options?.schema));
}

type Bytes = ReturnType<Editor["toBytes"]>;

/** Checks the arguments of each call, and records the change in `Changes`. */
class SourceEditor implements Editor {
  readonly #target: TargetDocument;
  readonly #changes: Changes;
  #indent: string | null = null;
  /** The cached result, or null after a change. */
  #edits: readonly Edit[] | null = null;

  constructor(target: TargetDocument) {
    this.#target = target;
    this.#changes = new Changes(target.table);
  }

  setAttribute(element: Element, name: string, value: string | number): this {
    const row = this.#elementRow(element);
    const text = checkText(value, "the value of an attribute must be a string or a number", this.#lazyErrorSpan(row));
    this.#changes.setAttribute(row, this.#checkName(name, row), text);
    return this.#changed();
  }

  removeAttribute(element: Element, name: string): this {
    const row = this.#elementRow(element);
    const isWritten = element.getAttributeNode(this.#checkName(name, row))?.specified === true;
    if (isWritten || this.#changes.of(row).attributes?.[name] !== undefined)
      this.#changes.setAttribute(row, name, null);
    return this.#changed();
  }

  rename(element: Element, name: string): this {
    const row = this.#elementRow(element);
    this.#changes.rename(row, this.#checkName(name, row));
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
    const row = this.#editableRow(node);
    const nodes = this.#checkContent(content, row);
    this.#checkTopLevel(nodes, row, node.nodeType === Kind.Element);
    this.#changes.replace(row, nodes);
    return this.#changed();
  }

  replaceChildren(element: Element, ...content: Content[]): this {
    const row = this.#elementRow(element);
    this.#changes.replaceChildren(row, this.#checkContent(content, row));
    return this.#changed();
  }

  remove(node: ChildNode, other?: unknown): this {
    refuseSecondNode("remove", other);
    const row = this.#editableRow(node);
    this.#checkTopLevel([], row, node.nodeType === Kind.Element);
    this.#changes.replace(row, null);
    return this.#changed();
  }

  wrap(node: ChildNode, name: string): this {
    const row = this.#editableRow(node);
    if (this.#isTopLevel(row) && node.nodeType !== Kind.Element)
      this.#target.fail(
        "content-outside-root",
        "a document has only one root element, so only that can be wrapped here",
        row,
      );
    this.#changes.wrap(row, this.#checkName(name, row));
    return this.#changed();
  }

  unwrap(element: Element, other?: unknown): this {
    refuseSecondNode("unwrap", other);
    const row = this.#elementRow(element);
    if (this.#isTopLevel(row))
      this.#target.fail(
        "missing-root",
        "a document needs a root element; to make a child the root, pass it to replaceWith",
        row,
      );
    this.#changes.unwrap(row);
    return this.#changed();
  }

  reindent(indent: string | number = DEFAULT_INDENT): this {
    const checked = checkIndent(indent);
    requireWholeDtd(this.#target.tree, this.#target.schema);
    if (this.#indent !== null && this.#indent !== checked)
      this.#target.fail(
        "conflicting-changes",
        "the document is reindented with another indent already; leave one out",
        Row.Document,
      );
    this.#indent = checked;
    return this.#changed();
  }

  toString(): string {
    return this.#output((edits) => this.#target.writer.toString(edits));
  }

  toBytes(): Bytes {
    return this.#output((edits) => this.#target.toBytes(edits) as Bytes);
  }

  get edits(): readonly TextEdit[] {
    const { url } = this.#target.original.source;
    return this.#output((edits) => edits.map((each) => ({ url, ...each })));
  }

  #output<T>(write: (edits: readonly Edit[]) => T): T {
    try {
      return write((this.#edits ??= this.#computeEdits()));
    } catch (error) {
      return explainOverflow(error, "the edited document", this.#target.table.startPoint(Row.Document));
    }
  }

  #computeEdits(): Edit[] {
    const { tree, schema, text, original } = this.#target;
    const indent = this.#indent;
    const edits = new Renderer(this.#target, this.#changes).render();
    if (edits.length === 0)
      return indent === null ? edits : reindentEdits(tree.inclusions?.unexpanded ?? tree, schema, text, indent);

    const { removesDoctype } = this.#changes;
    if (indent === null && !removesDoctype && !tree.options.strictNamespaces) return edits;
    // Parse the result again, with the DTD that is already read. Reindenting needs its tree. And unbound prefixes and
    // undeclared entities show only in the whole result, as a later change may declare the one or remove the other.
    const source = new Source(applyEdits(text, edits), original.source.url);
    const doctype = doctypeRow(tree.table);
    const start = doctype === Row.None || removesDoctype ? 0 : offsetAfter(edits, tree.table.end(doctype));
    const edited = rereadDocument(source, start, removesDoctype ? { ...tree, doctype: null, dtd: null } : tree);
    return indent === null ? edits : composeEdits(text, edits, reindentEdits(edited, schema, source.text, indent));
  }

  #changed(): this {
    this.#edits = null;
    return this;
  }

  #addBeside(node: ChildNode, end: keyof Insertions, content: Content): this {
    const row = this.#editableRow(node);
    const nodes = this.#checkContent(content, row);
    this.#checkTopLevel(nodes, row, false);
    if (nodes.length > 0) this.#changes.addBeside(row, end, nodes);
    return this.#changed();
  }

  #addInside(element: Element, end: keyof Insertions, content: Content): this {
    const row = this.#elementRow(element);
    const nodes = this.#checkContent(content, row);
    if (nodes.length > 0) this.#changes.addInside(row, end, nodes);
    return this.#changed();
  }

  #editableRow(node: unknown): number {
    if (!isNode(node))
      throw new TypeError(`the first argument must be a node of the document, but it is ${describeArgument(node)}`);
    if (storeOf(node) !== this.#target.store)
      throw new TypeError(
        "this node is of another document; only the nodes of the one that was passed to edit can be changed",
      );
    if (node.nodeType === Kind.Attribute)
      throw new TypeError("an attribute is changed with setAttribute or removeAttribute");
    if (node.nodeType === Kind.Document)
      throw new TypeError("the document itself cannot be changed; pass one of its children");
    requireRange(this.#target.table, node[ROW]);
    return node[ROW];
  }

  #elementRow(node: unknown): number {
    if (!isNode(node) || node.nodeType !== Kind.Element)
      throw new TypeError(`the first argument must be an element, but it is ${describeArgument(node)}`);
    return this.#editableRow(node);
  }

  #checkName(name: unknown, row: number): string {
    const { edition, strictNamespaces } = this.#target.tree.options;
    if (typeof name !== "string") throw new TypeError(`a name must be a string, but it is ${describeArgument(name)}`);
    if (!isName(name, edition)) {
      const rule = 'it starts with a letter or "_", and goes on with letters, digits, "-", "_", "." or ":"';
      this.#target.fail("invalid-name", `${quote(name)} is not an XML name; ${rule}`, row);
    }
    if (strictNamespaces && !isQualifiedName(name, edition))
      this.#target.fail("invalid-qualified-name", notQualified(name), row);
    return this.#target.makeEncodable(name, "tag", row);
  }

  #checkContent(content: Content, row: number): NewNode[] {
    const nodes = flatten(toNewContent(content, this.#lazyErrorSpan(row)));
    this.#target.checkContent(nodes, row);
    return nodes;
  }

  #isTopLevel(row: number): boolean {
    return this.#target.table.parent(row) === Row.Document && this.#changes.of(row).wrappers === null;
  }

  /** [1] document ::= prolog element Misc* */
  #checkTopLevel(nodes: NewNodes, row: number, replacesRoot: boolean): void {
    if (!this.#isTopLevel(row)) return;
    const elements = nodes.filter(({ kind }) => kind === "element").length;
    const texts = nodes.filter(({ kind }) => kind !== "element" && kind !== "misc");
    if (replacesRoot && elements === 0)
      this.#target.fail("missing-root", "a document needs a root element; replace this one with another", row);
    if (elements > Number(replacesRoot) || /[^ \t\r\n]/.test(writeContent(texts, NO_DESTINATION)))
      this.#target.fail(
        "content-outside-root",
        "only comments, processing instructions and white space may stand beside the root element",
        row,
      );
  }

  #lazyErrorSpan(row: number): () => Span {
    return () => errorSpanOf(this.#target.table, row);
  }
}

/** Maps the end of a range in the source to its offset in the edited text. */
function offsetAfter(edits: readonly Edit[], offset: number): number {
  return edits.reduce(
    (sum, { start, end, text }) => (start < offset ? sum + text.length - (end - start) : sum),
    offset,
  );
}

/** Most methods take any number of nodes, so a caller may expect the same of `remove` and `unwrap`. */
function refuseSecondNode(method: string, other: unknown): void {
  if (isNode(other)) throw new TypeError(`${method} takes one node; call it for each`);
}
