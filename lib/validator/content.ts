import { declaredAt } from "../diagnostics/finding";
import type { ElementDecl } from "../dtd/declarations";
import { limitMessage } from "../input/limits";
import type { Span } from "../text/source";
import { tag } from "../text/wording";
import { type Child, childrenOf, GAP, TEXT } from "../tree/children";
import { ElementFlag, Flag, Kind } from "../tree/rows";
import { Attlist } from "./attributes";
import { type Dfa, dfaFor, Meter, type State } from "./dfa";
import { misspelledRoot, reportIncomplete, reportMisfit, reportUndeclared, textSpan } from "./misfits";
import type { Report } from "./report";

/** What one validation knows about an element type. */
export interface ElementType {
  readonly name: string;
  readonly declaration: ElementDecl | undefined;
  readonly content: ElementDecl["content"];
  readonly dfa: Dfa | null;
  readonly attributes: Attlist;
  /** The edge that such an element took last. Siblings and cousins mostly take the same. */
  lastFrom: State | null;
  lastTo: State | null;
}

/** An element whose content is being checked. */
export interface Frame {
  readonly row: number;
  readonly type: ElementType;
  /** Null while the place in the model is lost to an entity that was not read. */
  state: State | null;
  /** Whether it is declared EMPTY, and has held nothing so far. */
  isStillEmpty: boolean;
  /** Whether a child did not fit. Which is to blame shows only once they are all known. */
  isFaulty: boolean;
  readonly outer: Frame | null;
}

const LEAF_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Cdata]: "a CDATA section",
  [Kind.Comment]: "a comment",
  [Kind.Instruction]: "a processing instruction",
};

/** VC: Element Valid */
export class ContentChecker {
  readonly #meter: Meter;
  /** By the number of a name. */
  readonly #types: (ElementType | undefined)[] = [];
  #hasGivenUp: boolean = false;

  constructor(private readonly report: Report) {
    this.#meter = new Meter(report.tree.options.limits.maxTransitions);
  }

  /** Checks that the element may stand where it does, and starts on its content. */
  open(row: number, outer: Frame | null): Frame {
    const { table } = this.report;
    const nameId = table.nameId(row);
    while (this.#types.length <= nameId) this.#types.push(undefined);
    const type = (this.#types[nameId] ??= this.#typeFor(row));
    if (type.declaration === undefined) this.#checkUndeclared(row, type, outer);
    if (outer !== null && outer.type.dfa !== null) this.#advance(outer, outer.type.dfa, row, type);
    return {
      row,
      type,
      state: type.dfa?.start ?? null,
      isStillEmpty: type.content === "EMPTY",
      isFaulty: false,
      outer,
    };
  }

  /** Reports the first child of an element that is declared EMPTY. */
  reportFirstChild(frame: Frame, row: number): void {
    const { report } = this;
    const { table } = report;
    frame.isStillEmpty = false;
    if (!report.hasRoomFor(row)) return;
    const kind = table.kind(row);
    if (kind === Kind.Element) this.#reportNotEmpty(frame, row, tag(table.name(row)), report.tagName(row));
    else if (kind === Kind.Text)
      this.#reportNotEmpty(
        frame,
        row,
        table.has(row, Flag.Blank) ? "white space" : "text",
        textSpan(report, report.table.span(row)),
      );
    else this.#reportNotEmpty(frame, row, LEAF_NAMES[kind] ?? "an entity reference", report.span(row));
  }

  #reportNotEmpty({ row, type: { name, declaration } }: Frame, rank: number, found: string, span: Span): void {
    const { report } = this;
    if (report.damage?.doubts(row, name) === true) return;
    report.add(rank, {
      code: "element-not-empty",
      message: `${tag(name)} must be empty, but it holds ${found}`,
      span,
      related: declaration && declaredAt(declaration),
      fixes: report.advisor.emptyingFixes(row),
    });
  }

  /** Checks white space in an element that is declared to hold only elements. */
  checkSpace({ type: { name, declaration } }: Frame, row: number): void {
    const { report } = this;
    if (declaration === undefined) return;
    report.checkStandalone(row, declaration, () => [
      `the white space in ${tag(name)} is made ignorable`,
      report.span(row),
    ]);
  }

  close(frame: Frame): void {
    const { state, row } = frame;
    if (frame.isFaulty || (state !== null && !state.isFinal)) this.#reportContent(frame);
    else if (frame.isStillEmpty && this.report.table.has(row, ElementFlag.HasReference) && this.report.hasRoomFor(row))
      this.#reportNotEmpty(frame, this.report.table.after(row) - 1, "an entity reference", this.report.tagName(row));
  }

  #reportContent({ row, type: { name, declaration, dfa } }: Frame): void {
    const { report } = this;
    if (dfa === null || declaration === undefined || !report.hasRoomFor(row)) return;
    const children = childrenOf(report.table, row);
    if (report.damage?.doubts(row, name) === true) {
      this.#reportUndeclaredAmong(children, dfa);
      return;
    }
    const explained = this.#meter.isSpent ? 0 : report.advisor.explainContent(row, children);
    if (explained !== null) this.#reportInOrder(row, declaration, dfa, children, explained);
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
  #reportInOrder(element: number, declaration: ElementDecl, dfa: Dfa, children: readonly Child[], first: number): void {
    const { report } = this;
    const isMixed = declaration.content === "mixed";
    let state: State | null = first === 0 || isMixed ? dfa.start : null;
    for (const child of first === 0 ? children : children.slice(first)) {
      if (child.name === GAP && !isMixed) state = null;
      if (child.name === GAP || (child.name === TEXT && isMixed)) continue;
      const next: State | null = child.name === TEXT ? null : this.#step(dfa, state, child.row);
      if (next === null) this.#reportChild(declaration, dfa, state, child);
      if (!isMixed && child.name !== TEXT) state = next;
    }
    if (state === null || state.isFinal) return;
    const expected = dfa.expected(state);
    if (this.#meter.isSpent) this.#giveUp(element, declaration);
    else reportIncomplete(report, declaration, element, { expected });
  }

  #reportChild(declaration: ElementDecl, dfa: Dfa, state: State | null, child: Child): void {
    const { report } = this;
    if (!report.hasRoomFor(child.row)) return;
    const expected = state === null ? undefined : dfa.expected(state);
    const isInModel = dfa.automaton.byName.has(child.name);
    if (this.#meter.isSpent) this.#giveUp(child.row, declaration);
    if (!this.#meter.isSpent || child.name === TEXT || (!isInModel && report.dtd.lacks(child.name)))
      reportMisfit(report, declaration, child, isInModel, { expected });
  }

  #typeFor(row: number): ElementType {
    const name = this.report.table.name(row);
    const declaration = this.report.dtd.elements.get(name);
    const model = declaration === undefined ? null : this.report.compiled.modelOf(declaration);
    const dfa = model === null ? null : dfaFor(model, this.#meter);
    if (declaration !== undefined && model !== null && dfa === null) this.#giveUp(row, declaration);
    const attributes = new Attlist(this.report, name, declaration);
    return { name, declaration, content: declaration?.content ?? "ANY", dfa, attributes, lastFrom: null, lastTo: null };
  }

  #step(dfa: Dfa, state: State | null, row: number): State | null {
    const { table } = this.report;
    const nameId = table.nameId(row);
    return dfa.step(state, table.names[nameId], nameId);
  }

  #advance(frame: Frame, dfa: Dfa, row: number, child: ElementType): void {
    const { state } = frame;
    if (state === null || state !== child.lastFrom) {
      child.lastFrom = state;
      child.lastTo = this.#step(dfa, state, row);
    }
    if (child.lastTo !== null && !this.#meter.isSpent) frame.state = child.lastTo;
    else frame.isFaulty = true;
  }

  /** Where the parent's model does not name the element either, the parent's content is at fault, and says so. */
  #checkUndeclared(row: number, { name }: ElementType, outer: Frame | null): void {
    const { report } = this;
    if (outer?.type.dfa?.automaton.byName.has(name) === false || !report.dtd.lacks(name)) return;
    const isOwnFault = outer === null ? misspelledRoot(report, name) === null : report.dtd.elements.size > 0;
    if (isOwnFault && report.hasRoomFor(row)) reportUndeclared(report, row, {});
  }

  /** Reports, once, that `maxTransitions` is passed. That ends the checking of content models. */
  #giveUp(row: number, declaration: ElementDecl): void {
    const { report } = this;
    if (this.#hasGivenUp) return;
    this.#hasGivenUp = true;
    const problem = `the content model of ${tag(declaration.name)} takes too many transitions, so no content model is checked from here on`;
    const message = limitMessage(problem, "maxTransitions", report.tree.options.limits);
    report.add(row, {
      code: "validation-limit-exceeded",
      message,
      span: report.tagName(row),
      related: declaredAt(declaration),
    });
  }
}
