import { collapseSpaces } from "../../base/characters/normalize";
import { declaredAt } from "../../base/diagnostics/finding";
import { clip, quote, tag } from "../../base/messages/wording";
import type { AttributeDecl } from "../../schema/dtd/declarations";
import type { AttributeUse, AttributeUses, ValueFault } from "../../schema/schema";
import { attributeSetOf } from "../../tree/attributes";
import type { ReferenceChecker } from "../references";
import type { Report } from "../report";
import type { StandaloneChecker } from "./standalone";

const NOT_DECLARED: ValueFault = {
  code: "attribute-not-declared",
  problem: "is not declared in the DTD that it is checked against",
};

/**
 * Checks the attributes that the document's own DTD adds to the elements of one type. The tree has them whatever the
 * document is validated against. A default is the same on every element, so only its first use is checked.
 */
export class DefaultsChecker {
  private constructor(
    private readonly report: Report,
    private readonly uses: AttributeUses,
    private unchecked: readonly AttributeDecl[],
    private readonly references: ReferenceChecker,
    private readonly standalone: StandaloneChecker | null,
  ) {}

  /** Null if elements like this one have no default that needs a check. */
  static for(
    report: Report,
    element: number,
    uses: AttributeUses,
    references: ReferenceChecker,
    standalone: StandaloneChecker | null,
  ): DefaultsChecker | null {
    const all = attributeSetOf(report.tree, element)?.defaulted ?? [];
    // In the DTD that is validated against, a default of the wrong form is reported at its declaration.
    const checksAll = !report.setup.isOwnDtd || standalone !== null;
    const unchecked = checksAll ? all : all.filter(({ type }) => /^(IDREF|ENTIT)/.test(type));
    return unchecked.length === 0 ? null : new DefaultsChecker(report, uses, unchecked, references, standalone);
  }

  get isDone(): boolean {
    return this.unchecked.length === 0;
  }

  /** `specified` has the names of the attributes in the element's start tag. */
  check(element: number, specified: ReadonlySet<string>): void {
    this.unchecked = this.unchecked.filter((added) => specified.has(added.name) || this.#check(element, added));
  }

  /** Returns whether the next use has to be checked too. That holds for an ID, which its second use would repeat. */
  #check(element: number, added: AttributeDecl): boolean {
    const { report } = this;
    const use = this.uses.byName.get(added.name);
    const written = added.defaultValue ?? "";
    const value = use === undefined ? collapseSpaces(written) : use.type.normalize(written);
    const fault = this.#faultOf(use, value);
    const { isOwnDtd } = report.setup;
    this.standalone?.checkDefault(element, added);
    if (fault !== null && !isOwnDtd) {
      const message = `the document's own DTD gives ${tag(report.table.name(element))} the attribute ${clip(added.name)}=${quote(value)}, which ${fault.problem}`;
      report.add(element, { code: fault.code, message, span: report.tagName(element), related: declaredAt(added) });
    }
    if (fault !== null || use === undefined) return false;
    if (use.type.role === "id") return !isOwnDtd && this.references.ids.define(value, element);
    this.references.check({ name: use.name, type: use.type, span: added.span }, value, element, true);
    return false;
  }

  #faultOf(use: AttributeUse | undefined, value: string): ValueFault | null {
    if (use === undefined)
      return !this.uses.isComplete
        ? null
        : this.report.binding
          ? { ...NOT_DECLARED, problem: "is not declared in the schema" }
          : NOT_DECLARED;
    const { valueRules } = this.report;
    if (use.isFixed && !(use.isFixedValue?.(value, valueRules) ?? value === use.defaultValue))
      return { code: "attribute-value-not-fixed", problem: `has to be ${quote(use.defaultValue ?? "")}` };
    return use.type.accepts(value, valueRules) ? null : use.type.faultOf(value, valueRules);
  }
}
