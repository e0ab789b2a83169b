import { LONGEST_WORD, typoDistance } from "../../text/suggest";

/** How many characters recovery looks ahead. */
const WINDOW = 1 << 18;
/** Once it has looked at this many, and this many more for each character of the document, it looks less far. */
const EFFORT = 12_000_000;
const EFFORT_PER_CHARACTER = 4;
const SHORT_WINDOW = 1 << 9;
/** It stops at this many end tags, or this many different ones. */
const MOST_TAGS = 12;
const MOST_NAMES = 4;
/** What it costs a reading if the first end tag does not suit it. Another fault may be to blame for a later one. */
const MISMATCH = 100;
const DECAY = 0.85;

const SKIPPED = String.raw`!--[^]*?(?:-->|(?=<!--))|!\[CDATA\[[^]*?(?:\]\]>|$)|\?[^<]*`;
const END_TAG = String.raw`/([^\s<>/]+)\s*>?`;
const START_TAG = String.raw`([^\s<>/!?="'&\d.-][^\s<>/="'&]*)(?:[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*)*>|[^<>]*>?)`;
const MARKUP = new RegExp(`<(?:${SKIPPED}|!--[^]*|${END_TAG}|${START_TAG})`, "g");

export interface EndTag {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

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

  constructor(documentLength: number) {
    this.#effort = EFFORT + EFFORT_PER_CHARACTER * documentLength;
  }

  /** Accounts for a search through this many characters. False if there have been too many. */
  spend(characters: number): boolean {
    return (this.#effort -= characters) > 0;
  }

  /** Whether `wanted` is written within reach of `at`, on either side. */
  isNear(text: string, at: number, wanted: string): boolean {
    const reach = this.#reach;
    const window = text.slice(Math.max(0, at - reach), at + reach);
    this.spend(window.length / 8);
    return window.includes(wanted);
  }

  get #reach(): number {
    return this.#effort > 0 ? WINDOW : SHORT_WINDOW;
  }

  /** `open` has the names of the innermost elements that are open at `from`. */
  endTags(text: string, from: number, open: readonly string[]): EndTags {
    if (this.#last?.from !== from || this.#last.text !== text)
      this.#last = { text, from, found: this.#search(text, from, open) };
    return this.#last.found;
  }

  #search(text: string, from: number, open: readonly string[]): EndTags {
    const window = text.slice(from, from + this.#reach);
    const tags: EndTag[] = [];
    const names = new Set<string>();
    const inner: string[] = [];
    for (const match of window.matchAll(MARKUP)) {
      const [markup, ended, started] = match as (string | undefined)[] as [string, string?, string?];
      if (started !== undefined && /[^/]>$/.test(markup.slice(-2))) inner.push(started);
      if (ended === undefined || endsInner(inner, ended, open)) continue;
      tags.push({ name: ended, start: from + match.index, end: from + match.index + markup.length });
      if (tags.length < MOST_TAGS && names.add(ended).size < MOST_NAMES) continue;
      this.spend(match.index);
      return new EndTags(tags, false);
    }
    this.spend(window.length);
    return new EndTags(tags, from + window.length === text.length);
  }
}

/** Whether an end tag is for one of the `inner` elements, or is another fault among them. Closes those that it ends. */
function endsInner(inner: string[], name: string, open: readonly string[]): boolean {
  const top = inner.length - 1;
  if (top < 0) return false;
  let index = top;
  while (index >= 0 && inner[index] !== name && top - index < MOST_TAGS) index--;
  if (inner[index] === name) inner.length = index;
  else if (open.includes(name)) inner.length = 0;
  else if (name.startsWith(inner[top]) || (name.length <= LONGEST_WORD && typoDistance(name, inner[top]) < Infinity))
    inner.pop();
  return index >= 0 || !open.includes(name);
}
