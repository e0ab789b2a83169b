import { tag } from "../../../base/messages/wording";
import type { Meter } from "../../meter";
import {
  type ElementDeclaration,
  isGroup,
  modelGroup,
  type ModelGroup,
  once,
  type Particle,
  type ValueConstraint,
} from "../components";
import type { Origin } from "../derivation";
import { isDerived } from "../subtypes";
import { allows, describeWildcard, isAsStrict, isSubset, LAX_WILDCARD, type Wildcard } from "../wildcard";
import { isEmptiable, measuresOf } from "./measures";

// Particle Valid (Restriction), Structures 3.9.6. Each case is a method, named as in the specification.

/** The cost in transitions of comparing two particles. */
const COMPARISON_COST = 8;

type Range = Pick<Particle, "min" | "max">;

/** Why a particle is no restriction of another. Most are thrown away, so the words are made only when asked for. */
export interface Mismatch {
  readonly constraint: string;
  readonly origin: Origin | null;
  readonly baseOrigin: Origin | null;
  problem(): string;
  /** Whether the two particles were evidently meant to correspond. */
  readonly isSpecific: boolean;
}

export class RestrictionChecker {
  constructor(
    private readonly meter: Meter,
    private readonly isSameValue: (element: ElementDeclaration, a: ValueConstraint, b: ValueConstraint) => boolean,
  ) {}

  /** Returns null if `derived` is a restriction of `base`, or the meter runs out. */
  check(derived: Particle, base: Particle): Mismatch | null {
    if (!this.meter.spend((measuresOf(derived).size + measuresOf(base).size) * COMPARISON_COST)) return null;
    const [own, inherited] = [simplified(derived), simplified(base)];
    if (own === null)
      return isEmptiable(base)
        ? null
        : mismatch("cos-particle-restrict.2", derived, base, () => "it allows no element, but its base needs one");
    if (inherited === null) return mismatch("cos-particle-restrict.2", own, base, () => "its base allows no element");
    const found = this.#restricts(own, inherited);
    return this.meter.isSpent ? null : found;
  }

  /** `checksCount` is false for the particles inside a group that restricts a wildcard, whose total is what counts. */
  #restricts(derived: Particle, base: Particle, checksCount: boolean = true): Mismatch | null {
    if (!this.meter.spend(COMPARISON_COST)) return null;
    const [own, inherited] = [derived.term, base.term];
    if (inherited.kind === "wildcard") {
      if (isGroup(own)) return this.#nsRecurseCheckCardinality(derived, own, base, checksCount);
      const found =
        own.kind === "element" ? nsCompat(derived, own, base, inherited) : nsSubset(derived, own, base, inherited);
      return found ?? (checksCount ? occurrenceRange("rcase-NSCompat.2", derived, derived, base) : null);
    }
    if (own.kind === "element") {
      if (inherited.kind === "element") return this.#nameAndTypeOk(derived, own, base, inherited);
      // Particle Derivation OK (Elt:All/Choice/Sequence -- RecurseAsIfGroup)
      return this.#restricts(once(modelGroup(inherited.kind, [derived]), derived.origin), base);
    }
    if (isGroup(own) && isGroup(inherited)) {
      if (own.kind === inherited.kind) return this.#recurse(derived, own, base, inherited);
      if (own.kind === "sequence" && inherited.kind === "all")
        return this.#recurseUnordered(derived, own, base, inherited);
      if (own.kind === "sequence" && inherited.kind === "choice") return this.#mapAndSum(derived, own, base, inherited);
    }
    return cannotStandFor("cos-particle-restrict.2", derived, base);
  }

  /** Particle Restriction OK (Elt:Elt -- NameAndTypeOK) */
  #nameAndTypeOk(
    derived: Particle,
    own: ElementDeclaration,
    base: Particle,
    inherited: ElementDeclaration,
  ): Mismatch | null {
    if (own.name !== inherited.name) return cannotStandFor("rcase-NameAndTypeOK.1", derived, base);
    const fault = (clause: string, problem: string): Mismatch =>
      mismatch(`rcase-NameAndTypeOK.${clause}`, derived, base, () => `${describe(derived)} ${problem}`, true);
    const count = occurrenceRange("rcase-NameAndTypeOK.2", derived, derived, base, true);
    if (count !== null || own === inherited) return count;
    if (own.isNillable && !inherited.isNillable) return fault("3.2.1", "is nillable, but not in the base");
    if (
      inherited.value?.isFixed === true &&
      !(own.value?.isFixed === true && this.isSameValue(inherited, own.value, inherited.value))
    )
      return fault("3.2.2", "does not keep the fixed value that it has in the base");
    if (!own.constraints.every((constraint) => inherited.constraints.includes(constraint)))
      return fault("3.2.3", "has a key or a uniqueness constraint that the base lacks");
    if (!inherited.block.every((method) => own.block.includes(method)))
      return fault("3.2.4", "blocks less than it does in the base");
    this.meter.spend(own.type.depth);
    return isDerived(own.type, inherited.type, ["extension"])
      ? null
      : fault("3.2.5", "has a type that is no restriction of its type in the base");
  }

  /** Particle Derivation OK (All/Choice/Sequence:Any -- NSRecurseCheckCardinality) */
  #nsRecurseCheckCardinality(
    derived: Particle,
    own: ModelGroup,
    base: Particle,
    checksCount: boolean,
  ): Mismatch | null {
    for (const particle of own.particles) {
      const found = this.#restricts(particle, base, false);
      if (found !== null) return found;
    }
    return checksCount
      ? occurrenceRange("rcase-NSRecurseCheckCardinality.2", measuresOf(derived), derived, base)
      : null;
  }

  /** Particle Derivation OK (All:All,Sequence:Sequence -- Recurse), and (Choice:Choice -- RecurseLax) */
  #recurse(derived: Particle, own: ModelGroup, base: Particle, inherited: ModelGroup): Mismatch | null {
    const isLax = own.kind === "choice";
    const constraint = isLax ? "rcase-RecurseLax" : "rcase-Recurse";
    const count = occurrenceRange(`${constraint}.1`, derived, derived, base);
    if (count !== null) return count;
    let next = 0;
    for (const particle of own.particles) {
      let best: Mismatch | null = null;
      for (;;) {
        const candidate = inherited.particles.at(next++);
        if (candidate === undefined) return best ?? withoutPlace(`${constraint}.2`, particle, base);
        const found = this.#restricts(particle, candidate);
        if (found === null) break;
        if (found.isSpecific) best ??= found;
        if (!isLax && !isEmptiable(candidate)) return best ?? found;
      }
      // The members of a substitution group have one origin, and no order.
      const { origin } = inherited.particles[next - 1];
      while (isLax && next > 0 && inherited.particles[next - 1].origin === origin) next--;
    }
    return isLax ? null : leftOut(`${constraint}.2.2`, derived, inherited.particles.slice(next));
  }

  /** Particle Derivation OK (Sequence:All -- RecurseUnordered) */
  #recurseUnordered(derived: Particle, own: ModelGroup, base: Particle, inherited: ModelGroup): Mismatch | null {
    const unused = new Set(inherited.particles);
    for (const particle of own.particles) {
      const found = this.#placeAmong(particle, unused, "rcase-RecurseUnordered.2", base);
      if ("problem" in found) return found;
      unused.delete(found);
    }
    return (
      occurrenceRange("rcase-RecurseUnordered.1", derived, derived, base) ??
      leftOut("rcase-RecurseUnordered.2.3", derived, [...unused])
    );
  }

  /** Particle Derivation OK (Sequence:Choice -- MapAndSum) */
  #mapAndSum(derived: Particle, own: ModelGroup, base: Particle, inherited: ModelGroup): Mismatch | null {
    for (const particle of own.particles) {
      const found = this.#placeAmong(particle, inherited.particles, "rcase-MapAndSum.1", base);
      if ("problem" in found) return found;
    }
    const { length } = own.particles;
    return occurrenceRange(
      "rcase-MapAndSum.2",
      { min: derived.min * length, max: derived.max * length },
      derived,
      base,
    );
  }

  #placeAmong(
    particle: Particle,
    candidates: Iterable<Particle>,
    constraint: string,
    base: Particle,
  ): Particle | Mismatch {
    let best: Mismatch | null = null;
    for (const candidate of candidates) {
      const found = this.#restricts(particle, candidate);
      if (found === null) return candidate;
      if (found.isSpecific) best ??= found;
    }
    return best ?? withoutPlace(constraint, particle, base);
  }
}

/** Particle Derivation OK (Elt:Any -- NSCompat), but for the count */
function nsCompat(
  derived: Particle,
  { name }: ElementDeclaration,
  base: Particle,
  wildcard: Wildcard,
): Mismatch | null {
  if (allows(wildcard, name.namespace)) return null;
  return cannotStandFor("rcase-NSCompat.1", derived, base);
}

/** Particle Derivation OK (Any:Any -- NSSubset), but for the count */
function nsSubset(derived: Particle, own: Wildcard, base: Particle, inherited: Wildcard): Mismatch | null {
  if (!isSubset(own, inherited))
    return mismatch("rcase-NSSubset.2", derived, base, () => "this wildcard allows a namespace that the base does not");
  // Only the wildcard of `anyType` is this object.
  if (inherited === LAX_WILDCARD || isAsStrict(own, inherited)) return null;
  const problem = `this wildcard has processContents="${own.process}", which checks less than "${inherited.process}" in the base`;
  return mismatch("rcase-NSSubset.3", derived, base, () => problem, true);
}

/** Occurrence Range OK */
function occurrenceRange(
  constraint: string,
  range: Range,
  derived: Particle,
  base: Particle,
  isSpecific?: boolean,
): Mismatch | null {
  if (range.min >= base.min && range.max <= base.max) return null;
  const times = ({ min, max }: Range): string =>
    min === max
      ? min === 1
        ? "once"
        : `${min} times`
      : max === Infinity
        ? `${min} or more times`
        : `${min} to ${max} times`;
  const problem = (): string => `${describe(derived)} occurs ${times(range)}, but ${times(base)} in the base`;
  return mismatch(constraint, derived, base, problem, isSpecific);
}

function cannotStandFor(constraint: string, derived: Particle, base: Particle): Mismatch {
  return mismatch(constraint, derived, base, () => `${describe(derived)} cannot stand for ${describe(base)}`);
}

function withoutPlace(constraint: string, particle: Particle, base: Particle): Mismatch {
  return mismatch(constraint, particle, base, () => `the base does not allow ${describe(particle)} at this place`);
}

function leftOut(constraint: string, derived: Particle, unmatched: readonly Particle[]): Mismatch | null {
  const needed = unmatched.find((particle) => !isEmptiable(particle));
  return needed === undefined
    ? null
    : mismatch(constraint, derived, needed, () => `it leaves out ${describe(needed)}, which the base needs`, true);
}

function mismatch(
  constraint: string,
  derived: Particle,
  base: Particle,
  problem: () => string,
  isSpecific: boolean = false,
): Mismatch {
  return { constraint, origin: derived.origin, baseOrigin: base.origin, problem, isSpecific };
}

function describe({ term }: Particle): string {
  if (term.kind === "element") return tag(term.name.local);
  return term.kind === "wildcard"
    ? describeWildcard(term, "element")
    : term.kind === "all"
      ? "an all group"
      : `a ${term.kind}`;
}

/** Writes substitution groups as choices, and removes pointless groups. Returns null if nothing is left. */
function simplified(particle: Particle): Particle | null {
  const { term, min, max, origin } = particle;
  if (term.kind === "wildcard" || (term.kind === "element" && term.substitutes.length === 0)) return particle;
  if (term.kind === "element")
    return {
      ...particle,
      term: modelGroup(
        "choice",
        [term, ...term.substitutes].map((each) => once(each, origin)),
      ),
    };
  const particles = term.particles.flatMap((each): readonly Particle[] => {
    const inner = simplified(each);
    if (inner === null) return [];
    return inner.term.kind === term.kind && inner.min === 1 && inner.max === 1 ? inner.term.particles : [inner];
  });
  if (particles.length === 0) return null;
  return particles.length === 1 && min === 1 && max === 1
    ? particles[0]
    : { ...particle, term: modelGroup(term.kind, particles) };
}
