// White space and indentation. No function searches for the start of a line, since a line may be a whole document.

const MAX_INDENT_LENGTH = 256;

export function isSpace(character: string | undefined): boolean {
  return character === " " || character === "\n" || character === "\t" || character === "\r";
}

export function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

/** Returns the start of the white space that ends at `offset`, but no less than `limit`. */
export function spaceBefore(text: string, offset: number, limit: number = 0): number {
  let start = offset;
  while (start > limit && isSpace(text[start - 1])) start--;
  return start;
}

/** Returns the end of the white space that starts at `offset`. */
export function spaceAfter(text: string, offset: number): number {
  let end = offset;
  while (isSpace(text[end])) end++;
  return end;
}

/** Returns the indentation before `offset`, or null if anything else precedes `offset` on its line. */
export function indentAt(text: string, offset: number): string | null {
  let start = offset;
  while (offset - start < MAX_INDENT_LENGTH && (text[start - 1] === " " || text[start - 1] === "\t")) start--;
  return start === 0 || isLineEnd(text[start - 1]) ? text.slice(start, offset) : null;
}

/** Extends a range to its whole line, if nothing else is on that line. Removing the range then leaves no blank line. */
export function extendToOwnLine(text: string, start: number, end: number): [start: number, end: number] {
  const indent = indentAt(text, start);
  const rest = matchAt(/[ \t]*(\r\n?|\n)/y, text, end);
  return indent === null || rest === null ? [start, end] : [start - indent.length, end + rest[0].length];
}

/** Matches a sticky pattern at `offset`, or searches with a global pattern from `offset` on. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}
