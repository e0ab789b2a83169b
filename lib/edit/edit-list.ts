import { deletion, type Edit } from "../text/edits";
import { indentAt, matchAt, withOwnLine } from "../text/layout";
import { JoinedEdits } from "./join";
import type { Range } from "./ranges";

const SPACE_TO_LINE_END = /[ \t]*(?=[\r\n]|$)/y;

/** Takes edits in order, and widens deletions to the lines that they leave empty. */
export class EditList {
  readonly #joined: JoinedEdits;
  /** Deletions side by side on a line. Whether they take it depends on where the next edit starts. */
  #waiting: Range[] = [];
  #done = 0;

  constructor(private readonly text: string) {
    this.#joined = new JoinedEdits(text);
  }

  add(edit: Edit): void {
    this.#flush(edit.start);
    this.#pass(edit);
  }

  deleteWithLine(range: Range): void {
    const last = this.#waiting.at(-1);
    if (last !== undefined && !/^[ \t]*$/.test(this.text.slice(last.end, range.start))) this.#flush(range.start);
    this.#waiting.push(range);
  }

  finish(): Edit[] {
    this.#flush(this.text.length);
    return this.#joined.finish();
  }

  #flush(next: number): void {
    const waiting = this.#waiting;
    if (waiting.length === 0) return;
    this.#waiting = [];
    const line = lineOf(this.text, waiting[0].start, waiting[waiting.length - 1].end, { start: this.#done, end: next });
    if (line !== null) this.#pass(line);
    else for (const { start, end } of waiting) this.#pass(deletion(start, end));
  }

  #pass(edit: Edit): void {
    this.#joined.add(edit);
    this.#done = edit.end;
  }
}

/** It takes the line end before it if it can, as new content may go in just after it. */
function lineOf(text: string, start: number, end: number, room: Range): Edit | null {
  const indent = indentAt(text, start);
  const rest = matchAt(SPACE_TO_LINE_END, text, end);
  if (indent === null || rest === null) return null;
  const lineStart = start - indent.length;
  const before = lineStart - (text.endsWith("\r\n", lineStart) ? 2 : 1);
  if (before >= room.start) return deletion(before, Math.min(end + rest[0].length, room.end));
  const [from, to] = withOwnLine(text, start, end);
  return from >= room.start && to <= room.end ? deletion(from, to) : null;
}
