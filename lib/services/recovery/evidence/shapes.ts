import { isLineEnd, isSpace } from "../../../base/text/whitespace";
import type { ScannedTag } from "./scanned-tag";

// The shape of a text's start or end is the classes of its two outermost characters, from the edge inward. "Ada" starts
// as "Aa", and "1.5" ends as "0.". A run of white space counts as one character, and a shape stops at markup. An
// unusual shape beside a tag suggests that a bracket or a quote is in the wrong place.

/** How unusual each shape is in general, in bits. The first pattern that matches counts. */
const PRIORS: readonly (readonly [shape: RegExp, bits: number])[] = [
  [/^\n?$/, 2],
  [/^(?:aa|Aa|AA|00|xx|[ \n][aAx0&])$/, 3.5],
  [/^(?:[aAx0][ \n.-]?|0[aA]|A0|[.)][aAx0])$/, 5],
  [/^(?:[.,;:)][ \n]?|[aAx0]{2}|[ \n].?|&a|;a|\/a)$/, 6.5],
];
const RARE_SHAPE = 9;

/** Names each place where a tag meets data, and returns the shape of the data there. */
export function shapesAround(text: string, tag: ScannedTag): [place: string, shape: string][] {
  const shapes: [string, string][] = [
    [`before ${tag.kind} ${tag.name}`, shapeAt(text, tag.start, -1)],
    [`after ${tag.kind} ${tag.name}`, shapeAt(text, tag.end, 1)],
  ];
  for (const { name, value } of tag.attributes) {
    shapes.push([`first ${tag.name} ${name}`, shapeAt(value, 0, 1)]);
    shapes.push([`last ${tag.name} ${name}`, shapeAt(value, value.length, -1)]);
  }
  return shapes;
}

/** `step` is 1 for the start of the text after `offset`, and -1 for the end of the text before `offset`. */
export function shapeAt(text: string, offset: number, step: 1 | -1): string {
  let shape = "";
  for (let next = step > 0 ? offset : offset - 1; shape.length < 2;) {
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

/** "x" is for a letter without case. Any character that is no letter or digit is a class of its own. */
function classOf(character: string): string {
  if (character >= "a" && character <= "z") return "a";
  if (character >= "0" && character <= "9") return "0";
  if (character < "\x80") return character >= "A" && character <= "Z" ? "A" : character;
  if (/\p{Ll}/u.test(character)) return "a";
  if (/\p{Lu}/u.test(character)) return "A";
  return /[\p{L}\p{M}]/u.test(character) ? "x" : character;
}

export function priorBitsOfShape(shape: string): number {
  return PRIORS.find(([pattern]) => pattern.test(shape))?.[1] ?? RARE_SHAPE;
}
