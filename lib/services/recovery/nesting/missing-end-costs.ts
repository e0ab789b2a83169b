import { isSpace, spaceBefore } from "../../../base/text/whitespace";
import { TEXT } from "../../../tree/children";
import { Kind, Row } from "../../../tree/rows";
import { EDGE } from "../../fix/usage";
import { tagsOf } from "../../../tree/written";
import { includesChild } from "../evidence/children";
import type { ParsedNode } from "../evidence/parsed-node";
import { matchesAt } from "../patterns";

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
export interface Split {
  readonly element: ParsedNode;
  readonly head: readonly ParsedNode[];
  readonly tail: readonly ParsedNode[];
}

/**
 * How unlike the rest of the document it is to end the element after its head. An open parent lacks its end tag too.
 */
export function costOfEndingAt(split: Split, isParentOpen: boolean): number {
  const { element, head, tail } = split;
  const { r, name, parent, isInline } = element;
  const last = head.at(-1);
  if (last === undefined && r.isAlwaysEmpty(name)) return -EndCost.Indentation;
  if (isDoubledStartTag(split)) return 0;
  const oddStart = last === undefined ? START_OF_WORD : isInline ? REST_OF_SENTENCE : null;
  return (
    (oddStart !== null && matchesAt(oddStart, r.text, element.startTag.end) ? EndCost.Spacing : 0) +
    (last === undefined ? costOfBeingEmpty(split) : costOfPair(element, last.name, EDGE)) +
    EndCost.NewChild * element.noveltyOf(head) +
    (includesChild(head, name) ? costOfRecursion(split) : 0) +
    (isInline ? 0 : costOfLayout(split, isParentOpen)) +
    (isParentOpen ? 0 : EndCost.NewChild * parent.noveltyOf(tail)) +
    (!isParentOpen && tail.length > 0 ? costOfPair(parent, name, tail[0].name) : 0) +
    // An inline element is mostly short but not empty, and any other element mostly goes on for as long as it can.
    EndCost.PerChild * (isInline ? head.length || EndCost.Misfit : tail.length)
  );
}

function costOfPair(parent: ParsedNode, first: string, second: string): number {
  return parent.examples > 0 && !parent.isSeenWithPair(first, second) ? EndCost.NewPair : 0;
}

/** How badly the lines agree with an end tag after the head, for an element that is not inline. */
function costOfLayout({ element, head, tail }: Split, isParentOpen: boolean): number {
  const { r, name, indent } = element;
  if (tail.length === 0 || indent === null) return 0;
  const [next] = tail;
  if (next.indent === null) return element.hasOwnLine ? EndCost.EmptyBlock : head.length > 0 ? EndCost.NewChild : 0;
  // A child that belongs further out than the parent is indented less.
  if (isParentOpen) return next.indent < indent ? 0 : EndCost.Indentation + EndCost.NewPair;
  // After a paragraph that has not ended, an editor indents the next paragraph as its child.
  const isNextParagraph = next.name === name && includesChild(head, TEXT);
  if (next.indent > indent && !isNextParagraph) return element.hasOwnLine ? EndCost.Spacing : EndCost.NewPair;
  const { offset } = next;
  const isAfterBlankLine = /\n\s*\n/.test(r.text.slice(spaceBefore(r.text, offset, offset - MAX_SPACE_LENGTH), offset));
  return isAfterBlankLine && head.length > 0 && head.at(-1)?.name !== next.name ? -EndCost.PerLevel : 0;
}

function costOfBeingEmpty({ element, tail }: Split): number {
  const { r, row } = element;
  if (element.emptyExamples > 0) return 0;
  // The previous sibling is two rows back, if it is empty and on the line above.
  const hasEmptyNeighbour = [r.node(row - 2), ...tail.slice(0, 1)].some(
    (other) => other.row > Row.Document && r.table.kind(other.row) === Kind.Element && other.isEmptyTag,
  );
  const isContainer = element.examples > 0 || (element.attributeCount === 0 && !hasEmptyNeighbour);
  return element.hasOwnLine && isContainer ? EndCost.EmptyBlock : EndCost.Empty;
}

/** How unusual it is for the element to hold another of its name. */
export function costOfRecursion({ element, head }: Split): number {
  const { r, name } = element;
  if (element.isSeenWith(name)) return 0;
  // Sections and lists nest far more often than elements that hold text.
  const byKind = r.models.declares(name) ? 0 : (includesChild(head, TEXT) ? 4 : 1) * EndCost.Recursion;
  return byKind + EndCost.NewPair * Math.min(10, 1 + element.examples);
}

/**
 * How unlikely it is that the element's start tag is meant as an end tag. A tag between a word and a space mostly is.
 */
export function costAsEndTag({ element, tail }: Split, newParent: ParsedNode): number {
  const { text } = element.r;
  const { start, end } = element.startTag;
  const endsWord = /[\s.,;:)]/.test(text.charAt(end)) && !isSpace(text[start - 1]) && text[start - 1] !== ">";
  return EndCost.NewChild * newParent.noveltyOf(tail) - (endsWord ? EndCost.NewChild : 0);
}

/** Whether an element without a head only repeats the next start tag, or that tag's name. */
export function isDoubledStartTag({ element, head, tail }: Split): boolean {
  const { r, name } = element;
  const next = tail.at(0);
  if (head.length > 0 || next?.name !== name || r.isAlwaysEmpty(name) || tagsOf(r.table, next.row)?.end == null)
    return false;
  const [own, other] = [element.startTag, next.startTag].map(({ start, end }) => r.text.slice(start, end));
  return (own === other || element.attributeCount === 0) && element.emptyExamples === 0;
}
