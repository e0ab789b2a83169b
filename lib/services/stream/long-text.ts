import { charsExcept } from "../../base/characters/characters";
import { type Range, type Source, splitsPair } from "../../base/text/source";
import { MARGIN } from "../../tree/cut";
import { WINDOW_SIZES } from "./sizes";

const CDATA_START = "<![CDATA[";
const CHARS = charsExcept("");

/** Whether this is the start of a text or of a CDATA section. */
export function isCharacterData(opening: string): boolean {
  return !opening.startsWith("<") || opening.startsWith(CDATA_START);
}

/**
 * What can be left out of the character data from `start` to the end of the window, if it is long. The rest reads as one
 * text or section, with the same faults. The grammar must have read a text up to there, and found no fault in it.
 */
export function gapsIn(window: Source, start: number): Range[] {
  const isLong = window.length - start >= WINDOW_SIZES.longText || window.hasGap(start, window.length);
  if (!isLong || !isCharacterData(window.slice(start, start + CDATA_START.length))) return [];
  const text = window.slice(start, window.length);
  const isText = !text.startsWith("<");
  // What shows that a text is not blank stays. So does each character that a section cannot have.
  const kept = [0, ...(isText ? [Math.max(0, text.search(/[^ \t\r\n]/))] : illegalIn(text)), text.length];
  const edge = (at: number): number => (isText ? beforeReference(text, at) : at) - Number(splitsPair(text, at));
  const margin = isText ? Math.max(WINDOW_SIZES.head, MARGIN) : MARGIN;
  return kept.slice(1).flatMap((next: number, index: number): Range[] => {
    if (next - kept[index] <= 2 * margin) return [];
    const from = edge(kept[index] + margin);
    let to = edge(next - margin);
    // Two brackets before the gap and a ">" after it would end the section.
    if (text[from - 1] === "]") while (to > from && /^\]?>/.test(text.slice(to, to + 2))) to = edge(to - 1);
    return from > kept[index] && from < to ? [[start + from, start + to]] : [];
  });
}

function beforeReference(text: string, at: number): number {
  const ampersand = text.lastIndexOf("&", at - 1);
  return ampersand >= 0 && !text.slice(ampersand, at).includes(";") ? ampersand : at;
}

function illegalIn(text: string): number[] {
  const indexes: number[] = [];
  for (let at = 0; at < text.length;) {
    CHARS.lastIndex = at;
    CHARS.test(text);
    at = CHARS.lastIndex;
    if (splitsPair(text, at + 1)) at += 2;
    else if (at < text.length) indexes.push(at++);
  }
  return indexes;
}
