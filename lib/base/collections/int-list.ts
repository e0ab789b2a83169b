import { lowerBound } from "./binary-search";

const NO_ITEMS = new Int32Array(0);

/** A growing list of 32-bit integers. A text can have more lines or references than a plain array has room for. */
export class IntList {
  length: number = 0;
  #items: Int32Array = NO_ITEMS;

  at(index: number): number {
    return this.#items[index];
  }

  /** The backing array. Only its first `length` items are meaningful. */
  get items(): ArrayLike<number> {
    return this.#items;
  }

  push(item: number): void {
    if (this.length === this.#items.length) this.#grow(1);
    this.#items[this.length++] = item;
  }

  /** Adds a range of `values`, each with `shift` added to it. */
  pushAll(values: ArrayLike<number>, start: number, end: number, shift: number): void {
    if (this.length + end - start > this.#items.length) this.#grow(end - start);
    const items = this.#items;
    let { length } = this;
    for (let i = start; i < end; i++) items[length++] = values[i] + shift;
    this.length = length;
  }

  #grow(extra: number): void {
    const larger = new Int32Array(Math.max(16, 2 * this.length + extra));
    larger.set(this.#items);
    this.#items = larger;
  }

  /** In an ascending list, returns the index of the first item that is not below `target`. */
  lowerBound(target: number): number {
    return lowerBound(this.#items, target, this.length);
  }
}
