import { explainOverflow, fail } from "../../base/diagnostics/finding";
import { Source, type TextRange } from "../../base/text/source";
import { Size } from "../../parser/budget";
import { releaseText } from "../../parser/cursor";
import type { Settings } from "../../parser/options";
import { Parser } from "../../parser/parser";
import { intercept, type ParseTask } from "../../resolver/drive";
import type { EntityRequest } from "../../resolver/types";
import { Cut, type CutPlan } from "../../tree/cut";
import type { Tree } from "../../tree/tree";
import type { Feed, StreamTask } from "./feed";
import { Intake, type Pace } from "./intake";
import { droppableRanges } from "./long-text";
import { WINDOW_SIZES } from "./sizes";
import { Need, PostponedFault, Underflow, View } from "./view";

/** Prepares the window's new parser. Returns a function that starts its productions, or starts them again. */
export type ParserSetup = (window: Window) => () => ParseTask<void>;

type WindowTree = Tree & Required<Pick<Tree, "onCut">>;

/**
 * Rereading one character of a prolog, or restarting in one open element, costs as much as this many characters of
 * text.
 */
const RESTART_COST = 32;

/**
 * Reads a document with the usual productions, in a text that grows at its end and is cut behind the cursor. What is
 * left after a cut is a document with its middle missing, so recovery, the validator and the fixes work on it as on any
 * other. Cuts depend on the text alone, which is why the sizes of the chunks never change a result.
 */
export class Window {
  /** A prolog cannot be taken back, so until the root has started, each longer text is read by a new parser. */
  p!: Parser;
  readonly intake: Intake;
  /** The new number of the first row that the last cut has kept. */
  firstKept: number = 0;
  /** Whether the text of an element has to be kept whole, however long it is. */
  needsText: ((element: number) => boolean) | null = null;
  #view!: View;
  #resume!: () => ParseTask<void>;
  #need: Need = Need.Rest;
  /** How much of the document the parser has counted as read. */
  #counted: number = 0;
  /** The resolver's answers, so that it is asked once however often the prolog is read. */
  readonly #answers = new Map<string, unknown>();
  /** What the parser had counted against `maxMemory` at the first cut, apart from names. */
  #lastingBytes: number | null = null;
  #tree: WindowTree | null = null;
  readonly #cutListeners: ((cut: Cut) => void)[] = [];

  constructor(
    feed: Feed,
    private readonly settings: Settings,
    pace: Pace,
    private readonly start: ParserSetup,
  ) {
    this.intake = new Intake(new Source("", settings.url, true), feed, pace, settings.options.limits);
    this.#startParser();
  }

  /** The rows in the window, which grow and are cut as it moves. Ask for it only once the root has started. */
  get tree(): WindowTree {
    const { budget } = this.p;
    return (this.#tree ??= {
      ...this.p.treeSoFar(),
      get allowance(): number {
        return budget.allowance;
      },
      onCut: (listener) => this.#cutListeners.push(listener),
    });
  }

  /** Reads to the end of the window, or to where more text is needed. Returns true at the end of the document. */
  *read(): StreamTask<boolean> {
    const { intake } = this;
    while (!(yield* this.#readView())) {
      const { p } = this;
      if (p.builder.hasRoot) p.backToMark();
      if (!p.builder.hasRoot || this.#view.canMeet(this.#need)) continue;
      if (intake.due === 0) {
        p.builder.pause();
        return false;
      }
      yield* intake.fill(this.#need === Need.Rest ? WINDOW_SIZES.view / 4 + this.#view.unfinished : Infinity);
    }
    this.p.builder.pause();
    return true;
  }

  /** Adds text, after `read` has stopped for it. */
  extend(): StreamTask<void> {
    const { p, intake } = this;
    if (this.#need === Need.Allowance) return intake.countMore();
    const hasFault = this.#need === Need.LookAhead;
    if (!p.builder.hasRoot) return intake.extend({ start: null, hasFault, cost: RESTART_COST * p.budget.read });
    return intake.extend({
      start: p.position,
      hasFault,
      cost: this.#view.unfinished + RESTART_COST * p.openNames.length,
    });
  }

  /**
   * The ranges of long text after the cursor that a cut can drop. They have been checked only if `read` reached the
   * window's end.
   */
  gaps(): TextRange[] {
    const ranges = this.#need === Need.Rest ? droppableRanges(this.intake.window, this.p.position) : [];
    return ranges.length > 0 && this.needsText?.(this.p.builder.parent) === true ? [] : ranges;
  }

  /** Discards rows and text as planned. This is the one place from which all that hold rows learn of a cut. */
  cut(plan: CutPlan): void {
    const { p } = this;
    const { budget, builder, names } = p;
    const cut = new Cut(builder.table, plan);
    for (const listener of this.#cutListeners) listener(cut);
    cut.apply();
    p.moveWith(cut);
    this.intake.window = cut.after;
    this.firstKept = cut.row(cut.firstKept);
    this.#answers.clear();
    const bytesOfNames = Size.Name * names.byId.length;
    budget.bytes = (this.#lastingBytes ??= budget.bytes - bytesOfNames) + bytesOfNames;
    for (const { length } of builder.table.storedValues) budget.bytes += Size.String + length;
  }

  /** Runs the productions on their next text. Returns false if they need more. */
  *#readView(): StreamTask<boolean> {
    const isProlog = !this.p.builder.hasRoot;
    if (isProlog) {
      yield* this.extend();
      this.#startParser();
    }
    const { p, intake } = this;
    p.budget.read += intake.counted - this.#counted;
    this.#counted = intake.counted;
    this.#view.meet(isProlog ? Need.LookAhead : this.#need);
    try {
      yield* isProlog ? intercept(this.#resume(), (request) => this.#askOnce(request)) : this.#resume();
      return true;
    } catch (error) {
      if (error instanceof PostponedFault) {
        yield* intake.addLookAhead();
        fail(error.finding, error.options);
      }
      if (!(error instanceof Underflow)) return explainOverflow(error, "the document", p.span(p.pos));
      this.#need = error.need;
      return false;
    } finally {
      releaseText();
    }
  }

  #startParser(): void {
    const p = (this.p = new Parser(this.intake.window, this.settings, "document"));
    p.builder.table.sources.reserveWindow();
    p.window = this.#view = new View(p, this.intake);
    this.#counted = p.budget.read;
    this.#resume = this.start(this);
  }

  *#askOnce(request: EntityRequest): ParseTask<unknown> {
    const key = JSON.stringify(request);
    const answer = this.#answers.has(key) ? this.#answers.get(key) : yield request;
    if (!this.p.builder.hasRoot) this.#answers.set(key, answer);
    return answer;
  }
}
