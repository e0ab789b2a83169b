import { declaredAt } from "../diagnostics/finding";
import type { ElementDecl } from "../dtd/declarations";
import { limitMessage } from "../input/limits";
import type { Span } from "../text/source";
import { didYouMean } from "../text/suggest";
import { anyOf, endTag, quote, tag } from "../text/wording";
import { Flag, Kind } from "../tree/rows";
import { AttributeRules } from "./attributes";
import { type Automaton, automatonFor, Meter, type State } from "./automaton";
import { type Report, WITHOUT_DTD } from "./report";

/** What one validation knows about an element type. */
export interface ElementRules {
  readonly name: string;
  readonly declaration: ElementDecl | undefined;
  readonly content: ElementDecl["content"];
  readonly automaton: Automaton | null;
  readonly attributes: AttributeRules;
}

/** An element whose content is being checked. */
export interface Frame {
  readonly row: number;
  readonly end: number;
  readonly rules: ElementRules;
  /** Null while the place in the model is lost, to a fault or to an entity that was not read. */
  state: State | null;
  /** The last child that was reported as out of place, and the state that it met. */
  misplaced: { readonly row: number; readonly state: State } | null;
  readonly outer: Frame | null;
}

/** More than a message quotes of a text, or passes over to mark it. */
const MOST_TEXT = 1000;

const LEAF_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Text]: "text",
  [Kind.Cdata]: "a CDATA section",
  [Kind.Comment]: "a comment",
  [Kind.Instruction]: "a processing instruction",
};

/** VC: Element Valid */
export class ContentChecker {
  readonly #meter: Meter;
  readonly #rules: (ElementRules | undefined)[];
  #hasGivenUp: boolean = false;

  constructor(private readonly report: Report) {
    this.#meter = new Meter(report.tree.options.limits.maxTransitions);
    this.#rules = new Array<undefined>(report.table.names.length);
  }

  /** Checks that the element may stand where it does, and starts on its content. */
  open(row: number, outer: Frame | null): Frame {
    const { table } = this.report;
    const nameId = table.nameId(row);
    const rules = (this.#rules[nameId] ??= this.#rulesFor(row));
    if (rules.declaration === undefined) this.#undeclared(row, outer);
    if (outer !== null && outer.rules.automaton !== null) this.#advance(outer, outer.rules.automaton, row, rules);
    return { row, end: table.after(row), rules, state: rules.automaton?.start ?? null, misplaced: null, outer };
  }

  /** Checks an element that is declared EMPTY. `first` is the row after its attributes. */
  checkEmpty({ row, end, rules }: Frame, first: number): void {
    const { report } = this;
    const { table } = report;
    if (rules.declaration === undefined || (first === end && !table.has(row, Flag.HasReference))) return;
    if (!report.hasRoomFor(first === end ? row : first)) return;
    const kind = first === end ? Kind.EntityReference : table.kind(first);
    const leaf =
      kind === Kind.Text && table.has(first, Flag.Blank) ? "white space" : (LEAF_NAMES[kind] ?? "an entity reference");
    const message = `${tag(rules.name)} must be empty, but it holds ${kind === Kind.Element ? tag(table.name(first)) : leaf}`;
    const span =
      first === end ? report.startTag(row) : kind === Kind.Element ? report.startTag(first) : report.span(first);
    report.add({ code: "element-not-empty", message, span, related: declaredAt(rules.declaration) });
  }

  /** Checks white space in an element that is declared to hold only elements. */
  checkSpace({ rules: { name, declaration } }: Frame, row: number): void {
    const { report } = this;
    if (declaration === undefined) return;
    report.checkStandalone(declaration, () => [`the white space in ${tag(name)} is made ignorable`, report.span(row)]);
  }

  /** Reports other text, or a CDATA section, in such an element. */
  reportText({ rules, state }: Frame, row: number, kind: Kind): void {
    const { report } = this;
    const { name, declaration, automaton } = rules;
    if (declaration === undefined || !report.hasRoomFor(row)) return;
    const text = report.table.value(row).trim().slice(0, MOST_TEXT);
    const found =
      kind === Kind.Cdata
        ? "a CDATA section"
        : text === ""
          ? "a character reference or an unusual space"
          : `the text ${quote(text.replace(/\s+/g, " "))}`;
    const expected = state === null ? [] : (automaton?.expected(state) ?? []);
    const advice = expected.length === 0 ? "" : `; expected ${anyOf(expected, tag)}`;
    const message = `${found} is not allowed in ${tag(name)}, which holds only elements${advice}`;
    report.add({
      code: "text-not-allowed",
      message,
      span: report.withEntity(withoutSpace(report.table.span(row))),
      related: declaredAt(declaration),
      expected,
    });
  }

  close(frame: Frame): void {
    const { state } = frame;
    if (state !== null && !state.isFinal) this.#incomplete(frame, state);
  }

  #incomplete({ row, rules: { name, declaration, automaton }, misplaced }: Frame, state: State): void {
    if (automaton === null || declaration === undefined) return;
    if (misplaced !== null && this.#step(automaton, state, misplaced.row) !== null) return;
    if (!this.report.hasRoomFor(row)) return;
    const expected = automaton.expected(state);
    if (this.#isSpent(row, declaration)) return;
    const message = `${tag(name)} ends too early; expected ${anyOf(expected, tag)} before ${endTag(name)}`;
    this.report.add({
      code: "element-incomplete",
      message,
      span: this.report.endTag(row),
      related: declaredAt(declaration),
      expected,
    });
  }

  #rulesFor(row: number): ElementRules {
    const name = this.report.table.name(row);
    const declaration = this.report.dtd.elements.get(name);
    const hasModel = declaration !== undefined && declaration.tokens.length > 0;
    const automaton = hasModel ? automatonFor(declaration, this.#meter) : null;
    if (hasModel && automaton === null) this.#isSpent(row, declaration);
    const attributes = new AttributeRules(this.report, name, declaration);
    return { name, declaration, content: declaration?.content ?? "ANY", automaton, attributes };
  }

  #step(automaton: Automaton, state: State | null, row: number): State | null {
    const { table } = this.report;
    const nameId = table.nameId(row);
    return automaton.step(state, table.names[nameId], nameId);
  }

  #advance(frame: Frame, automaton: Automaton, row: number, child: ElementRules): void {
    const next = this.#step(automaton, frame.state, row);
    if (next !== null && !this.#meter.isSpent) frame.state = next;
    else this.#recover(frame, automaton, row, child);
  }

  /**
   * Reports a child that does not fit, and goes on from any place in the model. So its later siblings are reported
   * only if no valid content could end with them, which takes a second fault.
   */
  #recover(frame: Frame, automaton: Automaton, row: number, child: ElementRules): void {
    const { state, rules, misplaced } = frame;
    if (rules.content === "children") frame.state = null;
    if (state !== null && automaton.model.byName.has(child.name) && !this.#meter.isSpent) {
      // A child that was moved is one fault, though it shows both where it is and where it belongs.
      const isOtherEnd =
        misplaced !== null &&
        (this.#step(automaton, misplaced.state, row) ?? this.#step(automaton, state, misplaced.row)) !== null;
      frame.misplaced = isOtherEnd ? null : { row, state };
      if (isOtherEnd) return;
    }
    if (child.declaration !== undefined || !this.report.dtd.isComplete) this.#misfit(rules, automaton, state, row);
    else if (rules.declaration !== undefined) this.#isSpent(row, rules.declaration);
  }

  #misfit(
    { name: parent, declaration, content }: ElementRules,
    automaton: Automaton,
    state: State | null,
    row: number,
  ): void {
    const { report } = this;
    if (!report.hasRoomFor(row)) return;
    const expected = state === null ? undefined : automaton.expected(state);
    if (declaration === undefined || this.#isSpent(row, declaration)) return;
    const name = report.table.name(row);
    const where = automaton.model.byName.has(name) ? `at this point in ${tag(parent)}` : `in ${tag(parent)}`;
    let advice = "";
    if (expected?.length === 0)
      advice = content === "mixed" ? ", which holds only text" : `; expected ${endTag(parent)}`;
    else if (expected !== undefined)
      advice = `; expected ${content === "mixed" ? "text, " : ""}${anyOf(expected, tag)}${report.speller.didYouMean(name, expected, tag)}`;
    report.add({
      code: "element-not-allowed",
      message: `${tag(name)} is not allowed ${where}${advice}`,
      span: report.startTag(row),
      related: declaredAt(declaration),
      expected,
    });
  }

  #undeclared(row: number, outer: Frame | null): void {
    const { report } = this;
    const declaresNone = report.dtd.elements.size === 0;
    if (!report.dtd.isComplete || (declaresNone && outer !== null) || !report.hasRoomFor(row)) return;
    const name = report.table.name(row);
    const automaton = outer?.rules.automaton;
    const expected =
      outer?.state && automaton?.model.byName.has(name) === false ? automaton.expected(outer.state) : undefined;
    const meant =
      report.speller.closest(name, expected ?? []) ?? report.speller.closest(name, report.dtd.elements.keys());
    const advice = declaresNone
      ? `, nor is any other; name a DTD in the DOCTYPE, ${WITHOUT_DTD}`
      : didYouMean(meant, tag) || (expected?.length ? `; expected ${anyOf(expected, tag)}` : "");
    report.add({
      code: "element-not-declared",
      message: `the element ${tag(name)} is not declared${advice}`,
      span: report.startTag(row),
      expected,
    });
  }

  /** Whether `maxTransitions` is passed, which is reported once and ends the checking of content models. */
  #isSpent(row: number, declaration: ElementDecl): boolean {
    const { report } = this;
    if (this.#meter.isSpent && !this.#hasGivenUp) {
      this.#hasGivenUp = true;
      const problem = `the content model of ${tag(declaration.name)} takes too many transitions, so no content model is checked from here on`;
      const message = limitMessage(problem, "maxTransitions", report.tree.options.limits);
      report.add({
        code: "validation-limit-exceeded",
        message,
        span: report.startTag(row),
        related: declaredAt(declaration),
      });
    }
    return this.#hasGivenUp;
  }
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
