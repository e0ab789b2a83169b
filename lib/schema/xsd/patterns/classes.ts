import { classesOf, Is } from "../../../base/characters/characters";
import { lowerBound } from "../../../base/collections/binary-search";
import { rangesOfBlock } from "./blocks";

export type CharRange = readonly [first: number, last: number];

/** A set of characters. */
export interface CharClass {
  has(codePoint: number): boolean;
  /** How many simple tests `has` may take. */
  readonly cost: number;
}

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;
const LAST_NAME_CHARACTER = 0xeffff;

/** The classes that escapes have named so far, by what follows the backslash. There are only so many. */
const escapes = new Map<string, CharClass>();

export function singleCharacter(only: number): CharClass {
  return { has: (codePoint) => codePoint === only, cost: 1 };
}

export function inRanges(ranges: readonly CharRange[]): CharClass {
  const [firsts, lasts]: number[][] = [[], []];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    firsts.push(first);
    lasts.push(Math.max(last, lasts.at(-1) ?? 0));
  }
  return { has: (codePoint) => codePoint >= (firsts.at(lowerBound(lasts, codePoint)) ?? Infinity), cost: 1 };
}

export function union(classes: readonly CharClass[]): CharClass {
  if (classes.length === 1) return classes[0];
  const cost = classes.reduce((sum, each) => sum + each.cost, 0);
  return { has: (codePoint) => classes.some((each) => each.has(codePoint)), cost };
}

export function complement(other: CharClass): CharClass {
  return { has: (codePoint) => !other.has(codePoint), cost: other.cost };
}

export function difference(from: CharClass, removed: CharClass): CharClass {
  return { has: (codePoint) => from.has(codePoint) && !removed.has(codePoint), cost: from.cost + removed.cost };
}

/** What "." matches. */
export const ANY_BUT_LINE_END: CharClass = { has: (codePoint) => codePoint !== 0xa && codePoint !== 0xd, cost: 1 };

/** The class of an escape such as `d`, `S` or `p{Lu}`, or null if there is none of that name. */
export function classOfEscape(escape: string): CharClass | null {
  const known = escapes.get(escape);
  if (known !== undefined) return known;
  const letter = escape[0].toLowerCase();
  const positive = letter === "p" ? charProp(escape.slice("p{".length, -1)) : classOfLetter(letter);
  if (positive === null) return null;
  const found = letter === escape[0] ? positive : complement(positive);
  escapes.set(escape, found);
  return found;
}

function classOfLetter(letter: string): CharClass | null {
  if (letter === "s") return matching(/[ \t\n\r]/);
  if (letter === "d") return matching(/\p{Nd}/u);
  if (letter === "w") return matching(/[^\p{P}\p{Z}\p{C}]/u);
  if (letter !== "i" && letter !== "c") return null;
  const [classes, wanted] = [classesOf(5), letter === "i" ? Is.NameStart : Is.Name];
  return { has: (code) => (code > 0xffff ? code <= LAST_NAME_CHARACTER : (classes[code] & wanted) !== 0), cost: 1 };
}

/** [27] charProp ::= IsCategory | IsBlock */
function charProp(name: string): CharClass | null {
  if (CATEGORY.test(name)) return matching(new RegExp(`\\p{${name}}`, "u"));
  const ranges = /^Is[a-zA-Z0-9-]{1,100}$/.test(name) ? rangesOfBlock(name.slice("Is".length)) : [];
  return ranges.length === 0 ? null : inRanges(ranges);
}

function matching(oneCharacter: RegExp): CharClass {
  return { has: (codePoint) => oneCharacter.test(String.fromCodePoint(codePoint)), cost: 3 };
}
