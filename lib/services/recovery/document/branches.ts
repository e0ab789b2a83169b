import { reportConflict } from "./merge-conflict";
import type { Recovery } from "../recovery";
import type { EndTag } from "../evidence/tag-matcher";
import { reportTemplate } from "./template";

/** How far before an end tag the branches are looked for. */
const NEARBY = 20_000;
/** To search a character takes as long as to look ahead at this many. */
const SEARCH_COST = 4;
const LITERAL = String.raw`<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)`;
const MARKER = String.raw`^>{7,64}(?: .*)?$|^={7}$(?<=>\s{1,200}={7})(?=\s{1,200}<)`;
const ELSE = String.raw`\{%-?\s?el(?:se|if)[^%]{0,200}%\}|<\?php[\s}]{1,20}else[^?]{0,200}\?>|\{\{-?\s?else\b[^}]{0,200}\}\}`;
const BRANCH = new RegExp(`${LITERAL}|(${MARKER})|(${ELSE})`, "gm");

/**
 * Passes over an end tag that does not match because the text before it has two versions of some tags: the branches of
 * a template, or the sides of a merge conflict that has lost its first marker. Both are text to the grammar.
 */
export function skipBranches(r: Recovery, { name, start, end }: EndTag): boolean {
  const { p } = r;
  const from = Math.max(p.openStarts.at(-Math.min(2, r.depth)) ?? 0, start - NEARBY);
  if (!r.ahead.spend(SEARCH_COST * (start - from))) return false;
  const found = [...p.text.slice(from, start).matchAll(BRANCH)].find(
    (match) => (match.at(1) ?? match.at(2)) !== undefined,
  );
  if (found === undefined) return false;
  (found.at(1) === undefined ? reportTemplate : reportConflict)(
    r,
    from + found.index,
    from + found.index + found[0].length,
  );
  r.leaveAlone();
  p.pos = end;
  for (let left = r.openNames().indexOf(name); left >= 0; left--) {
    r.doubtContent();
    r.close(start, end);
  }
  return true;
}
