import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { withRemedy } from "../../base/diagnostics/facts";
import { asWarning, type Finding, isOverflow, overflowMessage } from "../../base/diagnostics/finding";
import { Speller } from "../../base/messages/spelling";
import type { Span } from "../../base/text/source";
import { releaseText } from "../../parser/cursor";
import { treeOf } from "../../tree/nodes/document";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import type { Document } from "../../tree/types";
import type { Advisor, Damage } from "../../validator/advisor";
import { checkDtd, findGaps } from "../../validator/dtd/check-dtd";
import { skippedFinding } from "../../validator/dtd/entities";
import { internalSubsetFault } from "../../validator/dtd/internal-subset";
import { Report, type ValidatorSetup } from "../../validator/report";
import { Validator } from "../../validator/validator";
import type * as Fix from "../fix/advisor";
import { diagnose } from "./diagnose";
import { announceValidation, type Checks, dtdFor, schemaFor, type ValidateOptions, validates } from "./options";

/**
 * Lists everything that keeps a document from being valid: first the faults of its DTD, then its own in document
 * order. An empty list means that it is valid. No document makes it throw.
 */
export function validate(document: Document, options?: ValidateOptions): Diagnostic[] {
  const tree = treeOf(document);
  // A copy made by spreading is slow to read, which shows in a short document.
  const given: Checks = options ?? {};
  const checks = given.wellFormed === true ? { ...given, wellFormed: false } : given;
  return diagnose(options?.maxDiagnostics, (capacity) =>
    new Validation(Validator, tree, checks, capacity, null).find(ALL_ROWS, (validator) => validator.finish()),
  );
}

/** As the end of a range of rows: the document has ended, and every row is meant. */
export const ALL_ROWS = Infinity;

/** The validation of one document, a window at a time. A document that is held whole is one window. */
export class Validation<V extends Validator> {
  /** Null if there is nothing to validate against, or validation has been given up. */
  validator: V | null = null;
  #isFirst: boolean = true;
  readonly #skippedCounts = { errors: 0, warnings: 0 };

  constructor(
    private readonly ValidatorClass: new (report: Report) => V,
    private readonly tree: Tree,
    private readonly checks: Checks,
    /** At least this many of the first faults are found. */
    private readonly capacity: number,
    /** Null if the document is read without recovery. */
    private readonly damage: Damage | null,
  ) {}

  /** Validates the rows before `end`, and returns the new findings. `take` gets those from the validator. */
  find(end: number, take: (validator: V) => Finding[]): Finding[] {
    const { tree, checks, damage } = this;
    const isFirst = this.#isFirst;
    this.#isFirst = false;
    if (!validates(checks, tree.dtd)) {
      const findings = (isFirst ? findGaps(tree.dtd) : []).concat(this.#findSkipped(end));
      if (checks.wellFormed === true) return findings;
      const ofSubset = isFirst && checks.internalSubset === false ? internalSubsetFault(tree) : null;
      // Recovery may have skipped a DOCTYPE, so with it the fault is certain only in a document that turns out well
      // formed.
      const isDue = damage === null ? isFirst : end === ALL_ROWS && !damage.hasAny;
      const lacksDtd = isDue && tree.dtd?.isComplete !== false;
      return [ofSubset ?? [], lacksDtd ? this.#withoutSchema() : [], findings].flat();
    }
    try {
      const ofSchema = isFirst ? this.#start() : [];
      if (this.validator === null) return [];
      // Recovery may have found no root, or more after it.
      const root = this.#root();
      this.validator.advance(root === Row.None ? 0 : Math.min(end, tree.table.after(root)));
      return ofSchema.concat(take(this.validator));
    } catch (error) {
      if (!isOverflow(error)) throw error;
      this.validator = null;
      const message = overflowMessage(error, "what it takes to validate the document");
      return [{ code: "validation-limit-exceeded", message, span: this.#rootTag() }];
    } finally {
      // The checks of values use regular expressions.
      if (checks.schema) releaseText();
    }
  }

  /** Makes the validator, and returns the faults of the DTD. */
  #start(): readonly Finding[] {
    const { tree, checks, capacity, damage } = this;
    const rootElement: unknown = checks.rootElement ?? undefined;
    if (rootElement !== undefined && typeof rootElement !== "string")
      throw new TypeError("the option rootElement must be the name of an element");
    const dtd = dtdFor(checks, tree.dtd);
    const isDtd = dtd !== null && !checks.schema;
    const setup: ValidatorSetup = {
      schema: schemaFor(checks, tree),
      dtd,
      isOwnDtd: isDtd && dtd === tree.dtd,
      rootElement,
      allowsInternalSubset: checks.internalSubset !== false,
      capacity,
      advise,
      damage,
      work: checks.work,
    };
    this.validator = new this.ValidatorClass(new Report(tree, setup));
    announceValidation(checks, tree.dtd);
    if (isDtd) return checkDtd(dtd, tree.options, checks.warnings === true, capacity);
    // With an XML Schema the document needs no DTD, unless it uses an entity, and that is reported at the reference.
    return checks.warnings === true ? findGaps(tree.dtd) : [];
  }

  /** Without validation: the references that the parser could not expand. Only an undeclared entity is an error. */
  #findSkipped(end: number): Finding[] {
    const speller = new Speller();
    const counts = this.#skippedCounts;
    return this.tree.skipped.flatMap((reference) => {
      const isError = reference.unread === null || this.checks.needsAllParts === true;
      const kind = isError ? "errors" : "warnings";
      const isWanted = reference.row < end && counts[kind] < this.capacity;
      const finding = isWanted ? skippedFinding(this.tree.dtd, reference, speller) : null;
      if (finding === null) return [];
      counts[kind]++;
      return isError ? finding : asWarning(finding);
    });
  }

  #withoutSchema(): Finding {
    const head =
      this.tree.dtd === null
        ? "the document has no DTD to be valid against; name one in a DOCTYPE, "
        : "the document has no DTD to be valid against, as its DOCTYPE declares no element; name one there, ";
    return { code: "no-dtd", ...withRemedy(head, { kind: "supply-dtd" }), span: this.#rootTag() };
  }

  #rootTag(): Span {
    const root = this.#root();
    return root === Row.None ? this.tree.table.startPoint(Row.Document) : this.tree.table.tagName(root);
  }

  #root(): number {
    const { table } = this.tree;
    let row = table.firstChild(Row.Document);
    while (row !== Row.None && table.kind(row) !== Kind.Element) row = table.nextSibling(row);
    return row;
  }
}

function advise(report: Report): Advisor {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a valid document should not pay for loading it
  return new (require("../fix/advisor") as typeof Fix).FixAdvisor(report);
}
