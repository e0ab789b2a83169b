import { type DraftFix, fix, safeIf } from "../../diagnostics/fix";
import { deletion, insertion, replacement } from "../../text/edits";
import { indentAt, spaceBefore, withOwnLine } from "../../text/layout";
import { clip, endTag, tag } from "../../text/wording";
import { type Child, childrenOf, TEXT } from "../../tree/children";
import { ElementFlag, Row } from "../../tree/rows";
import { rangeOf } from "../written";
import { NAME, searching } from "./patterns";
import type { Recovery } from "./recovery";
import { endsInLine, endTagStart, indentOf, isWrittenHere, recentChildren } from "./samples";
import type { EndTag } from "./tag-matcher";

/** The search for a doubled end tag looks at this many elements. */
const MOST_ELEMENTS = 400;
const NEARBY = 20_000;
const WITHOUT_LESS_THAN = searching`(?<=[\s>])(${NAME})(?:\s+${NAME}=(?:"[^"<]*"|'[^'<]*')){0,20}>`;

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
  const { p, table } = r;
  const { name, start, end } = stray;
  const parent = p.builder.parent;
  const children = recentChildren(r, parent);
  const fits = r.models.of(table.name(parent)).countMisfits(children, true) === 0;
  const previous = endedJustBefore(r, stray);
  p.pos = end;

  if (previous === null && r.depth > 0 && r.isEmptyType(name) && !r.models.needsAttributes(name)) {
    reportStray(r, stray, [fix("unsafe", `write <${clip(name)}/>`, replacement(start, end, `<${name}/>`))]);
    r.doubtContent();
    return;
  }
  const lost = lostLessThan(r, stray);
  if (lost !== null) {
    const message = `the start tag for ${endTag(name)} has no "<"`;
    const fixes = [fix("unsafe", 'add "<"', insertion(lost, "<"))];
    r.report({ message, start: lost, end: lost + name.length, fixes });
    for (const row of [parent, previous ?? parent]) r.faults.elements.add(row);
    r.faults.mayHideIds = true;
    return;
  }
  // In elements of one name, a doubled end tag ends the next one out, and so on: only the last is left over.
  const earlier = doubledEarlier(r, children, stray);
  const culprit =
    earlier.find((row: number): boolean => !endsInLine(r, row, endTagStart(r, row)) || isOnInnerLine(r, row)) ??
    (previous !== null && fits ? undefined : earlier.at(-1));
  if (culprit !== undefined) {
    const { start: from, end: to } = table.endTag(culprit);
    reportStray(r, { name, start: from, end: to }, [removal(r, from, to, false)]);
    for (let row = culprit; row >= parent; row = table.parent(row)) r.faults.elements.add(row);
    return;
  }
  const isIndented = previous !== null && (indentOf(r, previous) ?? 0) > 0;
  const indent = indentAt(p.text, start);
  const isOutdented = previous !== null && indent !== null && indent.length < (indentOf(r, previous) ?? 0);
  const mayLackStart = isOutdented || (!isIndented && r.usage.countIn(name, name) > 0);
  const isCertain = isSure && previous !== null && fits && !mayLackStart && (isIndented || earlier.length === 0);
  const fixes = [removal(r, start, end, isCertain)];
  const other =
    previous !== null && fits ? null : (slashFix(r, children, name) ?? (fits ? null : startTagFix(r, children, name)));
  reportStray(r, stray, other === null ? fixes : [other, ...fixes]);
  if (!fits || other !== null) r.doubtContent();
  // The start tag may have had an ID.
  if (other !== null) r.faults.mayHideIds = true;
}

/** Where the text of the innermost element has what would be the start tag, if it had its "<". */
function lostLessThan(r: Recovery, { name, start }: EndTag): number | null {
  const { text, openStarts } = r.p;
  const from = Math.max(r.depth === 0 ? 0 : openStarts[openStarts.length - 1], start - NEARBY);
  if (!r.ahead.spend(start - from)) return null;
  const found = [...text.slice(from, start).matchAll(WITHOUT_LESS_THAN)].findLast(([, written]) => written === name);
  return found === undefined ? null : from + found.index;
}

function reportStray(r: Recovery, { name, start, end }: EndTag, fixes: DraftFix[]): void {
  const message = `the end tag ${endTag(name)} has no start tag; ${fixes[0].title}`;
  r.report({ message, start, end, fixes, expected: r.depth === 0 ? undefined : r.openNames().slice(0, 1) });
}

function removal({ p, models, table }: Recovery, start: number, end: number, isCertain: boolean): DraftFix {
  const model = models.of(table.name(p.builder.parent));
  const keepsLine = model.isStrict && model.allows(TEXT);
  return fix(
    safeIf(isCertain),
    "remove it",
    keepsLine ? deletion(start, end) : deletion(...withOwnLine(p.text, start, end)),
  );
}

/** The elements whose end tag comes right after that of a child of their own name, unless `stray` can take the blame. */
function doubledEarlier(r: Recovery, children: readonly Child[], { name, start }: EndTag): number[] {
  const { table } = r;
  const isOne = (child: Child): boolean => child.name === name && endTagStart(r, child.row) !== null;
  const pending = children.filter(isOne).map(({ row }: Child) => ({ row, isInRun: endsAt(r, row, start) }));
  const found: number[] = [];
  for (let i = 0; i < pending.length && i < MOST_ELEMENTS && !r.meter.isSpent; i++) {
    const { row, isInRun } = pending[i];
    const inner = childrenOf(table, row);
    r.meter.spend(4 * inner.length);
    for (const child of inner.filter(isOne)) {
      const isLast = endsAt(r, child.row, table.endTag(row).start);
      if (isLast && (!isInRun || isOnInnerLine(r, row))) found.push(row);
      pending.push({ row: child.row, isInRun: isInRun && isLast });
    }
  }
  return found;
}

/** Whether an element that is laid out in lines has its end tag right after another. */
function isOnInnerLine(r: Recovery, element: number): boolean {
  return (indentOf(r, element) ?? 0) > 0 && indentAt(r.p.text, r.table.endTag(element).start) === null;
}

/** For "<a/>text</a>". */
function slashFix(r: Recovery, children: readonly Child[], name: string): DraftFix | null {
  const row = children.findLast((child: Child): boolean => child.name === name)?.row ?? Row.None;
  if (!isWrittenHere(r, row) || !r.table.has(row, ElementFlag.EmptyTag) || r.isEmptyType(name)) return null;
  const { end } = r.table.endPoint(row);
  if (!r.p.text.startsWith("/>", end - 2)) return null;
  r.faults.elements.add(row);
  return fix("unsafe", `remove the "/" of the ${tag(name)} before it`, deletion(end - 2, end - 1));
}

/** Adds the start tag before the fewest children with which both elements have valid content. */
function startTagFix(r: Recovery, children: readonly Child[], name: string): DraftFix | null {
  const { models, table } = r;
  if (!models.declares(name) || models.needsAttributes(name)) return null;
  const [outer, inner] = [models.of(table.name(r.p.builder.parent)), models.of(name)];
  const first = children.findLast(
    (child: Child, at: number): boolean =>
      inner.countMisfits(children.slice(at)) === 0 &&
      outer.countMisfits([...children.slice(0, at), { ...child, name }], true) === 0,
  );
  const range = first !== undefined && isWrittenHere(r, first.row) ? rangeOf(table, first) : null;
  return range && fix("unsafe", `add ${tag(name)}`, insertion(range.start, `<${name}>`));
}
