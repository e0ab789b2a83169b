import { originalAsRead } from "../check/repair";
import { XmlError } from "../../base/diagnostics/diagnostic";
import type { TextEdit } from "../../base/diagnostics/fix";
import { isInput } from "../../base/encoding/decode";
import { canonicalName, signatureOf } from "../../base/encoding/encodings";
import { DEFAULT_LIMITS } from "../../base/limits";
import { Writer } from "../../base/encoding/writer";
import { settingsOf } from "../../parser/options";
import { decodeMixed, decodeWithRecovery, type Read } from "../recovery/bytes";
import { Faults } from "../recovery/faults";
import { applyEdits, type Edit } from "../../base/text/edits";
import { Source } from "../../base/text/source";
import type { EditedFile } from "./types";

const DECLARED_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']/;

/** The text of a file, as diagnostics count it. What cannot be decoded is guessed, and `analyze` reports it. */
export function decodeFile(bytes: Uint8Array): string {
  return readOf(checkBytes(bytes))?.source.text ?? guessAt(bytes);
}

/**
 * Makes edits, which count in the text of `decodeFile`, and keeps all other bytes. If they change the declared encoding,
 * the file is written in that.
 */
export function editFile(bytes: Uint8Array, edits: readonly Omit<TextEdit, "url">[]): EditedFile {
  const read = readOf(checkBytes(bytes));
  const before = read?.source.text ?? guessAt(bytes);
  const text = applyEdits(before, checkEdits(edits, before.length));
  const declared = declaredEncodingOf(text);
  const readsBack = (result: Uint8Array | null): result is Uint8Array => result !== null && decodeFile(result) === text;

  const original = read && originalAsRead(bytes, read, settingsOf(null));
  const spliced = original && new Writer(original).toBytes(edits);
  const isRedeclared = declared !== declaredEncodingOf(before);
  if (!isRedeclared && readsBack(spliced)) return { bytes: spliced, isConverted: false };

  const hasMark = signatureOf(bytes)?.isMark === true;
  const whole = { source: new Source(text, null), hasMark, encoding: null, bytes: null };
  const writer = new Writer(whole, declared && canonicalName(declared, bytes));
  const encoded = writer.isSupported ? writer.toBytes([]) : null;
  if (readsBack(encoded)) return { bytes: encoded, isConverted: !isRedeclared && writer.encoding === "UTF-8" };

  // While the name of an encoding is being typed, any bytes will do that read back.
  const plain = new TextEncoder().encode(text);
  if (!writer.isSupported && readsBack(plain))
    return { bytes: plain, isConverted: !isRedeclared && decodeMixed(bytes).runs.length > 0 };
  // The byte order mark wins over the declaration, which is then a fault with a safe fix.
  return { bytes: new TextEncoder().encode(`\ufeff${text}`), isConverted: true };
}

export function declaredEncodingOf(text: string): string | null {
  return DECLARED_ENCODING.exec(text)?.[1] ?? null;
}

function readOf(bytes: Uint8Array): Read | null {
  try {
    const faults = new Faults({ ...DEFAULT_LIMITS, maxSyntaxErrors: Infinity });
    return decodeWithRecovery(faults, bytes, null, undefined, false);
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

function guessAt(bytes: Uint8Array): string {
  const encoding = signatureOf(bytes)?.encoding;
  if (encoding?.startsWith("UTF-16") === true) return new TextDecoder(encoding).decode(bytes);
  return decodeMixed(bytes).text.replace(/^\ufeff/, "");
}

function checkBytes(bytes: unknown): Uint8Array {
  if (isInput(bytes) && typeof bytes !== "string") return bytes;
  throw new TypeError("the file must be a Uint8Array");
}

function checkEdits(edits: readonly Edit[], length: number): readonly Edit[] {
  const isInOrder = ({ start, end }: Edit, i: number): boolean =>
    (i === 0 ? 0 : edits[i - 1].end) <= start && start <= end && end <= length;
  if (edits.every(isInOrder)) return edits;
  throw new RangeError("the edits must lie in the text and in order, and must not overlap");
}
