import type { Declarations } from "./declarations";

/**
 * An external subset as it reads when no internal subset interferes, and what reading it cost. Caching never changes a
 * result: a document shares the subset only if its resolver and options are the same, and its internal subset declares
 * none of the `lookups`.
 */
export interface CachedSubset {
  readonly dtd: Declarations;
  /** The text of its first file. */
  readonly text: string;
  /** Every entity that was looked up while the subset was read, whether it was found or not. */
  readonly lookups: Lookups;
  readonly cost: ReadingCost;
}

export type Lookups = Readonly<Record<"general" | "parameter", Set<string>>>;

/** What reading has used up of the limits. */
export interface ReadingCost {
  readonly read: number;
  readonly expanded: number;
  readonly requests: number;
  readonly bytes: number;
}

const MAX_KEYS = 64;

/** The subsets of one `DtdCache`. The least recently used key makes room for a new one. */
export class SubsetStore {
  /** Called for each subset that is stored or found. */
  onUse: ((subset: CachedSubset) => void) | null = null;
  readonly #subsets = new Map<string, CachedSubset>();
  readonly #resolverIds = new WeakMap<object, number>();
  #resolverCount: number = 0;

  /** A key for what `resolver` answers under `conditions`, which are plain data. */
  key(resolver: object, conditions: unknown): string {
    return JSON.stringify([this.#idOf(resolver), conditions]);
  }

  /**
   * Lets `resolver` share the subsets of `like`. The caller vouches that both answer alike, until it calls `separate`.
   */
  join(resolver: object, like: object): void {
    this.#resolverIds.set(resolver, this.#idOf(like));
  }

  separate(resolver: object): void {
    this.#resolverIds.delete(resolver);
  }

  #idOf(resolver: object): number {
    const id = this.#resolverIds.get(resolver) ?? this.#resolverCount++;
    this.#resolverIds.set(resolver, id);
    return id;
  }

  get(key: string): CachedSubset | undefined {
    const subset = this.#subsets.get(key);
    if (subset !== undefined) this.set(key, subset);
    return subset;
  }

  set(key: string, subset: CachedSubset): void {
    this.onUse?.(subset);
    this.#subsets.delete(key);
    this.#subsets.set(key, subset);
    for (const oldest of this.#subsets.keys()) {
      if (this.#subsets.size <= MAX_KEYS) break;
      this.#subsets.delete(oldest);
    }
  }
}

export let storeOf: (cache: DtdCache) => SubsetStore;

/**
 * Lets many documents share one reading of an external DTD. Pass the same cache and the same resolver to each
 * parse. Results are exactly those of a parse without it, as long as the DTD's files do not change.
 */
export class DtdCache {
  #store = new SubsetStore();

  /** Forgets every DTD, so that its files are read again. */
  clear(): void {
    this.#store = new SubsetStore();
  }

  static {
    storeOf = (cache: DtdCache): SubsetStore => cache.#store;
  }
}
