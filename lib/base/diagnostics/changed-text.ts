import { clip, ONLY_INVISIBLE } from "../messages/wording";
import type { Excerpt, Location } from "../text/source";
import type { Fix } from "./fix";

/** This many characters of unchanged text are shown on each side of a change. */
const AROUND = 40;
const LONGEST_NEW = 120;
const ELLIPSIS = "…";

/** A part of the text after a fix. */
interface LinePiece {
  readonly text: string;
  readonly isNew: boolean;
}

/**
 * The line of a fault after a fix, with any tags that the fix adds to other lines. A diagnostic has the text of no
 * other line, so this returns null if the line would not show what changes.
 */
export function changedText(
  { edits }: Fix,
  location: Location,
  { text: line, startColumn }: Excerpt,
): LinePiece[] | null {
  const first = location.offset - (location.column - startColumn);
  const pieces: LinePiece[] = [];
  const keep = (text: string): void => {
    if (text !== "") pieces.push({ text, isNew: false });
  };
  let done = 0;
  let isShown = false;
  for (const { url, start, end, text } of edits) {
    const [from, to] = [start - first, end - first];
    const isElsewhere = to < 0 || from > line.length;
    if (url !== location.url || (text === "" && (from < 0 || to > line.length))) return null;
    if (text.length > LONGEST_NEW && /[\r\n]/.test(text)) return null;
    const isNew = !isElsewhere || text.trimStart().startsWith("<");
    keep(shorten(line.slice(done, Math.max(done, from)), pieces.length > 0, from <= line.length));
    if (from > line.length) keep(ELLIPSIS);
    if (isNew) pieces.push({ text: onOneLine(isElsewhere ? text.trim() : text), isNew });
    if (to < 0) keep(ELLIPSIS);
    isShown ||= isNew && (isElsewhere || !looksAlike(text, line.slice(from, to)));
    done = Math.max(done, to);
  }
  keep(shorten(line.slice(done), true, false));
  return isShown && pieces.some(({ text }) => text.trim() !== "") ? pieces : null;
}

/** Whether two texts look the same, as a space and a no-break space do, or one letter in two encodings. */
function looksAlike(fresh: string, old: string): boolean {
  return fresh === old || (ONLY_INVISIBLE.test(fresh) && ONLY_INVISIBLE.test(old) && old !== "");
}

/** Shortens unchanged text to the parts that are close to a change before it or after it. */
function shorten(text: string, followsChange: boolean, leadsToChange: boolean): string {
  const kept = followsChange ? text : text.trimStart();
  const [head, tail] = [followsChange || !leadsToChange ? AROUND : 0, leadsToChange ? AROUND : 0];
  return kept.length <= head + tail + ELLIPSIS.length ? kept : elide(kept, head, tail);
}

function onOneLine(text: string): string {
  const short = text.length <= LONGEST_NEW ? text : elide(text, LONGEST_NEW / 2, LONGEST_NEW / 2);
  return short.replace(/[\r\n]\s*/g, " ");
}

/** Puts an ellipsis between both ends of a text that is longer than they are. */
function elide(text: string, head: number, tail: number): string {
  return clip(text, head) + text.slice(text.length - tail).replace(/^\p{Cs}/u, "");
}
