import { ByteBuilder } from "../collections/byte-builder";
import { canonicalName, codecFor, isUnicode, isWide } from "../encoding/encodings";
import type { OriginalInput } from "../input/original";
import { applyEdits, type Edit } from "../text/edits";
import { type Encoder, encoderFor } from "./encoder";

const BYTE_ORDER_MARK = "\ufeff";

/**
 * Writes an input back with edits, which must be in order and must not overlap. Fixes and the editor share it, so both
 * keep every byte that no edit touches.
 */
export class InputWriter {
  /** The name of the encoding that `toBytes` writes. */
  readonly encoding: string;
  #cachedEncoder: Encoder | null = null;

  /** A string has no encoding of its own, so it is written in the `declared` one. */
  constructor(
    private readonly original: OriginalInput,
    declared: string | null = null,
  ) {
    this.encoding = original.encoding?.name ?? canonicalName(declared ?? "UTF-8");
  }

  get isSupported(): boolean {
    return codecFor(this.encoding) !== null;
  }

  canWrite(text: string): boolean {
    return this.#encoder.canEncode(text);
  }

  toString(edits: readonly Edit[]): string {
    const { source, hasMark } = this.original;
    return (hasMark ? BYTE_ORDER_MARK : "") + applyEdits(source.text, edits);
  }

  /** Returns null if the edits cannot be made in this encoding. */
  toBytes(edits: readonly Edit[]): Uint8Array | null {
    const { source, hasMark, encoding, bytes } = this.original;
    if (bytes !== null) return this.#splice(bytes, edits);
    const needsMark = (encoding === null && isWide(this.encoding)) || (hasMark && isUnicode(this.encoding));
    return this.#encoder.encode((needsMark ? BYTE_ORDER_MARK : "") + applyEdits(source.text, edits));
  }

  /** Copies the bytes between the edits, since a legacy encoding may have two sequences for one character. */
  #splice(bytes: Uint8Array, edits: readonly Edit[]): Uint8Array | null {
    const output = new ByteBuilder(bytes.length);
    // One place in the input, as an index of `bytes` and as an offset in the text.
    let [byteIndex, offset] = [this.original.encoding?.markLength ?? 0, 0];
    const advanceTo = (target: number): boolean => {
      while (offset < target) {
        const size = byteIndex < bytes.length ? this.#encoder.measure(bytes, byteIndex) : null;
        if (size === null) return false;
        byteIndex += size[0];
        offset += size[1];
      }
      return offset === target;
    };

    let copiedTo = 0;
    let previousText: string | null = null;
    let encoded: Uint8Array | null = null;
    for (const { start, end, text } of edits) {
      // Most edits write the same text as the edit before them.
      if (text !== previousText) [previousText, encoded] = [text, this.#encoder.encode(text)];
      if (encoded === null || !advanceTo(start)) return null;
      output.append(bytes.subarray(copiedTo, byteIndex)).append(encoded);
      if (!advanceTo(end)) return null;
      copiedTo = byteIndex;
    }
    return output.append(bytes.subarray(copiedTo)).bytes.slice();
  }

  /** Made on first use, as a legacy encoder reads the whole input. */
  get #encoder(): Encoder {
    const { bytes, encoding } = this.original;
    return (this.#cachedEncoder ??= encoderFor(this.encoding, bytes?.subarray(encoding?.markLength)));
  }
}
