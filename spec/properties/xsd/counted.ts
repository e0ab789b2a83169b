import fc from "fast-check";
import { type Below, pick, times } from "./common";

// Expressions with counts, for both content models and patterns, and the plainest ways of answering questions on them.

export type Counted<Leaf> = { min: number; max: number } & (
  { leaf: Leaf } | { kind: "sequence" | "choice"; parts: Counted<Leaf>[] }
);

export type Range = readonly [min: number, max: number];

// prettier-ignore
export const RANGES: Range[] = [
  [1, 1], [1, 1], [1, 1], [0, 1], [0, Infinity], [1, Infinity], [2, Infinity], [0, 0],
  [0, 2], [1, 2], [2, 2], [2, 2], [2, 3], [3, 3], [3, 4], [1, 3],
];

export function groupsOf<Leaf>(leaves: fc.Arbitrary<Leaf>, ranges: Range[], depth = 3): fc.Arbitrary<Counted<Leaf>> {
  const range = fc.noBias(fc.constantFrom(...ranges));
  const single = fc.tuple(range, fc.noBias(leaves)).map(([[min, max], leaf]) => ({ min, max, leaf }));
  const part = depth === 1 ? single : fc.oneof(single, groupsOf(leaves, ranges, depth - 1));
  return fc
    .tuple(range, fc.constantFrom("sequence", "choice"), fc.array(part, { minLength: 1, maxLength: 3 }))
    .map(([[min, max], kind, parts]) => ({ min, max, kind, parts }));
}

/** Whether the symbols match, by trying every way of dividing them (3.9.4). */
export function matches<Leaf>(root: Counted<Leaf>, symbols: string[], allows: (leaf: Leaf, symbol: string) => boolean) {
  const ends = (each: Counted<Leaf>, starts: number[]): number[] => {
    const once = (from: number[]) => {
      if ("leaf" in each)
        return from.filter((at) => at < symbols.length && allows(each.leaf, symbols[at])).map((at) => at + 1);
      if (each.kind === "choice") return each.parts.flatMap((part) => ends(part, from));
      return each.parts.reduce((reached, part) => ends(part, reached), from);
    };
    const found = new Set<number>();
    for (let count = 0, reached = starts; count <= each.max && reached.length > 0; count++) {
      if (count >= each.min) reached = reached.filter((at) => !found.has(at) && found.add(at));
      reached = [...new Set(once(reached))];
    }
    return [...found];
  };
  return ends(root, [0]).includes(symbols.length);
}

/** Symbols that match or nearly do: a count may be off by one, and a symbol may be added, dropped or replaced. */
export function nearMatch<Leaf>(
  root: Counted<Leaf>,
  alphabet: string[],
  allows: (leaf: Leaf, symbol: string) => boolean,
  below: Below,
) {
  const isSloppy = below(3) === 0;
  const symbols: string[] = [];
  const add = (each: Counted<Leaf>) => {
    const { min } = each;
    const max = Math.min(each.max, min + 3);
    const count =
      isSloppy && below(4) === 0
        ? pick(below, [min - 1, max + 1])
        : pick(below, [min, max, min + below(max - min + 1)]);
    for (let i = 0; i < count && symbols.length < 80; i++) {
      if (!("leaf" in each)) {
        (each.kind === "choice" ? [pick(below, each.parts)] : each.parts).forEach(add);
        continue;
      }
      const allowed = alphabet.filter((symbol) => allows(each.leaf, symbol));
      symbols.push(pick(below, allowed.length > 0 ? allowed : alphabet));
    }
  };
  add(root);
  if (below(2) === 0)
    symbols.splice(below(symbols.length + 1), below(2), ...times(below(2), () => pick(below, alphabet)));
  return symbols;
}

interface State<Leaf> {
  empty: State<Leaf>[];
  step?: { particle: Counted<Leaf> & { leaf: Leaf }; next: State<Leaf> };
}

/**
 * Whether some input leaves two particles that can take the next symbol. As Appendix H says, it unrolls the counts
 * into an automaton whose steps remember their particle, and then visits every set of states that an input reaches.
 * Returns null for the rare model that has too many of those.
 */
export function isAmbiguous<Leaf>(
  root: Counted<Leaf>,
  alphabet: string[],
  allows: (leaf: Leaf, symbol: string) => boolean,
) {
  const once = (each: Counted<Leaf>, next: State<Leaf>): State<Leaf> => {
    if ("leaf" in each) return { empty: [], step: { particle: each, next } };
    if (each.kind === "sequence") return each.parts.reduceRight((rest, part) => unrolled(part, rest), next);
    return { empty: each.parts.map((part) => unrolled(part, next)) };
  };
  const unrolled = (each: Counted<Leaf>, next: State<Leaf>) => {
    let first: State<Leaf> = { empty: [next] };
    if (each.max === Infinity) first.empty.push(once(each, first));
    else for (let i = each.min; i < each.max; i++) first = { empty: [next, once(each, first)] };
    for (let i = 0; i < each.min; i++) first = once(each, first);
    return first;
  };
  const ids = new Map<State<Leaf>, number>();
  const idOf = (state: State<Leaf>) => ids.get(state) ?? ids.set(state, ids.size).size - 1;
  const sets = new Map([["start", [unrolled(root, { empty: [] })]]]);
  for (const states of sets.values()) {
    if (sets.size > 2000) return null;
    const closure = new Set(states);
    for (const { empty } of closure) empty.forEach((state) => closure.add(state));
    const steps = [...closure].flatMap(({ step }) => step ?? []);
    for (const symbol of alphabet) {
      const taken = steps.filter(({ particle }) => allows(particle.leaf, symbol));
      if (taken.some(({ particle }) => particle !== taken[0].particle)) return true;
      const next = taken.map((step) => step.next);
      const key = next.map(idOf).sort().join();
      if (!sets.has(key)) sets.set(key, next);
    }
  }
  return false;
}
