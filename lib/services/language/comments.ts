import type { AttributeDecl, Declarations, ElementDecl } from "../../schema/dtd/declarations";
import { indentAt, spaceBefore } from "../../base/text/layout";
import type { Span } from "../../base/text/source";
import { clip } from "../../base/text/wording";
import { whereWritten } from "./attribute-origin";

/** Comments are looked for this far before a declaration. */
const REACH = 8000;
const LONGEST_COMMENT = 2000;
const LINE_END = /\r\n?|\n/;
/** A line, or the ends of one, that only rules off a part of the DTD. */
const RULE = /^[\s=\-*.#_~+]{4,}|(?<![\s=\-*.#_~+])[\s=\-*.#_~+]{5,}$/g;

/** The comments right before the declaration that starts at `span`, as plain text. Null if it has none. */
export function commentOn({ source, start, entity }: Span): string | null {
  if (entity !== undefined) return null;
  const from = Math.max(0, start - REACH);
  const text = source.slice(from, start);
  const comments: string[] = [];
  for (let next = text.length; ;) {
    const end = spaceBefore(text, next);
    const opening = text.endsWith("-->", end) ? text.lastIndexOf("<!--", end - 1) : -1;
    if (opening < 0) break;
    const lineEnds = text.slice(end, next).split(LINE_END).length - 1;
    const isHeader = from === 0 && /^(<\?xml[^>]*>)?\s*$/.test(text.slice(0, opening));
    if (lineEnds > (comments.length > 0 || isHeader ? 1 : 2) || (lineEnds > 0 && trails(text, opening, next))) break;
    comments.unshift(plainText(text.slice(opening + "<!--".length, end - "-->".length)));
    next = opening;
  }
  const all = comments.filter((comment: string): boolean => comment !== "").join("\n\n");
  return all === "" ? null : clip(all, LONGEST_COMMENT);
}

/** DITA has it before the parameter entity with the element's content, such as `%p.content;`. */
export function commentOnElement({ name, span }: ElementDecl, dtd: Declarations): string | null {
  const content = dtd.parameter.get(`${name}.content`)?.span;
  return commentOn(span) ?? (content?.source === span.source ? commentOn(content) : null);
}

/** That on the parameter entity which has it, or else on its list. */
export function commentOnAttribute(attribute: AttributeDecl, dtd: Declarations): string | null {
  const { span, entity } = whereWritten(attribute, dtd);
  if (entity !== null) return commentOn(entity);
  const before = span.source.slice(Math.max(0, span.start - REACH), span.start);
  const list = before.lastIndexOf("<!");
  const isInList = list >= 0 && before.startsWith("<!ATTLIST", list);
  return isInList ? commentOn({ ...span, start: span.start - before.length + list }) : null;
}

/** Whether a comment belongs to the declaration before it: it ends that one's line, or is indented below it. */
function trails(text: string, comment: number, next: number): boolean {
  const indent = indentAt(text, comment);
  if (indent !== null && indent.length <= (indentAt(text, next)?.length ?? 0) + 1) return false;
  let previous = spaceBefore(text, comment);
  while (text.endsWith("-->", previous))
    previous = spaceBefore(text, Math.max(0, text.lastIndexOf("<!--", previous - 1)));
  return text[previous - 1] === ">" && !text.endsWith("?>", previous);
}

/** Lines that were broken to fit are joined, and paragraphs stay. */
function plainText(comment: string): string {
  return comment
    .replace(/^\s*doc:/, "")
    .split(LINE_END)
    .map((line: string): string => line.trim().replace(RULE, ""))
    .join("\n")
    .split(/\n{2,}/)
    .map((paragraph: string): string => paragraph.replace(/\s+/g, " ").trim())
    .filter((paragraph: string): boolean => paragraph !== "")
    .join("\n\n");
}
