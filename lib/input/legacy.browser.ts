import { type Codec, type Decoded, decodeEach, platformCodec } from "./codec";

const ISO_8859 = /^(iso[-_]?8859|latin\d|l\d$|tis-?620)/i;
const WINDOWS = /^(windows-|(x-)?cp)(125\d|874)$/i;

/**
 * A codec for an encoding other than Unicode's own, or null, from `TextDecoder` alone. Browsers read some ISO
 * encodings as their Windows cousins and fill the gaps of Windows encodings; this undoes both, to agree with Node.
 */
export function legacyCodec(name: string): Codec | null {
  const codec = platformCodec(name);
  const isIso = ISO_8859.test(name);
  if (codec === null || !(isIso || WINDOWS.test(name))) return codec;

  const table = Array.from({ length: 256 }, (_: unknown, byte: number): number => {
    if (byte < (isIso ? 0xa0 : 0x80)) return byte;
    const codePoint = codec(Uint8Array.of(byte)).text.codePointAt(0) ?? -1;
    return codePoint < 0xa0 ? -1 : codePoint;
  });
  return (bytes: Uint8Array): Decoded => decodeEach(bytes.length, (index: number): number => table[bytes[index]]);
}
