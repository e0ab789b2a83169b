import { type Codec, type Decoded, strictCodec } from "./codec";

/** What is used of `node:buffer`. */
interface BufferModule {
  readonly Buffer: BufferConstructor;
  readonly isAscii: (bytes: Uint8Array) => boolean;
  readonly isUtf8: (bytes: Uint8Array) => boolean;
  readonly transcode: (bytes: Uint8Array, from: "utf8", to: "utf16le") => Buffer;
}

/** It is looked up, so that browsers need no shim. Node has `getBuiltinModule` from 20.16 on. */
const bufferModule = (
  globalThis as { process?: { getBuiltinModule?: (name: string) => BufferModule | undefined } }
).process?.getBuiltinModule?.("node:buffer");

/** Below this many bytes, the calls cost more than they save. */
const SHORTEST = 1024;

/** After these first bytes, some second ones would spell a surrogate, too high a number, or one with a shorter form. */
const SECOND_BYTES = new Map([
  [0xe0, [0xa0, 0xbf]],
  [0xed, [0x80, 0x9f]],
  [0xf0, [0x90, 0xbf]],
  [0xf4, [0x80, 0x8f]],
]);
const ANY_SECOND_BYTE = [0x80, 0xbf];

let general: Codec | null = null;

/** Node's own functions use SIMD, and take well-formed text up to eight times as fast as its `TextDecoder`. */
export function decodeUtf8(bytes: Uint8Array): Decoded {
  const text = bufferModule === undefined || bytes.length < SHORTEST ? null : wellFormedText(bufferModule, bytes);
  return text === null ? (general ??= strictCodec("utf-8"))(bytes) : { text, complete: true };
}

function wellFormedText({ Buffer, isAscii, isUtf8, transcode }: BufferModule, bytes: Uint8Array): string | null {
  try {
    if (isAscii(bytes)) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    return isUtf8(bytes) ? transcode(bytes, "utf8", "utf16le").toString("utf16le") : null;
  } catch {
    // Not every runtime with this module has all of it.
    return null;
  }
}

/** How many bytes the character at `at` has, or 0 if they are malformed (Unicode, table 3-7). */
export function utf8LengthAt(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  const [lowest, highest] = SECOND_BYTES.get(first) ?? ANY_SECOND_BYTE;
  if (!(bytes[at + 1] >= lowest && bytes[at + 1] <= highest)) return 0;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}
