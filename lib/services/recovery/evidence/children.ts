import { type Child, childName, childrenOf, GAP, TEXT } from "../../../tree/children";
import { Kind, Row } from "../../../tree/rows";
import type { Recovery } from "../recovery";
import { endTagStart, hasOwnLine, indentOf, isAligned } from "./layout";
import { textAfter, textBefore } from "./scanned-tag";

// An element may have any number of children, so recovery judges it by a sample. A gap stands for the omitted children.

const SAMPLE_SIZE = 32;
/** The sample of a larger element has this many children on each side of a child that stands out. */
const NEIGHBOURS = 10;
/** What listing one child takes from the search budget. */
const CHILD_COST = 12;
const OMITTED: Child = { name: GAP, row: Row.None, last: Row.None };

/** Returns the last children of an element before the row `end`. An open element reaches to the end of the table. */
export function lastChildren(
  { table }: Recovery,
  element: number,
  end: number = table.count,
  maxCount: number = SAMPLE_SIZE,
): Child[] {
  const children: Child[] = [];
  let row = end - 1;
  while (row > element && table.parent(row) !== element) row = table.parent(row);
  for (let seen = 0; row > element && table.kind(row) !== Kind.Attribute; row = table.previousSibling(row)) {
    if (++seen > 4 * maxCount || children.length === maxCount) return [OMITTED, ...children.reverse()];
    const name = childName(table, row);
    if (name !== null) children.push({ name, row, last: row });
  }
  return children.reverse();
}

/** Samples the children of an element that may have taken in its siblings, around the places where these may start. */
export function sampleChildren(r: Recovery, element: number): Child[] {
  const children = childrenOf(r.table, element);
  if (!r.searchMeter.spend(CHILD_COST * children.length) || children.length <= SAMPLE_SIZE)
    return children.slice(0, SAMPLE_SIZE);
  const ownName = r.table.name(element);
  const indent = indentOf(r, element) ?? -1;
  const standingOut = [
    0,
    children.length - 1,
    r.models.of(ownName).firstMisfit(children),
    children.findIndex(({ name }) => name === ownName),
    children.findIndex(({ name, row }) => name === ownName && !isAligned(r, row, endTagStart(r, row))),
    children.findIndex(({ name, row }) => name !== TEXT && (indentOf(r, row) ?? Infinity) <= indent),
  ].filter((index) => index >= 0);
  const sample: Child[] = [];
  children.forEach((child, index) => {
    if (standingOut.some((other) => Math.abs(other - index) <= NEIGHBOURS)) sample.push(child);
    else if (sample.at(-1) !== OMITTED) sample.push(OMITTED);
  });
  return sample;
}

export function includesChild(children: readonly Child[], name: string): boolean {
  return children.some((child) => child.name === name);
}

export function attributeCount({ table }: Recovery, element: number): number {
  return table.afterAttributes(element) - element - 1;
}

/** How unusual these children are in such an element: about 1 for each of up to two new kinds, and 1 more for new text. */
export function noveltyOf({ survey }: Recovery, element: string, children: readonly Child[]): number {
  const names = children.map(({ name }) => name);
  const newKinds = new Set(names.filter((name) => name !== GAP && survey.countIn(element, name) === 0));
  const isTextNew = newKinds.has(TEXT) && survey.countExamples(element) > survey.countEmpty(element);
  return Math.min(2, newKinds.size) * Math.min(1.5, survey.bitsOfNewChild(element) / 3) + Number(isTextNew);
}

/** Whether such elements have text of their own, by the schema or else by the document. */
export function holdsText({ models, survey }: Recovery, element: string): boolean {
  const model = models.of(element);
  return model.isStrict ? model.allows(TEXT) : survey.countIn(element, TEXT) > 0;
}

/** Whether an element stands in running text. */
export function isInline(r: Recovery, element: number, parent: string): boolean {
  return holdsText(r, parent) && !hasOwnLine(r, element);
}

/** Whether a "<" or "&" would be the only text in an element that holds elements, which makes it a stray key. */
export function isAloneAmongElements(r: Recovery, start: number, end: number): boolean {
  const { text, mark, builder } = r.p;
  const [before, after] = [textBefore(text, start), textAfter(text, end)];
  const isInTag = text[mark] === "<" && mark < start;
  if (isInTag || /\S/.test(before + after)) return false;
  if (!r.allowsText) return true;
  const children = lastChildren(r, builder.parent);
  const hasElements = children.length > 0 || text[end + after.length + 1] !== "/";
  const joinsElementsLikeWord = before === " " && after === " ";
  if (!hasElements || includesChild(children, TEXT) || joinsElementsLikeWord) return false;
  return !r.models.of(r.table.name(builder.parent)).isStrict;
}
