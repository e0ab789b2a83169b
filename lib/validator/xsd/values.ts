import { declaredAt, type Finding } from "../../base/diagnostics/finding";
import { quote, tag } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import type { Bindings } from "../../schema/xsd/bindings";
import { textTypeOf } from "../../schema/xsd/components";
import type { Datatype } from "../../schema/xsd/datatypes/datatype";
import type { ValueContext } from "../../schema/xsd/datatypes/primitives";
import { ScopedAttribute } from "../../schema/xsd/view/attributes";
import type { ViewElement } from "../../schema/xsd/view/views";
import { ScopedDatatype } from "../../schema/xsd/view/values";
import { attributesOf, unmarkedValueOf } from "../../tree/attributes";
import { isEnded } from "../../tree/written";
import { checkEntityName } from "../dtd/entities";
import type { Frame } from "../frame";
import type { IdChecker, Referrer } from "../ids";
import type { Report } from "../report";
import { adviceOn, missOfFixed } from "../value-faults";
import { spanAt, textRowOf, typeOf } from "./places";

const FREE_COST = 300;

/** A valid value, with all that it takes to read it. */
export interface TypedValue {
  readonly type: Datatype;
  readonly text: string;
  readonly context: ValueContext;
}

/** Checks the text of elements, and the IDs and references that the checks of attributes do not see. */
export class ValueChecker {
  /** By the span of a declaration. A stream keeps each for as long as a reference is open, so they are shared. */
  #referrers: Map<Span, Referrer> | null = null;

  constructor(
    private readonly report: Report,
    private readonly ids: IdChecker,
  ) {}

  /** Element Locally Valid (Element), clause 5. Returns the value of a watched element, or null if it has none. */
  checkText(frame: Frame, written: string): TypedValue | null {
    const { table, valueRules } = this.report;
    const { row } = frame;
    const element = typeOf(frame);
    const constraint = element.assessment.declaration?.value ?? null;
    if (element.text === null || this.report.doubts(row)) return null;
    // In simple content a child element is reported as such, and leaves the text in doubt.
    if (frame.hasElements) {
      if (!element.isTextOnly && constraint?.isFixed === true)
        this.#add(row, element, `holds an element, but is fixed as ${quote(constraint.text)}`, {
          constraint: "cvc-elt.5.2.2.1",
        });
      return null;
    }
    if (element.cannotHoldValue) {
      const problem = `has the value ${quote(constraint?.text ?? "")} by its declaration, but its xsi:type does not allow text alone`;
      // Otherwise the content is at fault already.
      if (frame.state.isFinal && !frame.isFaulty && (written === "" || constraint?.isFixed === true))
        this.#add(row, element, problem, { constraint: "cvc-elt.5.1.1" });
      return null;
    }
    if (constraint === null && !element.isWatched && element.text.accepts(written, valueRules)) return null;
    const isDefault = written === "" && constraint !== null;
    // The schema's own check has covered a default for the declared type.
    if (isDefault && !element.isWatched && element.assessment.type === element.assessment.declaration?.type)
      return null;
    if (isDefault && !this.#spend(constraint.text.length, row)) return null;
    const type = isDefault ? new ScopedDatatype(element.text.datatype, constraint.bindings) : element.text;
    const text = type.normalize(isDefault ? constraint.text : written);
    if (
      constraint?.isFixed === true &&
      !isDefault &&
      !type.equals(text, constraint, valueRules, textTypeOf(element.assessment.declaration?.type ?? type.datatype))
    ) {
      if (!isEnded(table, row)) return null;
      const problem = `holds ${quote(text)}, but is fixed as ${quote(constraint.text)}`;
      const expected = [constraint.text];
      const fixes = this.report.advisor.textFixes(
        textRowOf(table, row),
        text,
        missOfFixed(this.report, text, expected),
      );
      this.#add(row, element, problem, { constraint: "cvc-elt.5.2.2.2", expected, fixes });
      return null;
    }
    if (!type.accepts(text, valueRules)) {
      this.#reportInvalid(row, element, type, text);
      return null;
    }
    if (!element.isWatched) return null;
    const value = { type: type.datatype, text, context: type.contextFor(valueRules) };
    const valueRow = textRowOf(table, row);
    this.#checkRoles(
      value,
      valueRow,
      () => this.#referrerFor(table.name(row), type, element.span ?? this.report.tagName(row)),
      isDefault,
    );
    return value;
  }

  /** For IDs and references in unions, in lists of IDs and in defaults, and for IDs that a wildcard allows. */
  checkHiddenRoles(row: number, element: ViewElement): void {
    const { report } = this;
    const { tree, valueRules } = report;
    const given = new Set<object>();
    let wildIds = 0;
    for (const each of attributesOf(tree, row)) {
      const use = element.attributes.byName.get(each.name);
      if (!(use instanceof ScopedAttribute)) continue;
      given.add(use.attribute);
      if (use.isWild && use.type.role === "id") wildIds++;
      if (use.type.role === null)
        this.#checkAttribute(use, unmarkedValueOf(tree, each), element.scope.bindings, each.row);
    }
    const declared = [...element.attributeSet.attributes.values()];
    if (
      !this.#spend(
        declared.reduce((sum, { value }) => sum + 1 + (value?.text.length ?? 0), 0),
        row,
      )
    )
      return;
    for (const attribute of declared) {
      if (attribute.value === null || given.has(attribute)) continue;
      this.#checkAttribute(
        new ScopedAttribute(attribute, element.scope),
        attribute.value.text,
        attribute.value.bindings,
        row,
      );
    }
    if (
      wildIds === 0 ||
      wildIds + declared.filter(({ type }) => type.structure.role === "id").length === 1 ||
      valueRules.meter?.isSpent === true
    )
      return;
    const message = `${tag(report.table.name(row))} may have only one attribute that is an ID`;
    report.add(row, {
      code: "invalid-id",
      constraint: "cvc-complex-type.5",
      message,
      span: report.tagName(row),
      related: declaredAt(element),
    });
  }

  /** Counts work on a part of the schema that is done again for each element. It is free for any but a huge part. */
  #spend(cost: number, row: number): boolean {
    if (this.report.valueRules.meter?.spend(Math.max(0, cost - FREE_COST)) !== false) return true;
    this.report.add(row, { code: "validation-limit-exceeded", message: "", span: this.report.tagName(row) });
    return false;
  }

  #checkAttribute(use: ScopedAttribute, text: string, bindings: Bindings, row: number): void {
    const { datatype } = use.type;
    const context = { ...use.type.contextFor(this.report.valueRules), bindings };
    if ((datatype.hasRoleInParts || use.type.role !== null) && datatype.accepts(text, context))
      this.#checkRoles(
        { type: datatype, text, context },
        row,
        () => this.#referrerFor(use.name, use.type, use.span),
        this.report.table.isElement(row),
      );
  }

  #checkRoles({ type, text, context }: TypedValue, row: number, referrer: () => Referrer, isDefault: boolean): void {
    if (type.structure.role === null && !type.hasRoleInParts) return;
    const isAtom = type.structure.variety === "atomic";
    const atoms = isAtom ? [[type, type.normalize(text)] as const] : type.atomsOf(text, context);
    for (const [{ structure }, atom] of atoms) {
      if (structure.role === "id") this.ids.define(atom, row);
      else if (structure.role === "idref") this.ids.refer(atom, referrer(), row, isDefault);
      else if (structure.role === "entity") checkEntityName(this.report, referrer(), atom, row, isDefault);
    }
  }

  #referrerFor(name: string, type: ScopedDatatype, span: Span): Referrer {
    const referrers = (this.#referrers ??= new Map<Span, Referrer>());
    const known = referrers.get(span);
    if (known?.name === name) return known;
    const referrer = { name, type, span };
    referrers.set(span, referrer);
    return referrer;
  }

  #reportInvalid(row: number, element: ViewElement, type: ScopedDatatype, text: string): void {
    const { report } = this;
    if (type.role === "id") this.ids.addPossible(text);
    // Without its end tag, an element has taken in the white space or the text that follows it.
    if (!report.hasRoomFor(row) || !isEnded(report.table, row)) return;
    const { code, constraint, problem, expected, wrong, miss } = adviceOn(report, type, text);
    this.#add(row, element, `holds ${quote(text)}, which ${problem}`, {
      code: code === "attribute-value-not-allowed" ? "invalid-value" : code,
      constraint,
      expected,
      fixes: report.advisor.textFixes(textRowOf(report.table, row), wrong, miss),
    });
  }

  #add(row: number, element: ViewElement, problem: string, details: Partial<Finding>): void {
    const { report } = this;
    const at = textRowOf(report.table, row);
    const message = `${tag(report.table.name(row))} ${problem}`;
    report.add(at, {
      code: "invalid-value",
      message,
      span: spanAt(report, at),
      related: declaredAt(element),
      ...details,
    });
  }
}
