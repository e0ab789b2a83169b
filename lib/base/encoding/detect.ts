import type { DiagnosticCode } from "../diagnostics/codes";
import { fail, type Finding } from "../diagnostics/finding";
import { quote } from "../messages/wording";
import { Source } from "../text/source";
import type { Codec } from "./codec";
import { canonicalName, codecFor, isWide, MAX_CHARACTER_BYTES, signatureOf } from "./encodings";

/** The encoding of one input. */
export interface Encoding {
  /** As `canonicalName` returns it. */
  readonly name: string;
  /** The length of the byte order mark in bytes, or 0. */
  readonly markLength: number;
}

/** Captures the text before the encoding's name, and the name. The parser checks the rest of the syntax. */
const ENCODING_DECLARATION = /^(<\?xml\s[^>]*?encoding\s*=\s*["'])([A-Za-z][\w.-]*)["']/;
const GREATER_THAN = 0x3e;

/** Returns the encoding that the XML declaration at the start of `text` names, as written. */
export function declaredEncodingOf(text: string): string | null {
  return ENCODING_DECLARATION.exec(text)?.[2] ?? null;
}

/** Returns how many of the first bytes `detectEncoding` needs: up to the first ">". Null if `bytes` have none. */
export function headLengthOf(bytes: Uint8Array): number | null {
  const index = bytes.indexOf(GREATER_THAN);
  return index < 0 ? null : index + MAX_CHARACTER_BYTES;
}

/**
 * 4.3.3 and Appendix F. The byte order mark decides, else `given`, else the XML declaration, else it is UTF-8.
 *
 * `onMismatch` is called if the first bytes contradict the declaration. If it returns, the bytes decide.
 */
export function detectEncoding(
  input: Uint8Array,
  url: string | null,
  given: string | undefined,
  onMismatch: (finding: Finding) => void,
): Encoding {
  const signature = signatureOf(input);
  const markLength = signature?.isMark === true ? signature.bytes.length : 0;
  const apparent = { name: signature?.encoding ?? "UTF-8", markLength };
  if (given !== undefined) return markLength > 0 ? apparent : { name: canonicalName(given, input), markLength };

  const bytes = input.subarray(markLength);
  const head = requireCodec(apparent.name, url)(bytes.subarray(0, headLengthOf(bytes) ?? 0)).text;
  const [, before = "", declared = ""] = ENCODING_DECLARATION.exec(head) ?? [];
  // Without white space before it, "encoding" is a syntax error and declares nothing.
  if (!/\sencoding\s*=\s*.$/.test(before)) {
    if (signature?.isMark !== false) return apparent;
    const message = `the file is in ${apparent.name} but has neither a byte order mark nor an encoding declaration; add one, or save it as UTF-8`;
    onMismatch(findingAtStart("encoding-mismatch", message, url));
    return apparent;
  }

  const name = canonicalName(declared, bytes);
  const span = { source: new Source(head, url), start: before.length, end: before.length + declared.length };
  if (signature === undefined ? isWide(name) : name !== apparent.name) {
    const actual = signature === undefined ? "has one byte for each ASCII character" : `is in ${apparent.name}`;
    const advice = `declare encoding="${withoutByteOrder(apparent.name)}", or save the file in the declared encoding`;
    const message = `the declaration says ${quote(declared)}, but the file ${actual}; ${advice}`;
    onMismatch({ code: "encoding-mismatch", message, span });
    return apparent;
  }
  if (codecFor(name) === null) fail({ code: "unsupported-encoding", message: unsupportedMessage(declared), span });
  return { name, markLength };
}

export function withoutByteOrder(name: string): string {
  return name.replace(/[LB]E$/, "");
}

export function requireCodec(name: string, url: string | null): Codec {
  return codecFor(name) ?? fail(findingAtStart("unsupported-encoding", unsupportedMessage(name), url));
}

function unsupportedMessage(name: string): string {
  return `the encoding ${quote(name)} is not supported; convert the file to UTF-8`;
}

/** For a fault that is found before there is any text to point at. */
export function findingAtStart(code: DiagnosticCode, message: string, url: string | null): Finding {
  return { code, message, span: { source: new Source("", url), start: 0, end: 0 } };
}
