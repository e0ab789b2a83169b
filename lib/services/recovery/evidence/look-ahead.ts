import { Per, type Work } from "../../../base/text/work";
import { type EndTag, TagMatcher } from "./tag-matcher";

/** How many characters recovery looks ahead. */
const WINDOW = 1 << 18;
/** In all, it may look at this many, and this many more for each of the document's. As that runs out, it looks less far. */
const EFFORT = 40_000_000;
const EFFORT_PER_CHARACTER = 16;
const TAG_COST = 100;
const FEWEST_WINDOWS = 100;
const SHORT_WINDOW = 1 << 9;
/** What it costs a reading if the first end tag does not suit it. Another fault may be to blame for a later one. */
const MISMATCH = 100;
const DECAY = 0.85;

const SKIPPED = String.raw`!--[^]*?(?:-->|(?=<!--))|!\[CDATA\[[^]*?(?:\]\]>|$)|\?[^<]*`;
/** Machine translation puts spaces into tags: "< / a>", "</x: g>". */
const END_TAG = String.raw`(?:/| ?/ ?(?=[^\s<>/]+ ?>))([^\s<>/]+(?:(?<=:) \w+)?)\s*>?`;
const START_TAG = String.raw`([^\s<>/!?="'&\d.-][^\s<>/="'&]*)(?:[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*)*>|[^<>]*>?)`;
/** Any markup, however damaged. The groups are the name of an end tag, and that of a start tag. */
export const MARKUP = new RegExp(`<(?:${SKIPPED}|!--[^]*|${END_TAG}|${START_TAG})`, "g");

/** The end tags after a place that have no start tag after it. They tell which elements are open there. */
export class EndTags {
  constructor(
    readonly tags: readonly EndTag[],
    /** Whether there are no others. */
    readonly areAll: boolean,
  ) {}

  renamed(index: number, name: string): EndTags {
    return new EndTags(this.tags.with(index, { ...this.tags[index], name }), this.areAll);
  }

  /** How badly they suit these open elements, the innermost first: an edit distance, in which early tags weigh most. */
  mismatch(open: readonly string[]): number {
    let costs = Array.from({ length: open.length + 1 }, (_: unknown, i: number): number => i * MISMATCH);
    let weight = MISMATCH;
    for (const { name } of this.tags) {
      const next = [costs[0] + weight];
      for (let i = 0; i < open.length; i++)
        next.push(Math.min(costs[i] + (open[i] === name ? 0 : weight), costs[i + 1] + weight, next[i] + weight));
      costs = next;
      weight *= DECAY;
    }
    const least = Math.min(...costs);
    // The file may have been cut off, so it is one fault however many stay open.
    return this.areAll ? Math.min(costs[open.length], least + weight) : least;
  }
}

/** Looks for end tags in text that has not been parsed, and may have faults of its own. */
export class LookAhead {
  #effort: number;
  #last: { text: string; from: number; found: EndTags } | null = null;

  constructor(
    documentLength: number,
    private readonly work: Work | undefined,
  ) {
    this.#effort = EFFORT + EFFORT_PER_CHARACTER * documentLength;
  }

  /** Accounts for a search through this many characters. False if there have been too many. */
  spend(characters: number): boolean {
    this.work?.spend(characters, Per.CharacterAhead);
    return (this.#effort -= characters) > 0;
  }

  /** Whether `wanted` is written within reach of `at`, on either side. */
  isNear(text: string, at: number, wanted: string): boolean {
    const reach = this.#reach;
    const window = text.slice(Math.max(0, at - reach), at + reach);
    this.spend(window.length);
    return window.includes(wanted);
  }

  get #reach(): number {
    return Math.max(SHORT_WINDOW, Math.min(WINDOW, Math.floor(this.#effort / FEWEST_WINDOWS)));
  }

  /** The text from `start` up to the next "<", in which a tag must end. */
  restOfTag(text: string, start: number): string {
    const window = text.slice(start, this.#effort > 0 ? undefined : start + SHORT_WINDOW);
    const end = window.indexOf("<");
    this.spend(end < 0 ? window.length : end);
    return end < 0 ? window : window.slice(0, end);
  }

  /** `open` has the names of the innermost elements that are open at `from`. */
  endTags(text: string, from: number, open: readonly string[]): EndTags {
    if (this.#last?.from !== from || this.#last.text !== text)
      this.#last = { text, from, found: this.#search(text, from, open) };
    return this.#last.found;
  }

  #search(text: string, from: number, open: readonly string[]): EndTags {
    const window = text.slice(from, from + this.#reach);
    const matcher = new TagMatcher(open);
    for (const match of window.matchAll(MARKUP)) {
      this.spend(TAG_COST);
      const [markup, ended, started] = match as (string | undefined)[] as [string, string?, string?];
      if (started !== undefined && !/\/\s*>?$/.test(markup.slice(-2))) matcher.start(started, markup.endsWith(">"));
      if (ended === undefined) continue;
      matcher.end({ name: ended.replace(" ", ""), start: from + match.index, end: from + match.index + markup.length });
      if (!matcher.hasEnough) continue;
      this.spend(match.index);
      return new EndTags(matcher.unmatched, false);
    }
    this.spend(window.length);
    return new EndTags(matcher.finish(), from + window.length === text.length);
  }
}
