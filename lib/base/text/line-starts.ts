import { IntList } from "../collections/int-list";

interface Sliceable {
  readonly length: number;
  slice(start: number, end: number): string;
}

const LINE_END = /\r\n?|\n/g;
/** Lines are counted at least this many characters at a time. */
const MIN_COUNT_LENGTH = 2048;
/** Lookups mostly move forward, so this many lines after the last result are tried before a binary search. */
const NEARBY_LINES = 32;

/** Where the lines of a text start. Lines are counted lazily, only as far as the furthest lookup. */
export class LineStarts {
  readonly #starts = new IntList();
  /** Every line start up to this index is in `#starts`. */
  #counted: number = 0;
  #lastLine: number = 1;

  constructor(private text: Sliceable) {
    this.#starts.push(0);
  }

  /** Returns the number of the line that holds `index`, counting from 1. */
  lineAt(index: number): number {
    const starts = this.#starts;
    if (index > this.#counted) this.#countTo(Math.max(index, this.#counted + MIN_COUNT_LENGTH));
    let line = this.#lastLine;
    const limit = Math.min(line + NEARBY_LINES, starts.length);
    while (line < limit && starts.at(line) <= index) line++;
    const isFound = starts.at(line - 1) <= index && (line === starts.length || starts.at(line) > index);
    return (this.#lastLine = isFound ? line : starts.lowerBound(index + 1));
  }

  startOf(line: number): number {
    return this.#starts.at(line - 1);
  }

  /**
   * Takes the line starts after `from` and up to `to`, which the fast path finds anyway. They are relative to `from`.
   */
  add(from: number, to: number, starts: Uint16Array, count: number): void {
    if (to <= this.#counted) return;
    this.#countTo(from);
    let first = 0;
    while (first < count && from + starts[first] <= this.#counted) first++;
    this.#starts.pushAll(starts, first, count, from);
    this.#counted = to;
  }

  /**
   * Switches to `text`, which joins `ranges` of the current text. Lines must be counted up to the start of each range.
   */
  moveToWindow(text: Sliceable, ranges: readonly (readonly [start: number, end: number])[]): this {
    const starts = this.#starts;
    const counted = this.#counted;
    const kept = ranges.map(([start, end]) => [starts.lowerBound(start + 1), starts.lowerBound(end + 1)]);
    starts.length = this.#lastLine = 1;
    this.#counted = 0;
    ranges.forEach(([start, end], index) => {
      starts.pushAll(starts.items, kept[index][0], kept[index][1], this.#counted - start);
      this.#counted += Math.min(end, counted) - start;
    });
    this.text = text;
    return this;
  }

  /** Call before the text grows. A final carriage return is counted again, since a line feed may then follow it. */
  beforeGrowth(): void {
    const { length } = this.text;
    if (this.#counted < length || length === 0 || this.text.slice(length - 1, length) !== "\r") return;
    if (this.#starts.at(this.#starts.length - 1) === length) this.#starts.length--;
    this.#counted--;
    this.#lastLine = 1;
  }

  #countTo(index: number): void {
    const from = this.#counted;
    const length = Math.min(index, this.text.length) - from;
    if (length <= 0) return;
    // One more character tells whether a last carriage return ends its line.
    const text = this.text.slice(from, from + length + 1);
    const hasReturns = text.includes("\r");
    for (let start = 0; ;) {
      start = hasReturns ? nextLineStart(text, start) : text.indexOf("\n", start) + 1;
      if (start === 0 || start > length) break;
      this.#starts.push(from + start);
    }
    this.#counted += length;
  }
}

/** Returns 0 if no line starts after `from`. */
function nextLineStart(text: string, from: number): number {
  LINE_END.lastIndex = from;
  LINE_END.test(text);
  return LINE_END.lastIndex;
}
