import type { Text } from "@codemirror/state";

/** Converts between CodeMirror's positions and a file's offsets. CRLF is one position, but two offsets. */
export class OffsetMap {
  readonly #lineStarts: number[];
  /** The file's first line end, which is also used for new lines. */
  readonly lineEnd: string;

  constructor(
    text: string,
    private readonly doc: Text,
  ) {
    const ends = [...text.matchAll(/\r\n?|\n/g)];
    this.#lineStarts = [0, ...ends.map((end) => end.index + end[0].length)];
    this.lineEnd = ends.at(0)?.[0] ?? "\n";
  }

  offsetOf(position: number): number {
    const { number, from } = this.doc.lineAt(position);
    return this.#lineStarts[number - 1] + position - from;
  }

  positionOf(offset: number): number {
    const starts = this.#lineStarts;
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    const { from, to } = this.doc.line(low + 1);
    return Math.min(from + offset - starts[low], to);
  }
}
