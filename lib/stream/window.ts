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
import { LONGEST_KEYWORD, Need, Postponed, Underflow, UnderflowHooks } from "./underflow";

/** How a window moves. */
export interface Pace {
  /** How much text it starts with. Null to take the text as it comes, and not in steps that only the text decides. */
  readonly first: number | null;
  /** How much text a fault needs after it. */
  readonly lookAhead: number;
  /** Whether the whole document is in memory anyway. Then nothing is too long to be held. */
  readonly isInMemory: boolean;
}

/** Prepares a new parser, and gives what starts its productions, or starts them again. */
export type Start = (p: Parser) => () => Reading<void>;

/** Taking text as it comes may copy or read this many characters again, and this many more for each of the document's. */
const FREE_REPEATS = 1 << 26;
const REPEATS_PER_CHARACTER = 16;
/** To read a character of a prolog takes as long as to copy this many. */
const PROLOG_COST = 32;
/** The start of a reference. One that is cut short would end the text before it, so no window ends with one. */
const UNFINISHED_REFERENCE = /&[#\w]*$/y;

/** Reads a document with the usual productions, in a text that grows at its end and is cut behind the cursor. */
export class Window {
  /** Until the root has started, each longer text is read by a new parser. */
  p!: Parser;
  #hooks!: UnderflowHooks;
  #resume!: () => Reading<void>;
  #source: Source;
  #need: Need = Need.Rest;
  /** The end of the text that has been taken from the feed, if it is an unfinished reference. */
  #heldBack: string = "";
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
    this.#startParser();
  }

  /** Reads to the end of the window, or to where it needs more text. True at the end of the document. */
  *read(): Streaming<boolean> {
    for (;;) {
      if (!this.p.builder.hasRoot) {
        yield* this.extend();
        this.#startParser();
      }
      const { p } = this;
      try {
        yield* p.builder.hasRoot ? this.#resume() : this.#withAnswers(this.#resume());
        return true;
      } catch (error) {
        if (error instanceof Postponed) yield* this.#fail(error);
        if (!(error instanceof Underflow)) return explainOverflow(error, "the document", p.span(p.pos));
        this.#need = error.need;
        if (p.builder.hasRoot) p.backToMark();
        if (p.builder.hasRoot) return false;
      } finally {
        p.builder.pause();
        releaseText();
      }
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
    // A window that keeps much grows by as much, so that no text is copied often.
    const { length } = this.#source.text;
    const most = Math.min(this.#room(), Math.max(this.#step, Math.min(length, MAX_INPUT_BYTES - length)));
    yield* this.pace.first === null ? this.#awaitMarkup(most) : feed.need(most + 1);
    this.#append(most);
    this.#count(feed.taken);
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
    const { first } = this.pace;
    return first === null ? WINDOW_SIZES.shortStep : this.feed.taken === 0 ? first : WINDOW_SIZES.step;
  }

  #startParser(): void {
    const earlier = this.#hooks as UnderflowHooks | undefined;
    const p = (this.p = new Parser(this.#source, this.settings, "document"));
    p.builder.table.reserveWindow();
    p.budget.read = this.#counted;
    p.window = this.#hooks = new UnderflowHooks(p, earlier?.lookAhead ?? this.pace.lookAhead);
    this.#hooks.isLast = earlier?.isLast ?? false;
    this.#hooks.canAllowMore = earlier?.canAllowMore ?? true;
    this.#resume = this.start(p);
  }

  /** How much text may be added. No markup can get longer than the limit without showing it here. */
  #room(): number {
    const { p, mostHeld } = this;
    if (this.#need === Need.LookAhead) return Math.max(mostHeld, this.pace.lookAhead);
    const { text } = this.#source;
    const start = p.builder.hasRoot ? p.pos : 0;
    const held = text.length - start + this.#heldBack.length;
    // Character data is left to get long enough to lose its middle.
    const isData = p.builder.hasRoot && start < text.length && isCharacterData(text, start);
    const room = (isData ? Math.max(mostHeld, 4 * WINDOW_SIZES.longText) : mostHeld) - held;
    if (room > 0) return Math.min(room, mostHeld);
    const what = p.builder.hasRoot ? describeMarkup(text, start) : "what comes up to the start tag of the root";
    return this.refuse(what, this.#source, start);
  }

  /** Waits for text in which some markup ends. Where that has often meant to start over, it waits for more. */
  *#awaitMarkup(most: number): Streaming<void> {
    const { feed, p } = this;
    const { length } = this.#source.text;
    this.#repeats += p.builder.hasRoot ? length : PROLOG_COST * p.budget.read;
    if (this.#repeats > FREE_REPEATS + REPEATS_PER_CHARACTER * feed.taken) yield* feed.need(Math.min(most, length));
    do yield* feed.need(feed.length + Number(!feed.hasMarkupEnd));
    while (!feed.hasMarkupEnd && feed.length < most && !feed.isOver);
  }

  #append(most: number): void {
    const { feed } = this;
    const hooks = this.#hooks;
    const texts = [this.#heldBack, ...feed.take(most)];
    const isAll = feed.isOver && feed.length === 0;
    this.#heldBack = isAll ? "" : takeUnfinishedReference(texts);
    try {
      this.#source.append(texts, feed.isAscii);
    } catch (error) {
      explainOverflow(error, "what has to be held of the document", this.p.span(this.p.pos));
    }
    this.p.rereadWindow();
    this.#isAtFailure = isAll && feed.failure !== null;
    hooks.isLast = isAll && feed.failure === null;
    if (isAll) hooks.canAllowMore = false;
    if (this.#isAtFailure) hooks.lookAhead = LONGEST_KEYWORD;
  }

  /** Reads ahead, without parsing, to see whether the document is twice as long as is known so far. */
  *#allowMore(): Streaming<void> {
    const { feed } = this;
    const wanted = Math.min(2 * this.#counted + WINDOW_SIZES.step, feed.taken + this.mostHeld);
    yield* feed.need(wanted - feed.taken);
    const known = Math.min(wanted, feed.taken + feed.length);
    this.#hooks.canAllowMore = known > this.#counted;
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

function takeUnfinishedReference(texts: string[]): string {
  let rest = "";
  let index = texts.length - 1;
  for (; index > 0 && /^[#\w]*$/.test(texts[index]); index--) rest = texts[index] + rest;
  const text = texts[index];
  const start = text.lastIndexOf("&");
  UNFINISHED_REFERENCE.lastIndex = start;
  if (start < 0 || !UNFINISHED_REFERENCE.test(text)) return "";
  texts.length = index + 1;
  texts[index] = text.slice(0, start);
  return text.slice(start) + rest;
}

function describeMarkup(text: string, start: number): string {
  if (text.startsWith("<!--", start)) return 'this comment, which may lack its "-->",';
  if (text.startsWith("<?", start)) return 'this processing instruction, which may lack its "?>",';
  return isCharacterData(text, start) ? "this text" : "this tag";
}
