import type { Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { htmlCodePoint } from "../../../schema/dtd/html-entities";
import { knownEntities } from "../../../schema/dtd/undeclared";
import { PREDEFINED_ENTITIES } from "../../../base/characters/normalize";
import { deletion, replacement } from "../../../base/text/edits";
import { matchAt } from "../../../base/text/layout";
import { LONGEST_WORD } from "../../../base/text/suggest";
import { clip } from "../../../base/text/wording";
import type { Cause, Recovery } from "../recovery";
import { isAmongElements, removal } from "../common-fixes";

/** A character reference without its ";", or with its "#" or "x" missing, in the other case, in the other order or spaced. */
const ALMOST_CHARACTER_REFERENCE =
  /&(?:#(\d+)(?![a-f\d]*;)|(?:#x|x#)([\da-f]+);?|#([\da-f]+);|(?: ?# | #)?([1-9]\d{1,5});)/iy;

/** For a "&" that starts no reference. `nameEnd` is where the name characters after it end. */
export function bareAmpersand(r: Recovery, start: number, nameEnd: number, { code, message }: Finding): Cause {
  const { text } = r.p;
  const cause = (end: number, ...fixes: DraftFix[]): Cause => ({ code, message, start, end, fixes });
  const match = matchAt(ALMOST_CHARACTER_REFERENCE, text, start) as (string | undefined)[] | null;
  if (match !== null) {
    const [written = "", decimal, hex, withoutX, withoutSign] = match;
    const reference = `&#${decimal ?? withoutSign ?? `x${hex ?? withoutX ?? ""}`};`;
    const end = start + written.length;
    const isEvident = hex !== undefined && written.endsWith(";");
    const complete = fix(
      evidentIf(isEvident),
      `write ${clip(reference)}`,
      replacement(start - Number(withoutSign !== undefined && text[start - 1] === "#"), end, reference),
    );
    return { ...cause(end, complete), message: `this character reference is not well formed; ${complete.title}` };
  }
  if (text[start + 1] === "#") return cause(start + "&#".length, escape(start, start + 1, true));
  const written = text.slice(start + 1, nameEnd);
  const word = written.replace(/[.:-][^]*/, "");
  if (word === "") {
    const spaced = matchAt(/& ([\w.-]{2,64});/y, text, start)?.[1] ?? "";
    if (PREDEFINED_ENTITIES.has(spaced) || spaced === "nbsp" || r.p.dtd?.declarations.general.has(spaced) === true)
      return {
        ...cause(start + 1, fix("likely", "remove the space", deletion(start + 1, start + 2))),
        message: 'there can be no space after the "&" of a reference',
      };
    const end = start + (matchAt(/&{1,64}(?![#\p{L}])/uy, text, start)?.[0].length ?? 1);
    if (!isAmongElements(r, start, end)) return cause(end, escape(start, end, true));
    const stray = cause(end, removal(text, start, end), escape(start, end, false));
    return { ...stray, message: 'this "&" starts no reference; remove it, or write "&amp;" for the character itself' };
  }
  const end = start + 1 + word.length;
  // Before "=", it is a parameter in a URL.
  if (text[nameEnd] === "=" && !/^amp(?![=l])./.test(written)) return cause(end, escape(start, start + 1, true));

  const { name, isLikely } = entityIn(r, start, written, word);
  if (name === null) return cause(end, escape(start, start + 1, !mayBeEntity(r, start, word)));
  const after = start + 1 + name.length;
  // A colon after a name of the writer's own may well be the sentence's.
  const almost =
    matchAt(PREDEFINED_ENTITIES.has(name) || name === "nbsp" ? /[:；]| ;/y : /；| ;/y, text, after)?.[0] ?? "";
  const complete = fix("likely", `write &${clip(name)};`, replacement(after, after + almost.length, ";"));
  if (!isLikely) return cause(end, escape(start, start + 1, false), complete);
  const problem = `the reference &${clip(name)} has no ";"; ${complete.title}${name === "amp" ? "" : ', or "&amp;" for a plain "&"'}`;
  return { ...cause(end, complete, escape(start, start + 1, false)), message: problem };
}

/** The entity whose reference lacks its ";", if the name characters after the "&" start with the name of one. */
function entityIn(
  r: Recovery,
  start: number,
  written: string,
  word: string,
): { name: string | null; isLikely: boolean } {
  const { text, dtd } = r.p;
  const isKnown = (name: string): boolean =>
    PREDEFINED_ENTITIES.has(name) || dtd?.declarations.general.has(name) === true || htmlCodePoint(name) !== undefined;
  const whole = written.replace(/[.:-]+$/, "");
  // Where the DTD has not been read, the references of the file tell which entities there are.
  const isOpen = dtd?.declarations.isComplete !== true && /^\p{L}./u.test(word) && whole.length <= LONGEST_WORD;
  const name = [whole, word].find((each) => isKnown(each) || (isOpen && r.ahead.isNear(text, start, `&${each};`)));
  if (name !== undefined) return { name, isLikely: true };
  if (isOpen && dtd !== null && startsWord(text, start) && /^\p{Ll}/u.test(word))
    return { name: whole, isLikely: true };
  // Too many words start with two letters that name an entity, so of those only the predefined ones count.
  for (let length = Math.min(word.length - 1, LONGEST_WORD); length >= 2; length--) {
    const prefix = word.slice(0, length);
    if (length > 2 ? isKnown(prefix) : PREDEFINED_ENTITIES.has(prefix))
      return { name: prefix, isLikely: PREDEFINED_ENTITIES.has(prefix) || prefix === "nbsp" };
  }
  return { name: null, isLikely: false };
}

function mayBeEntity({ p: { text, dtd }, speller }: Recovery, start: number, word: string): boolean {
  const declarations = dtd?.declarations ?? null;
  return (
    (word.length > 1 && (declarations === null ? startsWord(text, start) : !declarations.isComplete)) ||
    (word.length > 2 && speller.nearMiss(word, knownEntities("general", declarations))?.distance === 0)
  );
}

function startsWord(text: string, at: number): boolean {
  return /[\s>"'(]/.test(text[at - 1]);
}

function escape(start: number, end: number, isCertain: boolean): DraftFix {
  return fix(evidentIf(isCertain), 'write "&amp;"', replacement(start, end, "&amp;".repeat(end - start)));
}
