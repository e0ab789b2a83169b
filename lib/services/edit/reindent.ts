import { isTrailingComment } from "../serialize/indentation";
import { Indenter, startOfLastLine } from "../serialize/indenter";
import { byPosition, type Edit, replacement } from "../../base/text/edits";
import { spaceAfter } from "../../base/text/layout";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { lineEndOf } from "./lines";
import { isOwn } from "./ranges";
import { wrappedTagEdits } from "./wrapped-tags";

/** White space before a child or an end tag. */
interface Gap {
  readonly start: number;
  readonly end: number;
}

/** The edits that lay out element content. What an entity holds is left, and its reference counts as one child. */
export function reindentEdits(tree: Tree, text: string, indent: string): Edit[] {
  const { table } = tree;
  const indenter = new Indenter(tree, indent, lineEndOf(text) ?? "\n");
  const depths = new Int32Array(table.count).fill(-1);
  const edits: Edit[] = [];
  for (let element = Row.Document + 1; element < table.count; element++) {
    if (table.kind(element) !== Kind.Element) continue;
    const depth = (depths[element] = depths[table.parent(element)] + 1);
    if (!isOwn(table, element) || !indenter.indentation.hasLines(element)) continue;
    const gaps = gapsIn(table, text, element);
    for (const gap of gaps) {
      const old = text.slice(gap.start, gap.end);
      const space = indenter.gap(old, gap === gaps.at(-1) ? depth : depth + 1, element);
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

/** The element has no text of its own, so its source is only white space, markup and references. */
function gapsIn(table: NodeTable, text: string, element: number): Gap[] {
  const gaps: Gap[] = [];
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
