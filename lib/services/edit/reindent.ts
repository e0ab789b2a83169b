import { byPosition, type Edit, replacement } from "../../base/text/edits";
import { isLineEnd, spaceAfter } from "../../base/text/whitespace";
import type { XmlSchema } from "../../schema/types";
import { Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { Indenter, isTrailingComment, lineEndOf, startOfLastLine } from "../serialize/indentation";
import { isInMainFile, type NodeRange } from "./ranges";

/** In a start tag, matches the indentation of a line that is not blank. It skips values, whose white space is data. */
const VALUE_OR_INDENT = /"[^"]*"|'[^']*'|[\r\n]([ \t]*)(?![ \t\r\n])/g;

type Shift = (oldIndent: string) => string;

/** Returns the edits that indent element content. An entity's text is left alone; its reference counts as one child. */
export function reindentEdits(tree: Tree, schema: XmlSchema | undefined, text: string, indent: string): Edit[] {
  const { table } = tree;
  const indenter = new Indenter(tree, schema, indent, lineEndOf(text) ?? "\n");
  const depths = new Int32Array(table.count).fill(-1);
  const edits: Edit[] = [];
  for (let element = Row.Document + 1; element < table.count; element++) {
    if (!table.isElement(element)) continue;
    const depth = (depths[element] = depths[table.parent(element)] + 1);
    if (!isInMainFile(table, element) || !indenter.indentation.hasLines(element)) continue;
    const gaps = gapsIn(table, text, element);
    for (const gap of gaps) {
      const old = text.slice(gap.start, gap.end);
      const space = indenter.indentSpace(old, gap === gaps.at(-1) ? depth : depth + 1, element);
      if (space === old) continue;
      const lines = old.slice(0, startOfLastLine(old));
      const kept = space.startsWith(lines) ? lines.length : 0;
      edits.push(replacement(gap.start + kept, gap.end, space.slice(kept)));
    }
  }
  edits.sort(byPosition);
  const inTags = wrappedTagEdits(table, text, edits, indenter);
  return inTags.length === 0 ? edits : edits.concat(inTags).sort(byPosition);
}

/**
 * Returns the white space before each child and before the end tag. The element has no text, so its source consists
 * only of white space, markup and references.
 */
function gapsIn(table: NodeTable, text: string, element: number): NodeRange[] {
  const gaps: NodeRange[] = [];
  const last = table.endTag(element).start;
  let child = table.firstChild(element);
  for (let start = table.startTag(element).end, next: number; ; start = next) {
    const end = spaceAfter(text, start);
    if (end === last) return gaps.concat({ start, end });
    if (text[end] === "&") {
      next = text.indexOf(";", end) + 1;
    } else {
      while (table.start(child) !== end) child = table.nextSibling(child);
      next = table.end(child);
    }
    const isComment = text.startsWith("<!--", end);
    if (!isComment || !isTrailingComment(text.slice(start, end), text.slice(next, spaceAfter(text, next))))
      gaps.push({ start, end });
  }
}

/** Returns the edits that shift the continuation lines of start tags along with their first lines. */
function wrappedTagEdits(table: NodeTable, text: string, gapEdits: readonly Edit[], indenter: Indenter): Edit[] {
  const edits: Edit[] = [];
  let [gapsBefore, endOfLastTag] = [0, -1];
  let shift: Shift | null = null;
  for (let element = Row.Document + 1; element < table.count && gapEdits.length > 0; element++) {
    if (!table.isElement(element) || !isInMainFile(table, element)) continue;
    const { start, end } = table.startTag(element);
    const tag = text.slice(start, end);
    if (!/[\r\n]/.test(tag) || !indenter.indentation.isIgnorableIn(table.parent(element))) continue;

    while (gapsBefore < gapEdits.length && gapEdits[gapsBefore].end <= start) gapsBefore++;
    let lineStart = start;
    while (lineStart > 0 && !isLineEnd(text[lineStart - 1])) lineStart--;
    const gap = gapsBefore === 0 ? null : gapEdits[gapsBefore - 1];
    if (gap !== null && gap.end >= lineStart) shift = shiftOf(gap, lineStart, text);
    // A tag that starts on the last line of a wrapped tag keeps that tag's shift.
    else if (lineStart > endOfLastTag) shift = null;
    endOfLastTag = end;
    if (shift === null) continue;

    for (const match of tag.matchAll(VALUE_OR_INDENT)) {
      const old = match.at(1);
      if (old === undefined || shift(old) === old) continue;
      const [at, indent] = [start + match.index + 1, shift(old)];
      indenter.spend(indent.length - old.length, element);
      edits.push(replacement(at, at + old.length, indent));
    }
  }
  return edits;
}

/**
 * Returns the mapping from old to new indents for a tag's continuation lines, given the edit of the gap before its
 * first line. A line aligned under its tag stays aligned. A line further left keeps its offset from the indent of the
 * tag's line.
 */
function shiftOf(gap: Edit, lineStart: number, text: string): Shift {
  const oldColumn = gap.end - lineStart;
  const oldIndent = spaceAfter(text, lineStart) - lineStart;
  const newIndent = gap.text.slice(startOfLastLine(gap.text));
  return (old) => {
    const extra = old.length - (old.length >= oldColumn ? oldColumn : oldIndent);
    return extra >= 0 ? newIndent + old.slice(old.length - extra) : newIndent.slice(0, extra);
  };
}
