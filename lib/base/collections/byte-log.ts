import { StringBuilder } from "../text/strings";

const PAGE_SIZE = 1 << 16;
/** A number is written as a varint: seven bits to a byte, with this bit set if more bytes follow. */
const MORE_BIT = 0x80;
const UNITS_PER_BATCH = 1024;

/**
 * An append-only sequence of numbers and strings. It lies outside the JavaScript heap, whose limit the IDs of a long
 * stream would exceed. An ASCII character or a small number takes one byte.
 */
export class ByteLog {
  readonly #pages: Uint8Array[] = [new Uint8Array(PAGE_SIZE)];
  /** The last page, and how much of it is written. */
  #lastPage: Uint8Array = this.#pages[0];
  #written: number = 0;
  /** Where the next read starts. */
  #readPage: number = 0;
  #readIndex: number = 0;

  get length(): number {
    return (this.#pages.length - 1) * PAGE_SIZE + this.#written;
  }

  get position(): number {
    return this.#readPage * PAGE_SIZE + this.#readIndex;
  }

  set position(position: number) {
    this.#readPage = Math.floor(position / PAGE_SIZE);
    this.#readIndex = (position % PAGE_SIZE) | 0;
  }

  /** `value` must be a non-negative integer. */
  writeNumber(value: number): void {
    let rest = value;
    for (; rest >= MORE_BIT; rest = Math.floor(rest / MORE_BIT)) this.#writeByte(MORE_BIT | rest);
    this.#writeByte(rest);
  }

  writeText(text: string): void {
    this.writeNumber(text.length);
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < MORE_BIT) this.#writeByte(unit);
      else this.writeNumber(unit);
    }
  }

  /** Appends the bytes of `other` from `start` up to its read position. */
  copy(other: ByteLog, start: number): void {
    const count = other.position - start;
    other.position = start;
    for (let i = 0; i < count; i++) this.#writeByte(other.#readByte());
  }

  readNumber(): number {
    let byte = this.#readByte();
    let value = byte & ~MORE_BIT;
    for (let scale = MORE_BIT; byte >= MORE_BIT; scale *= MORE_BIT)
      value += scale * ((byte = this.#readByte()) & ~MORE_BIT);
    return value;
  }

  skipNumbers(count: number): void {
    for (let left = count; left > 0;) if (this.#readByte() < MORE_BIT) left--;
  }

  readText(): string {
    const text = new StringBuilder();
    for (let left = this.readNumber(); left > 0;) {
      const units: number[] = [];
      for (; left > 0 && units.length < UNITS_PER_BATCH; left--) units.push(this.readNumber());
      text.append(String.fromCharCode(...units));
    }
    return text.toString();
  }

  /** Whether the next string equals `text`. If not, the position is left somewhere inside that string. */
  nextEquals(text: string): boolean {
    if (this.readNumber() !== text.length) return false;
    for (let i = 0; i < text.length; i++) if (this.readNumber() !== text.charCodeAt(i)) return false;
    return true;
  }

  /** Writes the lowest eight bits of `byte`. */
  #writeByte(byte: number): void {
    if (this.#written === PAGE_SIZE) {
      this.#pages.push((this.#lastPage = new Uint8Array(PAGE_SIZE)));
      this.#written = 0;
    }
    this.#lastPage[this.#written++] = byte;
  }

  #readByte(): number {
    if (this.#readIndex === PAGE_SIZE) {
      this.#readPage++;
      this.#readIndex = 0;
    }
    return this.#pages[this.#readPage][this.#readIndex++];
  }
}

/** Assigns a number to each of a few values, so that a `ByteLog` can refer to them. */
export class Numbering<T> {
  readonly values: T[] = [];
  readonly #numbers = new Map<T, number>();

  of(value: T): number {
    let number = this.#numbers.get(value);
    if (number === undefined) this.#numbers.set(value, (number = this.values.push(value) - 1));
    return number;
  }
}
