import type { DiagnosticCode } from "../diagnostics/codes";
import { fail } from "../diagnostics/finding";
import { Source } from "../text/source";
import { quote } from "../text/wording";
import type { Codec } from "./codec";
import { canonicalName, codecFor, isWide, type Signature, signatureOf } from "./encodings";

/** The length of the longest string in V8. No encoding gives more characters than it has bytes. */
export const MAX_INPUT_BYTES = 0x1fffffe8;

const DECLARED_ENCODING = /^(<\?xml\s(?:[^>]*?\s)??encoding\s*=\s*["'])([A-Za-z][\w.-]*)["']/;
const GREATER_THAN = 0x3e;

/** Whether `value` is text or bytes. `instanceof` would turn away the arrays of another realm. */
export function isInput(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || Object.prototype.toString.call(value) === "[object Uint8Array]";
}

/** The encoding of some bytes. */
export interface Encoding {
  readonly name: string;
  /** How many of the bytes are a byte order mark. */
  readonly markLength: number;
}

/** The text of a document or external entity. */
export function decode(input: string | Uint8Array, url: string | null, encoding?: string): Source {
  if (typeof input === "string") return new Source(input.startsWith("\ufeff") ? input.slice(1) : input, url);
  return decodeBytes(input, url, encodingOf(input, url, encoding));
}

export function decodeBytes(input: Uint8Array, url: string | null, { name, markLength }: Encoding): Source {
  const bytes = input.subarray(markLength);
  const { text, complete } = requireCodec(name, url)(bytes);
  if (complete) return new Source(text, url, name === "UTF-8" && text.length === bytes.length);
  return failAtBadBytes(new Source(text, url), name);
}

/** The bytes after the text of `source` are not in the encoding of this name. */
export function failAtBadBytes(source: Source, name: string): never {
  const start = source.length;
  source.append(["\ufffd"], false);
  const example = name === "UTF-8" ? "windows-1252" : "UTF-8";
  return fail({
    code: "malformed-bytes",
    message: `the bytes here are not valid ${name}; save the file as ${name}, or declare the encoding that it has, such as encoding="${example}"`,
    span: { source, start, end: start + 1 },
  });
}

/** It comes from the byte order mark, else from `given`, else from the XML declaration, else it is UTF-8 (4.3.3). */
export function encodingOf(input: Uint8Array, url: string | null, given: string | undefined): Encoding {
  checkSize(input.length, url);
  const signature = signatureOf(input);
  const markLength = signature?.isMark ? signature.bytes.length : 0;
  if (given === undefined) return { name: declaredEncoding(input.subarray(markLength), signature, url), markLength };
  return { name: signature?.isMark ? signature.encoding : canonicalName(given, input), markLength };
}

export function checkSize(bytes: number, url: string | null): void {
  if (bytes <= MAX_INPUT_BYTES) return;
  const message = `the input has ${bytes} bytes or more, and a JavaScript string holds at most ${MAX_INPUT_BYTES} characters; read it with parseStream or checkAsync, or split it`;
  failAtStart("input-too-large", message, url);
}

function declaredEncoding(bytes: Uint8Array, signature: Signature | undefined, url: string | null): string {
  const detected = signature?.encoding ?? "UTF-8";
  // Three bytes more complete the ">" in the widest encoding.
  const head = requireCodec(detected, url)(bytes.subarray(0, bytes.indexOf(GREATER_THAN) + 4)).text;
  const match = DECLARED_ENCODING.exec(head);
  if (match === null) {
    if (signature === undefined || signature.isMark) return detected;
    const message = `the file is in ${detected} but has neither a byte order mark nor an encoding declaration; add one, or save it as UTF-8`;
    return failAtStart("encoding-mismatch", message, url);
  }

  const [, before, declared] = match;
  const name = canonicalName(declared, bytes);
  const span = { source: new Source(head, url), start: before.length, end: before.length + declared.length };
  if (signature === undefined ? isWide(name) : name !== detected) {
    const actual = signature === undefined ? "has one byte for each ASCII character" : `is in ${detected}`;
    const fix = `declare encoding="${detected.replace(/[LB]E$/, "")}", or save the file in the declared encoding`;
    fail({
      code: "encoding-mismatch",
      message: `the declaration says ${quote(declared)}, but the file ${actual}; ${fix}`,
      span,
    });
  }
  if (codecFor(name) === null) fail({ code: "unsupported-encoding", message: unsupported(declared), span });
  return name;
}

export function requireCodec(name: string, url: string | null): Codec {
  return codecFor(name) ?? failAtStart("unsupported-encoding", unsupported(name), url);
}

function unsupported(name: string): string {
  return `the encoding ${quote(name)} is not supported; convert the file to UTF-8`;
}

function failAtStart(code: DiagnosticCode, message: string, url: string | null): never {
  return fail({ code, message, span: { source: new Source("", url), start: 0, end: 0 } });
}
