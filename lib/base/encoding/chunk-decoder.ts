import { ByteBuilder } from "../collections/byte-builder";
import { type ChunkCodec, type Codec, type Decoded, textDecoderChunkCodec } from "./codec";
import { Decoder } from "./decode";
import { headLengthOf } from "./detect";
import { codeUnitBytes, MAX_CHARACTER_BYTES } from "./encodings";
import { unfinishedUtf8Length } from "./utf8";

/** The encoding is detected after this many bytes, even if no ">" has come. */
const MAX_HEAD_BYTES = 1 << 24;
/** In this encoding, escape sequences change the meaning of all later bytes, so no chunk can be decoded alone. */
const ISO_2022_JP = /iso-?2022-?jp/i;

/** Decodes an input that comes in any number of chunks. Where they are split never changes the text. */
export class ChunkDecoder extends Decoder {
  #codec: ChunkCodec | null = null;
  /** Collects the chunks until the encoding can be detected. It is not used if the input is a single chunk. */
  #head: ByteBuilder | null = null;
  #neededHeadLength: number = MAX_HEAD_BYTES;

  decode(chunk: Uint8Array, isLast: boolean): Decoded {
    if (this.#codec !== null) return this.#codec(chunk, isLast);
    const head = isLast && this.#head === null ? chunk : this.#addToHead(chunk);
    if (!isLast && head.length < this.#neededHeadLength) return { text: "", complete: true };
    this.#codec = this.detect(head);
    this.#head = null;
    return this.#codec(head.subarray(this.encoding.markLength), isLast);
  }

  protected override createCodec(name: string): ChunkCodec {
    const codec = super.createCodec(name);
    return this.#head === null ? codec : withSplitCharacters(name, (bytes) => codec(bytes, true));
  }

  #addToHead(chunk: Uint8Array): Uint8Array {
    const head = (this.#head ??= new ByteBuilder());
    this.#neededHeadLength = Math.min(this.#neededHeadLength, head.length + (headLengthOf(chunk) ?? Infinity));
    return head.append(chunk).bytes;
  }
}

/** Adapts the codec of the encoding `name` to chunks: the start of a split character waits for the next chunk. */
function withSplitCharacters(name: string, codec: Codec): ChunkCodec {
  if (ISO_2022_JP.test(name)) return textDecoderChunkCodec(name);
  const unit = codeUnitBytes(name);
  let held = new ByteBuilder();
  return (chunk, isLast) => {
    const bytes = held.length === 0 ? chunk : held.append(chunk).bytes;
    const decodeAllBut = (count: number): Decoded => {
      held = new ByteBuilder().append(bytes.subarray(bytes.length - count));
      return codec(bytes.subarray(0, bytes.length - count));
    };
    if (isLast) return codec(bytes);
    if (name === "UTF-8") return decodeAllBut(unfinishedUtf8Length(bytes));
    // Only the codec knows where the characters of other encodings end: it fails on one that is cut short.
    for (let count = bytes.length % unit; count < MAX_CHARACTER_BYTES; count += unit) {
      const decoded = decodeAllBut(count);
      if (decoded.complete) return decoded;
    }
    return codec(bytes);
  };
}
