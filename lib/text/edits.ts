import { StringBuilder } from "./strings";

/** Puts `text` in the place of the range from `start` to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function replacement(start: number, end: number, text: string): Edit {
  return { start, end, text };
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function deletion(start: number, end: number): Edit {
  return { start, end, text: "" };
}

export function byPosition(a: Edit, b: Edit): number {
  return a.start - b.start || a.end - b.end;
}

/** `edits` are in order, and do not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const result = new StringBuilder();
  let done = 0;
  for (const edit of edits) {
    result.append(text.slice(done, edit.start) + edit.text);
    done = edit.end;
  }
  return result.toString() + text.slice(done);
}
