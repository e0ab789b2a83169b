import { lowerBound } from "../collections/binary-search";

/** Parts are joined while together they are shorter than this. */
const MIN_PART_LENGTH = 1024;

/**
 * A text that is kept in the parts in which it arrived. V8 maps fresh memory for each long string, so joining the parts
 * would take longer than parsing them.
 */
export class Rope {
  length: number = 0;
  readonly #parts: string[] = [];
  readonly #ends: number[] = [];

  append(part: string): void {
    const last = this.#parts.length - 1;
    this.length += part.length;
    if (last >= 0 && this.#parts[last].length + part.length < MIN_PART_LENGTH) {
      this.#parts[last] += part;
      this.#ends[last] = this.length;
    } else if (part !== "") {
      this.#parts.push(part);
      this.#ends.push(this.length);
    }
  }

  slice(start: number, end: number): string {
    const index = lowerBound(this.#ends, start + 1);
    if (index === this.#parts.length) return "";
    const shift = this.#parts[index].length - this.#ends[index];
    // Unlike "+", `join` returns a flat string.
    return end <= this.#ends[index]
      ? this.#parts[index].slice(start + shift, end + shift)
      : this.partsOf(start, end).join("");
  }

  /** Returns the end of the part that holds the character at `offset`. */
  endOfPart(offset: number): number {
    return this.#ends.at(lowerBound(this.#ends, offset + 1)) ?? this.length;
  }

  partsOf(start: number, end: number): string[] {
    const parts: string[] = [];
    for (let index = lowerBound(this.#ends, start + 1); index < this.#parts.length; index++) {
      const shift = this.#parts[index].length - this.#ends[index];
      parts.push(this.#parts[index].slice(Math.max(0, start + shift), end + shift));
      if (this.#ends[index] >= end) break;
    }
    return parts;
  }
}
