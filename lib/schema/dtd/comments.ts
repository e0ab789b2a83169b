import { clip } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import { indentAt, spaceBefore } from "../../base/text/whitespace";
import type { AttributeDecl, Declarations, ElementDecl } from "./declarations";

/** Comments are looked for this far before a declaration. */
const REACH = 8000;
const MAX_COMMENT_LENGTH = 2000;
/** Real DTDs nest their groups of attributes three or four deep. */
const MAX_ENTITIES = 50;
const WORD = /%([^\s;]+);|[^\s"'%]+/g;
const LINE_END = /\r\n?|\n/;
/** A line, or the ends of one, that is only a horizontal rule between parts of the DTD. */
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
  const all = comments.filter((comment) => comment !== "").join("\n\n");
  return all === "" ? null : clip(all, MAX_COMMENT_LENGTH);
}

/** DITA puts the comment before the parameter entity with the element's content, such as `%p.content;`. */
export function commentOnElement({ name, span }: ElementDecl, dtd: Declarations): string | null {
  const content = dtd.parameter.get(`${name}.content`)?.span;
  return commentOn(span) ?? (content?.source === span.source ? commentOn(content) : null);
}

export interface AttributePlace {
  /** The attribute's name, or the nearest place that is known. */
  readonly span: Span;
  /** The declaration of the parameter entity that has the name in its own text. */
  readonly entity: Span | null;
}

/**
 * An attribute from a parameter entity has the span of the reference. This finds its name in that entity, or in a
 * nested one.
 */
export function whereWritten({ name, span }: AttributeDecl, dtd: Declarations): AttributePlace {
  if (span.entity === undefined) return { span, entity: null };
  const entities = [span.entity.span];
  for (const entity of entities) {
    const { source, start, end } = entity;
    for (const word of source.slice(start, end).matchAll(WORD)) {
      const at = start + word.index;
      if (word[0] === name) return { span: { source, start: at, end: at + name.length }, entity };
      const inner = word[0].startsWith("%") ? dtd.parameter.get(word[1]) : undefined;
      if (inner?.value?.includes(name) === true && entities.length < MAX_ENTITIES) entities.push(inner.span);
    }
  }
  return { span: span.entity.span, entity: null };
}

/** The comment on the parameter entity that holds the attribute, or else on its attribute list. */
export function commentOnAttribute({ span, entity }: AttributePlace): string | null {
  if (entity !== null) return commentOn(entity);
  const before = span.source.slice(Math.max(0, span.start - REACH), span.start);
  const list = before.lastIndexOf("<!");
  const isInList = list >= 0 && before.startsWith("<!ATTLIST", list);
  return isInList ? commentOn({ ...span, start: span.start - before.length + list }) : null;
}

/**
 * Whether a comment belongs to the declaration before it: it ends the line of that declaration, or is indented below
 * it.
 */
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
    .map((line) => line.trim().replace(RULE, ""))
    .join("\n")
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.replace(/\s+/g, " ").trim())
    .filter((paragraph) => paragraph !== "")
    .join("\n\n");
}
