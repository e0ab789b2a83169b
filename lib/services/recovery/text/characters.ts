import type { Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { htmlCodePoint } from "../../../schema/dtd/html-entities";
import { nmtokenEnd } from "../../../base/characters/names";
import { referencedCodePoint } from "../../../base/characters/normalize";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { isSpace, matchAt, spaceAfter } from "../../../base/text/layout";
import { describeCharacter, hex } from "../../../base/text/wording";
import { bareAmpersand } from "./ampersand";
import { ILLEGAL, searching, sticky } from "../patterns";
import type { Cause, Recovery } from "../recovery";
import { tagAt, textBefore } from "../evidence/scanned-tag";

const ILLEGAL_RUN = sticky`${ILLEGAL}+`;
export const ILLEGAL_RUNS = searching`${ILLEGAL}+`;
const CHARACTER_REFERENCE = /&(#x[\da-f]+|#\d+);/iy;

/** Recovers from a fault in character data, or in a reference between that and other content. */
export function inText(r: Recovery, fault: Finding): void {
  const { p } = r;
  const { text, mark } = p;
  const isAtCursor = ["syntax-error", "invalid-character", "cdata-end-in-text"].includes(fault.code);
  const start = isAtCursor ? p.pos : text.lastIndexOf("&", p.pos - 1);
  const cause = causeInText(r, fault, start);
  r.report(cause);
  p.pos = start;
  if (start > mark) p.builder.text(mark, spaceAfter(text, mark) >= start);
  p.pos = cause.end;
  if (isAtCursor || fault.code === "unescaped-ampersand" || fault.code === "invalid-character-reference") return;
  // An entity that could not be included may stand for any content, unless it is one of HTML's characters.
  if (htmlCodePoint(text.slice(start + "&".length, cause.end - ";".length)) !== undefined) return;
  r.doubtContent();
  r.faults.mayHideIds = true;
}

/** For the grammar's fault at the character or the reference that starts at `start`, in content or in a value. */
export function causeInText(r: Recovery, fault: Finding, start: number): Cause {
  const { code, message, related, fixes } = fault;
  const { text, edition } = r.p;
  if (text[start] === "]") {
    const fixes = cdataEndFixes(r, start);
    const lost = 'this "]]>" ends a CDATA section that has no start; add "<![CDATA[", or write "]]&gt;"';
    return { code, message: fixes.length > 1 ? lost : message, start, end: start + "]]>".length, fixes };
  }
  if (text[start] !== "&") return illegalCharacters(text, start);
  if (code === "invalid-character-reference") return illegalReference(text, start, fault);
  const nameEnd = nmtokenEnd(text, start + 1, edition);
  if (text[start + 1] === "#" || code === "unescaped-ampersand") return bareAmpersand(r, start, nameEnd, fault);
  return { code, message, related, fixes, start, end: text[nameEnd] === ";" ? nameEnd + 1 : nameEnd };
}

/** Reports each run of characters that XML does not allow in a range. */
export function reportIllegalCharacters(r: Recovery, start: number, end: number): void {
  for (const { index } of r.p.text.slice(start, end).matchAll(ILLEGAL_RUNS))
    r.report(illegalCharacters(r.p.text, start + index));
}

/** Reports and passes over such a run, if one starts at `start`. */
export function skipIllegalCharacters(r: Recovery, start: number): boolean {
  if (matchAt(ILLEGAL_RUN, r.p.text, start) === null) return false;
  const cause = illegalCharacters(r.p.text, start);
  r.report(cause);
  r.p.pos = cause.end;
  return true;
}

export function illegalCharacters(text: string, start: number): Cause {
  const end = start + (matchAt(ILLEGAL_RUN, text, start)?.[0].length ?? 1);
  const found = describeCharacter(text.charCodeAt(start));
  const subject =
    end - start === 1 ? `the character ${found} is` : `these ${end - start} characters, from ${found} on, are`;
  const message = `${subject} not allowed in XML; remove ${end - start === 1 ? "it" : "them"}`;
  return { code: "invalid-character", message, start, end, fixes: [removal(text, start, end, text.charCodeAt(start))] };
}

/** It is not safe, as such a character may be all that is left of another. A line or page break parts two words. */
function removal(text: string, start: number, end: number, codePoint: number): DraftFix {
  const isBreak = codePoint === 0x0b || codePoint === 0x0c;
  const partsWords =
    isBreak && [text[start - 1], text[end]].every((each: string) => !isSpace(each) && !"<>\"'".includes(each));
  return partsWords
    ? fix("likely", "write a space", replacement(start, end, " "))
    : fix("likely", "remove it", deletion(start, end));
}

/** Brackets that the text has opened are its own. Otherwise, a CDATA section may have lost its start. */
function cdataEndFixes(r: Recovery, start: number): DraftFix[] {
  const { text, openStarts } = r.p;
  const end = start + "]]>".length;
  const before = textBefore(text, start);
  const open = before.split("[").length - before.split("]").length;
  const isOwn = open >= 2 && !/CDATA/i.test(before);
  const escape = fix(evidentIf(isOwn), 'write "]]&gt;"', replacement(end - 1, end, "&gt;"));
  const first = r.depth === 0 ? undefined : tagAt(text, openStarts[openStarts.length - 1])?.end;
  if (isOwn || first === undefined || matchAt(/\s*<\//y, text, end) === null) return [escape];
  r.ahead.spend(start - first);
  // References show that the text was written to be parsed.
  if (/CDATA|&#?\w+;/i.test(text.slice(first, start)) || !r.ahead.isNear(text, start, "<![CDATA[")) return [escape];
  return [fix("likely", 'start the section with "<![CDATA["', insertion(first, "<![CDATA[")), escape];
}

function illegalReference(text: string, start: number, { code, message }: Finding): Cause {
  const [first, body] = matchAt(CHARACTER_REFERENCE, text, start) ?? ["&", "#0"];
  const end = start + first.length;
  const high = referencedCodePoint(body);
  const second = matchAt(CHARACTER_REFERENCE, text, end);
  const low = second === null ? 0 : referencedCodePoint(second[1]);
  if (second === null || high >> 10 !== 0xd800 >> 10 || low >> 10 !== 0xdc00 >> 10)
    return { code, message, start, end, fixes: high < 0x20 ? [removal(text, start, end, high)] : [] };
  const whole = `&#x${hex(String.fromCharCode(high, low).codePointAt(0) ?? 0, 1)};`;
  const pairEnd = end + second[0].length;
  return {
    code,
    message,
    start,
    end: pairEnd,
    fixes: [fix("evident", `write ${whole}`, replacement(start, pairEnd, whole))],
  };
}
