import { isGroup, type ModelGroup, type Particle } from "../components";

/** What a group amounts to, with the groups that it refers to. */
interface Measures {
  /** The fewest and the most elements that it can match. */
  readonly min: number;
  readonly max: number;
  /** The number of particles once it is written out. */
  readonly size: number;
}

const known = new WeakMap<ModelGroup, Measures>();

/** Effective Total Range, and the size. Groups that refer to each other can multiply, but each is measured once. */
export function measuresOf({ min, max, term }: Particle): Measures {
  if (!isGroup(term)) return { min, max, size: 1 + (term.kind === "element" ? term.substitutes.length : 0) };
  const inner = known.get(term) ?? measureGroup(term);
  return { min: min === 0 ? 0 : min * inner.min, max: inner.max === 0 ? 0 : max * inner.max, size: inner.size };
}

/** Particle Emptiable */
export function isEmptiable(particle: Particle): boolean {
  return measuresOf(particle).min === 0;
}

function measureGroup(group: ModelGroup): Measures {
  const isChoice = group.kind === "choice" && group.particles.length > 0;
  const total = { min: isChoice ? Infinity : 0, max: 0, size: 1 };
  for (const particle of group.particles) {
    const { min, max, size } = measuresOf(particle);
    total.min = isChoice ? Math.min(total.min, min) : total.min + min;
    total.max = isChoice ? Math.max(total.max, max) : total.max + max;
    total.size += size;
  }
  known.set(group, total);
  return total;
}
