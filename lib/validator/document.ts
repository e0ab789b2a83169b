import { declaredAt, type Finding } from "../base/diagnostics/finding";
import type { CompiledDtd } from "../schema/dtd/compiled";
import { type Declarations, referenceTo } from "../schema/dtd/declarations";
import { undeclaredEntity } from "../schema/dtd/undeclared";
import type { Speller } from "../base/text/suggest";
import type { Cut } from "../tree/cut";
import { AttributeFlag, Flag, Kind } from "../tree/rows";
import type { SkippedReference, Tree } from "../tree/tree";
import { type Attlist, AttributeChecker } from "./attributes";
import { ContentChecker } from "./content";
import type { Frame } from "./frame";
import { Report, type Setup } from "./report";
import { checkRoot } from "./root";

/** V8 compiles a function that is called often sooner, and better, than one that runs once and for long. */
const ROWS_PER_BATCH = 256;

/**
 * Finds the faults of the document itself, in document order. It takes the rows as they come: until it finds a
 * fault, it looks at none past the start tag that it has come to, and needs no element to have ended.
 */
export class DocumentChecker {
  readonly #report: Report;
  readonly #content: ContentChecker;
  readonly #attributes: AttributeChecker;
  #next: number = 1;
  /** The innermost element that is not known to have ended. */
  #frame: Frame | null = null;
  #skippedCount: number = 0;
  #hasUnread: boolean = false;

  constructor(tree: Tree, dtd: CompiledDtd, setup: Setup) {
    this.#report = new Report(tree, dtd, setup);
    this.#content = new ContentChecker(this.#report);
    this.#attributes = new AttributeChecker(this.#report);
  }

  /** Checks the nodes that start before the row `end`. An element comes with all its attributes. */
  advance(end: number): void {
    while (this.#next < end) this.#checkRows(Math.min(this.#next + ROWS_PER_BATCH, end));
  }

  #checkRows(end: number): void {
    const { table, isStandalone } = this.#report;
    const content = this.#content;
    let frame = this.#frame;
    let row = this.#next;
    while (row < end) {
      for (const parent = table.parent(row); frame !== null && frame.row !== parent; frame = frame.outer)
        content.close(frame);
      if (frame?.type.hasOnlyChildren === true && !isStandalone) {
        row = content.passFields(frame, row, end);
        if (table.parent(row) !== frame.row) continue;
      }
      if (frame?.isStillEmpty === true) content.reportFirstChild(frame, row);
      const kind = table.kind(row);
      if (kind === Kind.Element) {
        if (frame === null) checkRoot(this.#report, row);
        frame = content.open(row, frame);
        row = this.#checkAttributes(row, frame.type.attributes);
        continue;
      }
      if (kind === Kind.EntityReference) {
        this.#reportSkipped(row);
        if (frame?.type.hasOnlyChildren === true) frame.state = null;
      } else if ((kind === Kind.Text || kind === Kind.Cdata) && frame?.type.hasOnlyChildren === true) {
        if (!table.has(row, Flag.Blank)) frame.isFaulty = true;
        else if (isStandalone) content.checkSpace(frame, row);
      }
      row++;
    }
    this.#frame = frame;
    this.#next = row;
  }

  /**
   * Gives the faults in the rows so far, for all that more are to come. The next is `end`, a child of `parent`. The rows
   * from there on may be in the table already, and help to tell what was meant.
   */
  takeBefore(end: number, parent: number): Finding[] {
    let frame = this.#frame;
    for (; frame?.outer != null && frame.row > parent; frame = frame.outer) this.#content.close(frame);
    this.#frame = frame;
    for (; frame !== null; frame = frame.outer) this.#content.children.checkBefore(frame, end);
    this.#attributes.ids.store();
    return this.#report.take();
  }

  /** Goes on with the rows that a cut has left. It has come as far as the cut, or to the end of the root. */
  follow(cut: Cut): void {
    for (let frame = this.#frame; frame !== null; frame = frame.outer) this.#content.children.follow(frame, cut);
    this.#next = cut.row(this.#next);
    this.#skippedCount = 0;
    this.#report.follow(cut);
  }

  /** Gives the other faults, once all rows have come. */
  finish(): Finding[] {
    this.#closeAll();
    if (this.#hasAllIds) this.#attributes.ids.reportDangling();
    return this.#report.take();
  }

  /** Where rows have been cut, this comes before `finish`. It gives the faults but for those of references. */
  takeLast(): Finding[] {
    this.#closeAll();
    return this.#report.take();
  }

  /** And then this, for the references in those rows. */
  storedDangling(): Iterable<Finding> {
    return this.#hasAllIds ? this.#attributes.ids.storedDangling() : [];
  }

  #closeAll(): void {
    for (; this.#frame !== null; this.#frame = this.#frame.outer) this.#content.close(this.#frame);
  }

  /** A missing ID may be in an entity that was not read, or its attribute declared in a part of the DTD that was not. */
  get #hasAllIds(): boolean {
    const { dtd, tree, damage } = this.#report;
    const hasUnread = this.#hasUnread || tree.skipped.some(({ unread }: SkippedReference): boolean => unread !== null);
    return dtd.isComplete && !hasUnread && damage?.mayHideIds !== true;
  }

  /** Gives the row after them. */
  #checkAttributes(element: number, attlist: Attlist): number {
    const { table, tree } = this.#report;
    const end = table.afterAttributes(element);
    if (attlist.mattersIfOmitted) this.#attributes.checkOmitted(attlist, element, end);
    for (let row = element + 1; row < end; row++) {
      if (!table.has(row, AttributeFlag.Added)) this.#attributes.checkSpecified(attlist, row);
      if (tree.skipped.length > 0) this.#reportSkipped(row);
    }
    return end;
  }

  #reportSkipped(row: number): void {
    const report = this.#report;
    const { skipped } = report.tree;
    while (this.#skippedCount < skipped.length && skipped[this.#skippedCount].row <= row) {
      const reference = skipped[this.#skippedCount++];
      this.#hasUnread ||= reference.unread !== null;
      const finding = report.hasRoomFor(row) ? skippedFinding(report.dtd, reference, report.speller) : null;
      if (finding !== null) report.add(row, finding);
    }
  }
}

/** Null for an unknown entity where part of the DTD is missing, as it only follows from that. */
export function skippedFinding(
  documentDtd: Declarations,
  { name, span, unread, dtd = documentDtd }: SkippedReference,
  speller: Speller,
): Finding | null {
  if (unread !== null) return unread;
  if (!dtd.isComplete) return null;
  const entity = dtd.general.get(name);
  if (entity === undefined) return undeclaredEntity("general", name, span, dtd, speller);
  const message = `the entity ${referenceTo(entity)} was not read, as the document was parsed without this DTD; parse it with the externalSubset option`;
  return { code: "entity-not-read", message, span, related: declaredAt(entity) };
}
