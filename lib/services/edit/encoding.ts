import { fail } from "../../base/diagnostics/finding";
import type { Writer } from "../../base/encoding/writer";
import type { Span } from "../../base/text/source";
import { describeCharacter, hex } from "../../base/text/wording";
import { StringBuilder } from "../../base/text/strings";
import { type Context, isValue, runsOf } from "./contexts";

/** Puts references in the place of the characters that the encoding lacks. Where XML allows none, it fails at `place`. */
export function fitEncoding(markup: string, first: Context, writer: Writer, place: () => Span): string {
  if (writer.canWrite(markup) || !writer.isSupported) return markup;
  const result = new StringBuilder();
  for (const { context, text, delimiter } of runsOf(markup, first)) {
    const hasReferences = context === "text" || isValue(context);
    let isInReference = false;
    for (const character of text) {
      if (character === "&" || character === ";") isInReference = character === "&";
      const reference = `&#x${hex(character.codePointAt(0) ?? 0, 1)};`;
      if (writer.canWrite(character)) result.append(character);
      else if (context === "cdata") result.append(`]]>${reference}<![CDATA[`);
      else if (hasReferences && !isInReference) result.append(reference);
      else
        failToEncode(
          character,
          writer,
          "no reference can stand for it in a name, a comment or an instruction",
          place(),
        );
    }
    result.append(delimiter);
  }
  return result.toString();
}

export function failToEncode(character: string, { encoding }: Writer, reason: string, span: Span): never {
  const message = `${encoding} does not have the character ${describeCharacter(character.codePointAt(0) ?? 0)}, and ${reason}; leave it out, or convert the document to UTF-8`;
  return fail({ code: "unencodable-character", message, span });
}
