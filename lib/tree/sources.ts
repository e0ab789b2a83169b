import { lowerBound } from "../base/text/search";
import type { Range, Source, Span } from "../base/text/source";
import { References } from "./references";

/** Where a document is read in windows, its external entities start here, past the longest text. */
const AFTER_WINDOW = 1 << 29;

/** For a document that is read in windows. */
export function isExternal(position: number): boolean {
  return position >= AFTER_WINDOW;
}

/** Rows hold their positions in 32 bits. */
export const LAST_POSITION = 2 ** 31 - 1;

/** The texts that the positions of rows count through: the document, and then each external entity. */
export class Sources {
  #sources: Source[] = [];
  #bases: number[] = [];
  #nextBase: number = 0;
  #references: Map<Source, References> | null = null;

  /** The text of the document, or the window on it. */
  get document(): Source {
    return this.#sources[0];
  }

  get hasExternal(): boolean {
    return this.#sources.length > 1;
  }

  /** Gives a source its range of positions, and returns the first. */
  add(source: Source): number {
    const base = this.#nextBase;
    this.#sources.push(source);
    this.#bases.push(base);
    this.#nextBase += source.length + 1;
    return base;
  }

  /** How many positions they take. */
  get length(): number {
    return this.#nextBase;
  }

  /** Adds those of another table, and gives the number to add to its positions. */
  addAll(other: Sources): number {
    const shift = this.#nextBase;
    for (const source of other.#sources) this.add(source);
    for (const [source, references] of other.#references ?? [])
      (this.#references ??= new Map()).set(source, references);
    return shift;
  }

  /** Gives a source the positions from `base` on, unless one has them already. */
  place(source: Source, base: number): this {
    const index = lowerBound(this.#bases, base);
    if (index === this.#bases.length) {
      this.#sources.push(source);
      this.#bases.push(base);
    } else if (this.#bases[index] !== base) {
      this.#sources.splice(index, 0, source);
      this.#bases.splice(index, 0, base);
    }
    return this;
  }

  /** Without the references. */
  copy(): Sources {
    const copy = new Sources();
    copy.#sources = this.#sources.slice();
    copy.#bases = this.#bases.slice();
    return copy;
  }

  /** Leaves room for the document's text to grow. */
  reserveWindow(): void {
    this.#nextBase = AFTER_WINDOW;
  }

  /** Takes a window that has only these ranges of the last one. */
  moveWindow(window: Source, ranges: readonly Range[]): void {
    const earlier = this.#references?.get(this.document);
    this.#references?.delete(this.document);
    this.#sources[0] = window;
    if (earlier === undefined) return;
    const references = new References();
    let length = 0;
    for (const range of ranges) {
      references.addFrom(earlier, range, length - range[0]);
      length += range[1] - range[0];
    }
    this.#references?.set(window, references);
  }

  /** Both positions are in one source. */
  slice(start: number, end: number): string {
    const index = this.#indexOf(start);
    return this.#sources[index].slice(start - this.#bases[index], end - this.#bases[index]);
  }

  point(position: number): Span {
    const index = this.#indexOf(position);
    const offset = position - this.#bases[index];
    return { source: this.#sources[index], start: offset, end: offset };
  }

  addReference(source: Source, start: number, end: number): void {
    let references = (this.#references ??= new Map<Source, References>()).get(source);
    if (references === undefined) this.#references.set(source, (references = new References()));
    references.add(start, end);
  }

  /** The name of the entity whose reference, in content, starts at this offset; null if none does. */
  referenceAt(source: Source, offset: number): string | null {
    const end = this.#references?.get(source)?.endOf(offset) ?? null;
    return end === null ? null : source.slice(offset + "&".length, end - ";".length);
  }

  #indexOf(position: number): number {
    return this.#bases.length === 1 ? 0 : lowerBound(this.#bases, position + 1) - 1;
  }
}
