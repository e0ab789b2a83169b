import { IntList } from "../base/text/int-list";
import type { Range } from "../base/text/source";

/** The entity references in the content of one source, in order: where each starts, and where it ends. */
export class References {
  readonly #starts = new IntList();
  readonly #ends = new IntList();

  /** An external entity that is included again has the same references, and they are listed once. */
  add(start: number, end: number): void {
    const { length } = this.#starts;
    if (length > 0 && start <= this.#starts.at(length - 1)) return;
    this.#starts.push(start);
    this.#ends.push(end);
  }

  /** Adds those of `from` that start in a range, moved by `shift`. */
  addFrom(from: References, [start, end]: Range, shift: number): void {
    for (let i = from.#starts.lowerBound(start); i < from.#starts.length && from.#starts.at(i) < end; i++)
      this.add(from.#starts.at(i) + shift, from.#ends.at(i) + shift);
  }

  endOf(start: number): number | null {
    const index = this.#starts.lowerBound(start);
    return index < this.#starts.length && this.#starts.at(index) === start ? this.#ends.at(index) : null;
  }
}
