import type { Meter } from "../schema/meter";
import {
  type Automaton,
  childTypeOf,
  type ElementType,
  type Schema,
  type State,
  type StateKey,
} from "../schema/schema";
import { type Child, GAP, TEXT } from "../tree/children";

/** A place among the children of an element, and the state of its model before the child at that index. */
export interface Point {
  readonly at: number;
  readonly state: State;
}

/**
 * Matches children against the content of one element type. An automaton knows only elements; this adds text, unread
 * entities, and the types without a model. Validation, repair, recovery and completion all match through it.
 */
export class Matcher {
  /** Null if the type has no model, or one that is too large for the meter. Then all but `EMPTY` allow any child. */
  readonly automaton: Automaton | null;
  readonly start: State;
  #transitions: Map<State, ReadonlyMap<State, readonly string[]>> | null = null;

  constructor(
    readonly type: ElementType,
    private readonly matchers: Matchers,
  ) {
    this.automaton = type.model?.automaton(matchers.meter) ?? null;
    this.start = this.automaton?.start ?? { isFinal: true };
  }

  /** The state in which the place in the model is not known, such as after a child that does not fit. */
  get anywhere(): State {
    return this.automaton?.anywhere ?? this.start;
  }

  /** Whether the schema restricts the children at all. */
  get isStrict(): boolean {
    return this.type.content !== "undeclared" && this.type.content !== "ANY";
  }

  get isEmpty(): boolean {
    return this.type.content === "EMPTY";
  }

  /** Whether the order or the number of the children matters. */
  get isOrdered(): boolean {
    return this.anywhere !== this.start;
  }

  childType(name: string): ElementType {
    return childTypeOf(this.matchers.schema, this.type, name);
  }

  child(name: string): Matcher {
    return this.matchers.of(this.childType(name));
  }

  /** Whether the type has a model, and an element of this name has no place in it. */
  excludes(name: string): boolean {
    return this.automaton !== null && this.type.model?.childType(name) === null;
  }

  /** Whether such a child can stand somewhere in the content. */
  allows(name: string): boolean {
    if (this.automaton === null) return !this.isEmpty;
    return name === TEXT ? this.type.content === "mixed" : name === GAP || !this.excludes(name);
  }

  /** The state after such a child, or null if it cannot come next. */
  step(state: State, name: string): State | null {
    this.matchers.meter.spend(this.matchers.stepCost);
    if (!this.allows(name)) return null;
    if (this.automaton === null || name === TEXT) return state;
    return name === GAP ? this.automaton.anywhere : (this.automaton.step(state, name)?.next ?? null);
  }

  /** Matches the children from `first` on, and returns the point of the first that does not fit, or of `end`. */
  match(start: State, children: readonly Child[], first: number = 0, end: number = children.length): Point {
    let [at, state] = [first, start];
    for (; at < end; at++) {
      const next = this.step(state, children[at].name);
      if (next === null) break;
      state = next;
    }
    return { at, state };
  }

  /** The state after all the children, or null if one does not fit. */
  run(start: State, children: readonly Child[]): State | null {
    const { at, state } = this.match(start, children);
    return at === children.length ? state : null;
  }

  /** The index of the first child that does not fit, or -1. */
  firstMisfit(children: readonly Child[]): number {
    const { at } = this.match(this.start, children);
    return at === children.length ? -1 : at;
  }

  /** How many children do not fit, going on from any place after each. An early end counts too, unless `isOpen`. */
  countMisfits(children: readonly Child[], isOpen: boolean = false): number {
    let count = 0;
    let state = this.start;
    for (const { name } of children) {
      const next = this.step(state, name);
      if (next === null) count++;
      state = next ?? this.anywhere;
    }
    return isOpen || state.isFinal ? count : count + 1;
  }

  /** The elements that can come next. Undefined if the place in the model is not known. */
  expected(state: State): readonly string[] | undefined {
    return state === this.anywhere && state !== this.start ? undefined : this.automaton?.expected(state);
  }

  /** The elements that can come next, grouped by the state that they lead to. */
  transitions(state: State): ReadonlyMap<State, readonly string[]> {
    const known = (this.#transitions ??= new Map<State, ReadonlyMap<State, readonly string[]>>()).get(state);
    if (known !== undefined) return known;
    const byTarget = new Map<State, string[]>();
    for (const name of this.automaton?.needed?.(state) ?? this.expected(state) ?? []) {
      const target = this.step(state, name);
      if (target !== null && byTarget.get(target)?.push(name) === undefined) byTarget.set(target, [name]);
    }
    this.#transitions.set(state, byTarget);
    return byTarget;
  }

  /** Equal for states that accept the same next `horizon` children. */
  keyOf(state: State, horizon: number): StateKey {
    return this.automaton?.keyOf?.(state, horizon) ?? state;
  }

  /** Returns this matcher's state for a state of another matcher of the same type. */
  adopt(state: State): State {
    return this.automaton?.adopt(state) ?? this.start;
  }
}

/**
 * The cost in transitions of one step of a search. A validation takes one step for each child, which is not counted.
 */
const SEARCH_STEP = 4;

/** The matchers of one job, with its meter. A search has its own, so that it cannot use up `maxTransitions`. */
export class Matchers {
  readonly #byType = new Map<ElementType, Matcher>();

  constructor(
    readonly schema: Schema,
    readonly meter: Meter,
    readonly stepCost: number = SEARCH_STEP,
  ) {}

  of(type: ElementType): Matcher {
    let matcher = this.#byType.get(type);
    if (matcher === undefined) this.#byType.set(type, (matcher = new Matcher(type, this)));
    return matcher;
  }

  clear(): void {
    this.#byType.clear();
  }

  /** Whether a child is an element that the schema is known not to declare, though it declares others. */
  lacks(name: string): boolean {
    return name !== TEXT && name !== GAP && this.schema.elementNames.length > 0 && this.schema.lacks(name);
  }
}
