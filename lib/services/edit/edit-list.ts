import { deletion, type Edit, insertion } from "../../base/text/edits";
import { extendToOwnLine, indentAt, isLineEnd, matchAt } from "../../base/text/whitespace";
import { JoinedEdits } from "./join";
import type { NodeRange } from "./ranges";

const SPACE_TO_LINE_END = /[ \t]*(?=[\r\n]|$)/y;

/** Collects edits in order, and extends deletions to the whole line where they would leave it empty. */
export class EditList {
  readonly #joined: JoinedEdits;
  /** Adjacent deletions on one line. Whether the line is deleted too depends on the next edit. */
  #pendingDeletions: Edit[] = [];
  #last: Edit = insertion(0, "");

  constructor(private readonly text: string) {
    this.#joined = new JoinedEdits(text);
  }

  add(edit: Edit): void {
    if (edit.start === edit.end && edit.text === "") return;
    this.#flush(edit);
    this.#emit(edit);
  }

  deleteWithLine({ start, end }: NodeRange): void {
    const edit = deletion(start, end);
    const last = this.#pendingDeletions.at(-1);
    if (last !== undefined && !/^[ \t]*$/.test(this.text.slice(last.end, start))) this.#flush(edit);
    this.#pendingDeletions.push(edit);
  }

  finish(): Edit[] {
    this.#flush(insertion(this.text.length, ""));
    return this.#joined.finish();
  }

  #flush(next: Edit): void {
    const deletions = this.#pendingDeletions;
    if (deletions.length === 0) return;
    this.#pendingDeletions = [];
    const line = this.#lineDeletion(deletions[0].start, deletions[deletions.length - 1].end, next);
    for (const edit of line === null ? deletions : [line]) this.#emit(edit);
  }

  #emit(edit: Edit): void {
    this.#joined.add(edit);
    this.#last = edit;
  }

  /**
   * Returns the deletion of the line around a range, or null if the line would not be left empty. It prefers to delete
   * the preceding line end, because the next edit may insert a new line right after this one.
   */
  #lineDeletion(start: number, end: number, next: Edit): Edit | null {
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
    const [from, to] = extendToOwnLine(text, start, end);
    return from >= last.end && to <= next.start ? deletion(from, to) : null;
  }
}
