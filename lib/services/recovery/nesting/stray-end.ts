import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { replacement } from "../../../base/text/edits";
import { spaceBefore } from "../../../base/text/layout";
import { clip, endTag } from "../../../base/text/wording";
import { type Child, childrenOf } from "../../../tree/children";
import { causesOf, type Orphan } from "./stray-end-causes";
import type { Recovery } from "../recovery";
import { columnOf, endsInLine, endTagStart, indentOf, isWrittenHere, recentChildren } from "../evidence/children";
import type { EndTag } from "../evidence/tag-matcher";

/** The search for the end tag at fault looks at this many elements. */
const MAX_ELEMENTS = 400;
const MAX_SIBLINGS = 32;
/** A lost start tag is looked for before this many children. */
const MAX_CHILDREN = 400;
/** Two causes whose costs are closer than this are about as likely. */
const TIE = 2;

/** The element of the same name that ends right before an end tag, if it is a child of the innermost one. */
export function endedJustBefore(r: Recovery, { name, start }: EndTag): number | null {
  const last = recentChildren(r, r.p.builder.parent).at(-1);
  return last?.name === name && endsAt(r, last.row, start) ? last.row : null;
}

function endsAt(r: Recovery, element: number, offset: number): boolean {
  return isWrittenHere(r, element) && r.table.endPoint(element).end === spaceBefore(r.p.text, offset);
}

/** Recovers from an end tag that has no start tag. `isSure` if nothing else could be at fault there. */
export function strayEndTag(r: Recovery, stray: EndTag, isSure: boolean): void {
  const { p, table, faults } = r;
  const { name, start, end } = stray;
  const parent = p.builder.parent;
  const expected = r.depth === 0 ? undefined : r.openNames().slice(0, 1);
  const problem = `the end tag ${endTag(name)} has no start tag`;
  p.pos = end;

  if (endedJustBefore(r, stray) === null && r.depth > 0 && r.isEmptyType(name) && !r.models.needsAttributes(name)) {
    const fixes = [fix("likely", `write <${clip(name)}/>`, replacement(start, end, `<${name}/>`))];
    r.report({ message: `${problem}; ${fixes[0].title}`, start, end, fixes, expected });
    r.doubtContent();
    return;
  }
  const { orphan, isAlone } = orphanOf(r, stray);
  const [best, ...others] = causesOf(r, orphan);
  const rivals = others.filter(({ cost }) => cost - best.cost < TIE);
  const claimed = best.confidence === "evident" ? evidentIf(isSure && isAlone) : best.confidence;
  const confidence = rivals.length > 0 ? "ambiguous" : claimed;
  const fixes = [best, ...others.slice(0, confidence === "evident" ? 0 : 1)].map(
    ({ title, edit }, index: number): DraftFix =>
      fix(index === 0 || confidence === "ambiguous" ? confidence : "likely", title, edit),
  );
  const advice = [best, ...rivals.slice(0, 1)].map((each) => each.advice).join(", or ");
  r.report({ message: `${problem}; ${advice}`, start: orphan.start, end: orphan.end, fixes, expected });
  if (confidence !== "evident") r.unsettled.add(parent);
  if (best.keepsRows && orphan.parent === parent) return;
  for (let row = orphan.parent; row >= parent; row = table.parent(row)) faults.elements.add(row);
  faults.elements.add(orphan.children.findLast((child: Child): boolean => child.name === name)?.row ?? parent);
  // The start tag may have had an ID.
  faults.mayHideIds ||= !best.keepsRows;
}

/**
 * In elements of one name, an end tag without a start tag ends the next one out, and so on: only the last is left over.
 * The one at fault is then the first that is out of line, or that comes right after another. `isAlone` if no other may be.
 */
function orphanOf(r: Recovery, stray: EndTag): { orphan: Orphan; isAlone: boolean } {
  const { table, p } = r;
  const { name } = stray;
  const most = r.meter.isSpent ? 1 : MAX_CHILDREN;
  const parent = p.builder.parent;
  const children = recentChildren(r, parent, table.count, most);
  r.meter.spend(children.length);
  const isOne = (child: Child): boolean => child.name === name && endTagStart(r, child.row) !== null;
  const pending = children
    .filter(isOne)
    .slice(-MAX_SIBLINGS)
    .map(({ row }: Child) => ({ row, isInRun: endsAt(r, row, stray.start) }));
  const [outOfLine, doubled]: number[][] = [[], []];
  for (let i = 0; i < pending.length && i < MAX_ELEMENTS && !r.meter.isSpent; i++) {
    const { row, isInRun } = pending[i];
    const end = table.endTag(row).start;
    const inner = childrenOf(table, row);
    r.meter.spend(4 * inner.length);
    const isOnInnerLine =
      (indentOf(r, row) ?? 0) > 0 && columnOf(p.text, end) === null && columnOf(p.text, stray.start) !== null;
    const follows = inner.some((child: Child): boolean => isOne(child) && endsAt(r, child.row, end));
    if ((columnOf(p.text, end) ?? 0) > (indentOf(r, row) ?? Infinity) || (follows && isOnInnerLine))
      outOfLine.push(row);
    else if (follows && !isInRun) doubled.push(row);
    for (const child of inner.filter(isOne))
      pending.push({ row: child.row, isInRun: isInRun && endsAt(r, child.row, end) });
  }
  // The stray tag has to be in line with the element whose end tag it is then taken for.
  const outermost = (row: number): number => (table.parent(row) === parent ? row : outermost(table.parent(row)));
  const inLine = outOfLine.filter((row: number): boolean => endsInLine(r, outermost(row), stray.start));
  const previous = endedJustBefore(r, stray);
  const isPlainlyDoubled = previous !== null && r.models.of(table.name(parent)).countMisfits(children, true) === 0;
  const fitsAsRead = !r.models.of(table.name(parent)).isStrict && columnOf(p.text, stray.start) !== null;
  const culprit =
    inLine.sort((a, b): number => table.end(a) - table.end(b)).at(0) ??
    (isPlainlyDoubled || fitsAsRead ? undefined : doubled.at(-1));
  if (culprit === undefined)
    return {
      orphan: { ...stray, parent, children },
      isAlone: doubled.length === 0 || (indentOf(r, previous ?? parent) ?? 0) > 0,
    };
  const { start, end } = table.endTag(culprit);
  return {
    orphan: { name, start, end, parent: culprit, children: recentChildren(r, culprit, table.after(culprit), most) },
    isAlone: false,
  };
}
