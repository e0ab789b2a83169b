import { StringBuilder } from "./strings";

const PAGE_SIZE = 1 << 16;
/** Each byte of a number has seven bits of it, and this one if more follow. */
const MORE = 0x80;
const UNITS_AT_ONCE = 1024;

/** Numbers and texts in a row, outside the heap. An ASCII character or a small number takes one byte. */
export class ByteLog {
  length: number = 0;
  /** Where the next read starts. */
  position: number = 0;
  readonly #pages: Uint8Array[] = [];

  /** Takes a whole number that is not negative. */
  writeNumber(value: number): void {
    let rest = value;
    for (; rest >= MORE; rest = Math.floor(rest / MORE)) this.#writeByte(MORE + (rest % MORE));
    this.#writeByte(rest);
  }

  writeText(text: string): void {
    this.writeNumber(text.length);
    for (let i = 0; i < text.length; i++) this.writeNumber(text.charCodeAt(i));
  }

  readNumber(): number {
    for (let value = 0, scale = 1; ; scale *= MORE) {
      const byte = this.#pages[Math.floor(this.position / PAGE_SIZE)][this.position++ % PAGE_SIZE];
      value += scale * (byte % MORE);
      if (byte < MORE) return value;
    }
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

  skipText(): void {
    for (let left = this.readNumber(); left > 0; left--) this.readNumber();
  }

  /** Whether this text is next. If not, the position is left anywhere in the one that is. */
  readsAs(text: string): boolean {
    if (this.readNumber() !== text.length) return false;
    for (let i = 0; i < text.length; i++) if (this.readNumber() !== text.charCodeAt(i)) return false;
    return true;
  }

  #writeByte(byte: number): void {
    const at = this.length++ % PAGE_SIZE;
    if (at === 0) this.#pages.push(new Uint8Array(PAGE_SIZE));
    this.#pages[this.#pages.length - 1][at] = byte;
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
