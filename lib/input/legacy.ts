import type * as Iconv from "iconv-lite";
import { type Codec, type Decoded, platformCodec } from "./codec";

/** Names that iconv-lite accepts but that are not character encodings of XML documents. */
const NOT_CHARSETS = /^(hex|base64|binary|cesu8|.*utf7.*|internal|sbcs|dbcs|\d+)$/;

/**
 * A codec for an encoding other than Unicode's own, or null. iconv-lite comes first, because the `TextDecoder` of
 * Node 20 gets windows-1252 wrong. Bundles for browsers take `legacy.browser` in place of this module.
 */
export function legacyCodec(name: string): Codec | null {
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  if (NOT_CHARSETS.test(key)) return null;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs never need it, and it is slow to load
  const iconv = require("iconv-lite") as typeof Iconv;
  // iconv-lite marks bad bytes with U+FFFD, which is a character like any other in GB18030.
  if (key === "gb18030") return platformCodec(key);
  if (!iconv.encodingExists(name)) return platformCodec(name);
  return (bytes: Uint8Array): Decoded => {
    const text = iconv.decode(bytes, name, { stripBOM: false });
    const bad = text.indexOf("\ufffd");
    return bad < 0 ? { text, complete: true } : { text: text.slice(0, bad), complete: false };
  };
}
