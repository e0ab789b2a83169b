import { declaredAt } from "../base/diagnostics/finding";
import type { Span } from "../base/text/source";
import { tag } from "../base/text/wording";
import { Column, ElementFlag, Flag, Info, Kind } from "../tree/rows";
import { Attlist } from "./attributes";
import { ChildrenChecker } from "./children";
import { type Dfa, dfaFor, Meter, type State } from "./dfa";
import type { ElementType, Frame } from "./frame";
import { misspelledRoot, reportUndeclared, textSpan } from "./misfits";
import type { Report } from "./report";

const LEAF_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Cdata]: "a CDATA section",
  [Kind.Comment]: "a comment",
  [Kind.Instruction]: "a processing instruction",
};

/** Among so few, a search is quicker than a map. */
const MAX_EDGES = 6;

/** VC: Element Valid */
export class ContentChecker {
  readonly #meter: Meter;
  /** By the number of a name. */
  readonly #types: (ElementType | undefined)[] = [];
  readonly children: ChildrenChecker;

  constructor(private readonly report: Report) {
    this.#meter = new Meter(report.tree.options.limits.maxTransitions, report.setup.work);
    this.children = new ChildrenChecker(report, this.#meter);
  }

  /** Checks that the element may stand where it does, and starts on its content. */
  open(row: number, outer: Frame | null): Frame {
    const nameId = this.report.table.nameId(row);
    const type = (nameId < this.#types.length ? this.#types[nameId] : undefined) ?? this.#addType(row, nameId);
    if (type.declaration === undefined) this.#checkUndeclared(row, type, outer);
    if (outer !== null && outer.type.dfa !== null) this.#advance(outer, outer.type.dfa, row, type);
    return { row, type, state: type.dfa?.start ?? null, isStillEmpty: type.isEmpty, isFaulty: false, outer };
  }

  /**
   * A quick way over the commonest children of element content: white space, and elements that hold one text, have no
   * attributes, and fit as they have before. It finds no fault, and gives the first row that it has not passed, which
   * is before `end`.
   */
  passFields(frame: Frame, first: number, end: number): number {
    const { rows } = this.report.table;
    const types = this.#types;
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
      const nameId = info >>> Info.NameShift;
      const isField =
        (info & Info.KindMask) === (Kind.Element as number) &&
        rows[at + Column.Link] === row + 2 &&
        (rows[at + Column.Count + Column.Info] & Info.KindMask) === (Kind.Text as number);
      const type = isField && nameId < types.length ? types[nameId] : undefined;
      if (type?.mayBeField !== true || state === null || this.#meter.isSpent) break;
      const next = knownStep(type, state);
      if (next === null) break;
      state = next;
      row += 2;
    }
    frame.state = state;
    return row;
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
    if (frame.isFaulty || (state !== null && !state.isFinal)) this.children.checkRest(frame);
    else if (frame.isStillEmpty && this.report.table.has(row, ElementFlag.HasReference) && this.report.hasRoomFor(row))
      this.#reportNotEmpty(frame, this.report.table.after(row) - 1, "an entity reference", this.report.tagName(row));
  }

  #addType(row: number, nameId: number): ElementType {
    const name = this.report.table.name(row);
    const declaration = this.report.dtd.elements.get(name);
    const model = declaration === undefined ? null : this.report.compiled.modelOf(declaration);
    const dfa = model === null ? null : dfaFor(model, this.#meter);
    if (declaration !== undefined && model !== null && dfa === null) this.children.giveUp(row, declaration);
    const attributes = new Attlist(this.report, name, declaration);
    const content = declaration?.content;
    while (this.#types.length <= nameId) this.#types.push(undefined);
    return (this.#types[nameId] = {
      name,
      declaration,
      isEmpty: content === "EMPTY",
      hasOnlyChildren: content === "children",
      mayBeField: (content === "mixed" || content === "ANY") && !attributes.mattersIfOmitted,
      dfa,
      attributes,
      edges: [],
    });
  }

  #advance(frame: Frame, dfa: Dfa, row: number, child: ElementType): void {
    const { state } = frame;
    let next = state === null ? null : knownStep(child, state);
    if (next === null) {
      next = dfa.step(state, child.name, this.report.table.nameId(row));
      if (state !== null && next !== null && child.edges.length < 2 * MAX_EDGES) child.edges.push(state, next);
    }
    if (next !== null && !this.#meter.isSpent) frame.state = next;
    else frame.isFaulty = true;
  }

  /** Where the parent's model does not name the element either, the parent's content is at fault, and says so. */
  #checkUndeclared(row: number, { name }: ElementType, outer: Frame | null): void {
    const { report } = this;
    if (outer?.type.dfa?.automaton.byName.has(name) === false || !report.dtd.lacks(name)) return;
    const isOwnFault = outer === null ? misspelledRoot(report, name) === null : report.dtd.elements.size > 0;
    if (isOwnFault && report.hasRoomFor(row)) reportUndeclared(report, row, {});
  }
}

/** The state after such an element, if that is among its edges. */
function knownStep({ edges }: ElementType, from: State): State | null {
  for (let i = 0; i < edges.length; i += 2) if (edges[i] === from) return edges[i + 1];
  return null;
}
