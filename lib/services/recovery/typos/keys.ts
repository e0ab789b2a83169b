import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { CURLY } from "../patterns";

/** The rows of a US keyboard, without and with Shift. */
const ROWS = ["1234567890-=", "qwertyuiop[]\\", "asdfghjkl;'", "zxcvbnm,./"];
const SHIFTED = ["!@#$%^&*()_+", "QWERTYUIOP{}|", 'ASDFGHJKL:"', "ZXCVBNM<>?"];
/** What is a neighbour on British and on German keyboards. */
const ELSEWHERE: Readonly<Record<string, string>> = { '"': "2!£§", "/": "7&(", "=": "0)", "'": "#" };
/** What word processors, input methods and other languages put in the place of a mark. */
const LOOK_ALIKE: Readonly<Record<string, string>> = {
  '"': `${CURLY}'＂`,
  "'": `${CURLY}"`,
  "<": "＜‹",
  ">": "＞›",
  "/": "\\／",
  "=": "＝",
  " ": "\xa0\u2009\u202f\u3000",
};
const FAR_KEY = 9;
const LETTER_OF_DATA = 6.5;
/** A path or an address that may well end with a "/" of its own. */
const MAY_BE_FOLDER = /^\.*$|\/[^./]*$|\/\/[^/]*$/;
/** Stands for the character of a name that another has replaced. It is a letter that no vocabulary uses. */
export const ANY_LETTER = "ǂ";

/** One slip of the hand, with the edit that takes it back. */
export interface Slip {
  readonly kind: "dropped" | "doubled" | "stray" | "swapped" | "mistyped";
  readonly edit: Edit;
}

/** The slips that may have happened at an offset in a tag. Only from `firstEnd` on can the tag end. */
export function slipsAt(text: string, at: number, firstEnd: number): Slip[] {
  const [previous, own, next] = [text.charAt(at - 1), text.charAt(at), text.charAt(at + 1)];
  const marksBefore = (following: string): string[] => marksBetween(previous, following, at >= firstEnd);
  // A letter that is lost inside a name changes no data, and is left to the comparing of names.
  const lost = own === ">" && isLetter(previous) ? [...marksBefore(own), ANY_LETTER] : marksBefore(own);
  const slips = lost.map((mark: string): Slip => ({ kind: "dropped", edit: insertion(at, mark) }));
  const isInWord = isLetter(own) && isLetter(next) && previous !== "<";
  if (next !== "" && next !== own && !isInWord)
    slips.push({ kind: "swapped", edit: replacement(at, at + 2, next + own) });
  // No key beside those of markup starts a line, or gives half a character.
  if (/^$|[\t\r\n\p{Cs}]/u.test(own)) return slips;
  if (own !== previous && (own === next || !isInWord))
    slips.push({ kind: own === next ? "doubled" : "stray", edit: deletion(at, at + 1) });
  for (const meant of isLetter(own) ? marksBefore(next) : [...marksBefore(next), ANY_LETTER])
    if (meant !== own) slips.push({ kind: "mistyped", edit: replacement(at, at + 1, meant) });
  return slips;
}

function isLetter(character: string): boolean {
  return character < "\x80" ? /[a-z]/i.test(character) : /\p{L}/u.test(character);
}

/** The marks of a tag that can stand between two characters. */
function marksBetween(previous: string, next: string, mayEnd: boolean): string[] {
  const marks = mayEnd ? ["<", ">", " "] : ["<", " "];
  if (previous === "<" || next === ">") marks.push("/");
  if (`"' `.includes(next)) marks.push("=");
  if ("= ".includes(previous) || "/> \t\r\n".includes(next)) marks.push('"', "'");
  return marks;
}

/** How rare a slip is, in bits. `typed` is the text that its edit replaces. */
export function bitsOfSlip({ kind, edit: { text: meant } }: Slip, typed: string): number {
  // A space in the wrong place is more often a habit than a slip.
  if (kind === "stray") return typed === " " ? 1.5 : ",;/".includes(typed) ? 5 : 8;
  if (kind === "swapped") return typed.includes(" ") ? 4 : 2.5;
  if (kind !== "mistyped") return 2;
  const isIn = (table: Readonly<Partial<Record<string, string>>>): boolean => table[meant]?.includes(typed) === true;
  return isIn(LOOK_ALIKE) ? 2 : areNeighbours(typed, meant) ? 5 : isIn(ELSEWHERE) || typed === " " ? 7 : FAR_KEY;
}

/** The further bits of evidence that it takes to advise a reading, as it would drop a character that may be data. */
export function burdenOf(slip: Slip, typed: string, lastValue: string): number {
  if (slip.kind === "swapped" && /^\/["']/.test(typed)) return MAY_BE_FOLDER.test(lastValue) ? FAR_KEY : 0;
  if (slip.kind === "swapped") return /^>\p{L}/u.test(typed) ? LETTER_OF_DATA : 0;
  if (slip.kind !== "mistyped" || !/[<>/="' ]/.test(slip.edit.text)) return 0;
  return bitsOfSlip(slip, typed) === FAR_KEY ? FAR_KEY : /\p{L}/u.test(typed) ? LETTER_OF_DATA : 0;
}

/** Whether two characters share a key, or lie side by side with Shift in the same state. */
function areNeighbours(a: string, b: string): boolean {
  const [one, other] = [a, b].map((character: string) => {
    const rows = ROWS.some((keys) => keys.includes(character)) ? ROWS : SHIFTED;
    const row = rows.findIndex((keys) => keys.includes(character));
    // Each row starts half a key further to the right than the one above it.
    return { rows, row, x: row < 0 ? NaN : rows[row].indexOf(character) + row / 2 };
  });
  const [across, down] = [Math.abs(one.x - other.x), Math.abs(one.row - other.row)];
  return across + down === 0 || (one.rows === other.rows && across <= 1 && down <= 1);
}
