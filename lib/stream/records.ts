import type { Parser } from "../parser/parser";
import { ancestorsOrSelf, type Cut } from "../tree/cut";
import { recordOf } from "../tree/nodes/document";
import { Kind, Row } from "../tree/rows";
import { isExternal, NodeTable } from "../tree/table";
import type { Tree } from "../tree/tree";
import type { Element } from "../tree/types";

/** The rows of the elements around a record, without their other children. */
interface Surroundings {
  readonly parent: number;
  readonly table: NodeTable;
  /** The rows in `table` of the document and those elements. */
  readonly open: readonly number[];
}

/** Finds the records among a parser's rows, and gives each a tree of its own. */
export class Records {
  /** By the number of a name. */
  readonly #isSelected: (boolean | undefined)[] = [];
  #next: number = 1;
  #surroundings: Surroundings | null = null;
  /** What the trees of all records have in common. */
  #shared: Tree | null = null;

  constructor(
    private readonly p: Parser,
    /** Null for the children of the root. */
    private readonly names: ReadonlySet<string> | null,
  ) {}

  /** The record that this element is or is in, or `Row.None`. */
  around(element: number): number {
    return (
      ancestorsOrSelf(this.p.builder.table, element).find((row: number): boolean => this.#isRecord(row)) ?? Row.None
    );
  }

  /** The next record before the row `end`, which is in none, or `Row.None`. */
  next(end: number): number {
    const { table } = this.p.builder;
    for (let row = this.#next; row < end; row++) {
      if (table.kind(row) !== Kind.Element || !this.#isRecord(row)) continue;
      this.#next = table.after(row);
      return row;
    }
    this.#next = end;
    return Row.None;
  }

  follow(cut: Cut): void {
    this.#next = cut.row(this.#next);
    this.#surroundings = null;
  }

  /** A copy of the record and of the start tags around it. Nothing in it refers to the window. */
  copy(record: number): Element {
    const { table: from } = this.p.builder;
    const { table: outer, open } = this.#surroundingsOf(from.parent(record));
    const end = from.after(record);
    const table = new NodeTable(outer.count + end - record, from.names);
    table.startWith(outer);
    table.appendCopies(from, record, end, 0);
    table.setParent(outer.count, open[open.length - 1]);
    for (const row of open) table.close(row, from.end(record));
    this.#addSources(table, record, end, from.end(record));
    const { options, xmlDeclaration, doctype, dtd, skipped, unread, allowance } = this.#sharedTree();
    return recordOf({ table, options, xmlDeclaration, doctype, dtd, skipped, unread, allowance }, outer.count);
  }

  #isRecord(element: number): boolean {
    const { table, root } = this.p.builder;
    if (this.names === null) return table.parent(element) === root;
    return (this.#isSelected[table.nameId(element)] ??= this.names.has(table.name(element)));
  }

  #surroundingsOf(parent: number): Surroundings {
    if (this.#surroundings?.parent === parent) return this.#surroundings;
    const { table: from, root } = this.p.builder;
    const table = new NodeTable(1, from.names);
    const open = [table.append(Kind.Document, Row.None, 0, from.start(root), 0)];
    for (const element of ancestorsOrSelf(from, parent)) {
      const end = from.afterAttributes(element);
      const row = table.count;
      table.appendCopies(from, element, end, 0);
      table.setParent(row, open[open.length - 1]);
      open.push(row);
      this.#addSources(table, element, end, from.startTag(element).end);
    }
    return (this.#surroundings = { parent, table, open });
  }

  /** The text of the rows from `first` to `end`: a copy of the window up to `last`, and any external entities. */
  #addSources(target: NodeTable, first: number, end: number, last: number): void {
    const { table } = this.p.builder;
    const start = table.start(first);
    if (!isExternal(start)) target.placeSource(table.document.copy(start, last), start);
    for (let row = first; row < end && table.hasExternalSources; row++) {
      const [from, to] = [table.startPoint(row), table.endPoint(row)];
      if (isExternal(table.start(row))) target.placeSource(from.source, table.start(row) - from.start);
      if (isExternal(table.end(row))) target.placeSource(to.source, table.end(row) - to.start);
    }
  }

  #sharedTree(): Tree {
    const { builder, xmlDeclaration, settings } = this.p;
    if (this.#shared?.unread.length === builder.unread.length) return this.#shared;
    const tree = builder.treeSoFar(xmlDeclaration, settings.options);
    return (this.#shared = { ...tree, doctype: null, skipped: [], unread: [...builder.unread] });
  }
}
