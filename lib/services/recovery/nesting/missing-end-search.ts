import { indentAt, isSpace } from "../../../base/text/whitespace";
import { GAP, TEXT } from "../../../tree/children";
import { Row } from "../../../tree/rows";
import { tagsOf } from "../../../tree/written";
import { type ParsedNode, SAMPLE_SIZE } from "../evidence/parsed-node";
import type { Recovery } from "../recovery";
import { costAsEndTag, costOfEndingAt, costOfRecursion, EndCost, type Split } from "./missing-end-costs";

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
/** The sample of a large element has this many children on each side of a child that stands out. */
const NEIGHBOURS = 10;
/** What listing one child and weighing one child take from the search budget. */
const LISTING_COST = 12;
const WEIGHING_COST = 8;

interface Weight {
  /** The number of children that the schema does not allow where they stand. */
  readonly misfits: number;
  readonly cost: number;
}

interface ChainLevel extends Split {
  /** The weight of its content as it was read. */
  readonly asRead: Weight;
}

/** One guess at which element lacks its end tag, and where. */
interface Guess extends Weight {
  /** The open parent, and then the chain. */
  readonly levels: readonly ChainLevel[];
  /** The last level, which is the element that lacks its end tag. */
  readonly unended: Split;
  /** The start tag or empty-element tag of the same name that was meant as the end tag, if any. */
  readonly mistypedEnd: Split | undefined;
  /** How many more misfits there are than in the content as it was read. */
  readonly addedMisfits: number;
}

/** The likeliest guess. */
export interface MissingEnd extends Guess {
  readonly shift: 1 | 2;
  /** Whether the schema rules out all other guesses. */
  readonly isOnlyFit: boolean;
}

/**
 * Finds the likeliest guess by which the `shift` innermost open elements, all of one name, are not really open, so that
 * the tails belong that many levels further out. Their parent's end tag comes next, is missing too, or is unknown
 * because the input ends here.
 */
export function findMissingEnd(
  r: Recovery,
  shift: 1 | 2,
  parentEnd: "next" | "missing" | "unknown",
): MissingEnd | null {
  const { p, table, searchMeter, innermost } = r;
  const outermost = shift === 1 ? innermost : innermost.parent;
  if (!outermost.isInCurrentText || !searchMeter.spend(WEIGHING_COST)) return null;
  for (const { row } of [innermost, outermost]) table.close(row, p.input.base + p.mark);
  const { parent, name } = outermost;
  const guesses: Guess[] = [];
  let elementsLeft = MAX_ELEMENTS;

  /** Adds the guesses for an element, and visits its children of the same name. Returns false if it leaves some out. */
  function visit(outer: readonly ChainLevel[], element: ParsedNode): boolean {
    const { tail: children, asRead } = levelOf(element, outer.length <= shift);
    // The outer of two open elements holds the inner as its last child.
    const holdsOpenChild = outer.length < shift;
    const split = (headEnd: number, tailStart: number = headEnd): ChainLevel[] => [
      ...outer,
      { element, head: children.slice(0, headEnd), tail: children.slice(tailStart), asRead },
    ];
    const firstMisfit = element.model.firstMisfit(children);
    let isExhaustive = true;
    for (let at = 0; at <= children.length && !searchMeter.isSpent; at++) {
      const child = children.at(at);
      const isAfterMisfit = firstMisfit >= 0 && at > firstMisfit;
      // The element may end among the children that the sample omits, unless it must have ended before them.
      if (child?.row === Row.None) isExhaustive &&= isAfterMisfit;
      else if (shift === 1 && (at === 0 || children[at - 1].row !== Row.None)) addGuess(split(at));
      if (child?.name !== name || !child.isInCurrentText) continue;
      // An element that recovery has ended has taken no other element's end tag.
      if (holdsOpenChild ? at < children.length - 1 : tagsOf(table, child.row) === null) continue;
      if (child.isEmptyTag === (shift === 1) && mayBeEndTag(child, element))
        addGuess(split(at, at + 1), levelOf(child, holdsOpenChild));
      if (child.isEmptyTag || (isAfterMisfit && shift === 1)) continue;
      const isInReach = elementsLeft-- > 0 && outer.length < MAX_LEVELS;
      if (!isInReach || !visit(split(at + 1), child)) isExhaustive = false;
    }
    return isExhaustive;
  }

  /**
   * The cost of a guess is how much worse the content gets, if each level keeps its head and gets a tail from within.
   */
  function addGuess(levels: readonly ChainLevel[], mistypedEnd?: ChainLevel): void {
    const all = levels.concat(mistypedEnd ?? []);
    const unended = levels[levels.length - 1];
    const isParentOpen = parentEnd === "missing";
    let [misfits, misfitsAsRead, cost] = [0, 0, EndCost.PerLevel * levels.length];
    for (const { asRead } of all) {
      misfitsAsRead += asRead.misfits;
      cost -= asRead.cost;
    }
    levels.forEach(({ element, head }, i) => {
      const inner = all.at(i + shift);
      let end = i === 0 ? null : inner?.element.endTagStart;
      if (i === levels.length - 1) end = mistypedEnd?.element.startTag.start;
      // If the parent lacks its end tag too, the tail may belong still further out.
      const tail = i === 0 && isParentOpen ? [] : (inner?.tail ?? []);
      const weight = weigh(element, head.concat(tail), i === 0 && parentEnd !== "next", end);
      misfits += weight.misfits;
      cost += weight.cost;
    });
    cost += costOfRecursion(unended) * (levels.length - 2);
    cost += mistypedEnd ? costAsEndTag(mistypedEnd, unended.element.parent) : costOfEndingAt(unended, isParentOpen);
    guesses.push({ levels, unended, mistypedEnd, misfits, addedMisfits: misfits - misfitsAsRead, cost });
  }

  const head = parent.lastChildren();
  const asRead = weigh(parent, head, parentEnd !== "next");
  const isExhaustive = visit([{ element: parent, head, tail: [], asRead }], outermost);
  if (guesses.length === 0 || searchMeter.isSpent) return null;
  const best = guesses.reduce((a, b) => (b.cost < a.cost ? b : a));
  const hasRival = guesses.some(
    (other) =>
      other !== best &&
      other.addedMisfits <= best.addedMisfits &&
      (other.mistypedEnd !== undefined || best.mistypedEnd === undefined),
  );
  const fitsSchema = parent.model.isStrict && outermost.model.isStrict && best.misfits === 0;
  return { ...best, shift, isOnlyFit: isExhaustive && fitsSchema && !hasRival };
}

/** An element with all its children as the tail. */
function levelOf(element: ParsedNode, isOpen: boolean): ChainLevel {
  const tail = sampleChildren(element);
  return { element, head: [], tail, asRead: weigh(element, tail, isOpen, isOpen ? null : element.endTagStart) };
}

/** Samples the children of an element that may have taken in its siblings, around the places where these may start. */
function sampleChildren(element: ParsedNode): ParsedNode[] {
  const { r, name, indent } = element;
  const children = element.children();
  if (!r.searchMeter.spend(LISTING_COST * children.length) || children.length <= SAMPLE_SIZE)
    return children.slice(0, SAMPLE_SIZE);
  const standingOut = [
    0,
    children.length - 1,
    element.model.firstMisfit(children),
    children.findIndex((child) => child.name === name),
    children.findIndex((child) => child.name === name && !child.isAlignedWith(child.endTagStart)),
    children.findIndex((child) => child.name !== TEXT && (child.indent ?? Infinity) <= (indent ?? -1)),
  ].filter((index) => index >= 0);
  const sample: ParsedNode[] = [];
  children.forEach((child, index) => {
    if (standingOut.some((other) => Math.abs(other - index) <= NEIGHBOURS)) sample.push(child);
    else if (sample.at(-1)?.row !== Row.None) sample.push(r.node(Row.None, GAP));
  });
  return sample;
}

/** Whether the start tag of `child` may be meant as the end tag of `element`. */
function mayBeEndTag(child: ParsedNode, element: ParsedNode): boolean {
  const { r, name } = child;
  const { text } = r;
  if (child.attributeCount > 0) return false;
  if (child.emptyExamples > 1 && !child.holdsText && element.parent.holdsText) return false;
  if (r.isAlwaysEmpty(name) && element.attributeCount === 0) return false;
  // A tag at the start of a line, with text right after it, starts that text.
  const { start, end } = child.startTag;
  return indentAt(text, start) === null || end === text.length || isSpace(text[end]) || text[end] === "<";
}

/** Weighs how badly the schema and the indentation agree with these children, and with an end tag at `end`. */
function weigh(
  element: ParsedNode,
  children: readonly ParsedNode[],
  isOpen: boolean,
  end: number | null = null,
): Weight {
  element.r.searchMeter.spend(WEIGHING_COST * (1 + children.length));
  const misfits = element.model.countMisfits(children, isOpen);
  const indents = new Set<number>();
  for (const child of children) if (child.name !== TEXT && child.indent !== null) indents.add(child.indent);
  const ownIndent = element.indent ?? 0;
  const hasOutdentedChild = ownIndent > 0 && Math.min(...indents) <= ownIndent;
  const flaws = Number(indents.size > 1) + Number(hasOutdentedChild) + Number(!element.isAlignedWith(end));
  return { misfits, cost: EndCost.Misfit * misfits + EndCost.Indentation * flaws };
}
