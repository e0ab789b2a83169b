import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { fail } from "../../base/diagnostics/finding";
import { type DraftFix, fix } from "../../base/diagnostics/fix";
import { decode, type Encoding, encodingOf } from "../../base/encoding/decode";
import { canonicalName, codecFor, isUnicode, isWide, signatureOf } from "../../base/encoding/encodings";
import { decodeUtf8, utf8LengthAt } from "../../base/encoding/utf8";
import { Utf8Evidence } from "../../base/encoding/utf8-evidence";
import { insertion, replacement } from "../../base/text/edits";
import { Source, type Span } from "../../base/text/source";
import { StringBuilder } from "../../base/text/strings";
import { hex, quote } from "../../base/text/wording";
import type { Faults } from "./faults";
import { describeOtherFormat } from "./document/other-formats";

/** The characters of the bytes 80 to 9F in windows-1252. Its other bytes are their own code points. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** A declaration may be late, or have a fault of its own, and still say what the encoding is. */
const DECLARED =
  /^([^<]{0,500}(?:<!--(?:(?!--)[^]){0,500}-->\s*)?<\?\s?xml\s[^<>]{0,100}?encoding\s*=?\s*[^\w<>]{0,3})([A-Za-z][\w.-]*)/i;
/** Controls, and what the letters of other code pages, and the first bytes of Chinese and Japanese, come out as. */
const RARE_IN_WESTERN = /[\x80-\x9fƒ†‡ˆ˜ŽžŸ¤¦¨¬¯¸]|\p{L}[¡¿]/u;
const HEAD = 1200;
export const LONGEST_RUN = 64;

/** A text, and the encoding that it was read in if that is not what `encodingOf` says. */
export interface Read {
  readonly source: Source;
  readonly encoding: Encoding | null;
}

/** Bytes in a row that are not UTF-8. Each is one character of the text, from `start` on. */
export interface Run {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/** Like `decode`, but goes on after a declaration that the bytes contradict, and after bytes that are not UTF-8. */
export function decodeWithRecovery(
  faults: Faults,
  input: string | Uint8Array,
  url: string | null,
  given: string | undefined,
  isDocument: boolean,
): Read {
  try {
    const source = decode(input, url, given);
    if (typeof input !== "string" && given === undefined && isMislabelled(input, source)) reportUtf8(faults, source);
    return { source, encoding: null };
  } catch (error) {
    if (!(error instanceof XmlError) || typeof input === "string") throw error;
    const { code } = error.diagnostic;
    let read: Read | null = null;
    if (code === "encoding-mismatch") read = despiteDeclaration(faults, input, url, error);
    else if (code === "malformed-bytes") read = despiteBytes(faults, input, url, given, isDocument);
    if (read === null) throw error;
    return read;
  }
}

function isMislabelled(input: Uint8Array, { url, length, isAscii }: Source): boolean {
  if (isAscii || isUnicode(encodingOf(input, url, undefined).name)) return false;
  return new Utf8Evidence().add(input).isConclusive(length);
}

/** The file is UTF-8, and declares a legacy encoding. XML 1.0 reads it as declared, which garbles its text. */
export function reportUtf8(faults: Faults, source: Source): void {
  const head = source.slice(0, Math.min(HEAD, source.length));
  const [, before = "", declared = ""] = DECLARED.exec(head) ?? [];
  faults.extraErrors.push({
    code: "encoding-mismatch",
    severity: "error",
    message: `the declaration says ${quote(declared)}, but the file is in UTF-8, so its text is read garbled; declare encoding="UTF-8"`,
    span: { source, start: before.length, end: before.length + declared.length },
    fixes: declare(head, "UTF-8"),
  });
}

function despiteDeclaration(
  faults: Faults,
  input: Uint8Array,
  url: string | null,
  { diagnostic }: XmlError,
): Read | null {
  const encoding = undeclaredEncoding(input, url);
  const decoded = codecFor(encoding.name)?.(input.subarray(encoding.markLength));
  if (decoded?.complete !== true) return null;
  const source = new Source(decoded.text, url);
  reportMismatch(faults, source, encoding, diagnostic);
  return { source, encoding };
}

/** The encoding that the bytes show, whatever the declaration says. */
export function undeclaredEncoding(input: Uint8Array, url: string | null): Encoding {
  return encodingOf(input, url, signatureOf(input)?.encoding ?? "UTF-8");
}

export function reportMismatch(faults: Faults, source: Source, encoding: Encoding, diagnostic: Diagnostic): void {
  const span = { source, start: diagnostic.location.offset, end: diagnostic.endLocation.offset };
  const name = encoding.markLength > 0 ? encoding.name.replace(/[LB]E$/, "") : encoding.name;
  const fixes =
    span.end > 0 ? [fix("evident", `declare encoding="${name}"`, replacement(span.start, span.end, name))] : [];
  faults.add({ code: diagnostic.code, message: diagnostic.message, span, fixes });
}

function despiteBytes(
  faults: Faults,
  input: Uint8Array,
  url: string | null,
  given: string | undefined,
  isDocument: boolean,
): Read | null {
  const encoding = encodingOf(input, url, given);
  if (isWide(encoding.name)) return null;
  const bytes = input.subarray(encoding.markLength);
  const isFree = given === undefined && encoding.markLength === 0;
  const { text, runs, hasUtf8 } = decodeMixed(bytes);
  const source = new Source(text, url);
  const declared = DECLARED.exec(text.slice(0, HEAD));
  const meant = isFree && declared !== null ? canonicalName(declared[2]) : encoding.name;
  if (meant !== encoding.name && !isWide(meant)) {
    const decoded = codecFor(meant)?.(bytes);
    // `decode` has missed it, so the declaration has a fault, which is the cause.
    if (decoded?.complete === true)
      return { source: new Source(decoded.text, url), encoding: { name: meant, markLength: 0 } };
  }
  const first = runs.at(0)?.start ?? text.search(/[^\0-\x7f]/);
  const firstSpan = { source, start: first, end: first + 1 };
  const other = isDocument ? describeOtherFormat(text) : null;
  if (other !== null) fail({ code: "malformed-bytes", message: other, span: firstSpan });
  if (encoding.name !== "UTF-8" && runs.length > 0 && (encoding.name !== "US-ASCII" || hasUtf8)) return null;

  if (isDocument) takeCutOffCharacter(faults, source, runs);
  if (encoding.name !== "UTF-8" || isWindows1252(runs, hasUtf8, isFree))
    reportEncoding(faults, firstSpan, encoding.name, runs, isFree);
  else reportRuns(faults, source, runs);
  return { source, encoding: { ...encoding, name: "UTF-8" } };
}

/** Reports the last run and takes it off the list, if it is the start of a character at the end of the document. */
export function takeCutOffCharacter(faults: Faults, source: Source, runs: Run[]): void {
  const last = runs.at(-1);
  const { length } = source;
  if (last === undefined || last.start + last.bytes.length !== length) return;
  if (last.bytes[0] < 0xc2 || last.bytes.length >= 4) return;
  const message = "the input ends in the middle of a character; the file may have been cut off";
  faults.add({ code: "malformed-bytes", message, span: { source, start: last.start, end: length } });
  faults.isCutOff = true;
  runs.pop();
}

/** Whether the runs are one fault, of the declaration. `isFree` if nothing else has a say in the encoding. */
export function isWindows1252(runs: readonly Run[], hasUtf8: boolean, isFree: boolean): boolean {
  return !hasUtf8 && runs.length > 1 && isFree;
}

/** The whole text is in another encoding than the one of this name, which shows first at `span`. */
export function reportEncoding(faults: Faults, span: Span, name: string, runs: readonly Run[], isFree: boolean): void {
  const actual = runs.length === 0 ? "UTF-8" : mayBeWestern(span.source, runs) ? "windows-1252" : null;
  const example = actual === null ? "" : `, such as encoding="${actual}"`;
  const message = `the bytes here are not valid ${name}; save the file as ${name}, or declare the encoding that it has${example}`;
  const fixes = isFree && actual !== null ? declare(span.source.text, actual) : [];
  faults.add({ code: "malformed-bytes", message, span, fixes });
}

/**
 * Whether windows-1252 makes sense of the runs. Its letters beyond ASCII stand one or two at a time among plain ones, so
 * whole words of such bytes are some other script, and nothing tells which code page that has.
 */
function mayBeWestern(source: Source, runs: readonly Run[]): boolean {
  return runs.every(({ start, bytes: { length } }: Run): boolean => {
    const guess = source.slice(start, start + length);
    const around = source.slice(Math.max(0, start - 1), Math.min(source.length, start + length + 1));
    const isWord = length > 3 || (length > 1 && /\p{L}/u.test(guess) && !/[a-z]/i.test(around));
    return !RARE_IN_WESTERN.test(around) && (!isWord || /^(\P{L})\1+$/u.test(guess));
  });
}

/** Reads UTF-8, and each byte that is none as windows-1252 would. */
export function decodeMixed(bytes: Uint8Array): { text: string; runs: Run[]; hasUtf8: boolean } {
  const text = new StringBuilder();
  const runs: Run[] = [];
  let [length, hasUtf8] = [0, false];
  for (let at = 0; at < bytes.length;) {
    const from = at;
    for (let size: number; at < bytes.length && (size = utf8LengthAt(bytes, at)) > 0; at += size) hasUtf8 ||= size > 1;
    const good = at - from === 1 ? String.fromCharCode(bytes[from]) : decodeUtf8(bytes.subarray(from, at)).text;
    const bad = at;
    let guess = "";
    for (; at < bytes.length && at - bad < LONGEST_RUN && utf8LengthAt(bytes, at) === 0; at++)
      guess += WINDOWS_1252[bytes[at] - 0x80] ?? String.fromCharCode(bytes[at]);
    if (guess !== "") runs.push({ start: length + good.length, bytes: bytes.subarray(bad, at) });
    text.append(good + guess);
    length += good.length + guess.length;
  }
  return { text: text.toString(), runs, hasUtf8 };
}

function declare(text: string, name: string): DraftFix[] {
  const declared = DECLARED.exec(text.slice(0, HEAD));
  const version = /^<\?xml\s+version\s*=\s*(?:"[^"<>]*"|'[^'<>]*')/.exec(text.slice(0, HEAD));
  let edit = insertion(0, `<?xml version="1.0" encoding="${name}"?>${/\r?\n/.exec(text.slice(0, HEAD))?.[0] ?? ""}`);
  if (declared !== null) edit = replacement(declared[1].length, declared[0].length, name);
  else if (version !== null) edit = insertion(version[0].length, ` encoding="${name}"`);
  return [fix("likely", `declare encoding="${name}"`, edit)];
}

export function reportRuns(faults: Faults, source: Source, runs: readonly Run[]): void {
  const isText = mayBeWestern(source, runs);
  for (const run of runs) reportRun(faults, source, run, isText);
}

function reportRun(faults: Faults, source: Source, { start, bytes }: Run, isText: boolean): void {
  const span: Span = { source, start, end: start + bytes.length };
  const guess = source.slice(start, span.end);
  const listed =
    [...bytes.subarray(0, 4)].map((byte: number): string => hex(byte, 2)).join(" ") + (bytes.length > 4 ? " …" : "");
  const subject = bytes.length === 1 ? `the byte ${listed} is` : `the bytes ${listed} are`;
  const advice = isText
    ? `; in windows-1252 that is "${guess}", so write that in UTF-8 if it is meant`
    : "; convert the text from the encoding that it has";
  const fixes = isText ? [fix("likely", `write "${guess}" in UTF-8`, replacement(start, span.end, guess))] : [];
  faults.add({ code: "malformed-bytes", message: `${subject} not valid UTF-8${advice}`, span, fixes });
}
