import { type Codec, identityCodec, textDecoderCodec, utf32Codec } from "./codec";
import { legacyCodec } from "./legacy";
import { decodeUtf8 } from "./utf8";

/** A sequence of bytes that reveals the encoding of an input that starts with it. */
interface Signature {
  readonly bytes: readonly number[];
  readonly encoding: string;
  /** Whether the bytes are a byte order mark, which is not part of the text. */
  readonly isMark: boolean;
}

// Appendix F. The order matters where one sequence starts with another.
const BYTE_ORDER_MARKS = {
  "UTF-8": [0xef, 0xbb, 0xbf],
  "UTF-32BE": [0x00, 0x00, 0xfe, 0xff],
  "UTF-32LE": [0xff, 0xfe, 0x00, 0x00],
  "UCS-4 in byte order 2143": [0x00, 0x00, 0xff, 0xfe],
  "UCS-4 in byte order 3412": [0xfe, 0xff, 0x00, 0x00],
  "UTF-16BE": [0xfe, 0xff],
  "UTF-16LE": [0xff, 0xfe],
};
const FIRST_CHARACTERS = {
  "UTF-32BE": [0x00, 0x00, 0x00, 0x3c],
  "UTF-32LE": [0x3c, 0x00, 0x00, 0x00],
  "UCS-4 in byte order 2143": [0x00, 0x00, 0x3c, 0x00],
  "UCS-4 in byte order 3412": [0x00, 0x3c, 0x00, 0x00],
  "UTF-16BE": [0x00, 0x3c],
  "UTF-16LE": [0x3c, 0x00],
  EBCDIC: [0x4c, 0x6f, 0xa7, 0x94],
};
const SIGNATURES = [BYTE_ORDER_MARKS, FIRST_CHARACTERS].flatMap((table) =>
  Object.entries(table).map(([encoding, bytes]) => ({ bytes, encoding, isMark: table === BYTE_ORDER_MARKS })),
);

/** The encodings that need no library, with their aliases in lower case and without punctuation. */
const ALIASES = Object.entries({
  "UTF-8": /^(cs|unicode11|x?unicode20)?utf8$/,
  "UTF-16": /^((cs)?utf16|(iso10646)?ucs2|(cs)?unicode)$/,
  "UTF-16LE": /^(((cs)?utf16|ucs2)le|unicodefeff)$/,
  "UTF-16BE": /^(((cs)?utf16|ucs2)be|unicodefffe)$/,
  "UTF-32": /^((cs)?utf32|(iso10646|cs)?ucs4)$/,
  "UTF-32LE": /^((cs)?utf32|ucs4)le$/,
  "UTF-32BE": /^((cs)?utf32|ucs4)be$/,
  "ISO-8859-1": /^(iso88591(1987)?|(csiso)?latin1|l1|isoir100|(ibm|cp)819)$/,
  "US-ASCII": /^((us|cs)?ascii|us|iso646us|ansix3419(68|86)|isoir6|(ibm|cp)367)$/,
});

/** In no encoding does a character have more bytes. */
export const MAX_CHARACTER_BYTES = 4;
/** No name in the IANA registry of charsets is longer. */
const MAX_LABEL_LENGTH = 64;
const NO_BYTES = new Uint8Array();

const CODECS = new Map<string, Codec>([
  ["UTF-8", decodeUtf8],
  ["UTF-16LE", textDecoderCodec("utf-16le")],
  ["UTF-16BE", textDecoderCodec("utf-16be")],
  ["UTF-32LE", utf32Codec(true)],
  ["UTF-32BE", utf32Codec(false)],
  ["ISO-8859-1", identityCodec(0xff)],
  ["US-ASCII", identityCodec(0x7f)],
]);

export function signatureOf(bytes: Uint8Array): Signature | undefined {
  return SIGNATURES.find(
    (signature) => signature.bytes[0] === bytes[0] && signature.bytes.every((byte, index) => bytes[index] === byte),
  );
}

/** Returns the usual name of an encoding. "UTF-16" and "UTF-32" get their byte order from the start of `bytes`. */
export function canonicalName(name: string, bytes: Uint8Array = NO_BYTES): string {
  if (name.length > MAX_LABEL_LENGTH) return name;
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  const known = ALIASES.find(([, aliases]) => aliases.test(key))?.[0] ?? name;
  if (known !== "UTF-16" && known !== "UTF-32") return known;
  const signature = signatureOf(bytes);
  if (signature?.encoding.startsWith(known)) return signature.encoding;
  // The standards differ on the default order. Assume that the first character is in Latin-1, and find its zero byte.
  return `${known}${bytes[0] !== 0 && bytes[1] === 0 ? "LE" : "BE"}`;
}

/** Whether a canonical name is that of UTF-16 or UTF-32, in which ASCII takes more than one byte. */
export function isWide(name: string): boolean {
  return /^UTF-(16|32)[LB]E$/.test(name);
}

/** Returns the size of a code unit in the encoding with this canonical name. */
export function codeUnitBytes(name: string): number {
  if (!isWide(name)) return 1;
  return name.startsWith("UTF-16") ? 2 : 4;
}

/** Whether the encoding with this canonical name has every character, and only one byte sequence for each. */
export function isUnicode(name: string): boolean {
  return name === "UTF-8" || isWide(name);
}

/** Takes a canonical name, and returns null if the encoding is not supported. */
export function codecFor(name: string): Codec | null {
  if (name.length > MAX_LABEL_LENGTH) return null;
  return CODECS.get(name) ?? legacyCodec(name);
}
