/** The key under which Node looks for an object's own way to be printed. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** A map that stays unchanged even when it is cast to `Map`, which `Object.freeze` cannot give. */
export class FrozenMap<V> implements ReadonlyMap<string, V> {
  readonly #map = new Map<string, V>();
  readonly size: number;

  private constructor(entries: Iterable<readonly [string, V]>) {
    for (const [key, value] of entries) this.#map.set(key, Object.freeze(value));
    this.size = this.#map.size;
    Object.freeze(this);
  }

  static of<T, V>(source: ReadonlyMap<string, T>, convert: (value: T) => V): FrozenMap<V> {
    return new FrozenMap(Array.from(source, ([key, value]: [string, T]): [string, V] => [key, convert(value)]));
  }

  get(key: string): V | undefined {
    return this.#map.get(key);
  }

  has(key: string): boolean {
    return this.#map.has(key);
  }

  keys(): MapIterator<string> {
    return this.#map.keys();
  }

  values(): MapIterator<V> {
    return this.#map.values();
  }

  entries(): MapIterator<[string, V]> {
    return this.#map.entries();
  }

  [Symbol.iterator](): MapIterator<[string, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: string, map: ReadonlyMap<string, V>) => void, thisArg?: unknown): void {
    for (const [key, value] of this.#map) visit.call(thisArg, value, key, this);
  }

  toJSON(): Record<string, V> {
    return Object.fromEntries(this.#map);
  }

  [INSPECT](): Map<string, V> {
    return new Map(this.#map);
  }
}
