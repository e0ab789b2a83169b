import { lowerBound } from "./search";

const NO_ITEMS = new Int32Array(0);

/** A growing list of 32-bit integers. It is typed, as a text can have more of anything than a plain array has room for. */
export class IntList {
  length: number = 0;
  #items: Int32Array = NO_ITEMS;

  at(index: number): number {
    return this.#items[index];
  }

  push(item: number): void {
    if (this.length === this.#items.length) {
      const larger = new Int32Array(Math.max(16, 2 * this.length));
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[this.length++] = item;
  }

  /** In an ascending list, the index of the first item that is not below `target`. */
  lowerBound(target: number): number {
    return lowerBound(this.#items, target, this.length);
  }
}
