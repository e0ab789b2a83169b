import { isLineEnd, isSpace } from "../../../base/text/layout";

// The shape of a text's edge is the classes of its two outermost characters, from the edge inward. "Ada" starts as "Aa",
// and "1.5" ends as "0.". A run of white space counts as one character, and a shape stops at markup.

/** How many bits it takes to name a shape, where the document has no habit. The first pattern that matches counts. */
const BITS: readonly (readonly [shape: RegExp, bits: number])[] = [
  [/^\n?$/, 2],
  [/^(?:aa|Aa|AA|00|xx|[ \n][aAx0&])$/, 3.5],
  [/^(?:[aAx0][ \n.-]?|0[aA]|A0|[.)][aAx0])$/, 5],
  [/^(?:[.,;:)][ \n]?|[aAx0]{2}|[ \n].?|&a|;a|\/a)$/, 6.5],
];
const RARE_SHAPE = 9;

/** `step` is 1 for the start of the text at `at`, and -1 for the end of the text before `at`. */
export function shapeAt(text: string, at: number, step: 1 | -1): string {
  let shape = "";
  for (let next = step > 0 ? at : at - 1; shape.length < 2;) {
    const character = text[next] as string | undefined;
    if (character === undefined || character === (step > 0 ? "<" : ">")) break;
    if (isSpace(character)) {
      let hasLineEnd = false;
      for (; isSpace(text[next]); next += step) hasLineEnd ||= isLineEnd(text[next]);
      shape += hasLineEnd ? "\n" : " ";
    } else {
      shape += classOf(character);
      next += step;
    }
  }
  return shape;
}

function classOf(character: string): string {
  if (character >= "a" && character <= "z") return "a";
  if (character >= "0" && character <= "9") return "0";
  if (character < "\x80") return character >= "A" && character <= "Z" ? "A" : character;
  return /\p{Ll}/u.test(character)
    ? "a"
    : /\p{Lu}/u.test(character)
      ? "A"
      : /[\p{L}\p{M}]/u.test(character)
        ? "x"
        : character;
}

export function bitsOfShape(shape: string): number {
  return BITS.find(([pattern]): boolean => pattern.test(shape))?.[1] ?? RARE_SHAPE;
}

/** The bits that the characters of a text take, beyond their shape. Between two readings, only the difference counts. */
export function bitsOfText(text: string): number {
  let bits = 0;
  for (const character of text) bits += isSpace(character) ? 1 : /[\d.,]/.test(character) ? 3.3 : 4.5;
  return bits;
}
