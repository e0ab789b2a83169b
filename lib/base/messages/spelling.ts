import { Per, type WorkBudget } from "../work-budget";
import { anyOf } from "./wording";

/** A longer word is never taken for a misspelling. */
export const MAX_MISSPELLING_LENGTH = 64;
/** For one document, so that many faults among many names do not take quadratic time. */
const MAX_COMPARISONS = 500_000;
/** A long word counts as one more comparison for each this many characters. */
const CHARACTERS_PER_COMPARISON = 16;
/** The most candidates that one suggestion names. */
const MAX_TIES = 3;

/** What a misspelling was probably meant to be. */
export interface NearMiss {
  /** The closest candidates. There are several only if they are equally close. */
  readonly names: readonly string[];
  readonly distance: number;
  /** Whether one candidate differs only in case, prefix or two swapped letters, and no other comes near. */
  readonly isCertain: boolean;
  /** Set if the type of a value knows the candidate as the same value in another spelling. */
  readonly isRespelling?: true;
}

/** Finds the name that a misspelling was probably meant to be. */
export class Speller {
  #comparisonsLeft: number = MAX_COMPARISONS;

  constructor(private readonly work?: WorkBudget) {}

  /** Returns a clause to end a message with, or "" if no candidate is close. */
  didYouMean(word: string, candidates: Iterable<string>, show: (name: string) => string): string {
    return didYouMean(this.nearMiss(word, candidates), show);
  }

  nearMiss(word: string, candidates: Iterable<string>, measure: typeof typoDistance = typoDistance): NearMiss | null {
    if (word.length > MAX_MISSPELLING_LENGTH) return null;
    let names: string[] = [];
    let minDistance = Infinity;
    let closeCount = 0;
    for (const candidate of candidates) {
      this.#comparisonsLeft -= 1 + Math.floor(word.length / CHARACTERS_PER_COMPARISON);
      if (this.#comparisonsLeft < 0) return null;
      this.work?.spend(1, Per.Comparison);
      const distance =
        candidate === word || candidate.length > MAX_MISSPELLING_LENGTH ? Infinity : measure(word, candidate);
      if (distance <= 1) closeCount++;
      if (distance < minDistance) [names, minDistance] = [[candidate], distance];
      else if (distance === minDistance && names.length > 0 && names.length < MAX_TIES) names.push(candidate);
    }
    if (names.length === 0) return null;
    // A word with another prefix may belong to another vocabulary, where the same local name means something else.
    const isForeign = word.includes(":") && !isSameOrSwapped(word.toLowerCase(), names[0].toLowerCase());
    return { names, distance: minDistance, isCertain: minDistance === 0 && closeCount === 1 && !isForeign };
  }
}

export function didYouMean(miss: NearMiss | null, show: (name: string) => string): string {
  return miss === null ? "" : `; did you mean ${anyOf(miss.names, show)}?`;
}

/**
 * Returns 0 if `word` differs from `name` only in case, prefix or two swapped letters. Otherwise returns the number of
 * typos, 1 or 2, or Infinity if it is a different word.
 */
export function typoDistance(word: string, name: string): number {
  if (differsInPrefix(word, name)) return 0;
  const allowed = Math.min(2, Math.floor(word.length / 3));
  if (Math.abs(word.length - name.length) > allowed) return Infinity;
  const [a, b] = [word.toLowerCase(), name.toLowerCase()];
  if (isSameOrSwapped(a, b)) return 0;
  if (!isWithinEdits(a, 0, b, 0, allowed) || differsInNumber(a, b) || isNegation(a, b) || isNegation(b, a))
    return Infinity;
  return isWithinEdits(a, 0, b, 0, 1) ? 1 : 2;
}

/**
 * Like `typoDistance`, for the attributes or values that a declaration lists. Among so few, even a short word counts.
 */
export function listedDistance(word: string, name: string): number {
  const lacksLetter = word.length === 2 && name.length === 3 && isWithinEdits(word, 0, name, 0, 1);
  // Two letters in the other order may well be another code, as with "se" and "es".
  const isReversed = word.length === 2 && differsBySwap(word, name);
  return (lacksLetter && !differsInNumber(word, name)) || isReversed ? 1 : typoDistance(word, name);
}

/**
 * Like `typoDistance`, where only one or two names can be meant, such as those that are missing. Then one typo counts
 * even in the shortest word, as long as a letter of it is left.
 */
export function shortDistance(word: string, name: string): number {
  const [a, b] = [word, name].map((each) => each.slice(each.indexOf(":") + 1));
  const isTypo = a.length + b.length > 2 && isWithinEdits(word, 0, name, 0, 1) && !differsInNumber(word, name);
  return Math.min(listedDistance(word, name), isTypo ? 1 : Infinity);
}

/**
 * Like `typoDistance`, for IDs. IDs in a series differ by a digit or a letter, so only a typo in a real word counts.
 */
export function idDistance(id: string, other: string): number {
  if (Math.abs(id.length - other.length) > 1) return Infinity;
  const partsOf = (text: string): string[] => text.match(/\p{Lu}?\p{Ll}+|\p{L}+|\p{N}+/gu) ?? [];
  const [parts, otherParts] = [partsOf(id), partsOf(other)];
  const fold = (list: string[]): string => list.join(" ").toLowerCase();
  if (fold(parts) === fold(otherParts)) return 0;
  const changed = parts.flatMap((part, i) => (part === otherParts[i] ? [] : [i]));
  if (parts.length !== otherParts.length || changed.length !== 1) return Infinity;
  const [a, b] = [parts[changed[0]].toLowerCase(), otherParts[changed[0]].toLowerCase()];
  if (a.length < 3 || /^[\p{N}ivxlc]+$/u.test(a)) return Infinity;
  if (differsBySwap(a, b)) return 0;
  // The last letter may number a series, as in "notea" and "noteb".
  return a.length > 3 && a.at(-1) === b.at(-1) && isWithinEdits(a, 0, b, 0, 1) ? 1 : Infinity;
}

function isSameOrSwapped(a: string, b: string): boolean {
  return a === b || differsBySwap(a, b);
}

function differsInPrefix(a: string, b: string): boolean {
  const [i, j] = [a.indexOf(":") + 1, b.indexOf(":") + 1];
  if (i + j === 0 || a.length - i !== b.length - j) return false;
  return a.slice(i) === b.slice(j) && !a.startsWith("xmlns:") && !b.startsWith("xmlns:");
}

function differsBySwap(a: string, b: string): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  if (a.length !== b.length || a[i] !== b[i + 1] || a[i + 1] !== b[i]) return false;
  return !/^[\d.]{2}/.test(a.slice(i)) && a.slice(i + 2) === b.slice(i + 2);
}

/** A different number means a different thing: "sect6" is no misspelling of "sect5", nor "h" of "h1". */
function differsInNumber(a: string, b: string): boolean {
  return a.replace(/\d/g, "") === b.replace(/\d/g, "");
}

/** Whether `word` is `other` with a negating prefix, as in "unsigned" and "signed", or "female" and "male". */
function isNegation(word: string, other: string): boolean {
  return word.endsWith(other) && /^(a(?!a)|un|i[lmnr]|no|de|fe)/.exec(word)?.[0] === word.slice(0, -other.length);
}

/** Whether `edits` insertions, deletions, replacements or swaps turn `a` from index `i` into `b` from index `j`. */
function isWithinEdits(a: string, i: number, b: string, j: number, edits: number): boolean {
  for (; i < a.length && a[i] === b[j]; i++) j++;
  if (i === a.length || j === b.length) return a.length - i + (b.length - j) <= edits;
  return (
    edits > 0 &&
    (isWithinEdits(a, i + 1, b, j + 1, edits - 1) ||
      isWithinEdits(a, i + 1, b, j, edits - 1) ||
      isWithinEdits(a, i, b, j + 1, edits - 1) ||
      (a[i] === b[j + 1] && a[i + 1] === b[j] && isWithinEdits(a, i + 2, b, j + 2, edits - 1)))
  );
}
