import { bareName } from "../../../base/messages/wording";
import type { Particle } from "../../../schema/types";
import type { Child } from "../../../tree/children";
import type { Matcher } from "../../../validator/matcher";

/** Only a model with up to this many particles is looked at. */
const MAX_PARTICLES = 2000;

/**
 * The children in the order of their model, if that makes them valid. A program that writes the fields of a record as
 * they come gets so many wrong that no few moves explain it.
 */
export function sortedByModel(matcher: Matcher, children: readonly Child[]): Child[] | null {
  const outline = matcher.type.content === "children" && matcher.isOrdered ? matcher.type.model?.outline() : null;
  const ranks = outline ? ranksIn(outline) : null;
  const rankOf = ({ name }: Child): number | undefined => ranks?.get(bareName(name));
  if (children.some((child) => rankOf(child) === undefined)) return null;
  const sorted = children.toSorted((a, b) => (rankOf(a) ?? 0) - (rankOf(b) ?? 0));
  return matcher.run(matcher.start, sorted)?.isFinal === true ? sorted : null;
}

/** All names in a group that repeats, or whose order is free, have one rank, so that they keep the writer's order. */
function ranksIn(model: Particle): Map<string, number> | null {
  const ranks = new Map<string, number>();
  const pending: [Particle, number | null][] = [[model, null]];
  for (let number = 0, next; (next = pending.pop()) !== undefined; number++) {
    const [particle, shared] = next;
    if (number > MAX_PARTICLES) return null;
    const isFree = particle.kind === "all" || particle.occurrence === "*" || particle.occurrence === "+";
    const rank = shared ?? (isFree ? number : null);
    if (particle.kind !== "name") for (const each of particle.particles.toReversed()) pending.push([each, rank]);
    else if (!ranks.has(particle.name)) ranks.set(particle.name, rank ?? number);
  }
  return ranks;
}
