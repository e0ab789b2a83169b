import type { ElementDecl } from "../dtd/declarations";
import { lowerBound } from "../text/search";

// The Glushkov automaton of a content model has a position for each occurrence of a name, and for each position the
// set of positions that may follow it. Written out, those sets are quadratic in the size of the model. Here each is
// a short chain of ranges whose tail is shared, so a model compiles in linear time and space, and positions with the
// same follow set, such as the alternatives of a choice, are one state from the start.

/** A set of positions: those from `low` up to `high` that can start a particle at `depth`, and those of `rest`. */
export interface Follow {
  readonly id: number;
  readonly low: number;
  readonly high: number;
  readonly depth: number;
  readonly rest: Follow | null;
  /** Whether the content may end here. */
  readonly isFinal: boolean;
}

export interface Position {
  readonly name: string;
  /** The depth of the outermost particle that can start with this position. */
  readonly reach: number;
  readonly follow: Follow;
}

export interface Model {
  readonly start: Follow;
  readonly positions: readonly Position[];
  /** The ascending indexes of each name's positions. */
  readonly byName: ReadonlyMap<string, readonly number[]>;
}

interface Particle {
  readonly name: string | null;
  readonly children: Particle[];
  readonly depth: number;
  readonly low: number;
  high: number;
  isChoice: boolean;
  isNullable: boolean;
  repeats: boolean;
  reach: number;
  follow: Follow;
}

const END: Follow = { id: 0, low: 0, high: 0, depth: 0, rest: null, isFinal: true };
const NO_CHILDREN: Particle[] = [];
const models = new WeakMap<ElementDecl, Model>();

/** The model of an element with mixed or element content, compiled on first use. */
export function modelOf(declaration: ElementDecl): Model {
  let model = models.get(declaration);
  if (model === undefined) models.set(declaration, (model = link(particlesOf(declaration.tokens))));
  return model;
}

/** Calls `visit` for those of `candidates` that are in the first range of `follow`. Gives how many it looked at. */
export function scan(
  model: Model,
  follow: Follow,
  candidates: readonly number[],
  visit: (index: number) => void,
): number {
  const first = lowerBound(candidates, follow.low);
  let at = first;
  for (; at < candidates.length && candidates[at] < follow.high; at++) {
    if (model.positions[candidates[at]].reach <= follow.depth) visit(candidates[at]);
  }
  return at - first;
}

/** The particles of a model, each before its children. */
function particlesOf(tokens: readonly string[]): Particle[] {
  const particles: Particle[] = [];
  const open: Particle[] = [];
  let count = 0;
  const add = (name: string | null): Particle => {
    const low = name === null ? count : count++;
    const particle = {
      name,
      children: name === null ? [] : NO_CHILDREN,
      depth: open.length,
      low,
      high: count,
      isChoice: false,
      isNullable: false,
      repeats: false,
      reach: 0,
      follow: END,
    };
    open.at(-1)?.children.push(particle);
    particles.push(particle);
    return particle;
  };

  let last = add(null);
  open.push(last);
  for (const token of tokens.slice(1)) {
    if (token === "(") open.push(add(null));
    else if (token === "|") open[open.length - 1].isChoice = true;
    else if (token === ")") {
      [last] = open.splice(-1);
      last.high = count;
      last.isNullable = last.isChoice ? last.children.some(isNullable) : last.children.every(isNullable);
    } else if (token === "?" || token === "*" || token === "+") {
      last.isNullable ||= token !== "+";
      last.repeats = token !== "?";
    } else if (token !== "," && token !== "#PCDATA") last = add(token);
  }
  return particles;
}

function isNullable(particle: Particle): boolean {
  return particle.isNullable;
}

/** Hands each particle's follow set down to its children. */
function link(particles: readonly Particle[]): Model {
  const positions: Position[] = [];
  const byName = new Map<string, number[]>();
  let ids = END.id;
  const range = (low: number, high: number, depth: number, rest: Follow | null): Follow => ({
    id: ++ids,
    low,
    high,
    depth,
    rest,
    isFinal: rest?.isFinal ?? false,
  });

  for (const { name, children, depth, low, high, isChoice, repeats, reach, follow } of particles) {
    const after = repeats ? range(low, high, depth, follow) : follow;
    if (name !== null) {
      positions.push({ name, reach, follow: after });
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)?.push(low);
      continue;
    }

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
  const [root] = particles;
  return { start: range(0, root.high, 0, root.isNullable ? END : null), positions, byName };
}
