import { IntList } from "./int-list";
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
const LINE_END = /\r\n?|\n/g;
const WHOLE: readonly Piece[] = [{ at: 0, line: 1, column: 1, offset: 0 }];

/**
 * The decoded text of a document or external entity, or a window on it: pieces of the text, with gaps between them.
 * Spans count in `text`, and locations in the file. Lines are counted only as far as someone asks for one.
 */
export class Source {
  #text: string;
  #isAscii: boolean;
  readonly #pieces: readonly Piece[];
  #lineStarts: IntList | null = null;
  #isCounted: boolean = false;
  #hasReturns: boolean = false;

  constructor(
    text: string,
    readonly url: string | null,
    isAscii: boolean = false,
    pieces: readonly Piece[] = WHOLE,
  ) {
    this.#text = text;
    this.#isAscii = isAscii;
    this.#pieces = pieces;
    Object.freeze(this);
  }

  get text(): string {
    return this.#text;
  }

  /** True only where decoding has shown it. */
  get isAscii(): boolean {
    return this.#isAscii;
  }

  /** Adds the text that comes next in the file. */
  append(texts: readonly string[], isAscii: boolean): void {
    // Unlike "+", this gives a flat string.
    this.#text = [this.#text, ...texts].join("");
    this.#isAscii &&= isAscii;
    this.#lineStarts = null;
    this.#isCounted = false;
  }

  /** A window on these ranges, which are in order and do not touch. */
  keep(ranges: readonly Range[]): Source {
    const pieces: Piece[] = [];
    let text = "";
    for (const [start, end] of ranges) {
      const shift = text.length - start;
      pieces.push(this.#pieceFrom(start, text.length));
      for (let i = this.#pieceIndex(start) + 1; i < this.#pieces.length && this.#pieces[i].at < end; i++)
        pieces.push({ ...this.#pieces[i], at: this.#pieces[i].at + shift });
      text += this.#text.slice(start, end);
    }
    return new Source(text, this.url, this.#isAscii, pieces);
  }

  /** A window on one range without gaps. It keeps no other text alive. */
  copy(start: number, end: number): Source {
    return new Source(detach(this.#text.slice(start, end)), this.url, this.#isAscii, [this.#pieceFrom(start, 0)]);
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
    return { text: detach(this.#text.slice(start, end)), startColumn: this.#pieceFrom(start, 0).column };
  }

  excerptRange(index: number): Range {
    const text = this.#text;
    const starts = this.#linesPast(index);
    const line = starts.lowerBound(index + 1);
    const lineStart = starts.at(line - 1);
    let lineEnd = line < starts.length ? starts.at(line) : text.length;
    while (lineEnd > lineStart && "\r\n".includes(text[lineEnd - 1])) lineEnd--;

    const start = Math.max(lineStart, Math.min(index - EXCERPT_LEAD, lineEnd - EXCERPT_WIDTH));
    const end = Math.min(lineEnd, start + EXCERPT_WIDTH);
    return [splitsPair(text, start) ? start - 1 : start, splitsPair(text, end) ? end + 1 : end];
  }

  /** The piece that would start with the character at `index`. */
  #pieceFrom(index: number, at: number): Piece {
    const piece = this.#pieces[this.#pieceIndex(index)];
    const starts = this.#linesPast(index);
    const line = starts.lowerBound(index + 1);
    const lineEnds = line - (piece.at === 0 ? 1 : starts.lowerBound(piece.at + 1));
    const column = lineEnds === 0 ? piece.column + index - piece.at : index - starts.at(line - 1) + 1;
    return { at, line: piece.line + lineEnds, column, offset: piece.offset + index - piece.at };
  }

  #pieceIndex(index: number): number {
    const pieces = this.#pieces;
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (pieces[middle].at <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Where each line starts, at least up to the line after the one with `index`. */
  #linesPast(index: number): IntList {
    const text = this.#text;
    const starts = (this.#lineStarts ??= new IntList());
    if (starts.length === 0) {
      starts.push(0);
      this.#hasReturns = text.includes("\r");
    }
    for (let start = starts.at(starts.length - 1); !this.#isCounted && start <= index;) {
      start = this.#hasReturns ? nextLine(text, start) : text.indexOf("\n", start) + 1;
      if (start > 0) starts.push(start);
      else this.#isCounted = true;
    }
    return starts;
  }
}

/** 0 if there is none. */
function nextLine(text: string, from: number): number {
  LINE_END.lastIndex = from;
  LINE_END.test(text);
  return LINE_END.lastIndex;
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
