import { fail } from "../diagnostics/finding";
import { MAX_INPUT_BYTES } from "../input/decode";
import { indentationOf, isTrailingComment } from "../serializer/indentation";
import { byPosition, type Edit, replacement } from "../text/edits";
import { spaceAfter } from "../text/layout";
import { Kind, Row } from "../tree/rows";
import type { NodeTable } from "../tree/table";
import type { Tree } from "../tree/tree";
import { lineEndOf } from "./lines";
import { isOwn } from "./ranges";

/** White space before a child or an end tag. */
interface Gap {
  readonly start: number;
  readonly end: number;
}

/** The edits that give each child in element content a line. What an entity holds is left, and its reference gets one. */
export function reindentEdits(tree: Tree, text: string, indent: string): Edit[] {
  const { table } = tree;
  const indentation = indentationOf(tree);
  const lineEnd = lineEndOf(text) ?? "\n";
  const depths = new Int32Array(table.count).fill(-1);
  const indents: string[] = [];
  const edits: Edit[] = [];
  let length = text.length;
  for (let element = Row.Document + 1; element < table.count; element++) {
    if (table.kind(element) !== Kind.Element) continue;
    const depth = (depths[element] = depths[table.parent(element)] + 1);
    if (!isOwn(table, element) || !indentation.hasLines(element)) continue;
    const gaps = gapsIn(table, text, element);
    for (const gap of gaps) {
      const level = gap === gaps.at(-1) ? depth : depth + 1;
      const edit = lineBreakEdit(text, gap, lineEnd, (indents[level] ??= indent.repeat(level)));
      if (edit === null) continue;
      edits.push(edit);
      length += edit.text.length - (edit.end - edit.start);
    }
    if (length > MAX_INPUT_BYTES) {
      const message = `with this indent the document grows past ${MAX_INPUT_BYTES} characters, the most that a JavaScript string holds; use a narrower one`;
      fail({ code: "input-too-large", message, span: table.tagName(element) });
    }
  }
  return edits.sort(byPosition);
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

/** A gap that starts with a line end keeps that one. Null if it is right already. */
function lineBreakEdit(text: string, { start, end }: Gap, lineEnd: string, indent: string): Edit | null {
  const kept = text.startsWith("\r\n", start) ? 2 : text[start] === "\n" || text[start] === "\r" ? 1 : 0;
  if (kept === 0) return replacement(start, end, lineEnd + indent);
  return text.slice(start + kept, end) === indent ? null : replacement(start + kept, end, indent);
}
