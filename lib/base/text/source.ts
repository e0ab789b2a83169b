import { LineStarts } from "./line-starts";
import { Rope } from "./rope";
import { detach } from "./strings";

/** A place in a file. Columns and offsets count UTF-16 units of the decoded text, before line ends are normalised. */
export interface Location {
  /** The document or external entity that holds the place, if its URL is known. */
  readonly url: string | null;
  /** Counts from 1. */
  readonly line: number;
  /** Counts from 1. */
  readonly column: number;
  /** Counts from 0. */
  readonly offset: number;
}

/** The line that holds a fault, or a window on it if the line is long. */
export interface Excerpt {
  readonly text: string;
  /** The column of the first character of `text`. */
  readonly startColumn: number;
}

/** Where a piece of a window starts: `at` this index of the window's text, and at this place in the file. */
export interface Piece extends Omit<Location, "url"> {
  readonly at: number;
}

export type Range = readonly [start: number, end: number];

const EXCERPT_WIDTH = 120;
const EXCERPT_LEAD = 40;
const WHOLE: readonly Piece[] = [{ at: 0, line: 1, column: 1, offset: 0 }];

/**
 * The decoded text of a document or external entity, or a window on it: pieces of the text, with gaps between them.
 * Spans count in `text`, and locations in the file.
 */
export class Source {
  #text: string | Rope;
  #isAscii: boolean;
  readonly #pieces: readonly Piece[];
  #lines: LineStarts | null = null;
  /** By piece: the line of `text` that it starts in. */
  #firstLines: (number | undefined)[] | null = null;

  constructor(
    text: string | Rope,
    readonly url: string | null,
    isAscii: boolean = false,
    pieces: readonly Piece[] = WHOLE,
  ) {
    this.#text = text;
    this.#isAscii = isAscii;
    this.#pieces = pieces;
  }

  /** Of a window, this is a copy. `length` and `slice` need none. */
  get text(): string {
    return typeof this.#text === "string" ? this.#text : (this.#text = this.#text.slice(0, this.length));
  }

  get length(): number {
    return this.#text.length;
  }

  /** True only where decoding has shown it. */
  get isAscii(): boolean {
    return this.#isAscii;
  }

  get isWindow(): boolean {
    return this.#pieces !== WHOLE;
  }

  get lines(): LineStarts {
    return (this.#lines ??= new LineStarts(this));
  }

  slice(start: number, end: number): string {
    return this.#text.slice(start, end);
  }

  /** Up to here, a slice that starts at `index` is no copy. */
  endOfPart(index: number): number {
    return typeof this.#text === "string" ? this.length : this.#text.endOfPart(index);
  }

  /** Adds the text that comes next in the file. */
  append(texts: readonly string[], isAscii: boolean): void {
    const rope = this.#rope();
    this.#lines?.beforeGrowth();
    for (const text of texts) rope.append(text);
    this.#text = rope;
    this.#isAscii &&= isAscii;
  }

  /** A window on these ranges, which are in order and do not touch. Only the last keeps other text alive. */
  keep(ranges: readonly Range[]): Source {
    const [from, text] = [this.#rope(), new Rope()];
    const pieces: Piece[] = [];
    ranges.forEach(([start, end]: Range, index: number): void => {
      const shift = text.length - start;
      pieces.push(this.#pieceFrom(start, text.length));
      for (let i = this.#pieceIndex(start) + 1; i < this.#pieces.length && this.#pieces[i].at < end; i++)
        pieces.push({ ...this.#pieces[i], at: this.#pieces[i].at + shift });
      for (const part of from.partsOf(start, end)) text.append(index < ranges.length - 1 ? detach(part) : part);
    });
    const kept = new Source(text, this.url, this.#isAscii, pieces);
    // This one is seldom asked again, and can then count afresh.
    kept.#lines = this.lines.follow(kept, ranges);
    this.#lines = this.#firstLines = null;
    return kept;
  }

  /** A window on one range without gaps. It keeps no other text alive. */
  copy(start: number, end: number): Source {
    return new Source(detach(this.slice(start, end)), this.url, this.#isAscii, [this.#pieceFrom(start, 0)]);
  }

  /** The offset in the file of an index of `text`. */
  offsetOf(index: number): number {
    const { at, offset } = this.#pieces[this.#pieceIndex(index)];
    return offset + index - at;
  }

  /** Whether the file has more text in this range than the window does. */
  hasGap(start: number, end: number): boolean {
    return this.#pieceIndex(start) !== this.#pieceIndex(end);
  }

  locate(index: number): Location {
    const { line, column, offset } = this.#pieceFrom(index, 0);
    return Object.freeze({ url: this.url, line, column, offset });
  }

  excerpt(index: number): Excerpt | null {
    const [start, end] = this.excerptRange(index);
    if (start === end) return null;
    return { text: detach(this.slice(start, end)), startColumn: this.#pieceFrom(start, 0).column };
  }

  excerptRange(index: number): Range {
    const { lines } = this;
    const first = Math.max(lines.startOf(lines.lineAt(index)), index - EXCERPT_WIDTH - 2);
    const text = this.slice(first, index + EXCERPT_WIDTH + 1);
    const lineEnd = text.search(/[\r\n]/);
    const line = lineEnd < 0 ? text : text.slice(0, lineEnd);
    const start = Math.max(0, Math.min(index - first - EXCERPT_LEAD, line.length - EXCERPT_WIDTH));
    const end = Math.min(line.length, start + EXCERPT_WIDTH);
    return [first + start - Number(splitsPair(line, start)), first + end + Number(splitsPair(line, end))];
  }

  #rope(): Rope {
    if (typeof this.#text !== "string") return this.#text;
    const rope = new Rope();
    rope.append(this.#text);
    return rope;
  }

  /** The piece that would start with the character at `index`. */
  #pieceFrom(index: number, at: number): Piece {
    const { lines } = this;
    const number = this.#pieceIndex(index);
    const piece = this.#pieces[number];
    const first = number === 0 ? 1 : ((this.#firstLines ??= [])[number] ??= lines.lineAt(piece.at));
    const line = lines.lineAt(index);
    const column = line === first ? piece.column + index - piece.at : index - lines.startOf(line) + 1;
    return { at, line: piece.line + line - first, column, offset: piece.offset + index - piece.at };
  }

  #pieceIndex(index: number): number {
    const pieces = this.#pieces;
    let low = 0;
    for (let high = pieces.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (pieces[middle].at <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

export function splitsPair(text: string, offset: number): boolean {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff;
}

/** A range of a source. Text from an internal entity has the range of the reference, and names the entity. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  readonly entity?: { readonly label: string; readonly span: Span };
}

export function startOf(span: Span): Location {
  return span.source.locate(span.start);
}
