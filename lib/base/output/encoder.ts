import type { Codec } from "../encoding/codec";
import { codecFor, codeUnitBytes, isWide, MAX_CHARACTER_BYTES } from "../encoding/encodings";
import { utf8LengthAt } from "../encoding/utf8";
import { type ExtensionTest, extensionTestFor } from "./vendor-extensions";

const MIN_SECOND_BYTE = 0x40;
const ESCAPE = 0x1b;
/** In ISO-2022-JP, an escape followed by this byte shifts back to single bytes. */
const OPEN_PARENTHESIS = 0x28;

/** The size of a character in bytes, and in UTF-16 units. */
type CharacterSize = readonly [bytes: number, units: number];

export interface Encoder {
  /** Returns the size of the character that starts at `bytes[at]`, or null if no character does. */
  measure(bytes: Uint8Array, at: number): CharacterSize | null;
  /** Whether every character of `text` has a sequence that all parsers read alike. */
  canEncode(text: string): boolean;
  /** Returns null if no sequence is known for some character. */
  encode(text: string): Uint8Array | null;
}

/** `sample` is a text in the encoding, without a byte order mark. New text reuses its sequences. */
export function encoderFor(name: string, sample: Uint8Array = new Uint8Array()): Encoder {
  if (name === "UTF-8") return UTF_8;
  return isWide(name) ? wideEncoder(codeUnitBytes(name), name.endsWith("LE")) : new LegacyEncoder(name, sample);
}

/** Indexed by the result of `utf8LengthAt`. Recovery reads a malformed byte as one character. */
const UTF_8_SIZES: readonly CharacterSize[] = [
  [1, 1],
  [1, 1],
  [2, 1],
  [3, 1],
  [4, 2],
];

const UTF_8: Encoder = {
  measure: (bytes, at) => UTF_8_SIZES[utf8LengthAt(bytes, at)],
  canEncode: () => true,
  encode: (text) => new TextEncoder().encode(text),
};

/** For UTF-16 and UTF-32, whose code units are 2 and 4 bytes wide. */
function wideEncoder(width: number, isLittleEndian: boolean): Encoder {
  const oneUnit: CharacterSize = [width, 1];
  const surrogatePair: CharacterSize = [width, 2];
  return {
    // In UTF-32, the third lowest byte is the plane, and only characters of plane 0 take one UTF-16 unit.
    measure: (bytes, at) => (width === 4 && bytes[at + (isLittleEndian ? 2 : 1)] !== 0 ? surrogatePair : oneUnit),
    canEncode: () => true,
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
 * Browsers have no legacy encoders, so this one learns from the decoder. It tries the sequences of the sample first, so
 * that a character is written as it is there; then every single byte; and every pair of bytes only if it has to.
 */
class LegacyEncoder implements Encoder {
  /** By a sequence, read as a number after a leading 1. "" if the sequence is not a whole character. */
  readonly #characters = new Map<number, string>();
  readonly #sequences = new Map<string, Uint8Array>();
  /** The sequences of vendor extensions. `encode` uses them for text that already has such a character. */
  readonly #extensions = new Map<string, Uint8Array>();
  /** The bytes that are no character on their own, and whose pairs have not been tried yet. */
  readonly #untriedFirstBytes: number[] = [];
  readonly #hasShifts: boolean;
  readonly #codec: Codec | null;
  /** Null while the sample is read: whoever reads that file must already know all its sequences. */
  readonly #isExtension: ExtensionTest | null = null;

  constructor(name: string, sample: Uint8Array) {
    this.#codec = codecFor(name);
    this.#hasShifts = this.#codec?.(Uint8Array.of(ESCAPE)).complete === false;
    for (let at = 0; at < sample.length;) at += this.measure(sample, at)?.[0] ?? sample.length;
    this.#isExtension = extensionTestFor(name);
    for (let byte = 0; byte <= 0xff; byte++)
      if (this.measure(Uint8Array.of(byte), 0) === null && byte >= 0x80) this.#untriedFirstBytes.push(byte);
  }

  measure(bytes: Uint8Array, at: number): CharacterSize | null {
    if (bytes[at] === ESCAPE && this.#hasShifts) return this.#measureShifted(bytes, at);
    for (let length = 1, key = 1; length <= MAX_CHARACTER_BYTES && at + length <= bytes.length; length++) {
      key = key * 0x100 + bytes[at + length - 1];
      const character = this.#characters.get(key) ?? this.#learn(key, bytes.subarray(at, at + length));
      if (character !== "") return [length, character.length];
    }
    return null;
  }

  canEncode(text: string): boolean {
    for (const character of text) if (this.#sequenceOf(character) === undefined) return false;
    return true;
  }

  encode(text: string): Uint8Array | null {
    const bytes = new Uint8Array(MAX_CHARACTER_BYTES * text.length);
    let length = 0;
    for (const character of text) {
      const sequence = this.#sequenceOf(character) ?? this.#extensions.get(character);
      if (sequence === undefined) return null;
      bytes.set(sequence, length);
      length += sequence.length;
    }
    return bytes.slice(0, length);
  }

  /** Counts everything up to the shift back to single bytes as one character, since no part of it can stand alone. */
  #measureShifted(bytes: Uint8Array, at: number): CharacterSize | null {
    let shiftBack = at;
    while (shiftBack >= 0 && bytes[shiftBack + 1] !== OPEN_PARENTHESIS)
      shiftBack = bytes.indexOf(ESCAPE, shiftBack + 1);
    const decoded = shiftBack < 0 ? undefined : this.#codec?.(bytes.subarray(at, shiftBack + 3));
    return decoded?.complete === true ? [shiftBack + 3 - at, decoded.text.length] : null;
  }

  #sequenceOf(character: string): Uint8Array | undefined {
    if (!this.#sequences.has(character)) this.#learnPairs();
    return this.#sequences.get(character);
  }

  #learnPairs(): void {
    for (const first of this.#untriedFirstBytes.splice(0))
      for (let second = MIN_SECOND_BYTE; second <= 0xff; second++) this.measure(Uint8Array.of(first, second), 0);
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
