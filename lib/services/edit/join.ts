import { applyEdits, type Edit, insertion, moved, replacement } from "../../base/text/edits";
import { StringBuilder } from "../../base/text/strings";

// Two pieces of content can each be right, and yet spell "]]>" or one CRLF where they meet.

export function joinContent(pieces: readonly string[]): string {
  if (pieces.length === 1) return pieces[0];
  const text = new StringBuilder();
  let tail = "";
  for (const piece of pieces) {
    const separated = separate(tail, piece);
    text.append(separated);
    tail = tailOf(tail, separated);
  }
  return text.toString();
}

/** The same for edits of `text`, which come in order. Those that touch become one, and those that do nothing go. */
export class JoinedEdits {
  readonly #edits: Edit[] = [];
  #done = 0;
  #tail = "";

  constructor(private readonly text: string) {}

  add(edit: Edit): void {
    if (edit.text.length === edit.end - edit.start && this.text.startsWith(edit.text, edit.start)) return;
    this.#keepUpTo(edit.start);
    const separated = separate(this.#tail, edit.text);
    this.#push(separated === edit.text ? edit : replacement(edit.start, edit.end, separated));
  }

  finish(): Edit[] {
    this.#keepUpTo(this.text.length);
    return this.#edits;
  }

  #keepUpTo(end: number): void {
    const separator = separatorOf(this.#tail, this.text.slice(this.#done, Math.min(this.#done + 2, end)));
    if (separator !== null) this.#push(moved(separator, this.#done));
    this.#tail = tailOf(this.#tail, this.text.slice(Math.max(this.#done, end - 2), end));
  }

  #push(edit: Edit): void {
    const edits = this.#edits;
    const last = edits.at(-1);
    if (last?.end === edit.start) edits[edits.length - 1] = replacement(last.start, edit.end, last.text + edit.text);
    else edits.push(edit);
    this.#tail = tailOf(this.#tail, edit.text);
    this.#done = edit.end;
  }
}

function tailOf(tail: string, piece: string): string {
  return (piece.length < 2 ? tail + piece : piece).slice(-2);
}

function separate(tail: string, next: string): string {
  const separator = separatorOf(tail, next);
  return separator === null ? next : applyEdits(next, [separator]);
}

/** The edit that `next` needs in order to follow content that ends in `tail`. */
function separatorOf(tail: string, next: string): Edit | null {
  if (tail === "]]" && next.startsWith(">")) return replacement(0, 1, "&gt;");
  if (tail.endsWith("]") && next.startsWith("]>")) return replacement(0, 2, "]&gt;");
  return tail.endsWith("\r") && next.startsWith("\n") ? insertion(0, "\n") : null;
}
