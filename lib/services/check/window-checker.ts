import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { type Finding, toDiagnostics } from "../../base/diagnostics/finding";
import type { Parser } from "../../parser/parser";
import type { Faults } from "../recovery/faults";
import type { Source, Span } from "../../base/text/source";
import type { Cut, Plan } from "../../tree/cut";
import type { SkippedReference, Tree } from "../../tree/tree";
import { DocumentChecker } from "../../validator/document";
import { unlessOverflow } from "./diagnose";
import { merge, placeOf } from "./order";
import {
  advise,
  checkDtd,
  type Checks,
  dtdFor,
  findGaps,
  findSkipped,
  requirementsOf,
  rootTag,
  withoutDtd,
} from "./validate";

/** A diagnostic, and the offset in the document by which it is put in order. */
export interface Placed {
  readonly diagnostic: Diagnostic;
  readonly place: number;
}

const BATCH_SIZE = 1000;

export function byPlace(a: Placed, b: Placed): number {
  return a.place - b.place;
}

/** Validates the rows of a window before they are cut, and gives the diagnostics in order with those of syntax. */
export class WindowChecker {
  #tree: Tree | null = null;
  /** Null where there is nothing to validate against, or that has been given up. */
  #validator: DocumentChecker | null = null;
  /** Those that are found already, but stand in the part of the window that stays. */
  #waiting: Placed[] = [];
  /** How many gaps of each severity have been found. */
  readonly #gaps = { fatal: 0, error: 0, warning: 0 };
  /** The offset that the validator has come to. */
  #done: number = 0;

  constructor(
    private readonly p: Parser,
    private readonly faults: Faults,
    private readonly checks: Checks,
    private readonly capacity: number,
  ) {}

  /** The diagnostics before a cut, with the `extra` ones of the same rows. */
  before({ firstKept, parent, start }: Pick<Plan, "firstKept" | "parent" | "start">, extra: Finding[] = []): Placed[] {
    const findings = this.#find(firstKept, (validator: DocumentChecker) => validator.takeBefore(firstKept, parent));
    const all = this.#place(findings, extra);
    this.#done = this.#window.offsetOf(start);
    this.#waiting = all.filter(({ place }: Placed): boolean => place >= this.#done);
    return all.slice(0, all.length - this.#waiting.length);
  }

  follow(cut: Cut): void {
    this.#validator?.follow(cut);
    this.faults.follow(cut);
  }

  /** The other diagnostics, at the end of the document. They come in one list, unless rows have been cut. */
  *finish(extra: Finding[] = []): Iterable<Placed[]> {
    const wasCut = this.#tree !== null;
    const last = (validator: DocumentChecker): Finding[] => (wasCut ? validator.takeLast() : validator.finish());
    const findings = this.#find(this.p.builder.table.count, last);
    const tree = this.#tree;
    const lacksDtd = tree !== null && this.checks.wellFormed !== true && dtdFor(tree, this.checks) === null;
    // Recovery may have passed over the DOCTYPE.
    if (lacksDtd && this.p.recovery !== null && !this.faults.hasAny) findings.push(withoutDtd(tree, this.checks));
    yield this.#place(findings, extra);
    if (!wasCut || this.#validator === null) return;
    yield* this.#storedDangling(this.#validator);
    yield this.#place(this.#validator.finish());
  }

  *#storedDangling(validator: DocumentChecker): Iterable<Placed[]> {
    const places = new Map<string | null, number>();
    for (const source of this.faults.references.keys())
      places.set(source.url, this.#placeOf({ source, start: 0, end: 0 }));
    const batch: Placed[] = [];
    for (const finding of validator.storedDangling()) {
      const [diagnostic] = toDiagnostics([finding]);
      const { url, offset } = diagnostic.location;
      const place = url === this.#window.url ? offset : (places.get(url) ?? this.#done);
      if (batch.push({ diagnostic, place }) === BATCH_SIZE) yield batch.splice(0);
    }
    yield batch;
  }

  /** The diagnostics that are found already, where reading has ended early. */
  stop(): Placed[] {
    return this.#place([]);
  }

  get #window(): Source {
    return this.p.builder.table.sources.document;
  }

  /** The faults of validity that are new, up to the row `end`. */
  #find(end: number, take: (validator: DocumentChecker) => Finding[]): Finding[] {
    const { builder, budget } = this.p;
    const isFirst = this.#tree === null;
    const tree = (this.#tree ??= {
      ...this.p.treeSoFar(),
      get allowance(): number {
        return budget.allowance;
      },
    });
    if (this.checks.wellFormed === true) return this.#findGaps(tree, end, isFirst);
    const dtd = dtdFor(tree, this.checks);
    if (dtd === null) return isFirst && this.p.recovery === null ? [withoutDtd(tree, this.checks)] : [];
    const { capacity } = this;
    const validator = isFirst
      ? new DocumentChecker(tree, dtd, {
          requirements: requirementsOf(this.checks),
          capacity,
          advise,
          damage: this.faults,
        })
      : this.#validator;
    if (validator === null) return [];
    this.#validator = null;
    const find = (): Finding[] => {
      const ofDtd = isFirst ? checkDtd(dtd, tree.options, this.checks.warnings === true, capacity) : [];
      // Recovery may have found no root, or more after it.
      validator.advance(builder.hasRoot ? Math.min(end, tree.table.after(builder.root)) : 0);
      const findings = ofDtd.concat(take(validator));
      this.#validator = validator;
      return findings;
    };
    return [...unlessOverflow((): Span => rootTag(tree), find)];
  }

  #findGaps({ dtd, skipped }: Tree, end: number, isFirst: boolean): Finding[] {
    if (dtd === null) return [];
    const done = skipped.filter(({ row }: SkippedReference): boolean => row < end);
    const { declarations } = dtd;
    return (isFirst ? findGaps(declarations) : [])
      .concat(findSkipped(declarations, done, this.checks, this.capacity))
      .filter(({ severity }: Finding): boolean => this.#gaps[severity ?? "error"]++ < this.capacity);
  }

  /** These, the new faults of syntax and those that were waiting, in order. */
  #place(others: readonly Finding[], extra: readonly Finding[] = []): Placed[] {
    const { faults } = this;
    if (this.checks.mayBeEntity === true && this.p.dtd === null) faults.allowForEntity();
    const all = others.concat(faults.extraErrors.splice(0), extra);
    const isInOrder = !faults.hasAny && all.length === others.length;
    const findings = isInOrder ? others : merge(faults, all, this.#window, this.#doctypeEnd);
    faults.findings.length = 0;
    let place = 0;
    const placed = toDiagnostics(findings).map((diagnostic: Diagnostic, index: number): Placed => {
      place = Math.max(place, this.#placeOf(findings[index].span));
      return { diagnostic, place };
    });
    return [...this.#waiting.splice(0), ...placed].sort(byPlace);
  }

  #placeOf(span: Span): number {
    return this.#window.offsetOf(placeOf(span, this.faults, this.#window, this.#doctypeEnd));
  }

  /** 0 once that has been cut. */
  get #doctypeEnd(): number {
    const span = this.p.dtd?.header?.span;
    return span?.source === this.#window ? span.end : 0;
  }
}
