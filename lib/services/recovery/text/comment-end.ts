import { MARKUP } from "../evidence/look-ahead";
import type { Recovery } from "../recovery";

/** How much a writer may have commented out. Once recovery has looked ahead too often, it is far less. */
const MAX_LENGTH = 100_000;
const SHORT_LENGTH = 2000;

function windowFrom({ p, ahead }: Recovery, start: number): string {
  return p.text.slice(start, start + (ahead.spend(0) ? MAX_LENGTH : SHORT_LENGTH));
}

/** Where a comment with others inside it ends, given the end of the first of them. -1 if it does not. */
export function closeOfNested(r: Recovery, innerClose: number): number {
  const from = innerClose + "-->".length;
  const window = windowFrom(r, from);
  let depth = 1;
  const close = [...window.matchAll(/<!--|-->/g)].find(([delimiter]) => (depth += delimiter === "-->" ? -1 : 1) === 0);
  r.ahead.spend(8 * window.length);
  return close === undefined ? -1 : from + close.index;
}

/**
 * The likely length of a comment that is not closed, whose text starts at `start`.
 *
 * Prose ends before the next line of markup. Markup that is commented out ends where its tags pair up. That is at the end
 * of the first such line, unless "<!--" has a line to itself, or another comment ends the run: an editor shows all of that
 * as one comment, so the writer saw nothing amiss. A run of lines ends at a blank one, or with its parent.
 */
export function endOfComment(r: Recovery, start: number): number {
  const text = windowFrom(r, start);
  const isBlock = /^[ \t]*[\r\n]\s*<[^/!]/.test(text);
  let [depth, done, firstLine, run] = [0, 0, -1, 0];
  for (const match of text.matchAll(MARKUP)) {
    const [markup, ended, started] = match as (string | undefined)[] as [string, string?, string?];
    const between = text.slice(done, match.index);
    if (!r.ahead.spend(100 + between.length) && match.index > SHORT_LENGTH) break;
    if (depth === 0) {
      const startsLine = /[\r\n][ \t]*$/.test(between.slice(-200));
      if (done === 0 && (ended !== undefined || (startsLine && !isBlock))) return match.index;
      if (firstLine < 0 && (startsLine || ended !== undefined) && done > 0) firstLine = match.index;
      run = match.index;
      if (ended !== undefined || (done > 0 && /\n[ \t\r]*\n/.test(between))) break;
    }
    if (markup.startsWith("<!--")) {
      if (depth === 0) return match.index;
      break;
    }
    depth += ended !== undefined ? -1 : started !== undefined && !markup.endsWith("/>") ? 1 : 0;
    done = match.index + markup.length;
  }
  const end = isBlock ? run : firstLine;
  return end > 0 ? end : text.search(/[\r\n]\s*<|<\/|$/);
}
