import { declaredAt, type Finding } from "../base/diagnostics/finding";
import type { AttributeDecl } from "../schema/dtd/declarations";
import { type Span, startOf } from "../base/text/source";
import { StringMap } from "../base/text/string-map";
import { didYouMean, idDistance } from "../base/text/suggest";
import { quote } from "../base/text/wording";
import { Flag } from "../tree/rows";
import type { Report } from "./report";
import { StoredIds } from "./stored-ids";
import { type OpenReferences, Origin, StoredReferences } from "./stored-references";

/** An IDREF whose ID has not been seen yet. */
interface Forward {
  readonly id: string;
  readonly declaration: AttributeDecl;
  /** The attribute's row, or the element's if the value is a default. */
  readonly row: number;
  readonly isDefault: boolean;
}

/** What is left of the rows that have been cut. */
interface Stored {
  readonly ids: StoredIds;
  readonly possible: StoredIds;
  readonly references: StoredReferences;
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
export class Ids {
  /** Values that may have been meant as IDs, on elements that are not declared. */
  possible = new StringMap<true>();
  #rows = new StringMap<number>();
  #forward: Forward[] = [];
  #lastForward = new StringMap<Forward>();
  #stored: Stored | null = null;
  #hasReferences: boolean | null = null;

  constructor(private readonly report: Report) {}

  /** Returns whether the ID is new. */
  define(id: string, row: number): boolean {
    const { report } = this;
    const firstRow = this.#rows.get(id);
    const first = firstRow === undefined ? (this.#stored?.ids.placeOf(id) ?? null) : report.span(firstRow);
    if (first === null) this.#rows.set(id, row);
    else if (report.hasRoomFor(row)) report.add(row, duplicateId(id, report.span(row), first));
    return first === null;
  }

  /** A list that names an ID twice counts once. In a flood of references, so does each ID. */
  refer(id: string, declaration: AttributeDecl, row: number, isDefault: boolean): void {
    if (this.#isDefined(id)) return;
    const last = this.#lastForward.get(id);
    const isSameValue = last?.row === row && last.declaration === declaration;
    if (isSameValue || (last !== undefined && this.report.isFlood(this.#forward.length))) return;
    const reference = { id, declaration, row, isDefault };
    this.#forward.push(reference);
    this.#lastForward.set(id, reference);
  }

  /** Takes what it needs from the rows so far, which are about to be cut. */
  store(): void {
    const { table, damage } = this.report;
    const { ids, possible, references } = (this.#stored ??= {
      ids: new StoredIds(),
      possible: new StoredIds(),
      references: new StoredReferences(this.#isOpen),
    });
    this.#rows.forEach((row: number, id: string): void => {
      ids.add(id, startOf(table.startPoint(row)));
    });
    this.possible.forEach((_: true, id: string): void => {
      if (this.#canBeReferredTo() && !possible.has(id)) possible.add(id, null);
    });
    for (const [, open] of this.#openReferences()) if (damage?.covers(open) !== true) references.add(open);
    [this.#rows, this.possible] = [new StringMap(), new StringMap()];
    [this.#forward, this.#lastForward] = [[], new StringMap()];
    references.sweep();
  }

  /** The faults of the references in rows that have been cut, once all IDs are known. There may be millions. */
  *storedDangling(): Iterable<Finding> {
    const inEntities = new Set<string>();
    let count = 0;
    for (const open of this.#stored?.references.all() ?? []) {
      for (const id of open.ids) {
        const finding = this.#dangling(id, open);
        const key = open.span.entity && `${JSON.stringify(startOf(open.span))} ${finding.message}`;
        if (key !== undefined && inEntities.size === inEntities.add(key).size) continue;
        yield finding;
        if (++count >= this.report.capacity) return;
      }
    }
  }

  /** Reports the other references that lead nowhere. */
  reportDangling(): void {
    const { report } = this;
    for (const [row, open] of this.#openReferences())
      for (const id of open.ids) if (report.hasRoomFor(row)) report.add(row, this.#dangling(id, open));
  }

  #isDefined(id: string): boolean {
    return this.#rows.has(id) || this.#stored?.ids.has(id) === true;
  }

  readonly #isOpen = (id: string): boolean =>
    !this.#isDefined(id) && !this.possible.has(id) && this.#stored?.possible.has(id) !== true;

  #canBeReferredTo(): boolean {
    return (this.#hasReferences ??= [...this.report.dtd.attributes.values()].some(({ byName }): boolean =>
      [...byName.values()].some(({ type }: AttributeDecl): boolean => type === "IDREF" || type === "IDREFS"),
    ));
  }

  /** For each attribute with references that are still open: its row, and those. */
  *#openReferences(): Iterable<[row: number, open: OpenReferences]> {
    const { report } = this;
    const open = this.#forward.filter(({ id }: Forward): boolean => this.#isOpen(id));
    for (let next = 0; next < open.length;) {
      const { declaration, row, isDefault } = open[next];
      const ids: string[] = [];
      for (; open.at(next)?.row === row && open[next].declaration === declaration; next++) ids.push(open[next].id);
      const origin = isDefault ? Origin.Default : report.table.has(row, Flag.Stored) ? Origin.Entity : Origin.Written;
      yield [row, { ids, declaration, origin, span: report.valueSpan(row, isDefault) }];
    }
  }

  *#allIds(): Iterable<string> {
    yield* this.#stored?.ids.keys() ?? [];
    yield* this.#rows.shortKeys();
  }

  #dangling(id: string, { declaration, origin, span }: OpenReferences): Finding {
    const { report } = this;
    const isDefault = origin === Origin.Default;
    const subject = isDefault ? `the default of ${quote(declaration.name)}` : quote(declaration.name);
    const miss = report.speller.nearMiss(id, this.#allIds(), idDistance);
    const canFix = origin === Origin.Written && miss !== null;
    return {
      code: "dangling-idref",
      message: `${subject} refers to the ID ${quote(id)}, which no element has${didYouMean(miss, quote)}`,
      span,
      related: isDefault ? declaredAt(declaration) : undefined,
      // To point a reference at another ID is never safe.
      fixes: canFix ? report.advisor.valueFixes(span, id, { ...miss, isCertain: false }) : [],
    };
  }
}
