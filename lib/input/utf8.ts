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
