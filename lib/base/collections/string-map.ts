/** V8 hashes a longer string by its length alone, so a plain `Map` takes quadratic time for many such keys. */
const MAX_HASHED_LENGTH = 16_383;

/** A long key is split into pieces that V8 does hash, which form a path through a trie. */
interface TrieNode<V> {
  value?: V;
  readonly next: Map<string, TrieNode<V>>;
}

/** A map for keys of unlimited length, such as a user's text. */
export class StringMap<V> {
  readonly #short = new Map<string, V>();
  #long: TrieNode<V> | undefined;
  #longKeys: string[] | undefined;

  get(key: string): V | undefined {
    if (key.length <= MAX_HASHED_LENGTH) return this.#short.get(key);
    let node = this.#long;
    for (const piece of piecesOf(key)) node = node?.next.get(piece);
    return node?.value;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  set(key: string, value: V): void {
    if (key.length <= MAX_HASHED_LENGTH) {
      this.#short.set(key, value);
      return;
    }
    let node: TrieNode<V> = (this.#long ??= { next: new Map() });
    for (const piece of piecesOf(key)) {
      const { next } = node;
      node = next.get(piece) ?? { next: new Map() };
      next.set(piece, node);
    }
    if (node.value === undefined) (this.#longKeys ??= []).push(key);
    node.value = value;
  }

  forEach(action: (value: V, key: string) => void): void {
    this.#short.forEach(action);
    for (const key of this.#longKeys ?? []) action(this.get(key) as V, key);
  }

  /** The keys of up to `MAX_HASHED_LENGTH` characters, in insertion order. */
  shortKeys(): Iterable<string> {
    return this.#short.keys();
  }
}

/** A set of whole files. Hashing a file takes about as long as parsing it, so only files of equal length are hashed. */
export class TextSet {
  readonly #firstByLength = new Map<number, string>();
  readonly #others = new StringMap<true>();

  /** Returns false if the set already had the text. */
  add(text: string): boolean {
    const first = this.#firstByLength.get(text.length);
    if (first === undefined) this.#firstByLength.set(text.length, text);
    else if (first === text || this.#others.has(text)) return false;
    else this.#others.set(text, true);
    return true;
  }
}

function* piecesOf(key: string): Iterable<string> {
  for (let start = 0; start < key.length; start += MAX_HASHED_LENGTH) yield key.slice(start, start + MAX_HASHED_LENGTH);
}
