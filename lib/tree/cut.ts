import { lowerBound } from "../base/collections/binary-search";
import type { Source, Span, TextRange } from "../base/text/source";
import { Kind, Row } from "./rows";
import { isExternal } from "./sources";
import { NodeTable } from "./table";

/** This much text stays on either side of what is kept, for excerpts and to tell indentation. */
export const MARGIN = 320;
/** Only this many of the outermost elements keep their first children. */
const MAX_HEADS = 16;

/** What a cut is to keep. */
export interface CutPlan {
  /** This row and all later ones stay, with their text. It may be the next row to come. */
  readonly firstKept: number;
  /** The parent of `firstKept`, and where the text of `firstKept` starts. */
  readonly parent: number;
  readonly start: number;
  readonly root: number;
  /** Each ancestor of `firstKept` keeps the children that end within this many characters of its start. */
  readonly head: number;
  /** Ranges after `start` that are dropped all the same, in order. */
  readonly gaps: readonly TextRange[];
}

/** A range of rows that are kept. `row` is the new number of the first. */
interface KeptRows {
  readonly start: number;
  readonly end: number;
  readonly row: number;
}

/**
 * Discards finished rows from a table, and their text from its window. What is left is a document like any other: the
 * ancestors of the first row that is kept, each with a gap in the place of its lost children.
 */
export class Cut {
  readonly firstKept: number;
  /** The ancestors of `firstKept`, and the root, outermost first. */
  private readonly outer: readonly number[];
  readonly before: Source;
  readonly after: Source;
  readonly #runs: KeptRows[] = [];
  readonly #ranges: readonly TextRange[];
  /** The end of each run and of each range, and where each range starts in the new window. */
  readonly #runEnds: number[];
  readonly #rangeEnds: number[];
  readonly #rangeTargets: number[] = [];

  constructor(
    private readonly table: NodeTable,
    { firstKept, parent, start, root, head, gaps }: CutPlan,
  ) {
    const outer = ancestorsOrSelf(table, parent);
    if (root < firstKept && outer[0] !== root) outer.unshift(root);
    this.firstKept = firstKept;
    this.outer = outer;
    this.before = table.sources.document;

    const ranges: TextRange[] = [[0, head]];
    this.#addRun(Row.Document, Row.Document + 1);
    outer.forEach((element, depth) => {
      const limit = table.start(element) + (depth < MAX_HEADS ? head : 0);
      const end = endOfHead(table, element, Math.min(outer.at(depth + 1) ?? firstKept, table.after(element)), limit);
      this.#addRun(element, end);
      ranges.push([table.start(element), Math.max(limit, table.startTag(element).end)]);
      if (table.after(element) <= firstKept && table.end(element) > table.start(element))
        ranges.push([table.endTag(element).start, table.end(element)]);
    });
    this.#addRun(firstKept, table.count);
    this.#runEnds = this.#runs.map(({ end }) => end);

    this.#ranges = without(gaps, joined([...ranges, [start, this.before.length]], this.before.length));
    this.#rangeEnds = this.#ranges.map(([, end]) => end);
    let length = 0;
    for (const [from, to] of this.#ranges) {
      this.#rangeTargets.push(length);
      length += to - from;
    }
    this.after = this.before.keepRanges(this.#ranges);
  }

  /** The new number of a row. For a row that is dropped, that of the next row that is kept. */
  row(row: number): number {
    const run = this.#runs[Math.min(lowerBound(this.#runEnds, row + 1), this.#runs.length - 1)];
    return run.row + Math.max(0, row - run.start);
  }

  keeps(row: number): boolean {
    return this.#runs.some(({ start, end }) => row >= start && row < end);
  }

  /** The new value of a position, rounded up in the same way. */
  position(position: number): number {
    if (isExternal(position)) return position;
    const index = lowerBound(this.#rangeEnds, position);
    return this.#rangeTargets[index] + Math.max(0, position - this.#ranges[index][0]);
  }

  span(span: Span): Span {
    if (span.source !== this.before) return span;
    return { ...span, source: this.after, start: this.position(span.start), end: this.position(span.end) };
  }

  apply(): void {
    const { table } = this;
    const kept = new NodeTable(this.row(table.count) + 1, table.names, table.sources);
    this.#runs.forEach(({ start, end, row }, index) => {
      if (row > kept.count) this.#appendGap(kept, this.#runs[index - 1].end);
      if (start === end) return;
      const shift = this.position(table.start(start)) - table.start(start);
      kept.appendCopies(table, start, end);
      if (shift !== 0) kept.shiftFrom(row, shift);
      // Only the outermost nodes of a run have their parents outside it.
      for (let each = Math.max(start, Row.Document + 1); each < end; each = table.after(each))
        kept.setParent(row + each - start, this.row(table.parent(each)));
    });
    for (const row of [Row.Document, ...this.outer])
      kept.close(this.row(row), this.position(table.end(row)), this.row(table.after(row)));
    table.replaceWith(kept);
    table.sources.moveWindow(this.after, this.#ranges);
  }

  /** Leaves a row free for the gap, if rows before it are dropped. */
  #addRun(start: number, end: number): void {
    const last = this.#runs.at(-1);
    const row = last === undefined ? 0 : last.row + last.end - last.start + Number(start > last.end);
    this.#runs.push({ start, end, row });
  }

  /**
   * A gap is an entity reference without a name. Like any reference that was not read, it may stand for any content.
   */
  #appendGap(kept: NodeTable, first: number): void {
    const parent = this.table.parent(first);
    const position = this.position(this.table.start(parent));
    kept.append(Kind.EntityReference, this.row(parent), 0, position, position);
  }
}

/** Whether the row stands for rows that have been cut. */
export function isGap(table: NodeTable, row: number): boolean {
  return table.kind(row) === Kind.EntityReference && table.nameId(row) === 0;
}

/** Outermost first, without the document. */
export function ancestorsOrSelf(table: NodeTable, element: number): number[] {
  const rows: number[] = [];
  for (let row = element; row !== Row.Document; row = table.parent(row)) rows.push(row);
  return rows.reverse();
}

/**
 * The row after the children of `element` that come before the row `next` and the position `limit`, and before a gap.
 */
function endOfHead(table: NodeTable, element: number, next: number, limit: number): number {
  let row = table.afterAttributes(element);
  while (row < next && table.end(row) > table.start(row) && table.end(row) <= limit) row = table.after(row);
  return row;
}

/** The ranges with their margins, in order, and none touching another. */
function joined(ranges: TextRange[], length: number): TextRange[] {
  const all: [start: number, end: number][] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const [from, to] = [Math.max(0, start - MARGIN), Math.min(length, end + MARGIN)];
    const last = all.at(-1);
    if (last === undefined || from > last[1]) all.push([from, to]);
    else last[1] = Math.max(last[1], to);
  }
  return all;
}

/** Removes the gaps, which all lie in the last of the ranges. */
function without(gaps: readonly TextRange[], ranges: readonly TextRange[]): TextRange[] {
  const [start, end] = ranges[ranges.length - 1];
  const starts = [start, ...gaps.map(([, after]) => after)];
  return [...ranges.slice(0, -1), ...starts.map((from, i): TextRange => [from, gaps.at(i)?.[0] ?? end])];
}
