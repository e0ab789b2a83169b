import { pastLimit } from "../../base/diagnostics/facts";
import { chargeFor, fail, type Finding } from "../../base/diagnostics/finding";
import type { DraftFix } from "../../base/diagnostics/fix";
import type { Limits } from "../../base/limits";
import type { Edit } from "../../base/text/edits";
import type { Source, Span } from "../../base/text/source";
import { detach } from "../../base/text/strings";
import type { WorkBudget } from "../../base/work-budget";
import type { FileReference } from "../../parser/recovery";
import type { Cut } from "../../tree/cut";
import type { Damage } from "../../validator/advisor";

/** A fault that is not reported, as it repeats or follows from another, counts as this much of one. */
const UNREPORTED = 1 / 64;

/** The syntax faults of a document, and what they leave unknown. */
export class Faults implements Damage {
  readonly findings: Finding[] = [];
  /** What `check` finds in the bytes of a file that XML 1.0 can read all the same. */
  readonly extraErrors: Finding[] = [];
  /** The elements whose children are in doubt, and the element types whose model is a guess. */
  readonly elements = new Set<number>();
  readonly types = new Set<string>();
  mayHideIds: boolean = false;
  /** Whether it has been reported that the document ends too early, and that it has something outside its root. */
  isCutOff: boolean = false;
  hasContentOutside: boolean = false;
  /** The merge conflicts. No fix may touch one. */
  readonly conflicts: Span[] = [];
  /** The URLs of the files that no fix may change: templates, and several documents in one. */
  readonly leftAlone = new Set<string | null>();
  /** For each external file, the reference that first asked for it. */
  readonly references = new Map<Source, FileReference>();
  readonly #reported = new Set<string>();
  readonly #hidden = new Map<Source, Set<number>>();
  #count: number = 0;

  constructor(
    private readonly limits: Required<Limits>,
    /** Ends the reading, once there are too many. */
    private readonly stop: (finding: Finding) => never = fail,
    /** Set in a round of `repair`. */
    readonly work?: WorkBudget,
  ) {}

  get hasAny(): boolean {
    return this.#reported.size > 0;
  }

  /** An entity has the same faults at each reference, and they are reported at the first. */
  add(finding: Finding): void {
    const { span, message } = finding;
    const key = `${span.entity?.label ?? `${span.source.url ?? ""} ${span.source.offsetOf(span.start)}`} ${message}`;
    const isNew = this.#reported.size < this.#reported.add(detach(key)).size;
    this.#spend(isNew ? 1 : UNREPORTED, finding);
    if (isNew) this.findings.push(finding);
  }

  /** Takes in those of an included document, but for its elements, which are rows of another table. */
  addAll(other: Faults): void {
    this.mayHideIds ||= other.mayHideIds;
    for (const [source, reference] of other.references) this.references.set(source, reference);
    for (const [source, starts] of other.#hidden) this.#hidden.set(source, starts);
    for (const conflict of other.conflicts) this.conflicts.push(conflict);
    for (const url of other.leftAlone) this.leftAlone.add(url);
    this.extraErrors.push(...other.extraErrors);
    for (const finding of other.findings) this.add(finding);
  }

  /** Counts a fault that only follows from another. */
  pass(finding: Finding): void {
    this.#spend(UNREPORTED, finding);
  }

  /** A validity fault that starts where `span` does only follows from a syntax fault. */
  hide({ source, start }: Span): void {
    this.#hidden.set(source, (this.#hidden.get(source) ?? new Set<number>()).add(start));
  }

  doubts(element: number, type: string): boolean {
    return this.elements.has(element) || this.types.has(type);
  }

  covers({ span }: Pick<Finding, "span">): boolean {
    return this.#hidden.get(span.source)?.has(span.start) === true;
  }

  /**
   * The finding, without the fixes that would have a hand in settling a merge conflict, or change a file that is left
   * alone.
   */
  withAllowedFixes(finding: Finding): Finding {
    const touches = ({ edits }: DraftFix): boolean => {
      const [first, last]: Edit[] = [edits[0], edits[edits.length - 1]];
      return this.conflicts.some(
        ({ source, start, end }) => source === finding.span.source && first.start <= end && last.end >= start,
      );
    };
    const isBarred = this.leftAlone.has(finding.span.source.url) || finding.fixes?.some(touches) === true;
    return isBarred && finding.fixes !== undefined ? { ...finding, fixes: [] } : finding;
  }

  /**
   * In an entity, it is right to have several roots, and to use what the document declares. Fixes must not assume else.
   */
  allowForEntity(): void {
    const { findings } = this;
    findings.forEach((finding, index) => {
      const { code, fixes = [] } = finding;
      if (code === "content-outside-root") findings[index] = { ...finding, fixes: [] };
      else if (code === "unknown-entity")
        findings[index] = { ...finding, fixes: fixes.map((each) => ({ ...each, confidence: "likely" })) };
    });
  }

  /** Goes on with the rows and the window that a cut has left. */
  moveWith(cut: Cut): void {
    const elements = [...this.elements].filter((row) => cut.keeps(row));
    this.elements.clear();
    for (const row of elements) this.elements.add(cut.row(row));
    const hidden = this.#hidden.get(cut.before) ?? [];
    this.#hidden.delete(cut.before);
    for (const start of hidden) this.hide(cut.span({ source: cut.before, start, end: start }));
    for (const conflict of this.conflicts.splice(0)) this.conflicts.push(cut.span(conflict));
    for (const [source, reference] of this.references)
      this.references.set(source, { ...cut.span(reference), kind: reference.kind });
  }

  #spend(share: number, finding: Finding): void {
    if (this.work !== undefined) chargeFor(finding, this.work);
    this.#count += share;
    if (this.#count <= this.limits.maxSyntaxErrors && (this.work?.left ?? 0) >= 0) return;
    this.stop({
      code: "limit-exceeded",
      ...pastLimit("there are too many syntax errors, so checking stops here", "maxSyntaxErrors", this.limits),
      span: finding.span,
    });
  }
}
