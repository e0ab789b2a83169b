import { declaredAt, type Finding } from "../diagnostics/finding";
import type { AttributeDecl } from "../dtd/declarations";
import { StringMap } from "../text/string-map";
import { didYouMean, idDistance } from "../text/suggest";
import { quote } from "../text/wording";
import type { Report } from "./report";

/** An IDREF whose ID has not been seen yet. */
interface Forward {
  readonly id: string;
  readonly declaration: AttributeDecl;
  /** The attribute's row, or the element's if the value is a default. */
  readonly row: number;
  readonly isDefault: boolean;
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
    report.add(row, {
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
    const reference = { id, declaration, row, isDefault };
    this.#forward.push(reference);
    this.#lastForward.set(id, reference);
  }

  /** Reports the references that lead nowhere, once all IDs are known. */
  reportDangling(): void {
    for (const reference of this.#forward) {
      const { id, row } = reference;
      if (!this.#rows.has(id) && !this.possible.has(id) && this.report.hasRoomFor(row))
        this.report.add(row, this.#dangling(reference));
    }
  }

  #dangling({ id, declaration, row, isDefault }: Forward): Finding {
    const { report } = this;
    const subject = isDefault ? `the default of ${quote(declaration.name)}` : quote(declaration.name);
    const miss = report.speller.nearMiss(id, this.#rows.shortKeys(), idDistance);
    return {
      code: "dangling-idref",
      message: `${subject} refers to the ID ${quote(id)}, which no element has${didYouMean(miss, quote)}`,
      span: report.valueSpan(row, isDefault),
      related: isDefault ? declaredAt(declaration) : undefined,
      // To point a reference at another ID is never safe.
      fixes: isDefault || miss === null ? [] : report.advisor.valueFixes(row, id, { ...miss, isCertain: false }),
    };
  }
}
