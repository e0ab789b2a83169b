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

/** `edits` are in order, and do not overlap. They lie in the range from `start` to `end`, and the result is for that. */
export function applyEdits(text: string, edits: readonly Edit[], start: number = 0, end: number = text.length): string {
  const result = new StringBuilder();
  let done = start;
  for (const edit of edits) {
    result.append(text.slice(done, edit.start) + edit.text);
    done = edit.end;
  }
  return result.toString() + text.slice(done, end);
}

/** The edits of `text` that do what `first` do, and then `second` to the result. */
export function composeEdits(text: string, first: readonly Edit[], second: readonly Edit[]): Edit[] {
  const between = applyEdits(text, first);
  // Both as ranges of the text between them, with how much longer each makes that than `text`.
  let grown = 0;
  const ranges = first.map(({ start, end, text: { length } }: Edit): Range => {
    const range = { start: start + grown, end: start + grown + length, growth: length - (end - start), edit: null };
    grown += range.growth;
    return range;
  });
  const all = ranges.concat(second.map((edit: Edit): Range => ({ ...edit, growth: 0, edit })));
  all.sort((a: Range, b: Range): number => a.start - b.start);

  const composed: Edit[] = [];
  grown = 0;
  for (let i = 0; i < all.length;) {
    const { start } = all[i];
    const before = grown;
    const inside: Edit[] = [];
    let end = start;
    for (; i < all.length && all[i].start <= end; i++) {
      const { edit, growth } = all[i];
      end = Math.max(end, all[i].end);
      grown += growth;
      if (edit !== null) inside.push(edit);
    }
    composed.push(replacement(start - before, end - grown, applyEdits(between, inside, start, end)));
  }
  return composed;
}

interface Range {
  readonly start: number;
  readonly end: number;
  readonly growth: number;
  readonly edit: Edit | null;
}

export function moved({ start, end, text }: Edit, distance: number): Edit {
  return { start: start + distance, end: end + distance, text };
}
