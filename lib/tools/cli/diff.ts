import {
  applyEdits,
  type DetailedRepair,
  type Edit,
  editsOfAll,
  printableLines,
  shiftEdit,
  signatureOf,
  StringBuilder,
} from "../../internal";
import { nameInPatch } from "./patch-names";

// The changed lines come from the edits, in linear time. A diff library compares the two texts, which is quadratic on
// XML, where many lines are equal: seconds for a few thousand fixes.

const CONTEXT_LINES = 3;

/** At the index `line` of the old text, some lines are replaced. */
type LineChange = [line: number, removed: string[], added: string[]];

interface Hunk {
  /** How many lines come before the hunk, in the old text and in the new. */
  readonly oldBefore: number;
  readonly newBefore: number;
  oldLines: number;
  newLines: number;
  readonly text: StringBuilder;
}

/** The changes of a repair to the file that was read as `bytes`. */
export function unifiedDiff(file: string, bytes: Uint8Array, repaired: DetailedRepair): string {
  // The decoded text lacks the byte order mark, which a patch for a UTF-8 file has to include.
  const mark = signatureOf(bytes)?.encoding === "UTF-8" ? "\ufeff" : "";
  const text = mark + repaired.text;
  const edits = editsOfAll(repaired).map((edit) => shiftEdit(edit, mark.length));
  const hunks = hunksOf(linesOf(text), lineChanges(text, edits));
  const name = nameInPatch(file);
  return `--- ${name}\n+++ ${name}\n${hunks.map(formatHunk).join("")}`;
}

function* lineChanges(text: string, edits: readonly Edit[]): Iterable<LineChange> {
  const lineStart = ({ start }: Edit): number => (start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1);
  let [line, end] = [0, 0];
  for (let next = 0; next < edits.length;) {
    const [first, start] = [next, lineStart(edits[next])];
    line += linesOf(text.slice(end, start)).length;
    // Edits on the same line or on adjacent lines make one change.
    for (end = start; next < edits.length && (edits[next].start <= end || lineStart(edits[next]) <= end); next++)
      if (edits[next].end >= end) end = text.indexOf("\n", edits[next].end) + 1 || text.length;
    const before = linesOf(text.slice(start, end));
    const after = linesOf(applyEdits(text, edits.slice(first, next), start, end));
    // Lines that are equal at either end are no part of the change.
    const shorter = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shorter && before[head] === after[head]) head++;
    while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    yield [line + head, before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
    line += before.length;
  }
}

function hunksOf(oldLines: readonly string[], changes: Iterable<LineChange>): Hunk[] {
  const hunks: Hunk[] = [];
  const append = (sign: " " | "-" | "+", lines: readonly string[]): void => {
    const hunk = hunks[hunks.length - 1];
    if (sign !== "+") hunk.oldLines += lines.length;
    if (sign !== "-") hunk.newLines += lines.length;
    for (const line of lines) hunk.text.append(sign + printableLines(line));
    if (lines.at(-1)?.endsWith("\n") === false) hunk.text.append("\n\\ No newline at end of file\n");
  };
  const endHunk = (): void => {
    if (hunks.length > 0) append(" ", oldLines.slice(done, done + CONTEXT_LINES));
  };
  let [done, growth] = [0, 0];
  for (const [line, removed, added] of changes) {
    if (hunks.length === 0 || line - done > 2 * CONTEXT_LINES) {
      endHunk();
      done = Math.max(0, line - CONTEXT_LINES);
      hunks.push({ oldBefore: done, oldLines: 0, newBefore: done + growth, newLines: 0, text: new StringBuilder() });
    }
    append(" ", oldLines.slice(done, line));
    append("-", removed);
    append("+", added);
    done = line + removed.length;
    growth += added.length - removed.length;
  }
  endHunk();
  return hunks;
}

function formatHunk({ oldBefore, oldLines, newBefore, newLines, text }: Hunk): string {
  // An empty range is numbered by the line before it.
  const range = (before: number, count: number): string => `${before + Math.min(count, 1)},${count}`;
  return `@@ -${range(oldBefore, oldLines)} +${range(newBefore, newLines)} @@\n${text.toString()}`;
}

/** Each line keeps its line end. */
function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
