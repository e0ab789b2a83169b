import { applyEdits, type Edit, insertion, moved, replacement } from "../text/edits";
import { StringBuilder } from "../text/strings";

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

/** The same for edits of `text`, which are in order. Those that touch become one, and those that do nothing go. */
export function joinEdits(text: string, edits: readonly Edit[]): Edit[] {
  const joined: Edit[] = [];
  let [done, tail] = [0, ""];
  const add = (edit: Edit): void => {
    const last = joined.at(-1);
    if (last?.end === edit.start) joined[joined.length - 1] = replacement(last.start, edit.end, last.text + edit.text);
    else joined.push(edit);
    tail = tailOf(tail, edit.text);
    done = edit.end;
  };
  const keepUpTo = (end: number): void => {
    const separator = separatorOf(tail, text.slice(done, Math.min(done + 2, end)));
    if (separator !== null) add(moved(separator, done));
    tail = tailOf(tail, text.slice(Math.max(done, end - 2), end));
  };
  for (const edit of edits) {
    if (edit.text.length === edit.end - edit.start && text.startsWith(edit.text, edit.start)) continue;
    keepUpTo(edit.start);
    const separated = separate(tail, edit.text);
    add(separated === edit.text ? edit : replacement(edit.start, edit.end, separated));
  }
  keepUpTo(text.length);
  return joined;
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
