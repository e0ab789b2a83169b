import { lowerBound } from "../base/collections/binary-search";
import { type Group, type Particle, walk } from "./particles";

// The Glushkov automaton of a content model has a position for each occurrence of a name, and for each position the
// set of positions that may follow it. Written out, those sets are quadratic in the size of the model. Here each is
// a short chain of ranges whose tail is shared, so a model compiles in linear time and space, and positions with the
// same follow set, such as the alternatives of a choice, are one state from the start.

/** A follow set: the positions from `low` up to `high` that can start a particle at `depth`, and the set `rest`. */
export interface Follow {
  readonly id: number;
  readonly low: number;
  readonly high: number;
  readonly depth: number;
  readonly rest: Follow | null;
  /** The particle that starts again in this range if it `isLoop`, or else the sequence that goes on in it. */
  readonly owner: Particle | null;
  readonly isLoop: boolean;
  /** Whether the content may end here. */
  readonly isFinal: boolean;
}

export interface Position {
  readonly name: string;
  readonly particle: Particle;
  /** The depth of the outermost particle that can start with this position. */
  readonly reach: number;
  readonly follow: Follow;
}

/** A Glushkov automaton. `Dfa` runs it, and so does `CountingDfa`. */
export interface Glushkov {
  readonly start: Follow;
  readonly positions: readonly Position[];
  /** The ascending indexes of each name's positions. */
  readonly byName: ReadonlyMap<string, readonly number[]>;
}

/** The facts about one particle, whose positions run from `low` up to `high`. */
interface Term {
  readonly particle: Particle;
  readonly children: Term[];
  readonly depth: number;
  readonly low: number;
  high: number;
  isNullable: boolean;
  reach: number;
  follow: Follow;
}

const END: Follow = { id: 0, low: 0, high: 0, depth: 0, rest: null, owner: null, isLoop: false, isFinal: true };
const NO_CHILDREN: Term[] = [];

export function glushkovAutomaton(model: Group): Glushkov {
  return link(termsOf(model));
}

/** Calls `visit` for each of `candidates` that is in the first range of `follow`. Returns how many it examined. */
export function scan(
  automaton: Glushkov,
  follow: Follow,
  candidates: readonly number[],
  visit: (index: number) => void,
): number {
  const first = lowerBound(candidates, follow.low);
  let at = first;
  for (; at < candidates.length && candidates[at] < follow.high; at++) {
    if (automaton.positions[candidates[at]].reach <= follow.depth) visit(candidates[at]);
  }
  return at - first;
}

/** A term for each particle of a model, each before its children. */
function termsOf(model: Group): Term[] {
  const terms: Term[] = [];
  const open: Term[] = [];
  let count = 0;
  walk(model, {
    enter(particle: Particle): void {
      const isName = particle.kind === "name";
      const term = {
        particle,
        children: isName ? NO_CHILDREN : [],
        depth: open.length,
        low: isName ? count++ : count,
        high: count,
        isNullable: particle.occurrence === "?" || particle.occurrence === "*",
        reach: 0,
        follow: END,
      };
      if (open.length > 0) open[open.length - 1].children.push(term);
      terms.push(term);
      if (!isName) open.push(term);
    },
    leave({ kind }: Group): void {
      const [term] = open.splice(-1);
      term.high = count;
      term.isNullable ||= kind === "choice" ? term.children.some(isNullable) : term.children.every(isNullable);
    },
  });
  return terms;
}

function isNullable(term: Term): boolean {
  return term.isNullable;
}

/** Hands each particle's follow set down to its children. */
function link(terms: readonly Term[]): Glushkov {
  const positions: Position[] = [];
  const byName = new Map<string, number[]>();
  let ids = END.id;
  let owner: Particle | null = null;
  const range = (low: number, high: number, depth: number, rest: Follow | null, isLoop: boolean = false): Follow => ({
    id: ++ids,
    low,
    high,
    depth,
    rest,
    owner,
    isLoop,
    isFinal: rest?.isFinal ?? false,
  });

  for (const { particle, children, depth, low, high, reach, follow } of terms) {
    const repeats = particle.occurrence === "*" || particle.occurrence === "+";
    owner = particle;
    const after = repeats ? range(low, high, depth, follow, true) : follow;
    if (particle.kind === "name") {
      const { name } = particle;
      positions.push({ name, particle, reach, follow: after });
      const indexes = byName.get(name);
      if (indexes === undefined) byName.set(name, [low]);
      else indexes.push(low);
      continue;
    }

    const isChoice = particle.kind === "choice";
    let isFirst = true;
    for (const child of children) {
      child.reach = isFirst ? reach : child.depth;
      isFirst &&= isChoice || child.isNullable;
    }
    let next = after;
    for (const child of children.toReversed()) {
      child.follow = next;
      if (isChoice) continue;
      if (!child.isNullable) next = range(child.low, child.high, child.depth, null);
      else if (next === after) next = range(child.low, child.high, child.depth, after);
      // A run of optional siblings is one range, so that a chain is never much longer than the model is deep.
      else next = range(child.low, next.high, child.depth, next.rest);
    }
  }
  const [root] = terms;
  owner = null;
  return { start: range(0, root.high, 0, root.isNullable ? END : null), positions, byName };
}
