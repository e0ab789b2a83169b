import { escapeText } from "../../base/characters/escape";
import { deletion, type Edit, insertion, replacement } from "../../base/text/edits";
import { spaceBefore } from "../../base/text/whitespace";
import { type BaseNode, ROW, storeOf } from "../../tree/nodes/base";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { newValues } from "./attribute-changes";
import { editAttributes } from "./attributes";
import { type Changes, type Insertions, isRemovedOrReplaced, type NodeChanges } from "./changes";
import { type NewNode, writeContent } from "./content";
import { EditList } from "./edit-list";
import { LineLayout } from "./lines";
import { type NodeRange, requireRange } from "./ranges";
import { EditedNamespaces } from "./scopes";
import type { TargetDocument } from "./target";

const NO_NODES: readonly NewNode[] = [];

/**
 * Turns changes to nodes into edits of the text, in order. New content is written only at this stage, because its
 * namespace declarations and its line breaks depend on the other changes.
 */
export function render(target: TargetDocument, changes: Changes): Edit[] {
  const { table } = target.store;
  const changed = Int32Array.from(changes.rows).sort();
  const namespaces = new EditedNamespaces(target.store, changes, changed);
  const redeclared = [...namespaces.addedDeclarations.keys()].filter((row) => !changes.has(row));
  const renderer = new Renderer(target, changes, namespaces);
  const open: number[] = [];
  let removedUpTo = 0;
  for (const row of redeclared.length === 0 ? changed : Int32Array.from([...changed, ...redeclared]).sort()) {
    if (row < removedUpTo) continue;
    for (; open.length > 0 && table.after(open[open.length - 1]) <= row; open.pop())
      renderer.leave(open[open.length - 1]);
    if (isRemovedOrReplaced(changes.of(row))) {
      renderer.replace(row);
      removedUpTo = table.after(row);
    } else {
      renderer.enter(row);
      open.push(row);
    }
  }
  for (const row of open.reverse()) renderer.leave(row);
  return renderer.edits.finish();
}

/** Visits the changed nodes in document order, so that even edits at the same offset come out in the right order. */
class Renderer {
  readonly edits: EditList;
  readonly #table: NodeTable;
  readonly #lines: LineLayout;

  constructor(
    private readonly target: TargetDocument,
    private readonly changes: Changes,
    private readonly namespaces: EditedNamespaces,
  ) {
    this.edits = new EditList(target.text);
    this.#table = target.store.table;
    this.#lines = new LineLayout(target.store.tree, target.text, target.lineEnd);
  }

  replace(row: number): void {
    const { outside, replacement: substitutes } = this.changes.of(row);
    const parent = this.#table.parent(row);
    const range = requireRange(this.#table, row);
    const nodes = [...nodesBefore(outside), ...(substitutes ?? NO_NODES), ...nodesAfter(outside)];
    if (nodes.length === 0) {
      this.#remove(range, this.#table.kind(row) !== Kind.Text && this.#lines.isIgnorableIn(parent));
    } else if (this.#table.kind(row) !== Kind.Text || !isSameText(nodes, this.#table.value(row))) {
      const lineBreak = canHaveLines(nodes) ? this.#lines.beside(row, range) : null;
      const text = this.#write(nodes, parent, lineBreak).slice(lineBreak?.length);
      this.edits.add(replacement(range.start, range.end, text));
    }
  }

  enter(row: number): void {
    const changes = this.changes.of(row);
    if (changes.outside !== null || changes.wrappers !== null) this.#before(row, changes);
    if (this.#table.kind(row) !== Kind.Element) return;
    if (changes.status === "unwrapped") this.#removeTag(row, this.#table.startTag(row));
    else this.#startTag(row, changes);
    if (changes.inside === null && changes.children === null) return;
    if (this.#isEmptyTag(row)) this.#expandEmptyTag(row, changes);
    else if (changes.children === null) this.#prepend(row, nodesAfterStart(changes.inside));
    else this.#replaceChildren(row, newChildrenOf(changes));
  }

  leave(row: number): void {
    const changes = this.changes.of(row);
    const { status, name, inside, children } = changes;
    if (this.#table.kind(row) === Kind.Element && !this.#isEmptyTag(row)) {
      if (inside !== null && children === null) this.#append(row, inside.end.flat());
      if (status === "unwrapped") this.#removeTag(row, this.#table.endTag(row));
      else if (name !== null) this.#rename(row, this.#table.endTag(row).start + "</".length, name);
    }
    if (changes.outside !== null || changes.wrappers !== null) this.#after(row, changes);
  }

  #before(row: number, { outside, wrappers }: Readonly<NodeChanges>): void {
    const parent = this.#table.parent(row);
    const range = requireRange(this.#table, row);
    const lineBreak = this.#breakBeside(row, range, outside);
    const text = this.#write(nodesBefore(outside), parent, lineBreak);
    if (text !== "") this.edits.add(insertion(range.start, text.slice(lineBreak?.length) + (lineBreak ?? "")));
    for (const wrapper of wrappers ?? [])
      this.edits.add(insertion(range.start, `<${wrapper.name}>${this.#write(nodesBefore(wrapper), parent, null)}`));
  }

  #after(row: number, { outside, wrappers }: Readonly<NodeChanges>): void {
    const parent = this.#table.parent(row);
    const range = requireRange(this.#table, row);
    for (const wrapper of wrappers?.toReversed() ?? [])
      this.edits.add(insertion(range.end, `${this.#write(nodesAfter(wrapper), parent, null)}</${wrapper.name}>`));
    this.edits.add(
      insertion(range.end, this.#write(nodesAfter(outside), parent, this.#breakBeside(row, range, outside))),
    );
  }

  #breakBeside(row: number, range: NodeRange, outside: Insertions | null): string | null {
    return canHaveLines([...nodesBefore(outside), ...nodesAfter(outside)]) ? this.#lines.beside(row, range) : null;
  }

  #startTag(element: number, { name, attributes }: Readonly<NodeChanges>): void {
    if (name !== null) this.#rename(element, this.#table.start(element) + "<".length, name);
    const addedDeclarations = this.namespaces.addedDeclarations.get(element);
    if (addedDeclarations === undefined && attributes === null) return;
    const values =
      addedDeclarations === undefined
        ? newValues(attributes)
        : new Map([...addedDeclarations, ...newValues(attributes)]);
    for (const edit of editAttributes(this.target, element, values)) this.edits.add(edit);
  }

  #rename(element: number, start: number, name: string): void {
    this.edits.add(replacement(start, start + this.#table.name(element).length, name));
  }

  /** Turns `<name/>` into a start tag, the new content and an end tag. */
  #expandEmptyTag(element: number, changes: Readonly<NodeChanges>): void {
    const content = this.#write(newChildrenOf(changes), element, null);
    const end = this.#table.end(element);
    const endTag = `</${changes.name ?? this.#table.name(element)}>`;
    if (content === "") return;
    if (changes.status === "unwrapped") this.edits.add(insertion(end, content));
    else this.edits.add(replacement(spaceBefore(this.target.text, end - "/>".length), end, `>${content}${endTag}`));
  }

  #prepend(element: number, nodes: readonly NewNode[]): void {
    if (nodes.length === 0) return;
    const { end } = this.#table.startTag(element);
    const lineBreak = canHaveLines(nodes) && this.#lines.endsLine(end) ? this.#lines.inside(element, "start") : null;
    this.edits.add(insertion(end, this.#write(nodes, element, lineBreak)));
  }

  #append(element: number, nodes: readonly NewNode[]): void {
    if (nodes.length === 0) return;
    const { start } = this.#table.endTag(element);
    // A new line goes before the white space that precedes the end tag, unless that white space is itself changed.
    const isSpaceUnchanged = !this.changes.has(this.#table.after(element) - 1);
    const hasLines = isSpaceUnchanged && canHaveLines(nodes) && this.#lines.breakAt(start) !== null;
    const lineBreak = hasLines ? this.#lines.inside(element, "end") : null;
    const at = lineBreak === null ? start : spaceBefore(this.target.text, start);
    this.edits.add(insertion(at, this.#write(nodes, element, lineBreak)));
  }

  #replaceChildren(element: number, nodes: readonly NewNode[]): void {
    const table = this.#table;
    if (isSameText(nodes, this.#textOf(element))) return;
    const [start, end] = [table.startTag(element).end, table.endTag(element).start];
    const lastBreak = canHaveLines(nodes) ? this.#lines.breakAt(end) : null;
    const lineBreak = lastBreak === null ? null : this.#lines.inside(element, "start");
    const text = this.#write(nodes, element, lineBreak);
    this.edits.add(replacement(start, end, lineBreak === null ? text : text + (lastBreak ?? "")));
  }

  #removeTag(element: number, range: NodeRange): void {
    const lines = this.#lines;
    this.#remove(range, lines.isIgnorableIn(element) && lines.isIgnorableIn(this.#table.parent(element)));
  }

  #remove(range: NodeRange, takesLine: boolean): void {
    if (takesLine) this.edits.deleteWithLine(range);
    else this.edits.add(deletion(range.start, range.end));
  }

  /** With a `lineBreak`, each node follows that break, and the white space between the nodes is dropped. */
  #write(nodes: readonly NewNode[], parent: number, lineBreak: string | null): string {
    if (nodes.length === 0) return "";
    const destination = { table: this.#table, dtd: this.namespaces.dtd, scope: this.namespaces.inside(parent) };
    const write = (some: readonly NewNode[]): string =>
      this.target.adaptContent(writeContent(some, destination, this.#onCopy), parent);
    if (lineBreak === null) return write(nodes);
    return nodes.map((node) => (node.kind === "space" ? "" : lineBreak + write([node]))).join("");
  }

  readonly #onCopy = (node: BaseNode): void => {
    if (storeOf(node) === this.target.store) this.changes.checkCopy(node[ROW]);
  };

  /** Returns the text of an element, or null if the element has children other than text. */
  #textOf(element: number): string | null {
    const table = this.#table;
    let text = "";
    for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
      const kind = table.kind(row);
      if (kind === Kind.Text || kind === Kind.Cdata) text += table.value(row);
      else if (kind === Kind.EntityReference) text += `&${table.name(row)};`;
      else return null;
    }
    return text;
  }

  #isEmptyTag(element: number): boolean {
    return this.#table.hasFlag(element, ElementFlag.EmptyTag);
  }
}

/** Setting a text to its current value changes nothing, so that it keeps its references and CDATA sections. */
function isSameText(nodes: readonly NewNode[], text: string | null): boolean {
  return text !== null && nodes.length === 1 && nodes[0].kind === "text" && nodes[0].fragments[0] === escapeText(text);
}

/** Line breaks next to text would become part of the text. */
function canHaveLines(nodes: readonly NewNode[]): boolean {
  return nodes.every(({ kind }) => kind !== "text") && nodes.some(({ kind }) => kind !== "space");
}

// As in the DOM, content that is added later stands closer to the node or the tag that it is added at.

function nodesBefore(beside: Insertions | null): readonly NewNode[] {
  return beside?.start.flat() ?? NO_NODES;
}

function nodesAfter(beside: Insertions | null): readonly NewNode[] {
  return beside?.end.toReversed().flat() ?? NO_NODES;
}

function nodesAfterStart(inside: Insertions | null): readonly NewNode[] {
  return inside?.start.toReversed().flat() ?? NO_NODES;
}

function newChildrenOf({ inside, children }: Readonly<NodeChanges>): readonly NewNode[] {
  return [...nodesAfterStart(inside), ...(children ?? NO_NODES), ...(inside?.end.flat() ?? NO_NODES)];
}
