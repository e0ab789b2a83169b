import type { Cursor } from "../../parser/cursor";

// Parts of the patterns for broken markup. They only guide a guess: the productions decide what is well formed.

export const NAME = String.raw`[\p{L}_:][\p{L}\p{M}\p{N}_:.\-]*`;
/** What word processors and foreign keyboards put in place of a straight quote. */
export const CURLY_QUOTES = "“”„‘’‚«»″′`´";
/** A character that XML does not allow. */
export const ILLEGAL = String.raw`[\0-\x08\v\f\x0e-\x1f\p{Cs}\ufffe\uffff]`;
export const ILLEGAL_RUNS = searching`${ILLEGAL}+`;

/** Text outside the root that is safe to call no content: one stray key, or the rest of some markup. */
export const DEBRIS = /^(?:[^\s\d]|[!\]-]*>|<\/[^<>]*>)$/u;
/** The opener of an instruction or of a comment, which may have a space or a dash in it. */
export const INSTRUCTION_OR_COMMENT = /<\?|<! ?[-–—]/y;

/** Makes a pattern that matches only at a given offset. The template is taken raw. */
export function sticky(parts: TemplateStringsArray, ...values: string[]): RegExp {
  return new RegExp(String.raw(parts, ...values), "uy");
}

/** Makes a pattern that searches from a given offset on. The template is taken raw. */
export function searching(parts: TemplateStringsArray, ...values: string[]): RegExp {
  return new RegExp(String.raw(parts, ...values), "ug");
}

export function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

/** Returns the end of a sticky pattern's match at `offset`, or null if there is no match. */
export function matchEnd(pattern: RegExp, text: string, offset: number): number | null {
  return matchesAt(pattern, text, offset) ? pattern.lastIndex : null;
}

/** If a sticky pattern matches at `offset`, moves the cursor to the end of the match and returns true. */
export function eatMatch(p: Cursor, pattern: RegExp, offset: number = p.pos): boolean {
  const isMatch = matchesAt(pattern, p.text, offset);
  if (isMatch) p.pos = pattern.lastIndex;
  return isMatch;
}

/**
 * Returns the end of a section that is open at `from` and may hold others of its kind, or null if it is not closed. The
 * global pattern matches the openers, and the closers, which end with ">".
 */
export function endOfNested(delimiters: RegExp, text: string, from: number): number | null {
  let end = from;
  for (let depth = 1; depth > 0; depth += text[end - 1] === ">" ? -1 : 1) {
    if (!matchesAt(delimiters, text, end)) return null;
    end = delimiters.lastIndex;
  }
  return end;
}
