import type { Codec } from "./codec";
import { codecFor } from "./encodings";
import { extensionsOf } from "./extensions";
import { utf8LengthAt } from "./utf8";

const LONGEST_SEQUENCE = 4;
const LOWEST_SECOND_BYTE = 0x40;
const ESCAPE = 0x1b;
/** In ISO-2022-JP, an escape with this byte next shifts back to single bytes. */
const OPEN_PARENTHESIS = 0x28;

/** How an encoding spells characters. */
export interface Spelling {
  /** How many bytes and how many UTF-16 units the character at `at` has. Null if that cannot be told. */
  measure(bytes: Uint8Array, at: number): readonly [bytes: number, units: number] | null;
  /** Whether the encoding has all these characters, for any parser that reads it. */
  has(text: string): boolean;
  /** Null if the encoding is not known to have all these characters. */
  encode(text: string): Uint8Array | null;
}

/** `bytes` are a text in that encoding, without its byte order mark. */
export function spellingOf(name: string, bytes: Uint8Array): Spelling {
  if (name === "UTF-8") return UTF_8;
  const wide = /^UTF-(16|32)([LB])E$/.exec(name);
  if (wide !== null) return wideSpelling(wide[1] === "16" ? 2 : 4, wide[2] === "L");
  return new LegacySpelling(name, bytes);
}

/** By the length of a sequence. Recovery reads a byte that starts none as one character. */
const UTF_8_SIZES = [
  [1, 1],
  [1, 1],
  [2, 1],
  [3, 1],
  [4, 2],
] as const;

const UTF_8: Spelling = {
  measure: (bytes: Uint8Array, at: number) => UTF_8_SIZES[utf8LengthAt(bytes, at)],
  has: (): boolean => true,
  encode: (text: string): Uint8Array => new TextEncoder().encode(text),
};

function wideSpelling(width: 2 | 4, isLittleEndian: boolean): Spelling {
  const sizes = [
    [width, 1],
    [width, 2],
  ] as const;
  return {
    // In UTF-32, the third byte from the low end is 0 for just the characters that take one unit.
    measure: (bytes: Uint8Array, at: number) =>
      sizes[Number(width === 4 && bytes[at + (isLittleEndian ? 2 : 1)] !== 0)],
    has: (): boolean => true,
    encode(text: string): Uint8Array {
      const view = new DataView(new ArrayBuffer(width * text.length));
      let at = 0;
      for (let i = 0; i < text.length; i++, at += width) {
        const codePoint = text.codePointAt(i) ?? 0;
        if (width === 2) view.setUint16(at, text.charCodeAt(i), isLittleEndian);
        else view.setUint32(at, codePoint, isLittleEndian);
        if (width === 4 && codePoint > 0xffff) i++;
      }
      return new Uint8Array(view.buffer, 0, at).slice();
    },
  };
}

/**
 * Browsers have no encoders, so this learns from the decoder: first the sequences in the file, so that a character is
 * spelled as it is there, then each single byte, and on need each pair.
 */
class LegacySpelling implements Spelling {
  /** By a number made of the bytes. "" for a sequence that is not yet a character. */
  readonly #characters = new Map<number, string>();
  readonly #sequences = new Map<string, Uint8Array>();
  /** For text that has such a character already: the sequences that only some parsers read as we do. */
  readonly #extensions = new Map<string, Uint8Array>();
  /** The bytes that are no character on their own, and whose pairs have yet to be learned. */
  readonly #firstBytes: number[] = [];
  readonly #hasShifts: boolean;
  readonly #codec: Codec | null;
  /** Null while it learns from the file, whose readers know all that it has. */
  readonly #isExtension: ReturnType<typeof extensionsOf> | null = null;

  constructor(name: string, bytes: Uint8Array) {
    this.#codec = codecFor(name);
    this.#hasShifts = this.#codec?.(Uint8Array.of(ESCAPE)).complete === false;
    for (let at = 0; at < bytes.length;) at += this.measure(bytes, at)?.[0] ?? bytes.length;
    this.#isExtension = extensionsOf(name);
    for (let byte = 0; byte <= 0xff; byte++)
      if (this.measure(Uint8Array.of(byte), 0) === null && byte >= 0x80) this.#firstBytes.push(byte);
  }

  measure(bytes: Uint8Array, at: number): readonly [number, number] | null {
    if (bytes[at] === ESCAPE && this.#hasShifts) return this.#measureShifted(bytes, at);
    for (let length = 1, key = 1; length <= LONGEST_SEQUENCE && at + length <= bytes.length; length++) {
      key = key * 0x100 + bytes[at + length - 1];
      const character = this.#characters.get(key) ?? this.#learn(key, bytes.subarray(at, at + length));
      if (character !== "") return [length, character.length];
    }
    return null;
  }

  has(text: string): boolean {
    for (const character of text) if (this.#sequenceOf(character) === undefined) return false;
    return true;
  }

  encode(text: string): Uint8Array | null {
    const bytes = new Uint8Array(LONGEST_SEQUENCE * text.length);
    let length = 0;
    for (const character of text) {
      const sequence = this.#sequenceOf(character) ?? this.#extensions.get(character);
      if (sequence === undefined) return null;
      bytes.set(sequence, length);
      length += sequence.length;
    }
    return bytes.slice(0, length);
  }

  /** Takes all up to the shift back to single bytes as one character, as none of it means anything alone. */
  #measureShifted(bytes: Uint8Array, at: number): readonly [number, number] | null {
    let last = at;
    while (last >= 0 && bytes[last + 1] !== OPEN_PARENTHESIS) last = bytes.indexOf(ESCAPE, last + 1);
    const decoded = last < 0 ? undefined : this.#codec?.(bytes.subarray(at, last + 3));
    return decoded?.complete === true ? [last + 3 - at, decoded.text.length] : null;
  }

  #sequenceOf(character: string): Uint8Array | undefined {
    if (!this.#sequences.has(character)) this.#learnPairs();
    return this.#sequences.get(character);
  }

  #learnPairs(): void {
    for (const first of this.#firstBytes.splice(0))
      for (let second = LOWEST_SECOND_BYTE; second <= 0xff; second++) this.measure(Uint8Array.of(first, second), 0);
  }

  #learn(key: number, sequence: Uint8Array): string {
    const decoded = this.#codec?.(sequence);
    const character = decoded?.complete === true ? decoded.text : "";
    this.#characters.set(key, character);
    const known = this.#isExtension?.(sequence, character) === true ? this.#extensions : this.#sequences;
    if (!known.has(character)) known.set(character, sequence);
    return character;
  }
}
