import type { Meter } from "../../meter";
import type { State } from "../../schema";
import type { ElementDeclaration, ModelGroup, Particle } from "../components";
import type { Name } from "../names";
import type { Model } from "./model";

/** The cache is emptied once it has this many states and edges. */
const MAX_CACHED = 4000;
/** A step in a group of up to this many members is not counted. In a larger one it costs one for each so many. */
const FREE_MEMBERS = 256;

interface AllEdge {
  readonly next: AllState;
  readonly label: ElementDeclaration;
  readonly isTransient: boolean;
}

/** The members that have been seen. */
interface AllState extends State {
  /** A bit for each member. */
  readonly seen: bigint;
  /** How many members are required, and have not been seen. */
  readonly missing: number;
  edges: Map<Name, AllEdge>;
}

/** `xs:all`. Its states are sets of members, and are made as a document reaches them. */
export class AllModel implements Model {
  readonly elements = new Map<Name, ElementDeclaration>();
  readonly wildcards: readonly never[] = [];
  readonly start: AllState;
  readonly anywhere: AllState = { isFinal: true, seen: 0n, missing: 0, edges: new Map() };
  readonly #members: readonly Particle<ElementDeclaration>[];
  readonly #indexes = new Map<Name, number>();
  /** By `seen` in base 32. A map would hash a `bigint` by its lowest bits alone. */
  readonly #states = new Map<string, AllState>();
  #cachedCount: number = 0;

  constructor(group: ModelGroup, isOptional: boolean) {
    this.#members = group.particles.filter(
      (each): each is Particle<ElementDeclaration> => each.term.kind === "element",
    );
    this.#members.forEach(({ term }, index) => {
      for (const element of [term, ...term.substitutes]) {
        this.elements.set(element.name, element);
        this.#indexes.set(element.name, index);
      }
    });
    const missing = this.#members.filter(({ min }) => min > 0).length;
    this.start = { isFinal: isOptional || missing === 0, seen: 0n, missing, edges: new Map() };
  }

  get size(): number {
    return this.elements.size;
  }

  step(state: AllState, name: Name, meter: Meter): AllEdge | null {
    const { length } = this.#members;
    if (length > FREE_MEMBERS && !meter.spend(length / (FREE_MEMBERS / 16))) return null;
    const known = state.edges.get(name);
    if (known !== undefined) return known;
    const [index, label] = [this.#indexes.get(name), this.elements.get(name)];
    if (index === undefined || label === undefined) return null;
    const seen = state.seen | (1n << BigInt(index));
    if (seen === state.seen) return null;
    const next =
      state === this.anywhere ? state : this.#stateOf(seen, state.missing - Math.min(1, this.#members[index].min));
    const edge = { next, label, isTransient: length > FREE_MEMBERS };
    state.edges.set(name, edge);
    if ((this.#cachedCount += 1 + length / FREE_MEMBERS) > MAX_CACHED) this.#clear();
    return edge;
  }

  expected(state: AllState, meter: Meter): readonly ElementDeclaration[] {
    return this.#unseen(state, meter).flatMap(({ term }) => [term, ...term.substitutes]);
  }

  /** The missing members may come in any order, so one order is enough for a search. */
  needed(state: AllState, meter: Meter): readonly ElementDeclaration[] {
    const first = state.missing === 0 ? undefined : this.#unseen(state, meter).find(({ min }) => min > 0);
    return first === undefined ? [] : [first.term, ...first.term.substitutes];
  }

  maxCount(name: Name): number {
    return Number(this.elements.has(name));
  }

  #unseen({ seen }: AllState, meter: Meter): Particle<ElementDeclaration>[] {
    if (!meter.spend(this.size)) return [];
    const bits = seen.toString(2);
    return this.#members.filter((_, index) => bits[bits.length - 1 - index] !== "1");
  }

  #stateOf(seen: bigint, missing: number): AllState {
    const key = seen.toString(32);
    let state = this.#states.get(key);
    if (state === undefined)
      this.#states.set(key, (state = { isFinal: missing === 0, seen, missing, edges: new Map() }));
    return state;
  }

  /** A state that is dropped from the cache still works for whoever holds it. */
  #clear(): void {
    for (const state of [this.start, this.anywhere, ...this.#states.values()]) state.edges = new Map();
    this.#states.clear();
    this.#cachedCount = 0;
  }
}
