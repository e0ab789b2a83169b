import { isSpace } from "../../../base/text/layout";
import { type Child, TEXT } from "../../../tree/children";
import type { Level, Nesting } from "./missing-end-search";
import type { Recovery } from "../recovery";
import { columnOf, holdsText, indentOf } from "../evidence/children";

/**
 * Without a DTD, the place of an end tag is evident if the indentation and the other elements of its name agree on it,
 * and its content could not stand in its parent, as it would if the start tag were the one too many.
 */
export function isShownByDocument(r: Recovery, at: number, { levels }: Nesting): boolean {
  const { survey, p } = r;
  const [parent, { row, name, head, tail }] = levels;
  const own = indentOf(r, row);
  if (levels.length > 2 || own === null || r.models.declares(name) || survey.countIn(parent.name, name) === 0)
    return false;
  const isUsual = (child: Child): boolean => child.name !== name && survey.countIn(name, child.name) > 0;
  const isInside = (child: Child): boolean => (indentOf(r, child.row) ?? Infinity) > own;
  const next = tail.length === 0 ? columnOf(p.text, at) : indentOf(r, tail[0].row);
  const isOutside =
    tail.length === 0
      ? next !== null && next < own
      : next === own && survey.countIn(name, tail[0].name) === 0 && survey.countIn(parent.name, tail[0].name) > 0;
  const needsIt = head.some((child: Child): boolean => survey.countIn(parent.name, child.name) === 0);
  return isOutside && needsIt && head.every((child: Child): boolean => isUsual(child) && isInside(child));
}

/** Without a DTD, "<a>text<a>" on one line has one reading if the document has such elements, and never one in another. */
export function endsLeaf(r: Recovery, { levels }: Nesting, { row, name, tail }: Level): boolean {
  const { survey, table, p } = r;
  const [parent, { head, row: leaf }] = levels;
  if (levels.length > 2 || survey.countIn(name, TEXT) === 0 || survey.countIn(name, name) > 0) return false;
  const { start, end } = table.startTag(row);
  const isOneLine = !/[\r\n]/.test(p.text.slice(table.startTag(leaf).end, start));
  const goesOn =
    tail.some((child): boolean => child.name === TEXT) && !(holdsText(r, parent.name) && /[\s.,;:)]/.test(p.text[end]));
  return head.length === 1 && head[0].name === TEXT && isOneLine && !isSpace(p.text[start - 1]) && !goesOn;
}
