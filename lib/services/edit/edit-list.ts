import { deletion, type Edit, insertion, replacement, shiftEdit } from "../../base/text/edits";
import { extendToOwnLine, indentAt, isLineEnd, matchAt } from "../../base/text/whitespace";
import { escapeSeam, seamEdit, tailOf } from "./join";
import type { NodeRange } from "./ranges";

const SPACE_TO_LINE_END = /[ \t]*(?=[\r\n]|$)/y;

/**
 * Collects edits in order. It extends deletions to the whole line where they would leave it empty, escapes the seams
 * with the text around the edits, merges edits that touch, and drops edits with no effect.
 */
export class EditList {
  readonly #edits: Edit[] = [];
  /** Adjacent deletions on one line. Whether the line is deleted too depends on the next edit. */
  #pendingDeletions: Edit[] = [];
  /** The last edit as it was given, before it was merged or dropped. */
  #last = insertion(0, "");
  /** Where the last of `#edits` ends. */
  #end: number = 0;
  /** The last two characters of the output so far. */
  #tail: string = "";

  constructor(private readonly text: string) {}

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
    this.#keepUpTo(this.text.length);
    return this.#edits;
  }

  #flush(next: Edit): void {
    const deletions = this.#pendingDeletions;
    if (deletions.length === 0) return;
    this.#pendingDeletions = [];
    const line = this.#lineDeletion(deletions[0].start, deletions[deletions.length - 1].end, next);
    for (const edit of line === null ? deletions : [line]) this.#emit(edit);
  }

  #emit(edit: Edit): void {
    this.#last = edit;
    if (edit.text.length === edit.end - edit.start && this.text.startsWith(edit.text, edit.start)) return;
    this.#keepUpTo(edit.start);
    const text = escapeSeam(this.#tail, edit.text);
    this.#push(text === edit.text ? edit : { ...edit, text });
  }

  #keepUpTo(end: number): void {
    const seam = seamEdit(this.#tail, this.text.slice(this.#end, Math.min(this.#end + 2, end)));
    if (seam !== null) this.#push(shiftEdit(seam, this.#end));
    this.#tail = tailOf(this.#tail, this.text.slice(Math.max(this.#end, end - 2), end));
  }

  #push(edit: Edit): void {
    const edits = this.#edits;
    const last = edits.at(-1);
    if (last?.end === edit.start) edits[edits.length - 1] = replacement(last.start, edit.end, last.text + edit.text);
    else edits.push(edit);
    this.#tail = tailOf(this.#tail, edit.text);
    this.#end = edit.end;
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
