import { indentAt, isSpace } from "../../../base/text/layout";
import { type Child, TEXT } from "../../../tree/children";
import { ElementFlag, Row } from "../../../tree/rows";
import { tagsOf } from "../../fix/written";
import type { Recovery } from "../recovery";
import {
  endsInLine,
  endTagStart,
  holdsText,
  indentOf,
  isWrittenHere,
  recentChildren,
  sampleChildren,
} from "../evidence/children";
import { Cost, recursion, type Split, strangeness, strangenessAsEnd } from "./missing-end-costs";

// An element without its end tag takes in what follows it. If its parent has the same name, it takes the parent's end
// tag too, and so on outward, so the grammar fails only at the outermost of them:
//
//   <sec>A <sec>B <p/> </sec> <p/> </body>       as it was read:  sec(A sec(B p) p)
//                ^ </sec> is missing             as it was meant: sec(A sec(B) p) p
//
// Each element of that chain then has a tail of children that belong one level further out. Where the end tag is
// there but has no "/", it opens one more element, and the tails belong two levels further out.

/** The search looks at this many elements of one name, to this depth. */
const MAX_ELEMENTS = 400;
const MAX_LEVELS = 24;
const CHILD_COST = 8;

interface Weight {
  readonly misfits: number;
  readonly cost: number;
}

/** An element of the chain. */
export interface Level extends Split {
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
  #elementsLeft: number = MAX_ELEMENTS;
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
      if (this.#elementsLeft-- > 0 && outer.length < MAX_LEVELS) this.#visit(split(at + 1), child.row);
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
    cost += recursion(r, last) * (levels.length - 2);
    cost +=
      substitute === null
        ? strangeness(r, parent.name, last, this.isParentOpen)
        : strangenessAsEnd(r, parent.name, substitute);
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

  #indentOf(row: number): number | null {
    let indent = this.#indents.get(row);
    if (indent === undefined) this.#indents.set(row, (indent = indentOf(this.r, row)));
    return indent;
  }
}
