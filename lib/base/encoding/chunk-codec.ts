import { ByteBuilder } from "../collections/byte-builder";
import { type ChunkCodec, type Codec, type Decoded, textDecoderChunkCodec } from "./codec";
import { codeUnitBytes, MAX_CHARACTER_BYTES } from "./encodings";
import { unfinishedUtf8Length } from "./utf8";

/** In this encoding, escape sequences change the meaning of all later bytes, so no chunk can be decoded alone. */
const ISO_2022_JP = /iso-?2022-?jp/i;

/** Adapts the codec of the encoding `name` to chunks: the start of a split character waits for the next chunk. */
export function chunkCodecFor(name: string, codec: Codec): ChunkCodec {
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
