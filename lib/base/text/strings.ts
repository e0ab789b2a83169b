// V8 keeps a slice as a view of the whole string, and a concatenation as a tree with a node for each piece. Its
// `replace` and `split` hold memory for each match, and abort the process when there are too many. So a user's text of
// unlimited length goes through this module, never straight into `replace` or `split`.

/** V8 copies a shorter slice. */
const MIN_VIEW_LENGTH = 13;
const MAX_PIECES = 1024;
const CHUNK_LENGTH = 1 << 14;

/** Returns a flat copy of `text`, which keeps no other string alive. */
export function detach(text: string): string {
  return text.length < MIN_VIEW_LENGTH ? text : ` ${text}`.slice(1);
}

/** Joins any number of pieces, in memory proportional to the length of the result. */
export class StringBuilder {
  #flat: string = "";
  #pending: string = "";
  #pendingCount: number = 0;

  append(piece: string): void {
    this.#pending += piece;
    if (++this.#pendingCount === MAX_PIECES) this.flatten();
  }

  /** Releases the pieces so far, and the strings that they are slices of. */
  flatten(): this {
    this.#flat += detach(this.#pending);
    this.#pending = "";
    this.#pendingCount = 0;
    return this;
  }

  toString(): string {
    return this.#flat + this.#pending;
  }
}

/**
 * `replace` for a text of any length. `pattern` must be global. So that no match is split between two chunks, it must
 * match single characters, or sequences that it also matches from the middle, such as a run of spaces.
 */
export function replaceInChunks(
  text: string,
  pattern: RegExp,
  replacement: string | ((match: string) => string),
): string {
  if (text.length <= CHUNK_LENGTH) return replaceInChunk(text, pattern, replacement);
  const sticky = new RegExp(pattern, pattern.flags.replace("g", "y"));
  let result = "";
  for (let start = 0, end: number; start < text.length; start = end) {
    end = start + CHUNK_LENGTH;
    sticky.lastIndex = end - 1;
    if (sticky.test(text)) end = sticky.lastIndex;
    result += replaceInChunk(text.slice(start, end), pattern, replacement);
  }
  return result;
}

function replaceInChunk(text: string, pattern: RegExp, replacement: string | ((match: string) => string)): string {
  if (typeof replacement !== "string") return text.replace(pattern, replacement);
  const result = text.replace(pattern, replacement);
  return result === text ? text : detach(result);
}
