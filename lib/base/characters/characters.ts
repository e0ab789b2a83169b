import { COMBINING_CHAR, DIGIT, EXTENDER, LETTER } from "./appendix-b";

/** The edition of XML 1.0 whose rules for names and version numbers apply. */
export type Edition = 2 | 5;

/**
 * The character classes, as bits in a table by UTF-16 unit. Surrogates have none: pairs are checked on a slower path.
 */
export const enum Is {
  Char = 1,
  NameStart = 2,
  Name = 4,
}

/** [2] Char ::= #x9 | #xA | #xD | [#x20-#xD7FF] | [#xE000-#xFFFD] | [#x10000-#x10FFFF] */
const CHAR = [0x09, 0x0a, 0x0d, 0x0d, 0x20, 0xd7ff, 0xe000, 0xfffd];

/**
 * [4] NameStartChar ::= ":" | [A-Z] | "_" | [a-z] | [#xC0-#xD6] | … | [#xFDF0-#xFFFD] | [#x10000-#xEFFFF]
 *
 * `classTable` adds ":" and "_", and `isNamePair` knows the last range.
 */
const NAME_START_CHAR = [
  0x41, 0x5a, 0x61, 0x7a, 0xc0, 0xd6, 0xd8, 0xf6, 0xf8, 0x2ff, 0x370, 0x37d, 0x37f, 0x1fff, 0x200c, 0x200d, 0x2070,
  0x218f, 0x2c00, 0x2fef, 0x3001, 0xd7ff, 0xf900, 0xfdcf, 0xfdf0, 0xfffd,
];

/** [4a] NameChar ::= NameStartChar | "-" | "." | [0-9] | #xB7 | [#x0300-#x036F] | [#x203F-#x2040] */
const NAME_CHAR = [0x30, 0x39, 0xb7, 0xb7, 0x300, 0x36f, 0x203f, 0x2040];

/** Each list holds inclusive ranges: first, last, first, last. */
function classTable(letters: readonly number[], otherNameChars: readonly number[]): Uint8Array {
  const table = new Uint8Array(0x10000);
  const fill = (ranges: readonly number[], bits: number): void => {
    for (let i = 0; i < ranges.length; i += 2) table.fill(bits, ranges[i], ranges[i + 1] + 1);
  };
  const toggle = (characters: string, bits: number): void => {
    for (const character of characters) table[character.charCodeAt(0)] ^= bits;
  };
  fill(CHAR, Is.Char);
  fill(otherNameChars, Is.Char | Is.Name);
  fill(letters, Is.Char | Is.Name | Is.NameStart);
  toggle(":_", Is.Name | Is.NameStart);
  toggle("-.", Is.Name);
  return table;
}

/** The classes of every UTF-16 unit in the fifth edition. Only the name bits differ in the second. */
const FIFTH_EDITION: Uint8Array = classTable(NAME_START_CHAR, NAME_CHAR);

let secondEdition: Uint8Array | undefined;

export function classesOf(edition: Edition): Uint8Array {
  if (edition === 5) return FIFTH_EDITION;
  return (secondEdition ??= classTable(LETTER, [...DIGIT, ...COMBINING_CHAR, ...EXTENDER]));
}

/**
 * Returns a sticky pattern for the grammar's `[^…]*`: any `Char` that is not `excluded`. It also stops at surrogates.
 */
export function charsExcept(excluded: string): RegExp {
  return new RegExp(`[^${excluded.replace("]", "\\]")}\\0-\\b\\v\\f\\x0e-\\x1f\\ud800-\\udfff\\ufffe\\uffff]*`, "y");
}

/** Matches a character that is not a [2] Char. */
export const NOT_CHAR = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function isChar(codePoint: number): boolean {
  return codePoint > 0xffff ? codePoint <= 0x10ffff : (FIFTH_EDITION[codePoint] & Is.Char) !== 0;
}

export function isSurrogatePair(high: number, low: number): boolean {
  return (high & 0xfc00) === 0xd800 && (low & 0xfc00) === 0xdc00;
}
