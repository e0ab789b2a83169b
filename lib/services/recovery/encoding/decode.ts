import { fail } from "../../../base/diagnostics/finding";
import { decode } from "../../../base/encoding/decode";
import type { Encoding } from "../../../base/encoding/detect";
import { canonicalName, codecFor, isWide } from "../../../base/encoding/encodings";
import { Source } from "../../../base/text/source";
import { describeOtherFormat } from "../document/other-formats";
import type { Faults } from "../faults";
import { LenientDecoder } from "./lenient-decoder";
import { MixedUtf8, NOT_ASCII } from "./mixed-utf8";
import {
  findIntendedEncoding,
  reportCutOffCharacter,
  reportMalformedBytes,
  reportMislabelled,
  reportMismatch,
} from "./report";

export interface DecodedInput {
  readonly source: Source;
  /** The encoding that the bytes were read in, whatever they declare. Null if the input is a string. */
  readonly encoding: Encoding | null;
}

/**
 * Like `decode`, but reports a wrong declaration or malformed bytes to `faults` and goes on, where that is possible.
 */
export function decodeWithRecovery(
  faults: Faults,
  input: string | Uint8Array,
  url: string | null,
  given: string | undefined,
  isDocument: boolean,
): DecodedInput {
  if (typeof input === "string") return { source: decode(input, url), encoding: null };
  const decoder = new LenientDecoder(url, given);
  const { text, complete } = decoder.decode(input, true);
  const { encoding, mixedUtf8, isAscii } = decoder;
  if (complete && (encoding.name === "US-ASCII" ? isAscii : mixedUtf8.runs.length === 0)) {
    const source = new Source(text, url, isAscii);
    reportMismatch(faults, source, decoder);
    reportMislabelled(faults, source, decoder);
    return { source, encoding };
  }

  const isRecoverable = decoder.mismatch === null && !isWide(encoding.name);
  const read = isRecoverable ? readMalformed(faults, input, decoder, complete ? text : null, isDocument) : null;
  // Strict decoding throws the error that `parse` would.
  return read ?? { source: decode(input, url, given), encoding };
}

/**
 * Unlike a stream, a whole input can be read again in another encoding. Returns null if no encoding fits. `mixedText`
 * is the text from `decoder`, or null if that has stopped at a malformed byte of a legacy encoding.
 */
function readMalformed(
  faults: Faults,
  input: Uint8Array,
  decoder: LenientDecoder,
  mixedText: string | null,
  isDocument: boolean,
): DecodedInput | null {
  const { name, markLength } = decoder.encoding;
  const mixed = mixedText === null ? new MixedUtf8() : decoder.mixedUtf8;
  const source = new Source(mixedText ?? mixed.decode(input), decoder.url);
  const asIntended = decoder.obeysDeclaration ? readAsIntended(input, source, name) : null;
  if (asIntended !== null) return asIntended;

  const { runs, firstMultibyte } = mixed;
  const start = runs.at(0)?.start ?? source.text.search(NOT_ASCII);
  const otherFormat = isDocument ? describeOtherFormat(source.text) : null;
  if (otherFormat !== null)
    fail({ code: "malformed-bytes", message: otherFormat, span: { source, start, end: start + 1 } });
  // Only UTF-8 may have stray bytes. Anything else must turn out to be all UTF-8, or, if it is US-ASCII, to have none.
  if (name !== "UTF-8" && runs.length > 0 && (name !== "US-ASCII" || firstMultibyte !== Infinity)) return null;

  if (isDocument) reportCutOffCharacter(faults, source, runs);
  // In another encoding, a character that is cut off is a sign of UTF-8 too.
  reportMalformedBytes(faults, source, decoder, runs, name === "UTF-8" ? firstMultibyte : start);
  return { source, encoding: { name: "UTF-8", markLength } };
}

/** Reads the bytes in the encoding of a declaration that detection has missed. The parser reports its syntax error. */
function readAsIntended(input: Uint8Array, source: Source, detected: string): DecodedInput | null {
  const name = canonicalName(findIntendedEncoding(source)?.name ?? detected);
  const decoded = name === detected || isWide(name) ? undefined : codecFor(name)?.(input);
  if (decoded?.complete !== true) return null;
  return { source: new Source(decoded.text, source.url), encoding: { name, markLength: 0 } };
}
