import type { DiagnosticCode } from "../../base/diagnostics/codes";
import { pastLimit } from "../../base/diagnostics/facts";
import { declaredAt, type Finding } from "../../base/diagnostics/finding";
import { bareName, quote, tag } from "../../base/messages/wording";
import type { Meter } from "../../schema/meter";
import { NOWHERE } from "../../schema/xsd/view/attributes";
import { asViewElement, type ViewElement } from "../../schema/xsd/view/views";
import { prefixOf } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import { ElementTypes } from "../element-types";
import type { Report } from "../report";
import { NamespaceAdvisor } from "./namespaces/advice";
import type { StartTags } from "./start-tags";

/** For the faults that a DTD can have too: the rule of XML Schema that they break. */
const CONSTRAINTS: Readonly<Partial<Record<DiagnosticCode, string>>> = {
  "wrong-root-element": "cvc-elt.1",
  "element-not-declared": "cvc-complex-type.2.4",
  "element-not-allowed": "cvc-complex-type.2.4",
  "element-incomplete": "cvc-complex-type.2.4",
  "element-not-empty": "cvc-complex-type.2.1",
  "text-not-allowed": "cvc-complex-type.2.3",
  "attribute-not-declared": "cvc-complex-type.3.2.2",
  "attribute-missing": "cvc-complex-type.4",
  "attribute-value-not-allowed": "cvc-enumeration-valid",
  "attribute-value-not-fixed": "cvc-au",
  "duplicate-id": "cvc-id.2",
  "dangling-idref": "cvc-id.1",
  "invalid-entity-name": "cvc-simple-type.2",
};

/** Once the meter for values is spent, a finding with one of these codes may only mean that its check gave up. */
const OF_VALUES: readonly DiagnosticCode[] = [
  "validation-limit-exceeded",
  "invalid-value",
  "attribute-value-not-allowed",
  "attribute-value-not-fixed",
];

/** This many positions of models and siblings are looked at, in all, to tell that an element stands too often. */
const REPETITION_EFFORT = 2_000_000;

/** Puts the findings of a validation in the terms of XML Schema, and drops those that repeat one fault. */
export class Rewording {
  /** How many findings there have been. */
  count: number = 0;
  /** An attribute whose fault has been reported with that of its element. */
  explained: number | undefined;
  readonly #unboundPrefixes = new Set<string>();
  #wrongNamespaces: Set<string> | null = null;
  #types: ElementTypes | null = null;
  #advisor: NamespaceAdvisor | null = null;
  #hasGivenUp: boolean = false;
  #repetitionEffort: number = REPETITION_EFFORT;
  /** Many findings share one list, and so do their diagnostics. */
  #elementLists: WeakMap<readonly string[], readonly string[]> | null = null;

  constructor(
    private readonly report: Report,
    private readonly meter: Meter,
    private readonly tags: StartTags,
  ) {
    report.tree.onCut?.(() => (this.explained = undefined));
  }

  get advisor(): NamespaceAdvisor {
    return (this.#advisor ??= new NamespaceAdvisor(this.report));
  }

  /** Returns whether this is the first name that is reported for being in this namespace by mistake. */
  noteWrong(namespace: string): boolean {
    const known = (this.#wrongNamespaces ??= new Set());
    return known.size < known.add(namespace).size;
  }

  isKnownToBeWrong(namespace: string): boolean {
    return this.#wrongNamespaces?.has(namespace) === true;
  }

  of(finding: Finding, rank: number): Finding | null {
    const { code, related, expected } = finding;
    const row = Math.ceil(rank);
    this.count++;
    if (this.meter.isSpent && finding.facts === undefined && OF_VALUES.includes(code)) return this.#givingUp(finding);
    if (code === "unbound-prefix") return this.#ofUnbound(finding, row);
    if (code === "wrong-namespace" && this.#isRepeatedIn(row)) return null;
    if (code === "attribute-not-declared" && row === this.explained) return null;
    const isOfContent = code.startsWith("element-") || code === "text-not-allowed";
    const place = code === "element-not-declared" ? declaredAt(this.#typeAround(row)) : related;
    return {
      ...finding,
      constraint: finding.constraint ?? CONSTRAINTS[code],
      related: place?.span === NOWHERE ? undefined : place,
      expected: isOfContent && expected !== undefined ? this.#elementsIn(expected) : expected,
      ...(code === "element-not-allowed" && finding.constraint === undefined && this.#ofRepetition(finding, row)),
      ...(code === "wrong-namespace" && this.#ofMistypedNamespace(row)),
      ...(code === "element-not-empty" && this.#ofNil(finding, row)),
    };
  }

  /**
   * One declaration mends all uses of a prefix, so only the first is reported. A strict parse has done that already.
   */
  #ofUnbound(finding: Finding, row: number): Finding | null {
    const { report } = this;
    const { table } = report;
    const written = table.name(row);
    const prefix = prefixOf(written);
    if (report.tree.options.strictNamespaces || this.#unboundPrefixes.has(prefix)) return null;
    this.#unboundPrefixes.add(prefix);
    const plain: Finding = { ...finding, severity: "error", related: undefined };
    const around = this.#typeAround(row);
    const isElement = table.isElement(row);
    const meant = isElement ? this.#typeOf(row).assessment.declaration?.name : around?.attributes.meantBy(written);
    if (meant === undefined) return plain;
    const { scope } = around ?? this.#typeOf(row);
    const view = isElement && around !== null ? this.tags.viewInside(row, scope) : scope;
    const { hint, fixes, explains } = this.advisor.forUnbound(row, meant, view);
    this.explained = explains;
    return { ...plain, message: `the prefix ${quote(prefix)} is not bound${hint}`, fixes };
  }

  /** For an attribute whose prefix is bound to a misspelling of the right namespace. */
  #ofMistypedNamespace(row: number): Partial<Finding> | null {
    const { report } = this;
    const written = report.table.name(row);
    const isPrefixed = !report.table.isElement(row) && written.includes(":");
    const meant = isPrefixed ? this.#typeAround(row)?.attributes.meantBy(written) : undefined;
    const advice = meant && this.advisor.forAttribute(row, meant.namespace);
    return advice ? { fixes: advice.fixes } : null;
  }

  #givingUp({ span }: Finding): Finding | null {
    if (this.#hasGivenUp) return null;
    this.#hasGivenUp = true;
    const problem =
      "the patterns, unions and keys of the schema take too many transitions, so they are not checked from here on";
    return {
      code: "validation-limit-exceeded",
      ...pastLimit(problem, "maxTransitions", this.report.tree.options.limits),
      span,
    };
  }

  /** Whether the row is an attribute whose prefix has a wrong declaration that has been reported. */
  #isRepeatedIn(row: number): boolean {
    const { table } = this.report;
    const type = table.kind(row) === Kind.Attribute ? this.#typeAround(row) : null;
    const name = table.name(row);
    if (type === null || !name.includes(":")) return false;
    const { namespace } = type.scope.attributeName(name);
    if (!type.scope.components.targetNamespaces.has(namespace)) return !this.noteWrong(namespace);
    // The declaration is also to blame if no prefix has the right namespace. The name that was meant then says which.
    const hasNoPrefix = type.attributes.get(name)?.name.includes(" ") === true;
    return hasNoPrefix && !this.noteWrong(`${prefixOf(name)} ${namespace}`);
  }

  /** For an element that does not fit, if the siblings before it have used up its count. */
  #ofRepetition({ fixes = [] }: Finding, row: number): Partial<Finding> | null {
    const { table } = this.report;
    // The search has found a better explanation, such as a wrapper that is missing.
    if (fixes.some(({ confidence }) => confidence !== "lossy")) return null;
    const model = row < table.count && table.isElement(row) ? this.#typeAround(row)?.model : null;
    if (model == null || (this.#repetitionEffort -= model.model.size) < 0) return null;
    const [name, parent] = [table.name(row), table.parent(row)];
    const max = model.model.maxCount(model.scope.elementName(name));
    let count = 0;
    for (let each = parent + 1; each < row && count < max && this.#repetitionEffort-- > 0; each = table.after(each))
      if (table.nameId(each) === table.nameId(row) && table.isElement(each)) count++;
    if (max === 0 || count < max) return null;
    return {
      message: `${tag(name)} may stand ${max === 1 ? "only once" : `at most ${max} times`} in ${tag(table.name(parent))}`,
    };
  }

  #ofNil({ message }: Finding, row: number): Partial<Finding> | null {
    if (this.#typeAround(row)?.assessment.isNil !== true) return null;
    const name = tag(this.report.table.name(this.report.table.parent(row)));
    // The content is more likely meant than the attribute, so there is no fix that removes it.
    return {
      message: `${name} has xsi:nil="true" and${message.slice(name.length)}`,
      constraint: "cvc-elt.3.2.1",
      fixes: [],
    };
  }

  #elementsIn(names: readonly string[]): readonly string[] {
    const lists = (this.#elementLists ??= new WeakMap());
    const list = lists.get(names) ?? names.filter((name) => !name.startsWith("*")).map(bareName);
    lists.set(names, list);
    return list;
  }

  #typeAround(row: number): ViewElement | null {
    const parent = this.report.table.parent(row);
    return parent === Row.Document ? null : this.#typeOf(parent);
  }

  #typeOf(element: number): ViewElement {
    const { tree, schema } = this.report;
    return asViewElement((this.#types ??= new ElementTypes(tree, schema)).of(element));
  }
}
