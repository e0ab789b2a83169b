import { type Confidence, evidentIf } from "../../../base/diagnostics/fix";
import { endTag, tag } from "../../../base/messages/wording";
import { deletion, type Edit, insertion } from "../../../base/text/edits";
import { indentAt, spaceAfter } from "../../../base/text/whitespace";
import { TEXT } from "../../../tree/children";
import { Kind, Row } from "../../../tree/rows";
import { EDGE } from "../../fix/usage";
import { deletionWithLine } from "../common-fixes";
import { includesChild } from "../evidence/children";
import { indentWidthAt } from "../evidence/layout";
import type { EndTag } from "../evidence/look-ahead";
import type { ParsedNode } from "../evidence/parsed-node";
import { tagAt } from "../evidence/scanned-tag";
import { matchesAt } from "../patterns";
import type { Recovery } from "../recovery";

// An end tag without a start tag has one of three causes:
//
//   <a>1</a> </a>          it is surplus
//   <a>1</a> 2</a>         its start tag is missing, before the "2"
//   <a>1</a> 2</a>         an earlier end tag comes too early, or the start tag ends in "/>"

const enum StrayCost {
  /** A child that the schema does not allow. */
  Misfit = 100,
  /** Children that are indented as the end tag's content but are not taken for it, or the other way round. */
  Indentation = 55,
  /** An element inside an element of the same name, where the document has that nowhere else. */
  Recursion = 48,
  /** An empty element, where the document has no other empty element of that name. */
  Empty = 25,
  /** Any cause other than a surplus tag. */
  OtherTag = 12,
  /** A child, or two neighbours, that the document has nowhere else. */
  NewChild = 15,
  NewPair = 8,
  WeakHint = 3,
}

/** It takes this many elements of a name to show what such elements never do. */
const MIN_EXAMPLES = 3;

/** An end tag without a start tag, and the last children that come before it in its parent. */
export interface StrayEndTag extends EndTag {
  /** The element that it would end. */
  readonly element: ParsedNode;
  readonly parent: ParsedNode;
  readonly children: readonly ParsedNode[];
}

export interface StrayCause {
  readonly cost: number;
  readonly confidence: Confidence;
  readonly title: string;
  /** The title of the fix, with its place. */
  readonly advice: string;
  readonly edit: Edit;
  /** Whether the children stay as they were read. */
  readonly keepsTree?: boolean;
}

/** Returns the likeliest cause first. */
export function causesOfStray(r: Recovery, stray: StrayEndTag): StrayCause[] {
  const { name, element, parent, children } = stray;
  // These are guesses at the index of the first child that is the end tag's content.
  const byLayout = contentByLayout(r, stray);
  const isAfterNamesake = byLayout > 0 && children[byLayout - 1].name === name;
  const byNamesake = isAfterNamesake ? byLayout : children.findLastIndex((child) => child.name === name) + 1;
  // The last children that such an element has elsewhere, and their parent has not.
  const byUsage =
    children.findLastIndex((child) => !element.isSeenWith(child.name) || parent.isSeenWith(child.name)) + 1;
  const guesses = new Set([byLayout, byNamesake, byUsage, contentBySchema(r, stray)]);

  const costOfLayout = (first: number): number =>
    first === byLayout ? 0 : byLayout >= 0 ? StrayCost.Indentation : StrayCost.WeakHint;
  const lostStarts = [...guesses].flatMap((first) => asLostStartTag(r, stray, first, costOfLayout(first)));
  // Where indentation does not tell, the children after a namesake show by their kind that they are content.
  const looksLikeContent =
    indentWidthAt(r.text, stray.start) !== null &&
    byNamesake > 0 &&
    byUsage === byNamesake &&
    byUsage < children.length;
  const surplus = asSurplus(r, stray, byLayout >= 0 ? StrayCost.Indentation : looksLikeContent ? StrayCost.Empty : 0);
  const earlyEnd = byNamesake > 0 ? asEarlyEnd(r, stray, byNamesake - 1, costOfLayout(byNamesake)) : [];
  return [surplus, ...lostStarts.sort(byCost).slice(0, 1), ...earlyEnd].sort(byCost);
}

function byCost(a: StrayCause, b: StrayCause): number {
  return a.cost - b.cost;
}

/** Returns the index of the first child that is laid out as content of the end tag, or -1. */
function contentByLayout(r: Recovery, { start, parent, children }: StrayEndTag): number {
  const ownIndent = indentWidthAt(r.text, start);
  // The lines of a listing in a CDATA section have a margin of their own.
  const indents = children.map(({ row, indent }) =>
    row !== Row.None && r.table.kind(row) === Kind.Cdata ? Infinity : indent,
  );
  if (ownIndent === null) {
    // The content is then a line of text among elements.
    const lineStart = indents.findLastIndex((indent) => indent !== null);
    const isAmongElements = !parent.holdsText && !includesChild(children.slice(0, lineStart), TEXT);
    return lineStart >= 0 && children[lineStart].name === TEXT && isAmongElements ? lineStart : -1;
  }
  const sibling = indents.findLastIndex((indent) => indent !== null && indent <= ownIndent);
  // A tag that aligns with its parent would take all the children.
  if (ownIndent <= (parent.indent ?? -1) && indents[sibling] !== ownIndent) return -1;
  return indents.findIndex((indent, index) => index > sibling && indent !== null);
}

/** Returns the last index at which a start tag makes both the element and its parent valid, or -1. */
function contentBySchema({ searchMeter }: Recovery, { element, parent, children }: StrayEndTag): number {
  const [outer, inner] = [parent.model, element.model];
  if (!inner.isStrict || outer.countMisfits(children, true) === 0) return -1;
  return children.findLastIndex(
    (_, index) =>
      !searchMeter.isSpent &&
      inner.countMisfits(children.slice(index)) === 0 &&
      outer.countMisfits([...children.slice(0, index), element], true) === 0,
  );
}

/** How badly the schema and the document's usage agree with these children. */
function costOfContent(element: ParsedNode, children: readonly ParsedNode[], isOpen: boolean): number {
  const misfits = element.model.countMisfits(children, isOpen);
  return StrayCost.Misfit * misfits + StrayCost.NewChild * element.noveltyOf(children);
}

function asSurplus(r: Recovery, stray: StrayEndTag, layoutCost: number): StrayCause {
  const { text } = r;
  const { name, start, end, element, parent, children } = stray;
  const last = children.at(-1);
  const contentCost = costOfContent(parent, children, true);
  const keepsTree = contentCost < StrayCost.Misfit;
  const isDoubled = last?.name === name && last.endsRightBefore(start);
  // The start tag of an outer element of the same name may be lost, unless the schema, usage or layout rules that out.
  const neverNests = !element.model.allows(name) || (element.examples > MIN_EXAMPLES && !element.isSeenWith(name));
  const [indent, lastIndent] = [indentWidthAt(text, start), last?.indent ?? Infinity];
  const isNotOutdented = indent !== null && indent >= lastIndent && (lastIndent > 0 || r.depth === 0);
  const isEvident =
    isDoubled && keepsTree && layoutCost === 0 && (isNotOutdented || neverNests) && !mayLackInnerStart(element, last);
  // In running text, only the writer knows where a lost start tag belongs.
  const isInText =
    !isDoubled && indent === null && last !== undefined && !matchesAt(/\s*<\//y, text, end) && r.isKnownElement(name);
  return {
    cost: layoutCost + contentCost,
    confidence: isInText && layoutCost === 0 ? "ambiguous" : evidentIf(isEvident),
    title: "remove it",
    advice: isInText ? `add ${tag(name)} where that element starts, or remove the end tag` : "remove it",
    edit: parent.model.isStrict && parent.holdsText ? deletion(start, end) : deletionWithLine(text, start, end),
    keepsTree,
  };
}

/** Whether the element that has just ended holds what may be the content of an inner namesake without its start tag. */
function mayLackInnerStart({ name, model }: ParsedNode, ended: ParsedNode): boolean {
  const children = ended.children();
  if (model.isStrict) return children.some((child) => !model.allows(child.name));
  return children.at(-1)?.name === TEXT && includesChild(children, name);
}

/** The start tag is missing before the child at the index `first`. */
function asLostStartTag(r: Recovery, stray: StrayEndTag, first: number, layoutCost: number): StrayCause[] {
  const { name, element, parent, children } = stray;
  const child = children.at(first);
  if (first < 0 || child?.isInCurrentText !== true) return [];
  const [before, content] = [children.slice(0, first), children.slice(first)];
  const startsUnusually = element.examples > 0 && !element.isSeenWithPair(EDGE, child.name);
  const repeatsUnusually = before.at(-1)?.name === name && parent.examples > 1 && !parent.isSeenWithPair(name, name);
  const nestsUnusually = (parent.name === name || includesChild(content, name)) && !element.isSeenWith(name);
  const cost =
    StrayCost.OtherTag +
    layoutCost +
    costOfContent(element, content, false) +
    costOfContent(parent, [...before, element], true) +
    (startsUnusually ? StrayCost.NewPair : 0) +
    (repeatsUnusually ? StrayCost.NewChild : 0) +
    (nestsUnusually ? StrayCost.Recursion : 0);
  // A fix never makes up an attribute's value.
  const needsAttributes = r.models.needsAttributes(name) || r.survey.alwaysHasAttributes(name, child.name);
  const at = spaceAfter(r.text, child.offset);
  const title = `add ${tag(name)}`;
  const edit = startTagInsertion(r.text, at, stray);
  const line = `${edit.text.endsWith(">") ? "on" : "before"} line ${r.lineAt(at)}`;
  const advice = `${title}${needsAttributes ? " with its attributes" : ""} ${line}`;
  return [{ cost, confidence: needsAttributes ? "ambiguous" : "likely", title, advice, edit }];
}

/** Inserts the start tag for an end tag at `at`, on a line of its own if both places start a line. */
export function startTagInsertion(text: string, at: number, { name, start }: EndTag): Edit {
  const [contentIndent, indent] = [indentAt(text, at), indentAt(text, start)];
  if (contentIndent === null || indent === null) return insertion(at, `<${name}>`);
  const lineEnd = /\r\n?$|\n$/.exec(text.slice(start - indent.length - 2, start - indent.length))?.[0] ?? "\n";
  return insertion(at - contentIndent.length, `${indent}<${name}>${lineEnd}`);
}

/** The child at `index`, which has the end tag's name, is meant to go on up to the end tag. */
function asEarlyEnd(r: Recovery, stray: StrayEndTag, index: number, layoutCost: number): StrayCause[] {
  const { name, parent, children } = stray;
  const element = children[index];
  const { isEmptyTag } = element;
  const rest = children.slice(index + 1);
  if (!element.isInCurrentText || r.isAlwaysEmpty(name) || (rest.length === 0 && !isEmptyTag)) return [];
  const own = element.children();
  r.searchMeter.spend(own.length);
  const { end } = element.endPoint;
  const start = element.endTagStart ?? end - "/>".length;
  if (!r.text.startsWith(isEmptyTag ? "/>" : `</${name}`, start)) return [];

  const [last, next] = [own.at(-1)?.name, rest.at(0)?.name];
  const isPairTelling = last !== next || last === TEXT || element.examples >= MIN_EXAMPLES;
  const isNewPair = last !== undefined && next !== undefined && isPairTelling && !element.isSeenWithPair(last, next);
  const costIfEmpty =
    (element.emptyExamples > 1 ? 0 : -StrayCost.Empty) + (rest.length === 0 ? StrayCost.Indentation : 0);
  const cost =
    (own.length === 0 ? costIfEmpty : StrayCost.OtherTag + layoutCost) +
    costOfContent(element, [...own, ...rest], false) +
    costOfContent(parent, children.slice(0, index + 1), true) +
    (isNewPair ? StrayCost.NewPair + StrayCost.WeakHint : 0) +
    (own.length === 0 ? 0 : costOfJoining(r, stray, index, own.length));
  const title = isEmptyTag ? `remove the "/" of the ${tag(name)} before it` : `remove the ${endTag(name)} before it`;
  const edit = isEmptyTag ? deletion(start, start + 1) : deletionWithLine(r.text, start, end);
  return [{ cost, confidence: "likely", title, advice: `${title}, on line ${r.lineAt(start)}`, edit }];
}

/**
 * Positive if the children after `index` look like a second element, and not like the rest of the element at `index`.
 */
function costOfJoining({ text, survey }: Recovery, stray: StrayEndTag, index: number, ownCount: number): number {
  const { name, end, element, parent, children } = stray;
  const restCount = children.length - index - 1;
  // The element as it was read is among the examples, and must not count.
  const asSecond = survey.countOfSize(name, restCount) - Number(restCount === ownCount);
  const bySize = Math.sign(asSecond - survey.countOfSize(name, ownCount + restCount));
  const repeats =
    parent.isSeenWithPair(name, name) ||
    includesChild(children.slice(0, index), name) ||
    tagAt(text, spaceAfter(text, end))?.name === name;
  // One more child is mostly pasted in with a copy of the end tag, while several are mostly an element of their own.
  const mayBeSecond = repeats || (restCount > 1 && element.examples <= MIN_EXAMPLES);
  return StrayCost.NewPair * bySize + (mayBeSecond ? StrayCost.WeakHint : -StrayCost.WeakHint);
}
