import { type Decoded, textDecoderCodec } from "./codec";

/** Looked up, not imported, so that browsers need no shim. Node has `getBuiltinModule` from 20.16 on. */
const bufferModule = (globalThis as { process?: Partial<NodeJS.Process> }).process?.getBuiltinModule?.("node:buffer");

/** For fewer bytes, the calls into `node:buffer` cost more than they save. */
const MIN_BYTES_FOR_SIMD = 1024;

/** After these first bytes, the second has a narrower range. That rules out overlong forms, surrogates and overflow. */
const SECOND_BYTE_RANGES = new Map([
  [0xe0, [0xa0, 0xbf]],
  [0xed, [0x80, 0x9f]],
  [0xf0, [0x90, 0xbf]],
  [0xf4, [0x80, 0x8f]],
]);
const CONTINUATION_RANGE = [0x80, 0xbf];

const decodeWithTextDecoder = textDecoderCodec("utf-8");

/** The functions of `node:buffer` use SIMD, and are up to eight times as fast as Node's `TextDecoder`. */
export function decodeUtf8(bytes: Uint8Array): Decoded {
  const text = decodeWithSimd(bytes);
  return text === null ? decodeWithTextDecoder(bytes) : { text, complete: true };
}

/** Returns null for malformed bytes, and where `node:buffer` does not help. */
function decodeWithSimd(bytes: Uint8Array): string | null {
  if (!bufferModule || bytes.length < MIN_BYTES_FOR_SIMD) return null;
  const { Buffer, isAscii, isUtf8, transcode } = bufferModule;
  try {
    if (isAscii(bytes)) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    return isUtf8(bytes) ? transcode(bytes, "utf8", "utf16le").toString("utf16le") : null;
  } catch {
    // Other runtimes have the module without all of its functions.
    return null;
  }
}

/** Returns the length in bytes of the character at `at`, or 0 if it is malformed (Unicode, table 3-7). */
export function utf8LengthAt(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  const length = announcedLength(first);
  const [min, max] = SECOND_BYTE_RANGES.get(first) ?? CONTINUATION_RANGE;
  if (!(bytes[at + 1] >= min && bytes[at + 1] <= max)) return 0;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}

/** Returns how many of the last bytes start a character without finishing it. */
export function unfinishedUtf8Length(bytes: Uint8Array): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes[bytes.length - count];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return count < announcedLength(byte) ? count : 0;
  }
  return 0;
}

function announcedLength(firstByte: number): number {
  return firstByte < 0xe0 ? 2 : firstByte < 0xf0 ? 3 : 4;
}
