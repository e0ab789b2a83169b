import { nmtokenEnd } from "../../../base/characters/names";
import { referencedCodePoint } from "../../../base/characters/normalize";
import type { Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { describeCharacter, hex } from "../../../base/messages/wording";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { isSpace, matchAt, spaceAfter } from "../../../base/text/whitespace";
import { htmlCodePoint } from "../../../schema/dtd/html-entities";
import { tagAt, textBefore } from "../evidence/scanned-tag";
import { ILLEGAL, ILLEGAL_RUNS, matchEnd, matchesAt, sticky } from "../patterns";
import type { Diagnosis, Recovery } from "../recovery";
import { diagnoseAmpersand } from "./ampersand";

const ILLEGAL_RUN = sticky`${ILLEGAL}+`;
const CHARACTER_REFERENCE = /&(#x[\da-f]+|#\d+);/iy;

/** Recovers from a fault in character data, or in a reference in content. */
export function recoverInText(r: Recovery, fault: Finding): void {
  const { p } = r;
  const { text, mark } = p;
  const isAtCursor = ["syntax-error", "invalid-character", "cdata-end-in-text"].includes(fault.code);
  const start = isAtCursor ? p.pos : text.lastIndexOf("&", p.pos - 1);
  const diagnosis = diagnoseText(r, fault, start);
  r.report(diagnosis);
  p.pos = start;
  if (start > mark) p.builder.text(mark, spaceAfter(text, mark) >= start);
  p.pos = diagnosis.end;
  if (isAtCursor || fault.code === "unescaped-ampersand" || fault.code === "invalid-character-reference") return;
  // An entity that could not be included may stand for any content, unless it is one of HTML's characters.
  if (htmlCodePoint(text.slice(start + "&".length, diagnosis.end - ";".length)) === undefined) r.markContentSkipped();
}

/** Diagnoses the grammar's fault at the character or reference that starts at `start`, in content or in a value. */
export function diagnoseText(r: Recovery, fault: Finding, start: number): Diagnosis {
  const { code, message, related, fixes } = fault;
  const { text, edition } = r.p;
  if (text[start] === "]") return diagnoseCdataEnd(r, start, fault);
  if (text[start] !== "&") return diagnoseIllegalCharacters(text, start);
  if (code === "invalid-character-reference") return diagnoseIllegalReference(text, start, fault);
  const nameEnd = nmtokenEnd(text, start + 1, edition);
  if (text[start + 1] === "#" || code === "unescaped-ampersand") return diagnoseAmpersand(r, start, nameEnd, fault);
  return { code, message, related, fixes, start, end: text[nameEnd] === ";" ? nameEnd + 1 : nameEnd };
}

/** Reports each run of illegal characters in a range. */
export function reportIllegalCharacters(r: Recovery, start: number, end: number): void {
  for (const { index } of r.p.text.slice(start, end).matchAll(ILLEGAL_RUNS))
    r.report(diagnoseIllegalCharacters(r.p.text, start + index));
}

export function tryIllegalCharacters(r: Recovery, start: number): boolean {
  const isIllegal = matchesAt(ILLEGAL_RUN, r.p.text, start);
  if (isIllegal) recoverIllegalCharacters(r, start);
  return isIllegal;
}

export function recoverIllegalCharacters(r: Recovery, start: number): void {
  const diagnosis = diagnoseIllegalCharacters(r.p.text, start);
  r.report(diagnosis);
  r.p.pos = diagnosis.end;
}

export function diagnoseIllegalCharacters(text: string, start: number): Diagnosis {
  const end = matchEnd(ILLEGAL_RUN, text, start) ?? start + 1;
  const first = text.charCodeAt(start);
  const message =
    end - start === 1
      ? `the character ${describeCharacter(first)} is not allowed in XML; remove it`
      : `these ${end - start} characters, from ${describeCharacter(first)} on, are not allowed in XML; remove them`;
  return { code: "invalid-character", message, start, end, fixes: [fixOfIllegalCharacter(text, start, end, first)] };
}

/** The fix is never evident, since an illegal character may be all that is left of another character. */
function fixOfIllegalCharacter(text: string, start: number, end: number, codePoint: number): DraftFix {
  const isLineOrPageBreak = codePoint === 0x0b || codePoint === 0x0c;
  const isBetweenWords = [text[start - 1], text[end]].every((next) => !isSpace(next) && !"<>\"'".includes(next));
  return isLineOrPageBreak && isBetweenWords
    ? fix("likely", "write a space", replacement(start, end, " "))
    : fix("likely", "remove it", deletion(start, end));
}

/** A "]]>" either closes brackets that the text has opened, or ends a CDATA section that has lost its start. */
function diagnoseCdataEnd(r: Recovery, start: number, { code, message }: Finding): Diagnosis {
  const { text } = r.p;
  const end = start + "]]>".length;
  const before = textBefore(text, start);
  const closesOwnBrackets = before.split("[").length - before.split("]").length >= 2 && !/CDATA/i.test(before);
  const escape = fix(evidentIf(closesOwnBrackets), 'write "]]&gt;"', replacement(end - 1, end, "&gt;"));
  const asText = { code, message, start, end, fixes: [escape] };
  const contentStart = r.depth === 0 ? undefined : tagAt(text, r.innermostStart)?.end;
  if (closesOwnBrackets || contentStart === undefined || !matchesAt(/\s*<\//y, text, end)) return asText;
  r.ahead.spend(start - contentStart);
  // References show that the text was written to be parsed.
  if (/CDATA|&#?\w+;/i.test(text.slice(contentStart, start)) || !r.ahead.occursNear(text, start, "<![CDATA["))
    return asText;
  return {
    ...asText,
    message: 'this "]]>" ends a CDATA section that has no start; add "<![CDATA[", or write "]]&gt;"',
    fixes: [fix("likely", 'start the section with "<![CDATA["', insertion(contentStart, "<![CDATA[")), escape],
  };
}

/** Two references to the halves of a surrogate pair are one fault. */
function diagnoseIllegalReference(text: string, start: number, { code, message }: Finding): Diagnosis {
  const [first, body] = matchAt(CHARACTER_REFERENCE, text, start) ?? ["&", "#0"];
  const end = start + first.length;
  const high = referencedCodePoint(body);
  const second = matchAt(CHARACTER_REFERENCE, text, end);
  const low = second === null ? 0 : referencedCodePoint(second[1]);
  if (second === null || high >> 10 !== 0xd800 >> 10 || low >> 10 !== 0xdc00 >> 10)
    return { code, message, start, end, fixes: high < 0x20 ? [fixOfIllegalCharacter(text, start, end, high)] : [] };
  const reference = `&#x${hex(String.fromCharCode(high, low).codePointAt(0) ?? 0, 1)};`;
  const pairEnd = end + second[0].length;
  const fixes = [fix("evident", `write ${reference}`, replacement(start, pairEnd, reference))];
  return { code, message, start, end: pairEnd, fixes };
}
