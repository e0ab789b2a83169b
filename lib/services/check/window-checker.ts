import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { type Finding, toDiagnostics } from "../../base/diagnostics/finding";
import { tag } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import type { CutPlan } from "../../tree/cut";
import { Row } from "../../tree/rows";
import { ElementTypes } from "../../validator/element-types";
import type { Faults } from "../recovery/faults";
import type { Window } from "../stream/window";
import { WindowValidator } from "../stream/window-validator";
import { Checker } from "./checker";
import { type Checks, schemaFor, validates } from "./options";
import { documentTextOf, placeOf, withSyntaxFaults } from "./order";
import { ALL_ROWS } from "./validate";

/** A diagnostic, and the offset in the document by which it is put in order. */
export interface PlacedDiagnostic {
  readonly diagnostic: Diagnostic;
  readonly place: number;
}

const BATCH_SIZE = 1000;

export function byPlace(a: PlacedDiagnostic, b: PlacedDiagnostic): number {
  return a.place - b.place;
}

/**
 * Runs a `Checker` before each cut, and turns its findings into diagnostics while their text is still in the window.
 */
export class WindowChecker {
  /** Null until the first rows are checked, as the prolog may be read more than once. */
  #checker: Checker<WindowValidator> | null = null;
  /** The diagnostics that are known already, but stand in the part of the window that stays. */
  #waiting: PlacedDiagnostic[] = [];
  /** The offset up to which the document has been checked. */
  #done: number = 0;

  constructor(
    private readonly window: Window,
    private readonly faults: Faults,
    private readonly checks: Checks,
    private readonly capacity: number,
  ) {
    window.needsText = (element) => this.#needsText(element);
  }

  /** Returns the diagnostics of the rows that a cut is about to discard. */
  before({ firstKept, parent, start }: Pick<CutPlan, "firstKept" | "parent" | "start">): PlacedDiagnostic[] {
    this.#limitText();
    const all = this.#place(this.#started().find(firstKept, (validator) => validator.takeBefore(firstKept, parent)));
    this.#done = this.window.intake.window.offsetOf(start);
    this.#waiting = all.filter(({ place }) => place >= this.#done);
    return all.slice(0, all.length - this.#waiting.length);
  }

  /**
   * Yields the other diagnostics, at the end of the document. They come in one list, unless rows have been discarded.
   */
  *finish(): Iterable<PlacedDiagnostic[]> {
    const wasCut = this.#checker !== null;
    const checker = this.#started();
    yield this.#place(checker.find(ALL_ROWS, (validator) => (wasCut ? validator.takeLast() : validator.finish())));
    const { validator } = checker.validation;
    if (!wasCut || validator === null) return;
    yield* this.#storedDangling(validator);
    yield this.stop(validator.finish());
  }

  /** Returns the diagnostics that are known already, with those of any `last` findings. Reading has ended. */
  stop(last: Finding[] = []): PlacedDiagnostic[] {
    return this.#place(withSyntaxFaults(this.window.p, this.faults, this.checks, last, []));
  }

  /** A text in many parts passes through the window, and piles up in the validator. */
  #limitText(): void {
    const { intake, tree } = this.window;
    const element = this.#checker?.validation.validator?.holderOfText(intake.maxHeld) ?? null;
    if (element !== null) intake.refuse(`the text of ${tag(tree.table.name(element))}`, tree.table.startPoint(element));
  }

  /** A simple type is checked on the whole text. The validator lags behind the parser, so it cannot be asked. */
  #needsText(element: number): boolean {
    const { tree } = this.window;
    if (element === Row.Document) return false;
    const { checks } = this.#started();
    if (!validates(checks, tree.dtd)) return false;
    return Boolean(new ElementTypes({ table: tree.table }, schemaFor(checks, tree)).of(element).text);
  }

  #started(): Checker<WindowValidator> {
    if (this.#checker !== null) return this.#checker;
    const { faults } = this;
    const { p, tree } = this.window;
    tree.onCut((cut) => {
      faults.moveWith(cut);
    });
    return (this.#checker = new Checker(
      WindowValidator,
      { p, tree, files: [tree], faults },
      this.checks,
      this.capacity,
    ));
  }

  *#storedDangling(validator: WindowValidator): Iterable<PlacedDiagnostic[]> {
    const places = new Map<string | null, number>();
    for (const source of this.faults.references.keys())
      places.set(source.url, this.#placeOf({ source, start: 0, end: 0 }));
    const batch: PlacedDiagnostic[] = [];
    for (const finding of validator.storedDangling()) {
      const [diagnostic] = toDiagnostics([finding]);
      const { url, offset } = diagnostic.location;
      const place = url === this.window.intake.window.url ? offset : (places.get(url) ?? this.#done);
      if (batch.push({ diagnostic, place }) === BATCH_SIZE) yield batch.splice(0);
    }
    yield batch;
  }

  /** Returns the diagnostics of these findings, in order with those that were waiting. */
  #place(findings: readonly Finding[]): PlacedDiagnostic[] {
    // The syntax faults so far are among the findings.
    this.faults.findings.length = this.faults.extraErrors.length = 0;
    let place = 0;
    const placed = toDiagnostics(findings).map((diagnostic, index) => {
      const { span } = findings[index];
      // A reference to a key is reported when the key's scope ends, which may be long after its text has been discarded.
      const { window } = this.window.intake;
      if (diagnostic.code === "dangling-keyref" && span.source.url === window.url)
        return { diagnostic, place: diagnostic.location.offset };
      place = Math.max(place, this.#placeOf(span));
      return { diagnostic, place };
    });
    return [...this.#waiting.splice(0), ...placed].sort(byPlace);
  }

  #placeOf(span: Span): number {
    const document = documentTextOf(this.window.p);
    return document.source.offsetOf(placeOf(span, this.faults, document));
  }
}
