import { applyEdits, type Edit, insertion, replacement } from "../../base/text/edits";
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

/** Returns the last two characters of `tail + piece`. */
export function tailOf(tail: string, piece: string): string {
  return (piece.length < 2 ? tail + piece : piece).slice(-2);
}

export function escapeSeam(tail: string, next: string): string {
  const seam = seamEdit(tail, next);
  return seam === null ? next : applyEdits(next, [seam]);
}

/** Returns the edit that `next` needs in order to follow content that ends in `tail`, or null if it needs none. */
export function seamEdit(tail: string, next: string): Edit | null {
  if (tail === "]]" && next.startsWith(">")) return replacement(0, 1, "&gt;");
  if (tail.endsWith("]") && next.startsWith("]>")) return replacement(0, 2, "]&gt;");
  return tail.endsWith("\r") && next.startsWith("\n") ? insertion(0, "\n") : null;
}
