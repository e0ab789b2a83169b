// The diagnosis of faults in an input's encoding, and their fixes.

import { type DraftFix, fix } from "../../../base/diagnostics/fix";
import { malformedBytesMessage } from "../../../base/encoding/decode";
import { withoutByteOrder } from "../../../base/encoding/detect";
import { hex, quote } from "../../../base/messages/wording";
import { type Edit, insertion, replacement } from "../../../base/text/edits";
import type { Source } from "../../../base/text/source";
import type { Faults } from "../faults";
import type { LenientDecoder } from "./lenient-decoder";
import { type MalformedRun, originalByte } from "./mixed-utf8";

/** An encoding declaration that may come late, or have a syntax error. It still shows what the author meant. */
const DAMAGED_DECLARATION =
  /^([^<]{0,500}(?:<!--(?:(?!--)[^]){0,500}-->\s*)?<\?\s?xml\s[^<>]{0,100}?encoding\s*=?\s*[^\w<>]{0,3})([A-Za-z][\w.-]*)/i;
const UP_TO_VERSION = /^<\?xml\s+version\s*=\s*(?:"[^"<>]*"|'[^'<>]*')/;
/** How much text is searched for the XML declaration. */
const HEAD_LENGTH = 1200;
/** What windows-1252 makes of the letters of other code pages and of Chinese and Japanese, and its controls. */
const RARE_IN_WESTERN_TEXT = /[\x80-\x9fƒ†‡ˆ˜ŽžŸ¤¦¨¬¯¸]|\p{L}[¡¿]/u;
const MAX_LISTED_BYTES = 4;

/** Returns the name of the encoding that the author meant to declare, with its range. */
export function findIntendedEncoding(source: Source): { name: string; start: number; end: number } | null {
  const match = DAMAGED_DECLARATION.exec(source.slice(0, HEAD_LENGTH));
  return match && { name: match[2], start: match[1].length, end: match[0].length };
}

/** Reports a declaration that the first bytes contradict, if there is one. */
export function reportMismatch(faults: Faults, source: Source, { mismatch, encoding }: LenientDecoder): void {
  if (mismatch === null) return;
  const { start, end } = mismatch.span;
  const name = encoding.markLength > 0 ? withoutByteOrder(encoding.name) : encoding.name;
  const fixes = end > 0 ? [fix("evident", `declare encoding="${name}"`, replacement(start, end, name))] : [];
  faults.add({ ...mismatch, span: { source, start, end }, fixes });
}

/** Reports UTF-8 that is declared as a legacy encoding. XML 1.0 reads it as declared, which garbles the text. */
export function reportMislabelled(faults: Faults, source: Source, decoder: LenientDecoder): void {
  if (!decoder.isMislabelled) return;
  const { name = "", start = 0, end = 0 } = findIntendedEncoding(source) ?? {};
  faults.extraErrors.push({
    code: "encoding-mismatch",
    severity: "error",
    message: `the declaration says ${quote(name)}, but the file is in UTF-8, so its text is read garbled; declare encoding="UTF-8"`,
    span: { source, start, end },
    fixes: [fixToDeclare(source, "UTF-8")],
  });
}

/** If the last run is the start of a character that the document ends in, reports it and removes it from `runs`. */
export function reportCutOffCharacter(faults: Faults, source: Source, runs: MalformedRun[]): void {
  const last = runs.at(-1);
  if (last?.end !== source.length) return;
  const text = source.slice(last.start, last.end);
  if (originalByte(text[0]) < 0xc2 || text.length >= 4) return;
  const message = "the input ends in the middle of a character; the file may have been cut off";
  faults.add({ code: "malformed-bytes", message, span: { source, ...last } });
  faults.isCutOff = true;
  runs.pop();
}

/**
 * Reports what was not in the decoder's encoding, given the `runs` and the `firstMultibyte` of a `MixedUtf8` as offsets
 * in `source`. Returns true if the whole input is in another encoding, which is one fault and explains any later bytes.
 */
export function reportMalformedBytes(
  faults: Faults,
  source: Source,
  { encoding: { name }, obeysDeclaration }: LenientDecoder,
  runs: readonly MalformedRun[],
  firstMultibyte: number,
): boolean {
  const hasMultibyte = firstMultibyte !== Infinity;
  const isOtherEncoding =
    name === "UTF-8" ? !hasMultibyte && runs.length > 1 && obeysDeclaration : hasMultibyte || runs.length > 0;
  const isWestern = runs.every((run) => mayBeWestern(source, run));
  if (!isOtherEncoding) {
    for (const run of runs) reportRun(faults, source, run, isWestern);
    return false;
  }
  const start = Math.min(runs.at(0)?.start ?? Infinity, firstMultibyte);
  const likely = runs.length === 0 ? "UTF-8" : isWestern ? "windows-1252" : null;
  faults.add({
    code: "malformed-bytes",
    message: malformedBytesMessage(name, likely),
    span: { source, start, end: start + 1 },
    fixes: obeysDeclaration && likely !== null ? [fixToDeclare(source, likely)] : [],
  });
  return true;
}

/**
 * Whether a run makes sense in windows-1252. In Western text, letters beyond ASCII stand one or two at a time among
 * plain letters. A whole word of such bytes is in another script, and nothing tells which code page it has.
 */
function mayBeWestern(source: Source, { start, end }: MalformedRun): boolean {
  const text = source.slice(start, end);
  const withNeighbours = source.slice(Math.max(0, start - 1), Math.min(source.length, end + 1));
  const isWord = text.length > 3 || (text.length > 1 && /\p{L}/u.test(text) && !/[a-z]/i.test(withNeighbours));
  return !RARE_IN_WESTERN_TEXT.test(withNeighbours) && (!isWord || /^(\P{L})\1+$/u.test(text));
}

function reportRun(faults: Faults, source: Source, { start, end }: MalformedRun, isWestern: boolean): void {
  const text = source.slice(start, end);
  const bytes = Array.from(text.slice(0, MAX_LISTED_BYTES), (character) => hex(originalByte(character), 2));
  if (text.length > MAX_LISTED_BYTES) bytes.push("…");
  const subject = text.length === 1 ? `the byte ${bytes[0]} is` : `the bytes ${bytes.join(" ")} are`;
  const advice = isWestern
    ? `in windows-1252 that is "${text}", so write that in UTF-8 if it is meant`
    : "convert the text from the encoding that it has";
  faults.add({
    code: "malformed-bytes",
    message: `${subject} not valid UTF-8; ${advice}`,
    span: { source, start, end },
    fixes: isWestern ? [fix("likely", `write "${text}" in UTF-8`, replacement(start, end, text))] : [],
  });
}

function fixToDeclare(source: Source, name: string): DraftFix {
  return fix("likely", `declare encoding="${name}"`, editToDeclare(source, name));
}

function editToDeclare(source: Source, name: string): Edit {
  const intended = findIntendedEncoding(source);
  if (intended !== null) return replacement(intended.start, intended.end, name);
  const head = source.slice(0, HEAD_LENGTH);
  const version = UP_TO_VERSION.exec(head);
  if (version !== null) return insertion(version[0].length, ` encoding="${name}"`);
  return insertion(0, `<?xml version="1.0" encoding="${name}"?>${/\r?\n/.exec(head)?.[0] ?? ""}`);
}
