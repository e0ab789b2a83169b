/** Up to this many names, a search is quicker than a map. */
const SHORT_LIST = 12;

/** The names of the attributes in one tag, and where each starts. */
export class AttributeNames {
  readonly #names: string[] = [];
  readonly #starts: number[] = [];
  #count: number = 0;
  #others: Map<string, number> | null = null;

  clear(): void {
    this.#count = 0;
    this.#others = null;
  }

  startOf(name: string): number | undefined {
    for (let i = 0; i < this.#count; i++) if (this.#names[i] === name) return this.#starts[i];
    return this.#others?.get(name);
  }

  add(name: string, start: number): void {
    if (this.#count === SHORT_LIST) {
      (this.#others ??= new Map<string, number>()).set(name, start);
    } else {
      this.#names[this.#count] = name;
      this.#starts[this.#count++] = start;
    }
  }
}
