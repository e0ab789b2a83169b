import { bareName } from "../../../base/messages/wording";
import { indentAt } from "../../../base/text/whitespace";
import { type Child, TEXT } from "../../../tree/children";
import { localNameOf } from "../../../tree/namespaces";
import type { Matcher, Point } from "../../../validator/matcher";
import type { FixContext } from "../context";
import { EDGE } from "../usage";
import type { Candidates } from "./candidates";
import type { ContentChange } from "./changes";
import { isInvisible } from "./fixes";

/**
 * What each kind of change costs. It only ranks repairs with equally many changes: the likelier slip is the cheaper.
 */
const BASE: Readonly<Record<ContentChange["kind"], number>> = {
  rename: 10,
  move: 60,
  swap: 85,
  wrap: 70,
  insert: 115,
  unwrap: 130,
  delete: 140,
  replace: 180,
};

/** The penalties that are added to the base cost. */
const enum Extra {
  /** For each slip of the finger between two names. */
  Typo = 15,
  /** For taking a declared name for a misspelling, and for giving an element a name that its content does not fit. */
  Misfit = 70,
  /** For two neighbours that the document has nowhere else. */
  NewPair = 7,
  /** For a wrapper that the document has nowhere in such a parent, and again if nowhere at all. */
  NewElement = 10,
  RequiredAttribute = 8,
  /** For a wrapper that holds text, and does not have one of the usual names for a paragraph. */
  Special = 3,
  /** For a wrapper that ends between two children that are indented deeper than its siblings. */
  Indentation = 16,
  /** For a wrapper that the document does not use, around one child that its parent has only too many of. */
  Surplus = 120,
  /** Breaks ties: for each letter in the name of a wrapper, as the common elements have the short names. */
  Letter = 0.02,
  /** For each element after the first that is inserted or wrapped around. */
  Element = 45,
  /** Breaks ties: for each child that a change passes, and for each that it moves. */
  Child = 0.001,
}

/** A sibling of the same name is looked for this far on each side. */
const MAX_SIBLINGS = 16;

export const PARAGRAPH = /^(p|para|paragraph)$/;

/** Weighs the changes to the children of one element. */
export class Costs {
  readonly #children: readonly Child[];
  readonly #context: FixContext;
  readonly #parent: string;

  constructor(private readonly candidates: Candidates) {
    this.#children = candidates.children;
    this.#context = candidates.context;
    this.#parent = candidates.parentName;
  }

  of(change: ContentChange, from: Point): number {
    return BASE[change.kind] + this.#extra(change, from);
  }

  #extra(change: ContentChange, from: Point): number {
    const { at } = change;
    switch (change.kind) {
      case "insert":
        return Extra.Element * (change.names.length - 1) - Extra.Child * at;
      case "rename":
        return this.#rename(at, change.name, from);
      case "move": {
        const { end, to } = change;
        const pairs = this.#newPair(to - 1, at) + this.#newPair(end - 1, to) + this.#newPair(at - 1, end);
        // Of two neighbours in the wrong order, the second is the one that does not fit.
        return pairs / 4 + Extra.Child * (Math.abs(to - at) + 100 * (end - at));
      }
      case "wrap":
        return this.#wrap(at, change.end, change.names);
      case "unwrap":
        return this.#nameAt(at) === this.#parent ? -BASE.wrap : 0;
      case "delete":
        // Of two equal neighbours, the second is the one to delete.
        return isInvisible(this.#context.table, this.#children[at]) ? -BASE.delete : -Extra.Child * at;
      case "replace":
        // Where the order is free, either of two equal children could be replaced, and it is the second that does not fit.
        return this.candidates.matcher.automaton?.needed === undefined ? 0 : -Extra.Child * at;
      default:
        return 0;
    }
  }

  #rename(at: number, name: string, from: Point): number {
    const child = this.#children[at];
    const distance = this.candidates.nearMiss(from.state, child.name)?.distance ?? 0;
    const misfits =
      Number(!this.#context.matchers.lacks(child.name)) +
      Number(!this.#context.fits(child.row, this.candidates.matcher.childType(name)));
    return Extra.Typo * distance + Extra.Misfit * misfits + this.#newElement(at, at + 1, name) / 4;
  }

  #wrap(at: number, end: number, names: readonly string[]): number {
    const { candidates } = this;
    const { usage } = this.#context;
    const wrapper = candidates.innermostOf(names);
    const inner = names[names.length - 1];
    const isNew = (first: string, second: string): number => Number(usage.countPairs(inner, first, second) === 0);
    const depth = this.#depthAt(at);
    const isDeeper =
      depth >
      Math.min(this.#depthAt(at - 1), this.#depthAt(end), this.#depthAt(0), this.#depthAt(this.#children.length - 1));
    const splits = isDeeper ? Number(this.#depthAt(at - 1) === depth) + Number(this.#depthAt(end) === depth) : 0;
    const isSurplus = !isDeeper && end === at + 1 && usage.countIn(this.#parent, names[0]) === 0 && this.#isSurplus(at);
    return (
      this.#newElement(at, end, names[0]) +
      (isSurplus ? Extra.Surplus : 0) +
      Extra.Letter * localNameOf(bareName(inner)).length +
      Extra.NewPair * (isNew(EDGE, this.#nameAt(at)) + isNew(this.#nameAt(end - 1), EDGE)) +
      Extra.RequiredAttribute * candidates.countNeedingAttributes(names) +
      Extra.Indentation * splits +
      Extra.Element * (names.length - 1) +
      (names.length > 1 && usage.countIn(names[0], inner) === 0 ? Extra.NewElement : 0) +
      (wrapper.allows(TEXT) && !PARAGRAPH.test(inner) ? Extra.Special : 0) +
      this.#looseness(wrapper, inner, at) +
      Extra.Child * (end - at)
    );
  }

  /** Whether a child has a place in its parent, and a sibling of the same name. */
  #isSurplus(at: number): boolean {
    const { name } = this.#children[at];
    const near = this.#children.slice(Math.max(0, at - MAX_SIBLINGS), at + MAX_SIBLINGS);
    return (
      name !== TEXT && this.candidates.matcher.allows(name) && near.filter((each) => each.name === name).length > 1
    );
  }

  /**
   * A tie-breaker below 2. It prefers a wrapper that often starts with this child, and then one that allows little
   * else.
   */
  #looseness(matcher: Matcher, wrapper: string, at: number): number {
    const uses = this.#context.usage.countPairs(wrapper, EDGE, this.#nameAt(at));
    const isMixed = matcher.type.content !== "children" && this.#nameAt(at) !== TEXT;
    return 1 / (1 + uses) + (Number(isMixed) + 1 - 1 / (1 + (matcher.expected(matcher.start)?.length ?? Infinity))) / 4;
  }

  /** The penalty for putting an element of this name in the place of the children from `at` up to `end`. */
  #newElement(at: number, end: number, name: string): number {
    const [{ usage }, parent] = [this.#context, this.#parent];
    const pairs = [
      usage.countPairs(parent, this.#nameAt(at - 1), name),
      usage.countPairs(parent, name, this.#nameAt(end)),
    ];
    const uses = usage.countIn(parent, name);
    return (
      Extra.NewPair * countZeros(pairs) + Extra.NewElement * countZeros([uses, usage.count(name)]) + 1 / (1 + uses)
    );
  }

  #newPair(first: number, second: number): number {
    return this.#context.usage.countPairs(this.#parent, this.#nameAt(first), this.#nameAt(second)) === 0
      ? Extra.NewPair
      : 0;
  }

  #nameAt(at: number): string {
    return at < 0 ? EDGE : (this.#children.at(at)?.name ?? EDGE);
  }

  /** How far a child is indented. Infinity if there is none, or it starts no line. */
  #depthAt(at: number): number {
    const child = at < 0 ? undefined : this.#children.at(at);
    if (child === undefined || child.name === TEXT) return Infinity;
    const { source, start } = this.#context.table.startPoint(child.row);
    return indentAt(source.text, start)?.length ?? Infinity;
  }
}

function countZeros(counts: readonly number[]): number {
  return counts.filter((count) => count === 0).length;
}
