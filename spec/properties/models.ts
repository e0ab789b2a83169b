import fc from "fast-check";

export type Particle = { count: string } & ({ name: string } | { separator: string; parts: Particle[] });

/** Content models over `names`, deterministic or not. */
export function modelsOver(names: string[], depth = 3): fc.Arbitrary<Particle> {
  const count = fc.constantFrom("", "", "?", "*", "+");
  const leaf = fc.record({ count, name: fc.constantFrom(...names) });
  const part = depth === 1 ? leaf : fc.oneof(leaf, modelsOver(names, depth - 1));
  return fc.record({
    count,
    separator: fc.constantFrom(",", "|"),
    parts: fc.array(part, { minLength: 1, maxLength: 3 }),
  });
}

export function written(particle: Particle): string {
  return (
    ("name" in particle ? particle.name : `(${particle.parts.map(written).join(particle.separator)})`) + particle.count
  );
}

/** Where in `children` a match can end that starts at one of `starts`. It follows 3.2.1, and has no automaton. */
export function ends(particle: Particle, children: string[], starts: number[]): number[] {
  const once = (from: number[]) => {
    if ("name" in particle) return from.filter((at) => children[at] === particle.name).map((at) => at + 1);
    if (particle.separator === "|") return particle.parts.flatMap((part) => ends(part, children, from));
    return particle.parts.reduce((reached, part) => ends(part, children, reached), from);
  };
  const found = new Set(once(starts));
  if (/[*+]/.test(particle.count)) for (const end of found) once([end]).forEach((next) => found.add(next));
  if (/[*?]/.test(particle.count)) starts.forEach((start) => found.add(start));
  return [...found];
}

/** Returns children that match the model. `below(n)` returns a random whole number less than n. */
export function instance(particle: Particle, below: (n: number) => number): string[] {
  const times = { "": 1, "?": below(2), "*": below(3), "+": 1 + below(2) }[particle.count]!;
  return Array.from({ length: times }).flatMap(() => {
    if ("name" in particle) return [particle.name];
    const { separator, parts } = particle;
    return (separator === "|" ? [parts[below(parts.length)]] : parts).flatMap((part) => instance(part, below));
  });
}

/** A source of `below` functions. */
export const choices = fc.infiniteStream(fc.noBias(fc.nat())).map((stream) => (n: number) => stream.next().value % n);
