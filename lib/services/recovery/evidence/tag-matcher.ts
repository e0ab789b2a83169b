import { LONGEST_WORD, typoDistance } from "../../../base/text/suggest";

/** This many end tags without a start tag, or this many different ones, tell enough. */
const MAX_TAGS = 12;
const MAX_NAMES = 4;
/** An end tag is held against this many of the start tags before it. */
const MAX_UNCLOSED = 12;

export interface EndTag {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** Pairs the tags that lie ahead, and keeps the end tags that are left over. It passes over faults among the others. */
export class TagMatcher {
  readonly unmatched: EndTag[] = [];
  readonly #names = new Set<string>();
  /** The elements that have started ahead, and not ended. */
  readonly #inner: string[] = [];
  /** Those that the last end tag has ended along with its own. Their end tags may follow, if they are crossed. */
  #skipped: readonly string[] = [];
  /** An end tag for an outer element, met while `depth` inner ones were open. It is stray if those end after all. */
  #doubtful: { readonly tag: EndTag; readonly depth: number } | null = null;

  /** `open` has the elements that may be open where the tags start, the innermost first. */
  constructor(private open: readonly string[]) {}

  get hasEnough(): boolean {
    return this.unmatched.length >= MAX_TAGS || this.#names.size >= MAX_NAMES;
  }

  /** What has no ">" may as well be text, so it must not take the end tag of an outer element for certain. */
  start(name: string, isClosed: boolean): void {
    if (isClosed || this.#inner.length > 0 || name !== this.open[0]) this.#inner.push(name);
  }

  end(tag: EndTag): void {
    const inner = this.#inner;
    const { name } = tag;
    if (this.#doubtful?.depth === inner.length) {
      if (inner.at(-1) === name) this.#doubtful = null;
      else this.finish();
    }
    const skipped = this.#skipped;
    this.#skipped = [];
    const top = inner.at(-1);
    if (name !== top && skipped.includes(name)) return;
    const unclosed = name === top ? 0 : inner.slice(-MAX_UNCLOSED).reverse().indexOf(name);
    if (top === undefined) this.#keep(tag);
    else if (unclosed >= 0) this.#skipped = inner.splice(-1 - unclosed).slice(1);
    else if (this.open.includes(name)) this.#doubtful ??= { tag, depth: inner.length };
    else if (name.startsWith(top) || (name.length <= LONGEST_WORD && typoDistance(name, top) < Infinity)) inner.pop();
    if (inner.length < (this.#doubtful?.depth ?? 0)) this.#doubtful = null;
  }

  /** Takes it that the inner elements lack their end tags, if an outer one seems to end. */
  finish(): EndTag[] {
    if (this.#doubtful !== null) {
      this.#keep(this.#doubtful.tag);
      this.#inner.length = 0;
      this.#doubtful = null;
    }
    return this.unmatched;
  }

  #keep(tag: EndTag): void {
    this.unmatched.push(tag);
    this.#names.add(tag.name);
    this.open = this.open.slice(this.open.indexOf(tag.name) + 1);
  }
}
