import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { insertion } from "../../../base/text/edits";
import { isSpace, spaceAfter } from "../../../base/text/whitespace";
import type { Recovery } from "../recovery";

/** The tags within this many characters of a fault show how the writer lays tags out. */
const LAYOUT_REACH = 500;
/** A tag whose ">" starts a line that goes on. Formatters write this to break a line without adding to the text. */
const WRAPPED_TAG = { start: /<[^/!?<>][^<>]*[\r\n][ \t]*\/?>\S/, end: /<\/[^\s<>]+[\r\n]+[ \t]*>\S/ };

/**
 * Adds `closer` to a tag that breaks off at `end`. A tag may have white space before its ">", so any that follows `end`
 * may belong to the tag or to the text. The fix stays evident only if nothing speaks for the tag.
 */
export function closerFix(
  { text, ahead }: Recovery,
  kind: keyof typeof WRAPPED_TAG,
  end: number,
  closer: ">" | "/>",
  isEvident: boolean,
): DraftFix {
  const add = (at: number, isCertain: boolean): DraftFix =>
    fix(evidentIf(isCertain), `add "${closer}"`, insertion(at, closer));
  const next = spaceAfter(text, end);
  if (next === end || next === text.length || text[end - 1] === "/") return add(end, isEvident);

  const around = text.slice(Math.max(0, end - LAYOUT_REACH), next + LAYOUT_REACH);
  if (/[\r\n]/.test(text.slice(end, next)) && WRAPPED_TAG[kind].test(around)) return add(next, false);
  if (kind === "end" || closer === "/>") return add(end, isEvident);

  // Writers pad a text at both ends or at neither, and do not pad an empty element.
  const content = ahead.restOfTag(text, next);
  const isPaddedAtStartOnly = !isSpace(content.at(-1)) && text.startsWith("</", next + content.length);
  return add(end, isEvident && !isPaddedAtStartOnly);
}
