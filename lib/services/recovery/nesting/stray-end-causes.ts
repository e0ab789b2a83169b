import type { Confidence } from "../../../base/diagnostics/fix";
import { deletion, type Edit, insertion } from "../../../base/text/edits";
import { indentAt, matchAt, spaceAfter, spaceBefore, withOwnLine } from "../../../base/text/layout";
import { endTag, tag } from "../../../base/text/wording";
import { type Child, childrenOf, TEXT } from "../../../tree/children";
import { ElementFlag, Kind, Row } from "../../../tree/rows";
import { EDGE } from "../../fix/usage";
import type { Recovery } from "../recovery";
import { columnOf, noveltyOf, endTagStart, holdsText, indentOf, isWrittenHere, lineOf } from "../evidence/children";
import type { EndTag } from "../evidence/tag-matcher";
import { tagAt } from "../evidence/scanned-tag";

// An end tag has no start tag for one of three causes:
//
//   <a>1</a> </a>          it is left over
//   <a>1</a> 2</a>         its start tag is missing, before the "2"
//   <a>1</a> 2</a>         an earlier end tag comes too early, or the start tag ends in "/>"

const enum Cost {
  Misfit = 100,
  /** For children that are indented as the content of the end tag, but are not, or the other way round. */
  Indentation = 55,
  /** For an element in one of its own name, where the document has no other such. */
  Recursion = 48,
  /** For an element with no content, where the document has no other such. */
  Empty = 25,
  /** To add a start tag, or to take an earlier tag for the fault, and not just to remove this one. */
  OtherTag = 12,
  NewChild = 15,
  NewPair = 8,
  Hint = 3,
}

/** Pairs of neighbours are habits only in this many elements. */
const MIN_EXAMPLES = 3;

/** An end tag without a start tag, and the last children that come before it in its parent. */
export interface Orphan extends EndTag {
  readonly parent: number;
  readonly children: readonly Child[];
}

export interface OrphanCause {
  readonly cost: number;
  readonly confidence: Confidence;
  readonly title: string;
  /** The title, with the place. */
  readonly advice: string;
  readonly edit: Edit;
  /** Whether the children are as they were read. */
  readonly keepsRows: boolean;
}

/** The likeliest first. */
export function causesOf(r: Recovery, orphan: Orphan): OrphanCause[] {
  const { name, children } = orphan;
  const byLayout = contentByLayout(r, orphan);
  const isOwn = (child: Child | undefined): boolean => child?.name === name;
  const previous = byLayout > 0 && isOwn(children[byLayout - 1]) ? byLayout - 1 : children.findLastIndex(isOwn);
  const byHabit = contentByHabit(r, orphan);
  // Without indentation, the children after an element of the same name show by their kind whose they are.
  const isLikeContent =
    columnOf(r.p.text, orphan.start) !== null && previous >= 0 && byHabit === previous + 1 && byHabit < children.length;
  const starts = new Set([byLayout, previous + 1, byHabit, contentByDtd(r, orphan)]);
  const misplaced = (first: number): number => (first === byLayout ? 0 : byLayout >= 0 ? Cost.Indentation : Cost.Hint);
  const additions = [...starts].flatMap((first) => withStartTag(r, orphan, first, misplaced(first)) ?? []);
  const causes = [
    leftOver(r, orphan, byLayout >= 0 ? Cost.Indentation : isLikeContent ? Cost.Empty : 0),
    ...additions.sort(byCost).slice(0, 1),
    ...(previous < 0 ? [] : [endedEarly(r, orphan, previous, misplaced(previous + 1)) ?? []].flat()),
  ];
  return causes.sort(byCost);
}

function byCost(a: OrphanCause, b: OrphanCause): number {
  return a.cost - b.cost;
}

/** The first of the children that are laid out as the content of the end tag, or -1. */
function contentByLayout(r: Recovery, { start, parent, children }: Orphan): number {
  const column = columnOf(r.p.text, start);
  // A listing keeps the margin of its own lines.
  const indents = children.map(({ row }: Child): number | null =>
    row !== Row.None && r.table.kind(row) === Kind.Cdata ? Infinity : indentOf(r, row),
  );
  if (column === null) {
    // A line of text among elements.
    const first = indents.findLastIndex((indent): boolean => indent !== null);
    const isAmongElements =
      !holdsText(r, r.table.name(parent)) && children.slice(0, first).every(({ name }) => name !== TEXT);
    return first >= 0 && children[first].name === TEXT && isAmongElements ? first : -1;
  }
  const sibling = indents.findLastIndex((indent): boolean => indent !== null && indent <= column);
  // In line with its parent, it would be the end tag of all the children.
  if (column <= (indentOf(r, parent) ?? -1) && indents[sibling] !== column) return -1;
  return indents.findIndex((indent, at: number): boolean => at > sibling && indent !== null);
}

/** The first of the last children that such an element has elsewhere, and their parent has not. */
function contentByHabit({ survey, table }: Recovery, { name, parent, children }: Orphan): number {
  const isOwn = (child: Child): boolean =>
    survey.countIn(name, child.name) > 0 && survey.countIn(table.name(parent), child.name) === 0;
  return children.findLastIndex((child: Child): boolean => !isOwn(child)) + 1;
}

/** The first of the fewest children with which both elements have valid content. */
function contentByDtd({ models, table }: Recovery, { name, parent, children }: Orphan): number {
  const [outer, inner] = [models.of(table.name(parent)), models.of(name)];
  if (!inner.isStrict || outer.countMisfits(children, true) === 0) return -1;
  return children.findLastIndex(
    (child: Child, at: number): boolean =>
      !models.meter.isSpent &&
      inner.countMisfits(children.slice(at)) === 0 &&
      outer.countMisfits([...children.slice(0, at), { ...child, name }], true) === 0,
  );
}

/** How far the DTD and the document's habits are from these children. */
function weigh(r: Recovery, element: string, children: readonly Child[], isOpen: boolean): number {
  return (
    Cost.Misfit * r.models.of(element).countMisfits(children, isOpen) + Cost.NewChild * noveltyOf(r, element, children)
  );
}

function leftOver(r: Recovery, orphan: Orphan, layout: number): OrphanCause {
  const { p, table, models, survey } = r;
  const { name, start, end, parent, children } = orphan;
  const last = children.at(-1);
  const weight = weigh(r, table.name(parent), children, true);
  const isDoubled =
    last?.name === name && isWrittenHere(r, last.row) && table.endPoint(last.row).end === spaceBefore(p.text, start);
  // The start tag of an outer element of the same name may be lost, unless the layout, the DTD or the habits deny it.
  const isNeverNested = models.declares(name)
    ? !models.of(name).allows(name) || (survey.countExamples(name) > MIN_EXAMPLES && survey.countIn(name, name) === 0)
    : survey.countExamples(name) > MIN_EXAMPLES && survey.countIn(name, name) === 0;
  const [column, before] = [columnOf(p.text, start), isDoubled ? indentOf(r, last.row) : null];
  const isInLine = column !== null && before !== null && column >= before && (before > 0 || r.depth === 0);
  const isEvident = isDoubled && weight < Cost.Misfit && layout === 0 && (isInLine || isNeverNested);
  // In running text, only the writer knows where a lost start tag belongs.
  const isInText =
    !isDoubled && column === null && last !== undefined && matchAt(/\s*<\//y, p.text, end) === null && r.knows(name);
  const model = models.of(table.name(parent));
  const keepsLine = model.isStrict && model.allows(TEXT);
  return {
    cost: layout + weight,
    confidence: isEvident ? "evident" : isInText && layout === 0 ? "ambiguous" : "likely",
    title: "remove it",
    advice: isInText ? `add ${tag(name)} where that element starts, or remove the end tag` : "remove it",
    edit: keepsLine ? deletion(start, end) : deletion(...withOwnLine(p.text, start, end)),
    keepsRows: weight < Cost.Misfit,
  };
}

function withStartTag(r: Recovery, orphan: Orphan, first: number, layout: number): OrphanCause | null {
  const { p, table, survey, models } = r;
  const { name, parent, children } = orphan;
  const child = first < 0 ? undefined : children.at(first);
  if (child === undefined || !isWrittenHere(r, child.row)) return null;
  const at = spaceAfter(p.text, table.start(child.row) - p.input.base);
  const [outer, content] = [table.name(parent), children.slice(first)];
  const isSecond = first > 0 && children[first - 1].name === name;
  const isRecursive = content.some((each: Child): boolean => each.name === name) && survey.countIn(name, name) === 0;
  const cost =
    Cost.OtherTag +
    layout +
    weigh(r, name, content, false) +
    weigh(r, outer, [...children.slice(0, first), { ...child, name }], true) +
    (survey.countExamples(name) > 0 && survey.countPairs(name, EDGE, child.name) === 0 ? Cost.NewPair : 0) +
    (isSecond && survey.countExamples(outer) > 1 && survey.countPairs(outer, name, name) === 0 ? Cost.NewChild : 0) +
    (isRecursive || (outer === name && survey.countIn(name, name) === 0) ? Cost.Recursion : 0);
  // No fix makes up a value.
  const needsAttributes = models.needsAttributes(name) || survey.alwaysHasAttributes(name, child.name);
  const title = `add ${tag(name)}`;
  const edit = startTagBefore(p.text, at, orphan);
  const line = `${edit.text.endsWith(">") ? "on" : "before"} line ${lineOf(r, at)}`;
  const advice = `${title}${needsAttributes ? " with its attributes" : ""} ${line}`;
  return { cost, confidence: needsAttributes ? "ambiguous" : "likely", title, advice, edit, keepsRows: false };
}

/** Adds the start tag for an end tag, on a line of its own if that has one. */
export function startTagBefore(text: string, at: number, { name, start }: EndTag): Edit {
  const [own, indent] = [indentAt(text, at), indentAt(text, start)];
  if (own === null || indent === null) return insertion(at, `<${name}>`);
  const lineEnd = /\r\n?$|\n$/.exec(text.slice(start - indent.length - 2, start - indent.length))?.[0] ?? "\n";
  return insertion(at - own.length, `${indent}<${name}>${lineEnd}`);
}

/** The child at `index` is meant to go on up to the end tag. */
function endedEarly(
  r: Recovery,
  { name, parent, children, end: after }: Orphan,
  index: number,
  layout: number,
): OrphanCause | null {
  const { p, table, survey } = r;
  const { row } = children[index];
  const rest = children.slice(index + 1);
  const isEmptyTag = row !== Row.None && table.has(row, ElementFlag.EmptyTag);
  if (!isWrittenHere(r, row) || r.isEmptyType(name) || (rest.length === 0 && !isEmptyTag)) return null;
  const own = childrenOf(table, row);
  r.meter.spend(own.length);
  const { end } = table.endPoint(row);
  const early = endTagStart(r, row) ?? end - "/>".length;
  if (!p.text.startsWith(isEmptyTag ? "/>" : `</${name}`, early)) return null;
  const [last, next] = [own.at(-1)?.name, rest.at(0)?.name];
  const isTelling = last !== next || last === TEXT || survey.countExamples(name) >= MIN_EXAMPLES;
  const isNewPair = last !== undefined && next !== undefined && isTelling && survey.countPairs(name, last, next) === 0;
  const isRepeated =
    survey.countPairs(table.name(parent), name, name) > 0 ||
    children.slice(0, index).some((each) => each.name === name) ||
    tagAt(p.text, spaceAfter(p.text, after))?.name === name;
  // The element as it was read is among the examples.
  const bySize = Math.sign(
    survey.countOfSize(name, rest.length) -
      Number(rest.length === own.length) -
      survey.countOfSize(name, own.length + rest.length),
  );
  const isSingle = !isRepeated && survey.countExamples(name) > MIN_EXAMPLES;
  const cost =
    (own.length === 0
      ? (survey.countEmpty(name) > 1 ? 0 : -Cost.Empty) - (rest.length === 0 ? -Cost.Indentation : 0)
      : Cost.OtherTag + layout) +
    weigh(r, name, [...own, ...rest], false) +
    weigh(r, table.name(parent), children.slice(0, index + 1), true) +
    (isNewPair ? Cost.NewPair + Cost.Hint : 0) +
    // One more child is mostly pasted in with a copy of the end tag, and several are mostly an element of their own.
    (own.length === 0
      ? 0
      : Cost.NewPair * bySize + (isRepeated || (rest.length > 1 && !isSingle) ? Cost.Hint : -Cost.Hint));
  const title = isEmptyTag ? `remove the "/" of the ${tag(name)} before it` : `remove the ${endTag(name)} before it`;
  const edit = isEmptyTag ? deletion(early, early + 1) : deletion(...withOwnLine(p.text, early, end));
  return { cost, confidence: "likely", title, advice: `${title}, on line ${lineOf(r, early)}`, edit, keepsRows: false };
}
