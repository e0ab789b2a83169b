import { isSpace, spaceBefore } from "../../../base/text/whitespace";
import { type Child, TEXT } from "../../../tree/children";
import { ElementFlag, Kind, Row } from "../../../tree/rows";
import { EDGE } from "../../fix/usage";
import { tagsOf } from "../../fix/written";
import { attributeCount, includesChild, isInline, noveltyOf } from "../evidence/children";
import { hasOwnLine, indentOf, offsetOf } from "../evidence/layout";
import { matchesAt } from "../patterns";
import type { Recovery } from "../recovery";

/** What speaks against a place for a missing end tag. */
export const enum EndCost {
  /** A child that the schema does not allow. */
  Misfit = 100,
  Indentation = 30,
  /** An empty element, where the document has no other empty element of that name. */
  Empty = 14,
  /** The same, if the start tag has a line to itself and looks like that of a container. */
  EmptyBlock = 45,
  /** An empty element that touches the next word, or content that starts with a space or with punctuation. */
  Spacing = 20,
  /** A child that no other element of that name has. */
  NewChild = 12,
  /** An element inside an element of the same name, where the document has that nowhere else. */
  Recursion = 15,
  /** Two neighbours that the document has nowhere else. */
  NewPair = 6,
  /** These two only break ties. */
  PerLevel = 0.1,
  PerChild = 0.001,
}

/** A blank line is looked for in this much white space. */
const MAX_SPACE_LENGTH = 400;
const START_OF_WORD = /[\p{L}\p{N}]/uy;
/** How a sentence goes on after an inline element. */
const REST_OF_SENTENCE = /[.,;:)](?:\s|<\/)| \p{L}/uy;

/** An element whose children are split into a head, which is its own, and a tail, which belongs further out. */
export interface SplitElement {
  readonly row: number;
  readonly name: string;
  readonly head: readonly Child[];
  readonly tail: readonly Child[];
}

/** How unlike the rest of the document it is to end the element after its head. An open parent lacks its end tag too. */
export function costOfEndingAt(r: Recovery, parent: string, element: SplitElement, isParentOpen: boolean): number {
  const { survey } = r;
  const { row, name, head, tail } = element;
  if (head.length === 0 && r.isAlwaysEmpty(name)) return -EndCost.Indentation;
  if (isDoubledStartTag(r, element)) return 0;
  const isInText = isInline(r, row, parent);
  const costOfPair = (within: string, first: string, second: string): number =>
    survey.countExamples(within) > 0 && survey.countPairs(within, first, second) === 0 ? EndCost.NewPair : 0;
  const oddStart = head.length === 0 ? START_OF_WORD : isInText ? REST_OF_SENTENCE : null;
  const last = head.at(-1)?.name;
  return (
    (oddStart !== null && matchesAt(oddStart, r.p.text, r.table.startTag(row).end) ? EndCost.Spacing : 0) +
    (last === undefined ? costOfBeingEmpty(r, element) : costOfPair(name, last, EDGE)) +
    EndCost.NewChild * noveltyOf(r, name, head) +
    (includesChild(head, name) ? costOfRecursion(r, element) : 0) +
    (isInText ? 0 : costOfLayout(r, element, isParentOpen)) +
    (isParentOpen ? 0 : EndCost.NewChild * noveltyOf(r, parent, tail)) +
    (!isParentOpen && tail.length > 0 ? costOfPair(parent, name, tail[0].name) : 0) +
    // An inline element is mostly short but not empty, and any other element mostly goes on for as long as it can.
    EndCost.PerChild * (isInText ? head.length || EndCost.Misfit : tail.length)
  );
}

/** How badly the lines agree with an end tag after the head, for an element that is not inline. */
function costOfLayout(r: Recovery, { row, name, head, tail }: SplitElement, isParentOpen: boolean): number {
  const { text } = r.p;
  const [ownIndent, next] = [indentOf(r, row), tail.at(0)];
  if (next === undefined || ownIndent === null) return 0;
  const nextIndent = indentOf(r, next.row);
  if (nextIndent === null) return hasOwnLine(r, row) ? EndCost.EmptyBlock : head.length > 0 ? EndCost.NewChild : 0;
  // A child that belongs further out than the parent is indented less.
  if (isParentOpen) return nextIndent < ownIndent ? 0 : EndCost.Indentation + EndCost.NewPair;
  // After a paragraph that has not ended, an editor indents the next paragraph as its child.
  const isNextParagraph = next.name === name && includesChild(head, TEXT);
  if (nextIndent > ownIndent && !isNextParagraph) return hasOwnLine(r, row) ? EndCost.Spacing : EndCost.NewPair;
  const start = offsetOf(r, next.row);
  const isAfterBlankLine = /\n\s*\n/.test(text.slice(spaceBefore(text, start, start - MAX_SPACE_LENGTH), start));
  return isAfterBlankLine && head.length > 0 && head[head.length - 1].name !== next.name ? -EndCost.PerLevel : 0;
}

function costOfBeingEmpty(r: Recovery, { row, name, tail }: SplitElement): number {
  const { survey, table } = r;
  if (survey.countEmpty(name) > 0) return 0;
  // The previous sibling is two rows back, if it is empty and on the line above.
  const hasEmptyNeighbour = [row - 2, tail.at(0)?.row ?? Row.None].some(
    (other) => other > Row.Document && table.kind(other) === Kind.Element && table.hasFlag(other, ElementFlag.EmptyTag),
  );
  const isContainer = survey.countExamples(name) > 0 || (attributeCount(r, row) === 0 && !hasEmptyNeighbour);
  return hasOwnLine(r, row) && isContainer ? EndCost.EmptyBlock : EndCost.Empty;
}

/** How unusual it is for the element to hold another of its name. */
export function costOfRecursion({ survey, models }: Recovery, { name, head }: SplitElement): number {
  if (survey.countIn(name, name) > 0) return 0;
  // Sections and lists nest far more often than elements that hold text.
  const byKind = models.declares(name) ? 0 : (includesChild(head, TEXT) ? 4 : 1) * EndCost.Recursion;
  return byKind + EndCost.NewPair * Math.min(10, 1 + survey.countExamples(name));
}

/** How unlikely it is that the element's start tag is meant as an end tag. A tag between a word and a space mostly is. */
export function costAsEndTag(r: Recovery, parent: string, { row, tail }: SplitElement): number {
  const { text } = r.p;
  const { start, end } = r.table.startTag(row);
  const endsWord = /[\s.,;:)]/.test(text.charAt(end)) && !isSpace(text[start - 1]) && text[start - 1] !== ">";
  return EndCost.NewChild * noveltyOf(r, parent, tail) - (endsWord ? EndCost.NewChild : 0);
}

/** Whether an element without a head only repeats the next start tag, or that tag's name. */
export function isDoubledStartTag(r: Recovery, { row, name, head, tail }: SplitElement): boolean {
  const { table, p } = r;
  const next = tail.at(0);
  if (head.length > 0 || next?.name !== name || r.isAlwaysEmpty(name) || tagsOf(table, next.row)?.end == null)
    return false;
  const [own, other] = [table.startTag(row), table.startTag(next.row)];
  const isSame = p.text.slice(own.start, own.end) === p.text.slice(other.start, other.end);
  return (isSame || attributeCount(r, row) === 0) && r.survey.countEmpty(name) === 0;
}
