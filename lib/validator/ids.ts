import { declaredAt, type Finding } from "../diagnostics/finding";
import type { AttributeDecl } from "../dtd/declarations";
import { StringMap } from "../text/string-map";
import { quote } from "../text/wording";
import type { Report } from "./report";

/** An IDREF whose ID has not been seen yet. */
interface Forward {
  readonly id: string;
  readonly declaration: AttributeDecl;
  /** The attribute's row, or the element's if the value is a default. */
  readonly row: number;
  readonly isDefault: boolean;
  /** How many findings come before it. */
  readonly rank: number;
}

/** VC: ID and VC: IDREF */
export class Ids {
  /** Values that may have been meant as IDs, on elements that are not declared. */
  readonly possible = new StringMap<true>();
  readonly #rows = new StringMap<number>();
  readonly #forward: Forward[] = [];
  readonly #lastForward = new StringMap<Forward>();

  constructor(private readonly report: Report) {}

  define(id: string, row: number): void {
    const { report } = this;
    const first = this.#rows.get(id);
    if (first === undefined) {
      this.#rows.set(id, row);
      return;
    }
    if (!report.hasRoomFor(row)) return;
    const related = { message: "first used", span: report.span(first) };
    report.add({
      code: "duplicate-id",
      message: `the ID ${quote(id)} is already in use; give one of the two another`,
      span: report.span(row),
      related,
    });
  }

  /** A list that names an ID twice counts once. In a flood of references, so does each ID. */
  refer(id: string, declaration: AttributeDecl, row: number, isDefault: boolean): void {
    if (this.#rows.has(id)) return;
    const last = this.#lastForward.get(id);
    const isSameValue = last?.row === row && last.declaration === declaration;
    if (isSameValue || (last !== undefined && this.report.isFlood(this.#forward.length))) return;
    const reference = { id, declaration, row, isDefault, rank: this.report.findings.length };
    this.#forward.push(reference);
    this.#lastForward.set(id, reference);
  }

  /** The report's findings, with one for each dangling reference in its place among them. */
  merged(): Finding[] {
    const { findings, capacity } = this.report;
    const all: Finding[] = [];
    let taken = 0;
    for (const reference of this.#forward) {
      if (all.length >= capacity) break;
      if (this.#rows.has(reference.id) || this.possible.has(reference.id)) continue;
      while (taken < reference.rank) all.push(findings[taken++]);
      all.push(this.#dangling(reference));
    }
    return all.concat(findings.slice(taken));
  }

  #dangling({ id, declaration, row, isDefault }: Forward): Finding {
    const { report } = this;
    const subject = isDefault ? `the default of ${quote(declaration.name)}` : quote(declaration.name);
    const hint = report.speller.didYouMean(id, this.#rows.shortKeys(), quote);
    return {
      code: "dangling-idref",
      message: `${subject} refers to the ID ${quote(id)}, which no element has${hint}`,
      span: report.valueSpan(row, isDefault),
      related: isDefault ? declaredAt(declaration) : undefined,
    };
  }
}
