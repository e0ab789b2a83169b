import { MAX_EDITS } from "../../../base/diagnostics/fix";
import { bareName } from "../../../base/messages/wording";
import type { Meter } from "../../../schema/meter";
import type { Particle } from "../../../schema/types";
import type { Child } from "../../../tree/children";
import type { Matcher } from "../../../validator/matcher";
import type { Candidates } from "./candidates";
import type { RepairStep } from "./changes";

/** Only a model with up to this many particles is looked at. */
const MAX_PARTICLES = 2000;
/** In transitions. */
const PARTICLE_COST = 20;
/** More moves than this in one element are reported as one fault of order. */
const MAX_MOVES = 3;

/** Each search has its own matchers, and so pays for their ranks itself. */
const ranksByMatcher = new WeakMap<Matcher, ReadonlyMap<string, number>>();

/**
 * All the children of an element in the order of its model, if that makes them valid. A program that writes the fields
 * of a record as they come gets so many wrong that no few moves explain it.
 */
export function sortedByModel({ matcher, children, context }: Candidates): Child[] | null {
  const { content, model } = matcher.type;
  if (content !== "children" || !matcher.isOrdered || children.length < 2 || children.length > MAX_EDITS) return null;
  const ranks = ranksByMatcher.get(matcher) ?? ranksIn(model?.outline() ?? null, context.matchers.meter);
  ranksByMatcher.set(matcher, ranks);
  const rankOf = ({ name }: Child): number => ranks.get(bareName(name)) ?? -1;
  if (children.some((child) => rankOf(child) < 0)) return null;
  const sorted = children.toSorted((a, b) => rankOf(a) - rankOf(b));
  return matcher.run(matcher.start, sorted)?.isFinal === true ? sorted : null;
}

/** Whether the steps of a repair explain the children better than that they are all in the wrong order. */
export function isPlainerThanSorting(steps: readonly RepairStep[], children: readonly Child[]): boolean {
  const kinds = steps.map(({ change }) => change.kind);
  // Among children that repeat, two faults are likelier than a shuffle. That is not so among the fields of a record.
  if (kinds.length <= 2 && new Set(children.map(({ name }) => name)).size < children.length) return true;
  if (kinds.length === 1) return kinds[0] !== "delete" && kinds[0] !== "replace";
  return kinds.length <= MAX_MOVES && kinds.every((kind) => kind === "move" || kind === "swap");
}

/** All names in a group that repeats, or whose order is free, have one rank, so that they keep the writer's order. */
function ranksIn(model: Particle | null, meter: Meter): ReadonlyMap<string, number> {
  const ranks = new Map<string, number>();
  const pending: [Particle, number | null][] = model === null ? [] : [[model, null]];
  for (let number = 0, next; (next = pending.pop()) !== undefined; number++) {
    const [particle, shared] = next;
    if (number > MAX_PARTICLES || !meter.spend(PARTICLE_COST)) return new Map();
    const isFree = particle.kind === "all" || particle.occurrence === "*" || particle.occurrence === "+";
    const rank = shared ?? (isFree ? number : null);
    if (particle.kind !== "name") for (const each of particle.particles.toReversed()) pending.push([each, rank]);
    else if (!ranks.has(particle.name)) ranks.set(particle.name, rank ?? number);
  }
  return ranks;
}
