import { pastLimit } from "../../base/diagnostics/facts";
import { Source } from "../../base/text/source";
import { allowanceFor } from "../../parser/budget";
import type { Parser } from "../../parser/parser";
import { ancestorsOrSelf } from "../../tree/cut";
import { recordOf } from "../../tree/nodes/document";
import { Kind, Row } from "../../tree/rows";
import { isExternal, Sources } from "../../tree/sources";
import { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import type { Element } from "../../tree/types";
import { postpone } from "./view";
import type { Window } from "./window";

/** Copying text takes longer than parsing a short record, so records within this many characters share one copy. */
const SHARED_TEXT = 1024;
/** Beyond this many rows around a record, each row costs `ROW_COST` characters of expansion. */
const FREE_ROWS = 64;
const ROW_COST = 4;
const BEFORE_ALL = -1;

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
  private readonly p: Parser;
  #next: number = 1;
  #surroundings: Surroundings | null = null;
  /** The empty source at which the document node of each record starts. */
  readonly #start: Source;
  /** The copies of start tags, by row. */
  readonly #startTags = new Map<number, Source>();
  /** The cost of the copied surroundings so far, and the offset that the records have reached. */
  #copied: number = 0;
  #read: number = 0;
  /** The sources with the last copy of the window, and the position at which that ends. */
  #text: { readonly sources: Sources; readonly end: number } | null = null;
  /** What the trees of all records have in common. */
  #shared: Tree | null = null;

  constructor(
    window: Window,
    /** Null for the children of the root. */
    private readonly names: ReadonlySet<string> | null,
  ) {
    this.p = window.p;
    this.#start = new Source("", this.p.settings.url);
    window.tree.onCut((cut) => {
      this.#next = cut.row(this.#next);
      this.#surroundings = null;
      this.#startTags.clear();
    });
  }

  /** The record that this element is or is in, or `Row.None`. */
  around(element: number): number {
    return ancestorsOrSelf(this.p.builder.table, element).find((row) => this.#isRecord(row)) ?? Row.None;
  }

  /** The next record before the row `end`, or `Row.None`. `end` must not be inside a record. */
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

  /** A copy of the record and of the start tags around it. Nothing in it refers to the window. */
  copy(record: number): Element {
    const { table: from } = this.p.builder;
    const { table: outer, open } = this.#surroundingsOf(from.parent(record));
    const end = from.after(record);
    if (outer.count > FREE_ROWS) this.#spend(outer.count - FREE_ROWS, record);
    const own = isExternal(from.start(record)) ? outer.sources : this.#withText(outer.sources, record);
    const sources = from.sources.hasExternal ? addEntities(own.copy(), from, record, end) : own;
    const table = new NodeTable(outer.count + end - record, from.names, sources);
    table.appendCopies(outer, Row.Document, outer.count);
    table.appendCopies(from, record, end);
    table.setParent(outer.count, open[open.length - 1]);
    for (const row of open) table.close(row, from.end(record));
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
    const { table: from } = this.p.builder;
    const table = new NodeTable(1, from.names, new Sources().addAt(this.#start, BEFORE_ALL));
    const open = [table.append(Kind.Document, Row.None, 0, BEFORE_ALL, 0)];
    for (const element of ancestorsOrSelf(from, parent)) {
      const end = from.afterAttributes(element);
      const row = table.count;
      table.appendCopies(from, element, end);
      table.setParent(row, open[open.length - 1]);
      open.push(row);
      const start = from.start(element);
      if (!isExternal(start)) table.sources.addAt(this.#startTagOf(element), start);
      addEntities(table.sources, from, element, end);
    }
    this.#text = null;
    return (this.#surroundings = { parent, table, open });
  }

  #startTagOf(element: number): Source {
    const { table } = this.p.builder;
    let source = this.#startTags.get(element);
    if (source === undefined)
      this.#startTags.set(
        element,
        (source = table.sources.document.copyRange(table.start(element), table.startTag(element).end)),
      );
    return source;
  }

  /** Each record repeats the start tags around it, as a reference repeats its entity. */
  #spend(rows: number, record: number): void {
    const { builder, limits } = this.p;
    const span = builder.table.tagName(record);
    this.#read = Math.max(this.#read, span.source.offsetOf(span.start));
    this.#copied += ROW_COST * rows;
    if (this.#copied <= allowanceFor(this.#read, limits)) return;
    const problem = "the records have too many elements and attributes around them, of which each gets a copy";
    postpone({ code: "limit-exceeded", ...pastLimit(problem, "maxExpansionRatio", limits), span });
  }

  #withText(outer: Sources, record: number): Sources {
    const { table } = this.p.builder;
    const end = table.end(record);
    if (this.#text !== null && end <= this.#text.end) return this.#text.sources;
    const [start, window] = [table.start(record), table.sources.document];
    const ahead = Math.max(end, Math.min(start + SHARED_TEXT, window.length));
    const last = window.hasGap(start, ahead) ? end : ahead;
    return (this.#text = { sources: outer.copy().addAt(window.copyRange(start, last), start), end: last }).sources;
  }

  #sharedTree(): Tree {
    const { builder } = this.p;
    if (this.#shared?.unread.length === builder.unread.length) return this.#shared;
    const tree = this.p.treeSoFar();
    return (this.#shared = { ...tree, doctype: null, skipped: [], unread: [...builder.unread] });
  }
}

/** Adds the external entities that a range of rows comes from. */
function addEntities(sources: Sources, from: NodeTable, first: number, end: number): Sources {
  for (let row = first; row < end; row++) {
    for (const position of [from.start(row), from.end(row)].filter(isExternal)) {
      const { source, start } = from.sources.point(position);
      sources.addAt(source, position - start);
    }
  }
  return sources;
}
