/** The method that `console.log` in Node calls to print an object. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** An immutable map. `Object.freeze` would not do, since a frozen `Map` still has a working `set`. */
export class FrozenMap<V> implements ReadonlyMap<string, V> {
  readonly #map: Map<string, V>;
  readonly size: number;

  private constructor(map: Map<string, V>) {
    this.#map = map;
    this.size = map.size;
    Object.freeze(this);
  }

  static of<T, V>(source: ReadonlyMap<string, T>, convert: (value: T) => V): FrozenMap<V> {
    return new FrozenMap(new Map(Array.from(source, ([key, value]) => [key, Object.freeze(convert(value))])));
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
