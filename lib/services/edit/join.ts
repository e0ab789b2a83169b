import { applyEdits, type Edit, insertion, replacement, shiftEdit } from "../../base/text/edits";
import { StringBuilder } from "../../base/text/strings";

// Two well-formed pieces of content can spell "]]>" or a single CRLF where they meet. This file prevents that.

export function joinContent(pieces: readonly string[]): string {
  if (pieces.length === 1) return pieces[0];
  const text = new StringBuilder();
  let tail = "";
  for (const piece of pieces) {
    const escaped = escapeSeam(tail, piece);
    text.append(escaped);
    tail = tailOf(tail, escaped);
  }
  return text.toString();
}

/** Joins edits, given in order, with the text around them. Merges edits that touch, and drops edits with no effect. */
export class JoinedEdits {
  readonly #edits: Edit[] = [];
  /** Where the last edit ends in `text`. */
  #end = 0;
  /** The last two characters of the output so far. */
  #tail = "";

  constructor(private readonly text: string) {}

  add(edit: Edit): void {
    if (edit.text.length === edit.end - edit.start && this.text.startsWith(edit.text, edit.start)) return;
    this.#keepUpTo(edit.start);
    const escaped = escapeSeam(this.#tail, edit.text);
    this.#push(escaped === edit.text ? edit : replacement(edit.start, edit.end, escaped));
  }

  finish(): Edit[] {
    this.#keepUpTo(this.text.length);
    return this.#edits;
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
}

function tailOf(tail: string, piece: string): string {
  return (piece.length < 2 ? tail + piece : piece).slice(-2);
}

function escapeSeam(tail: string, next: string): string {
  const seam = seamEdit(tail, next);
  return seam === null ? next : applyEdits(next, [seam]);
}

/** Returns the edit that `next` needs in order to follow content that ends in `tail`, or null if it needs none. */
function seamEdit(tail: string, next: string): Edit | null {
  if (tail === "]]" && next.startsWith(">")) return replacement(0, 1, "&gt;");
  if (tail.endsWith("]") && next.startsWith("]>")) return replacement(0, 2, "]&gt;");
  return tail.endsWith("\r") && next.startsWith("\n") ? insertion(0, "\n") : null;
}
