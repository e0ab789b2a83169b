import { lowerBound } from "../collections/binary-search";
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

/** The line that holds a fault, or the part of a long line around the fault. */
export interface Excerpt {
  readonly text: string;
  /** The column of the first character of `text`. */
  readonly startColumn: number;
}

/** The start of a stretch of a window that has no gap. The line, the column and the offset are those in the file. */
interface Segment extends Omit<Location, "url"> {
  /** The index in the window's text. */
  readonly at: number;
}

export type TextRange = readonly [start: number, end: number];

const EXCERPT_WIDTH = 120;
/** How much of an excerpt comes before the fault. */
const EXCERPT_LEAD = 40;
const WHOLE_FILE: readonly Segment[] = [{ at: 0, line: 1, column: 1, offset: 0 }];

let sourceCount = 0;

/**
 * The decoded text of a document or external entity. For a stream it is a window: segments of the file, joined without
 * the gaps between them. An index or a `Span` counts in `text`, and only this class knows its true `Location` in the
 * file.
 */
export class Source {
  /** Rises with each source that is made, so it tells the order in which files were read, also for a cached DTD. */
  readonly serial: number = sourceCount++;
  #text: string | Rope;
  /** The indexes of `text` at which a part of the file is left out: one before each segment but the first. */
  readonly #gaps: readonly number[];
  #lines: LineStarts | null = null;
  /** For each segment, the line of `text` in which the segment starts. Filled on demand. */
  #firstLines: (number | undefined)[] | null = null;

  constructor(
    text: string | Rope,
    readonly url: string | null,
    /** True only if the text is known to be ASCII. */
    public isAscii: boolean = false,
    private readonly segments: readonly Segment[] = WHOLE_FILE,
  ) {
    this.#text = text;
    this.#gaps = segments.slice(1).map(({ at }) => at);
  }

  /** For a window this joins all its parts, which `length` and `slice` avoid. */
  get text(): string {
    return typeof this.#text === "string" ? this.#text : (this.#text = this.#text.slice(0, this.length));
  }

  get length(): number {
    return this.#text.length;
  }

  get isWindow(): boolean {
    return this.segments !== WHOLE_FILE;
  }

  get lines(): LineStarts {
    return (this.#lines ??= new LineStarts(this));
  }

  slice(start: number, end: number): string {
    return this.#text.slice(start, end);
  }

  /** Returns how far a slice from `index` can reach without being copied. */
  endOfPart(index: number): number {
    return typeof this.#text === "string" ? this.length : this.#text.endOfPart(index);
  }

  /** Adds the text that comes next in the file. */
  append(texts: readonly string[], isAscii: boolean): void {
    const rope = this.#rope();
    this.#lines?.beforeGrowth();
    for (const text of texts) rope.append(text);
    this.#text = rope;
    this.isAscii &&= isAscii;
  }

  /**
   * Returns a window on `ranges`, which are in order and do not touch. All but the last are copied, to free the gaps.
   */
  keepRanges(ranges: readonly TextRange[]): Source {
    const [from, text] = [this.#rope(), new Rope()];
    const segments: Segment[] = [];
    ranges.forEach(([start, end], index) => {
      const shift = text.length - start;
      segments.push(this.#segmentFrom(start, text.length));
      for (const inner of this.segments.slice(this.#segmentIndex(start) + 1, this.#segmentIndex(end - 1) + 1))
        segments.push({ ...inner, at: inner.at + shift });
      for (const part of from.partsOf(start, end)) text.append(index < ranges.length - 1 ? detach(part) : part);
    });
    const kept = new Source(text, this.url, this.isAscii, segments);
    // The new window takes over the line starts. The old one is seldom used again, and can then count afresh.
    kept.#lines = this.lines.moveToWindow(kept, ranges);
    this.#lines = this.#firstLines = null;
    return kept;
  }

  /** Returns a window on one range, which must have no gap. It keeps no other text alive. */
  copyRange(start: number, end: number): Source {
    return new Source(detach(this.slice(start, end)), this.url, this.isAscii, [this.#segmentFrom(start, 0)]);
  }

  /** Converts an index of `text` to an offset in the file. */
  offsetOf(index: number): number {
    const { at, offset } = this.segments[this.#segmentIndex(index)];
    return offset + index - at;
  }

  /** Whether the file has more text in this range than the window does. */
  hasGap(start: number, end: number): boolean {
    return this.#segmentIndex(start) !== this.#segmentIndex(end);
  }

  locate(index: number): Location {
    const { line, column, offset } = this.#segmentFrom(index, 0);
    return Object.freeze({ url: this.url, line, column, offset });
  }

  excerpt(index: number): Excerpt | null {
    const [start, end] = this.excerptRange(index);
    if (start === end) return null;
    return { text: detach(this.slice(start, end)), startColumn: this.#segmentFrom(start, 0).column };
  }

  excerptRange(index: number): TextRange {
    const { lines } = this;
    const first = Math.max(lines.startOf(lines.lineAt(index)), index - EXCERPT_WIDTH - 2);
    const text = this.slice(first, index + EXCERPT_WIDTH + 1);
    const lineEnd = text.search(/[\r\n]/);
    const line = lineEnd < 0 ? text : text.slice(0, lineEnd);
    const start = Math.max(0, Math.min(index - first - EXCERPT_LEAD, line.length - EXCERPT_WIDTH));
    const end = Math.min(line.length, start + EXCERPT_WIDTH);
    return [
      first + start - Number(splitsSurrogatePair(line, start)),
      first + end + Number(splitsSurrogatePair(line, end)),
    ];
  }

  #rope(): Rope {
    if (typeof this.#text !== "string") return this.#text;
    const rope = new Rope();
    rope.append(this.#text);
    return rope;
  }

  /** Returns a segment that starts with the character at `index`, for the index `at` of another window. */
  #segmentFrom(index: number, at: number): Segment {
    const { lines } = this;
    const segmentIndex = this.#segmentIndex(index);
    const segment = this.segments[segmentIndex];
    const firstLine = segmentIndex === 0 ? 1 : ((this.#firstLines ??= [])[segmentIndex] ??= lines.lineAt(segment.at));
    const line = lines.lineAt(index);
    const column = line === firstLine ? segment.column + index - segment.at : index - lines.startOf(line) + 1;
    return { at, line: segment.line + line - firstLine, column, offset: segment.offset + index - segment.at };
  }

  #segmentIndex(index: number): number {
    return lowerBound(this.#gaps, index + 1);
  }
}

/** Whether `offset` lies between the two halves of a surrogate pair. */
export function splitsSurrogatePair(text: string, offset: number): boolean {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff;
}

/** A range of a source. Text from an internal entity has the range of the reference, and names the entity. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  readonly entity?: { readonly label: string; readonly span: Span };
}

export function startLocationOf(span: Span): Location {
  return span.source.locate(span.start);
}
