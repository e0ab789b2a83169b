import { nmtokenEnd } from "../../../base/characters/names";
import { PREDEFINED_ENTITIES, referencedCodePoint } from "../../../base/characters/normalize";
import type { Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { MAX_MISSPELLING_LENGTH } from "../../../base/messages/spelling";
import { clip, describeCharacter, hex } from "../../../base/messages/wording";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceAfter } from "../../../base/text/whitespace";
import { htmlCodePoint } from "../../../schema/dtd/html-entities";
import { knownEntities } from "../../../schema/dtd/undeclared";
import { escapeFix, removalFix } from "../common-fixes";
import { isAloneAmongElements } from "../evidence/children";
import { tagAt, textBefore } from "../evidence/scanned-tag";
import { ILLEGAL, matchEnd, matchesAt, sticky } from "../patterns";
import type { Diagnosis, Recovery } from "../recovery";

const ILLEGAL_RUN = sticky`${ILLEGAL}+`;
const CHARACTER_REFERENCE = /&(#x[\da-f]+|#\d+);/iy;
/** A character reference that lacks its ";", or whose "#" or "x" is missing, in the other case, swapped or spaced. */
const ALMOST_CHARACTER_REFERENCE =
  /&(?:#(\d+)(?![a-f\d]*;)|(?:#x|x#)([\da-f]+);?|#([\da-f]+);|(?: ?# | #)?([1-9]\d{1,5});)/iy;
const START_OF_WORD = /(?<=[\s>"'(])/y;

/** What recovery adds to the grammar's fault: where it ends, its fixes, and perhaps a better message. */
type Advice = Partial<Diagnosis> & Pick<Diagnosis, "end">;

/** Recovers from a fault in character data, or in a reference in content. */
export function recoverInText(r: Recovery, fault: Finding): void {
  const { p, text } = r;
  const isAtCursor = ["syntax-error", "invalid-character", "cdata-end-in-text"].includes(fault.code);
  const start = isAtCursor ? p.pos : text.lastIndexOf("&", p.pos - 1);
  if ("&]".includes(text[start])) recoverDelimiter(r, fault, start);
  else recoverIllegalCharacters(r, start);
  const { mark, pos: end } = p;
  p.pos = start;
  if (start > mark) p.builder.text(mark, spaceAfter(text, mark) >= start);
  p.pos = end;
  if (isAtCursor || fault.code === "unescaped-ampersand" || fault.code === "invalid-character-reference") return;
  // An entity that could not be included may stand for any content, unless it is one of HTML's characters.
  if (htmlCodePoint(text.slice(start + "&".length, end - ";".length)) === undefined) r.markContentSkipped();
}

/** Recovers from the grammar's fault at a "&" or a "]]>", in content or in a value. */
export function recoverDelimiter(r: Recovery, fault: Finding, start: number): void {
  const advice = adviseOn(r, fault, start);
  r.report({ code: fault.code, message: fault.message, start, ...advice });
  r.p.pos = advice.end;
}

function adviseOn(r: Recovery, { code, related, fixes }: Finding, start: number): Advice {
  const { text, edition } = r.p;
  if (text[start] === "]") return adviseOnCdataEnd(r, start);
  if (code === "invalid-character-reference") return adviseOnIllegalReference(text, start);
  const nameEnd = nmtokenEnd(text, start + 1, edition);
  if (text[start + 1] === "#" || code === "unescaped-ampersand") return adviseOnAmpersand(r, start, nameEnd);
  return { related, fixes, end: text[nameEnd] === ";" ? nameEnd + 1 : nameEnd };
}

export function tryIllegalCharacters(r: Recovery, start: number): boolean {
  const isIllegal = matchesAt(ILLEGAL_RUN, r.text, start);
  if (isIllegal) recoverIllegalCharacters(r, start);
  return isIllegal;
}

export function recoverIllegalCharacters(r: Recovery, start: number): void {
  const { p, text } = r;
  const end = (p.pos = matchEnd(ILLEGAL_RUN, text, start) ?? start + 1);
  const first = text.charCodeAt(start);
  const message =
    end - start === 1
      ? `the character ${describeCharacter(first)} is not allowed in XML; remove it`
      : `these ${end - start} characters, from ${describeCharacter(first)} on, are not allowed in XML; remove them`;
  r.report({ code: "invalid-character", message, start, end, fixes: [fixOfIllegalCharacter(text, start, end, first)] });
}

/** The fix is never evident, since an illegal character may be all that is left of another character. */
function fixOfIllegalCharacter(text: string, start: number, end: number, codePoint: number): DraftFix {
  const isLineOrPageBreak = codePoint === 0x0b || codePoint === 0x0c;
  const isBetweenWords = !/[ \t\r\n<>"']/.test(text.charAt(start - 1) + text.charAt(end));
  return isLineOrPageBreak && isBetweenWords
    ? fix("likely", "write a space", replacement(start, end, " "))
    : fix("likely", "remove it", deletion(start, end));
}

/** A "]]>" either closes brackets that the text has opened, or ends a CDATA section that has lost its start. */
function adviseOnCdataEnd(r: Recovery, start: number): Advice {
  const { text, ahead } = r;
  const end = start + "]]>".length;
  const before = textBefore(text, start);
  const closesOwnBrackets = before.split("[").length - before.split("]").length >= 2 && !/CDATA/i.test(before);
  const escape = fix(evidentIf(closesOwnBrackets), 'write "]]&gt;"', replacement(end - 1, end, "&gt;"));
  const asText = { end, fixes: [escape] };
  const contentStart = r.depth === 0 ? undefined : tagAt(text, r.innermostStart)?.end;
  if (closesOwnBrackets || contentStart === undefined || !matchesAt(/\s*<\//y, text, end)) return asText;
  ahead.spend(start - contentStart);
  // References show that the text was written to be parsed.
  if (/CDATA|&#?\w+;/i.test(text.slice(contentStart, start)) || !ahead.occursNear(text, start, "<![CDATA["))
    return asText;
  return {
    end,
    message: 'this "]]>" ends a CDATA section that has no start; add "<![CDATA[", or write "]]&gt;"',
    fixes: [fix("likely", 'start the section with "<![CDATA["', insertion(contentStart, "<![CDATA[")), escape],
  };
}

/** Two references to the halves of a surrogate pair are one fault. */
function adviseOnIllegalReference(text: string, start: number): Advice {
  const [first, highBody] = matchAt(CHARACTER_REFERENCE, text, start) ?? ["&", "#0"];
  const end = start + first.length;
  const [second, lowBody] = matchAt(CHARACTER_REFERENCE, text, end) ?? ["", "#0"];
  const [high, low] = [highBody, lowBody].map(referencedCodePoint);
  if (high >> 10 !== 0xd800 >> 10 || low >> 10 !== 0xdc00 >> 10)
    return { end, fixes: high < 0x20 ? [fixOfIllegalCharacter(text, start, end, high)] : [] };
  const reference = `&#x${hex(String.fromCharCode(high, low).codePointAt(0) ?? 0, 1)};`;
  const pairEnd = end + second.length;
  return { end: pairEnd, fixes: [fix("evident", `write ${reference}`, replacement(start, pairEnd, reference))] };
}

/** For a "&" that starts no reference. `nameEnd` is the end of the name characters after it. */
function adviseOnAmpersand(r: Recovery, start: number, nameEnd: number): Advice {
  const { text, dtd } = r.p;
  const nameStart = start + "&".length;
  const escape = (isEvident: boolean, end = nameStart): DraftFix => escapeFix("&amp;", start, end, isEvident);

  const match: Partial<string[]> = matchAt(ALMOST_CHARACTER_REFERENCE, text, start) ?? [];
  const [almost, decimal, digits, withoutX = "", withoutHash] = match;
  if (almost !== undefined) {
    const reference = `&#${decimal ?? withoutHash ?? `x${digits ?? withoutX}`};`;
    const end = start + almost.length;
    const isHashBefore = withoutHash !== undefined && text[start - 1] === "#";
    const edit = replacement(isHashBefore ? start - 1 : start, end, reference);
    const rewrite = fix(evidentIf(digits !== undefined && almost.endsWith(";")), `write ${clip(reference)}`, edit);
    return { message: `this character reference is not well formed; ${rewrite.title}`, end, fixes: [rewrite] };
  }
  if (text[nameStart] === "#") return { end: nameStart + 1, fixes: [escape(true)] };

  const written = text.slice(nameStart, nameEnd);
  const word = written.replace(/[.:-][^]*/, "");
  if (word === "") {
    const spacedName = matchAt(/& ([\w.-]{2,64});/y, text, start)?.[1] ?? "";
    if (isCommonEntity(spacedName) || dtd?.declarations.general.has(spacedName)) {
      const fixes = [fix("likely", "remove the space", deletion(nameStart, nameStart + 1))];
      return { message: 'there can be no space after the "&" of a reference', end: nameStart, fixes };
    }
    const end = matchEnd(/&{1,64}(?![#\p{L}])/uy, text, start) ?? nameStart;
    if (!isAloneAmongElements(r, start, end)) return { end, fixes: [escape(true, end)] };
    const message = 'this "&" starts no reference; remove it, or write "&amp;" for the character itself';
    return { message, end, fixes: [removalFix(text, start, end), escape(false, end)] };
  }

  const end = nameStart + word.length;
  const isUrlParameter = text[nameEnd] === "=" && !/^amp(?![=l])./.test(written);
  const entity = isUrlParameter ? null : guessEntity(r, start, written, word);
  if (entity === null) return { end, fixes: [escape(isUrlParameter || !mayBeUnknownEntity(r, start, word))] };
  const { name, isLikely } = entity;
  const afterName = nameStart + name.length;
  // A colon after the name of any other entity may well belong to the sentence.
  const afterSemicolon = matchEnd(isCommonEntity(name) ? /[:；]| ;/y : /；| ;/y, text, afterName) ?? afterName;
  const complete = fix("likely", `write &${clip(name)};`, replacement(afterName, afterSemicolon, ";"));
  if (!isLikely) return { end, fixes: [escape(false), complete] };
  const advice = complete.title + (name === "amp" ? "" : ', or "&amp;" for a plain "&"');
  return { message: `the reference &${clip(name)} has no ";"; ${advice}`, end, fixes: [complete, escape(false)] };
}

function isCommonEntity(name: string): boolean {
  return PREDEFINED_ENTITIES.has(name) || name === "nbsp";
}

/**
 * Finds the entity whose reference may lack its ";". `written` is the name characters after the "&", and `word` is the
 * part of them before any punctuation.
 */
function guessEntity(
  r: Recovery,
  start: number,
  written: string,
  word: string,
): { name: string; isLikely: boolean } | null {
  const { text, dtd } = r.p;
  const isKnown = (name: string): boolean =>
    PREDEFINED_ENTITIES.has(name) || dtd?.declarations.general.has(name) === true || htmlCodePoint(name) !== undefined;
  const fullName = written.replace(/[.:-]+$/, "");
  // Where the DTD has not been read in full, the file's other references show which entities exist.
  const mayBeUnread =
    !dtd?.declarations.isComplete && /^\p{L}./u.test(word) && fullName.length <= MAX_MISSPELLING_LENGTH;
  for (const name of [fullName, word])
    if (isKnown(name) || (mayBeUnread && r.ahead.occursNear(text, start, `&${name};`))) return { name, isLikely: true };
  if (mayBeUnread && dtd !== null && matchesAt(START_OF_WORD, text, start) && /^\p{Ll}/u.test(word))
    return { name: fullName, isLikely: true };
  // Too many words start with two letters that name an entity, so at that length only the predefined entities count.
  for (let length = Math.min(word.length - 1, MAX_MISSPELLING_LENGTH); length >= 2; length--) {
    const name = word.slice(0, length);
    if (length > 2 ? isKnown(name) : PREDEFINED_ENTITIES.has(name)) return { name, isLikely: isCommonEntity(name) };
  }
  return null;
}

/** Whether the word may name an entity that was not read, or may be a misspelling of a known entity. */
function mayBeUnknownEntity({ p: { text, dtd }, speller }: Recovery, start: number, word: string): boolean {
  const declarations = dtd?.declarations ?? null;
  if (word.length > 1 && (declarations === null ? matchesAt(START_OF_WORD, text, start) : !declarations.isComplete))
    return true;
  return word.length > 2 && speller.nearMiss(word, knownEntities("general", declarations))?.distance === 0;
}
