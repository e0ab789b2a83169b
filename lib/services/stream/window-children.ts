import { tag } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import type { State } from "../../schema/schema";
import { type Child, childName, childrenOf } from "../../tree/children";
import { isGap } from "../../tree/cut";
import { Kind, Row } from "../../tree/rows";
import type { ChildRun } from "../../validator/advisor";
import { ChildrenChecker } from "../../validator/children";
import type { Frame } from "../../validator/frame";
import type { Matcher, Point } from "../../validator/matcher";
import { Rank, type Report } from "../../validator/report";

/** A change to one child seldom mends a fault that is more than this many children further on. */
const LOOK_AHEAD = 64;
/** It takes this many children that belong outside an element to doubt that it has an end tag. */
const MIN_OUTSIDE = 8;

/** How far the children of an element have been checked: up to this row, which leaves the model in this state. */
interface Resumption {
  row: number;
  readonly state: State;
}

/** Checks the children of elements that are longer than a window, a part at a time, before those rows are discarded. */
export class WindowChildrenChecker extends ChildrenChecker {
  /** For the open elements that have lost children to a cut. */
  readonly #resumptions = new WeakMap<Frame, Resumption>();
  /**
   * For the open elements that seem to lack their end tag, which recovery reports once the document shows it: the first
   * child that was not reported for that reason.
   */
  readonly #unclosed = new WeakMap<Frame, { row: number; readonly span: Span }>();
  /** The row of the last such element. Its parent may be unclosed too, though this is its only child at fault. */
  #lastUnclosed: number = Row.None;
  #innermost: Frame | null = null;

  constructor(report: Report) {
    super(report);
    report.tree.onCut?.((cut) => {
      this.#lastUnclosed = Row.None;
      for (let frame = this.#innermost; frame !== null; frame = frame.outer)
        for (const each of [this.#resumptions.get(frame), this.#unclosed.get(frame)])
          if (each !== undefined) each.row = cut.row(each.row);
    });
  }

  override checkAtEnd(frame: Frame): void {
    // Recovery may have found since that the start tag was meant as an end tag.
    if (this.report.table.kind(frame.row) !== Kind.Element) return;
    if (this.#resumptions.has(frame)) this.#check(frame, null);
    else super.checkAtEnd(frame);
    this.#reportUnlisted(frame);
  }

  /** Checks the children before the row `end`, in `innermost` and the elements around it. */
  checkBefore(innermost: Frame | null, end: number): void {
    this.#innermost = innermost;
    for (let frame = innermost; frame !== null; frame = frame.outer) {
      frame.isFaulty ||= !this.#goesOnWell(frame, end);
      if (frame.isFaulty) this.#check(frame, end);
      else this.#resumptions.set(frame, { row: end, state: frame.state });
    }
  }

  /** Whether the first children from the row `end` on fit. If not, an earlier child may be to blame. */
  #goesOnWell(frame: Frame, end: number): boolean {
    const [{ row, state }, matcher] = [frame, this.report.matcherOf(frame)];
    if (matcher.automaton === null) return true;
    const { table, binding } = this.report;
    const children: Child[] = [];
    for (let next = end; next < table.after(row) && children.length < LOOK_AHEAD; next = table.after(next)) {
      const name = table.parent(next) !== row ? null : binding ? binding.childName(next) : childName(table, next);
      if (name !== null) children.push({ name, row: next, last: next });
    }
    return matcher.run(state, children) !== null;
  }

  /** Checks the children that are new since the last cut, up to the row `end` or to the end tag. */
  #check(frame: Frame, end: number | null): void {
    const { report } = this;
    const { row } = frame;
    const matcher = report.matcherOf(frame);
    if (matcher.automaton === null || !report.hasRoomFor(row)) return;
    const from = this.#resumptions.get(frame) ?? { row: 0, state: matcher.start };
    const children = report.childrenOf(row).filter((child) => child.row >= from.row);
    const stop = end === null ? null : children.findLastIndex((child) => child.row < end) + 1;

    const isDoubted = report.doubts(row);
    const done = isDoubted
      ? { at: stop ?? children.length, state: matcher.anywhere }
      : this.#checkRun(frame, { element: row, type: matcher.type, children, start: from.state, stop });
    if (isDoubted) this.reportUndeclaredAmong(children.slice(0, done.at), matcher);
    if (end === null) return;
    const next = children.at(Math.min(done.at, children.length))?.row ?? (children.at(-1)?.last ?? 0) + 1;
    this.#resumptions.set(frame, { row: Math.max(next, end, from.row), state: done.state });
    if (done.at !== stop || isDoubted || this.#unclosed.has(frame)) return;
    frame.state = done.state;
    frame.isFaulty = false;
  }

  #checkRun(frame: Frame, run: ChildRun): Point {
    const matcher = this.report.matcherOf(frame);
    const { children, start, stop } = run;
    const { at, state } = matcher.match(start, children);
    if (at === children.length && (stop !== null || state.isFinal))
      return matcher.match(start, children, 0, stop ?? children.length);
    if (stop !== null && at < stop && this.#seemsUnclosed(frame, children.slice(at))) {
      const { row } = children[at];
      if (!this.#unclosed.has(frame)) this.#unclosed.set(frame, { row, span: this.report.tagName(row) });
      this.reportUndeclaredAmong(children.slice(at, stop), matcher);
      return { at: stop, state };
    }
    // Children that fit each other, but not those that were discarded, have one fault between them.
    const isNewRun =
      at === 0 &&
      start !== matcher.start &&
      matcher.match(start, children, 1, Math.min(2, children.length)).at === 1 &&
      matcher.run(matcher.anywhere, children) !== null;
    return isNewRun ? this.reportInOrder(run, 0, start) : this.explain(run);
  }

  /** Whether the first of these children belongs outside the element, as do most of the others. */
  #seemsUnclosed(frame: Frame, rest: readonly Child[]): boolean {
    const around = new Set<Matcher>();
    for (let { outer } = frame; outer !== null; outer = outer.outer) around.add(this.report.matcherOf(outer));
    const belongsOutside = (name: string): boolean =>
      this.report.matcherOf(frame).excludes(name) && [...around].some((matcher) => !matcher.excludes(name));
    const names = new Set([...new Set(rest.map(({ name }) => name))].filter(belongsOutside));
    const count = rest.filter(({ name }) => names.has(name)).length;
    const isSuspect = this.#unclosed.has(frame) || rest[0].row === this.#lastUnclosed;
    const seems = names.has(rest[0].name) && 2 * count > rest.length && (isSuspect || count >= MIN_OUTSIDE);
    if (seems) this.#lastUnclosed = frame.row;
    return seems;
  }

  /** If an element that seemed to lack its end tag has one after all, its children were at fault. */
  #reportUnlisted(frame: Frame): void {
    const { report } = this;
    const { table } = report;
    const { row } = frame;
    const first = this.#unclosed.get(frame);
    if (first === undefined || report.doubts(row)) return;
    const hasGap = childrenOf(table, row).some((child) => isGap(table, child.row));
    if (!hasGap && table.parent(first.row) !== row) return;
    report.add(table.after(row) + Rank.EndTagBefore, {
      code: "element-not-allowed",
      message: `${tag(table.name(row))} has more children that belong outside it than are listed; end it earlier, or move them out`,
      span: report.endTag(row),
      related: { message: "the first is", span: first.span },
    });
  }
}
