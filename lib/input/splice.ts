import type { Edit } from "../text/edits";
import type { Codec } from "./codec";
import type { Encoding } from "./decode";
import { codecFor } from "./encodings";
import { utf8LengthAt } from "./utf8";

const LONGEST_SEQUENCE = 4;

/** How an encoding spells characters. */
interface Spelling {
  /** How many bytes and how many UTF-16 units the character at `at` has. Null if that cannot be told. */
  measure(bytes: Uint8Array, at: number): readonly [bytes: number, units: number] | null;
  /** Null if the encoding is not known to have all these characters. */
  encode(text: string): Uint8Array | null;
}

/** Makes edits of a text in the bytes that it was decoded from. */
export class Splicer {
  readonly #spelling: Spelling;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly encoding: Encoding,
  ) {
    this.#spelling = spellingOf(encoding.name, bytes.subarray(encoding.markLength));
  }

  canWrite(text: string): boolean {
    return this.#spelling.encode(text) !== null;
  }

  /**
   * `edits` are in order, and do not overlap. The other bytes are copied, as an encoding may have two ways to spell a
   * character. Null if the edits cannot be made.
   */
  splice(edits: readonly Edit[]): Uint8Array | null {
    const { bytes } = this;
    const pieces: Uint8Array[] = [];
    let [at, offset, done] = [this.encoding.markLength, 0, 0];
    const moveTo = (target: number): boolean => {
      while (offset < target) {
        const size = at < bytes.length ? this.#spelling.measure(bytes, at) : null;
        if (size === null) return false;
        at += size[0];
        offset += size[1];
      }
      return offset === target;
    };
    for (const { start, end, text } of edits) {
      const encoded = this.#spelling.encode(text);
      if (encoded === null || !moveTo(start)) return null;
      pieces.push(bytes.subarray(done, at), encoded);
      if (!moveTo(end)) return null;
      done = at;
    }
    return concatenate([...pieces, bytes.subarray(done)]);
  }
}

function concatenate(pieces: readonly ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum: number, { length }: ArrayLike<number>): number => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

function spellingOf(name: string, bytes: Uint8Array): Spelling {
  if (name === "UTF-8") return UTF_8;
  const wide = /^UTF-(16|32)([LB])E$/.exec(name);
  if (wide !== null) return wideSpelling(wide[1] === "16" ? 2 : 4, wide[2] === "L");
  return new LegacySpelling(codecFor(name), bytes);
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
    encode(text: string): Uint8Array {
      const characters = width === 2 ? text.split("") : Array.from(text);
      const view = new DataView(new ArrayBuffer(width * characters.length));
      characters.forEach((character: string, i: number): void => {
        if (width === 2) view.setUint16(2 * i, character.charCodeAt(0), isLittleEndian);
        else view.setUint32(4 * i, character.codePointAt(0) ?? 0, isLittleEndian);
      });
      return new Uint8Array(view.buffer);
    },
  };
}

/** Browsers have no encoders, so this learns from the decoder: each single byte, and the sequences in the file. */
class LegacySpelling implements Spelling {
  /** By a number made of the bytes. "" for a sequence that is not yet a character. */
  readonly #characters = new Map<number, string>();
  readonly #sequences = new Map<string, Uint8Array>();

  constructor(
    private readonly codec: Codec | null,
    bytes: Uint8Array,
  ) {
    for (let at = 0; at < bytes.length;) at += this.measure(bytes, at)?.[0] ?? bytes.length;
    for (let byte = 0; byte <= 0xff; byte++) this.measure(Uint8Array.of(byte), 0);
  }

  measure(bytes: Uint8Array, at: number): readonly [number, number] | null {
    for (let length = 1, key = 1; length <= LONGEST_SEQUENCE && at + length <= bytes.length; length++) {
      key = key * 0x100 + bytes[at + length - 1];
      const character = this.#characters.get(key) ?? this.#learn(key, bytes.subarray(at, at + length));
      if (character !== "") return [length, character.length];
    }
    return null;
  }

  encode(text: string): Uint8Array | null {
    const sequences = Array.from(text, (character: string) => this.#sequences.get(character));
    return sequences.every((each) => each !== undefined) ? concatenate(sequences) : null;
  }

  #learn(key: number, sequence: Uint8Array): string {
    const decoded = this.codec?.(sequence);
    const character = decoded?.complete === true ? decoded.text : "";
    this.#characters.set(key, character);
    if (!this.#sequences.has(character)) this.#sequences.set(character, sequence);
    return character;
  }
}
