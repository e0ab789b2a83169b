import { escapeText } from "../../base/characters/escape";
import { deletion, type Edit, insertion, replacement } from "../../base/text/edits";
import { spaceBefore } from "../../base/text/layout";
import { type BaseNode, ROW, storeOf } from "../../tree/nodes/base";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { newValues } from "./attribute-changes";
import { editAttributes } from "./attributes";
import { type Changes, type Ends, isGone, type NodeChanges } from "./changes";
import { type Item, writeItems } from "./content";
import { EditList } from "./edit-list";
import { Lines } from "./lines";
import { type Range, requireRange } from "./ranges";
import { Scopes } from "./scopes";
import type { Target } from "./target";

const NO_ITEMS: readonly Item[] = [];

/** Turns changes to nodes into edits of the text, in order. */
export function render(target: Target, changes: Changes): Edit[] {
  const { table } = target.store;
  const changed = Int32Array.from(changes.rows).sort();
  const scopes = new Scopes(target.store, changes, changed);
  const others = [...scopes.takenOver.keys()].filter((row: number): boolean => !changes.has(row));
  const renderer = new Renderer(target, changes, scopes);
  const open: number[] = [];
  let goneUpTo = 0;
  for (const row of others.length === 0 ? changed : Int32Array.from([...changed, ...others]).sort()) {
    if (row < goneUpTo) continue;
    for (; open.length > 0 && table.after(open[open.length - 1]) <= row; open.pop())
      renderer.leave(open[open.length - 1]);
    if (isGone(changes.of(row))) {
      renderer.replace(row);
      goneUpTo = table.after(row);
    } else {
      renderer.enter(row);
      open.push(row);
    }
  }
  for (const row of open.reverse()) renderer.leave(row);
  return renderer.edits.finish();
}

/** Takes the nodes in document order, and so gives edits in order, even those at one offset. */
class Renderer {
  readonly edits: EditList;
  readonly #table: NodeTable;
  readonly #lines: Lines;

  constructor(
    private readonly target: Target,
    private readonly changes: Changes,
    private readonly scopes: Scopes,
  ) {
    this.edits = new EditList(target.text);
    this.#table = target.store.table;
    this.#lines = new Lines(target.store.tree, target.text, target.lineEnd);
  }

  replace(row: number): void {
    const { outside, replacement: middle } = this.changes.of(row);
    const parent = this.#table.parent(row);
    const range = requireRange(this.#table, row);
    const items = [...itemsBefore(outside), ...(middle ?? NO_ITEMS), ...itemsAfter(outside)];
    if (items.length === 0) {
      this.#remove(range, this.#table.kind(row) !== Kind.Text && this.#lines.isIgnorableIn(parent));
    } else if (this.#table.kind(row) !== Kind.Text || !isText(items, this.#table.value(row))) {
      const lineBreak = fitsLines(items) ? this.#lines.beside(row, range) : null;
      const text = this.#write(items, parent, lineBreak).slice(lineBreak?.length);
      this.edits.add(replacement(range.start, range.end, text));
    }
  }

  enter(row: number): void {
    const changes = this.changes.of(row);
    if (changes.outside !== null || changes.wrappers !== null) this.#before(row, changes);
    if (this.#table.kind(row) !== Kind.Element) return;
    if (changes.fate === "unwrapped") this.#removeTag(row, this.#table.startTag(row));
    else this.#startTag(row, changes);
    if (changes.inside === null && changes.children === null) return;
    if (this.#isEmptyTag(row)) this.#open(row, changes);
    else if (changes.children === null) this.#prepend(row, itemsAfterStart(changes.inside));
    else this.#replaceChildren(row, childrenOf(changes));
  }

  leave(row: number): void {
    const changes = this.changes.of(row);
    const { fate, name, inside, children } = changes;
    if (this.#table.kind(row) === Kind.Element && !this.#isEmptyTag(row)) {
      if (inside !== null && children === null) this.#append(row, inside.end.flat());
      if (fate === "unwrapped") this.#removeTag(row, this.#table.endTag(row));
      else if (name !== null) this.#rename(row, this.#table.endTag(row).start + "</".length, name);
    }
    if (changes.outside !== null || changes.wrappers !== null) this.#after(row, changes);
  }

  #before(row: number, { outside, wrappers }: Readonly<NodeChanges>): void {
    const parent = this.#table.parent(row);
    const range = requireRange(this.#table, row);
    const lineBreak = this.#breakBeside(row, range, outside);
    const text = this.#write(itemsBefore(outside), parent, lineBreak);
    if (text !== "") this.edits.add(insertion(range.start, text.slice(lineBreak?.length) + (lineBreak ?? "")));
    for (const wrapper of wrappers ?? [])
      this.edits.add(insertion(range.start, `<${wrapper.name}>${this.#write(itemsBefore(wrapper), parent, null)}`));
  }

  #after(row: number, { outside, wrappers }: Readonly<NodeChanges>): void {
    const parent = this.#table.parent(row);
    const range = requireRange(this.#table, row);
    for (const wrapper of wrappers?.toReversed() ?? [])
      this.edits.add(insertion(range.end, `${this.#write(itemsAfter(wrapper), parent, null)}</${wrapper.name}>`));
    this.edits.add(
      insertion(range.end, this.#write(itemsAfter(outside), parent, this.#breakBeside(row, range, outside))),
    );
  }

  #breakBeside(row: number, range: Range, outside: Ends | null): string | null {
    return fitsLines([...itemsBefore(outside), ...itemsAfter(outside)]) ? this.#lines.beside(row, range) : null;
  }

  #startTag(element: number, { name, attributes }: Readonly<NodeChanges>): void {
    if (name !== null) this.#rename(element, this.#table.start(element) + "<".length, name);
    const takenOver = this.scopes.takenOver.get(element);
    if (takenOver === undefined && attributes === null) return;
    const values = takenOver === undefined ? newValues(attributes) : new Map([...takenOver, ...newValues(attributes)]);
    for (const edit of editAttributes(this.target, element, values)) this.edits.add(edit);
  }

  #rename(element: number, start: number, name: string): void {
    this.edits.add(replacement(start, start + this.#table.name(element).length, name));
  }

  /** Gives content to an element that is written as an empty-element tag. */
  #open(element: number, changes: Readonly<NodeChanges>): void {
    const content = this.#write(childrenOf(changes), element, null);
    const end = this.#table.end(element);
    const endTag = `</${changes.name ?? this.#table.name(element)}>`;
    if (content === "") return;
    if (changes.fate === "unwrapped") this.edits.add(insertion(end, content));
    else this.edits.add(replacement(spaceBefore(this.target.text, end - "/>".length), end, `>${content}${endTag}`));
  }

  #prepend(element: number, items: readonly Item[]): void {
    if (items.length === 0) return;
    const { end } = this.#table.startTag(element);
    const lineBreak = fitsLines(items) && this.#lines.endsLine(end) ? this.#lines.inside(element, "start") : null;
    this.edits.add(insertion(end, this.#write(items, element, lineBreak)));
  }

  #append(element: number, items: readonly Item[]): void {
    if (items.length === 0) return;
    const { start } = this.#table.endTag(element);
    // A line goes in before the white space that leads to the end tag, unless that has changes of its own.
    const isFree = !this.changes.has(this.#table.after(element) - 1);
    const hasLines = isFree && fitsLines(items) && this.#lines.breakAt(start) !== null;
    const lineBreak = hasLines ? this.#lines.inside(element, "end") : null;
    const at = lineBreak === null ? start : spaceBefore(this.target.text, start);
    this.edits.add(insertion(at, this.#write(items, element, lineBreak)));
  }

  #replaceChildren(element: number, items: readonly Item[]): void {
    const table = this.#table;
    if (isText(items, this.#textOf(element))) return;
    const [start, end] = [table.startTag(element).end, table.endTag(element).start];
    const lastBreak = fitsLines(items) ? this.#lines.breakAt(end) : null;
    const lineBreak = lastBreak === null ? null : this.#lines.inside(element, "start");
    const text = this.#write(items, element, lineBreak);
    this.edits.add(replacement(start, end, lineBreak === null ? text : text + (lastBreak ?? "")));
  }

  #removeTag(element: number, range: Range): void {
    const lines = this.#lines;
    this.#remove(range, lines.isIgnorableIn(element) && lines.isIgnorableIn(this.#table.parent(element)));
  }

  #remove(range: Range, takesLine: boolean): void {
    if (takesLine) this.edits.deleteWithLine(range);
    else this.edits.add(deletion(range.start, range.end));
  }

  /** With a `lineBreak`, each item comes after one, in the place of the white space among them. */
  #write(items: readonly Item[], parent: number, lineBreak: string | null): string {
    if (items.length === 0) return "";
    const destination = { table: this.#table, dtd: this.scopes.dtd, scope: this.scopes.inside(parent) };
    const write = (some: readonly Item[]): string =>
      this.target.content(writeItems(some, destination, this.#onCopy), parent);
    if (lineBreak === null) return write(items);
    return items.map((item: Item): string => (item.kind === "space" ? "" : lineBreak + write([item]))).join("");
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
    return this.#table.has(element, ElementFlag.EmptyTag);
  }
}

/** A text that is set to what it was keeps its references and CDATA sections. */
function isText(items: readonly Item[], text: string | null): boolean {
  return text !== null && items.length === 1 && items[0].kind === "text" && items[0].parts[0] === escapeText(text);
}

/** Beside text, white space would be text too. */
function fitsLines(items: readonly Item[]): boolean {
  return (
    items.every(({ kind }: Item): boolean => kind !== "text") &&
    items.some(({ kind }: Item): boolean => kind !== "space")
  );
}

// As in the DOM, what is added later stands nearer to the node or the tag that it is added at.

function itemsBefore(beside: Ends | null): readonly Item[] {
  return beside?.start.flat() ?? NO_ITEMS;
}

function itemsAfter(beside: Ends | null): readonly Item[] {
  return beside?.end.toReversed().flat() ?? NO_ITEMS;
}

function itemsAfterStart(inside: Ends | null): readonly Item[] {
  return inside?.start.toReversed().flat() ?? NO_ITEMS;
}

function childrenOf({ inside, children }: Readonly<NodeChanges>): readonly Item[] {
  return [...itemsAfterStart(inside), ...(children ?? NO_ITEMS), ...(inside?.end.flat() ?? NO_ITEMS)];
}
