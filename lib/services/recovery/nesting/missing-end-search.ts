import { indentAt, isSpace } from "../../../base/text/whitespace";
import { type Child, TEXT } from "../../../tree/children";
import { ElementFlag, Row } from "../../../tree/rows";
import { tagsOf } from "../../fix/written";
import { attributeCount, holdsText, lastChildren, sampleChildren } from "../evidence/children";
import { endTagStart, indentOf, isAligned, isInCurrentText } from "../evidence/layout";
import type { Recovery } from "../recovery";
import { costAsEndTag, costOfEndingAt, costOfRecursion, EndCost, type SplitElement } from "./missing-end-costs";

// An element without its end tag takes in what follows it. If its parent has the same name, it takes the parent's end
// tag too, and so on outward, so the grammar fails only at the outermost of them:
//
//   <sec>A <sec>B <p/> </sec> <p/> </body>       as it was read:  sec(A sec(B p) p)
//                ^ </sec> is missing             as it was meant: sec(A sec(B) p) p
//
// Each element of that chain then has a tail of children that belong one level further out. If the end tag is there
// but has no "/", it opens one more element, and the tails belong two levels further out.

/** The search looks at this many elements of one name, down to this depth. */
const MAX_ELEMENTS = 400;
const MAX_LEVELS = 24;
/** What weighing one child takes from the search budget. */
const CHILD_COST = 8;

interface Weight {
  /** The number of children that the schema does not allow where they stand. */
  readonly misfits: number;
  readonly cost: number;
}

/** An element of the chain. */
export interface ChainLevel extends SplitElement {
  /** The weight of its content as it was read. */
  readonly asRead: Weight;
}

/** One guess at which element lacks its end tag, and where. */
interface Guess extends Weight {
  /** The open parent, and then the chain. The last level is the element that lacks its end tag. */
  readonly levels: readonly ChainLevel[];
  /** The start tag or empty-element tag of the same name that was meant as the end tag, if any. */
  readonly mistypedEnd: ChainLevel | null;
  /** How many more misfits there are than in the content as it was read. */
  readonly addedMisfits: number;
}

/** The likeliest guess. */
export interface MissingEnd extends Guess {
  readonly shift: 1 | 2;
  /** Whether the schema rules out all other guesses. */
  readonly isOnlyFit: boolean;
}

/** Finds the likeliest guess by which the `shift` innermost open elements, all of one name, are not really open. */
export class MissingEndSearch {
  readonly #guesses: Guess[] = [];
  readonly #indents = new Map<number, number | null>();
  #elementsLeft: number = MAX_ELEMENTS;
  #isExhaustive: boolean = true;

  constructor(
    private readonly r: Recovery,
    /** How many levels further out the tails belong. */
    private readonly shift: 1 | 2,
    /** Whether the parent's end tag comes next, is missing too, or is unknown because the input ends here. */
    private readonly parentEnd: "next" | "missing" | "unknown",
  ) {}

  run(): MissingEnd | null {
    const { r, shift } = this;
    const { table } = r;
    const innermost = r.p.builder.parent;
    const outermost = shift === 1 ? innermost : table.parent(innermost);
    if (!isInCurrentText(r, outermost) || !r.searchMeter.spend(CHILD_COST)) return null;
    for (const row of [innermost, outermost]) table.close(row, r.p.input.base + r.p.mark);
    const parent = table.parent(outermost);
    const head = lastChildren(r, parent);
    const asRead = this.#weigh(parent, head, this.parentEnd !== "next", null);
    this.#visit([{ row: parent, name: table.name(parent), head, tail: [], asRead }], outermost);

    if (this.#guesses.length === 0 || r.searchMeter.isSpent) return null;
    const best = this.#guesses.reduce((a, b) => (b.cost < a.cost ? b : a));
    const isRival = (other: Guess): boolean =>
      other !== best &&
      other.addedMisfits <= best.addedMisfits &&
      (other.mistypedEnd !== null || best.mistypedEnd === null);
    const fitsSchema = best.levels.every(({ name }) => r.models.of(name).isStrict) && best.misfits === 0;
    return { ...best, shift, isOnlyFit: this.#isExhaustive && fitsSchema && !this.#guesses.some(isRival) };
  }

  /** Adds the guesses for the element at `row`, and visits its children of the same name. */
  #visit(outer: readonly ChainLevel[], row: number): void {
    const { r, shift } = this;
    const { table } = r;
    const name = table.name(row);
    const children = sampleChildren(r, row);
    const isOpen = outer.length <= shift;
    // The outer of two open elements holds the inner as its last child.
    const holdsOpenChild = outer.length < shift;
    const asRead = this.#weigh(row, children, isOpen, isOpen ? null : endTagStart(r, row));
    const split = (headEnd: number, tailStart: number = headEnd): ChainLevel[] => [
      ...outer,
      { row, name, head: children.slice(0, headEnd), tail: children.slice(tailStart), asRead },
    ];
    const firstMisfit = r.models.of(name).firstMisfit(children);

    for (let at = 0; at <= children.length && !r.searchMeter.isSpent; at++) {
      const child = children.at(at);
      const isAfterMisfit = firstMisfit >= 0 && at > firstMisfit;
      // The element may end among the children that the sample omits, unless it must have ended before them.
      if (child?.row === Row.None) this.#isExhaustive &&= isAfterMisfit;
      else if (shift === 1 && (at === 0 || children[at - 1].row !== Row.None)) this.#addGuess(split(at), null);
      if (child?.name !== name || !isInCurrentText(r, child.row)) continue;
      // An element that recovery has ended has taken no other element's end tag.
      if (holdsOpenChild ? at < children.length - 1 : tagsOf(table, child.row) === null) continue;
      const isEmptyTag = table.hasFlag(child.row, ElementFlag.EmptyTag);
      if (isEmptyTag === (shift === 1) && this.#mayBeEndTag(child.row, row))
        this.#addGuess(split(at, at + 1), this.#asMistypedEnd(child, holdsOpenChild));
      if (isEmptyTag || (isAfterMisfit && shift === 1)) continue;
      if (this.#elementsLeft-- > 0 && outer.length < MAX_LEVELS) this.#visit(split(at + 1), child.row);
      else this.#isExhaustive = false;
    }
  }

  /** Whether the start tag of `child` may be meant as the end tag of `element`. */
  #mayBeEndTag(child: number, element: number): boolean {
    const { r } = this;
    const { table, p } = r;
    const name = table.name(child);
    if (attributeCount(r, child) > 0) return false;
    const isUsuallyEmpty = r.survey.countEmpty(name) > 1 && !holdsText(r, name);
    if (isUsuallyEmpty && holdsText(r, table.name(table.parent(element)))) return false;
    if (r.isAlwaysEmpty(name) && attributeCount(r, element) === 0) return false;
    // A tag at the start of a line, with text right after it, starts that text.
    const { start, end } = table.startTag(child);
    return indentAt(p.text, start) === null || end === p.text.length || isSpace(p.text[end]) || p.text[end] === "<";
  }

  #asMistypedEnd({ row, name }: Child, isOpen: boolean): ChainLevel {
    const tail = sampleChildren(this.r, row);
    const asRead = this.#weigh(row, tail, isOpen, isOpen ? null : endTagStart(this.r, row));
    return { row, name, head: [], tail, asRead };
  }

  /** The cost of a guess is how much worse the content gets, if each level keeps its head and gets a tail from within. */
  #addGuess(levels: readonly ChainLevel[], mistypedEnd: ChainLevel | null): void {
    const { r } = this;
    const all = mistypedEnd === null ? levels : [...levels, mistypedEnd];
    const isParentOpen = this.parentEnd === "missing";
    let [misfits, misfitsAsRead, cost] = [0, 0, EndCost.PerLevel * levels.length];
    for (const { asRead } of all) {
      misfitsAsRead += asRead.misfits;
      cost -= asRead.cost;
    }
    levels.forEach(({ row, head }, i) => {
      const inner = all.at(i + this.shift);
      let end = i === 0 || inner === undefined ? null : endTagStart(r, inner.row);
      if (i === levels.length - 1) end = mistypedEnd && r.table.startTag(mistypedEnd.row).start;
      // If the parent lacks its end tag too, the tail may belong still further out.
      const tail = i === 0 && isParentOpen ? [] : (inner?.tail ?? []);
      const weight = this.#weigh(row, head.concat(tail), i === 0 && this.parentEnd !== "next", end);
      misfits += weight.misfits;
      cost += weight.cost;
    });
    const [parent, last] = levels.slice(-2);
    cost += costOfRecursion(r, last) * (levels.length - 2);
    cost +=
      mistypedEnd === null
        ? costOfEndingAt(r, parent.name, last, isParentOpen)
        : costAsEndTag(r, parent.name, mistypedEnd);
    this.#guesses.push({ levels, mistypedEnd, misfits, addedMisfits: misfits - misfitsAsRead, cost });
  }

  /** Weighs how badly the schema and the indentation agree with these children, and with an end tag at `end`. */
  #weigh(row: number, children: readonly Child[], isOpen: boolean, end: number | null): Weight {
    const { r } = this;
    r.searchMeter.spend(CHILD_COST * (1 + children.length));
    const misfits = r.models.of(r.table.name(row)).countMisfits(children, isOpen);
    const indents = new Set<number>();
    for (const child of children) {
      const indent = child.name === TEXT ? null : this.#indentOf(child.row);
      if (indent !== null) indents.add(indent);
    }
    const ownIndent = this.#indentOf(row) ?? 0;
    const hasOutdentedChild = ownIndent > 0 && Math.min(...indents) <= ownIndent;
    const flaws = Number(indents.size > 1) + Number(hasOutdentedChild) + Number(!isAligned(r, row, end));
    return { misfits, cost: EndCost.Misfit * misfits + EndCost.Indentation * flaws };
  }

  #indentOf(row: number): number | null {
    let indent = this.#indents.get(row);
    if (indent === undefined) this.#indents.set(row, (indent = indentOf(this.r, row)));
    return indent;
  }
}
