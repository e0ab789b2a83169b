import { PREDEFINED_ENTITIES } from "../../../base/characters/normalize";
import type { Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { MAX_MISSPELLING_LENGTH } from "../../../base/messages/spelling";
import { clip } from "../../../base/messages/wording";
import { deletion, replacement } from "../../../base/text/edits";
import { matchAt } from "../../../base/text/whitespace";
import { htmlCodePoint } from "../../../schema/dtd/html-entities";
import { knownEntities } from "../../../schema/dtd/undeclared";
import { escapeFix, removalFix } from "../common-fixes";
import { isAloneAmongElements } from "../evidence/children";
import { matchEnd } from "../patterns";
import type { Diagnosis, Recovery } from "../recovery";

/** A character reference that lacks its ";", or whose "#" or "x" is missing, in the other case, swapped or spaced. */
const ALMOST_CHARACTER_REFERENCE =
  /&(?:#(\d+)(?![a-f\d]*;)|(?:#x|x#)([\da-f]+);?|#([\da-f]+);|(?: ?# | #)?([1-9]\d{1,5});)/iy;

/** Diagnoses a "&" that starts no reference. `nameEnd` is the end of the name characters after it. */
export function diagnoseAmpersand(r: Recovery, start: number, nameEnd: number, fault: Finding): Diagnosis {
  const { text, dtd } = r.p;
  const original = { code: fault.code, message: fault.message, start };
  const escape = (isEvident: boolean, end = start + 1): DraftFix => escapeFix("&amp;", start, end, isEvident);

  const match = matchAt(ALMOST_CHARACTER_REFERENCE, text, start) as (string | undefined)[] | null;
  if (match !== null) {
    const [written = "", decimal, hex, withoutX, withoutHash] = match;
    const reference = `&#${decimal ?? withoutHash ?? `x${hex ?? withoutX ?? ""}`};`;
    const end = start + written.length;
    const isHashBefore = withoutHash !== undefined && text[start - 1] === "#";
    const edit = replacement(isHashBefore ? start - 1 : start, end, reference);
    const rewrite = fix(evidentIf(hex !== undefined && written.endsWith(";")), `write ${clip(reference)}`, edit);
    const message = `this character reference is not well formed; ${rewrite.title}`;
    return { ...original, message, end, fixes: [rewrite] };
  }
  if (text[start + 1] === "#") return { ...original, end: start + "&#".length, fixes: [escape(true)] };

  const written = text.slice(start + 1, nameEnd);
  const word = written.replace(/[.:-][^]*/, "");
  if (word === "") {
    const spacedName = matchAt(/& ([\w.-]{2,64});/y, text, start)?.[1] ?? "";
    if (isCommonEntity(spacedName) || dtd?.declarations.general.has(spacedName) === true) {
      const fixes = [fix("likely", "remove the space", deletion(start + 1, start + 2))];
      return { ...original, message: 'there can be no space after the "&" of a reference', end: start + 1, fixes };
    }
    const end = matchEnd(/&{1,64}(?![#\p{L}])/uy, text, start) ?? start + 1;
    if (!isAloneAmongElements(r, start, end)) return { ...original, end, fixes: [escape(true, end)] };
    const message = 'this "&" starts no reference; remove it, or write "&amp;" for the character itself';
    return { ...original, message, end, fixes: [removalFix(text, start, end), escape(false, end)] };
  }

  const end = start + 1 + word.length;
  const isUrlParameter = text[nameEnd] === "=" && !/^amp(?![=l])./.test(written);
  if (isUrlParameter) return { ...original, end, fixes: [escape(true)] };
  const entity = guessEntity(r, start, written, word);
  if (entity === null) return { ...original, end, fixes: [escape(!mayBeUnknownEntity(r, start, word))] };
  const { name, isLikely } = entity;
  const afterName = start + 1 + name.length;
  // A colon after the name of any other entity may well belong to the sentence.
  const afterSemicolon = matchEnd(isCommonEntity(name) ? /[:；]| ;/y : /；| ;/y, text, afterName) ?? afterName;
  const complete = fix("likely", `write &${clip(name)};`, replacement(afterName, afterSemicolon, ";"));
  if (!isLikely) return { ...original, end, fixes: [escape(false), complete] };
  const advice = complete.title + (name === "amp" ? "" : ', or "&amp;" for a plain "&"');
  const message = `the reference &${clip(name)} has no ";"; ${advice}`;
  return { ...original, message, end, fixes: [complete, escape(false)] };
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
    dtd?.declarations.isComplete !== true && /^\p{L}./u.test(word) && fullName.length <= MAX_MISSPELLING_LENGTH;
  for (const name of [fullName, word])
    if (isKnown(name) || (mayBeUnread && r.ahead.occursNear(text, start, `&${name};`))) return { name, isLikely: true };
  if (mayBeUnread && dtd !== null && startsWord(text, start) && /^\p{Ll}/u.test(word))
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
  if (word.length > 1 && (declarations === null ? startsWord(text, start) : !declarations.isComplete)) return true;
  return word.length > 2 && speller.nearMiss(word, knownEntities("general", declarations))?.distance === 0;
}

function startsWord(text: string, at: number): boolean {
  return /[\s>"'(]/.test(text[at - 1]);
}
