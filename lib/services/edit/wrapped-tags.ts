import { type Indenter, startOfLastLine } from "../serialize/indenter";
import { type Edit, replacement } from "../../base/text/edits";
import { isLineEnd, spaceAfter } from "../../base/text/layout";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { isOwn } from "./ranges";

/** In a start tag: a value, whose white space is data, or else the indentation of a line that is not blank. */
const VALUE_OR_INDENT = /"[^"]*"|'[^']*'|[\r\n]([ \t]*)(?![ \t\r\n])/g;

/** How the markup that now starts a line has moved. */
interface Move {
  /** Where it stood in its old line, and how far that line was indented. */
  readonly column: number;
  readonly oldIndent: number;
  readonly indent: string;
}

/** The edits that move the further lines of each start tag as far as `gapEdits`, which are in order, move its first. */
export function wrappedTagEdits(table: NodeTable, text: string, gapEdits: readonly Edit[], indenter: Indenter): Edit[] {
  const edits: Edit[] = [];
  let [gapsBefore, endOfLastTag] = [0, -1];
  let move: Move | null = null;
  for (let element = Row.Document + 1; element < table.count && gapEdits.length > 0; element++) {
    if (table.kind(element) !== Kind.Element || !isOwn(table, element)) continue;
    const { start, end } = table.startTag(element);
    const tag = text.slice(start, end);
    if (!/[\r\n]/.test(tag) || !indenter.indentation.isIgnorableIn(table.parent(element))) continue;

    while (gapsBefore < gapEdits.length && gapEdits[gapsBefore].end <= start) gapsBefore++;
    let lineStart = start;
    while (lineStart > 0 && !isLineEnd(text[lineStart - 1])) lineStart--;
    const gap = gapsBefore === 0 ? null : gapEdits[gapsBefore - 1];
    if (gap !== null && gap.end >= lineStart) move = moveOf(gap, lineStart, text);
    // A tag on the last line of a wrapped one moves with that.
    else if (lineStart > endOfLastTag) move = null;
    endOfLastTag = end;
    if (move === null) continue;

    for (const match of tag.matchAll(VALUE_OR_INDENT)) {
      const old = match.at(1);
      if (old === undefined || moved(old, move) === old) continue;
      const [at, indent] = [start + match.index + 1, moved(old, move)];
      indenter.spend(indent.length - old.length, element);
      edits.push(replacement(at, at + old.length, indent));
    }
  }
  return edits;
}

function moveOf(gap: Edit, lineStart: number, text: string): Move {
  const indent = gap.text.slice(startOfLastLine(gap.text));
  return { column: gap.end - lineStart, oldIndent: spaceAfter(text, lineStart) - lineStart, indent };
}

/** A line that stood under its tag stays there. One that stood further left was indented from the start of the line. */
function moved(old: string, { column, oldIndent, indent }: Move): string {
  const beyond = old.length - (old.length >= column ? column : oldIndent);
  return beyond >= 0 ? indent + old.slice(old.length - beyond) : indent.slice(0, beyond);
}
