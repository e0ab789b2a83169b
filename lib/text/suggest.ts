const LONGEST_WORD = 64;
/** Comparisons for one document, so that many faults among many names stay linear. */
const EFFORT = 500_000;
/** A comparison of longer words counts once more for this many characters. */
const CHARACTERS_PER_EFFORT = 16;

/** Finds the name that a misspelling was probably meant to be. */
export class Speller {
  #effort: number = EFFORT;

  /** A clause to end a message with, or "" if no candidate is close. */
  didYouMean(word: string, candidates: Iterable<string>, show: (name: string) => string): string {
    return didYouMean(this.closest(word, candidates), show);
  }

  closest(word: string, candidates: Iterable<string>): string | null {
    if (word.length > LONGEST_WORD || this.#effort <= 0) return null;
    const folded = word.toLowerCase();
    let allowed = Math.min(2, Math.floor(word.length / 3));
    let best: string | null = null;
    for (const candidate of candidates) {
      if (this.#effort-- <= 0) return null;
      if (candidate === word || Math.abs(candidate.length - word.length) > allowed) continue;
      this.#effort -= Math.floor(word.length / CHARACTERS_PER_EFFORT);
      const other = candidate.toLowerCase();
      for (; allowed >= 0 && isWithin(folded, 0, other, 0, allowed); allowed--) best = candidate;
      if (allowed < 0) break;
    }
    return best;
  }
}

export function didYouMean(match: string | null, show: (name: string) => string): string {
  return match === null ? "" : `; did you mean ${show(match)}?`;
}

/** Whether `edits` insertions, deletions, replacements or swaps turn the rest of `a` into the rest of `b`. */
function isWithin(a: string, i: number, b: string, j: number, edits: number): boolean {
  for (; i < a.length && a[i] === b[j]; i++) j++;
  if (i === a.length || j === b.length) return a.length - i + (b.length - j) <= edits;
  return (
    edits > 0 &&
    (isWithin(a, i + 1, b, j + 1, edits - 1) ||
      isWithin(a, i + 1, b, j, edits - 1) ||
      isWithin(a, i, b, j + 1, edits - 1) ||
      (a[i] === b[j + 1] && a[i + 1] === b[j] && isWithin(a, i + 2, b, j + 2, edits - 1)))
  );
}
