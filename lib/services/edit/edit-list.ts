import { deletion, type Edit, insertion } from "../../base/text/edits";
import { indentAt, isLineEnd, matchAt, withOwnLine } from "../../base/text/layout";
import { JoinedEdits } from "./join";
import type { Range } from "./ranges";

const SPACE_TO_LINE_END = /[ \t]*(?=[\r\n]|$)/y;

/** Takes edits in order, and widens deletions to the lines that they leave empty. */
export class EditList {
  readonly #joined: JoinedEdits;
  /** Deletions side by side on a line. Whether they take it depends on the next edit. */
  #waiting: Edit[] = [];
  #last: Edit = insertion(0, "");

  constructor(private readonly text: string) {
    this.#joined = new JoinedEdits(text);
  }

  add(edit: Edit): void {
    if (edit.start === edit.end && edit.text === "") return;
    this.#flush(edit);
    this.#pass(edit);
  }

  deleteWithLine({ start, end }: Range): void {
    const edit = deletion(start, end);
    const last = this.#waiting.at(-1);
    if (last !== undefined && !/^[ \t]*$/.test(this.text.slice(last.end, start))) this.#flush(edit);
    this.#waiting.push(edit);
  }

  finish(): Edit[] {
    this.#flush(insertion(this.text.length, ""));
    return this.#joined.finish();
  }

  #flush(next: Edit): void {
    const waiting = this.#waiting;
    if (waiting.length === 0) return;
    this.#waiting = [];
    const line = this.#lineOf(waiting[0].start, waiting[waiting.length - 1].end, next);
    for (const edit of line === null ? waiting : [line]) this.#pass(edit);
  }

  #pass(edit: Edit): void {
    this.#joined.add(edit);
    this.#last = edit;
  }

  /** Null if the line is not left empty. It takes the line end before it if it can, as a new line may go in just after. */
  #lineOf(start: number, end: number, next: Edit): Edit | null {
    const { text } = this;
    const last = this.#last;
    const indent = indentAt(text, start);
    const rest = matchAt(SPACE_TO_LINE_END, text, end);
    if (indent === null || rest === null) return null;
    const [lineStart, lineEnd] = [start - indent.length, end + rest[0].length];
    if (last.end >= lineStart && last.text !== "" && !isLineEnd(last.text.at(-1))) return null;
    if (next.start <= lineEnd && (next.text === "" ? next.end > lineEnd : !isLineEnd(next.text[0]))) return null;
    const before = lineStart - (text.endsWith("\r\n", lineStart) ? 2 : 1);
    if (before >= last.end) return deletion(before, Math.min(lineEnd, next.start));
    const [from, to] = withOwnLine(text, start, end);
    return from >= last.end && to <= next.start ? deletion(from, to) : null;
  }
}
