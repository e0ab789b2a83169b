import { isSpace, matchAt, spaceBefore } from "../../../base/text/layout";
import type { Span } from "../../../base/text/source";
import { type Child, TEXT } from "../../../tree/children";
import { ElementFlag, Kind, Row } from "../../../tree/rows";
import { EDGE } from "../../fix/usage";
import { tagsOf } from "../../fix/written";
import type { Recovery } from "../recovery";
import { hasOwnLine, indentOf, isInline, noveltyOf } from "../evidence/children";

/** What speaks against a place for a missing end tag. */
export const enum Cost {
  Misfit = 100,
  Indentation = 30,
  /** For an element with no content, where the document has no other such. */
  Empty = 14,
  /** The same where its start tag has a line to itself, and it has no attribute or its like all have content. */
  EmptyBlock = 45,
  /** For an element with no content that a word follows at once, or with content that starts as no text does. */
  Spacing = 20,
  /** For a child that no other such element has. */
  NewChild = 12,
  /** For an element in one of its own name, where the document has no other such. */
  Recursion = 15,
  /** For two neighbours that the document has nowhere else. */
  NewPair = 6,
  /** Breaks ties. */
  Level = 0.1,
  Child = 0.001,
}

const MAX_SPACE = 400;
const WORD = /[\p{L}\p{N}]/uy;
/** How a sentence goes on after an element in it. */
const GOES_ON = /[.,;:)](?:\s|<\/)| \p{L}/uy;

/** An element, with its children split into its own and a tail that belongs further out. */
export interface Split {
  readonly row: number;
  readonly name: string;
  readonly head: readonly Child[];
  readonly tail: readonly Child[];
}

/** How unlike the rest of the document it would be for the element to end after its head. `isParentOpen` if its parent lacks an end tag too. */
export function strangeness(r: Recovery, parent: string, level: Split, isParentOpen: boolean): number {
  const { survey } = r;
  const { row, name, head, tail } = level;
  if (head.length === 0 && r.isEmptyType(name)) return -Cost.Indentation;
  if (isDoubledStart(r, level)) return 0;
  const isInText = isInline(r, row, parent);
  const isNewPair = (element: string, first: string, second: string): boolean =>
    survey.countExamples(element) > 0 && survey.countPairs(element, first, second) === 0;
  const odd = head.length === 0 ? WORD : isInText ? GOES_ON : null;
  const last = head.at(-1)?.name;
  return (
    (odd !== null && matchAt(odd, r.p.text, r.table.startTag(row).end) !== null ? Cost.Spacing : 0) +
    (last === undefined ? emptiness(r, level) : isNewPair(name, last, EDGE) ? Cost.NewPair : 0) +
    Cost.NewChild * noveltyOf(r, name, head) +
    (head.some((child: Child): boolean => child.name === name) ? recursion(r, level) : 0) +
    (isInText ? 0 : unevenness(r, level, isParentOpen)) +
    (isParentOpen ? 0 : Cost.NewChild * noveltyOf(r, parent, tail)) +
    (!isParentOpen && tail.length > 0 && isNewPair(parent, name, tail[0].name) ? Cost.NewPair : 0) +
    // An element in running text is mostly short, and any other mostly goes on for as long as it can.
    Cost.Child * (isInText ? head.length || Cost.Misfit : tail.length)
  );
}

/** How badly the place of an end tag suits the lines, for an element that does not stand in running text. */
function unevenness(r: Recovery, { row, name, head, tail }: Split, isParentOpen: boolean): number {
  const { table, p } = r;
  const [own, next] = [indentOf(r, row), tail.at(0)];
  if (next === undefined || own === null) return 0;
  const indent = indentOf(r, next.row);
  if (indent === null) return hasOwnLine(r, row) ? Cost.EmptyBlock : head.length > 0 ? Cost.NewChild : 0;
  // What an element further out takes is indented less.
  if (isParentOpen) return indent < own ? 0 : Cost.Indentation + Cost.NewPair;
  // An editor indents the next paragraph as if it were inside one that has not ended.
  const isNextOfKind = next.name === name && head.some((child: Child): boolean => child.name === TEXT);
  if (indent > own && !isNextOfKind) return hasOwnLine(r, row) ? Cost.Spacing : Cost.NewPair;
  const start = table.start(next.row) - p.input.base;
  const isApart = /\n\s*\n/.test(p.text.slice(spaceBefore(p.text, start, start - MAX_SPACE), start));
  return isApart && head.length > 0 && head[head.length - 1].name !== next.name ? -Cost.Level : 0;
}

/** How odd it would be for the element to have no content. */
function emptiness(r: Recovery, { row, name, tail }: Split): number {
  const { survey, table } = r;
  if (survey.countEmpty(name) > 0) return 0;
  // Its sibling before it is two rows back, if that is empty and on the line above.
  const isAmongEmpty = [row - 2, tail.at(0)?.row ?? Row.None].some(
    (each: number): boolean =>
      each > Row.Document && table.kind(each) === Kind.Element && table.has(each, ElementFlag.EmptyTag),
  );
  const isContainer = survey.countExamples(name) > 0 || (table.afterAttributes(row) === row + 1 && !isAmongEmpty);
  return hasOwnLine(r, row) && isContainer ? Cost.EmptyBlock : Cost.Empty;
}

/** How odd it would be for the element to hold another of its name. */
export function recursion(r: Recovery, { name, head }: Split): number {
  const { survey, models } = r;
  if (survey.countIn(name, name) > 0) return 0;
  // Sections and lists nest far more often than what holds text.
  const kinds = head.some((child: Child): boolean => child.name === TEXT) ? 4 : 1;
  return (
    (models.declares(name) ? 0 : kinds * Cost.Recursion) + Cost.NewPair * Math.min(10, 1 + survey.countExamples(name))
  );
}

/** How odd it would be for this tag to be meant as an end tag. One between a word and a space mostly is. */
export function strangenessAsEnd(r: Recovery, parent: string, { row, tail }: Split): number {
  const { table, p } = r;
  const { start, end } = table.startTag(row);
  const endsWord = /[\s.,;:)]/.test(p.text.charAt(end)) && !isSpace(p.text[start - 1]) && p.text[start - 1] !== ">";
  return Cost.NewChild * noveltyOf(r, parent, tail) - (endsWord ? Cost.NewChild : 0);
}

/** Whether an element without content only repeats the start tag after it, or that tag's name. */
export function isDoubledStart(r: Recovery, { row, name, head, tail }: Split): boolean {
  const { table, p } = r;
  const next = tail.at(0);
  if (head.length > 0 || next?.name !== name || r.isEmptyType(name) || tagsOf(table, next.row)?.end == null)
    return false;
  const [own, other] = [row, next.row].map((each: number): Span => table.startTag(each));
  const isSame = p.text.slice(own.start, own.end) === p.text.slice(other.start, other.end);
  return (isSame || table.afterAttributes(row) === row + 1) && r.survey.countEmpty(name) === 0;
}
