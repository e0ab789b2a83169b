import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { CURLY_QUOTES } from "../patterns";
import type { ScannedTag } from "../evidence/scanned-tag";

type KeysByCharacter = Readonly<Partial<Record<string, string>>>;

/** The rows of a US keyboard, without and with Shift. */
const ROWS = ["1234567890-=", "qwertyuiop[]\\", "asdfghjkl;'", "zxcvbnm,./"];
const SHIFTED_ROWS = ["!@#$%^&*()_+", "QWERTYUIOP{}|", 'ASDFGHJKL:"', "ZXCVBNM<>?"];
/** The neighbours of a delimiter on British and German keyboards. */
const FOREIGN_NEIGHBOURS: KeysByCharacter = { '"': "2!£§", "/": "7&(", "=": "0)", "'": "#" };
/** What word processors, input methods and other languages put in place of a delimiter. */
const LOOK_ALIKES: KeysByCharacter = {
  '"': `${CURLY_QUOTES}'＂`,
  "'": `${CURLY_QUOTES}"`,
  "<": "＜‹",
  ">": "＞›",
  "/": "\\／",
  "=": "＝",
  " ": "\xa0\u2009\u202f\u3000",
};
/** The bits for a key that is nowhere near the one that was meant. */
const FAR_KEY = 9;
/** The bits of further evidence that it takes to remove a letter which may be data. */
const LETTER_OF_DATA = 6.5;
/** A path or an address that may end with a "/" of its own. */
const MAY_BE_FOLDER = /^\.*$|\/[^./]*$|\/\/[^/]*$/;
/** The name of an element whose text is such a path, even if that has no other "/". */
const HOLDS_PATH = /dir|folder|path|ur[il]|location/i;
/** A placeholder for a lost or mistyped character of a name. It is a letter that no vocabulary uses. */
export const ANY_LETTER = "ǂ";

/** A mistake of one key, with the edit that undoes it. */
export interface Typo {
  readonly kind: "dropped" | "doubled" | "stray" | "swapped" | "mistyped";
  readonly edit: Edit;
}

/** Lists the typos that may have happened at an offset in a tag. The tag cannot end before `earliestEnd`. */
export function typosAt(text: string, at: number, earliestEnd: number): Typo[] {
  const [previous, current, next] = [text.charAt(at - 1), text.charAt(at), text.charAt(at + 1)];
  const delimitersBefore = (following: string): string[] => delimitersBetween(previous, following, at >= earliestEnd);
  const dropped = delimitersBefore(current);
  // A letter that is lost in the middle of a name changes no data, and is found by comparing names.
  if (current === ">" && isLetter(previous)) dropped.push(ANY_LETTER);
  const typos = dropped.map((meant): Typo => ({ kind: "dropped", edit: insertion(at, meant) }));
  const isInWord = isLetter(current) && isLetter(next) && previous !== "<";
  if (next !== "" && next !== current && !isInWord)
    typos.push({ kind: "swapped", edit: replacement(at, at + 2, next + current) });
  // No key near those of the delimiters types a tab, a line end or half a surrogate pair.
  if (/^$|[\t\r\n\p{Cs}]/u.test(current)) return typos;
  if (current !== previous && (current === next || !isInWord))
    typos.push({ kind: current === next ? "doubled" : "stray", edit: deletion(at, at + 1) });
  for (const meant of isLetter(current) ? delimitersBefore(next) : [...delimitersBefore(next), ANY_LETTER])
    if (meant !== current) typos.push({ kind: "mistyped", edit: replacement(at, at + 1, meant) });
  return typos;
}

function isLetter(character: string): boolean {
  return character < "\x80" ? /[a-z]/i.test(character) : /\p{L}/u.test(character);
}

/** Lists the delimiters that a tag can have between two characters. */
function delimitersBetween(previous: string, next: string, mayEndTag: boolean): string[] {
  const delimiters = mayEndTag ? ["<", ">", " "] : ["<", " "];
  if (previous === "<" || next === ">") delimiters.push("/");
  if (`"' `.includes(next)) delimiters.push("=");
  if ("= ".includes(previous) || "/> \t\r\n".includes(next)) delimiters.push('"', "'");
  return delimiters;
}

/** How rare a typo is, in bits. `typed` is the text that its edit replaces. */
export function bitsOfTypo({ kind, edit: { text: meant } }: Typo, typed: string): number {
  // A space in the wrong place is cheap, as it is more often a habit than a typo.
  if (kind === "stray") return typed === " " ? 1.5 : ",;/".includes(typed) ? 5 : 8;
  if (kind === "swapped") return typed.includes(" ") ? 4 : 2.5;
  if (kind !== "mistyped" || LOOK_ALIKES[meant]?.includes(typed)) return 2;
  if (areNeighbours(typed, meant)) return 5;
  return FOREIGN_NEIGHBOURS[meant]?.includes(typed) || typed === " " ? 7 : FAR_KEY;
}

/**
 * The further bits of evidence that it takes to advise undoing a typo, if that removes a character which may be data.
 * `tag` is the result, and `textBefore` leads up to the typo.
 */
export function burdenOfProof(typo: Typo, typed: string, tag: ScannedTag, textBefore: string): number {
  if (typo.kind === "swapped" && /^\/["']/.test(typed))
    return MAY_BE_FOLDER.test(tag.attributes.at(-1)?.value ?? "") ? FAR_KEY : 0;
  if (typo.kind === "swapped" && typed === "/<")
    return HOLDS_PATH.test(tag.name) || /^\.+$|\//.test(/[^\s<>]*$/.exec(textBefore)?.[0] ?? "") ? FAR_KEY : 0;
  if (typo.kind === "swapped") return /^>\p{L}/u.test(typed) ? LETTER_OF_DATA : 0;
  if (typo.kind !== "mistyped" || !/[<>/="' ]/.test(typo.edit.text)) return 0;
  return bitsOfTypo(typo, typed) === FAR_KEY ? FAR_KEY : /[\p{L}+-]/u.test(typed) ? LETTER_OF_DATA : 0;
}

/** Whether two characters share a key, or are on adjacent keys with Shift in the same state. */
function areNeighbours(a: string, b: string): boolean {
  const [one, other] = [a, b].map((character) => {
    const rows = ROWS.some((keys) => keys.includes(character)) ? ROWS : SHIFTED_ROWS;
    const row = rows.findIndex((keys) => keys.includes(character));
    // Each row starts half a key further to the right than the row above it.
    return { rows, row, x: row < 0 ? NaN : rows[row].indexOf(character) + row / 2 };
  });
  const [across, down] = [Math.abs(one.x - other.x), Math.abs(one.row - other.row)];
  return across + down === 0 || (one.rows === other.rows && across <= 1 && down <= 1);
}
