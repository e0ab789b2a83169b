import { charsExcept } from "../../base/characters/characters";
import { SECTIONS } from "../../base/markup/scanner";
import { type Source, splitsSurrogatePair, type TextRange } from "../../base/text/source";
import { MARGIN } from "../../tree/cut";
import { WINDOW_SIZES } from "./sizes";

const CDATA_START = SECTIONS.cdata.opener;
const LEGAL_CHARACTERS = charsExcept("");

/** Whether `opening` is the start of a text or of a CDATA section. */
export function isCharacterData(opening: string): boolean {
  return !opening.startsWith("<") || opening.startsWith(CDATA_START);
}

/**
 * Returns the ranges that can be dropped from a long text or CDATA section that runs from `start` to the end of the
 * window. What remains parses as one text or section with the same faults. For a text, the grammar must already have
 * read it to the end of the window, without a fault.
 */
export function droppableRanges(window: Source, start: number): TextRange[] {
  const isLong = window.length - start >= WINDOW_SIZES.longText || window.hasGap(start, window.length);
  if (!isLong || !isCharacterData(window.slice(start, start + CDATA_START.length))) return [];
  const text = window.slice(start, window.length);
  const isText = !text.startsWith("<");
  // Besides both ends, keep the character that shows a text is not blank, and each illegal character of a section.
  const kept = [
    0,
    ...(isText ? [Math.max(0, text.search(/[^ \t\r\n]/))] : offsetsOfIllegalCharacters(text)),
    text.length,
  ];
  const safeCut = (at: number): number =>
    (isText ? outsideReference(text, at) : at) - Number(splitsSurrogatePair(text, at));
  const margin = isText ? Math.max(WINDOW_SIZES.head, MARGIN) : MARGIN;
  return kept.slice(1).flatMap((next, index): TextRange[] => {
    if (next - kept[index] <= 2 * margin) return [];
    const from = safeCut(kept[index] + margin);
    let to = safeCut(next - margin);
    // Two brackets before the gap and a ">" after it would end the section.
    if (text[from - 1] === "]") while (to > from && /^\]?>/.test(text.slice(to, to + 2))) to = safeCut(to - 1);
    return from > kept[index] && from < to ? [[start + from, start + to]] : [];
  });
}

/** Moves an offset inside a reference back to its "&". */
function outsideReference(text: string, at: number): number {
  const ampersand = text.lastIndexOf("&", at - 1);
  return ampersand >= 0 && !text.slice(ampersand, at).includes(";") ? ampersand : at;
}

function offsetsOfIllegalCharacters(text: string): number[] {
  const offsets: number[] = [];
  for (let at = 0; at < text.length;) {
    LEGAL_CHARACTERS.lastIndex = at;
    LEGAL_CHARACTERS.test(text);
    at = LEGAL_CHARACTERS.lastIndex;
    if (splitsSurrogatePair(text, at + 1)) at += 2;
    else if (at < text.length) offsets.push(at++);
  }
  return offsets;
}
