import { declaredAt } from "../diagnostics/finding";
import type { ElementDecl } from "../dtd/declarations";
import { limitMessage } from "../input/limits";
import { PREDEFINED_ENTITIES } from "../input/normalize";
import type { Span } from "../text/source";
import { didYouMean } from "../text/suggest";
import { anyOf, endTag, quote, tag } from "../text/wording";
import { ElementFlag, Flag, Kind } from "../tree/rows";
import { Attlist } from "./attributes";
import { type Dfa, dfaFor, Meter, type State } from "./dfa";
import { type Report, WITHOUT_DTD } from "./report";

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
  /** Null while the place in the model is lost, to a fault or to an entity that was not read. */
  state: State | null;
  /** Whether it is declared EMPTY, and has held nothing so far. */
  isStillEmpty: boolean;
  /** The last child that was reported as out of place, and the state that it met. */
  misplaced: { readonly row: number; readonly state: State } | null;
  readonly outer: Frame | null;
}

/** More than a message quotes of a text, or passes over to mark it. */
const MOST_TEXT = 1000;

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
    if (type.declaration === undefined) this.#reportUndeclared(row, outer);
    if (outer !== null && outer.type.dfa !== null) this.#advance(outer, outer.type.dfa, row, type);
    return {
      row,
      type,
      state: type.dfa?.start ?? null,
      isStillEmpty: type.content === "EMPTY",
      misplaced: null,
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
    if (kind === Kind.Element) this.#reportNotEmpty(frame, tag(table.name(row)), report.tagName(row));
    else if (kind === Kind.Text)
      this.#reportNotEmpty(
        frame,
        table.has(row, Flag.Blank) ? "white space" : "text",
        textSpan(report, report.table.span(row)),
      );
    else this.#reportNotEmpty(frame, LEAF_NAMES[kind] ?? "an entity reference", report.span(row));
  }

  #reportNotEmpty({ type: { name, declaration } }: Frame, found: string, span: Span): void {
    const message = `${tag(name)} must be empty, but it holds ${found}`;
    this.report.add({ code: "element-not-empty", message, span, related: declaration && declaredAt(declaration) });
  }

  /** Checks white space in an element that is declared to hold only elements. */
  checkSpace({ type: { name, declaration } }: Frame, row: number): void {
    const { report } = this;
    if (declaration === undefined) return;
    report.checkStandalone(declaration, () => [`the white space in ${tag(name)} is made ignorable`, report.span(row)]);
  }

  /** Reports other text, or a CDATA section, in such an element. */
  reportText({ type, state }: Frame, row: number, kind: Kind): void {
    const { report } = this;
    const { name, declaration, dfa } = type;
    if (declaration === undefined || !report.hasRoomFor(row)) return;
    const text = report.table.value(row).trim().slice(0, MOST_TEXT);
    const found =
      kind === Kind.Cdata
        ? "a CDATA section"
        : text === ""
          ? "a character reference or an unusual space"
          : `the text ${quote(text.replace(/\s+/g, " "))}`;
    const expected = state === null ? [] : (dfa?.expected(state) ?? []);
    const advice = expected.length === 0 ? "" : `; expected ${anyOf(expected, tag)}`;
    const message = `${found} is not allowed in ${tag(name)}, which holds only elements${advice}`;
    report.add({
      code: "text-not-allowed",
      message,
      span: textSpan(report, withoutSpace(report.table.span(row))),
      related: declaredAt(declaration),
      expected,
    });
  }

  close(frame: Frame): void {
    const { state, row } = frame;
    if (state !== null && !state.isFinal) this.#reportIncomplete(frame, state);
    else if (frame.isStillEmpty && this.report.table.has(row, ElementFlag.HasReference) && this.report.hasRoomFor(row))
      this.#reportNotEmpty(frame, "an entity reference", this.report.tagName(row));
  }

  #reportIncomplete({ row, type: { name, declaration, dfa }, misplaced }: Frame, state: State): void {
    if (dfa === null || declaration === undefined) return;
    if (misplaced !== null && this.#step(dfa, state, misplaced.row) !== null) return;
    if (!this.report.hasRoomFor(row)) return;
    const expected = dfa.expected(state);
    if (this.#meter.isSpent) {
      this.#giveUp(row, declaration);
      return;
    }
    const message = `${tag(name)} ends too early; expected ${anyOf(expected, tag)} before ${endTag(name)}`;
    this.report.add({
      code: "element-incomplete",
      message,
      span: this.report.endTag(row),
      related: declaredAt(declaration),
      expected,
    });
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
    else this.#recover(frame, dfa, row, child);
  }

  /**
   * Reports a child that does not fit, and goes on from any place in the model. So its later siblings are reported
   * only if no valid content could end with them, which takes a second fault.
   */
  #recover(frame: Frame, dfa: Dfa, row: number, child: ElementType): void {
    const { state, type, misplaced } = frame;
    if (type.content === "children") frame.state = null;
    if (state !== null && dfa.automaton.byName.has(child.name) && !this.#meter.isSpent) {
      // A child that was moved is one fault, though it shows both where it is and where it belongs.
      const isOtherEnd =
        misplaced !== null && (this.#step(dfa, misplaced.state, row) ?? this.#step(dfa, state, misplaced.row)) !== null;
      frame.misplaced = isOtherEnd ? null : { row, state };
      if (isOtherEnd) return;
    }
    if (child.declaration !== undefined || !this.report.dtd.isComplete) this.#reportMisfit(type, dfa, state, row);
    else if (type.declaration !== undefined && this.#meter.isSpent) this.#giveUp(row, type.declaration);
  }

  #reportMisfit({ name: parent, declaration, content }: ElementType, dfa: Dfa, state: State | null, row: number): void {
    const { report } = this;
    if (!report.hasRoomFor(row)) return;
    const expected = state === null ? undefined : dfa.expected(state);
    if (declaration === undefined) return;
    if (this.#meter.isSpent) {
      this.#giveUp(row, declaration);
      return;
    }
    const name = report.table.name(row);
    const where = dfa.automaton.byName.has(name) ? `at this point in ${tag(parent)}` : `in ${tag(parent)}`;
    let advice = "";
    if (expected?.length === 0)
      advice = content === "mixed" ? ", which holds only text" : `; expected ${endTag(parent)}`;
    else if (expected !== undefined)
      advice = `; expected ${content === "mixed" ? "text, " : ""}${anyOf(expected, tag)}${report.speller.didYouMean(name, expected, tag)}`;
    report.add({
      code: "element-not-allowed",
      message: `${tag(name)} is not allowed ${where}${advice}`,
      span: report.tagName(row),
      related: declaredAt(declaration),
      expected,
    });
  }

  #reportUndeclared(row: number, outer: Frame | null): void {
    const { report } = this;
    const declaresNone = report.dtd.elements.size === 0;
    if (!report.dtd.isComplete || (declaresNone && outer !== null) || !report.hasRoomFor(row)) return;
    const name = report.table.name(row);
    const dfa = outer?.type.dfa;
    const expected = outer?.state && dfa?.automaton.byName.has(name) === false ? dfa.expected(outer.state) : undefined;
    const meant =
      report.speller.closest(name, expected ?? []) ?? report.speller.closest(name, report.dtd.elements.keys());
    const advice = declaresNone
      ? `, nor is any other; name a DTD in the DOCTYPE, ${WITHOUT_DTD}`
      : didYouMean(meant, tag) || (expected?.length ? `; expected ${anyOf(expected, tag)}` : "");
    report.add({
      code: "element-not-declared",
      message: `the element ${tag(name)} is not declared${advice}`,
      span: report.tagName(row),
      expected,
    });
  }

  /** Reports, once, that `maxTransitions` is passed. That ends the checking of content models. */
  #giveUp(row: number, declaration: ElementDecl): void {
    const { report } = this;
    if (this.#hasGivenUp) return;
    this.#hasGivenUp = true;
    const problem = `the content model of ${tag(declaration.name)} takes too many transitions, so no content model is checked from here on`;
    const message = limitMessage(problem, "maxTransitions", report.tree.options.limits);
    report.add({
      code: "validation-limit-exceeded",
      message,
      span: report.tagName(row),
      related: declaredAt(declaration),
    });
  }
}

/** Text may also start at a predefined entity. Those are part of the text, not of the rows, but a DTD can declare them. */
function textSpan(report: Report, span: Span): Span {
  for (const name of PREDEFINED_ENTITIES.keys())
    if (span.source.text.startsWith(`&${name};`, span.start)) return report.withEntity(span, name);
  return report.withEntity(span);
}

function withoutSpace({ source, start, end }: Span): Span {
  const isSpace = (at: number): boolean => " \t\r\n".includes(source.text[at]);
  let first = start;
  let last = end;
  while (first < last - 1 && isSpace(first)) first++;
  // Text that runs on into another file has the range of all the rest of the first, which many nodes may share.
  while (Math.max(first, end - MOST_TEXT) < last - 1 && isSpace(last - 1)) last--;
  return { source, start: first, end: last };
}
