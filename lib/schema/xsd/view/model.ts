import { CountingState } from "../../counting-dfa";
import { STATE_COST } from "../../dfa";
import type { Meter } from "../../meter";
import {
  type Automaton,
  type CompiledModel,
  type ElementType,
  type State,
  type StateKey,
  type Transition,
  UNDECLARED,
} from "../../schema";
import type { Particle as Outline } from "../../types";
import { type ElementDeclaration, isAbstract, type Label, type Particle } from "../components";
import { COMPILE_COST, modelOf } from "../content/compile";
import { measuresOf } from "../content/measures";
import { type Model, NO_ELEMENTS } from "../content/model";
import type { Name } from "../names";
import { allows, describeWildcard } from "../wildcard";
import type { Forgetful } from "./cache";
import { outlineOf } from "./outline";
import { type NameScope, UNBOUND } from "./scope";

/** A scope that also gives types to elements. */
export interface TypeScope extends NameScope {
  /** The type of an element that has this name, spelled in this way, and has matched the label. */
  typeFor(label: Label, name: Name, spelled: string): ElementType;
}

const elementsByLocal = new WeakMap<Model, ReadonlyMap<string, ElementDeclaration[]>>();
/** The models of a huge schema whose compiling a meter has paid for. */
const paidModels = new WeakMap<Meter, Set<Particle>>();

/** A state of a model in one scope. The validator keeps its edges here, by the names that this scope spells. */
class ScopedState implements State {
  readonly isFinal: boolean;
  edges: undefined = undefined;

  constructor(readonly inner: State) {
    this.isFinal = inner.isFinal;
  }
}

/**
 * A content model, by the spelling of names in one scope. A right name in the wrong namespace counts as the element
 * that was meant, and gets a type that has that one fault.
 */
export class ScopedModel implements CompiledModel, Forgetful {
  #model: Model | null = null;
  #wasRefused: boolean = false;
  readonly #states = new Map<State, ScopedState>();
  /** These two keep their identity, whatever is forgotten. */
  #start: ScopedState | null = null;
  #anywhere: ScopedState | null = null;

  constructor(
    /** Null if it allows no element. */
    readonly particle: Particle | null,
    readonly scope: TypeScope,
  ) {}

  /** A model that a meter could not pay for is not compiled, and so has no place for any element. */
  get model(): Model {
    return (
      this.#model ?? (this.particle === null || this.#wasRefused ? NO_ELEMENTS : (this.#model = modelOf(this.particle)))
    );
  }

  stateFor(inner: State): ScopedState {
    const { start, anywhere } = this.model;
    if (inner === start) return (this.#start ??= new ScopedState(start));
    if (inner === anywhere) return (this.#anywhere ??= new ScopedState(anywhere));
    let state = this.#states.get(inner);
    if (state !== undefined) return state;
    if (inner instanceof CountingState && inner.key === null) return new ScopedState(inner);
    this.scope.bound.makeRoom(this);
    this.#states.set(inner, (state = new ScopedState(inner)));
    return state;
  }

  forget(): void {
    this.#states.clear();
  }

  names(): Iterable<string> {
    return this.spell([...this.model.elements.values()]).filter((name) => !name.startsWith("*"));
  }

  childType(spelled: string): ElementType | null {
    if (spelled.startsWith("*")) return UNDECLARED;
    const { model, scope } = this;
    const name = scope.elementName(spelled);
    const label =
      model.elements.get(name) ??
      model.wildcards.find((wildcard) => allows(wildcard, name.namespace)) ??
      this.namesakesOf(name).at(0) ??
      (name.namespace === UNBOUND ? model.wildcards.at(0) : undefined);
    return label === undefined ? null : scope.typeFor(label, name, spelled);
  }

  mayRepeat(spelled: string): boolean {
    return this.model.maxCount(this.scope.elementName(spelled)) > 1;
  }

  outline(): Outline | null {
    return this.particle && outlineOf(this.particle, this.scope);
  }

  /** The meter pays for compiling even if an earlier document has done that, so that caching never changes a result. */
  automaton(meter: Meter): Automaton | null {
    const { particle } = this;
    if (particle !== null && this.scope.components.isHuge) {
      const paid = paidModels.get(meter) ?? new Set<Particle>();
      this.#wasRefused = !paid.has(particle) && !meter.spend(measuresOf(particle).size * COMPILE_COST);
      if (this.#wasRefused) return null;
      paidModels.set(meter, paid.add(particle));
    }
    return new ScopedAutomaton(this, meter);
  }

  /** The model's elements with the same local name. */
  namesakesOf({ local }: Name): readonly ElementDeclaration[] {
    const { model } = this;
    const known = elementsByLocal.get(model);
    if (known !== undefined) return known.get(local) ?? [];
    const byLocal = new Map<string, ElementDeclaration[]>();
    // A few are enough, and keep the work for one child small.
    for (const each of model.elements.values())
      byLocal.set(each.name.local, [...(byLocal.get(each.name.local) ?? []), each].slice(0, 4));
    elementsByLocal.set(model, byLocal);
    return byLocal.get(local) ?? [];
  }

  /** The names to suggest for some labels. An abstract element is no use to a writer. */
  spell(labels: readonly Label[]): string[] {
    const usable = labels.filter(
      (label) =>
        label.kind === "wildcard" || !(label.isAbstract || (isAbstract(label) && label.substitutes.length > 0)),
    );
    const names = (usable.length > 0 ? usable : labels).map((label) =>
      label.kind === "element" ? this.scope.spellElement(label.name) : wildcardName(label),
    );
    return [...new Set(names)];
  }
}

export function wildcardName(label: Exclude<Label, ElementDeclaration>): string {
  return `*${describeWildcard(label, "element")}`;
}

class ScopedAutomaton implements Automaton {
  readonly start: State;
  readonly anywhere: State;
  #expected: Map<State, readonly string[]> | null = null;

  constructor(
    private readonly scoped: ScopedModel,
    private readonly meter: Meter,
  ) {
    this.start = scoped.stateFor(scoped.model.start);
    this.anywhere = scoped.stateFor(scoped.model.anywhere);
  }

  step({ inner: state }: ScopedState, spelled: string): Transition | null {
    if (spelled.startsWith("*")) return this.#stepOverWildcard(state, spelled);
    const { model, scope } = this.scoped;
    const name = scope.elementName(spelled);
    let edge = model.step(state, name, this.meter);
    if (edge === null && !model.elements.has(name))
      for (const meant of this.scoped.namesakesOf(name)) {
        edge ??= model.step(state, meant.name, this.meter);
        if (edge?.label.kind === "wildcard") edge = null;
      }
    // A name whose prefix is not bound has that one fault, and may be meant for any wildcard.
    const [namespace] = edge === null && name.namespace === UNBOUND ? (model.wildcards.at(0)?.listed ?? []) : [];
    if (namespace) edge = model.step(state, { namespace, local: name.local }, this.meter);
    return (
      edge && {
        next: this.scoped.stateFor(edge.next),
        type: scope.typeFor(edge.label, name, spelled),
        isTransient: edge.isTransient,
      }
    );
  }

  expected(state: ScopedState): readonly string[] {
    let names = this.#expected?.get(state);
    if (names === undefined) {
      const labels = this.scoped.model.expected(state.inner, this.meter);
      names = this.meter.spend(labels.length * (STATE_COST / 2)) ? this.scoped.spell(labels) : [];
      (this.#expected ??= new Map()).set(state, names);
    }
    return names;
  }

  needed(state: ScopedState): readonly string[] {
    const labels = this.scoped.model.needed?.(state.inner, this.meter);
    return labels === undefined ? this.expected(state) : this.scoped.spell(labels);
  }

  keyOf(state: ScopedState, horizon: number): StateKey {
    return (state.inner instanceof CountingState ? state.inner.keyWithin(horizon) : null) ?? state;
  }

  adopt(state: State): State {
    return state;
  }

  /** For the search for repairs, which tries each name that is expected. */
  #stepOverWildcard(state: State, spelled: string): Transition | null {
    const { model } = this.scoped;
    const wildcard = model
      .expected(state, this.meter)
      .find((label) => label.kind === "wildcard" && wildcardName(label) === spelled);
    if (wildcard?.kind !== "wildcard") return null;
    const [namespace = "*"] = wildcard.isNegated ? [] : wildcard.listed;
    const edge = model.step(state, { namespace, local: "*" }, this.meter);
    return edge && { next: this.scoped.stateFor(edge.next), type: UNDECLARED };
  }
}
