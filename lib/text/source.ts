import { lowerBound } from "./search";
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

const EXCERPT_WIDTH = 120;
const EXCERPT_LEAD = 40;
const LINE_END = /\r\n?|\n/g;
const FIRST_LINE = Int32Array.of(0);

/** The decoded text of a document or external entity. Lines are counted only as far as someone asks for one. */
export class Source {
  /** Typed, as a text can have more lines than a plain array has room for. */
  #lineStarts: Int32Array = FIRST_LINE;
  #lineCount: number = 1;
  #isCounted: boolean = false;

  constructor(
    readonly text: string,
    readonly url: string | null,
  ) {
    Object.freeze(this);
  }

  locate(offset: number): Location {
    const starts = this.#linesPast(offset);
    const line = lowerBound(starts, offset + 1, this.#lineCount);
    return Object.freeze({ url: this.url, line, column: offset - starts[line - 1] + 1, offset });
  }

  excerpt({ line, offset }: Location): Excerpt | null {
    const { text } = this;
    const starts = this.#linesPast(offset);
    const lineStart = starts[line - 1];
    let lineEnd = line < this.#lineCount ? starts[line] : text.length;
    while (lineEnd > lineStart && "\r\n".includes(text[lineEnd - 1])) lineEnd--;
    if (lineEnd === lineStart) return null;

    let start = Math.max(lineStart, Math.min(offset - EXCERPT_LEAD, lineEnd - EXCERPT_WIDTH));
    let end = Math.min(lineEnd, start + EXCERPT_WIDTH);
    if (splitsPair(text, start)) start--;
    if (splitsPair(text, end)) end++;
    return { text: detach(text.slice(start, end)), startColumn: start - lineStart + 1 };
  }

  /** Where each line starts, at least up to the line after the one with `offset`. */
  #linesPast(offset: number): Int32Array {
    LINE_END.lastIndex = this.#lineStarts[this.#lineCount - 1];
    while (!this.#isCounted && LINE_END.lastIndex <= offset) {
      if (LINE_END.test(this.text)) this.#addLine(LINE_END.lastIndex);
      else this.#isCounted = true;
    }
    return this.#lineStarts;
  }

  #addLine(start: number): void {
    if (this.#lineCount === this.#lineStarts.length) {
      const larger = new Int32Array(Math.max(16, 2 * this.#lineCount));
      larger.set(this.#lineStarts);
      this.#lineStarts = larger;
    }
    this.#lineStarts[this.#lineCount++] = start;
  }
}

function splitsPair(text: string, offset: number): boolean {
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
