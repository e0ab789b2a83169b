import { pastLimit } from "../../base/diagnostics/facts";
import { fail } from "../../base/diagnostics/finding";
import { MAX_INPUT_BYTES } from "../../base/encoding/decode";
import type { Limits } from "../../base/limits";
import type { Source, Span } from "../../base/text/source";
import type { Feed, StreamTask } from "./feed";
import { isCharacterData } from "./long-text";
import { WINDOW_SIZES } from "./sizes";
import { LONGEST_KEYWORD, type RestOfDocument } from "./view";

/** How a window grows. */
export interface Pace {
  /**
   * A document up to this length is one window, and a longer one advances in steps that depend on its text alone. Null
   * to take the text as it arrives.
   */
  readonly whole: number | null;
  /** How much text a fault needs after it. */
  readonly lookAhead: number;
  /** Whether the whole document is in memory anyway. Then nothing is too long to be held. */
  readonly isInMemory: boolean;
}

/** The construct in which the parser ran out of text. */
export interface UnfinishedMarkup {
  /** Where it starts in the window. Null for the prolog. */
  readonly start: number | null;
  /** Whether it has ended already, and only a fault in it needs more text. */
  readonly hasFault: boolean;
  /** The cost of reading it again, in characters. */
  readonly cost: number;
}

/**
 * When text is taken as it arrives, restarts may cost this many characters, and this many more for each character read.
 */
const FREE_REPEATS = 1 << 26;
const REPEATS_PER_CHARACTER = 16;

/** Decides how much text goes from the feed into the window, and when. */
export class Intake implements RestOfDocument {
  isEnd: boolean = false;
  lookAhead: number;
  canAllowMore: boolean = true;
  due: number = 0;
  /** How much of the document counts as read. */
  counted: number = 0;
  /** The most characters that may be held for one record or one piece of markup. */
  readonly maxHeld: number;
  #repeats: number = 0;
  /** Whether the window has all the text before a failure of the feed. */
  #isAtFailure: boolean = false;

  constructor(
    public window: Source,
    private readonly feed: Feed,
    private readonly pace: Pace,
    private readonly limits: Required<Limits>,
  ) {
    this.lookAhead = pace.lookAhead;
    this.maxHeld = pace.isInMemory ? Infinity : Math.floor(limits.maxBufferLength);
  }

  /** Moves the end of the window on by a step. */
  *extend({ start, hasFault, cost }: UnfinishedMarkup): StreamTask<void> {
    const { feed, pace } = this;
    const { length } = this.window;
    if (this.#isAtFailure) feed.failure?.(this.window);
    if (length >= MAX_INPUT_BYTES) this.#overflow(start ?? 0);
    if (feed.taken === 0 && pace.whole !== null) yield* feed.need(pace.whole + 1);
    const room = hasFault ? Math.max(this.maxHeld, pace.lookAhead) : this.#roomFor(start);
    // A large window doubles, so that no text is read more than a few times.
    const max = Math.min(room, Math.max(this.#step, length), MAX_INPUT_BYTES - length);
    if (pace.whole === null) {
      yield* this.#awaitMarkup(max, cost);
      this.#append(max);
    } else {
      this.due = max;
      yield* this.fill(start === null || hasFault ? Infinity : 1);
    }
  }

  /**
   * Adds at least `min` characters of those that are due. Parsing each chunk as it comes lets the source work on the
   * next.
   */
  *fill(min: number): StreamTask<void> {
    const { feed } = this;
    yield* feed.need(Math.min(min, this.due));
    // Whether the document ends with the window shows only with the next character.
    if (feed.length >= this.due) yield* feed.need(this.due + 1);
    const count = Math.min(feed.length, this.due);
    this.due = feed.isOver && feed.length === count ? 0 : this.due - count;
    this.#append(count);
  }

  /** Adds what the excerpt of a fatal error may need. */
  *addLookAhead(): StreamTask<void> {
    yield* this.feed.need(this.pace.lookAhead);
    this.#append(this.pace.lookAhead);
  }

  /** Reads ahead without adding to the window, to learn whether the document is long enough to allow more expansion. */
  *countMore(): StreamTask<void> {
    const { feed } = this;
    const wanted = Math.min(2 * this.counted + WINDOW_SIZES.step, feed.taken + this.maxHeld);
    yield* feed.need(wanted - feed.taken);
    const known = Math.min(wanted, feed.taken + feed.length);
    this.canAllowMore = known > this.counted;
    this.counted = Math.max(this.counted, known);
  }

  /** Refuses what starts at this place, as it is too long to be held. */
  refuse(what: string, { source, start }: Omit<Span, "end">, advice?: string): never {
    const problem = `${what} is too long to be held in memory${advice === undefined ? "" : `; ${advice}`}`;
    return fail({
      code: "limit-exceeded",
      ...pastLimit(problem, "maxBufferLength", this.limits),
      span: { source, start, end: start + 1 },
    });
  }

  get #step(): number {
    const { feed, pace } = this;
    if (pace.whole === null) return WINDOW_SIZES.shortStep;
    return feed.taken === 0 && feed.length <= pace.whole ? pace.whole : WINDOW_SIZES.step;
  }

  /** How much text may be added. This keeps the window so short that markup beyond the limit is always noticed here. */
  #roomFor(start: number | null): number {
    const { window, maxHeld } = this;
    const opening = start === null ? "" : window.slice(start, start + LONGEST_KEYWORD);
    // Character data may grow further, until it is long enough for its middle to be discarded.
    const max = opening !== "" && isCharacterData(opening) ? Math.max(maxHeld, 4 * WINDOW_SIZES.longText) : maxHeld;
    const room = max - (window.length - (start ?? 0));
    if (room > 0) return Math.min(room, maxHeld);
    const what = start === null ? "what comes up to the start tag of the root" : describeMarkup(opening);
    return this.refuse(what, { source: window, start: start ?? 0 });
  }

  #overflow(start: number): never {
    const message = `what starts here does not end within ${MAX_INPUT_BYTES} characters, which is all that a JavaScript string holds; end it, or split it`;
    return fail({ code: "input-too-large", message, span: { source: this.window, start, end: start + 1 } });
  }

  /** Waits for text in which some markup ends. If restarts have become costly, it waits for more than that. */
  *#awaitMarkup(max: number, cost: number): StreamTask<void> {
    const { feed } = this;
    this.#repeats += cost;
    if (this.#repeats > FREE_REPEATS + REPEATS_PER_CHARACTER * feed.taken) yield* feed.need(Math.min(max, cost));
    do yield* feed.need(feed.length + Number(!feed.hasMarkupEnd));
    while (!feed.hasMarkupEnd && feed.length < max && !feed.isOver);
  }

  #append(max: number): void {
    const { feed } = this;
    this.window.append(feed.take(max), feed.isAscii);
    this.counted = Math.max(this.counted, feed.taken);
    if (!feed.isOver || feed.length > 0) return;
    this.#isAtFailure = feed.failure !== null;
    this.isEnd = !this.#isAtFailure;
    this.canAllowMore = false;
    this.lookAhead = LONGEST_KEYWORD;
  }
}

function describeMarkup(opening: string): string {
  if (opening.startsWith("<!--")) return 'this comment, which may lack its "-->",';
  if (opening.startsWith("<?")) return 'this processing instruction, which may lack its "?>",';
  return isCharacterData(opening) ? "this text" : "this tag";
}
