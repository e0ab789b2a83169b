import { decode, Decoder } from "../encoding/decode";
import type { Encoding } from "../encoding/detect";
import { isUnicode } from "../encoding/encodings";
import type { Source } from "../text/source";

/** An input's text, with everything else that is needed to write the input back unchanged. */
export interface OriginalInput {
  readonly source: Source;
  /** Whether the input starts with a byte order mark. */
  readonly hasMark: boolean;
  /** Null if the input is a string. */
  readonly encoding: Encoding | null;
  /** Null if encoding the text reproduces the bytes. */
  readonly bytes: Uint8Array | null;
}

/** Decodes a document. Bytes in a legacy encoding are copied, since the caller may change them later. */
export function decodeOriginal(
  input: string | Uint8Array,
  url: string | null,
  given: string | undefined,
): OriginalInput {
  if (typeof input === "string")
    return { source: decode(input, url), hasMark: input.startsWith("\ufeff"), encoding: null, bytes: null };
  const decoder = new Decoder(url, given);
  const source = decoder.decodeAll(input);
  const { encoding } = decoder;
  const bytes = isUnicode(encoding.name) ? null : new Uint8Array(input);
  return { source, hasMark: encoding.markLength > 0, encoding, bytes };
}
