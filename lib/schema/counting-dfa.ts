import {
  assignCounters,
  type Compound,
  type Counts,
  entered,
  type Expression,
  isFarOn,
  type Leaf,
  merged,
  NO_COUNTS,
  repeated,
} from "./counts";
import { type Follow, type Glushkov, glushkovAutomaton, scan } from "./glushkov";
import type { Meter } from "./meter";
import type { State } from "./schema";

/** The cost in transitions of making one configuration. */
const CONFIGURATION_COST = 20;
/** The cache is emptied once it has this many states and edges. */
const MAX_CACHED = 8000;
/** Edges for symbols below this are kept in an array. */
const SMALL_SYMBOLS = 128;

/** One way to have matched the input so far. */
interface Configuration {
  readonly follow: Follow;
  counts: Counts;
}

export interface Edge<Label> {
  readonly next: CountingState<Label>;
  /** That of the first position that matches. */
  readonly label: Label;
  /** Whether it must not be shared: it is counted on the meter, or leads to a state that is not cached. */
  readonly isTransient: boolean;
}

/** A set of configurations. The state `anywhere` has none. */
export class CountingState<Label> implements State {
  readonly isFinal: boolean;
  /** Many states only ever have one edge, and so need no table. */
  firstSymbol: number = -1;
  firstEdge: Edge<Label> | null = null;
  /** By symbol. Null where that symbol cannot come next. */
  edges: (Edge<Label> | null | undefined)[] | null = null;
  otherEdges: Map<number, Edge<Label> | null> | null = null;

  constructor(
    readonly configurations: readonly Configuration[],
    /** Equal for equal states. Null far into a count, where a state is unlikely to come again, and is not cached. */
    readonly key: number | string | null,
  ) {
    this.isFinal = configurations.length === 0 || configurations.some(canEnd);
  }

  /** A key in which a count that allows more than `horizon` iterations is unbounded. Null if the state has no count. */
  keyWithin(horizon: number): string | null {
    if (this.configurations.every(({ counts }) => counts.length === 0)) return null;
    const widened = (count: number, index: number): number => (index % 2 === 1 && count > horizon ? Infinity : count);
    const keys = this.configurations.map(({ follow, counts }) => keyOf({ follow, counts: counts.map(widened) }));
    return [...new Set(keys)].sort().join(" ");
  }
}

/** How the symbols of the input, which are numbers, relate to the positions of an expression. */
export interface Alphabet<Label> {
  /** The ascending indexes of the positions that may match. */
  candidates(symbol: number): readonly number[];
  matches(label: Label, symbol: number): boolean;
  /** The cost in transitions of one call of `matches`. */
  readonly cost: number;
  /** This much of a step is not counted, so that a valid document of any length stays within the limit. */
  readonly freeCost: number;
}

type CostlyEdges<Label> = Map<number | string, Map<number, Edge<Label> | null>>;

/**
 * The subset construction over a Glushkov automaton with counters. It runs both the content models and the patterns of
 * XML Schema. States and edges are made as the input reaches them.
 *
 * All documents share the cheap edges, which are free. Each validation pays for a costly edge once, on its own meter,
 * so caching never changes a result.
 */
export class CountingDfa<Label> {
  readonly glushkov: Glushkov;
  readonly start: CountingState<Label>;
  /** Stands for an unknown place. */
  readonly anywhere: CountingState<Label> = new CountingState([], "anywhere");
  /** The indexes of all positions. */
  readonly indexes: readonly number[];
  readonly #alphabet: Alphabet<Label>;
  readonly #states = new Map<number | string, CountingState<Label>>();
  #cachedCount: number = 0;
  #costlyEdges: WeakMap<Meter, CostlyEdges<Label>> | null = null;
  /** The cost of the step that is being worked out. */
  #cost: number = 0;

  constructor(expression: Compound<Label>, alphabetOf: (labels: readonly Label[]) => Alphabet<Label>) {
    assignCounters(expression);
    this.glushkov = glushkovAutomaton(expression);
    this.indexes = this.glushkov.byName.get("") ?? [];
    this.#alphabet = alphabetOf(this.indexes.map((index) => this.leafAt(index).label));
    this.start = new CountingState([{ follow: this.glushkov.start, counts: NO_COUNTS }], "start");
  }

  leafAt(index: number): Leaf<Label> {
    return this.glushkov.positions[index].particle as Leaf<Label>;
  }

  /** Null if the symbol cannot come next, or if the meter runs out. */
  step(state: CountingState<Label>, symbol: number, meter: Meter): Edge<Label> | null {
    if (symbol === state.firstSymbol) return state.firstEdge;
    const edge = symbol < SMALL_SYMBOLS ? state.edges?.[symbol] : state.otherEdges?.get(symbol);
    return edge === undefined ? this.#newEdge(state, symbol, meter) : edge;
  }

  /** The labels that can come next, in the order of the expression. */
  expected(state: CountingState<Label>, meter: Meter): Label[] {
    const found = new Set<number>();
    this.#scan(state, this.indexes, meter, (index) => found.add(index));
    if (!meter.spend(this.#cost + found.size)) return [];
    return [...found].sort((a, b) => a - b).map((index) => this.leafAt(index).label);
  }

  #newEdge(state: CountingState<Label>, symbol: number, meter: Meter): Edge<Label> | null {
    const { key } = state;
    const paid = key === null ? undefined : this.#costlyEdges?.get(meter)?.get(key)?.get(symbol);
    if (paid !== undefined) return paid;
    const edge = this.#edgeFrom(state, symbol, meter);
    const cost = this.#cost - this.#alphabet.freeCost;
    if (cost > 0 && !meter.spend(cost)) return null;
    if (key === null || edge?.next.key === null) return edge;
    if (cost <= 0) {
      this.#makeRoom(1);
      if (state.firstSymbol < 0) [state.firstSymbol, state.firstEdge] = [symbol, edge];
      else if (symbol < SMALL_SYMBOLS) (state.edges ??= [])[symbol] = edge;
      else (state.otherEdges ??= new Map()).set(symbol, edge);
      return edge;
    }
    // Keeping the edge costs as well, which bounds how many are kept.
    meter.spend(this.#alphabet.freeCost);
    this.#costlyEdges ??= new WeakMap();
    const byState = this.#costlyEdges.get(meter) ?? (new Map() as CostlyEdges<Label>);
    const bySymbol = byState.get(key) ?? new Map<number, Edge<Label> | null>();
    this.#costlyEdges.set(meter, byState.set(key, bySymbol.set(symbol, edge)));
    return edge;
  }

  #edgeFrom(state: CountingState<Label>, symbol: number, meter: Meter): Edge<Label> | null {
    const alphabet = this.#alphabet;
    const next: Configuration[] = [];
    let first = this.indexes.length;
    let isCached = true as boolean;
    this.#scan(state, alphabet.candidates(symbol), meter, (index, kept) => {
      const { label, counter } = this.leafAt(index);
      this.#cost += alphabet.cost + 4 * (counter?.depth ?? 0);
      if (this.#isTooCostly(meter) || !alphabet.matches(label, symbol)) return;
      const counts = entered(kept, counter);
      first = Math.min(first, index);
      isCached &&= !isFarOn(counts, counter);
      this.#add(next, { follow: this.glushkov.positions[index].follow, counts });
    });
    if (next.length === 0 || this.#isTooCostly(meter)) return null;
    const target = isCached ? this.#stateOf(next) : new CountingState<Label>(next, null);
    return { next: target, label: this.leafAt(first).label, isTransient: !isCached || this.#cost > alphabet.freeCost };
  }

  /**
   * Calls `visit` for each way in which one of `candidates` can come next. `kept` has the counts of the loops that go
   * on, or is null if they are not known.
   */
  #scan(
    state: CountingState<Label>,
    candidates: readonly number[],
    meter: Meter,
    visit: (index: number, kept: Counts | null) => void,
  ): void {
    this.#cost = 0;
    if (state === this.anywhere) for (const index of candidates) visit(index, null);
    // Outside all counters, the chains of two configurations can share a tail.
    const visited = state.configurations.length > 2 ? new Set<Follow>() : null;
    let after: Counts | null = null;
    const visitAfter = (index: number): void => {
      visit(index, after);
    };
    for (const { follow, counts } of state.configurations) {
      for (let link: Follow | null = follow; link !== null; link = link.rest) {
        const counter = (link.owner as Expression<Label> | null)?.counter ?? null;
        const length = 2 * (counter?.depth ?? 0);
        this.#cost += 1 + length;
        if (this.#isTooCostly(meter)) return;
        if (counter === null && visited !== null && visited.size === visited.add(link).size) break;
        const isCounted = link.isLoop && counter?.particle === link.owner;
        after = isCounted ? repeated(counts, length) : length === counts.length ? counts : counts.slice(0, length);
        const examined = after === null ? 0 : scan(this.glushkov, link, candidates, visitAfter);
        this.#cost += examined;
        if (isCounted && counts[length - 2] > 0) break;
      }
    }
  }

  #isTooCostly(meter: Meter): boolean {
    const cost = this.#cost - this.#alphabet.freeCost;
    return cost > 0 && !meter.covers(cost);
  }

  /** Adds a configuration, and merges it with as many of the others as it can. */
  #add(others: Configuration[], added: Configuration): void {
    this.#cost += CONFIGURATION_COST + (others.length >> 2);
    for (let i = others.length - 1; i >= 0; i--) {
      if (others[i].follow !== added.follow) continue;
      this.#cost += 1 + added.counts.length;
      const counts = merged(others[i].counts, added.counts);
      if (counts === null) continue;
      added.counts = counts;
      others.splice(i, 1);
      i = others.length;
    }
    others.push(added);
  }

  #stateOf(configurations: Configuration[]): CountingState<Label> {
    const [{ follow, counts }] = configurations;
    const isPlain = configurations.length === 1 && counts.length === 0;
    const key = isPlain ? follow.id : configurations.map(keyOf).sort().join(" ");
    let state = this.#states.get(key);
    if (state !== undefined) return state;
    this.#makeRoom(configurations.length);
    this.#states.set(key, (state = new CountingState(configurations, key)));
    return state;
  }

  /** A state that is dropped from the cache still works for whoever holds it. */
  #makeRoom(entries: number): void {
    if ((this.#cachedCount += entries) <= MAX_CACHED) return;
    for (const state of [this.start, this.anywhere, ...this.#states.values()]) {
      state.firstSymbol = -1;
      state.firstEdge = state.edges = state.otherEdges = null;
    }
    this.#states.clear();
    this.#cachedCount = 0;
  }
}

function keyOf({ follow, counts }: Configuration): string {
  let key = String(follow.id);
  for (const count of counts) key += count === Infinity ? "," : `,${count}`;
  return key;
}

function canEnd({ follow, counts }: Configuration): boolean {
  for (let i = 0; i < counts.length; i += 2) if (counts[i] > 0) return false;
  return follow.isFinal;
}
