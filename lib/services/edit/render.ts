import { escapeText, type Quote } from "../../base/characters/escape";
import type { Edit } from "../../base/text/edits";
import { spaceBefore } from "../../base/text/whitespace";
import { unmarkedValueOf } from "../../tree/attributes";
import { type BaseNode, ROW, storeOf } from "../../tree/nodes/base";
import { ElementFlag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { type Changes, type Insertions, isRemovedOrReplaced, type NewAttributes, type NodeChanges } from "./changes";
import { type NewNodes, writeContent } from "./content";
import { EditList } from "./edit-list";
import { type NodeRange, requireRange } from "./ranges";
import { EditedNamespaces } from "./scopes";
import type { TargetDocument } from "./target";

/**
 * Turns changes to nodes into edits of the text. New content is written only at this stage, because its namespace
 * declarations and its line breaks depend on the other changes.
 */
export class Renderer {
  readonly #table: NodeTable;
  readonly #edits: EditList;
  readonly #namespaces: EditedNamespaces;

  constructor(
    private readonly target: TargetDocument,
    private readonly changes: Changes,
  ) {
    this.#table = target.table;
    this.#edits = new EditList(target.text);
    this.#namespaces = new EditedNamespaces(target.store, changes);
  }

  /** Visits the changed nodes in document order, so that even edits at the same offset come out in the right order. */
  render(): Edit[] {
    const table = this.#table;
    const redeclared = [...this.#namespaces.redeclared.keys()].filter((row) => !this.changes.has(row));
    const open: number[] = [];
    let removedUpTo = 0;
    for (const row of Int32Array.from(this.changes.rows.concat(redeclared)).sort()) {
      if (row < removedUpTo) continue;
      while (open.length > 0 && table.after(open[open.length - 1]) <= row) this.#leave(open.pop() as number);
      if (isRemovedOrReplaced(this.changes.of(row))) {
        this.#replace(row);
        removedUpTo = table.after(row);
      } else {
        this.#enter(row);
        open.push(row);
      }
    }
    for (const row of open.reverse()) this.#leave(row);
    return this.#edits.finish();
  }

  #replace(row: number): void {
    const table = this.#table;
    const { outside, replacement } = this.changes.of(row);
    const range = requireRange(table, row);
    const nodes = [...earliestFirst(outside?.start), ...(replacement ?? []), ...latestFirst(outside?.end)];
    if (nodes.length === 0) {
      this.#remove(range, !table.isText(row) && this.target.isIgnorableIn(table.parent(row)));
    } else if (!table.isText(row) || !isSameText(nodes, table.value(row))) {
      const lineBreak = canHaveLines(nodes) ? this.target.breakBeside(row) : null;
      this.#edit(range.start, this.#write(nodes, table.parent(row), lineBreak).slice(lineBreak?.length), range.end);
    }
  }

  #enter(row: number): void {
    const changes = this.changes.of(row);
    const { status, inside, children } = changes;
    this.#beside(row, "start", changes);
    if (!this.#table.isElement(row)) return;
    if (status === "unwrapped") this.#removeTag(row, this.#table.startTag(row));
    else this.#startTag(row, changes.name);
    if (inside === null && children === null) return;
    if (this.#isEmptyTag(row)) this.#expandEmptyTag(row, changes);
    else if (children === null) this.#prepend(row, latestFirst(inside?.start));
    else this.#replaceChildren(row, newChildrenOf(changes));
  }

  #leave(row: number): void {
    const table = this.#table;
    const changes = this.changes.of(row);
    const { status, name, inside, children } = changes;
    if (table.isElement(row) && !this.#isEmptyTag(row)) {
      if (inside !== null && children === null) this.#append(row, earliestFirst(inside.end));
      if (status === "unwrapped") this.#removeTag(row, table.endTag(row));
      else if (name !== null) this.#rename(row, table.endTag(row).start + "</".length, name);
    }
    this.#beside(row, "end", changes);
  }

  /** Writes the new siblings and the wrappers' tags at one end of a node. */
  #beside(row: number, end: keyof Insertions, { outside, wrappers }: NodeChanges): void {
    if (outside === null && wrappers === null) return;
    const parent = this.#table.parent(row);
    const at = requireRange(this.#table, row)[end];
    const [before, after] = [earliestFirst(outside?.start), latestFirst(outside?.end)];
    const lineBreak = canHaveLines([...before, ...after]) ? this.target.breakBeside(row) : null;
    if (end === "start") {
      const text = this.#write(before, parent, lineBreak);
      if (text !== "") this.#edit(at, text.slice(lineBreak?.length) + (lineBreak ?? ""));
      for (const wrapper of wrappers ?? [])
        this.#edit(at, `<${wrapper.name}>${this.#write(earliestFirst(wrapper.start), parent)}`);
    } else {
      for (const wrapper of wrappers?.toReversed() ?? [])
        this.#edit(at, `${this.#write(latestFirst(wrapper.end), parent)}</${wrapper.name}>`);
      this.#edit(at, this.#write(after, parent, lineBreak));
    }
  }

  #startTag(element: number, name: string | null): void {
    if (name !== null) this.#rename(element, this.#table.start(element) + "<".length, name);
    const values = this.#namespaces.newAttributesOf(element);
    if (values !== null) this.#setAttributes(element, values);
  }

  #setAttributes(element: number, values: NewAttributes): void {
    const { target } = this;
    const { text, tree, table } = target;
    const last = table.afterAttributes(element) - 1;
    const existing = new Set<string>();
    for (let row = element + 1; row <= last; row++) {
      const name = table.name(row);
      const value = values[name];
      if (value === undefined) continue;
      existing.add(name);
      const [start, end] = [table.start(row), table.end(row)];
      if (value === null) {
        this.#edit(spaceBefore(text, start), "", end);
      } else if (value !== unmarkedValueOf(tree, { name, row, defaultedBy: null })) {
        const quote = text[end - 1] as Quote;
        this.#edit(text.indexOf(quote, start) + 1, target.adaptValue(value, quote, element), end - 1);
      }
    }
    for (const name in values) {
      const value = values[name];
      if (value == null || existing.has(name)) continue;
      // A new attribute copies the layout and the quotes of the last existing attribute.
      const space = last === element ? " " : (target.breakAt(table.start(last)) ?? " ");
      const at = last === element ? table.tagName(element).end : table.end(last);
      const quote = text[at - 1] === "'" ? "'" : '"';
      this.#edit(at, `${space}${name}=${quote}${target.adaptValue(value, quote, element)}${quote}`);
    }
  }

  #rename(element: number, start: number, name: string): void {
    this.#edit(start, name, start + this.#table.name(element).length);
  }

  /** Turns `<name/>` into a start tag, the new content and an end tag. */
  #expandEmptyTag(element: number, changes: NodeChanges): void {
    const content = this.#write(newChildrenOf(changes), element);
    const end = this.#table.end(element);
    const endTag = `</${changes.name ?? this.#table.name(element)}>`;
    if (content === "") return;
    if (changes.status === "unwrapped") this.#edit(end, content);
    else this.#edit(spaceBefore(this.target.text, end - "/>".length), `>${content}${endTag}`, end);
  }

  #prepend(element: number, nodes: NewNodes): void {
    if (nodes.length === 0) return;
    const { end } = this.#table.startTag(element);
    const lineBreak =
      canHaveLines(nodes) && this.target.endsLine(end) ? this.target.breakInside(element, "start") : null;
    this.#edit(end, this.#write(nodes, element, lineBreak));
  }

  #append(element: number, nodes: NewNodes): void {
    if (nodes.length === 0) return;
    const { start } = this.#table.endTag(element);
    // A new line goes before the white space that precedes the end tag, unless that white space is itself changed.
    const isSpaceUnchanged = !this.changes.has(this.#table.after(element) - 1);
    const hasLines = isSpaceUnchanged && canHaveLines(nodes) && this.target.breakAt(start) !== null;
    const lineBreak = hasLines ? this.target.breakInside(element, "end") : null;
    const at = lineBreak === null ? start : spaceBefore(this.target.text, start);
    this.#edit(at, this.#write(nodes, element, lineBreak));
  }

  #replaceChildren(element: number, nodes: NewNodes): void {
    const table = this.#table;
    if (isSameText(nodes, this.#textOf(element))) return;
    const [start, end] = [table.startTag(element).end, table.endTag(element).start];
    const lastBreak = canHaveLines(nodes) ? this.target.breakAt(end) : null;
    const lineBreak = lastBreak === null ? null : this.target.breakInside(element, "start");
    const text = this.#write(nodes, element, lineBreak);
    this.#edit(start, lineBreak === null ? text : text + (lastBreak ?? ""), end);
  }

  #removeTag(element: number, range: NodeRange): void {
    const { target } = this;
    this.#remove(range, target.isIgnorableIn(element) && target.isIgnorableIn(this.#table.parent(element)));
  }

  #remove(range: NodeRange, takesLine: boolean): void {
    if (takesLine) this.#edits.deleteWithLine(range);
    else this.#edit(range.start, "", range.end);
  }

  /** Inserts `text` at `start`, in place of the source up to `end`. */
  #edit(start: number, text: string, end: number = start): void {
    this.#edits.add({ start, end, text });
  }

  /** With a `lineBreak`, each node follows that break, and the white space between the nodes is dropped. */
  #write(nodes: NewNodes, parent: number, lineBreak: string | null = null): string {
    if (nodes.length === 0) return "";
    const destination = { table: this.#table, dtd: this.#namespaces.dtd, scope: this.#namespaces.inside(parent) };
    const write = (some: NewNodes): string =>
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
    for (const row of table.children(element)) {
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
function isSameText(nodes: NewNodes, text: string | null): boolean {
  return text !== null && nodes.length === 1 && nodes[0].kind === "text" && nodes[0].fragments[0] === escapeText(text);
}

/** Line breaks next to text would become part of the text. */
function canHaveLines(nodes: NewNodes): boolean {
  return nodes.every(({ kind }) => kind !== "text") && nodes.some(({ kind }) => kind !== "space");
}

// As in the DOM, content that is added later stands closer to the node or the tag that it is added at.

function earliestFirst(calls?: NewNodes[]): NewNodes {
  return calls?.flat() ?? [];
}

function latestFirst(calls?: NewNodes[]): NewNodes {
  return earliestFirst(calls?.toReversed());
}

function newChildrenOf({ inside, children }: NodeChanges): NewNodes {
  return [...latestFirst(inside?.start), ...(children ?? []), ...earliestFirst(inside?.end)];
}
