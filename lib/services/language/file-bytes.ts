// For editors that hold a file as bytes: its text, and edits that keep its encoding.

import { XmlError } from "../../base/diagnostics/diagnostic";
import type { TextEdit } from "../../base/diagnostics/fix";
import { isTextOrBytes } from "../../base/encoding/decode";
import { declaredEncodingOf } from "../../base/encoding/detect";
import { canonicalName, signatureOf } from "../../base/encoding/encodings";
import { decodeUtf8 } from "../../base/encoding/utf8";
import { DEFAULT_LIMITS } from "../../base/limits";
import { InputWriter } from "../../base/output/writer";
import { applyEdits, type Edit } from "../../base/text/edits";
import { Source } from "../../base/text/source";
import { type DecodedInput, decodeWithRecovery } from "../recovery/encoding/decode";
import { MixedUtf8 } from "../recovery/encoding/mixed-utf8";
import { Faults } from "../recovery/faults";
import type { EditedFile } from "./types";

/**
 * Returns the text of a file, in which diagnostics count their offsets. Malformed bytes, which `analyze` reports, are
 * guessed.
 */
export function decodeFile(bytes: Uint8Array): string {
  return tryToDecode(bytes)?.source.text ?? guessText(bytes);
}

/**
 * Applies edits, whose offsets count in the text from `decodeFile`, and keeps all other bytes. If the edits change the
 * declared encoding, the file is written in the new encoding.
 */
export function editFile(bytes: Uint8Array, edits: readonly Omit<TextEdit, "url">[]): EditedFile {
  const read = tryToDecode(bytes);
  const before = read?.source.text ?? guessText(bytes);
  checkEdits(edits, before.length);
  const text = applyEdits(before, edits);
  const declared = declaredEncodingOf(text);
  const isRedeclared = declared !== declaredEncodingOf(before);
  const hasMark = signatureOf(bytes)?.isMark === true;
  const readsBack = (result: Uint8Array | null): result is Uint8Array => result !== null && decodeFile(result) === text;

  const spliced = read && new InputWriter({ ...read, hasMark, bytes }).toBytes(edits);
  if (!isRedeclared && readsBack(spliced)) return { bytes: spliced, isConverted: false };

  const edited = { source: new Source(text, null), hasMark, encoding: null, bytes: null };
  const writer = new InputWriter(edited, declared && canonicalName(declared, bytes));
  const encoded = writer.isSupported ? writer.toBytes([]) : null;
  if (readsBack(encoded)) return { bytes: encoded, isConverted: !isRedeclared && writer.encoding === "UTF-8" };

  // While the name of an encoding is half typed, any bytes will do that read back as the text.
  const utf8 = new TextEncoder().encode(text);
  if (!writer.isSupported && readsBack(utf8))
    return { bytes: utf8, isConverted: !isRedeclared && !decodeUtf8(bytes).complete };
  // The byte order mark wins over the declaration, which is then a fault with a safe fix.
  return { bytes: new TextEncoder().encode(`\ufeff${text}`), isConverted: true };
}

function tryToDecode(bytes: unknown): DecodedInput | null {
  if (!isTextOrBytes(bytes) || typeof bytes === "string") throw new TypeError("the file must be a Uint8Array");
  try {
    const faults = new Faults({ ...DEFAULT_LIMITS, maxSyntaxErrors: Infinity });
    return decodeWithRecovery(faults, bytes, null, undefined, false);
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

function guessText(bytes: Uint8Array): string {
  const encoding = signatureOf(bytes)?.encoding;
  if (encoding?.startsWith("UTF-16") === true) return new TextDecoder(encoding).decode(bytes);
  return new MixedUtf8().decode(bytes).replace(/^\ufeff/, "");
}

function checkEdits(edits: readonly Edit[], length: number): void {
  const areValid = edits.every(
    ({ start, end }, i) => (i === 0 ? 0 : edits[i - 1].end) <= start && start <= end && end <= length,
  );
  if (!areValid) throw new RangeError("the edits must lie in the text and in order, and must not overlap");
}
