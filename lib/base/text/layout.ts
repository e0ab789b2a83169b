// How a text is laid out in lines. Each function looks only a short way, so that no line is too long for it.

const LONGEST_INDENT = 256;

export function isSpace(character: string | undefined): boolean {
  return character === " " || character === "\n" || character === "\t" || character === "\r";
}

export function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

/** Where the white space that ends at `offset` starts, but not before `limit`. */
export function spaceBefore(text: string, offset: number, limit: number = 0): number {
  let start = offset;
  while (start > limit && isSpace(text[start - 1])) start--;
  return start;
}

/** Where the white space that starts at `offset` ends. */
export function spaceAfter(text: string, offset: number): number {
  let end = offset;
  while (isSpace(text[end])) end++;
  return end;
}

/** The white space from the start of the line to `offset`; null if something else stands there. */
export function indentAt(text: string, offset: number): string | null {
  let start = offset;
  while (offset - start < LONGEST_INDENT && (text[start - 1] === " " || text[start - 1] === "\t")) start--;
  return start === 0 || isLineEnd(text[start - 1]) ? text.slice(start, offset) : null;
}

/** The range to remove with some markup: its whole line, if it has that to itself. */
export function withOwnLine(text: string, start: number, end: number): [start: number, end: number] {
  const indent = indentAt(text, start);
  const rest = matchAt(/[ \t]*(\r\n?|\n)/y, text, end);
  return indent === null || rest === null ? [start, end] : [start - indent.length, end + rest[0].length];
}

/** What a sticky pattern matches at `offset`, or a global one from there on. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}
