import type { CompiledDtd } from "../../schema/dtd/compiled";
import type { AttributeDecl, ElementDecl } from "../../schema/dtd/declarations";
import { type Child, GAP, TEXT } from "../../tree/children";
import { type Dfa, dfaFor, type Meter, State } from "../../validator/dfa";

/** One step of a search takes about as long as this many transitions. */
const STEP_COST = 4;
/** The state of content that may be anything, and of a model in which the place is not known. */
const ANYWHERE = new State([]);

/** The content that an element may have, for trying out children. One that is not declared may have any. */
export class Model {
  readonly start: State;
  readonly #transitions = new Map<State, ReadonlyMap<State, readonly string[]>>();

  constructor(
    readonly declaration: ElementDecl | undefined,
    private readonly dfa: Dfa | null,
    private readonly models: Models,
  ) {
    this.start = dfa?.start ?? ANYWHERE;
  }

  /** Whether the DTD says anything about its children. */
  get isStrict(): boolean {
    return this.declaration !== undefined && this.declaration.content !== "ANY";
  }

  get isEmpty(): boolean {
    return this.declaration?.content === "EMPTY";
  }

  /** The elements that it names. */
  get names(): string[] {
    return [...(this.dfa?.automaton.byName.keys() ?? [])];
  }

  /** Whether such a child can stand somewhere in it. */
  allows(name: string): boolean {
    if (this.dfa === null) return !this.isEmpty;
    return name === TEXT ? this.declaration?.content === "mixed" : name === GAP || this.dfa.automaton.byName.has(name);
  }

  /** The state after such a child, or null if it cannot come next. */
  step(state: State, name: string): State | null {
    const { dfa, models } = this;
    models.meter.spend(STEP_COST);
    if (!this.allows(name)) return null;
    if (dfa === null || this.declaration?.content === "mixed") return state;
    return name === GAP ? ANYWHERE : dfa.step(state === ANYWHERE ? null : state, name, models.idOf(name));
  }

  /** Its own state for one of the validator's. */
  adopt(state: State | null): State {
    return state === null || this.dfa === null ? ANYWHERE : this.dfa.adopt(state);
  }

  isFinal(state: State): boolean {
    return state === ANYWHERE || state.isFinal;
  }

  /** Undefined where the place is not known. */
  expected(state: State): readonly string[] | undefined {
    return state === ANYWHERE ? undefined : this.dfa?.expected(state);
  }

  /** The elements that can come next, by the state that they lead to. */
  transitions(state: State): ReadonlyMap<State, readonly string[]> {
    const known = this.#transitions.get(state);
    if (known !== undefined) return known;
    const byTarget = new Map<State, string[]>();
    for (const name of this.expected(state) ?? []) {
      const target = this.step(state, name);
      if (target !== null && byTarget.get(target)?.push(name) === undefined) byTarget.set(target, [name]);
    }
    this.#transitions.set(state, byTarget);
    return byTarget;
  }

  /** The state after all the children, or null if one does not fit. */
  run(state: State, children: readonly Child[]): State | null {
    let current: State | null = state;
    for (let i = 0; i < children.length && current !== null; i++) current = this.step(current, children[i].name);
    return current;
  }

  /** The index of the first child that does not fit, or -1. */
  firstMisfit(children: readonly Child[]): number {
    let state: State | null = this.start;
    return children.findIndex(({ name }: Child): boolean => (state &&= this.step(state, name)) === null);
  }

  /** How many children do not fit, going on from any place after each. An early end counts, unless `isOpen`. */
  countMisfits(children: readonly Child[], isOpen: boolean = false): number {
    let count = 0;
    let state = this.start;
    for (const { name } of children) {
      const next = this.step(state, name);
      if (next === null) count++;
      state = next ?? (this.declaration?.content === "children" ? ANYWHERE : state);
    }
    return isOpen || this.isFinal(state) ? count : count + 1;
  }
}

/** The models of a DTD, with automata of their own: a search must not use up the validator's `maxTransitions`. */
export class Models {
  readonly #byName = new Map<string, Model>();
  readonly #ids = new Map<string, number>();

  constructor(
    readonly dtd: CompiledDtd | null,
    /** Once it is spent, no answer means anything. */
    readonly meter: Meter,
  ) {}

  of(name: string): Model {
    let model = this.#byName.get(name);
    if (model === undefined) {
      const declaration = this.dtd?.declarations.elements.get(name);
      const compiled = declaration && this.dtd?.modelOf(declaration);
      this.#byName.set(name, (model = new Model(declaration, compiled ? dfaFor(compiled, this.meter) : null, this)));
    }
    return model;
  }

  declares(element: string): boolean {
    return this.dtd?.declarations.elements.has(element) === true;
  }

  /** Whether there is a DTD that declares elements, and is known not to declare this one. */
  lacks(element: string): boolean {
    const declarations = this.dtd?.declarations;
    if (declarations === undefined || element === TEXT || element === GAP) return false;
    return declarations.elements.size > 0 && declarations.lacks(element);
  }

  attribute(element: string, name: string): AttributeDecl | undefined {
    return this.dtd?.declarations.attributes.get(element)?.byName.get(name);
  }

  needsAttributes(element: string): boolean {
    return (this.dtd?.declarations.attributes.get(element)?.required.length ?? 0) > 0;
  }

  idOf(name: string): number {
    let id = this.#ids.get(name);
    if (id === undefined) this.#ids.set(name, (id = this.#ids.size));
    return id;
  }
}
