import { lowerBound } from "../base/collections/binary-search";
import { IntList } from "../base/collections/int-list";
import type { Source, Span, TextRange } from "../base/text/source";

/** In a document that is read in windows, external entities start at this position, which no window can reach. */
const FIRST_EXTERNAL_POSITION = 1 << 29;

/** Whether a position is in an external entity. Valid only after `reserveWindow`. */
export function isExternal(position: number): boolean {
  return position >= FIRST_EXTERNAL_POSITION;
}

/** Rows store positions as signed 32-bit integers. */
export const MAX_POSITION = 2 ** 31 - 1;

/**
 * The files of a tree: the document, then each external entity. Each file has its own range of positions, so that a row
 * needs only one integer to identify both a file and an offset in it.
 */
export class Sources {
  #sources: Source[] = [];
  #firstPositions: number[] = [];
  #nextPosition: number = 0;
  #references: Map<Source, ReferenceIndex> | null = null;

  /** The text of the document, or the current window of a long document. */
  get document(): Source {
    return this.#sources[0];
  }

  get hasExternal(): boolean {
    return this.#sources.length > 1;
  }

  /** Assigns the next range of positions to a source, and returns its first position. */
  add(source: Source): number {
    const first = this.#nextPosition;
    this.#sources.push(source);
    this.#firstPositions.push(first);
    this.#nextPosition += source.length + 1;
    return first;
  }

  /** The number of positions in use. */
  get length(): number {
    return this.#nextPosition;
  }

  /** Adds the sources of another tree, and returns the amount to add to that tree's positions. */
  addAll(other: Sources): number {
    const shift = this.#nextPosition;
    for (const source of other.#sources) this.add(source);
    for (const [source, references] of other.#references ?? [])
      (this.#references ??= new Map()).set(source, references);
    return shift;
  }

  /** Adds a source at a given position, unless a source already starts there. */
  addAt(source: Source, first: number): this {
    const index = lowerBound(this.#firstPositions, first);
    if (index === this.#firstPositions.length) {
      this.#sources.push(source);
      this.#firstPositions.push(first);
    } else if (this.#firstPositions[index] !== first) {
      this.#sources.splice(index, 0, source);
      this.#firstPositions.splice(index, 0, first);
    }
    return this;
  }

  /** Copies the list of sources, but not the index of entity references. */
  copy(): Sources {
    const copy = new Sources();
    copy.#sources = this.#sources.slice();
    copy.#firstPositions = this.#firstPositions.slice();
    return copy;
  }

  /** Reserves positions for the document, so that its window can grow without running into an external entity. */
  reserveWindow(): void {
    this.#nextPosition = FIRST_EXTERNAL_POSITION;
  }

  /** Replaces the document's window with one that consists of these ranges of the previous window. */
  moveWindow(window: Source, ranges: readonly TextRange[]): void {
    const earlier = this.#references?.get(this.document);
    this.#references?.delete(this.document);
    this.#sources[0] = window;
    if (earlier === undefined) return;
    const references = new ReferenceIndex();
    let length = 0;
    for (const range of ranges) {
      references.addFrom(earlier, range, length - range[0]);
      length += range[1] - range[0];
    }
    this.#references?.set(window, references);
  }

  /** `start` and `end` must be in the same source. */
  slice(start: number, end: number): string {
    const index = this.#indexOf(start);
    return this.#sources[index].slice(start - this.#firstPositions[index], end - this.#firstPositions[index]);
  }

  /** Converts a position to an empty range in its source. */
  point(position: number): Span {
    const index = this.#indexOf(position);
    const offset = position - this.#firstPositions[index];
    return { source: this.#sources[index], start: offset, end: offset };
  }

  addReference(source: Source, start: number, end: number): void {
    let references = (this.#references ??= new Map<Source, ReferenceIndex>()).get(source);
    if (references === undefined) this.#references.set(source, (references = new ReferenceIndex()));
    references.add(start, end);
  }

  /** Returns the name in the entity reference that starts at `offset` in content, or null if none starts there. */
  referenceAt(source: Source, offset: number): string | null {
    const end = this.#references?.get(source)?.endOf(offset) ?? null;
    return end === null ? null : source.slice(offset + "&".length, end - ";".length);
  }

  #indexOf(position: number): number {
    return this.#firstPositions.length === 1 ? 0 : lowerBound(this.#firstPositions, position + 1) - 1;
  }
}

/** The ranges of the entity references in the content of one source, in order. */
class ReferenceIndex {
  readonly #starts = new IntList();
  readonly #ends = new IntList();

  /** Ignores a reference that is already listed, as happens when an external entity is used twice. */
  add(start: number, end: number): void {
    const { length } = this.#starts;
    if (length > 0 && start <= this.#starts.at(length - 1)) return;
    this.#starts.push(start);
    this.#ends.push(end);
  }

  /** Copies the references that start in a range of another index, moved by `shift`. */
  addFrom(from: ReferenceIndex, [start, end]: TextRange, shift: number): void {
    for (let i = from.#starts.lowerBound(start); i < from.#starts.length && from.#starts.at(i) < end; i++)
      this.add(from.#starts.at(i) + shift, from.#ends.at(i) + shift);
  }

  endOf(start: number): number | null {
    const index = this.#starts.lowerBound(start);
    return index < this.#starts.length && this.#starts.at(index) === start ? this.#ends.at(index) : null;
  }
}
