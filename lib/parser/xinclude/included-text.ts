import { NOT_CHAR } from "../../base/characters/characters";
import type { Finding } from "../../base/diagnostics/finding";
import { checkInputSize } from "../../base/encoding/decode";
import { canonicalName, codecFor, signatureOf } from "../../base/encoding/encodings";
import { describeCharacter, quote, quoteIdentifier } from "../../base/messages/wording";
import { Source } from "../../base/text/source";
import type { Refusal } from "../../resolver/answers";
import type { LoadedContent } from "../entities";
import { type IncludeElement, invalidInclude } from "./include-element";

/** 4.3 Included Items when parse="text". A `Refusal` lets the fallback apply, and a `Finding` is fatal. */
export function decodeIncludedText(
  { content, url, encoding }: LoadedContent,
  include: IncludeElement,
): string | Refusal | Finding {
  const { href, span } = include;
  const faultAt = (text: string, index: number, problem: string): Finding => {
    const place = new Source(text, url).locate(index);
    return invalidInclude(
      span,
      `${quoteIdentifier(href)} cannot be included as text, as at ${place.line}:${place.column} ${problem}`,
    );
  };
  let text = content;
  if (typeof text !== "string") {
    checkInputSize(text.length, url);
    const signature = signatureOf(text);
    const label = (signature?.isMark === true ? signature.encoding : null) ?? encoding ?? include.encoding ?? "UTF-8";
    const name = canonicalName(label, text);
    const decoded = codecFor(name)?.(text);
    if (decoded === undefined) return { refused: `the encoding ${quote(label)} is not supported` };
    text = decoded.text;
    if (!decoded.complete)
      return faultAt(
        text,
        text.length,
        `its bytes are not valid ${name}; name its encoding in the attribute "encoding"`,
      );
  }
  text = text.replace(/^\ufeff/, "");
  const index = text.search(NOT_CHAR);
  if (index < 0) return text;
  return faultAt(
    text,
    index,
    `it has the character ${describeCharacter(text.charCodeAt(index))}, which XML does not allow`,
  );
}
