import { unclearedInt32Array } from "../base/memory";
import { normalizeLineEnds, normalizeValue, replaceReferences, type TextEntity } from "../base/characters/normalize";
import type { Span } from "../base/text/source";
import { detach } from "../base/text/strings";
import { type AttributeFlag, Column, ElementFlag, Flag, Info, Kind, Row } from "./rows";
import { isExternal, type Sources } from "./sources";
import { SparseColumn } from "./sparse-column";

const TOLERATED_SPARE_ROWS = 64;

/** The length of the delimiter that ends each kind of leaf, such as "-->". */
const CLOSER_LENGTH = [0, 0, 1, 0, 3, 0, 0, 2, 3];

export type Tag = "start" | "end";

/** The nodes of a document: the builder, the fast path and XInclude write to it, recovery rearranges it, and all else reads it. */
export class NodeTable {
  rows: Int32Array;
  count: number = 0;
  /** By name: the entities that the range of a text may refer to. */
  textEntities: Map<string, TextEntity> | null = null;
  /** The outermost nodes that XInclude has put in, and texts with a part that it has, each with its base URI. */
  included: Map<number, string | null> | null = null;
  #strings: string[] = [];
  /** How much white space the tags of an element have before their ">". With it, their ranges follow from the rows. */
  #tagSpaces: Record<Tag, SparseColumn> | null = null;

  constructor(
    expectedRows: number,
    /** Each distinct name once. Rows refer to names by index. */
    readonly names: readonly string[],
    readonly sources: Sources,
  ) {
    this.rows = unclearedInt32Array(expectedRows * Column.Count);
  }

  append(info: number, parent: number, link: number, start: number, end: number): number {
    const row = this.count++;
    const at = row * Column.Count;
    if (at === this.rows.length) this.#grow();
    const { rows } = this;
    rows[at + Column.Info] = info;
    rows[at + Column.Parent] = parent;
    rows[at + Column.Link] = link;
    rows[at + Column.Start] = start;
    rows[at + Column.End] = end;
    return row;
  }

  appendAll(rows: Int32Array): void {
    const at = this.count * Column.Count;
    while (at + rows.length > this.rows.length) this.#grow();
    this.rows.set(rows, at);
    this.count += rows.length / Column.Count;
  }

  /** Adds copies of the rows of `from` in a range. Where a row's parent or its end is outside that, it has to be set. */
  appendCopies(from: NodeTable, start: number, end: number): void {
    const distance = this.count - start;
    const first = this.count * Column.Count;
    const last = (this.count += end - start) * Column.Count;
    while (last > this.rows.length) this.#grow();
    const { rows } = this;
    const source = from.rows;
    for (let at = first, other = start * Column.Count; at < last; at += Column.Count, other += Column.Count) {
      const info = (rows[at + Column.Info] = source[other + Column.Info]);
      const isElement = (info & Info.KindMask) === (Kind.Element as number);
      rows[at + Column.Parent] = source[other + Column.Parent] + distance;
      rows[at + Column.Link] = source[other + Column.Link] + Number(isElement) * distance;
      rows[at + Column.Start] = source[other + Column.Start];
      rows[at + Column.End] = source[other + Column.End];
      if ((info & Flag.Stored) !== 0)
        rows[at + Column.Link] = this.store(detach(from.#strings[rows[at + Column.Link]]));
    }
    this.textEntities = from.textEntities;
    for (let row = start; row < end && from.#tagSpaces !== null; row++) this.#copySpaces(from, row, row + distance);
  }

  /** Adds a copy of one row of another table, whose sources start at `shift` here. An element has to be closed. */
  appendFrom(from: NodeTable, row: number, shift: number, nameId: number, parent: number): number {
    const at = row * Column.Count;
    const info = from.rows[at + Column.Info] + ((nameId - from.nameId(row)) << Info.NameShift);
    const link = from.has(row, Flag.Stored) ? this.store(from.value(row)) : from.rows[at + Column.Link] + shift;
    const copy = this.append(info, parent, link, from.start(row) + shift, from.end(row) + shift);
    if (from.#tagSpaces !== null) this.#copySpaces(from, row, copy);
    return copy;
  }

  /** Gives a leaf a value other than its text. */
  setValue(row: number, value: string): void {
    const at = row * Column.Count;
    this.rows[at + Column.Info] = (this.rows[at + Column.Info] & ~Flag.Raw) | Flag.Stored;
    this.rows[at + Column.Link] = this.store(value);
  }

  /** Moves the positions that the rows from `first` on have in the window. */
  shiftFrom(first: number, shift: number): void {
    const { rows } = this;
    for (let at = first * Column.Count, last = this.count * Column.Count; at < last; at += Column.Count) {
      const info = rows[at + Column.Info];
      const isRange = (info & Info.KindMask) !== (Kind.Element as number) && (info & Flag.Stored) === 0;
      if (isRange) rows[at + Column.Link] = shifted(rows[at + Column.Link], shift);
      rows[at + Column.Start] = shifted(rows[at + Column.Start], shift);
      rows[at + Column.End] = shifted(rows[at + Column.End], shift);
    }
  }

  #copySpaces(from: NodeTable, element: number, copy: number): void {
    for (const tag of ["start", "end"] as const) {
      const length = from.#spaceIn(tag, element);
      if (length !== 0) this.setSpaceIn(tag, copy, length);
    }
  }

  /** Takes the rows of `kept` in place of its own. */
  replaceWith(kept: NodeTable): void {
    this.count = 0;
    this.appendAll(kept.rows.subarray(0, kept.count * Column.Count));
    this.#strings = kept.#strings;
    this.#tagSpaces = kept.#tagSpaces;
  }

  /** The values that are no range of a source. */
  get stored(): readonly string[] {
    return this.#strings;
  }

  /** Keeps a value that is no range of a source, and gives the link to it. */
  store(value: string): number {
    return this.#strings.push(value) - 1;
  }

  /** Adds text that came through an entity, or that follows one. It joins the text just before it. */
  joinText(value: string, flags: Flag, parent: number, start: number, end: number): void {
    const last = this.count - 1;
    if (this.kind(last) !== Kind.Text || this.parent(last) !== parent) {
      this.append(Kind.Text | Flag.Stored | flags, parent, this.store(value), start, end);
      return;
    }
    const { rows } = this;
    const at = last * Column.Count;
    if (!this.has(last, Flag.Stored)) rows[at + Column.Link] = this.store(this.value(last));
    this.#strings[rows[at + Column.Link]] += value;
    rows[at + Column.Info] =
      Kind.Text | Flag.Stored | (rows[at + Column.Info] & (Flag.FromEntity | (flags & Flag.Blank)));
    rows[at + Column.End] = end;
  }

  /** Ends an element or the document, by default after the last row so far. */
  close(row: number, end: number, after: number = this.count): void {
    this.rows[row * Column.Count + Column.Link] = after;
    this.rows[row * Column.Count + Column.End] = end;
  }

  /** Ends an element that has ended before its child `next`. That child and the later ones become its siblings. */
  closeBefore(element: number, next: number, end: number): void {
    const { rows } = this;
    for (let row = next; row < this.after(element); row = this.after(row)) this.setParent(row, this.parent(element));
    rows[element * Column.Count + Column.Link] = next;
    rows[element * Column.Count + Column.End] = end;
  }

  setParent(row: number, parent: number): void {
    this.rows[row * Column.Count + Column.Parent] = parent;
  }

  rename(row: number, nameId: number): void {
    this.rows[row * Column.Count + Column.Info] += (nameId - this.nameId(row)) << Info.NameShift;
  }

  /** Turns an element without attributes or children into a comment, which no content model sees. */
  blank(element: number): void {
    this.rows[element * Column.Count + Column.Info] = Kind.Comment | Flag.Stored;
    this.rows[element * Column.Count + Column.Link] = this.store("");
  }

  mark(row: number, flag: ElementFlag): void {
    this.rows[row * Column.Count + Column.Info] |= flag;
  }

  setSpaceIn(tag: Tag, element: number, length: number): void {
    (this.#tagSpaces ??= { start: new SparseColumn(), end: new SparseColumn() })[tag].set(element, length);
  }

  /** Gives back the spare rows, if there are enough to be worth a copy. */
  trim(): void {
    const used = this.count * Column.Count;
    if (this.rows.length > 1.25 * used + TOLERATED_SPARE_ROWS * Column.Count) this.rows = this.rows.slice(0, used);
  }

  #grow(): void {
    const rows = unclearedInt32Array(this.rows.length * 2);
    rows.set(this.rows);
    this.rows = rows;
  }

  kind(row: number): Kind {
    return this.rows[row * Column.Count + Column.Info] & Info.KindMask;
  }

  has(row: number, flag: Flag | ElementFlag | AttributeFlag): boolean {
    return (this.rows[row * Column.Count + Column.Info] & flag) !== 0;
  }

  nameId(row: number): number {
    return this.rows[row * Column.Count + Column.Info] >>> Info.NameShift;
  }

  name(row: number): string {
    return this.names[this.nameId(row)];
  }

  parent(row: number): number {
    return this.rows[row * Column.Count + Column.Parent];
  }

  start(row: number): number {
    return this.rows[row * Column.Count + Column.Start];
  }

  end(row: number): number {
    return this.rows[row * Column.Count + Column.End];
  }

  /** The first row that is not part of this node. */
  after(row: number): number {
    const kind = this.kind(row);
    return kind === Kind.Element || kind === Kind.Document ? this.rows[row * Column.Count + Column.Link] : row + 1;
  }

  afterAttributes(row: number): number {
    let next = row + 1;
    while (next < this.count && this.kind(next) === Kind.Attribute) next++;
    return next;
  }

  /** The first row from `start` on whose name is wanted, by its number. If none before `end` is, a row from `end` on. */
  nextNamed(isWanted: readonly boolean[], start: number, end: number): number {
    let row = start;
    while (row < end && !isWanted[this.nameId(row)]) row++;
    return row;
  }

  firstChild(row: number): number {
    const first = this.afterAttributes(row);
    return first < this.after(row) ? first : Row.None;
  }

  nextSibling(row: number): number {
    const next = this.after(row);
    return next < this.count && this.parent(next) === this.parent(row) ? next : Row.None;
  }

  previousSibling(row: number): number {
    const parent = this.parent(row);
    let previous = row - 1;
    while (previous > parent && this.parent(previous) !== parent) previous = this.parent(previous);
    return previous <= parent || this.kind(previous) === Kind.Attribute ? Row.None : previous;
  }

  /** The text of a leaf. An attribute's is normalised as for CDATA, whatever its type. */
  value(row: number): string {
    const { rows } = this;
    const at = row * Column.Count;
    const info = rows[at + Column.Info];
    const link = rows[at + Column.Link];
    if ((info & Flag.Stored) !== 0) return this.#strings[link];

    const kind: Kind = info & Info.KindMask;
    const text = this.sources.slice(link, rows[at + Column.End] - CLOSER_LENGTH[kind]);
    if ((info & Flag.Raw) === 0) return text;
    const lines = normalizeLineEnds(text);
    if (kind === Kind.Attribute) return normalizeValue(lines);
    return kind === Kind.Text ? replaceReferences(lines, this.textEntities) : lines;
  }

  /** The node's range. Text that runs on into another file is cut at the end of the first. */
  span(row: number): Span {
    const { source, start } = this.startPoint(row);
    const end = this.endPoint(row);
    return { source, start, end: end.source === source && end.end >= start ? end.end : source.length };
  }

  /** The range of an element's start tag. Here and below, an element from an internal entity has that of the reference. */
  startTag(element: number): Span {
    if (this.has(element, Flag.FromEntity) || this.has(element, ElementFlag.EmptyTag)) return this.span(element);
    const { source, start, end } = this.tagName(element);
    const last = this.afterAttributes(element) - 1;
    const beforeSpace = last === element ? end : this.endPoint(last).end;
    return { source, start, end: beforeSpace + this.#spaceIn("start", element) + ">".length };
  }

  /** The range of an element's end tag, or the whole of its empty-element tag. */
  endTag(element: number): Span {
    if (this.has(element, Flag.FromEntity) || this.has(element, ElementFlag.EmptyTag)) return this.span(element);
    const { source, end } = this.endPoint(element);
    return { source, start: end - this.name(element).length - this.#spaceIn("end", element) - "</>".length, end };
  }

  /** The "<" and the name of an element's start tag. The element need not have ended. */
  tagName(element: number): Span {
    const { source, start } = this.startPoint(element);
    const reference = this.has(element, Flag.FromEntity) ? this.sources.referenceAt(source, start) : null;
    const length = reference === null ? "<".length + this.name(element).length : "&;".length + reference.length;
    return { source, start, end: start + length };
  }

  startPoint(row: number): Span {
    return this.sources.point(this.start(row));
  }

  endPoint(row: number): Span {
    return this.sources.point(this.end(row));
  }

  #spaceIn(tag: Tag, element: number): number {
    return this.#tagSpaces?.[tag].get(element) ?? 0;
  }
}

function shifted(position: number, shift: number): number {
  return isExternal(position) ? position : position + shift;
}
