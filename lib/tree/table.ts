import { normalizeLineEnds, normalizeValue, replaceReferences, type TextEntity } from "../base/characters/normalize";
import { unclearedInt32Array } from "../base/collections/uncleared-array";
import type { Span } from "../base/text/source";
import { detach } from "../base/text/strings";
import { type AttributeFlag, Column, ElementFlag, Flag, Info, Kind, Row } from "./rows";
import { isExternal, type Sources } from "./sources";
import { SparseColumn } from "./sparse-column";

const MAX_SPARE_ROWS = 64;

/** By `Kind`: the length of the delimiter that follows a node's value, such as "-->" or an attribute's quote. */
const CLOSER_LENGTH = [0, 0, 1, 0, 3, 0, 0, 2, 3];

type TagKind = "start" | "end";

/**
 * The nodes of a document, as the rows that rows.ts describes. The parser's builder and its fast path append rows,
 * recovery corrects them, and streams and XInclude copy them. All other code only reads them.
 *
 * Rows record what readers would otherwise have to parse again, such as where each tag ends and which nodes came from
 * an entity.
 */
export class NodeTable {
  rows: Int32Array;
  count: number = 0;
  /** The plain-text entities that `value` needs to expand a text with `Flag.Raw`, by name. */
  textEntities: Map<string, TextEntity> | null = null;
  /** Maps each top-level node that XInclude inserted, and each text with an included part, to its base URI. */
  included: Map<number, string | null> | null = null;
  #storedValues: string[] = [];
  /** The length of the white space before the ">" of each tag. The rest of a tag's range follows from the rows. */
  #tagSpaces: Record<TagKind, SparseColumn> | null = null;

  constructor(
    expectedRows: number,
    /** The document's distinct names. A name's ID is its index here. */
    readonly names: readonly string[],
    readonly sources: Sources,
  ) {
    this.rows = unclearedInt32Array(expectedRows * Column.Count);
  }

  // Reading rows

  kind(row: number): Kind {
    return this.rows[row * Column.Count + Column.Info] & Info.KindMask;
  }

  isElement(row: number): boolean {
    return this.kind(row) === Kind.Element;
  }

  isText(row: number): boolean {
    return this.kind(row) === Kind.Text;
  }

  hasFlag(row: number, flag: Flag | ElementFlag | AttributeFlag): boolean {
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

  /** Returns the value of a leaf or an attribute. An attribute's is normalised as CDATA, whatever its declared type. */
  value(row: number): string {
    const { rows } = this;
    const at = row * Column.Count;
    const info = rows[at + Column.Info];
    const link = rows[at + Column.Link];
    if ((info & Flag.Stored) !== 0) return this.#storedValues[link];

    const kind: Kind = info & Info.KindMask;
    const text = this.sources.slice(link, rows[at + Column.End] - CLOSER_LENGTH[kind]);
    if ((info & Flag.Raw) === 0) return text;
    const lines = normalizeLineEnds(text);
    if (kind === Kind.Attribute) return normalizeValue(lines);
    return kind === Kind.Text ? replaceReferences(lines, this.textEntities) : lines;
  }

  /** The values that are not ranges of the source. */
  get storedValues(): readonly string[] {
    return this.#storedValues;
  }

  // Moving through the tree

  /** Returns the first row after a node and its descendants. */
  after(row: number): number {
    const kind = this.kind(row);
    return kind === Kind.Element || kind === Kind.Document ? this.rows[row * Column.Count + Column.Link] : row + 1;
  }

  /** Returns the first row after a node and its attributes. */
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

  children(parent: number): number[] {
    const rows: number[] = [];
    for (let row = this.firstChild(parent); row !== Row.None; row = this.nextSibling(row)) rows.push(row);
    return rows;
  }

  hasChild(parent: number, matches: (row: number) => boolean): boolean {
    for (let row = this.firstChild(parent); row !== Row.None; row = this.nextSibling(row))
      if (matches(row)) return true;
    return false;
  }

  /** Returns the first row from `start` whose name ID is set in `isWanted`, or at least `end` if there is none. */
  nextNamed(isWanted: readonly boolean[], start: number, end: number): number {
    let row = start;
    while (row < end && !isWanted[this.nameId(row)]) row++;
    return row;
  }

  // Locating nodes in the source

  /** Returns a node's range. A text that continues in another file is cut off at the end of the first file. */
  span(row: number): Span {
    const { source, start } = this.startPoint(row);
    const end = this.endPoint(row);
    return { source, start, end: end.source === source && end.end >= start ? end.end : source.length };
  }

  /** For an element from an internal entity, this method and the next two return the range of the entity reference. */
  startTag(element: number): Span {
    if (this.hasFlag(element, Flag.FromEntity | ElementFlag.EmptyTag)) return this.span(element);
    const { source, start, end } = this.tagName(element);
    const last = this.afterAttributes(element) - 1;
    const beforeSpace = last === element ? end : this.endPoint(last).end;
    return { source, start, end: beforeSpace + this.#spaceIn("start", element) + ">".length };
  }

  /** For `<name/>`, returns the range of the whole tag. */
  endTag(element: number): Span {
    if (this.hasFlag(element, Flag.FromEntity | ElementFlag.EmptyTag)) return this.span(element);
    const { source, end } = this.endPoint(element);
    return { source, start: end - this.name(element).length - this.#spaceIn("end", element) - "</>".length, end };
  }

  /** Returns the range of "<name" in the start tag. The element may still be open. */
  tagName(element: number): Span {
    const { source, start } = this.startPoint(element);
    const reference = this.hasFlag(element, Flag.FromEntity) ? this.sources.referenceAt(source, start) : null;
    const length = reference === null ? "<".length + this.name(element).length : "&;".length + reference.length;
    return { source, start, end: start + length };
  }

  /** Returns an empty range at the start of a node. */
  startPoint(row: number): Span {
    return this.sources.point(this.start(row));
  }

  endPoint(row: number): Span {
    return this.sources.point(this.end(row));
  }

  #spaceIn(tag: TagKind, element: number): number {
    return this.#tagSpaces?.[tag].get(element) ?? 0;
  }

  // Building

  /** Returns the new row. */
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

  /** Ends an element or the document at the position `end`. `after` is the first row after its descendants. */
  close(row: number, end: number, after: number = this.count): void {
    this.rows[row * Column.Count + Column.Link] = after;
    this.rows[row * Column.Count + Column.End] = end;
  }

  setFlag(row: number, flag: ElementFlag): void {
    this.rows[row * Column.Count + Column.Info] |= flag;
  }

  /** Records the length of the white space before the ">" of a tag. */
  setTagSpace(tag: TagKind, element: number, length: number): void {
    (this.#tagSpaces ??= { start: new SparseColumn(), end: new SparseColumn() })[tag].set(element, length);
  }

  /** Stores a value that is not a range of the source, and returns the index to put in `Column.Link`. */
  store(value: string): number {
    return this.#storedValues.push(value) - 1;
  }

  /**
   * Adds text from an entity, or text that follows such text. If the previous sibling is a text, the two are merged.
   */
  joinText(value: string, flags: Flag, parent: number, start: number, end: number): void {
    const last = this.count - 1;
    if (this.kind(last) !== Kind.Text || this.parent(last) !== parent) {
      this.append(Kind.Text | Flag.Stored | flags, parent, this.store(value), start, end);
      return;
    }
    const { rows } = this;
    const at = last * Column.Count;
    if (!this.hasFlag(last, Flag.Stored)) rows[at + Column.Link] = this.store(this.value(last));
    this.#storedValues[rows[at + Column.Link]] += value;
    rows[at + Column.Info] =
      Kind.Text | Flag.Stored | (rows[at + Column.Info] & (Flag.FromEntity | (flags & Flag.Blank)));
    rows[at + Column.End] = end;
  }

  /** Frees the unused capacity, if there is enough to be worth a copy. */
  trim(): void {
    const used = this.count * Column.Count;
    if (this.rows.length > 1.25 * used + MAX_SPARE_ROWS * Column.Count) this.rows = this.rows.slice(0, used);
  }

  #grow(): void {
    const rows = unclearedInt32Array(this.rows.length * 2);
    rows.set(this.rows);
    this.rows = rows;
  }

  // Correcting rows, for recovery from syntax errors

  /**
   * Moves the end of a closed element to before its child `next`. That child and the later ones become its siblings.
   */
  closeBefore(element: number, next: number, end: number): void {
    for (let row = next; row < this.after(element); row = this.after(row)) this.setParent(row, this.parent(element));
    this.close(element, end, next);
  }

  setParent(row: number, parent: number): void {
    this.rows[row * Column.Count + Column.Parent] = parent;
  }

  rename(row: number, nameId: number): void {
    this.rows[row * Column.Count + Column.Info] += (nameId - this.nameId(row)) << Info.NameShift;
  }

  /** Turns an element that has no attributes or children into a comment, so that content models ignore it. */
  turnIntoComment(element: number): void {
    this.rows[element * Column.Count + Column.Info] = Kind.Comment;
    this.setValue(element, "");
  }

  // Copying rows, for streams and XInclude

  /** Appends copies of a range of rows. The caller must correct any parent or end that lies outside the range. */
  appendCopies(from: NodeTable, start: number, end: number): void {
    const distance = this.count - start;
    const first = this.count * Column.Count;
    const last = (this.count += end - start) * Column.Count;
    while (last > this.rows.length) this.#grow();
    const { rows } = this;
    const source = from.rows;
    for (let at = first, other = start * Column.Count; at < last; at += Column.Count, other += Column.Count) {
      const info = (rows[at + Column.Info] = source[other + Column.Info]);
      const isElement = (info & Info.KindMask) === Kind.Element;
      rows[at + Column.Parent] = source[other + Column.Parent] + distance;
      rows[at + Column.Link] = source[other + Column.Link] + Number(isElement) * distance;
      rows[at + Column.Start] = source[other + Column.Start];
      rows[at + Column.End] = source[other + Column.End];
      if ((info & Flag.Stored) !== 0)
        rows[at + Column.Link] = this.store(detach(from.#storedValues[rows[at + Column.Link]]));
    }
    this.textEntities = from.textEntities;
    for (let row = start; row < end && from.#tagSpaces !== null; row++) this.#copySpaces(from, row, row + distance);
  }

  /** Appends a copy of one row, with `shift` added to its positions. The caller must `close` a copied element. */
  appendFrom(from: NodeTable, row: number, shift: number, nameId: number, parent: number): number {
    const at = row * Column.Count;
    const info = from.rows[at + Column.Info] + ((nameId - from.nameId(row)) << Info.NameShift);
    const link = from.hasFlag(row, Flag.Stored) ? this.store(from.value(row)) : from.rows[at + Column.Link] + shift;
    const copy = this.append(info, parent, link, from.start(row) + shift, from.end(row) + shift);
    if (from.#tagSpaces !== null) this.#copySpaces(from, row, copy);
    return copy;
  }

  /** Overrides the value that a leaf or an attribute has in the source. */
  setValue(row: number, value: string): void {
    const at = row * Column.Count;
    this.rows[at + Column.Info] = (this.rows[at + Column.Info] & ~Flag.Raw) | Flag.Stored;
    this.rows[at + Column.Link] = this.store(value);
  }

  /** Adds `shift` to the positions of the rows from `first` on. Positions in external entities do not move. */
  shiftFrom(first: number, shift: number): void {
    const { rows } = this;
    for (let at = first * Column.Count, last = this.count * Column.Count; at < last; at += Column.Count) {
      const info = rows[at + Column.Info];
      const isRange = (info & Info.KindMask) !== Kind.Element && (info & Flag.Stored) === 0;
      if (isRange) rows[at + Column.Link] = shifted(rows[at + Column.Link], shift);
      rows[at + Column.Start] = shifted(rows[at + Column.Start], shift);
      rows[at + Column.End] = shifted(rows[at + Column.End], shift);
    }
  }

  /** Replaces all rows with the rows of `kept`. */
  replaceWith(kept: NodeTable): void {
    this.count = 0;
    this.appendAll(kept.rows.subarray(0, kept.count * Column.Count));
    this.#storedValues = kept.#storedValues;
    this.#tagSpaces = kept.#tagSpaces;
  }

  #copySpaces(from: NodeTable, element: number, copy: number): void {
    for (const tag of ["start", "end"] as const) {
      const length = from.#spaceIn(tag, element);
      if (length !== 0) this.setTagSpace(tag, copy, length);
    }
  }
}

function shifted(position: number, shift: number): number {
  return isExternal(position) ? position : position + shift;
}
