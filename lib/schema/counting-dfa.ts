import { assignCounters, type Compound, type Counter, type Counts, type Expression, type Leaf, merged } from "./counts";
import { type Follow, type Glushkov, glushkovAutomaton, scan } from "./glushkov";
import type { Meter } from "./meter";
import type { State } from "./schema";

/** A step that costs no more than this is not counted, so that a valid document of any length stays within the limit. */
const FREE_COST = 96;
/** The cost in transitions of making one configuration. */
const CONFIGURATION_COST = 20;
/** The cache is emptied once it has this many states and edges, and a few more for each position. */
const MAX_CACHED = 2000;
const CACHED_PER_POSITION = 8;
/** Edges for symbols below this are kept in an array. */
const SMALL_SYMBOLS = 256;
const NO_COUNTS: Counts = [];

/** One way to have matched the input so far. */
interface Configuration {
  readonly follow: Follow;
  counts: Counts;
}

export interface Edge<Label> {
  readonly next: CountingState<Label>;
  /** That of the first position that matches. */
  readonly label: Label;
  /** Whether it is counted on the meter. */
  readonly isCostly: boolean;
}

/** A set of configurations. The state `anywhere` has none. */
export class CountingState<Label> implements State {
  readonly isFinal: boolean;
  /** By symbol. Null where that symbol cannot come next. */
  edges: (Edge<Label> | null | undefined)[] = [];
  otherEdges: Map<number, Edge<Label> | null> | null = null;

  constructor(
    readonly configurations: readonly Configuration[],
    /** Equal for equal states. */
    readonly key: number | string,
  ) {
    this.isFinal = configurations.length === 0 || configurations.some(canEnd);
  }
}

/** How the symbols of the input, which are numbers, relate to the positions of an expression. */
export interface Alphabet<Label> {
  /** The ascending indexes of the positions that may match. */
  candidates(symbol: number): readonly number[];
  matches(label: Label, symbol: number): boolean;
  /** The cost in transitions of one call of `matches`. */
  readonly cost: number;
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
    const edge = symbol < SMALL_SYMBOLS ? state.edges[symbol] : state.otherEdges?.get(symbol);
    return edge === undefined ? this.#newEdge(state, symbol, meter) : edge;
  }

  /** The labels that can come next, in the order of the expression. */
  expected(state: CountingState<Label>, meter: Meter): Label[] {
    const found = new Set<number>();
    this.#cost = 0;
    this.#scan(state, this.indexes, meter, (index) => found.add(index));
    if (!meter.spend(this.#cost + found.size)) return [];
    return [...found].sort((a, b) => a - b).map((index) => this.leafAt(index).label);
  }

  #newEdge(state: CountingState<Label>, symbol: number, meter: Meter): Edge<Label> | null {
    const paid = this.#costlyEdges?.get(meter)?.get(state.key)?.get(symbol);
    if (paid !== undefined) return paid;
    const edge = this.#edgeFrom(state, symbol, meter);
    if (this.#cost <= FREE_COST) {
      if (symbol < SMALL_SYMBOLS) state.edges[symbol] = edge;
      else (state.otherEdges ??= new Map()).set(symbol, edge);
      this.#count();
      return edge;
    }
    if (!meter.spend(this.#cost)) return null;
    this.#costlyEdges ??= new WeakMap();
    const byState = this.#costlyEdges.get(meter) ?? (new Map() as CostlyEdges<Label>);
    const bySymbol = byState.get(state.key) ?? new Map<number, Edge<Label> | null>();
    this.#costlyEdges.set(meter, byState.set(state.key, bySymbol.set(symbol, edge)));
    return edge;
  }

  #edgeFrom(state: CountingState<Label>, symbol: number, meter: Meter): Edge<Label> | null {
    const alphabet = this.#alphabet;
    const byFollow = new Map<Follow, Configuration[]>();
    let first = Infinity;
    this.#cost = 0;
    this.#scan(state, alphabet.candidates(symbol), meter, (index, kept) => {
      const { label, counter } = this.leafAt(index);
      this.#cost += alphabet.cost;
      if (!alphabet.matches(label, symbol)) return;
      first = Math.min(first, index);
      const { follow } = this.glushkov.positions[index];
      const others = byFollow.get(follow) ?? [];
      byFollow.set(follow, others);
      this.#add(others, { follow, counts: entered(kept, counter) });
    });
    if (byFollow.size === 0 || this.#isTooCostly(meter)) return null;
    return {
      next: this.#stateOf([...byFollow.values()].flat()),
      label: this.leafAt(first).label,
      isCostly: this.#cost > FREE_COST,
    };
  }

  /**
   * Calls `visit` for each way in which one of `candidates` can come next. `kept` has the counts of the loops that go on,
   * or is null if they are not known.
   */
  #scan(
    state: CountingState<Label>,
    candidates: readonly number[],
    meter: Meter,
    visit: (index: number, kept: Counts | null) => void,
  ): void {
    if (state === this.anywhere) for (const index of candidates) visit(index, null);
    // Outside all counters, the chains of two configurations can share a tail.
    const visited = state.configurations.length > 1 ? new Set<Follow>() : null;
    for (const { follow, counts } of state.configurations) {
      for (let link: Follow | null = follow; link !== null && !this.#isTooCostly(meter); link = link.rest) {
        const counter = (link.owner as Expression<Label> | null)?.counter ?? null;
        if (counter === null && visited?.size === visited?.add(link).size && visited !== null) break;
        const length = 2 * (counter?.depth ?? 0);
        const isCounted = link.isLoop && counter?.particle === link.owner;
        const kept = length === counts.length ? counts : counts.slice(0, length);
        const after = isCounted ? repeated(kept) : kept;
        const examined =
          after === null
            ? 0
            : scan(this.glushkov, link, candidates, (index) => {
                visit(index, after);
              });
        this.#cost += 1 + examined + length;
        if (isCounted && counts[length - 2] > 0) break;
      }
    }
  }

  #isTooCostly(meter: Meter): boolean {
    return this.#cost > FREE_COST && !meter.covers(this.#cost);
  }

  /** Adds a configuration to those with the same follow set, and merges it with as many as it can. */
  #add(others: Configuration[], added: Configuration): void {
    this.#cost += CONFIGURATION_COST + added.counts.length;
    for (let i = others.length - 1; i >= 0; i--) {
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
    this.#count(configurations.length);
    this.#states.set(key, (state = new CountingState(configurations, key)));
    return state;
  }

  /** A state that is dropped from the cache still works for whoever holds it. */
  #count(entries: number = 1): void {
    if ((this.#cachedCount += entries) <= MAX_CACHED + CACHED_PER_POSITION * this.indexes.length) return;
    for (const state of [this.start, this.anywhere, ...this.#states.values()])
      [state.edges, state.otherEdges] = [[], null];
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
  return follow.isFinal && counts.every((count, i) => i % 2 === 1 || count === 0);
}

/** The counts once the innermost loop starts again, or null if it may not. */
function repeated(counts: Counts): Counts | null {
  const at = counts.length - 2;
  if (counts[at + 1] === 0) return null;
  const next = counts.slice();
  next[at] = Math.max(0, counts[at] - 1);
  next[at + 1]--;
  return next;
}

/** Adds the counts of the loops that start at a position. At an unknown place, any of them may end at once. */
function entered(kept: Counts | null, innermost: Counter | null): Counts {
  const keptDepth = (kept?.length ?? 0) / 2;
  if (innermost === null || innermost.depth === keptDepth) return kept ?? NO_COUNTS;
  const inner: number[] = [];
  for (
    let counter: Counter | null = innermost;
    counter !== null && counter.depth > keptDepth;
    counter = counter.outer
  ) {
    const { min, max } = counter.particle;
    inner.push(max - 1, kept === null ? 0 : Math.max(0, min - 1));
  }
  return (kept ?? NO_COUNTS).concat(inner.reverse());
}
