import { charsExcept } from "../input/characters";
import { type Range, type Source, splitsPair } from "../text/source";
import { WINDOW_SIZES } from "./sizes";

const CDATA_START = "<![CDATA[";
const CHARS = charsExcept("");

/** Whether this is the start of a text or of a CDATA section. */
export function isCharacterData(opening: string): boolean {
  return !opening.startsWith("<") || opening.startsWith(CDATA_START);
}

/**
 * What can be left out of the character data from `start` to the end of the window, if it is long. The rest reads as one
 * text or section, with the same faults. The grammar has found none in a text so far, but has not looked into a section.
 */
export function gapIn(window: Source, start: number): Range | null {
  const { longText, head } = WINDOW_SIZES;
  const isLong = window.length - start >= longText || window.hasGap(start, window.length);
  if (!isLong || !isCharacterData(window.slice(start, start + CDATA_START.length))) return null;
  const text = window.slice(start, window.length);
  const isText = !text.startsWith("<");
  const limit = text.length - head;
  // What shows that a text is not blank stays, as does each character that is not allowed.
  const firstWord = text.search(/[^ \t\r\n]/);
  const last = isText ? (firstWord < limit ? Math.max(0, firstWord) : 0) : lastIllegal(text, limit);
  const edge = (at: number): number => (isText ? beforeReference(text, at) : at) - Number(splitsPair(text, at));
  const from = edge(last + CDATA_START.length + head);
  let to = edge(limit);
  // Two brackets before the gap and a ">" after it would end the section.
  if (text[from - 1] === "]") while (to > from && /^\]?>/.test(text.slice(to, to + 2))) to = edge(to - 1);
  return from > last && from < to ? [start + from, start + to] : null;
}

function beforeReference(text: string, at: number): number {
  const ampersand = text.lastIndexOf("&", at - 1);
  return ampersand >= 0 && !text.slice(ampersand, at).includes(";") ? ampersand : at;
}

/** 0 if there is none before `end`. */
function lastIllegal(text: string, end: number): number {
  let last = 0;
  for (let at = 0; at < end;) {
    CHARS.lastIndex = at;
    CHARS.test(text);
    at = CHARS.lastIndex;
    if (splitsPair(text, at + 1)) at += 2;
    else if (at < end) last = at++;
  }
  return last;
}
