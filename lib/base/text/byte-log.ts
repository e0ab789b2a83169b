import { StringBuilder } from "./strings";

const PAGE_SIZE = 1 << 16;
/** Each byte of a number has seven bits of it, and this one if more follow. */
const MORE = 0x80;
const UNITS_AT_ONCE = 1024;

/** Numbers and texts in a row, outside the heap. An ASCII character or a small number takes one byte. */
export class ByteLog {
  readonly #pages: Uint8Array[] = [new Uint8Array(PAGE_SIZE)];
  /** The last page, and how much of it is written. */
  #last: Uint8Array = this.#pages[0];
  #written: number = 0;
  /** Where the next read starts. */
  #page: number = 0;
  #at: number = 0;

  get length(): number {
    return (this.#pages.length - 1) * PAGE_SIZE + this.#written;
  }

  get position(): number {
    return this.#page * PAGE_SIZE + this.#at;
  }

  set position(position: number) {
    this.#page = Math.floor(position / PAGE_SIZE);
    this.#at = (position % PAGE_SIZE) | 0;
  }

  /** Takes a whole number that is not negative. */
  writeNumber(value: number): void {
    let rest = value;
    for (; rest >= MORE; rest = Math.floor(rest / MORE)) this.#writeByte(MORE | rest);
    this.#writeByte(rest);
  }

  writeText(text: string): void {
    this.writeNumber(text.length);
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < MORE) this.#writeByte(unit);
      else this.writeNumber(unit);
    }
  }

  /** Writes what `other` has from `start` up to its position. */
  copy(other: ByteLog, start: number): void {
    const count = other.position - start;
    other.position = start;
    for (let i = 0; i < count; i++) this.#writeByte(other.#readByte());
  }

  readNumber(): number {
    let byte = this.#readByte();
    let value = byte & ~MORE;
    for (let scale = MORE; byte >= MORE; scale *= MORE) value += scale * ((byte = this.#readByte()) & ~MORE);
    return value;
  }

  skipNumbers(count: number): void {
    for (let left = count; left > 0;) if (this.#readByte() < MORE) left--;
  }

  readText(): string {
    const text = new StringBuilder();
    for (let left = this.readNumber(); left > 0;) {
      const units: number[] = [];
      for (; left > 0 && units.length < UNITS_AT_ONCE; left--) units.push(this.readNumber());
      text.append(String.fromCharCode(...units));
    }
    return text.toString();
  }

  /** Whether this text is next. If not, the position is left anywhere in the one that is. */
  readsAs(text: string): boolean {
    if (this.readNumber() !== text.length) return false;
    for (let i = 0; i < text.length; i++) if (this.readNumber() !== text.charCodeAt(i)) return false;
    return true;
  }

  /** Takes the lowest eight bits. */
  #writeByte(byte: number): void {
    if (this.#written === PAGE_SIZE) {
      this.#pages.push((this.#last = new Uint8Array(PAGE_SIZE)));
      this.#written = 0;
    }
    this.#last[this.#written++] = byte;
  }

  #readByte(): number {
    if (this.#at === PAGE_SIZE) {
      this.#page++;
      this.#at = 0;
    }
    return this.#pages[this.#page][this.#at++];
  }
}

/** Gives each of a few values a number, so that a log can name it. */
export class Numbering<T> {
  readonly values: T[] = [];
  readonly #numbers = new Map<T, number>();

  of(value: T): number {
    let number = this.#numbers.get(value);
    if (number === undefined) this.#numbers.set(value, (number = this.values.push(value) - 1));
    return number;
  }
}
