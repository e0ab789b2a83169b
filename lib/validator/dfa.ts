import type { CompiledModel } from "../schema/dtd/compiled";
import { type Automaton, type Follow, scan } from "../schema/glushkov";
import { Per, type Work } from "../base/text/work";

/** To compile a token of a model, or to take one position into a state, takes as long as this many transitions. */
const STATE_COST = 32;

/** To list one position, for a message or to compare its name, takes as long as this many. */
const LISTING_COST = 8;

/** Counts the transitions that one validation works out, against `maxTransitions`. */
export class Meter {
  /** `work` hears of them too, at the rate `per`. */
  constructor(
    private left: number,
    private readonly work?: Work,
    private readonly per: Per = Per.Transition,
  ) {}

  get isSpent(): boolean {
    return this.left < 0;
  }

  /** False once the limit is passed. */
  spend(transitions: number): boolean {
    this.work?.spend(Math.max(0, Math.min(transitions, this.left)), this.per);
    this.left -= transitions;
    return this.left >= 0;
  }
}

/** Where in a model the children so far have led: one follow set, or several if the model is not deterministic. */
export class State {
  readonly isFinal: boolean;
  /** By the document's number for a name. Null where the name cannot come next. */
  edges: Map<number, State | null> | null = null;
  expected: readonly string[] | null = null;

  constructor(readonly follows: readonly Follow[]) {
    this.isFinal = follows.some((follow: Follow): boolean => follow.isFinal);
  }
}

/**
 * The subset construction over a model's automaton. States and edges are made as a document reaches them, and belong
 * to one validation: so the cost follows the document, not the DTD, and does not depend on what was validated before.
 */
export class Dfa {
  readonly start: State;
  /** Stands for a place that is not known: any position can follow it. A valid document never needs it. */
  #anywhere: State | null = null;
  /** All but `start`, to which no edge leads. Most elements hold only text, and need neither this nor `#foundIn`. */
  #states: Map<number | string, State> | null = null;
  /** By position: the last search that found it. This is far quicker than a `Set` for each search. */
  #foundIn: number[] | null = null;
  #searches: number = 0;

  constructor(
    readonly automaton: Automaton,
    private readonly meter: Meter,
  ) {
    this.start = new State([automaton.start]);
  }

  /** The state after a child with this name and number, or null if it cannot come next. `from` is null if unknown. */
  step(from: State | null, name: string, nameId: number): State | null {
    const state = from ?? (this.#anywhere ??= new State([]));
    const edges = (state.edges ??= new Map<number, State | null>());
    let next = edges.get(nameId);
    if (next === undefined) edges.set(nameId, (next = this.after(state, name)));
    return next;
  }

  after(state: State, name: string): State | null {
    const candidates = this.automaton.byName.get(name) ?? [];
    const reached = state === this.#anywhere ? candidates : this.#reachable(state.follows, candidates);
    if (reached.length === 0 || !this.meter.spend(reached.length * STATE_COST)) return null;
    if (reached.length === 1) return this.#stateOf([this.automaton.positions[reached[0]].follow]);
    const follows = new Set(reached.map((index: number): Follow => this.automaton.positions[index].follow));
    return this.#stateOf([...follows]);
  }

  /** Its own state for one that another `Dfa` of the same model has reached. */
  adopt({ follows }: State): State {
    return follows[0] === this.automaton.start && follows.length === 1 ? this.start : this.#stateOf(follows);
  }

  /** The names that can come next, in the order of the model. */
  expected(state: State): readonly string[] {
    if (state.expected === null) {
      if (this.meter.isSpent) return [];
      const reached = this.#reachable(state.follows, [...this.automaton.positions.keys()]);
      this.meter.spend(this.automaton.positions.length + reached.length * LISTING_COST);
      state.expected = Object.freeze([
        ...new Set(reached.map((index: number): string => this.automaton.positions[index].name)),
      ]);
    }
    return state.expected;
  }

  /** A name that can match two positions at once, or null if the model is deterministic (Appendix E). */
  ambiguousName(): string | null {
    const { positions, byName, start } = this.automaton;
    const repeated = [...positions.keys()].filter(
      (index: number): boolean => byName.get(positions[index].name)?.length !== 1,
    );
    if (repeated.length === 0) return null;
    for (const follow of new Set([
      start,
      ...positions.map((position: { follow: Follow }): Follow => position.follow),
    ])) {
      const seen = new Set<string>();
      const reached = this.#reachable([follow], repeated);
      if (!this.meter.spend(reached.length * LISTING_COST)) break;
      for (const index of reached) {
        const { name } = positions[index];
        if (seen.has(name)) return name;
        seen.add(name);
      }
    }
    return null;
  }

  /** Those of `candidates` that are in one of `follows`, ascending. None once the meter is spent. */
  #reachable(follows: readonly Follow[], candidates: readonly number[]): number[] {
    const found: number[] = [];
    const search = ++this.#searches;
    const foundIn = (this.#foundIn ??= new Array<number>(this.automaton.positions.length));
    // Only the chains of different sets can meet.
    const visited = follows.length > 1 ? new Set<Follow>() : null;
    const add = (index: number): void => {
      if (foundIn[index] !== search) found.push(index);
      foundIn[index] = search;
    };
    for (const first of follows) {
      for (let follow: Follow | null = first; follow !== null && !this.meter.isSpent; follow = follow.rest) {
        if (visited?.has(follow) === true) break;
        visited?.add(follow);
        this.meter.spend(1 + scan(this.automaton, follow, candidates, add));
      }
    }
    if (this.meter.isSpent) return [];
    return found.length > 1 ? found.sort((a: number, b: number): number => a - b) : found;
  }

  #stateOf(follows: readonly Follow[]): State {
    const key =
      follows.length === 1
        ? follows[0].id
        : Int32Array.from(follows, ({ id }: Follow): number => id)
            .sort()
            .join();
    const states = (this.#states ??= new Map<number | string, State>());
    let state = states.get(key);
    if (state === undefined) states.set(key, (state = new State(follows)));
    return state;
  }
}

/** Null if the model is too large for what is left on the meter. */
export function dfaFor(model: CompiledModel, meter: Meter): Dfa | null {
  return meter.spend(model.tokenCount * STATE_COST) ? new Dfa(model.automaton, meter) : null;
}
