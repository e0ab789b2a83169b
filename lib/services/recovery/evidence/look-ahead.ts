import { MarkupScanner } from "../../../base/markup/scanner";
import { MAX_MISSPELLING_LENGTH, typoDistance } from "../../../base/messages/spelling";
import { Per, type WorkBudget } from "../../../base/work-budget";

/** How many characters one search looks at. It looks less far as the budget runs out. */
const MAX_REACH = 1 << 18;
const MIN_REACH = 1 << 9;
/** One search may use at most this share of what is left of the budget. */
const SEARCHES_IN_BUDGET = 100;
/** For all searches in one document, in characters. */
const BUDGET = 40_000_000;
const BUDGET_PER_CHARACTER = 16;
/** What handling one piece of markup takes from the budget. */
export const MARKUP_COST = 100;

/** The cost if the first end tag ahead does not fit. Each later tag weighs less, as another fault may be to blame. */
const MISMATCH = 100;
const DECAY = 0.85;
/** A search stops at this many unmatched end tags, or at this many different names among them. */
const MAX_UNMATCHED = 12;
const MAX_UNMATCHED_NAMES = 4;
/** The start tag for an end tag is looked for among this many of the innermost open elements. */
export const MAX_UNCLOSED = 12;

/** Finds the tags in text that the grammar has not read, and that may have faults of its own. */
export const TAG_SCANNER = new MarkupScanner(
  ["start-tag", "end-tag", "comment", "cdata", "instruction"],
  "next-markup",
);

export interface EndTag {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** The end tags after a place whose start tags are not after it. They show which elements are really open there. */
export class EndTagsAhead {
  constructor(
    readonly tags: readonly EndTag[],
    /** Whether the search reached the end of the text. */
    private readonly isComplete: boolean,
  ) {}

  renamed(index: number, name: string): EndTagsAhead {
    return new EndTagsAhead(this.tags.with(index, { ...this.tags[index], name }), this.isComplete);
  }

  /**
   * How badly the tags fit these open elements, the innermost first: an edit distance in which early tags weigh most.
   */
  mismatch(open: readonly string[]): number {
    let costs = Array.from({ length: open.length + 1 }, (_, i) => i * MISMATCH);
    let weight = MISMATCH;
    for (const { name } of this.tags) {
      const next = [costs[0] + weight];
      for (let i = 0; i < open.length; i++)
        next.push(Math.min(costs[i] + (open[i] === name ? 0 : weight), costs[i + 1] + weight, next[i] + weight));
      costs = next;
      weight *= DECAY;
    }
    const least = Math.min(...costs);
    // The file may have been cut off, which is one fault however many elements stay open.
    return this.isComplete ? Math.min(costs[open.length], least + weight) : least;
  }
}

/** Searches the text around a fault, within a budget that keeps a document with many faults linear. */
export class LookAhead {
  #budget: number;
  #cached: { text: string; from: number; endTags: EndTagsAhead } | null = null;

  constructor(
    documentLength: number,
    private readonly work: WorkBudget | undefined,
  ) {
    this.#budget = BUDGET + BUDGET_PER_CHARACTER * documentLength;
  }

  get hasBudget(): boolean {
    return this.#budget > 0;
  }

  get #reach(): number {
    return Math.max(MIN_REACH, Math.min(MAX_REACH, Math.floor(this.#budget / SEARCHES_IN_BUDGET)));
  }

  /** Charges for a search through this many characters. Returns false once the budget is used up. */
  spend(characters: number): boolean {
    this.work?.spend(characters, Per.CharacterAhead);
    return (this.#budget -= characters) > 0;
  }

  /** Whether `wanted` occurs within reach of `at`, on either side. */
  occursNear(text: string, at: number, wanted: string): boolean {
    const reach = this.#reach;
    const window = text.slice(Math.max(0, at - reach), at + reach);
    this.spend(window.length);
    return window.includes(wanted);
  }

  /** Returns the text from `start` up to the next "<". A tag must end within it. */
  restOfTag(text: string, start: number): string {
    const window = text.slice(start, this.hasBudget ? undefined : start + MIN_REACH);
    const end = window.indexOf("<");
    this.spend(end < 0 ? window.length : end);
    return end < 0 ? window : window.slice(0, end);
  }

  /** `open` has the names of the elements that are open at `from`, the innermost first. */
  endTags(text: string, from: number, open: readonly string[]): EndTagsAhead {
    if (this.#cached?.from !== from || this.#cached.text !== text)
      this.#cached = { text, from, endTags: this.#search(text, from, open) };
    return this.#cached.endTags;
  }

  #search(text: string, from: number, open: readonly string[]): EndTagsAhead {
    const window = text.slice(from, from + this.#reach);
    const matcher = new TagMatcher(open);
    for (const { kind, name, start, end, isClosed } of TAG_SCANNER.scan(window)) {
      this.spend(MARKUP_COST);
      if (kind === "start-tag" && !/\/\s*>?$/.test(window.slice(end - 2, end))) matcher.addStartTag(name, isClosed);
      if (kind !== "end-tag") continue;
      matcher.addEndTag({ name: name.replace(" ", ""), start: from + start, end: from + end });
      if (!matcher.hasEnough) continue;
      this.spend(start);
      return new EndTagsAhead(matcher.unmatched, false);
    }
    this.spend(window.length);
    matcher.acceptUndecided();
    return new EndTagsAhead(matcher.unmatched, from + window.length === text.length);
  }
}

/** Pairs the tags ahead, in spite of faults among them, and collects the end tags that are left over. */
class TagMatcher {
  readonly unmatched: EndTag[] = [];
  readonly #unmatchedNames = new Set<string>();
  /** The elements that have started ahead and not ended. */
  readonly #inner: string[] = [];
  /** The elements that the last end tag ended besides its own. If tags are crossed, their end tags come next. */
  #skipped: readonly string[] = [];
  /** An end tag for an outer element, met while `depth` inner elements were open. It is stray if they end after all. */
  #undecided: { readonly tag: EndTag; readonly depth: number } | null = null;

  /** `outer` has the elements that may be open where the tags start, the innermost first. */
  constructor(private outer: readonly string[]) {}

  get hasEnough(): boolean {
    return this.unmatched.length >= MAX_UNMATCHED || this.#unmatchedNames.size >= MAX_UNMATCHED_NAMES;
  }

  /** A tag without its ">" may as well be text, so it must not take the end tag of an outer element. */
  addStartTag(name: string, isClosed: boolean): void {
    if (isClosed || this.#inner.length > 0 || name !== this.outer[0]) this.#inner.push(name);
  }

  addEndTag(tag: EndTag): void {
    const inner = this.#inner;
    const { name } = tag;
    if (this.#undecided?.depth === inner.length) {
      if (inner.at(-1) === name) this.#undecided = null;
      else this.acceptUndecided();
    }
    const skipped = this.#skipped;
    this.#skipped = [];
    const top = inner.at(-1);
    if (name !== top && skipped.includes(name)) return;
    const unclosed = name === top ? 0 : inner.slice(-MAX_UNCLOSED).reverse().indexOf(name);
    if (top === undefined) this.#addUnmatched(tag);
    else if (unclosed >= 0) this.#skipped = inner.splice(-1 - unclosed).slice(1);
    else if (this.outer.includes(name)) this.#undecided ??= { tag, depth: inner.length };
    else if (name.startsWith(top) || (name.length <= MAX_MISSPELLING_LENGTH && typoDistance(name, top) < Infinity))
      inner.pop();
    if (inner.length < (this.#undecided?.depth ?? 0)) this.#undecided = null;
  }

  /** Concludes that the undecided tag ends an outer element, and that the inner elements lack their end tags. */
  acceptUndecided(): void {
    if (this.#undecided === null) return;
    this.#addUnmatched(this.#undecided.tag);
    this.#inner.length = 0;
    this.#undecided = null;
  }

  #addUnmatched(tag: EndTag): void {
    this.unmatched.push(tag);
    this.#unmatchedNames.add(tag.name);
    this.outer = this.outer.slice(this.outer.indexOf(tag.name) + 1);
  }
}
