import type * as Iconv from "iconv-lite";
import { type Codec, standardName, textDecoderCodec } from "./codec";

/** Names that iconv-lite accepts but that are not legacy encodings of XML documents. */
const NOT_CHARSETS = /^(hex|base64|binary|cesu8|.*(utf|ucs).*|internal|sbcs|dbcs|\d+)$/;
/**
 * iconv-lite marks malformed bytes with U+FFFD, which is an ordinary character in GB18030, and its Mac OS Roman has no
 * euro sign.
 */
const BETTER_ON_THE_PLATFORM = Object.entries({
  gb18030: /^(gb18030|chinese)$/,
  macintosh: /^((cs)?macintosh|mac|x?macroman)$/,
});

/**
 * Returns a codec for a legacy (not Unicode) encoding, or null. iconv-lite comes first, because the `TextDecoder` of
 * Node 20 gets windows-1252 wrong, and accepts unassigned bytes. Bundles for browsers replace this module with
 * `legacy.browser`.
 */
export function legacyCodec(label: string): Codec | null {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs never need it, and it is slow to load
  const iconv = require("iconv-lite") as typeof Iconv;
  const standard = standardName(label);
  // A label that only the Encoding standard has is read as the encoding that it stands for.
  for (const name of standard === null ? [label] : [label, standard]) {
    const key = name.toLowerCase().replace(/:\d{4}$|[^a-z0-9]/g, "");
    const better = BETTER_ON_THE_PLATFORM.find(([, aliases]) => aliases.test(key))?.[0];
    if (better !== undefined) return standardName(better) === null ? null : textDecoderCodec(better);
    if (NOT_CHARSETS.test(key) || !iconv.encodingExists(key)) continue;
    return (bytes) => {
      const text = iconv.decode(bytes, key, { stripBOM: false });
      const malformed = text.indexOf("\ufffd");
      return malformed < 0 ? { text, complete: true } : { text: text.slice(0, malformed), complete: false };
    };
  }
  return standard === null ? null : textDecoderCodec(standard);
}
