import type * as Iconv from "iconv-lite";
import { type Codec, type Decoded, platformCodec, standardName } from "./codec";

/** Names that iconv-lite accepts but that are not legacy encodings of XML documents. */
const NOT_CHARSETS = /^(hex|base64|binary|cesu8|.*(utf|ucs).*|internal|sbcs|dbcs|\d+)$/;
/**
 * iconv-lite marks bad bytes with U+FFFD, which is a character like any other in GB18030, and its Mac OS Roman is
 * older than the euro.
 */
const BETTER_ON_THE_PLATFORM: readonly (readonly [label: string, aliases: RegExp])[] = [
  ["gb18030", /^(gb18030|chinese)$/],
  ["macintosh", /^((cs)?macintosh|mac|x?macroman)$/],
];

/**
 * A codec for an encoding other than Unicode's own, or null. iconv-lite comes first, because the `TextDecoder` of
 * Node 20 gets windows-1252 wrong, and gives characters for unassigned bytes. Bundles for browsers take
 * `legacy.browser` in place of this module.
 */
export function legacyCodec(label: string): Codec | null {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs never need it, and it is slow to load
  const iconv = require("iconv-lite") as typeof Iconv;
  const standard = standardName(label);
  // A label that only the Encoding standard has is read as the encoding that it stands for.
  for (const name of standard === null ? [label] : [label, standard]) {
    const key = name.toLowerCase().replace(/:\d{4}$|[^a-z0-9]/g, "");
    const better = BETTER_ON_THE_PLATFORM.find(([, aliases]: readonly [string, RegExp]): boolean => aliases.test(key));
    if (better !== undefined) return platformCodec(better[0]);
    if (NOT_CHARSETS.test(key) || !iconv.encodingExists(key)) continue;
    return (bytes: Uint8Array): Decoded => {
      const text = iconv.decode(bytes, key, { stripBOM: false });
      const bad = text.indexOf("\ufffd");
      return bad < 0 ? { text, complete: true } : { text: text.slice(0, bad), complete: false };
    };
  }
  return standard === null ? null : platformCodec(standard);
}
