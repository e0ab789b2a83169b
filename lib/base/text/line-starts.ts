import { IntList } from "./int-list";

/** What lines are counted in. */
interface Text {
  readonly length: number;
  slice(start: number, end: number): string;
}

const LINE_END = /\r\n?|\n/g;
/** Lines are counted at least this many characters at a time. */
const STRIDE = 2048;
/** How many lines after the last one that was asked for are tried before a search. */
const NEARBY = 32;

/** Where the lines of a text start. They are counted only as far as someone asks for one. */
export class LineStarts {
  readonly #starts = new IntList();
  /** Every start up to this index is listed. */
  #counted: number = 0;
  #lastLine: number = 1;

  constructor(private text: Text) {
    this.#starts.push(0);
  }

  /** The line that has this index. The first is 1. */
  lineAt(index: number): number {
    const starts = this.#starts;
    if (index > this.#counted) this.#countTo(Math.max(index, this.#counted + STRIDE));
    let line = this.#lastLine;
    const limit = Math.min(line + NEARBY, starts.length);
    while (line < limit && starts.at(line) <= index) line++;
    const isFound = starts.at(line - 1) <= index && (line === starts.length || starts.at(line) > index);
    return (this.#lastLine = isFound ? line : starts.lowerBound(index + 1));
  }

  startOf(line: number): number {
    return this.#starts.at(line - 1);
  }

  /** Takes the starts after `from` and up to `to` from someone who has found them anyway. They count from `from`. */
  add(from: number, to: number, starts: Uint16Array, count: number): void {
    if (to <= this.#counted) return;
    this.#countTo(from);
    let first = 0;
    while (first < count && from + starts[first] <= this.#counted) first++;
    this.#starts.pushAll(starts, first, count, from);
    this.#counted = to;
  }

  /** Goes on with a text that has only these ranges of the last one. They start where lines have been counted. */
  follow(text: Text, ranges: readonly (readonly [start: number, end: number])[]): this {
    const starts = this.#starts;
    const counted = this.#counted;
    const kept = ranges.map(([start, end]) => [starts.lowerBound(start + 1), starts.lowerBound(end + 1)]);
    starts.length = this.#lastLine = 1;
    this.#counted = 0;
    ranges.forEach(([start, end], index: number): void => {
      starts.pushAll(starts.items, kept[index][0], kept[index][1], this.#counted - start);
      this.#counted += Math.min(end, counted) - start;
    });
    this.text = text;
    return this;
  }

  /** The text is about to grow. A line feed may then follow a carriage return that ends it. */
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
      start = hasReturns ? nextLine(text, start) : text.indexOf("\n", start) + 1;
      if (start === 0 || start > length) break;
      this.#starts.push(from + start);
    }
    this.#counted += length;
  }
}

/** 0 if there is none. */
function nextLine(text: string, from: number): number {
  LINE_END.lastIndex = from;
  LINE_END.test(text);
  return LINE_END.lastIndex;
}
