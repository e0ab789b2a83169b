import { ChunkDecoder } from "../../base/encoding/chunk-decoder";
import type { Codec } from "../../base/encoding/codec";
import { decodeUtf8 } from "../../base/encoding/utf8";
import { fastPathInstance } from "../../parser/fast-path/instance";
import { LenientDecoder } from "../recovery/encoding/lenient-decoder";

/** Text with more characters per byte than this is mostly ASCII. */
const MOSTLY_ASCII = 0.9;

export function strictStreamDecoder(url: string | null, encoding: string | undefined): ChunkDecoder {
  return new ChunkDecoder(url, encoding, adaptiveUtf8Codec());
}

export function lenientStreamDecoder(url: string | null, encoding: string | undefined): LenientDecoder {
  return new LenientDecoder(url, encoding, adaptiveUtf8Codec());
}

/** The fast path beats the platform on text that is mostly, but not all, ASCII. Each chunk predicts the next. */
function adaptiveUtf8Codec(): Codec {
  let isMostlyAscii = false;
  return (bytes) => {
    const text = isMostlyAscii ? (fastPathInstance()?.decodeUtf8(bytes) ?? null) : null;
    const decoded = text === null ? decodeUtf8(bytes) : { text, complete: true };
    isMostlyAscii = decoded.text.length < bytes.length && decoded.text.length > MOSTLY_ASCII * bytes.length;
    return decoded;
  };
}
