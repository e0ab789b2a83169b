import { applyEdits, type Edit } from "../text/edits";
import { canonicalName, codecFor, isUnicode, isWide } from "./encodings";
import type { Original } from "./original";
import { type Spelling, spellingOf } from "./spelling";

const MARK = "\ufeff";

/** Gives an input back with edits, which are in order and do not overlap. Fixes and the editor both write with it. */
export class Writer {
  /** The name of the encoding of `toBytes`. */
  readonly encoding: string;
  #spelling: Spelling | null = null;

  /** A string has no encoding of its own, and so takes the one that is `declared`. */
  constructor(
    private readonly original: Original,
    declared: string | null = null,
  ) {
    this.encoding = original.encoding?.name ?? canonicalName(declared ?? "UTF-8");
  }

  get isSupported(): boolean {
    return isUnicode(this.encoding) || codecFor(this.encoding) !== null;
  }

  canWrite(text: string): boolean {
    return this.#spelled().has(text);
  }

  toString(edits: readonly Edit[]): string {
    const { source, hasMark } = this.original;
    return (hasMark ? MARK : "") + applyEdits(source.text, edits);
  }

  /** Null if the edits cannot be made in this encoding. */
  toBytes(edits: readonly Edit[]): Uint8Array | null {
    const { source, hasMark, encoding, bytes } = this.original;
    if (bytes !== null) return this.#splice(bytes, edits);
    const needsMark = encoding === null && isWide(this.encoding);
    const mark = needsMark || (hasMark && isUnicode(this.encoding)) ? MARK : "";
    return this.#spelled().encode(mark + applyEdits(source.text, edits));
  }

  /** The bytes between the edits are copied, as an encoding may have two ways to spell a character. */
  #splice(bytes: Uint8Array, edits: readonly Edit[]): Uint8Array | null {
    const output = new ByteBuilder(bytes.length);
    let [at, offset, done] = [this.original.encoding?.markLength ?? 0, 0, 0];
    // Most edits write what the one before them did.
    let last: readonly [text: string, encoded: Uint8Array | null] | null = null;
    const moveTo = (target: number): boolean => {
      while (offset < target) {
        const size = at < bytes.length ? this.#spelled().measure(bytes, at) : null;
        if (size === null) return false;
        at += size[0];
        offset += size[1];
      }
      return offset === target;
    };
    for (const { start, end, text } of edits) {
      if (last?.[0] !== text) last = [text, this.#spelled().encode(text)];
      const [, encoded] = last;
      if (encoded === null || !moveTo(start)) return null;
      output.append(bytes.subarray(done, at)).append(encoded);
      if (!moveTo(end)) return null;
      done = at;
    }
    return output.append(bytes.subarray(done)).toBytes();
  }

  #spelled(): Spelling {
    const { bytes, encoding } = this.original;
    return (this.#spelling ??= spellingOf(this.encoding, bytes?.subarray(encoding?.markLength) ?? new Uint8Array()));
  }
}

/** A list of the pieces would take a hundred bytes for each. */
class ByteBuilder {
  #bytes: Uint8Array;
  #length: number = 0;

  constructor(expectedLength: number) {
    this.#bytes = new Uint8Array(expectedLength);
  }

  append(piece: Uint8Array): this {
    const length = this.#length + piece.length;
    if (length > this.#bytes.length) {
      const larger = new Uint8Array(Math.ceil(1.5 * length));
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    this.#bytes.set(piece, this.#length);
    this.#length = length;
    return this;
  }

  toBytes(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }
}
