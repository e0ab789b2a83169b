import { indentAt, spaceAfter } from "../../../base/text/whitespace";
import { Flag, Row } from "../../../tree/rows";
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
