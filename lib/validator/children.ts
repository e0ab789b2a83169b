import { pastLimit } from "../base/diagnostics/facts";
import { declaredAt } from "../base/diagnostics/finding";
import { tag } from "../base/messages/wording";
import type { ElementType, State } from "../schema/schema";
import { type Child, GAP, TEXT } from "../tree/children";
import type { ChildRun } from "./advisor";
import type { Frame } from "./frame";
import type { Matcher, Point } from "./matcher";
import { reportIncomplete, reportMisfit, reportUndeclared } from "./misfits";
import type { Report } from "./report";

/** Finds which children are to blame, in an element whose children do not fit its content model. */
export class ChildrenChecker {
  #hasGivenUp: boolean = false;

  constructor(protected readonly report: Report) {}

  checkAtEnd(frame: Frame): void {
    const { report } = this;
    const [{ row }, matcher] = [frame, report.matcherOf(frame)];
    if (matcher.automaton === null || !report.hasRoomFor(row)) return;
    const children = report.childrenOf(row);
    if (report.doubts(row)) this.reportUndeclaredAmong(children, matcher);
    else this.explain({ element: row, type: matcher.type, children, start: matcher.start, stop: null });
  }

  /** Reports at `row` that the model of `element` has exceeded `maxTransitions`. No model is checked after that. */
  giveUp(row: number, element: number, type: ElementType): void {
    const { report } = this;
    if (this.#hasGivenUp) return;
    this.#hasGivenUp = true;
    const problem = `the content model of ${tag(report.table.name(element))} takes too many transitions, so no content model is checked from here on`;
    report.add(row, {
      code: "validation-limit-exceeded",
      ...pastLimit(problem, "maxTransitions", report.tree.options.limits),
      span: report.tagName(row),
      related: declaredAt(type),
    });
  }

  /**
   * Reports the advisor's explanation, or a plain one where the advisor gives up. Returns the point that is reached.
   */
  protected explain(run: ChildRun): Point {
    const { matchers } = this.report;
    const { type, children, start, stop } = run;
    const matcher = matchers.of(type);
    const { at, state, isComplete } = matchers.meter.isSpent
      ? { at: 0, state: start, isComplete: false }
      : this.report.advisor.explainContent(run);
    const own = matcher.adopt(state);
    if (!isComplete) return this.reportInOrder(run, at, own);
    return stop === null ? { at, state: own } : matcher.match(own, children, at, stop);
  }

  /** An undeclared child is at fault, whatever its siblings were meant to be. */
  protected reportUndeclaredAmong(children: readonly Child[], matcher: Matcher): void {
    const { report } = this;
    for (const { name, row } of children) {
      const isUndeclared = name !== TEXT && name !== GAP && matcher.excludes(name) && report.schema.lacks(name);
      if (isUndeclared && report.hasRoomFor(row)) reportUndeclared(report, row, {});
    }
  }

  /**
   * Reports each child from `first` on that does not fit, and goes on from any place in the model. So a later sibling
   * is reported only if no valid content could end with it, which takes a second fault.
   */
  protected reportInOrder(run: ChildRun, first: number, start: State): Point {
    const { report } = this;
    const { element, type, children, stop } = run;
    const matcher = report.matchers.of(type);
    let state = start;
    for (const child of children.slice(first, stop ?? children.length)) {
      const next = matcher.step(state, child.name);
      if (next === null) this.#reportChild(run, matcher, state, child);
      state = next ?? (child.name === TEXT ? state : matcher.anywhere);
    }
    if (stop === null && !state.isFinal) {
      const expected = matcher.expected(state);
      if (report.matchers.meter.isSpent) this.giveUp(element, element, type);
      else reportIncomplete(report, run, { expected });
    }
    return { at: Math.max(first, stop ?? children.length), state };
  }

  #reportChild(run: ChildRun, matcher: Matcher, state: State, child: Child): void {
    const { report } = this;
    if (!report.hasRoomFor(child.row)) return;
    const expected = matcher.expected(state);
    const isInModel = matcher.allows(child.name);
    const { isSpent } = report.matchers.meter;
    if (isSpent) this.giveUp(child.row, run.element, run.type);
    if (!isSpent || child.name === TEXT || (!isInModel && report.schema.lacks(child.name)))
      reportMisfit(report, run, child, isInModel, { expected });
  }
}
