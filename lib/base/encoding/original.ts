import type { Source } from "../text/source";
import { decode, decodeBytes, type Encoding, encodingOf } from "./decode";
import { isUnicode } from "./encodings";

/** An input's text, and all else that it takes to give the input back. */
export interface Original {
  readonly source: Source;
  readonly hasMark: boolean;
  /** Null for a string. */
  readonly encoding: Encoding | null;
  /** Null where they follow from the text. */
  readonly bytes: Uint8Array | null;
}

/** Decodes a document. Bytes in a legacy encoding are copied, as their owner may go on to change them. */
export function originalOf(input: string | Uint8Array, url: string | null, given: string | undefined): Original {
  if (typeof input === "string")
    return { source: decode(input, url), hasMark: input.startsWith("\ufeff"), encoding: null, bytes: null };
  const encoding = encodingOf(input, url, given);
  const source = decodeBytes(input, url, encoding);
  const bytes = isUnicode(encoding.name) ? null : new Uint8Array(input);
  return { source, hasMark: encoding.markLength > 0, encoding, bytes };
}
