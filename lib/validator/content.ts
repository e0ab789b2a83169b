import { childTypeOf, type ElementType } from "../schema/schema";
import { Column, ElementFlag, Flag, Info, Kind } from "../tree/rows";
import type { AttributeChecker } from "./attributes";
import type { ChildrenChecker } from "./children";
import type { ElementChecker } from "./element-checker";
import type { Edge, ElementRules, Frame, KnownState } from "./frame";
import { reportNotEmpty, reportUndeclared } from "./misfits";
import type { Report } from "./report";
import { misspelledRoot } from "./root";

/** Up to this many edges from one state, a linear search is quicker than asking the automaton. */
const MAX_EDGES = 32;

/**
 * VC: Element Valid. This follows each content model as the children come, and allocates at most a frame for an element.
 * It only notes that children do not fit; `ChildrenChecker` then finds which of them is to blame.
 */
export class ContentChecker {
  readonly #rules: Map<ElementType, ElementRules>;

  constructor(
    private readonly report: Report,
    private readonly children: ChildrenChecker,
    private readonly attributes: AttributeChecker,
    private readonly checker: ElementChecker | null,
  ) {
    this.#rules = checker?.memo.rules ?? new Map<ElementType, ElementRules>();
  }

  /** Checks that an element may stand where it does, and returns the rules for it. */
  admit(row: number, outer: Frame | null): ElementRules {
    const { table, schema } = this.report;
    const rules = outer === null ? this.#rulesAt(row, schema.typeOf(table.name(row))) : this.#advance(outer, row);
    if (outer !== null) outer.hasElements = true;
    if (!rules.isDeclared) this.#checkUndeclared(row, outer);
    return rules;
  }

  /**
   * Whether an element has ended before the row `end`, and holds nothing or one text, as its rules allow. Such an
   * element needs no frame. `first` is the row after its attributes.
   */
  isValidLeaf(element: number, rules: ElementRules, first: number, end: number): boolean {
    const { report } = this;
    const { table } = report;
    const after = table.rows[element * Column.Count + Column.Link];
    if (after >= end) return false;
    if (after === first)
      return rules.start.isFinal && rules.text === null && !table.hasFlag(element, ElementFlag.HasReference);
    if (after !== first + 1 || !rules.allowsTextAlone || !table.isText(first)) return false;
    return rules.text === null || rules.text.accepts(table.value(first), report.valueRules);
  }

  /** Starts on the content of an element. */
  open(row: number, rules: ElementRules, outer: Frame | null): Frame {
    const text = rules.text === null ? null : "";
    const frame = {
      row,
      rules,
      state: rules.start,
      isStillEmpty: rules.isEmpty,
      isFaulty: false,
      hasElements: false,
      isWatched: rules.isWatched,
      text,
      outer,
    };
    if (rules.isWatched) this.checker?.open(frame);
    return frame;
  }

  close(frame: Frame): void {
    const { report } = this;
    const { row, rules } = frame;
    if (frame.isFaulty || !frame.state.isFinal) this.children.checkAtEnd(frame);
    else if (frame.isStillEmpty && report.binding === null && report.table.hasFlag(row, ElementFlag.HasReference))
      reportNotEmpty(report, row, rules.type, null);
    if (frame.isWatched || frame.text !== null) this.checker?.close(frame);
  }

  /**
   * A quick way over the commonest children of element content: white space, and fields whose edge is known. It reports
   * nothing, and returns the first row that it has not passed, which is before `end`.
   */
  passFields(frame: Frame, first: number, end: number): number {
    const { report } = this;
    const { rows } = report.table;
    const parent = frame.row;
    let { state } = frame;
    let row = first;
    while (row + 2 < end && rows[row * Column.Count + Column.Parent] === parent) {
      const at = row * Column.Count;
      const info = rows[at + Column.Info];
      if ((info & (Info.KindMask | Flag.Blank)) === (Kind.Text | Flag.Blank)) {
        row++;
        continue;
      }
      const isField =
        (info & Info.KindMask) === (Kind.Element as number) &&
        rows[at + Column.Link] === row + 2 &&
        (rows[at + Column.Count + Column.Info] & Info.KindMask) === (Kind.Text as number);
      const edge = isField ? this.#knownEdge(state, info >>> Info.NameShift) : null;
      if (edge?.rules.mayBeField !== true) break;
      if (edge.rules.text?.accepts(report.table.value(row + 1), report.valueRules) === false) break;
      state = edge.next;
      frame.hasElements = true;
      row += 2;
    }
    frame.state = state;
    return row;
  }

  /** Moves the parent's model past a child element, and returns the rules for the child. */
  #advance(parent: Frame, row: number): ElementRules {
    const { table, binding } = this.report;
    const isPlain = binding === null || binding.isPlain(row);
    const edge = isPlain ? this.#knownEdge(parent.state, table.nameId(row)) : null;
    if (edge === null) return this.#step(parent, row, isPlain);
    parent.state = edge.next;
    return edge.rules;
  }

  #knownEdge({ edges }: KnownState, nameId: number): Edge | null {
    if (edges === undefined) return null;
    const symbol = this.report.symbolOf(nameId);
    for (let i = 0; i < edges.length; i++) if (edges[i].symbol === symbol) return edges[i];
    return null;
  }

  #step(parent: Frame, row: number, isPlain: boolean): ElementRules {
    const { table, schema, binding } = this.report;
    const { automaton, type } = parent.rules.matcher ?? this.report.matcherOf(parent);
    const from: KnownState = parent.state;
    const name = (isPlain ? null : binding?.childName(row)) ?? table.name(row);
    const transition = automaton?.step(from, name);
    const declared = transition?.type ?? childTypeOf(schema, type, name);
    const rules = isPlain ? this.#rulesOf(declared, row) : this.#rulesAt(row, declared);
    if (transition === null) {
      parent.isFaulty = true;
      return rules;
    }
    const next = (parent.state = transition?.next ?? from);
    if (isPlain && transition?.isTransient !== true && (from.edges?.length ?? 0) < MAX_EDGES) {
      const symbol = this.report.symbolOf(table.nameId(row));
      this.checker?.memo.makeRoom(from);
      if (from.edges === undefined) from.edges = [{ symbol, next, rules }];
      else from.edges.push({ symbol, next, rules });
    }
    return rules;
  }

  #rulesAt(row: number, declared: ElementType): ElementRules {
    return this.#rulesOf(this.report.binding?.typeAt(row, declared) ?? declared, row);
  }

  #rulesOf(type: ElementType, row: number): ElementRules {
    let rules = this.#rules.get(type);
    if (rules !== undefined) return rules;
    const { content, model, text = null, isWatched = false } = type;
    const matcher = this.report.matchers.of(type);
    if (model !== null && matcher.automaton === null) this.children.giveUp(row, row, type);
    const attributes = this.attributes.rulesFor(type, row);
    const allowsTextAlone = content === "ANY" || (content === "mixed" && matcher.start.isFinal);
    rules = {
      type,
      matcher: this.checker === null ? matcher : null,
      start: matcher.start,
      attributes,
      isDeclared: content !== "undeclared",
      isEmpty: content === "EMPTY",
      hasOnlyChildren: content === "children",
      allowsTextAlone,
      mayBeField: allowsTextAlone && attributes.requiredCount === 0 && attributes.defaults === null && !isWatched,
      text,
      isWatched,
    };
    this.checker?.memo.makeRoom();
    this.#rules.set(type, rules);
    return rules;
  }

  /** If the parent's model has no place for the element either, the fault is reported with the parent's content. */
  #checkUndeclared(row: number, outer: Frame | null): void {
    const { report } = this;
    const { schema } = report;
    const name = report.table.name(row);
    if (outer !== null && report.matcherOf(outer).excludes(name)) return;
    if (schema.lacks(name)) {
      const isOwnFault = outer === null ? misspelledRoot(report, name) === null : schema.elementNames.length > 0;
      if (isOwnFault && report.hasRoomFor(row)) reportUndeclared(report, row, {});
    } else if (
      schema.hasLocalTypes &&
      schema.isComplete &&
      outer?.rules.isDeclared !== false &&
      report.hasRoomFor(row)
    ) {
      reportUndeclared(report, row, { hint: " for this place, but only inside other elements", fixes: [] });
    }
  }
}
