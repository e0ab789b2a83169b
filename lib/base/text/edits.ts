import { StringBuilder } from "./strings";

/** Replaces the range from `start` to `end` with `text`. */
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

/** Returns the range from `start` to `end` of `text`, with `edits` applied. They must be in order and not overlap. */
export function applyEdits(text: string, edits: readonly Edit[], start: number = 0, end: number = text.length): string {
  const result = new StringBuilder();
  let done = start;
  for (const edit of edits) {
    result.append(text.slice(done, edit.start) + edit.text);
    done = edit.end;
  }
  return result.toString() + text.slice(done, end);
}

export function shiftEdit({ start, end, text }: Edit, distance: number): Edit {
  return { start: start + distance, end: end + distance, text };
}

/** A range of the intermediate text, which the first edits have written or the second edits replace. */
interface ChangedRange {
  readonly start: number;
  readonly end: number;
  /** How much a first edit has lengthened the text. */
  readonly growth: number;
  readonly secondEdit: Edit | null;
}

/** Returns edits of `text` that have the effect of applying `first`, and then `second` to the result. */
export function composeEdits(text: string, first: readonly Edit[], second: readonly Edit[]): Edit[] {
  const intermediate = applyEdits(text, first);
  let shift = 0;
  const written = first.map(({ start, end, text: { length } }): ChangedRange => {
    const growth = length - (end - start);
    const range = { start: start + shift, end: start + shift + length, growth, secondEdit: null };
    shift += growth;
    return range;
  });
  const ranges = written.concat(second.map((edit) => ({ ...edit, growth: 0, secondEdit: edit })));
  ranges.sort((a, b) => a.start - b.start);

  // Ranges that touch or overlap become one edit.
  const composed: Edit[] = [];
  shift = 0;
  for (let i = 0; i < ranges.length;) {
    const { start } = ranges[i];
    const shiftAtStart = shift;
    const inside: Edit[] = [];
    let end = start;
    for (; i < ranges.length && ranges[i].start <= end; i++) {
      const { secondEdit, growth } = ranges[i];
      end = Math.max(end, ranges[i].end);
      shift += growth;
      if (secondEdit !== null) inside.push(secondEdit);
    }
    composed.push(replacement(start - shiftAtStart, end - shift, applyEdits(intermediate, inside, start, end)));
  }
  return composed;
}
