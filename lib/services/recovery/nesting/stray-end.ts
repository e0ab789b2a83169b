import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, endTag } from "../../../base/messages/wording";
import { replacement } from "../../../base/text/edits";
import { Row } from "../../../tree/rows";
import { indentWidthAt } from "../evidence/layout";
import type { EndTag } from "../evidence/look-ahead";
import type { ParsedNode } from "../evidence/parsed-node";
import type { Recovery } from "../recovery";
import { causesOfStray, type StrayEndTag } from "./stray-end-causes";

/** The search for the end tag at fault starts from this many siblings, and looks at this many elements. */
const MAX_SIBLINGS = 32;
const MAX_ELEMENTS = 400;
/** A lost start tag is looked for before this many children. */
const MAX_CHILDREN = 400;
/** Two causes whose costs differ by less than this are about as likely. */
const TIE = 2;

/** Returns the child of the innermost element that has the end tag's name and ends right before it, if any. */
export function endedJustBefore(r: Recovery, { name, start }: EndTag): ParsedNode | undefined {
  const last = r.innermost.lastChildren().at(-1);
  return last?.name === name && last.endsRightBefore(start) ? last : undefined;
}

/** Recovers from an end tag that has no start tag. `isCertain` if nothing else could be at fault. */
export function recoverStrayEndTag(r: Recovery, written: EndTag, isCertain: boolean): void {
  const { p, table, faults } = r;
  const { name, start, end } = written;
  const innermost = p.builder.parent;
  const expected = r.depth === 0 ? undefined : r.openNames().slice(0, 1);
  const problem = `the end tag ${endTag(name)} has no start tag`;
  p.pos = end;

  if (!endedJustBefore(r, written) && r.depth > 0 && r.isAlwaysEmpty(name) && !r.models.needsAttributes(name)) {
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
  if (best.keepsTree && stray.parent.row === innermost) return;
  for (let row = stray.parent.row; row >= innermost; row = table.parent(row)) faults.elements.add(row);
  faults.elements.add(stray.children.findLast((child) => child.name === name)?.row ?? innermost);
  // A lost start tag may have had an ID.
  faults.mayHideIds ||= !best.keepsTree;
}

/**
 * Among nested elements of one name, a stray end tag ends the next element out, and so on, so that only the last end
 * tag is left over. The tag at fault is then the first that is misaligned, or one that comes right after another.
 */
function findTagAtFault(r: Recovery, written: EndTag): { stray: StrayEndTag; isOnlySuspect: boolean } {
  const { table, innermost } = r;
  const maxChildren = r.searchMeter.isSpent ? 1 : MAX_CHILDREN;
  const children = innermost.lastChildren(maxChildren);
  r.searchMeter.spend(children.length);
  const { misaligned, doubled } = findSuspects(r, written, children);
  const previous = endedJustBefore(r, written);
  const isDoubledHere = previous !== undefined && innermost.model.countMisfits(children, true) === 0;
  const fitsAsRead = !innermost.model.isStrict && indentWidthAt(r.text, written.start) !== null;
  const culprit =
    misaligned.sort((a, b) => table.end(a.row) - table.end(b.row)).at(0) ??
    (isDoubledHere || fitsAsRead ? undefined : doubled.at(-1));
  const element = r.node(Row.None, written.name);
  if (culprit === undefined) {
    const isOnlySuspect = doubled.length === 0 || ((previous ?? innermost).indent ?? 0) > 0;
    return { stray: { ...written, element, parent: innermost, children }, isOnlySuspect };
  }
  const { start, end } = table.endTag(culprit.row);
  const content = culprit.lastChildren(maxChildren, table.after(culprit.row));
  return { stray: { ...written, start, end, element, parent: culprit, children: content }, isOnlySuspect: false };
}

/** Finds the elements of the written tag's name, in and below `children`, whose end tags look stray. */
function findSuspects(
  { table, text, searchMeter }: Recovery,
  { name, start }: EndTag,
  children: readonly ParsedNode[],
): Record<"misaligned" | "doubled", ParsedNode[]> {
  const isNamesake = (child: ParsedNode): boolean => child.name === name && child.endTagStart !== null;
  // `sibling` is the one of `children` that holds the element. The written tag may become its end tag.
  // `isInLastRun`: only end tags of this name stand between the element's end tag and the written tag.
  const queue = children
    .filter(isNamesake)
    .slice(-MAX_SIBLINGS)
    .map((element) => ({ element, sibling: element, isInLastRun: element.endsRightBefore(start) }));
  const [misaligned, doubled]: ParsedNode[][] = [[], []];
  for (let i = 0; i < queue.length && i < MAX_ELEMENTS && !searchMeter.isSpent; i++) {
    const { element, sibling, isInLastRun } = queue[i];
    const endTagAt = table.endTag(element.row).start;
    const content = element.children();
    searchMeter.spend(4 * content.length);
    const namesakes = content.filter(isNamesake);
    const endIndent = indentWidthAt(text, endTagAt);
    const followsNamesake = namesakes.some((inner) => inner.endsRightBefore(endTagAt));
    const sharesLine = (element.indent ?? 0) > 0 && endIndent === null && indentWidthAt(text, start) !== null;
    const isMisaligned = (endIndent ?? 0) > (element.indent ?? Infinity) || (followsNamesake && sharesLine);
    if (isMisaligned && sibling.isAlignedWith(start)) misaligned.push(element);
    if (!isMisaligned && followsNamesake && !isInLastRun) doubled.push(element);
    for (const inner of namesakes)
      queue.push({ element: inner, sibling, isInLastRun: isInLastRun && inner.endsRightBefore(endTagAt) });
  }
  return { misaligned, doubled };
}
