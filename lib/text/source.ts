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

const EXCERPT_WIDTH = 120;
const EXCERPT_LEAD = 40;
const LINE_END = /\r\n?|\n/g;

/** The decoded text of a document or external entity. Lines are counted only as far as someone asks for one. */
export class Source {
  #lineStarts: IntList | null = null;
  #isCounted: boolean = false;

  constructor(
    readonly text: string,
    readonly url: string | null,
    /** True only where decoding has shown it. */
    readonly isAscii: boolean = false,
  ) {
    Object.freeze(this);
  }

  locate(offset: number): Location {
    const starts = this.#linesPast(offset);
    const line = starts.lowerBound(offset + 1);
    return Object.freeze({ url: this.url, line, column: offset - starts.at(line - 1) + 1, offset });
  }

  excerpt({ line, offset }: Location): Excerpt | null {
    const { text } = this;
    const starts = this.#linesPast(offset);
    const lineStart = starts.at(line - 1);
    let lineEnd = line < starts.length ? starts.at(line) : text.length;
    while (lineEnd > lineStart && "\r\n".includes(text[lineEnd - 1])) lineEnd--;
    if (lineEnd === lineStart) return null;

    let start = Math.max(lineStart, Math.min(offset - EXCERPT_LEAD, lineEnd - EXCERPT_WIDTH));
    let end = Math.min(lineEnd, start + EXCERPT_WIDTH);
    if (splitsPair(text, start)) start--;
    if (splitsPair(text, end)) end++;
    return { text: detach(text.slice(start, end)), startColumn: start - lineStart + 1 };
  }

  /** Where each line starts, at least up to the line after the one with `offset`. */
  #linesPast(offset: number): IntList {
    const starts = (this.#lineStarts ??= new IntList());
    if (starts.length === 0) starts.push(0);
    LINE_END.lastIndex = starts.at(starts.length - 1);
    while (!this.#isCounted && LINE_END.lastIndex <= offset) {
      if (LINE_END.test(this.text)) starts.push(LINE_END.lastIndex);
      else this.#isCounted = true;
    }
    return starts;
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
