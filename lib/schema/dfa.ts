import { type Follow, type Glushkov, scan } from "./glushkov";
import type { Meter } from "./meter";
import type { Automaton, ElementType, State, Transition } from "./schema";

/** The cost in transitions of compiling one token of a model, and of taking one position into a state. */
export const STATE_COST = 32;
/** The cost of listing one position, for a message or to compare its name. */
const LISTING_COST = 8;

/** One follow set, or several if the model is not deterministic. The state `anywhere` has none. */
class DfaState implements State {
  readonly isFinal: boolean;
  /** By the name of a child. Null where that child cannot come next. */
  transitions: Map<string, Transition | null> | null = null;
  expected: readonly string[] | null = null;
  /** The validator keeps its own transitions here. */
  edges: undefined = undefined;

  constructor(readonly follows: readonly Follow[]) {
    this.isFinal = follows.length === 0 || follows.some((follow) => follow.isFinal);
  }
}

/**
 * The subset construction over a Glushkov automaton. States and transitions are made as a document reaches them, and
 * belong to one validation. So the cost follows the document, not the schema, nor what was validated before.
 */
export class Dfa implements Automaton {
  readonly start: DfaState;
  #anywhere: DfaState | null;
  /** Every state but `start`, to which no transition leads. Made on need, as most elements hold only text. */
  #states: Map<number | string, DfaState> | null = null;
  /** By position: the number of the last search that found it. This is far quicker than a `Set` for each search. */
  #foundIn: number[] | null = null;
  #searches: number = 0;

  constructor(
    private readonly glushkov: Glushkov,
    /** Whether the model allows its names in any order and number, so that it needs only one state. */
    private readonly isFree: boolean,
    private readonly typeOf: (name: string) => ElementType,
    private readonly meter: Meter,
  ) {
    this.start = new DfaState([glushkov.start]);
    this.#anywhere = isFree ? this.start : null;
  }

  get anywhere(): DfaState {
    return (this.#anywhere ??= new DfaState([]));
  }

  step(state: DfaState, name: string): Transition | null {
    const transitions = (state.transitions ??= new Map<string, Transition | null>());
    let transition = transitions.get(name);
    if (transition === undefined) {
      const next = this.#after(state, name);
      transitions.set(name, (transition = next && { next, type: this.typeOf(name) }));
    }
    return transition;
  }

  expected(state: DfaState): readonly string[] {
    if (state.expected === null) {
      if (this.meter.isSpent) return [];
      const { positions } = this.glushkov;
      const reached = this.#reachable(state.follows, [...positions.keys()]);
      this.meter.spend(positions.length + reached.length * LISTING_COST);
      state.expected = Object.freeze([...new Set(reached.map((index) => positions[index].name))]);
    }
    return state.expected;
  }

  adopt({ follows }: DfaState): DfaState {
    if (follows.length === 0) return this.anywhere;
    return follows[0] === this.glushkov.start && follows.length === 1 ? this.start : this.#stateOf(follows);
  }

  /** A name that can match two positions at once, or null if the model is deterministic (Appendix E). */
  ambiguousName(): string | null {
    const { positions, byName, start } = this.glushkov;
    const repeated = [...positions.keys()].filter((index) => byName.get(positions[index].name)?.length !== 1);
    if (repeated.length === 0) return null;
    for (const follow of new Set([start, ...positions.map((position) => position.follow)])) {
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

  #after(state: DfaState, name: string): DfaState | null {
    const { positions, byName } = this.glushkov;
    if (this.isFree) return byName.has(name) ? state : null;
    const candidates = byName.get(name) ?? [];
    const reached = state === this.#anywhere ? candidates : this.#reachable(state.follows, candidates);
    if (reached.length === 0 || !this.meter.spend(reached.length * STATE_COST)) return null;
    if (reached.length === 1) return this.#stateOf([positions[reached[0]].follow]);
    return this.#stateOf([...new Set(reached.map((index) => positions[index].follow))]);
  }

  /** The positions among `candidates` that are in any of the follow sets, ascending. Empty once the meter is spent. */
  #reachable(follows: readonly Follow[], candidates: readonly number[]): number[] {
    const found: number[] = [];
    const search = ++this.#searches;
    const foundIn = (this.#foundIn ??= new Array<number>(this.glushkov.positions.length));
    // A chain has no cycle, but the chains of two sets can share a tail.
    const visited = follows.length > 1 ? new Set<Follow>() : null;
    const add = (index: number): void => {
      if (foundIn[index] !== search) found.push(index);
      foundIn[index] = search;
    };
    for (const first of follows) {
      for (let follow: Follow | null = first; follow !== null && !this.meter.isSpent; follow = follow.rest) {
        if (visited?.has(follow) === true) break;
        visited?.add(follow);
        this.meter.spend(1 + scan(this.glushkov, follow, candidates, add));
      }
    }
    if (this.meter.isSpent) return [];
    return found.length > 1 ? found.sort((a, b) => a - b) : found;
  }

  #stateOf(follows: readonly Follow[]): DfaState {
    const key =
      follows.length === 1
        ? follows[0].id
        : Int32Array.from(follows, ({ id }) => id)
            .sort()
            .join();
    const states = (this.#states ??= new Map<number | string, DfaState>());
    let state = states.get(key);
    if (state === undefined) states.set(key, (state = new DfaState(follows)));
    return state;
  }
}
