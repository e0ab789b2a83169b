import { type Codec, decodeFixedWidth, standardName, textDecoderCodec } from "./codec";

/** Labels that really mean a Windows encoding. The Encoding standard also maps ISO labels to those encodings. */
const WINDOWS_LABEL = /125\d|874|tis/i;

/**
 * Returns a codec for a legacy (not Unicode) encoding, or null. It uses only `TextDecoder`, so that a page need not
 * load iconv-lite. Browsers read some ISO encodings as Windows encodings, and accept the unassigned bytes of Windows
 * encodings. Both are undone here, so that results agree with those in Node.
 */
export function legacyCodec(label: string): Codec | null {
  const standard = standardName(label);
  if (standard === null || standard === "x-user-defined") return null;
  const codec = textDecoderCodec(standard);
  if (!standard.startsWith("windows-")) return codec;

  const isIso = !WINDOWS_LABEL.test(label);
  const isTis = /tis/i.test(label);
  const codePoints = Array.from({ length: 256 }, (_, byte) => {
    if (byte < (isIso ? 0xa0 : 0x80)) return byte;
    const codePoint = codec(Uint8Array.of(byte)).text.codePointAt(0) ?? -1;
    return codePoint < 0xa0 || (isTis && byte <= 0xa0) ? -1 : codePoint;
  });
  return (bytes) => decodeFixedWidth(bytes.length, (index) => codePoints[bytes[index]]);
}
