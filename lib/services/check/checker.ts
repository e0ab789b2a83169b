import type { Finding } from "../../base/diagnostics/finding";
import type { Parser } from "../../parser/parser";
import type { Tree } from "../../tree/tree";
import type { Report } from "../../validator/report";
import type { Validator } from "../../validator/validator";
import type { Faults } from "../recovery/faults";
import { ExtraChecks } from "./extra-checks";
import type { Checks, HintFollower } from "./options";
import { withSyntaxFaults } from "./order";
import { ALL_ROWS, Validation } from "./validate";

/** A document that has been read, or is being read. */
export interface CheckedDocument {
  readonly p: Parser;
  /** With its inclusions. */
  readonly tree: Tree;
  /** The tree of each file as it is written: the document's own, and one for each inclusion. */
  readonly files: readonly Tree[];
  readonly faults: Faults;
}

/**
 * Runs every check on the rows of a document, and puts the findings in order with its syntax faults. A long document is
 * checked a window at a time, and a short one as a single window, so both get the same diagnostics.
 */
export class Checker<V extends Validator> {
  readonly validation: Validation<V>;
  /** With the schema that the document's hints have led to, if any. */
  readonly checks: Checks;
  readonly #hints: HintFollower | undefined;
  /** Null for `parseStream`, which reads without recovery, and only validates. */
  readonly #extra: ExtraChecks | null;

  constructor(
    ValidatorClass: new (report: Report) => V,
    private readonly document: CheckedDocument,
    given: Checks,
    capacity: number,
  ) {
    const { p, tree, files, faults } = document;
    const hints = (this.#hints = given.followHints?.(tree, given, faults));
    const checks = (this.checks = hints?.checks ?? given);
    this.validation = new Validation(ValidatorClass, tree, checks, capacity, p.recovery && (hints?.damage ?? faults));
    this.#extra = p.recovery && new ExtraChecks(tree, files, faults, checks, capacity);
  }

  /** Returns the new findings in the rows before `end`, with the syntax faults. `take` gets those of the validator. */
  find(end: number, take: (validator: V) => Finding[]): Finding[] {
    const { p, faults } = this.document;
    const ofHints = this.#hints?.find(end === ALL_ROWS) ?? [];
    const invalid = this.validation.find(end, take);
    const extra = this.#extra?.find(end) ?? [];
    // Both checks find unbound prefixes. The extra one finds them all, and the schema knows what was meant.
    const isTwice = this.#extra !== null && this.checks.strictNamespaces === undefined;
    const advised = new Map(isTwice ? invalid.filter(isUnbound).map((each) => [positionKeyOf(each), each]) : []);
    const others = advised.size === 0 ? invalid : invalid.filter((each) => !isUnbound(each));
    const best = extra.map((each) => (isUnbound(each) ? advised.get(positionKeyOf(each)) : undefined) ?? each);
    return withSyntaxFaults(p, faults, this.checks, others, best.concat(ofHints));
  }
}

function isUnbound({ code }: Finding): boolean {
  return code === "unbound-prefix";
}

function positionKeyOf({ span }: Finding): string {
  return `${span.start} ${span.source.url ?? ""}`;
}
