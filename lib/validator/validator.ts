import type { Finding } from "../base/diagnostics/finding";
import { detach } from "../base/text/strings";
import { AttributeFlag, Flag, Kind, Row } from "../tree/rows";
import { AttributeChecker, type AttributeRules } from "./attributes";
import { ChildrenChecker } from "./children";
import { ContentChecker } from "./content";
import { skippedFinding } from "./dtd/entities";
import { internalSubsetFault } from "./dtd/internal-subset";
import { StandaloneChecker } from "./dtd/standalone";
import { checkerFor } from "./element-checker";
import type { Frame } from "./frame";
import { IdChecker } from "./ids";
import { reportNotEmpty } from "./misfits";
import type { Report } from "./report";
import { checkRoot } from "./root";

/** V8 compiles a function that is called often sooner, and better, than one that runs once and for long. */
const ROWS_PER_BATCH = 256;

/**
 * Checks the rows of a document against a schema, in one loop. It can stop after any node and go on later: until it
 * finds a fault, it reads no row past the start tag that it has reached, and needs no element to have ended.
 */
export class Validator {
  /** The innermost element that is not known to have ended. */
  protected frame: Frame | null = null;
  readonly #content: ContentChecker;
  readonly #attributes: AttributeChecker;
  readonly #standalone: StandaloneChecker | null;
  #next: number = 1;
  /** How many of the tree's skipped references have been reported. */
  #skippedCount: number = 0;
  #hasUnread: boolean = false;

  constructor(
    protected readonly report: Report,
    children: ChildrenChecker = new ChildrenChecker(report),
    private readonly ids: IdChecker = new IdChecker(report),
  ) {
    const checker = (report.dialect = checkerFor(report, ids));
    this.#standalone = StandaloneChecker.for(report);
    this.#attributes = new AttributeChecker(report, ids, this.#standalone);
    this.#content = new ContentChecker(report, children, this.#attributes, checker);
    report.tree.onCut?.((cut) => {
      for (let { frame } = this; frame !== null; frame = frame.outer) frame.row = cut.row(frame.row);
      this.#next = cut.row(this.#next);
      this.#skippedCount = 0;
    });
  }

  /** Checks the nodes that start before the row `end`. An element is checked with all its attributes. */
  advance(end: number): void {
    while (this.#next < end) this.#checkRows(Math.min(this.#next + ROWS_PER_BATCH, end));
  }

  /** Returns the findings that have not been taken yet. Call it after the last row. */
  finish(): Finding[] {
    this.closeUpTo(null);
    if (this.hasAllIds) this.ids.reportDangling();
    return this.report.take();
  }

  /** Ends the open elements inside `outermost`, or all of them. */
  protected closeUpTo(outermost: Frame | null): void {
    for (; this.frame !== outermost && this.frame !== null; this.frame = this.frame.outer)
      this.#content.close(this.frame);
  }

  /** False if an ID may be missed: in an entity or a part of the schema that was not read, or in skipped markup. */
  protected get hasAllIds(): boolean {
    const { schema, tree, setup } = this.report;
    const hasUnread = this.#hasUnread || tree.skipped.some(({ unread }) => unread !== null);
    return schema.isComplete && !hasUnread && setup.damage?.mayHideIds !== true;
  }

  #checkRows(end: number): void {
    const { report } = this;
    const { table } = report;
    const content = this.#content;
    const standalone = this.#standalone;
    let { frame } = this;
    let row = this.#next;
    while (row < end) {
      for (const parent = table.parent(row); frame !== null && frame.row !== parent; frame = frame.outer)
        content.close(frame);
      if (frame?.rules.hasOnlyChildren === true && standalone === null) {
        row = content.passFields(frame, row, end);
        if (table.parent(row) !== frame.row) continue;
      }
      if (frame?.isStillEmpty === true && this.#isContent(row)) {
        frame.isStillEmpty = false;
        reportNotEmpty(report, frame.row, frame.rules.type, row);
      }
      const kind = table.kind(row);
      if (kind === Kind.Element) {
        if (frame === null) this.#checkRoot(row);
        const element = row;
        const rules = content.admit(element, frame);
        const inner = rules.isWatched ? content.open(element, rules, frame) : null;
        row = this.#checkAttributes(element, rules.attributes);
        if (inner === null && content.isValidLeaf(element, rules, row, end)) row = table.after(element);
        else frame = inner ?? content.open(element, rules, frame);
        continue;
      }
      if (kind === Kind.EntityReference) {
        this.#reportSkipped(row);
        // An entity that was not read may hold any children.
        if (frame !== null) {
          frame.state = report.matcherOf(frame).anywhere;
          frame.text = null;
        }
      } else if ((kind === Kind.Text || kind === Kind.Cdata) && frame !== null) {
        // A later part is copied, or each would keep a window of a stream alive.
        if (frame.text !== null && !frame.hasElements)
          frame.text += frame.text === "" ? table.value(row) : detach(table.value(row));
        if (frame.rules.hasOnlyChildren) {
          if (!table.hasFlag(row, Flag.Blank)) frame.isFaulty = true;
          else standalone?.checkSpace(row);
        }
      }
      row++;
    }
    this.frame = frame;
    this.#next = row;
  }

  /** To a DTD, every node is content. To XML Schema, only elements and characters are. */
  #isContent(row: number): boolean {
    const { table, binding } = this.report;
    return (
      binding === null ||
      table.isText(row) ||
      (table.kind(row) === Kind.Cdata ? table.value(row) !== "" : table.isElement(row))
    );
  }

  #checkRoot(row: number): void {
    const { report } = this;
    const ofSubset = report.setup.allowsInternalSubset ? null : internalSubsetFault(report.tree);
    if (ofSubset !== null) report.add(Row.Document, ofSubset);
    checkRoot(report, row);
  }

  /** Returns the row after the attributes. */
  #checkAttributes(element: number, rules: AttributeRules): number {
    const { table, tree } = this.report;
    const end = table.afterAttributes(element);
    const attributes = this.#attributes;
    if (rules.defaults?.isDone === false) attributes.checkDefaults(rules.defaults, element, end);
    let missing = rules.requiredCount;
    for (let row = element + 1; row < end; row++) {
      const use = attributes.useOf(rules, row);
      if (use?.isRequired === true) missing--;
      if (!table.hasFlag(row, AttributeFlag.Added)) attributes.checkSpecified(rules, use, row);
      if (tree.skipped.length > 0) this.#reportSkipped(row);
    }
    if (missing > 0) attributes.reportMissing(rules.uses, element, end);
    return end;
  }

  /** Reports the references up to this row that the parser could not expand. */
  #reportSkipped(row: number): void {
    const { report } = this;
    const { skipped } = report.tree;
    while (this.#skippedCount < skipped.length && skipped[this.#skippedCount].row <= row) {
      const reference = skipped[this.#skippedCount++];
      this.#hasUnread ||= reference.unread !== null || report.setup.dtd?.isComplete === false;
      const finding = report.hasRoomFor(row)
        ? skippedFinding(report.setup.dtd, reference, report.speller, report.binding !== null)
        : null;
      if (finding !== null) report.add(row, finding);
    }
  }
}
