import type { Finding } from "../../diagnostics/finding";
import { type DraftFix, fix, safeIf } from "../../diagnostics/fix";
import { htmlCodePoint } from "../../dtd/html-entities";
import { knownEntities } from "../../dtd/undeclared";
import { nmtokenEnd } from "../../input/names";
import { PREDEFINED_ENTITIES, referencedCodePoint } from "../../input/normalize";
import { deletion, insertion, replacement } from "../../text/edits";
import { isSpace, matchAt, spaceAfter } from "../../text/layout";
import { LONGEST_WORD } from "../../text/suggest";
import { clip, describeCharacter, hex } from "../../text/wording";
import { ILLEGAL, NAME, searching, sticky } from "./patterns";
import type { Cause, Recovery } from "./recovery";

const ILLEGAL_RUN = sticky`${ILLEGAL}+`;
export const ILLEGAL_RUNS = searching`${ILLEGAL}+`;
const CHARACTER_REFERENCE = /&(#x[\da-f]+|#\d+);/iy;
const BROKEN_CHARACTER_REFERENCE = /&#(x[\da-f]+|\d+)(;?)/iy;
const SPACED_REFERENCE = sticky`& +(${NAME}|#\w+);`;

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
    const end = start + "]]>".length;
    const escape = fix(safeIf(!hasLostItsStart(text, start)), 'write "]]&gt;"', replacement(end - 1, end, "&gt;"));
    return { code, message, start, end, fixes: [escape] };
  }
  if (text[start] !== "&") return illegalCharacters(text, start);
  if (code === "invalid-character-reference") return illegalReference(text, start, fault);
  if (text[start + 1] === "#") return brokenCharacterReference(text, start, fault);
  const nameEnd = nmtokenEnd(text, start + 1, edition);
  if (code === "unescaped-ampersand") return bareAmpersand(r, start, nameEnd, fault);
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
    ? fix("unsafe", "write a space", replacement(start, end, " "))
    : fix("unsafe", "remove it", deletion(start, end));
}

/** Whether a CDATA section seems to start a little earlier, in a way that the grammar took for text. */
export function hasLostItsStart(text: string, end: number): boolean {
  const before = text.slice(Math.max(0, end - 1000), end);
  return /\[ ?CDATA|CDATA ?\[/i.test(before.slice(before.lastIndexOf("]]>") + 1));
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
    fixes: [fix("safe", `write ${whole}`, replacement(start, pairEnd, whole))],
  };
}

function brokenCharacterReference(text: string, start: number, { code, message }: Finding): Cause {
  const match = matchAt(BROKEN_CHARACTER_REFERENCE, text, start);
  if (match === null) {
    const escape = escapeAmpersands(start, start + 1, matchAt(/&# ?\w{1,8};/y, text, start) === null);
    return { code, message, start, end: start + "&#".length, fixes: [escape] };
  }
  const [written, number, semicolon] = match;
  const end = start + written.length;
  const reference = `&#${number.replace("X", "x")};`;
  const complete = fix(safeIf(semicolon !== ""), `write ${clip(reference)}`, replacement(start, end, reference));
  return { code, message, start, end, fixes: [complete] };
}

function bareAmpersand(r: Recovery, start: number, nameEnd: number, { code, message }: Finding): Cause {
  const { text, dtd } = r.p;
  const name = text.slice(start + 1, nameEnd).replace(/[.:-][^]*/, "");
  const end = start + 1 + name.length;
  const declarations = dtd?.declarations ?? null;
  const isEntity = (each: string): boolean =>
    PREDEFINED_ENTITIES.has(each) || declarations?.general.has(each) === true || htmlCodePoint(each) !== undefined;
  if (name === "") {
    const run = start + (matchAt(/&{1,64}(?![#\p{L}])/uy, text, start)?.[0].length ?? 1);
    const spaced = matchAt(SPACED_REFERENCE, text, start)?.[1];
    const mayBeReference = text[run] === "&" || (spaced !== undefined && (text[start - 1] !== " " || isEntity(spaced)));
    return { code, message, start, end: run, fixes: [escapeAmpersands(start, run, !mayBeReference)] };
  }
  // Before "=", it is a parameter in a URL.
  if (text[nameEnd] === "=") return { code, message, start, end, fixes: [escapeAmpersands(start, start + 1, true)] };

  const written = text.slice(start + 1, nameEnd);
  const meant = [written, name].find(isEntity) ?? longestPrefix(name, isEntity);
  const mayBeEntity =
    meant !== undefined ||
    (name.length > 1 && (declarations === null ? /[\s>"']/.test(text[start - 1]) : !declarations.isComplete)) ||
    (name.length > 2 && r.speller.nearMiss(name, knownEntities("general", declarations))?.distance === 0);
  const escape = escapeAmpersands(start, start + 1, !mayBeEntity);
  if (meant === undefined) return { code, message, start, end, fixes: [escape] };
  const complete = fix("unsafe", `write &${clip(meant)};`, insertion(start + 1 + meant.length, ";"));
  const isLikely = meant.length >= name.length || meant === "amp" || meant === "nbsp";
  return { code, message, start, end, fixes: isLikely ? [complete, escape] : [escape, complete] };
}

/** Too many words start with two letters that name an entity, so of those only the predefined ones count. */
function longestPrefix(word: string, isWanted: (prefix: string) => boolean): string | undefined {
  for (let length = Math.min(word.length - 1, LONGEST_WORD); length >= 2; length--) {
    const prefix = word.slice(0, length);
    if ((length > 2 || PREDEFINED_ENTITIES.has(prefix)) && isWanted(prefix)) return prefix;
  }
  return undefined;
}

function escapeAmpersands(start: number, end: number, isCertain: boolean): DraftFix {
  return fix(safeIf(isCertain), 'write "&amp;"', replacement(start, end, "&amp;".repeat(end - start)));
}
