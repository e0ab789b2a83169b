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
const CHAR = "0009-000a 000d 0020-d7ff e000-fffd";

/**
 * [4] NameStartChar ::= ":" | [A-Z] | "_" | [a-z] | [#xC0-#xD6] | … | [#xFDF0-#xFFFD] | [#x10000-#xEFFFF]
 *
 * `classTable` adds ":" and "_", and `isNamePair` knows the last range.
 */
const NAME_START_CHAR = `
  0041-005a 0061-007a 00c0-00d6 00d8-00f6 00f8-02ff 0370-037d 037f-1fff 200c-200d 2070-218f 2c00-2fef 3001-d7ff
  f900-fdcf fdf0-fffd`;

/** [4a] NameChar ::= NameStartChar | "-" | "." | [0-9] | #xB7 | [#x0300-#x036F] | [#x203F-#x2040] */
const NAME_CHAR = "0030-0039 00b7 0300-036f 203f-2040";

/** Each argument lists code points and ranges in hexadecimal. */
function classTable(letters: string, otherNameChars: string): Uint8Array {
  const table = new Uint8Array(0x10000);
  const fill = (ranges: string, bits: number): void => {
    for (const [, first, last = first] of ranges.matchAll(/(\w+)(?:-(\w+))?/g))
      table.fill(bits, parseInt(first, 16), parseInt(last, 16) + 1);
  };
  fill(CHAR, Is.Char);
  // In every edition, a name may hold "-" and ".", and may start with ":" and "_".
  fill(`002d 002e ${otherNameChars}`, Is.Char | Is.Name);
  fill(`003a 005f ${letters}`, Is.Char | Is.Name | Is.NameStart);
  return table;
}

/** The classes of every UTF-16 unit in the fifth edition. Only the name bits differ in the second. */
const FIFTH_EDITION = classTable(NAME_START_CHAR, NAME_CHAR);

let secondEdition: Uint8Array | undefined;

export function classesOf(edition: Edition): Uint8Array {
  if (edition === 5) return FIFTH_EDITION;
  return (secondEdition ??= classTable(LETTER, `${DIGIT} ${COMBINING_CHAR} ${EXTENDER}`));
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
