import { indentAt, isSpace, matchAt, spaceBefore } from "../../text/layout";
import type { Span } from "../../text/source";
import { type Child, TEXT } from "../../tree/children";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import { EDGE } from "../usage";
import { tagsOf } from "../written";
import type { Recovery } from "./recovery";
import {
  countNewChildren,
  endsInLine,
  endTagStart,
  hasOwnLine,
  holdsText,
  indentOf,
  isInline,
  isWrittenHere,
  recentChildren,
  sampleChildren,
} from "./samples";

// An element without its end tag takes in what follows it. If its parent has the same name, it takes the parent's end
// tag too, and so on outward, so the grammar fails only at the outermost of them:
//
//   <sec>A <sec>B <p/> </sec> <p/> </body>       as it was read:  sec(A sec(B p) p)
//                ^ </sec> is missing             as it was meant: sec(A sec(B) p) p
//
// Each element of that chain then has a tail of children that belong one level further out. Where the end tag is
// there but has no "/", it opens one more element, and the tails belong two levels further out.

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

/** The search looks at this many elements of one name, to this depth. */
const MOST_ELEMENTS = 400;
const MOST_LEVELS = 24;
const MAX_SPACE = 400;
const CHILD_COST = 8;
const WORD = /[\p{L}\p{N}]/uy;
/** How a sentence goes on after an element in it. */
const GOES_ON = /[.,;:)](?:\s|<\/)| \p{L}/uy;

interface Weight {
  readonly misfits: number;
  readonly cost: number;
}

/** An element of the chain, with its children split into its own and its tail. */
export interface Level {
  readonly row: number;
  readonly name: string;
  readonly head: readonly Child[];
  readonly tail: readonly Child[];
  /** Of its content as it was read. */
  readonly before: Weight;
}

/** One reading of which element lacks its end tag, and where. */
export interface Nesting extends Weight {
  /** The open parent, and then the chain. The last is the element that lacks its end tag. */
  readonly levels: readonly Level[];
  /** The tag that was meant for the end tag, if any: a start tag or an empty-element tag of the same name. */
  readonly substitute: Level | null;
  /** How many levels further out the tails belong. */
  readonly shift: 1 | 2;
  /** How many more children do not fit than before. */
  readonly change: number;
}

/** The likeliest reading, and whether the DTD rules out all others. */
export interface Choice {
  readonly nesting: Nesting;
  readonly isSole: boolean;
}

/** Weighs the readings in which the `shift` innermost open elements, all of one name, are not really open. */
export class NestingSearch {
  readonly #found: Nesting[] = [];
  readonly #indents = new Map<number, number | null>();
  #elementsLeft: number = MOST_ELEMENTS;
  #isWhole: boolean = true;

  constructor(
    private readonly r: Recovery,
    private readonly shift: 1 | 2,
    /** Where the end tag of their parent starts, if that is what comes next. */
    private readonly parentEnd: number | null,
    /** Whether their parent lacks its end tag too. Then what they give up need not be its content. */
    private readonly isParentOpen: boolean = false,
  ) {}

  choose(): Choice | null {
    const { r, shift } = this;
    const { table } = r;
    const innermost = r.p.builder.parent;
    const outermost = shift === 1 ? innermost : table.parent(innermost);
    if (!isWrittenHere(r, outermost) || !r.meter.spend(CHILD_COST)) return null;
    for (const row of [innermost, outermost]) table.close(row, r.p.input.base + r.p.mark);
    const parent = table.parent(outermost);
    const head = recentChildren(r, parent);
    const before = this.#weigh(parent, head, this.parentEnd === null, null);
    this.#visit([{ row: parent, name: table.name(parent), head, tail: [], before }], outermost);

    const nesting = this.#found.reduce(
      (a: Nesting | null, b: Nesting) => (a === null || b.cost < a.cost ? b : a),
      null,
    );
    if (nesting === null || r.meter.isSpent) return null;
    const isRival = (other: Nesting): boolean =>
      other !== nesting && other.change <= nesting.change && (other.substitute !== null || nesting.substitute === null);
    const isKnown = nesting.levels.every(({ name }: Level): boolean => r.models.of(name).isStrict);
    return { nesting, isSole: this.#isWhole && isKnown && nesting.misfits === 0 && !this.#found.some(isRival) };
  }

  #visit(outer: readonly Level[], row: number): void {
    const { r, shift } = this;
    const { table } = r;
    const name = table.name(row);
    const children = sampleChildren(r, row);
    const isOpen = outer.length <= shift;
    const before = this.#weigh(row, children, isOpen, isOpen ? null : endTagStart(r, row));
    const split = (end: number, next: number = end): Level[] => [
      ...outer,
      { row, name, head: children.slice(0, end), tail: children.slice(next), before },
    ];
    const misfit = r.models.of(name).firstMisfit(children);

    for (let at = 0; at <= children.length && !r.meter.isSpent; at++) {
      const child = children.at(at);
      if (child?.row === Row.None) this.#isWhole &&= misfit >= 0 && misfit < at;
      else if (shift === 1 && (at === 0 || children[at - 1].row !== Row.None)) this.#add(split(at), null);
      // Of two that are open, the outer holds the inner as its last child.
      if (child?.name !== name || !isWrittenHere(r, child.row) || (outer.length < shift && at < children.length - 1))
        continue;
      // One that recovery has ended took no end tag from another.
      if (outer.length >= shift && tagsOf(table, child.row) === null) continue;
      const isEmptyTag = table.has(child.row, ElementFlag.EmptyTag);
      if (isEmptyTag === (shift === 1) && this.#mayBeEndTag(child.row, row))
        this.#add(split(at, at + 1), this.#substitute(child, outer.length < shift));
      if (isEmptyTag || (misfit >= 0 && at > misfit && outer.length >= shift && shift === 1)) continue;
      if (this.#elementsLeft-- > 0 && outer.length < MOST_LEVELS) this.#visit(split(at + 1), child.row);
      else this.#isWhole = false;
    }
  }

  #mayBeEndTag(row: number, element: number): boolean {
    const { r } = this;
    const { table, p } = r;
    if (table.afterAttributes(row) > row + 1) return false;
    if (
      r.survey.countEmpty(table.name(row)) > 1 &&
      !holdsText(r, table.name(row)) &&
      holdsText(r, table.name(table.parent(element)))
    )
      return false;
    if (r.isEmptyType(table.name(row)) && table.afterAttributes(element) === element + 1) return false;
    // A tag at the start of a line, with text right after it, starts that text.
    const { start, end } = table.startTag(row);
    return indentAt(p.text, start) === null || end === p.text.length || isSpace(p.text[end]) || p.text[end] === "<";
  }

  #substitute({ row, name }: Child, isOpen: boolean): Level {
    const tail = sampleChildren(this.r, row);
    const isEmptyTag = this.shift === 1;
    return {
      row,
      name,
      head: [],
      tail,
      before: this.#weigh(row, tail, isOpen, isOpen || isEmptyTag ? null : endTagStart(this.r, row)),
    };
  }

  #add(levels: readonly Level[], substitute: Level | null): void {
    const { r, shift } = this;
    const all = substitute === null ? levels : [...levels, substitute];
    let [misfits, change, cost] = [0, 0, Cost.Level * levels.length];
    for (const { before } of all) [change, cost] = [change - before.misfits, cost - before.cost];
    levels.forEach(({ row, head }: Level, i: number): void => {
      const giver = all.at(i + shift);
      const isLast = i === levels.length - 1;
      const end = isLast
        ? substitute && r.table.startTag(substitute.row).start
        : i === 0 || giver === undefined
          ? null
          : endTagStart(r, giver.row);
      const tail = i === 0 && this.isParentOpen ? [] : (giver?.tail ?? []);
      const after = this.#weigh(row, head.concat(tail), i === 0 && this.parentEnd === null, end);
      [misfits, change, cost] = [misfits + after.misfits, change + after.misfits, cost + after.cost];
    });
    const [parent, last] = levels.slice(-2);
    cost += this.#recursion(last) * (levels.length - 2);
    cost +=
      substitute === null ? this.#strangeness(parent.name, last) : this.#strangenessAsEnd(parent.name, substitute);
    this.#found.push({ levels, substitute, shift, misfits, change, cost });
  }

  /** How far the DTD and the indentation are from agreeing with these children, and with an end tag at `end`. */
  #weigh(row: number, children: readonly Child[], isOpen: boolean, end: number | null): Weight {
    const { r } = this;
    r.meter.spend(CHILD_COST * (1 + children.length));
    const misfits = r.models.of(r.table.name(row)).countMisfits(children, isOpen);
    const indents = new Set<number | null>([null]);
    for (const child of children) if (child.name !== TEXT) indents.add(this.#indentOf(child.row));
    const own = this.#indentOf(row) ?? 0;
    const isOutdented =
      own > 0 && [...indents].some((indent: number | null): boolean => indent !== null && indent <= own);
    const flaws = Number(indents.size > 2) + Number(isOutdented) + Number(!endsInLine(r, row, end));
    return { misfits, cost: Cost.Misfit * misfits + Cost.Indentation * flaws };
  }

  /** How unlike the rest of the document it would be for the element to end after its head. */
  #strangeness(parent: string, level: Level): number {
    const { r } = this;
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
      (last === undefined ? this.#emptiness(level) : isNewPair(name, last, EDGE) ? Cost.NewPair : 0) +
      Cost.NewChild * countNewChildren(r, name, head) +
      (head.some((child: Child): boolean => child.name === name) ? this.#recursion(level) : 0) +
      (isInText ? 0 : this.#unevenness(level)) +
      (this.isParentOpen ? 0 : Cost.NewChild * countNewChildren(r, parent, tail)) +
      (!this.isParentOpen && tail.length > 0 && isNewPair(parent, name, tail[0].name) ? Cost.NewPair : 0) +
      // An element in running text is mostly short, and any other mostly goes on for as long as it can.
      Cost.Child * (isInText ? head.length || Cost.Misfit : tail.length)
    );
  }

  /** How badly the place of an end tag suits the lines, for an element that does not stand in running text. */
  #unevenness({ row, name, head, tail }: Level): number {
    const { table, p } = this.r;
    const [own, next] = [this.#indentOf(row), tail.at(0)];
    if (next === undefined || own === null) return 0;
    const indent = this.#indentOf(next.row);
    if (indent === null) return hasOwnLine(this.r, row) ? Cost.EmptyBlock : head.length > 0 ? Cost.NewChild : 0;
    // What an element further out takes is indented less.
    if (this.isParentOpen) return indent < own ? 0 : Cost.Indentation + Cost.NewPair;
    // An editor indents the next paragraph as if it were inside one that has not ended.
    const isNextOfKind = next.name === name && head.some((child: Child): boolean => child.name === TEXT);
    if (indent > own && !isNextOfKind) return hasOwnLine(this.r, row) ? Cost.Spacing : Cost.NewPair;
    const start = table.start(next.row) - p.input.base;
    const isApart = /\n\s*\n/.test(p.text.slice(spaceBefore(p.text, start, start - MAX_SPACE), start));
    return isApart && head.length > 0 && head[head.length - 1].name !== next.name ? -Cost.Level : 0;
  }

  #emptiness({ row, name, tail }: Level): number {
    const { survey, table } = this.r;
    if (survey.countEmpty(name) > 0) return 0;
    const isAmongEmpty = [row - 2, tail.at(0)?.row ?? Row.None].some(
      (each: number): boolean =>
        each > Row.Document && table.kind(each) === Kind.Element && table.has(each, ElementFlag.EmptyTag),
    );
    const isContainer = survey.countExamples(name) > 0 || (table.afterAttributes(row) === row + 1 && !isAmongEmpty);
    return hasOwnLine(this.r, row) && isContainer ? Cost.EmptyBlock : Cost.Empty;
  }

  #recursion({ name, head }: Level): number {
    const { survey, models } = this.r;
    if (survey.countIn(name, name) > 0) return 0;
    // Sections and lists nest far more often than what holds text.
    const kinds = head.some((child: Child): boolean => child.name === TEXT) ? 4 : 1;
    return (
      (models.declares(name) ? 0 : kinds * Cost.Recursion) + Cost.NewPair * Math.min(10, 1 + survey.countExamples(name))
    );
  }

  /** The same for a tag that is taken for an end tag. One between a word and a space mostly is. */
  #strangenessAsEnd(parent: string, { row, tail }: Level): number {
    const { table, p } = this.r;
    const { start, end } = table.startTag(row);
    const endsWord = /[\s.,;:)]/.test(p.text.charAt(end)) && !isSpace(p.text[start - 1]) && p.text[start - 1] !== ">";
    return Cost.NewChild * countNewChildren(this.r, parent, tail) - (endsWord ? Cost.NewChild : 0);
  }

  #indentOf(row: number): number | null {
    let indent = this.#indents.get(row);
    if (indent === undefined) this.#indents.set(row, (indent = indentOf(this.r, row)));
    return indent;
  }
}

/** Whether an element without content only repeats the start tag after it, or that tag's name. */
export function isDoubledStart(r: Recovery, { row, name, head, tail }: Level): boolean {
  const { table, p } = r;
  const next = tail.at(0);
  if (head.length > 0 || next?.name !== name || r.isEmptyType(name) || tagsOf(table, next.row)?.end == null)
    return false;
  const [own, other] = [row, next.row].map((each: number): Span => table.startTag(each));
  const isSame = p.text.slice(own.start, own.end) === p.text.slice(other.start, other.end);
  return (isSame || table.afterAttributes(row) === row + 1) && r.survey.countEmpty(name) === 0;
}
