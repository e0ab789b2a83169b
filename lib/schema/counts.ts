import { type Group, type NameParticle, type Particle, walk } from "./particles";

// Expressions with counts, such as `maxOccurs="50"` and `[0-9]{1,15}`. A count is never unrolled. The Glushkov automaton
// sees a plain loop, and `CountingDfa` keeps track of how many more times each loop has to run and may run.

interface Counted {
  readonly min: number;
  /** Infinity if there is no bound. */
  readonly max: number;
  readonly isNullable: boolean;
  /** The innermost counter at or around this particle. `assignCounters` sets it. */
  counter: Counter | null;
}

/** Stands for one symbol of the input, among those that its label allows. */
export interface Leaf<Label> extends NameParticle, Counted {
  readonly label: Label;
}

export interface Compound<Label> extends Group, Counted {
  readonly particles: readonly Expression<Label>[];
}

/** A tree, in which no particle may stand twice. */
export type Expression<Label> = Leaf<Label> | Compound<Label>;

/** Counts the iterations of one particle. */
export interface Counter {
  readonly particle: Counted & Particle;
  readonly outer: Counter | null;
  /** 1 for the outermost. */
  readonly depth: number;
}

/**
 * For each counter from the outermost in, two numbers: how many more iterations are needed after the current one, and
 * how many are allowed. A range stands for all the ways in which the input so far can be divided into iterations.
 */
export type Counts = readonly number[];

export const NO_COUNTS: Counts = [];
/** See `isFarOn`. */
const FAR = 300;

export function leaf<Label>(label: Label, min: number = 1, max: number = 1): Leaf<Label> {
  return {
    kind: "name",
    name: "",
    occurrence: occurrenceOf(min, max),
    min,
    max,
    isNullable: min === 0,
    counter: null,
    label,
  };
}

/** `max` must be at least 1. */
export function compound<Label>(
  kind: Group["kind"],
  particles: readonly Expression<Label>[],
  least: number = 1,
  max: number = 1,
): Compound<Label> {
  const canBeEmpty = kind === "seq" ? particles.every(isNullable) : particles.some(isNullable);
  // Empty iterations can make up any minimum.
  const min = canBeEmpty ? 0 : least;
  return { kind, particles, occurrence: occurrenceOf(min, max), min, max, isNullable: min === 0, counter: null };
}

function isNullable(particle: Counted): boolean {
  return particle.isNullable;
}

export function occurrenceOf(min: number, max: number): Particle["occurrence"] {
  if (max > 1) return min === 0 ? "*" : "+";
  return min === 0 ? "?" : "";
}

export function assignCounters<Label>(expression: Compound<Label>): void {
  walk(expression, {
    enter(each: Particle, parent: Group | null): void {
      const particle = each as Expression<Label>;
      const outer = (parent as Compound<Label> | null)?.counter ?? null;
      const isCounted = particle.min > 1 || (particle.max > 1 && particle.max < Infinity);
      particle.counter = isCounted ? { particle, outer, depth: (outer?.depth ?? 0) + 1 } : outer;
    },
  });
}

/** Returns counts that allow just what `a` and `b` allow together, or null if no single counts do. */
export function merged(a: Counts, b: Counts): Counts | null {
  let [isInA, isInB, differences, differing] = [true, true, 0, 0];
  for (let i = 0; i < a.length; i += 2) {
    if (a[i] === b[i] && a[i + 1] === b[i + 1]) continue;
    isInA &&= a[i] <= b[i] && b[i + 1] <= a[i + 1];
    isInB &&= b[i] <= a[i] && a[i + 1] <= b[i + 1];
    differences++;
    differing = i;
  }
  if (isInA || isInB) return isInA ? a : b;
  const i = differing;
  if (differences > 1 || a[i] > b[i + 1] + 1 || b[i] > a[i + 1] + 1) return null;
  return a.toSpliced(i, 2, Math.min(a[i], b[i]), Math.max(a[i + 1], b[i + 1]));
}

/** The first `length` numbers of the counts, once the last of those loops starts again. Null if it may not. */
export function repeated(counts: Counts, length: number): Counts | null {
  if (counts[length - 1] === 0) return null;
  const next = counts.slice(0, length);
  next[length - 2] = Math.max(0, counts[length - 2] - 1);
  next[length - 1]--;
  return next;
}

/** Adds the counts of the loops that start at a position. At an unknown place, any of them may end at once. */
export function entered(kept: Counts | null, innermost: Counter | null): Counts {
  const keptDepth = (kept?.length ?? 0) / 2;
  if (innermost === null || innermost.depth === keptDepth) return kept ?? NO_COUNTS;
  const inner: number[] = [];
  for (
    let counter: Counter | null = innermost;
    counter !== null && counter.depth > keptDepth;
    counter = counter.outer
  ) {
    const { min, max } = counter.particle;
    inner.push(max - 1, kept === null ? 0 : Math.max(0, min - 1));
  }
  return (kept ?? NO_COUNTS).concat(inner.reverse());
}

/** Whether the loops at a position have run so often, together, that these counts are unlikely to come again. */
export function isFarOn(counts: Counts, innermost: Counter | null): boolean {
  let runs = 1;
  for (let counter = innermost; counter !== null; counter = counter.outer) {
    const { min, max } = counter.particle;
    const [needed, allowed] = [counts[2 * counter.depth - 2], counts[2 * counter.depth - 1]];
    // Once a loop without a maximum has reached its minimum, its counts stay the same.
    runs *= max < Infinity ? max - allowed : needed > 0 ? min - needed : 1;
  }
  return runs > FAR;
}
