import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { fail, type Finding } from "../../base/diagnostics/finding";
import { tag } from "../../base/messages/wording";
import { NamespaceChecker } from "../../parser/namespaces";
import type { Parser } from "../../parser/parser";
import type { CutPlan } from "../../tree/cut";
import { Row } from "../../tree/rows";
import { isExternal } from "../../tree/sources";
import type { Element } from "../../tree/types";
import { Faults } from "../recovery/faults";
import { ItemBatch, type ProducingTask } from "../stream/drive";
import { keeping, planAtCursor, planBehindCursor } from "../stream/plan";
import { Records } from "../stream/records";
import { WINDOW_SIZES } from "../stream/sizes";
import { postpone, PostponedFault } from "../stream/view";
import type { Window } from "../stream/window";
import { capacityFor } from "./diagnose";
import type { ValidateOptions } from "./options";
import { type PlacedDiagnostic, WindowChecker } from "./window-checker";

/** How records are validated, if they are. */
export interface RecordValidation extends ValidateOptions {
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** Takes the records out of a window whose root has started. Each record is checked before it is handed over. */
export class RecordReader {
  readonly #p: Parser;
  readonly #records: Records;
  readonly #namespaces: NamespaceChecker | null = null;
  readonly #checker: WindowChecker | null = null;
  #diagnosticsLeft: number;
  #lengthAfterCut: number = 0;
  /** A fatal error that was found among the records. */
  #fault: Finding | null = null;

  constructor(
    private readonly window: Window,
    names: ReadonlySet<string> | null,
    private readonly validation: RecordValidation,
  ) {
    const p = (this.#p = window.p);
    const { dtd, schema, warnings, rootElement, internalSubset, maxDiagnostics, onDiagnostic } = validation;
    this.#records = new Records(window, names);
    this.#diagnosticsLeft = capacityFor(maxDiagnostics ?? Infinity);
    if (p.settings.options.strictNamespaces) this.#namespaces = new NamespaceChecker(window.tree, postpone);
    const checks = { dtd, schema, warnings, rootElement, internalSubset };
    if (onDiagnostic) this.#checker = new WindowChecker(window, new Faults(p.limits), checks, this.#diagnosticsLeft);
  }

  /** Produces the records that have ended, and then discards their rows. */
  *moveOn(): ProducingTask<Element> {
    const p = this.#p;
    const { table, parent } = p.builder;
    if (p.input.outer !== null) return;
    const plan = this.#outsideRecords(
      this.#checker === null ? planAtCursor(this.window) : planBehindCursor(this.window),
    );
    yield* this.#handOver(plan.firstKept, this.#checker?.before(plan));
    const open = this.#records.around(parent);
    if (open !== Row.None && table.sources.document.length - table.start(open) > this.window.intake.maxHeld)
      this.#refuse(open);
    // A cut takes longer than reading a small chunk, so it waits until the window has grown.
    if (this.#checker === null && table.sources.document.length < 2 * this.#lengthAfterCut + WINDOW_SIZES.shortStep / 2)
      return;
    if (open !== Row.None && plan.firstKept === this.window.firstKept) return;
    // The text of a record is all kept, however long.
    this.window.cut(open === Row.None ? plan : { ...plan, gaps: [] });
    this.#lengthAfterCut = table.sources.document.length;
  }

  /** Produces the records that have ended before a fatal error. */
  *beforeFault(): ProducingTask<Element> {
    if (this.#fault !== null) return;
    const { builder } = this.#p;
    const { table, parent, root } = builder;
    builder.pause();
    const plan = this.#outsideRecords({ firstKept: table.count, parent, start: 0, root, head: 0, gaps: [] });
    yield* this.#handOver(plan.firstKept, this.#checker?.before(plan).concat(this.#checker.stop()));
  }

  *rest(): ProducingTask<Element> {
    for (const placed of this.#checker?.finish() ?? [[]]) yield* this.#handOver(this.#p.builder.table.count, placed);
  }

  #outsideRecords(plan: CutPlan): CutPlan {
    const record = this.#records.around(plan.parent);
    return record === Row.None ? plan : keeping(this.#p, plan, record);
  }

  *#handOver(end: number, placed: readonly PlacedDiagnostic[] = []): ProducingTask<Element> {
    yield new ItemBatch(this.#recordsBefore(end, placed));
    if (this.#fault === null) return;
    yield* this.window.intake.addLookAhead();
    fail(this.#fault);
  }

  *#recordsBefore(end: number, placed: readonly PlacedDiagnostic[]): Iterable<Element> {
    const { table } = this.#p.builder;
    const { document } = table.sources;
    const records = this.#records;
    const { maxHeld } = this.window.intake;
    let reported = 0;
    try {
      for (let record = records.next(end); record !== Row.None; record = records.next(end)) {
        const last = table.end(record);
        if (last - table.start(record) > maxHeld && !isExternal(last)) this.#refuse(record);
        this.#namespaces?.advance(table.after(record));
        if (reported < placed.length)
          reported = this.#report(placed, reported, isExternal(last) ? Infinity : document.offsetOf(last));
        yield records.copy(record);
      }
      this.#namespaces?.advance(end);
      this.#report(placed, reported, Infinity);
    } catch (error) {
      if (!(error instanceof PostponedFault)) throw error;
      this.#fault = error.finding;
    }
  }

  /**
   * Passes on the diagnostics from the index `first` that stand before the offset `end`, and returns the next index.
   */
  #report(placed: readonly PlacedDiagnostic[], first: number, end: number): number {
    const { onDiagnostic } = this.validation;
    let index = first;
    for (; index < placed.length && placed[index].place < end; index++)
      if (this.#diagnosticsLeft-- > 0) onDiagnostic?.(placed[index].diagnostic);
    return index;
  }

  #refuse(record: number): never {
    const { table } = this.#p.builder;
    const advice = "check that it has an end tag, or select the elements inside it";
    return this.window.intake.refuse(`the record ${tag(table.name(record))}`, table.startPoint(record), advice);
  }
}
