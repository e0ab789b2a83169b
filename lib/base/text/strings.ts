// V8 keeps a slice as a view of the whole string, and a concatenation as a tree with a node for each piece. Its
// `replace` and `split` also hold something for each match, and abort the process when there are too many.

/** A shorter string is always a copy. */
const SHORTEST_VIEW = 13;
const MAX_PIECES = 1024;
const CHUNK = 1 << 14;

/** A flat copy of `text`, which keeps no other string alive. */
export function detach(text: string): string {
  return text.length < SHORTEST_VIEW ? text : ` ${text}`.slice(1);
}

/** Joins any number of pieces, in memory that follows the length of the result. */
export class StringBuilder {
  #flat: string = "";
  #pending: string = "";
  #pieces: number = 0;

  append(piece: string): void {
    this.#pending += piece;
    if (++this.#pieces === MAX_PIECES) this.flatten();
  }

  /** Lets go of the pieces so far, and of the strings that they are slices of. */
  flatten(): this {
    this.#flat += detach(this.#pending);
    this.#pending = "";
    this.#pieces = 0;
    return this;
  }

  toString(): string {
    return this.#flat + this.#pending;
  }
}

/**
 * `replace` for a text of any length. `pattern` is global, and matches a character, or a sequence that it also
 * matches the end of, as in a run of spaces.
 */
export function replaceAll(text: string, pattern: RegExp, replacement: string | ((match: string) => string)): string {
  if (text.length <= CHUNK) return replaceInChunk(text, pattern, replacement);
  const sticky = new RegExp(pattern, pattern.flags.replace("g", "y"));
  let result = "";
  for (let start = 0, end: number; start < text.length; start = end) {
    end = start + CHUNK;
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
