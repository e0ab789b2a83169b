import { type Codec, type Decoded, decodeEach, platformCodec, standardName } from "./codec";

/** The labels of a Windows encoding that mean it, and not its ISO cousin. */
const WINDOWS_LABEL = /125\d|874|tis/i;

/**
 * A codec for an encoding other than Unicode's own, or null, from `TextDecoder` alone. Browsers read some ISO
 * encodings as their Windows cousins and fill the gaps of Windows encodings; this undoes both, to agree with Node.
 */
export function legacyCodec(label: string): Codec | null {
  const standard = standardName(label);
  const codec = standard === null || standard === "x-user-defined" ? null : platformCodec(standard);
  if (codec === null || standard?.startsWith("windows-") !== true) return codec;

  const isIso = !WINDOWS_LABEL.test(label);
  const isTis = /tis/i.test(label);
  const table = Array.from({ length: 256 }, (_: unknown, byte: number): number => {
    if (byte < (isIso ? 0xa0 : 0x80)) return byte;
    const codePoint = codec(Uint8Array.of(byte)).text.codePointAt(0) ?? -1;
    return codePoint < 0xa0 || (isTis && byte <= 0xa0) ? -1 : codePoint;
  });
  return (bytes: Uint8Array): Decoded => decodeEach(bytes.length, (index: number): number => table[bytes[index]]);
}
