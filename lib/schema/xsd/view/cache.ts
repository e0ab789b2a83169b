/** About 20 MB. */
const MAX_ENTRIES = 50_000;
/** A text counts as one more entry for each this many characters. */
const CHARACTERS_PER_ENTRY = 100;

export interface Forgetful {
  forget(): void;
}

/**
 * Bounds all that a schema remembers of the documents that it has seen, which may be any number, with any names. When it
 * is full, everything is forgotten. What is forgotten still works for whoever holds it.
 */
export class CacheBound {
  readonly #owners = new Set<Forgetful>();
  #count: number = 0;

  /** Call it before `owner` remembers one more thing, such as a text. */
  makeRoom(owner: Forgetful, text: string = "", size: number = 1): void {
    if ((this.#count += size + text.length / CHARACTERS_PER_ENTRY) > MAX_ENTRIES) {
      for (const each of this.#owners) each.forget();
      this.#owners.clear();
      this.#count = 0;
    }
    this.#owners.add(owner);
  }
}
