/** V8 hashes a longer string by its length alone, so in a plain `Map` such keys cost the square of their number. */
const LONGEST_HASHED = 16_383;

/** A long key is a path through a tree of these, one step for each piece that V8 hashes. */
interface Branch<V> {
  value?: V;
  readonly next: Map<string, Branch<V>>;
}

/** A map for keys that no limit keeps short. */
export class StringMap<V> {
  readonly #short = new Map<string, V>();
  #long: Branch<V> | undefined;
  #longKeys: string[] | undefined;

  get(key: string): V | undefined {
    if (key.length <= LONGEST_HASHED) return this.#short.get(key);
    let branch = this.#long;
    for (const piece of piecesOf(key)) branch = branch?.next.get(piece);
    return branch?.value;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  set(key: string, value: V): void {
    if (key.length <= LONGEST_HASHED) {
      this.#short.set(key, value);
      return;
    }
    let branch: Branch<V> = (this.#long ??= { next: new Map() });
    for (const piece of piecesOf(key)) {
      const { next } = branch;
      branch = next.get(piece) ?? { next: new Map() };
      next.set(piece, branch);
    }
    if (branch.value === undefined) (this.#longKeys ??= []).push(key);
    branch.value = value;
  }

  forEach(action: (value: V, key: string) => void): void {
    this.#short.forEach(action);
    for (const key of this.#longKeys ?? []) action(this.get(key) as V, key);
  }

  /** The keys that are not long, in the order in which they came. */
  shortKeys(): Iterable<string> {
    return this.#short.keys();
  }
}

/** A set of whole files. To hash one takes about as long as to parse it, so only those of equal length are. */
export class TextSet {
  readonly #firstByLength = new Map<number, string>();
  readonly #others = new StringMap<true>();

  /** False if it was there already. */
  add(text: string): boolean {
    const first = this.#firstByLength.get(text.length);
    if (first === undefined) this.#firstByLength.set(text.length, text);
    else if (first === text || this.#others.has(text)) return false;
    else this.#others.set(text, true);
    return true;
  }
}

function* piecesOf(key: string): Iterable<string> {
  for (let start = 0; start < key.length; start += LONGEST_HASHED) yield key.slice(start, start + LONGEST_HASHED);
}
