import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, endTag } from "../../../base/messages/wording";
import { replacement } from "../../../base/text/edits";
import { type Child, childrenOf } from "../../../tree/children";
import { lastChildren } from "../evidence/children";
import { endsRightBefore, endTagStart, indentOf, indentWidthAt, isAligned } from "../evidence/layout";
import type { EndTag } from "../evidence/look-ahead";
import type { Recovery } from "../recovery";
import { causesOfStray, type StrayEndTag } from "./stray-end-causes";

/** The search for the end tag at fault starts from this many siblings, and looks at this many elements. */
const MAX_SIBLINGS = 32;
const MAX_ELEMENTS = 400;
/** A lost start tag is looked for before this many children. */
const MAX_CHILDREN = 400;
/** Two causes whose costs differ by less than this are about as likely. */
const TIE = 2;

/** Returns the child of the innermost element that has the end tag's name and ends right before it, or null. */
export function endedJustBefore(r: Recovery, { name, start }: EndTag): number | null {
  const last = lastChildren(r, r.p.builder.parent).at(-1);
  return last?.name === name && endsRightBefore(r, last.row, start) ? last.row : null;
}

/** Recovers from an end tag that has no start tag. `isCertain` if nothing else could be at fault. */
export function recoverStrayEndTag(r: Recovery, written: EndTag, isCertain: boolean): void {
  const { p, table, faults } = r;
  const { name, start, end } = written;
  const innermost = p.builder.parent;
  const expected = r.depth === 0 ? undefined : r.openNames().slice(0, 1);
  const problem = `the end tag ${endTag(name)} has no start tag`;
  p.pos = end;

  if (endedJustBefore(r, written) === null && r.depth > 0 && r.isAlwaysEmpty(name) && !r.models.needsAttributes(name)) {
    const fixes = [fix("likely", `write <${clip(name)}/>`, replacement(start, end, `<${name}/>`))];
    r.report({ message: `${problem}; ${fixes[0].title}`, start, end, fixes, expected });
    r.markContentUncertain();
    return;
  }
  const { stray, isOnlySuspect } = findTagAtFault(r, written);
  const causes = causesOfStray(r, stray);
  const [best, second] = [causes[0], causes.at(1)];
  const isTie = second !== undefined && second.cost - best.cost < TIE;
  const claimed = best.confidence === "evident" ? evidentIf(isCertain && isOnlySuspect) : best.confidence;
  const confidence = isTie ? "ambiguous" : claimed;
  const fixes = [fix(confidence, best.title, best.edit)];
  if (second !== undefined && confidence !== "evident") fixes.push(fix(confidence, second.title, second.edit));
  const advice = isTie ? `${best.advice}, or ${second.advice}` : best.advice;
  r.report({ message: `${problem}; ${advice}`, start: stray.start, end: stray.end, fixes, expected });

  if (confidence !== "evident") r.withStrayEndTag.add(innermost);
  if (best.keepsTree && stray.parent === innermost) return;
  for (let row = stray.parent; row >= innermost; row = table.parent(row)) faults.elements.add(row);
  faults.elements.add(stray.children.findLast((child) => child.name === name)?.row ?? innermost);
  // A lost start tag may have had an ID.
  faults.mayHideIds ||= !best.keepsTree;
}

/**
 * Among nested elements of one name, a stray end tag ends the next element out, and so on, so that only the last end
 * tag is left over. The tag at fault is then the first that is misaligned, or one that comes right after another.
 */
function findTagAtFault(r: Recovery, written: EndTag): { stray: StrayEndTag; isOnlySuspect: boolean } {
  const { table, p } = r;
  const maxChildren = r.searchMeter.isSpent ? 1 : MAX_CHILDREN;
  const parent = p.builder.parent;
  const children = lastChildren(r, parent, table.count, maxChildren);
  r.searchMeter.spend(children.length);
  const { misaligned, doubled } = findSuspects(r, written, children);
  // The written tag has to align with the child whose end tag it then becomes.
  const childAround = (row: number): number => (table.parent(row) === parent ? row : childAround(table.parent(row)));
  const byLayout = misaligned.filter((row) => isAligned(r, childAround(row), written.start));
  const previous = endedJustBefore(r, written);
  const model = r.models.of(table.name(parent));
  const isDoubledHere = previous !== null && model.countMisfits(children, true) === 0;
  const fitsAsRead = !model.isStrict && indentWidthAt(p.text, written.start) !== null;
  const culprit =
    byLayout.sort((a, b) => table.end(a) - table.end(b)).at(0) ??
    (isDoubledHere || fitsAsRead ? undefined : doubled.at(-1));
  if (culprit === undefined) {
    const isOnlySuspect = doubled.length === 0 || (indentOf(r, previous ?? parent) ?? 0) > 0;
    return { stray: { ...written, parent, children }, isOnlySuspect };
  }
  const { start, end } = table.endTag(culprit);
  const content = lastChildren(r, culprit, table.after(culprit), maxChildren);
  return { stray: { name: written.name, start, end, parent: culprit, children: content }, isOnlySuspect: false };
}

/** Finds the elements of the written tag's name, in and below `children`, whose end tags look stray. */
function findSuspects(
  r: Recovery,
  written: EndTag,
  children: readonly Child[],
): Record<"misaligned" | "doubled", number[]> {
  const { table, p } = r;
  const namesakesIn = (list: readonly Child[]): number[] =>
    list.filter(({ name, row }) => name === written.name && endTagStart(r, row) !== null).map(({ row }) => row);
  // `isInLastRun`: only end tags of this name stand between the element's end tag and the written tag.
  const queue = namesakesIn(children)
    .slice(-MAX_SIBLINGS)
    .map((row) => ({ row, isInLastRun: endsRightBefore(r, row, written.start) }));
  const [misaligned, doubled]: number[][] = [[], []];
  for (let i = 0; i < queue.length && i < MAX_ELEMENTS && !r.searchMeter.isSpent; i++) {
    const { row, isInLastRun } = queue[i];
    const endTagAt = table.endTag(row).start;
    const content = childrenOf(table, row);
    r.searchMeter.spend(4 * content.length);
    const namesakes = namesakesIn(content);
    const [startIndent, endIndent] = [indentOf(r, row), indentWidthAt(p.text, endTagAt)];
    const followsNamesake = namesakes.some((inner) => endsRightBefore(r, inner, endTagAt));
    const sharesLine = (startIndent ?? 0) > 0 && endIndent === null && indentWidthAt(p.text, written.start) !== null;
    if ((endIndent ?? 0) > (startIndent ?? Infinity) || (followsNamesake && sharesLine)) misaligned.push(row);
    else if (followsNamesake && !isInLastRun) doubled.push(row);
    for (const inner of namesakes)
      queue.push({ row: inner, isInLastRun: isInLastRun && endsRightBefore(r, inner, endTagAt) });
  }
  return { misaligned, doubled };
}
