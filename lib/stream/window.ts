import { explainOverflow, fail } from "../diagnostics/finding";
import { MAX_INPUT_BYTES } from "../input/decode";
import { limitMessage } from "../input/limits";
import { Size } from "../parser/budget";
import { releaseText } from "../parser/cursor";
import type { Settings } from "../parser/options";
import { Parser } from "../parser/parser";
import type { Reading } from "../resolve/drive";
import { Source } from "../text/source";
import type { Cut } from "../tree/cut";
import type { Feed, Streaming } from "./feed";
import { isCharacterData } from "./long-text";
import { WINDOW_SIZES } from "./sizes";
import { type Beyond, LONGEST_KEYWORD, Need, Postponed, Underflow, View } from "./view";

/** How a window moves. */
export interface Pace {
  /** A document up to this length is one window. Null to take the text as it comes, not in steps that only it decides. */
  readonly whole: number | null;
  /** How much text a fault needs after it. */
  readonly lookAhead: number;
  /** Whether the whole document is in memory anyway. Then nothing is too long to be held. */
  readonly isInMemory: boolean;
}

/** Prepares a new parser, and gives what starts its productions, or starts them again. */
export type Start = (p: Parser) => () => Reading<void>;

/** Taking text as it comes may read this many characters again, and this many more for each of the document's. */
const FREE_REPEATS = 1 << 26;
const REPEATS_PER_CHARACTER = 16;
/** A character of a prolog, or an open element, takes as long as this many characters of text. */
const STEP_COST = 32;

/** Reads a document with the usual productions, in a text that grows at its end and is cut behind the cursor. */
export class Window {
  /** Until the root has started, each longer text is read by a new parser. */
  p!: Parser;
  #view!: View;
  readonly #beyond: Beyond;
  #resume!: () => Reading<void>;
  #source: Source;
  #need: Need = Need.Rest;
  /** How much text belongs to the window, and has not been added yet. */
  #due: number = 0;
  /** How much of the document counts as read. */
  #counted: number = 0;
  #repeats: number = 0;
  /** Whether the window has all the text before a failure of the feed. */
  #isAtFailure: boolean = false;
  /** So that the resolver is asked once, however often the prolog is read. */
  readonly #answers = new Map<string, unknown>();
  /** What the parser had counted against `maxMemory` at the first cut, apart from names. */
  #lastingBytes: number | null = null;

  constructor(
    private readonly feed: Feed,
    private readonly settings: Settings,
    private readonly pace: Pace,
    private readonly start: Start,
  ) {
    this.#source = new Source("", settings.url, true);
    this.#beyond = { isEnd: false, lookAhead: pace.lookAhead, canAllowMore: true };
    this.#startParser();
  }

  /** Reads to the end of the window, or to where it needs more text. True at the end of the document. */
  *read(): Streaming<boolean> {
    for (;;) {
      const isProlog = !this.p.builder.hasRoot;
      if (isProlog) {
        yield* this.extend();
        this.#startParser();
      }
      const { p } = this;
      this.#view.meet(isProlog ? Need.LookAhead : this.#need);
      try {
        yield* isProlog ? this.#withAnswers(this.#resume()) : this.#resume();
        p.builder.pause();
        return true;
      } catch (error) {
        if (error instanceof Postponed) yield* this.#fail(error);
        if (!(error instanceof Underflow)) return explainOverflow(error, "the document", p.span(p.pos));
        this.#need = error.need;
      } finally {
        releaseText();
      }
      if (p.builder.hasRoot) p.backToMark();
      if (!p.builder.hasRoot || this.#view.canMeet(this.#need)) continue;
      if (this.#due > 0) {
        yield* this.#fill(this.#need === Need.Rest ? WINDOW_SIZES.view / 4 + this.#view.unfinished : Infinity);
        continue;
      }
      p.builder.pause();
      return false;
    }
  }

  /** Adds text, after `read` has stopped for it. */
  *extend(): Streaming<void> {
    const { feed } = this;
    if (this.#need === Need.Allowance) {
      yield* this.#allowMore();
      return;
    }
    if (this.#isAtFailure) feed.failure?.(this.#source);
    if (this.#source.length >= MAX_INPUT_BYTES) this.#overflow();
    if (feed.taken === 0 && this.pace.whole !== null) yield* feed.need(this.pace.whole + 1);
    // A window that keeps much grows by as much, so that no text is copied often.
    const { length } = this.#source;
    const most = Math.min(this.#room(), Math.max(this.#step, length), MAX_INPUT_BYTES - length);
    if (this.pace.whole === null) {
      yield* this.#awaitMarkup(most);
      this.#append(most);
    } else {
      this.#due = most;
      yield* this.#fill(this.#need === Need.Rest && this.p.builder.hasRoot ? 1 : Infinity);
    }
  }

  /** Adds at least this much of what is due. To parse each chunk as it comes lets the source work on the next. */
  *#fill(least: number): Streaming<void> {
    const { feed } = this;
    yield* feed.need(Math.min(least, this.#due));
    // Whether the document ends with the window shows only with the next character.
    if (feed.length >= this.#due) yield* feed.need(this.#due + 1);
    const count = Math.min(feed.length, this.#due);
    this.#due = feed.isOver && feed.length === count ? 0 : this.#due - count;
    this.#append(count);
  }

  /** Moves the window on. Whoever holds rows or spans has to follow the cut. */
  apply(cut: Cut): void {
    const { p } = this;
    const { budget, builder, names } = p;
    cut.apply();
    p.follow(cut);
    this.#source = cut.after;
    this.#answers.clear();
    budget.bytes =
      (this.#lastingBytes ??= budget.bytes - Size.Name * names.byId.length) + Size.Name * names.byId.length;
    for (const { length } of builder.table.stored) budget.bytes += Size.String + length;
  }

  /** Refuses what starts at `start`, as it is too long to be held. */
  refuse(what: string, source: Source, start: number): never {
    const message = limitMessage(`${what} is too long to be held in memory`, "maxBufferLength", this.p.limits);
    return fail({ code: "limit-exceeded", message, span: { source, start, end: start + 1 } });
  }

  get mostHeld(): number {
    return this.pace.isInMemory ? Infinity : Math.floor(this.p.limits.maxBufferLength);
  }

  get #step(): number {
    const { feed, pace } = this;
    if (pace.whole === null) return WINDOW_SIZES.shortStep;
    return feed.taken === 0 && feed.length <= pace.whole ? pace.whole : WINDOW_SIZES.step;
  }

  #startParser(): void {
    const p = (this.p = new Parser(this.#source, this.settings, "document"));
    p.builder.table.reserveWindow();
    p.budget.read = this.#counted;
    p.window = this.#view = new View(p, this.#beyond);
    this.#resume = this.start(p);
  }

  /** How much text may be added. No markup can get longer than the limit without showing it here. */
  #room(): number {
    const { p, mostHeld } = this;
    if (this.#need === Need.LookAhead) return Math.max(mostHeld, this.pace.lookAhead);
    const source = this.#source;
    const start = p.builder.hasRoot ? p.position : 0;
    const opening = source.slice(start, start + LONGEST_KEYWORD);
    // Character data is left to get long enough to lose its middle.
    const isData = p.builder.hasRoot && opening !== "" && isCharacterData(opening);
    const room = (isData ? Math.max(mostHeld, 4 * WINDOW_SIZES.longText) : mostHeld) - (source.length - start);
    if (room > 0) return Math.min(room, mostHeld);
    const what = p.builder.hasRoot ? describeMarkup(opening) : "what comes up to the start tag of the root";
    return this.refuse(what, source, start);
  }

  #overflow(): never {
    const { p } = this;
    const start = p.builder.hasRoot ? p.position : 0;
    const message = `what starts here does not end within ${MAX_INPUT_BYTES} characters, which is all that a JavaScript string holds`;
    return fail({ code: "input-too-large", message, span: { source: this.#source, start, end: start + 1 } });
  }

  /** Waits for text in which some markup ends. Where that has often meant to start over, it waits for more. */
  *#awaitMarkup(most: number): Streaming<void> {
    const { feed, p } = this;
    const again = p.builder.hasRoot
      ? this.#view.unfinished + STEP_COST * p.openNames.length
      : STEP_COST * p.budget.read;
    this.#repeats += again;
    if (this.#repeats > FREE_REPEATS + REPEATS_PER_CHARACTER * feed.taken) yield* feed.need(Math.min(most, again));
    do yield* feed.need(feed.length + Number(!feed.hasMarkupEnd));
    while (!feed.hasMarkupEnd && feed.length < most && !feed.isOver);
  }

  #append(most: number): void {
    const { feed } = this;
    const beyond = this.#beyond;
    this.#source.append(feed.take(most), feed.isAscii);
    this.#count(feed.taken);
    if (!feed.isOver || feed.length > 0) return;
    this.#isAtFailure = feed.failure !== null;
    beyond.isEnd = !this.#isAtFailure;
    beyond.canAllowMore = false;
    beyond.lookAhead = LONGEST_KEYWORD;
  }

  /** Reads ahead, without parsing, to see whether the document is twice as long as is known so far. */
  *#allowMore(): Streaming<void> {
    const { feed } = this;
    const wanted = Math.min(2 * this.#counted + WINDOW_SIZES.step, feed.taken + this.mostHeld);
    yield* feed.need(wanted - feed.taken);
    const known = Math.min(wanted, feed.taken + feed.length);
    this.#beyond.canAllowMore = known > this.#counted;
    this.#count(known);
  }

  #count(characters: number): void {
    this.p.budget.read += Math.max(0, characters - this.#counted);
    this.#counted = Math.max(characters, this.#counted);
  }

  *#fail({ finding, options }: Postponed): Streaming<never> {
    yield* this.feed.need(this.pace.lookAhead);
    this.#append(this.pace.lookAhead);
    return fail(finding, options);
  }

  *#withAnswers(reading: Reading<void>): Reading<void> {
    for (let step = reading.next(); step.done !== true;) {
      const key = JSON.stringify(step.value);
      let answer = this.#answers.get(key);
      try {
        if (!this.#answers.has(key)) answer = yield step.value;
      } catch (error) {
        step = reading.throw(error);
        continue;
      }
      if (!this.p.builder.hasRoot) this.#answers.set(key, answer);
      step = reading.next(answer);
    }
  }
}

function describeMarkup(opening: string): string {
  if (opening.startsWith("<!--")) return 'this comment, which may lack its "-->",';
  if (opening.startsWith("<?")) return 'this processing instruction, which may lack its "?>",';
  return isCharacterData(opening) ? "this text" : "this tag";
}
