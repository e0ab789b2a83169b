import { StringMap } from "../base/collections/string-map";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import { didYouMean, idDistance } from "../base/messages/spelling";
import { quote } from "../base/messages/wording";
import type { Span } from "../base/text/source";
import type { AttributeUse } from "../schema/schema";
import { Flag } from "../tree/rows";
import type { Report } from "./report";

/** The declaration of an attribute that refers to something. */
export type Referrer = Pick<AttributeUse, "name" | "type" | "span">;

/** An IDREF that comes before its ID, if it has one. */
interface ForwardReference {
  readonly id: string;
  readonly use: Referrer;
  /** The attribute's row, or the element's if the value is a default. */
  readonly row: number;
  readonly isDefault: boolean;
}

/** The IDs that one attribute refers to and that have not been seen yet, with all that it takes to report them. */
export interface OpenReferences<Use = Referrer> {
  readonly ids: readonly string[];
  readonly use: Use;
  readonly origin: ValueOrigin;
  readonly span: Span;
}

export const enum ValueOrigin {
  /** The value stands in the span, where a fix can change it. */
  Written,
  Entity,
  Default,
}

export function duplicateId(id: string, span: Span, first: Span): Finding {
  const isCopy = span.source === first.source && span.start === first.start && span.entity === undefined;
  return {
    code: "duplicate-id",
    message: `the ID ${quote(id)} is already in use${isCopy ? ", as its element is included twice" : "; give one of the two another"}`,
    span,
    related: isCopy ? undefined : { message: "first used", span: first },
  };
}

/** VC: ID and VC: IDREF */
export class IdChecker {
  /** The row of each ID's attribute. */
  protected rows = new StringMap<number>();
  /** Values that may have been meant as IDs, in attributes that are at fault. A reference to one is not reported. */
  protected possible = new StringMap<true>();
  protected forward: ForwardReference[] = [];
  protected lastForward = new StringMap<ForwardReference>();

  constructor(protected readonly report: Report) {}

  /** Returns whether the ID is new. */
  define(id: string, row: number): boolean {
    const { report } = this;
    const first = this.placeOf(id);
    if (first === null) this.rows.set(id, row);
    else if (report.hasRoomFor(row)) report.add(row, duplicateId(id, report.span(row), first));
    return first === null;
  }

  addPossible(id: string): void {
    this.possible.set(id, true);
  }

  /** An ID that one list names twice is reported once. So is each ID in a flood of references. */
  refer(id: string, use: Referrer, row: number, isDefault: boolean): void {
    if (this.isDefined(id)) return;
    const last = this.lastForward.get(id);
    const isSameValue = last?.row === row && last.use === use;
    if (isSameValue || (last !== undefined && this.report.isFlood(this.forward.length))) return;
    const reference = { id, use, row, isDefault };
    this.forward.push(reference);
    this.lastForward.set(id, reference);
  }

  /** Reports the references that lead nowhere. Call it once all IDs are known. */
  reportDangling(): void {
    const { report } = this;
    for (const [row, open] of this.openReferences())
      for (const id of open.ids) if (report.hasRoomFor(row)) report.add(row, this.dangling(id, open));
  }

  protected placeOf(id: string): Span | null {
    const row = this.rows.get(id);
    return row === undefined ? null : this.report.span(row);
  }

  protected isDefined(id: string): boolean {
    return this.rows.has(id);
  }

  /** Whether a reference to this ID would be a fault if the document ended here. */
  protected isOpen(id: string): boolean {
    return !this.isDefined(id) && !this.possible.has(id);
  }

  /** The IDs to suggest for a misspelled reference. */
  protected knownIds(): Iterable<string> {
    return this.rows.shortKeys();
  }

  /** The open references, grouped by their attribute, with its row. */
  protected *openReferences(): Iterable<[row: number, open: OpenReferences]> {
    const { report } = this;
    const open = this.forward.filter(({ id }) => this.isOpen(id));
    for (let next = 0; next < open.length;) {
      const { use, row, isDefault } = open[next];
      const ids: string[] = [];
      for (; open.at(next)?.row === row && open[next].use === use; next++) ids.push(open[next].id);
      const specified = report.table.hasFlag(row, Flag.Stored) ? ValueOrigin.Entity : ValueOrigin.Written;
      yield [
        row,
        { ids, use, origin: isDefault ? ValueOrigin.Default : specified, span: report.valueSpan(row, isDefault) },
      ];
    }
  }

  protected dangling(id: string, { use, origin, span }: OpenReferences): Finding {
    const { report } = this;
    const isDefault = origin === ValueOrigin.Default;
    const subject = isDefault ? `the default of ${quote(use.name)}` : quote(use.name);
    const miss = report.speller.nearMiss(id, this.knownIds(), idDistance);
    const canFix = origin === ValueOrigin.Written && miss !== null;
    return {
      code: "dangling-idref",
      message: `${subject} refers to the ID ${quote(id)}, which no element has${didYouMean(miss, quote)}`,
      span,
      related: isDefault ? declaredAt(use) : undefined,
      // Pointing a reference at another ID is never safe.
      fixes: canFix ? report.advisor.valueFixes(span, id, { ...miss, isCertain: false }) : [],
    };
  }
}
