import { pastLimit } from "../base/diagnostics/facts";
import { declaredAt } from "../base/diagnostics/finding";
import type { ElementDecl } from "../schema/dtd/declarations";
import type { Span } from "../base/text/source";
import { tag } from "../base/text/wording";
import { type Child, childName, childrenOf, GAP, TEXT } from "../tree/children";
import { type Cut, isGap } from "../tree/cut";
import { Kind, Row } from "../tree/rows";
import type { Part, Reached } from "./advisor";
import type { Dfa, Meter, State } from "./dfa";
import type { ElementType, Frame } from "./frame";
import { reportIncomplete, reportMisfit, reportUndeclared } from "./misfits";
import { Rank, type Report } from "./report";

/** A change to one child seldom mends a fault that is further on than this. */
const NEXT_CHILDREN = 64;
/** It takes this many children that belong outside an element to doubt that it has an end tag. */
const FEWEST_OUTSIDE = 8;

/** An element with a content model. */
interface Modelled {
  readonly row: number;
  readonly declaration: ElementDecl;
  readonly dfa: Dfa;
}

/** How far the children of an element have been judged: up to this row, which leaves the model in this state. */
interface Resumption {
  row: number;
  readonly state: State | null;
}

/** Finds which children are to blame where they do not fit a content model. */
export class ChildrenChecker {
  /** For the open elements that have lost children to a cut. */
  readonly #resumptions = new WeakMap<Frame, Resumption>();
  /**
   * Those of them that seem to lack their end tag, which recovery will tell once the document shows it. Each has its
   * first child that has not been reported for that reason.
   */
  readonly #unclosed = new WeakMap<Frame, { row: number; readonly span: Span }>();
  /** The row of the last such element. One around it may be as unclosed, though that is its only child at fault. */
  #lastUnclosed: number = Row.None;
  #hasGivenUp: boolean = false;

  constructor(
    private readonly report: Report,
    private readonly meter: Meter,
  ) {}

  /** Judges the children of an element that has ended, as far as that is not done yet. */
  checkRest(frame: Frame): void {
    // Recovery may have found that its start tag was meant as an end tag.
    if (this.report.table.kind(frame.row) !== Kind.Element) return;
    this.#check(frame, null);
    this.#reportUnlisted(frame);
  }

  /** Judges those of an open element that come before the row `end`. */
  checkBefore(frame: Frame, end: number): void {
    if (!frame.isFaulty && this.#goesOnWell(frame, end)) {
      this.#resumptions.set(frame, { row: end, state: frame.state });
      return;
    }
    frame.isFaulty = true;
    this.#check(frame, end);
  }

  /** Whether the first children from the row `end` on fit. If not, an earlier one may be to blame. */
  #goesOnWell({ row, state, type: { declaration, dfa } }: Frame, end: number): boolean {
    if (declaration === undefined || dfa === null) return true;
    const { table } = this.report;
    const children: Child[] = [];
    for (let next = end; next < table.after(row) && children.length < NEXT_CHILDREN; next = table.after(next)) {
      const name = table.parent(next) === row ? childName(table, next) : null;
      if (name !== null) children.push({ name, row: next, last: next });
    }
    return this.#match({ row, declaration, dfa }, state, children, 0, children.length).at === children.length;
  }

  /** Moves an open element to where a cut has left it. */
  follow(frame: Frame, cut: Cut): void {
    this.#lastUnclosed = Row.None;
    for (const each of [frame, this.#resumptions.get(frame), this.#unclosed.get(frame)])
      if (each !== undefined) each.row = cut.row(each.row);
  }

  /** Reports, once, that `maxTransitions` is passed. That ends the checking of content models. */
  giveUp(row: number, declaration: ElementDecl): void {
    const { report } = this;
    if (this.#hasGivenUp) return;
    this.#hasGivenUp = true;
    const problem = `the content model of ${tag(declaration.name)} takes too many transitions, so no content model is checked from here on`;
    report.add(row, {
      code: "validation-limit-exceeded",
      ...pastLimit(problem, "maxTransitions", report.tree.options.limits),
      span: report.tagName(row),
      related: declaredAt(declaration),
    });
  }

  #check(frame: Frame, end: number | null): void {
    const { report } = this;
    const { row } = frame;
    const { name, declaration, dfa } = frame.type;
    if (dfa === null || declaration === undefined || !report.hasRoomFor(row)) return;
    const element = { row, declaration, dfa };
    const from = this.#resumptions.get(frame);
    const all = childrenOf(report.table, row);
    const children = from === undefined ? all : all.filter((child: Child): boolean => child.row >= from.row);
    const stop = end === null ? null : children.findLastIndex((child: Child): boolean => child.row < end) + 1;
    const part = { children, start: from === undefined ? dfa.start : from.state, stop };

    let done: Reached = { at: stop ?? children.length, state: null };
    const isDoubted = report.damage?.doubts(row, name) === true;
    if (isDoubted) {
      this.#reportUndeclaredAmong(children.slice(0, done.at), dfa);
    } else if (from === undefined && end === null) {
      this.#explain(element, part);
    } else {
      done = this.#checkPart(frame, element, part);
    }
    if (end === null) return;
    const next = children.at(Math.min(done.at, children.length))?.row ?? (children.at(-1)?.last ?? 0) + 1;
    this.#resumptions.set(frame, { row: Math.max(next, end, from?.row ?? 0), state: done.state });
    if (done.at !== stop || isDoubted || this.#unclosed.has(frame)) return;
    frame.state = done.state;
    frame.isFaulty = false;
  }

  /** For an element that loses children to a cut, or has lost some. */
  #checkPart(frame: Frame, element: Modelled, part: Part): Reached {
    const { children, start, stop } = part;
    const end = stop ?? children.length;
    const { at, state } = this.#match(element, start, children, 0, children.length);
    if (at === children.length && (stop !== null || state?.isFinal !== false))
      return this.#match(element, start, children, 0, end);
    if (stop !== null && at < stop && this.#seemsUnclosed(frame, children.slice(at))) {
      const { row } = children[at];
      if (!this.#unclosed.has(frame)) this.#unclosed.set(frame, { row, span: this.report.tagName(row) });
      this.#reportUndeclaredAmong(children.slice(at, stop), element.dfa);
      return { at: stop, state };
    }
    // Children that fit each other, but not those that were cut, have one fault between them.
    const isRun =
      at === 0 &&
      start !== element.dfa.start &&
      this.#match(element, start, children, 1, Math.min(2, children.length)).at === 1;
    if (isRun && this.#match(element, null, children, 0, children.length).at === children.length)
      return this.#reportInOrder(element, part, 0, start);
    return this.#explain(element, part);
  }

  /** Whether the first of these children belongs outside the element, as do most of the others. */
  #seemsUnclosed(frame: Frame, rest: readonly Child[]): boolean {
    const around = new Set<ElementType>();
    for (let { outer } = frame; outer !== null; outer = outer.outer) around.add(outer.type);
    const names = new Set(rest.map(({ name }: Child): string => name));
    for (const name of names) {
      const allows = ({ dfa }: ElementType): boolean => dfa?.automaton.byName.has(name) !== false;
      if (allows(frame.type) || ![...around].some(allows)) names.delete(name);
    }
    const count = rest.filter(({ name }: Child): boolean => names.has(name)).length;
    const isSuspect = this.#unclosed.has(frame) || rest[0].row === this.#lastUnclosed;
    const seems = names.has(rest[0].name) && 2 * count > rest.length && (isSuspect || count >= FEWEST_OUTSIDE);
    if (seems) this.#lastUnclosed = frame.row;
    return seems;
  }

  /** If an element that seemed to lack its end tag has one after all, its children were at fault. */
  #reportUnlisted(frame: Frame): void {
    const { report } = this;
    const { table } = report;
    const { row, type } = frame;
    const first = this.#unclosed.get(frame);
    if (first === undefined || report.damage?.doubts(row, type.name) === true) return;
    const hasGap = childrenOf(table, row).some((child: Child): boolean => isGap(table, child.row));
    if (!hasGap && table.parent(first.row) !== row) return;
    report.add(table.after(row) + Rank.EndTagBefore, {
      code: "element-not-allowed",
      message: `${tag(type.name)} has more children that belong outside it than are listed; end it earlier, or move them out`,
      span: report.endTag(row),
      related: { message: "the first is", span: first.span },
    });
  }

  #explain(element: Modelled, part: Part): Reached {
    const { children, start, stop } = part;
    const { at, state, isComplete } = this.meter.isSpent
      ? { at: 0, state: start, isComplete: false }
      : this.report.advisor.explainContent(element.row, part);
    if (!isComplete) return this.#reportInOrder(element, part, at, state);
    const own = state === null || state.follows.length === 0 ? null : element.dfa.adopt(state);
    return stop === null ? { at, state: own } : this.#match(element, own, children, at, stop);
  }

  /** Goes through the children from `first` on for as long as they fit, but not past `end`. */
  #match(
    { declaration, dfa }: Modelled,
    start: State | null,
    children: readonly Child[],
    first: number,
    end: number,
  ): Reached {
    const isMixed = declaration.content === "mixed";
    let [at, state] = [first, start];
    for (; at < end; at++) {
      const { name, row } = children[at];
      if (name === GAP && !isMixed) state = null;
      if (name === GAP || (name === TEXT && isMixed)) continue;
      const next = name === TEXT ? null : dfa.step(state, name, this.report.table.nameId(row));
      if (next === null || this.meter.isSpent) break;
      if (!isMixed) state = next;
    }
    return { at, state };
  }

  /** A child that is not declared is at fault, whatever its siblings were meant to be. */
  #reportUndeclaredAmong(children: readonly Child[], dfa: Dfa): void {
    const { report } = this;
    for (const { name, row } of children) {
      const isUndeclared = name !== TEXT && name !== GAP && !dfa.automaton.byName.has(name) && report.dtd.lacks(name);
      if (isUndeclared && report.hasRoomFor(row)) reportUndeclared(report, row, {});
    }
  }

  /**
   * Reports each child from `first` on that does not fit, and goes on from any place in the model. So its later siblings
   * are reported only if no valid content could end with them, which takes a second fault.
   */
  #reportInOrder(
    { row, declaration, dfa }: Modelled,
    { children, stop }: Part,
    first: number,
    start: State | null,
  ): Reached {
    const { report } = this;
    const isMixed = declaration.content === "mixed";
    let state = isMixed ? dfa.start : start;
    for (const child of children.slice(first, stop ?? children.length)) {
      if (child.name === GAP && !isMixed) state = null;
      if (child.name === GAP || (child.name === TEXT && isMixed)) continue;
      const next = child.name === TEXT ? null : dfa.step(state, child.name, report.table.nameId(child.row));
      if (next === null) this.#reportChild(declaration, dfa, state, child);
      if (!isMixed && child.name !== TEXT) state = next;
    }
    if (stop === null && state !== null && !state.isFinal) {
      const expected = dfa.expected(state);
      if (this.meter.isSpent) this.giveUp(row, declaration);
      else reportIncomplete(report, declaration, row, { expected });
    }
    return { at: Math.max(first, stop ?? children.length), state };
  }

  #reportChild(declaration: ElementDecl, dfa: Dfa, state: State | null, child: Child): void {
    const { report } = this;
    if (!report.hasRoomFor(child.row)) return;
    const expected = state === null ? undefined : dfa.expected(state);
    const isInModel = dfa.automaton.byName.has(child.name);
    if (this.meter.isSpent) this.giveUp(child.row, declaration);
    if (!this.meter.isSpent || child.name === TEXT || (!isInModel && report.dtd.lacks(child.name)))
      reportMisfit(report, declaration, child, isInModel, { expected });
  }
}
