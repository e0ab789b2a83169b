/** Joins byte arrays in one growing buffer. A list of the arrays would take a hundred bytes for each. */
export class ByteBuilder {
  length: number = 0;
  #buffer: Uint8Array;

  constructor(expectedLength: number = 0) {
    this.#buffer = new Uint8Array(expectedLength);
  }

  /** A view of the bytes so far, not a copy. */
  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.length);
  }

  append(bytes: Uint8Array): this {
    if (this.length + bytes.length > this.#buffer.length) {
      const larger = new Uint8Array(2 * this.length + bytes.length);
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }
}
