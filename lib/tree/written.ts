import { deletion, type Edit, insertion, replacement } from "../base/text/edits";
import type { Span } from "../base/text/source";
import { spaceAfter, spaceBefore } from "../base/text/whitespace";
import { type Child, TEXT } from "./children";
import { ElementFlag, Flag } from "./rows";
import type { NodeTable } from "./table";

// Where nodes are written in the source, for a fix to edit. These functions return null where no edit can be made: for
// a node from an internal entity or from XInclude, and for a tag that recovery has supplied or renamed, or that is yet
// to come.

export interface Tags {
  readonly start: Span;
  /** Null for an empty-element tag. */
  readonly end: Span | null;
}

export function tagsOf(table: NodeTable, element: number): Tags | null {
  if (table.hasFlag(element, Flag.FromEntity) || table.end(element) === table.start(element)) return null;
  if (table.included?.has(element) === true) return null;
  const name = table.name(element);
  const start = table.startTag(element);
  const end = table.hasFlag(element, ElementFlag.EmptyTag) ? null : table.endTag(element);
  const isAt = ({ source: { text }, start: from, end: to }: Span, opener: string): boolean =>
    to > from && text.startsWith(opener, from) && /[\s/>]/.test(text[from + opener.length]) && text[to - 1] === ">";
  return isAt(start, `<${name}`) && (end === null || isAt(end, `</${name}`)) ? { start, end } : null;
}

/** Whether an element has an end tag in the text. An element that recovery has ended gets an end tag of length 0. */
export function isEnded(table: NodeTable, element: number): boolean {
  if (table.hasFlag(element, Flag.FromEntity) || table.hasFlag(element, ElementFlag.EmptyTag)) return true;
  const { start, end } = table.endTag(element);
  return end > start;
}

/**
 * The edits that rename an attribute, or both tags of an element. `declaration` goes after the name in the start tag.
 */
export function renameEdits(table: NodeTable, row: number, name: string, declaration: string = ""): Edit[] | null {
  const rename = (at: number, text: string): Edit => replacement(at, at + table.name(row).length, text);
  if (!table.isElement(row)) return table.hasFlag(row, Flag.FromEntity) ? null : [rename(table.span(row).start, name)];
  const tags = tagsOf(table, row);
  if (tags === null) return null;
  const { start, end } = tags;
  return [
    rename(start.start + "<".length, name + declaration),
    ...(end ? [rename(end.start + "</".length, name)] : []),
  ];
}

/** Removes an attribute with the white space before it. The caller knows that it is written in the source. */
export function attributeRemoval(table: NodeTable, attribute: number): Edit {
  const { source, start, end } = table.span(attribute);
  return deletion(spaceBefore(source.text, start), end);
}

/** The edits that add an attribute, written in full, as the first of an element. */
export function addAttributeEdits(table: NodeTable, element: number, attribute: string): Edit[] | null {
  return tagsOf(table, element) && [insertion(table.tagName(element).end, ` ${attribute}`)];
}

/** The range of a child. For text, that leaves out the white space around it. */
export function rangeOf(table: NodeTable, { name, row, last }: Child): Span | null {
  if (name !== TEXT) return tagsOf(table, row) && table.span(row);
  for (let each = row; each <= last && table.included !== null; each++) if (table.included.has(each)) return null;
  const { source, start } = table.startPoint(row);
  const { source: lastSource, end } = table.endPoint(last);
  if (source !== lastSource || table.startPoint(table.parent(row)).source !== source) return null;
  // Text that runs into or out of an entity spans the whole reference, which may stand for elements too.
  if (row > 0 && table.end(row - 1) > table.start(row) && row - 1 !== table.parent(row)) return null;
  if (last + 1 < table.count && table.start(last + 1) < table.end(last)) return null;
  if (table.hasFlag(table.parent(row), Flag.FromEntity)) return null;
  const first = Math.min(spaceAfter(source.text, start), end);
  return { source, start: first, end: spaceBefore(source.text, end, first) };
}
