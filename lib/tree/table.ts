import { unclearedInt32Array } from "../input/memory";
import { normalizeLineEnds, replaceReferences, whitespaceToSpaces } from "../input/normalize";
import { lowerBound } from "../text/search";
import type { Source, Span } from "../text/source";
import { Column, Flag, Info, Kind, Row } from "./rows";

/** Dense data files have a row for every 14 characters, so few tables have to grow. */
const CHARACTERS_PER_ROW = 12;
const TOLERATED_SPARE_ROWS = 64;

/** The length of the delimiter that ends each kind of leaf, such as "-->". */
const CLOSER_LENGTH = [0, 0, 1, 0, 3, 0, 0, 2, 3];

/** The nodes of a document: the parser appends to it, and everything else reads it. */
export class NodeTable {
  rows: Int32Array;
  count: number = 0;
  /** Each distinct name once. Rows refer to names by index. */
  readonly names: string[] = [""];
  readonly #strings: string[] = [];
  readonly #sources: Source[] = [];
  readonly #bases: number[] = [];
  #nextBase: number = 0;

  constructor(expectedLength: number) {
    this.rows = unclearedInt32Array((Math.floor(expectedLength / CHARACTERS_PER_ROW) + 8) * Column.Count);
  }

  /** Gives a source its range of positions, and returns the first. */
  addSource(source: Source): number {
    const base = this.#nextBase;
    this.#sources.push(source);
    this.#bases.push(base);
    this.#nextBase += source.text.length + 1;
    return base;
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

  appendStored(info: number, parent: number, value: string, start: number, end: number): number {
    return this.append(info | Flag.Stored, parent, this.#strings.push(value) - 1, start, end);
  }

  /** Adds text that came through an entity, or that follows one. It joins the text just before it. */
  joinText(value: string, blank: Flag, parent: number, start: number, end: number): void {
    const last = this.count - 1;
    if (this.kind(last) !== Kind.Text || this.parent(last) !== parent) {
      this.appendStored(Kind.Text | blank, parent, value, start, end);
      return;
    }
    const { rows } = this;
    const at = last * Column.Count;
    if (!this.has(last, Flag.Stored)) rows[at + Column.Link] = this.#strings.push(this.value(last)) - 1;
    this.#strings[rows[at + Column.Link]] += value;
    rows[at + Column.Info] = Kind.Text | Flag.Stored | (rows[at + Column.Info] & blank);
    rows[at + Column.End] = end;
  }

  /** Ends an element or the document after the last row so far. */
  close(row: number, end: number): void {
    this.rows[row * Column.Count + Column.Link] = this.count;
    this.rows[row * Column.Count + Column.End] = end;
  }

  mark(row: number, flag: Flag): void {
    this.rows[row * Column.Count + Column.Info] |= flag;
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

  has(row: number, flag: Flag): boolean {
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

  link(row: number): number {
    return this.rows[row * Column.Count + Column.Link];
  }

  start(row: number): number {
    return this.rows[row * Column.Count + Column.Start];
  }

  /** The first row that is not part of this node. */
  after(row: number): number {
    const kind = this.kind(row);
    return kind === Kind.Element || kind === Kind.Document ? this.link(row) : row + 1;
  }

  afterAttributes(row: number): number {
    let next = row + 1;
    while (next < this.count && this.kind(next) === Kind.Attribute) next++;
    return next;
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
    const index = this.#sourceIndex(link);
    const base = this.#bases[index];
    const text = this.#sources[index].text.slice(link - base, rows[at + Column.End] - CLOSER_LENGTH[kind] - base);
    if ((info & Flag.Raw) === 0) return text;
    const lines = normalizeLineEnds(text);
    if (kind === Kind.Attribute) return replaceReferences(whitespaceToSpaces(lines));
    return kind === Kind.Text ? replaceReferences(lines) : lines;
  }

  /** The node's range. Text that runs on into another file is cut at the end of the first. */
  span(row: number): Span {
    const { source, start } = this.#point(this.start(row));
    const end = this.endPoint(row);
    return { source, start, end: end.source === source && end.end >= start ? end.end : source.text.length };
  }

  /** The "<" and the name of an element's start tag, or the reference that the element came from. */
  tagSpan(row: number): Span {
    const { source, start, end } = this.span(row);
    return { source, start, end: source.text[start] === "<" ? start + 1 + this.name(row).length : end };
  }

  endPoint(row: number): Span {
    return this.#point(this.rows[row * Column.Count + Column.End]);
  }

  #point(position: number): Span {
    const index = this.#sourceIndex(position);
    const offset = position - this.#bases[index];
    return { source: this.#sources[index], start: offset, end: offset };
  }

  #sourceIndex(position: number): number {
    return this.#bases.length === 1 ? 0 : lowerBound(this.#bases, position + 1) - 1;
  }
}
