import { extendToOwnLine, indentAt, spaceAfter, spaceBefore } from "../../../base/text/whitespace";
import { ElementFlag, Flag, Row } from "../../../tree/rows";
import type { Recovery } from "../recovery";

/** The commonest width of a tab, for files that mix tabs and spaces. */
const TAB = "    ";

/** Whether a node is written in the text that is being read, and does not come from an entity or another file. */
export function isInCurrentText({ p, table }: Recovery, row: number): boolean {
  if (row === Row.None || p.input.origin !== null || table.hasFlag(row, Flag.FromEntity)) return false;
  return table.start(row) >= p.input.base && table.start(row) <= p.input.base + p.text.length;
}

/** Returns the offset of a node in the current text. */
export function offsetOf({ p, table }: Recovery, row: number): number {
  return table.start(row) - p.input.base;
}

/** Returns how far a node is indented, or null if it does not start a line. */
export function indentOf(r: Recovery, row: number): number | null {
  return isInCurrentText(r, row) ? indentWidthAt(r.p.text, spaceAfter(r.p.text, offsetOf(r, row))) : null;
}

/** Returns how far the text at `offset` is indented, or null if it does not start a line. */
export function indentWidthAt(text: string, offset: number): number | null {
  const indent = indentAt(text, offset);
  return indent?.includes("\t") === true ? indent.replaceAll("\t", TAB).length : (indent?.length ?? null);
}

/** Returns null if the element has no end tag in the current text. */
export function endTagStart(r: Recovery, element: number): number | null {
  const hasEndTag = isInCurrentText(r, element) && !r.table.hasFlag(element, ElementFlag.EmptyTag);
  return hasEndTag ? r.table.endTag(element).start : null;
}

/** Whether only white space stands between the end of an element and `offset`. */
export function endsRightBefore(r: Recovery, element: number, offset: number): boolean {
  return isInCurrentText(r, element) && r.table.endPoint(element).end === spaceBefore(r.p.text, offset);
}

/** Whether an element and an end tag at `offset` are equally indented. True if one of them does not start a line. */
export function isAligned(r: Recovery, element: number, offset: number | null): boolean {
  const [start, end] = [indentOf(r, element), offset === null ? null : indentWidthAt(r.p.text, offset)];
  return start === null || end === null || start === end;
}

/** Whether the start tag of an element has a line to itself. */
export function hasOwnLine({ table, p }: Recovery, element: number): boolean {
  const { start, end } = table.startTag(element);
  return extendToOwnLine(p.text, start, end)[1] > end;
}
