import { charsExcept } from "../input/characters";
import { spaceAfter } from "../text/layout";
import { type Range, type Source, splitsPair } from "../text/source";
import { WINDOW_SIZES } from "./sizes";

const CDATA_START = "<![CDATA[";
const CHARS = charsExcept("");

/** Whether a text or a CDATA section starts at `start`. */
export function isCharacterData(text: string, start: number): boolean {
  return text[start] !== "<" || text.startsWith(CDATA_START, start);
}

/**
 * What can be left out of the character data from `start` to the end of the window, if it is long. The rest reads as one
 * text or section, with the same faults. The grammar has found none in a text so far, but has not looked into a section.
 */
export function gapIn(window: Source, start: number): Range | null {
  const { text } = window;
  const { longText, head } = WINDOW_SIZES;
  const isLong = text.length - start >= longText || window.hasGap(start, text.length);
  if (!isLong || !isCharacterData(text, start)) return null;
  const isText = text[start] !== "<";
  const limit = text.length - head;
  // What shows that a text is not blank stays, as does each character that is not allowed.
  const firstWord = spaceAfter(text, start);
  const last = isText ? (firstWord < limit ? firstWord : start) : lastIllegal(text, start, limit);
  const edge = (at: number): number => (isText ? beforeReference(text, start, at) : at) - Number(splitsPair(text, at));
  const from = edge(last + CDATA_START.length + head);
  let to = edge(limit);
  // Two brackets before the gap and a ">" after it would end the section.
  if (text[from - 1] === "]") while (to > from && /^\]?>/.test(text.slice(to, to + 2))) to = edge(to - 1);
  return from > last && from < to ? [from, to] : null;
}

function beforeReference(text: string, start: number, at: number): number {
  const ampersand = text.lastIndexOf("&", at - 1);
  return ampersand >= start && !text.slice(ampersand, at).includes(";") ? ampersand : at;
}

/** `start` if there is none before `end`. */
function lastIllegal(text: string, start: number, end: number): number {
  let last = start;
  for (let at = start; at < end;) {
    CHARS.lastIndex = at;
    CHARS.test(text);
    at = CHARS.lastIndex;
    if (splitsPair(text, at + 1)) at += 2;
    else if (at < end) last = at++;
  }
  return last;
}
