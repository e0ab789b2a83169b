import type { Expression } from "../../counts";
import { type Follow, scan } from "../../glushkov";
import type { Meter } from "../../meter";
import { type ElementDeclaration, isGroup, type Label, type Particle } from "../components";
import type { Origin } from "../derivation";
import type { Name } from "../names";
import { allows, overlaps, type Wildcard } from "../wildcard";
import { COMPILE_COST, modelOf } from "./compile";
import { measuresOf } from "./measures";
import { OrderedModel } from "./ordered";

/** The cost in transitions of looking at one particle or position. */
const VISIT_COST = 6;

/** A label at one place in a content model. */
export interface Occurrence<L extends Label = Label> {
  readonly label: L;
  readonly origin: Origin | null;
}

/** Two particles that a content model may not have together. */
export interface Conflict {
  /** One element could match both, or they give one name two types. */
  readonly kind: "ambiguous" | "inconsistent";
  readonly first: Occurrence;
  readonly second: Occurrence;
}

/**
 * Element Declarations Consistent, and Unique Particle Attribution. Returns null if the model meets both, or the meter
 * runs out. Most models repeat no name, and so need no automaton for this.
 */
export function conflictIn(particle: Particle, meter: Meter): Conflict | null {
  const { size } = measuresOf(particle);
  if (!meter.spend(size * VISIT_COST)) return null;
  const survey = new Survey();
  survey.add(particle);
  if (survey.inconsistency !== null) return survey.inconsistency;
  if (particle.term.kind === "all") return survey.repetition;
  const suspects = survey.suspects(meter);
  if (suspects.size === 0 || !meter.spend(size * COMPILE_COST)) return null;
  const model = modelOf(particle);
  return model instanceof OrderedModel ? ambiguityIn(model, suspects, meter) : null;
}

/** Lists the labels of a model, whatever their order. */
class Survey {
  inconsistency: Conflict | null = null;
  repetition: Conflict | null = null;
  readonly #elements = new Map<Name, Occurrence<ElementDeclaration>>();
  readonly #repeated = new Set<Name | Wildcard>();
  readonly #wildcards: Wildcard[] = [];

  add({ term, origin }: Particle): void {
    if (isGroup(term)) {
      for (const particle of term.particles) this.add(particle);
    } else if (term.kind === "wildcard") {
      this.#wildcards.push(term);
    } else {
      this.#addElement({ label: term, origin });
      for (const label of term.substitutes) this.#addElement({ label, origin });
    }
  }

  /** The names and wildcards that compete with some other. */
  suspects(meter: Meter): ReadonlySet<Name | Wildcard> {
    const suspects = this.#repeated;
    const wildcards = new Set(this.#wildcards);
    if (!meter.spend(wildcards.size * this.#elements.size)) return new Set();
    for (const wildcard of wildcards) {
      if (this.#wildcards.length > 1) suspects.add(wildcard);
      for (const name of this.#elements.keys()) if (allows(wildcard, name.namespace)) suspects.add(name).add(wildcard);
    }
    return suspects;
  }

  #addElement(second: Occurrence<ElementDeclaration>): void {
    const { name, type } = second.label;
    const first = this.#elements.get(name);
    if (first === undefined) {
      this.#elements.set(name, second);
      return;
    }
    this.#repeated.add(name);
    this.repetition ??= { kind: "ambiguous", first, second };
    if (first.label.type !== type) this.inconsistency ??= { kind: "inconsistent", first, second };
  }
}

/** Looks in each follow set for two positions that one element could match. */
function ambiguityIn(model: OrderedModel, suspects: ReadonlySet<Name | Wildcard>, meter: Meter): Conflict | null {
  const { dfa, origins } = model;
  const { glushkov } = dfa;
  const labelAt = (index: number): Label => dfa.leafAt(index).label;
  const candidates = dfa.indexes.filter((index) => {
    const label = labelAt(index);
    return suspects.has(label.kind === "element" ? label.name : label);
  });
  const rigid = rigidLoopsOf(model.expression);
  for (const follow of new Set([glushkov.start, ...glushkov.positions.map((position) => position.follow)])) {
    const rivals = new Rivals(labelAt, meter);
    for (let link: Follow | null = follow; link !== null && !meter.isSpent; link = link.rest) {
      const found: number[] = [];
      meter.spend(1 + scan(glushkov, link, candidates, (index) => found.push(index)));
      // The count alone decides whether a rigid loop runs again, so it does not compete with what comes after it.
      const isRigid = link.isLoop && rigid.has(link.owner as Expression<Label>);
      for (const index of found) {
        const rival = rivals.of(index);
        if (rival !== undefined) {
          const [first, second] = [Math.min(rival, index), Math.max(rival, index)].map((each): Occurrence => ({
            label: labelAt(each),
            origin: origins[each],
          }));
          return { kind: "ambiguous", first, second };
        }
        if (!isRigid) rivals.add(index);
      }
    }
  }
  return null;
}

/** The positions that can come next at one place. */
class Rivals {
  readonly #byName = new Map<Name, number>();
  readonly #wildcards = new Set<number>();

  constructor(
    private readonly labelAt: (index: number) => Label,
    private readonly meter: Meter,
  ) {}

  add(index: number): void {
    const label = this.labelAt(index);
    if (label.kind === "element") this.#byName.set(label.name, index);
    else this.#wildcards.add(index);
  }

  /** Another position that can match the same element as this one. */
  of(index: number): number | undefined {
    const label = this.labelAt(index);
    const named = label.kind === "element" ? [this.#byName.get(label.name) ?? index] : this.#byName.values();
    return [...named, ...this.#wildcards].find(
      (other) => this.meter.spend(VISIT_COST) && other !== index && this.#compete(label, this.labelAt(other)),
    );
  }

  #compete(a: Label, b: Label): boolean {
    if (a.kind === "element") return b.kind === "element" ? a.name === b.name : allows(b, a.name.namespace);
    if (b.kind === "element") return allows(a, b.name.namespace);
    return this.meter.spend(a.listed.size + b.listed.size) && overlaps(a, b);
  }
}

/**
 * The loops with a fixed count whose iterations can be told apart. In `(a{2,3}){2}` they can be. In `(a{1,2} | b){2}`
 * they cannot, as "aa" may be one iteration or two. The test is that of Kilpeläinen and Tuhkanen, "One-unambiguity of
 * regular expressions with numeric occurrence indicators" (2007).
 */
function rigidLoopsOf(root: Expression<Label>): Set<Expression<Label>> {
  const rigid = new Set<Expression<Label>>();
  /** Returns the factor by which the particle can stretch. The loops of which it is the whole body run `runs` times. */
  const visit = (each: Expression<Label>, runs: number): number => {
    const total = runs * each.max;
    let stretch = 1;
    if (each.kind !== "name") {
      const needed = each.kind === "seq" ? each.particles.filter(({ isNullable }) => !isNullable) : [];
      for (const particle of each.particles) {
        const canBeWhole = needed.length === 0 || (needed.length === 1 && needed[0] === particle);
        const factor = visit(particle, canBeWhole ? total : 1);
        if (canBeWhole) stretch = Math.max(stretch, factor);
      }
    }
    if (each.min === each.max && (stretch === 1 || stretch < 1 + 1 / (total - 1))) rigid.add(each);
    return each.isNullable ? Infinity : (stretch * each.max) / each.min;
  };
  visit(root, 1);
  return rigid;
}
