import { indentAt, spaceAfter, withOwnLine } from "../../../base/text/layout";
import { startOf } from "../../../base/text/source";
import { type Child, childName, childrenOf, GAP, TEXT } from "../../../tree/children";
import { ElementFlag, Flag, Kind, Row } from "../../../tree/rows";
import type { Recovery } from "../recovery";

// An element may have any number of children, so recovery judges it by a sample. A gap stands for the others.

const MAX_RECENT = 32;
/** Of more children than that, a sample has those this close to either end, or to one that stands out. */
const AROUND = 10;
const STEP_COST = 12;
/** The commonest width, for files that mix tabs and spaces. */
const TAB = "    ";
const OTHERS: Child = { name: GAP, row: Row.None, last: Row.None };

/** The last children of an element, before the row `end`. For one that is open, that is the end of the table. */
export function recentChildren(
  { table }: Recovery,
  element: number,
  end: number = table.count,
  most: number = MAX_RECENT,
): Child[] {
  const children: Child[] = [];
  let row = end - 1;
  while (row > element && table.parent(row) !== element) row = table.parent(row);
  for (let seen = 0; row > element && table.kind(row) !== Kind.Attribute; row = table.previousSibling(row)) {
    if (++seen > 4 * most || children.length === most) return [OTHERS, ...children.reverse()];
    const name = childName(table, row);
    if (name !== null) children.push({ name, row, last: row });
  }
  return children.reverse();
}

/** The children of an element that may hold what is really its siblings, around where that is likely to start. */
export function sampleChildren(r: Recovery, element: number): Child[] {
  const { table } = r;
  const children = childrenOf(table, element);
  if (!r.meter.spend(STEP_COST * children.length) || children.length <= MAX_RECENT)
    return children.slice(0, MAX_RECENT);
  const name = table.name(element);
  const indent = indentOf(r, element) ?? -1;
  const marks = [
    0,
    children.length - 1,
    r.models.of(name).firstMisfit(children),
    children.findIndex((child: Child): boolean => child.name === name),
    children.findIndex(
      (child: Child): boolean => child.name === name && !endsInLine(r, child.row, endTagStart(r, child.row)),
    ),
    children.findIndex(
      (child: Child): boolean => child.name !== TEXT && (indentOf(r, child.row) ?? Infinity) <= indent,
    ),
  ].filter((mark: number): boolean => mark >= 0);
  const sample: Child[] = [];
  children.forEach((child: Child, index: number): void => {
    if (marks.some((mark: number): boolean => Math.abs(mark - index) <= AROUND)) sample.push(child);
    else if (sample.at(-1) !== OTHERS) sample.push(OTHERS);
  });
  return sample;
}

/** Whether the node is written in the text that is being read. */
export function isWrittenHere({ p, table }: Recovery, row: number): boolean {
  if (row === Row.None || p.input.origin !== null || table.has(row, Flag.FromEntity)) return false;
  return table.start(row) >= p.input.base && table.start(row) <= p.input.base + p.text.length;
}

/** How far a node is indented. Null if it starts no line. */
export function indentOf(r: Recovery, row: number): number | null {
  return isWrittenHere(r, row) ? columnOf(r.p.text, spaceAfter(r.p.text, r.table.start(row) - r.p.input.base)) : null;
}

/** How far the text at `offset` is indented. Null if it starts no line. */
export function columnOf(text: string, offset: number): number | null {
  const indent = indentAt(text, offset);
  return indent?.includes("\t") === true ? indent.replaceAll("\t", TAB).length : (indent?.length ?? null);
}

/** The number of the line that an offset of the input is in. */
export function lineOf({ p }: Recovery, offset: number): number {
  return startOf(p.span(offset, offset)).line;
}

/** Null if the element has no end tag in the text that is being read. */
export function endTagStart(r: Recovery, element: number): number | null {
  return isWrittenHere(r, element) && !r.table.has(element, ElementFlag.EmptyTag)
    ? r.table.endTag(element).start
    : null;
}

/** False if the element starts a line, and an end tag at `at` starts one with another indentation. */
export function endsInLine(r: Recovery, element: number, at: number | null): boolean {
  const [start, end] = [indentOf(r, element), at === null ? null : columnOf(r.p.text, at)];
  return start === null || end === null || start === end;
}

/** How far these children are from those of other such elements: about 1 for each new kind, up to two, and more for text. */
export function noveltyOf({ survey }: Recovery, element: string, children: readonly Child[]): number {
  const isNew = ({ name }: Child): boolean => name !== GAP && survey.countIn(element, name) === 0;
  const kinds = new Set(children.filter(isNew).map(({ name }: Child): string => name));
  const isTextNew = kinds.has(TEXT) && survey.countExamples(element) > survey.countEmpty(element);
  return Math.min(2, kinds.size) * Math.min(1.5, survey.novelty(element) / 3) + Number(isTextNew);
}

/** Whether such elements have text of their own, by the DTD or else by the document. */
export function holdsText({ models, survey }: Recovery, element: string): boolean {
  const model = models.of(element);
  return model.isStrict ? model.allows(TEXT) : survey.countIn(element, TEXT) > 0;
}

/** Whether the start tag of an element has a line to itself. */
export function hasOwnLine({ table, p }: Recovery, element: number): boolean {
  const { start, end } = table.startTag(element);
  return withOwnLine(p.text, start, end)[1] > end;
}

/** Whether an element stands in running text. */
export function isInline(r: Recovery, element: number, parent: string): boolean {
  return holdsText(r, parent) && !hasOwnLine(r, element);
}
