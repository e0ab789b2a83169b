/** Counts how often each key has been added. */
export class Tally<Key = string> extends Map<Key, number> {
  total: number = 0;

  add(key: Key): void {
    this.set(key, this.of(key) + 1);
    this.total++;
  }

  of(key: Key): number {
    return this.get(key) ?? 0;
  }
}

export function tallyIn(tallies: Map<string, Tally>, key: string): Tally {
  let tally = tallies.get(key);
  if (tally === undefined) tallies.set(key, (tally = new Tally()));
  return tally;
}

/**
 * Counts which children the elements of a document have, by name. A fix that follows the document's usage is likelier.
 */
export class ChildCounts {
  /** By the parent's name. */
  protected readonly children = new Map<string, Tally>();
  /** By the parent's name, and then by the name of the previous child. */
  readonly #followers = new Map<string, Map<string, Tally>>();

  countIn(parent: string, child: string): number {
    return this.children.get(parent)?.of(child) ?? 0;
  }

  /** How often `second` comes right after `first` in an element named `parent`. */
  countPairs(parent: string, first: string, second: string): number {
    return this.#followers.get(parent)?.get(first)?.of(second) ?? 0;
  }

  protected countChild(parent: string, previous: string, child: string): void {
    let followers = this.#followers.get(parent);
    if (followers === undefined) this.#followers.set(parent, (followers = new Map<string, Tally>()));
    tallyIn(followers, previous).add(child);
    tallyIn(this.children, parent).add(child);
  }
}
