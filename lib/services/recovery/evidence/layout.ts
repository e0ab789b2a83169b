import { indentAt } from "../../../base/text/whitespace";

/** The commonest width of a tab, for files that mix tabs and spaces. */
const TAB = "    ";

/** Returns how far the text at `offset` is indented, or null if it does not start a line. */
export function indentWidthAt(text: string, offset: number): number | null {
  const indent = indentAt(text, offset);
  return indent?.includes("\t") === true ? indent.replaceAll("\t", TAB).length : (indent?.length ?? null);
}
