import { UNEXPANDED } from "../../base/characters/normalize";
import { clip, quote, tag } from "../../base/messages/wording";
import type { Meter } from "../../schema/meter";
import { type IdentityConstraint, type NameTest, textTypeOf, type XPath } from "../../schema/xsd/components";
import { XSI_NAMESPACE } from "../../schema/xsd/names";
import { ScopedAttribute } from "../../schema/xsd/view/attributes";
import { attributesOf, markedValueOf } from "../../tree/attributes";
import type { Cut } from "../../tree/cut";
import { prefixDeclaredBy } from "../../tree/namespaces";
import { Row } from "../../tree/rows";
import type { Frame } from "../frame";
import type { Report } from "../report";
import { Keys, KeyScope } from "./key-scopes";
import { spanAt, textRowOf, typeOf } from "./places";
import type { Rewording } from "./rewording";
import { leadsTo, passes } from "./selection";
import type { TypedValue } from "./values";

/** This much work on one element is not counted against the limit. */
const FREE_COST = 600;
/** The cost in transitions of trying one step of a path, and of keeping a constraint, a selected element or a key. */
const STEP_COST = 2;
const ENTRY_COST = 40;

/** The node that a field has selected. */
interface FieldValue {
  /** Null if the node has no value, or one that is at fault. */
  readonly key: string | null;
  readonly text: string;
  readonly name: string;
  readonly isAttribute: boolean;
  /** Whether it is an attribute that only a wildcard allows. */
  readonly isUntyped?: boolean;
  row: number;
}

/** An open element that a selector has selected. */
interface Target {
  readonly scope: KeyScope;
  readonly frame: Frame;
  readonly values: (FieldValue | undefined)[];
  /** The number of findings before it. */
  readonly faultsBefore: number;
  isBroken: boolean;
}

/** Identity-constraint Satisfied. It sees each element as it starts and as it ends, and so works on a stream. */
export class IdentityChecker {
  /** These three are stacks, with the entries of the innermost element last. */
  readonly #scopes: KeyScope[] = [];
  readonly #targets: Target[] = [];
  readonly #allKeys: (readonly [IdentityConstraint, Keys])[] = [];
  readonly #innermostKeys = new Map<IdentityConstraint, Keys | undefined>();
  readonly #meter: Meter;
  /** The work on the current element. */
  #cost: number = 0;

  constructor(
    private readonly report: Report,
    private readonly findings: Pick<Rewording, "count">,
  ) {
    this.#meter = report.valueRules.meter as Meter;
    report.tree.onCut?.((cut) => {
      this.#store(cut);
    });
  }

  open(frame: Frame): void {
    const { declaration, type } = typeOf(frame).assessment;
    if (this.#meter.isSpent) return;
    this.#cost = 0;
    for (const constraint of declaration?.constraints ?? []) {
      const keys = this.#keysAt(frame, constraint.refer ?? constraint);
      keys.isWanted ||= constraint.kind === "keyref";
      this.#scopes.push(new KeyScope(this.report, constraint, frame, keys));
      this.#cost += 4 * ENTRY_COST;
    }
    // What a wildcard skips is not assessed, and so has no part in any key.
    if (type !== null) {
      for (const scope of this.#scopes) {
        if (!this.#selects(scope.constraint.selector, scope.frame, frame)) continue;
        this.#targets.push({ scope, frame, values: [], faultsBefore: this.findings.count, isBroken: false });
        this.#cost += ENTRY_COST;
      }
      for (const target of this.#targets) this.#findAttributes(target, frame);
    }
    this.#pay(frame);
  }

  /** `value` is that of the element's text, if it has a valid one. */
  close(frame: Frame, value: TypedValue | null): void {
    if (this.#meter.isSpent || this.#scopes.length === 0) return;
    this.#cost = 0;
    if (typeOf(frame).assessment.type !== null)
      for (const target of this.#targets) this.#findElement(target, frame, value);
    for (const target of takeAt(this.#targets, (each) => each.frame === frame)) this.#finish(target);
    for (const scope of takeAt(this.#scopes, (each) => each.frame === frame)) scope.reportDangling();
    for (const [constraint, keys] of takeAt(this.#allKeys, ([, each]) => each.frame === frame)) {
      // Handing keys up one level is part of reading them, and only each further level counts.
      if (keys.outer?.isWanted === true) this.#cost += ENTRY_COST * (keys.size - keys.own.size);
      keys.passUp();
      this.#innermostKeys.set(constraint, keys.outer);
    }
    this.#pay(frame);
  }

  #pay({ row }: Frame): void {
    if (!this.#meter.spend(Math.max(0, this.#cost - FREE_COST)))
      this.report.add(row, { code: "validation-limit-exceeded", message: "", span: this.report.tagName(row) });
  }

  get #canGoOn(): boolean {
    return this.#cost <= FREE_COST || this.#meter.covers(this.#cost - FREE_COST);
  }

  #keysAt(frame: Frame, constraint: IdentityConstraint): Keys {
    const outer = this.#innermostKeys.get(constraint);
    if (outer?.frame === frame) return outer;
    const keys = new Keys(this.report, frame, outer, outer?.isWanted === true);
    this.#innermostKeys.set(constraint, keys);
    this.#allKeys.push([constraint, keys]);
    return keys;
  }

  #selects({ paths }: XPath, context: Frame, frame: Frame): boolean {
    for (const path of this.#canGoOn ? paths : []) {
      this.#cost += STEP_COST * (1 + path.steps.length);
      if (path.attribute === null && leadsTo(path, context, frame, this.report.table)) return true;
    }
    return false;
  }

  #findAttributes(target: Target, frame: Frame): void {
    const { fields } = target.scope.constraint;
    for (let index = 0; index < fields.length && this.#canGoOn; index++) {
      const tests: NameTest[] = [];
      for (const path of fields[index].paths) {
        this.#cost += STEP_COST * (1 + path.steps.length);
        if (path.attribute !== null && leadsTo(path, target.frame, frame, this.report.table))
          tests.push(path.attribute);
      }
      for (const value of tests.length === 0 ? [] : this.#attributesThatPass(tests, frame)) {
        if (value.isUntyped === true)
          this.#reportField(target, index, value.row, "3", `selects ${quote(value.name)}, which has no declaration and so no type`);
        this.#set(target, index, value);
      }
    }
  }

  /** With the defaults of the schema. */
  #attributesThatPass(tests: readonly NameTest[], frame: Frame): FieldValue[] {
    const { tree, valueRules } = this.report;
    const { scope, attributes, attributeSet } = typeOf(frame);
    const values: FieldValue[] = [];
    const given = new Set<object>();
    for (const attribute of attributesOf(tree, frame.row)) {
      const name = scope.attributeName(attribute.name);
      this.#cost += STEP_COST * tests.length;
      if (!tests.some((test) => passes(test, name)) || prefixDeclaredBy(attribute.name) !== null) continue;
      const [use, text] = [attributes.byName.get(attribute.name), markedValueOf(tree, attribute)];
      const typed =
        use instanceof ScopedAttribute
          ? { type: use.type.datatype, text, context: use.type.contextFor(valueRules) }
          : null;
      const isValid = use?.type.accepts(text, valueRules) === true && !text.includes(UNEXPANDED);
      const isUntyped = isValid && typed === null && name.namespace !== XSI_NAMESPACE;
      const key = !isValid ? null : typed === null ? text : this.#keyOf(typed);
      values.push({ key, text, name: attribute.name, isAttribute: true, isUntyped, row: attribute.row });
      given.add(name);
    }
    if (values.length > 0 && tests.length === 1 && tests[0].local !== null) return values;
    this.#cost += attributeSet.attributes.size * tests.length;
    for (const { name, type, value } of attributeSet.attributes.values()) {
      if (value === null || given.has(name) || !tests.some((test) => passes(test, name))) continue;
      const { text, bindings } = value;
      const key = this.#keyOf({ type, text, context: { edition: valueRules.edition, bindings, meter: this.#meter } });
      this.#cost += text.length;
      values.push({ key, text, name: name.local, isAttribute: true, row: frame.row });
    }
    return values;
  }

  #findElement(target: Target, frame: Frame, value: TypedValue | null): void {
    const { table } = this.report;
    const { kind, fields } = target.scope.constraint;
    for (let index = 0; index < fields.length && this.#canGoOn; index++) {
      if (!this.#selects(fields[index], target.frame, frame)) continue;
      const { declaration, type } = typeOf(frame).assessment;
      const name = table.name(frame.row);
      if (kind === "key" && declaration?.isNillable === true)
        this.#reportField(
          target,
          index,
          frame.row,
          "4.2.3",
          `selects ${tag(name)}, which the schema declares nillable`,
        );
      else if (type !== null && textTypeOf(type) === null)
        this.#reportField(target, index, frame.row, "3", `selects ${tag(name)}, whose type is not simple`);
      const key = value && this.#keyOf(value);
      this.#set(target, index, {
        key,
        text: value?.text ?? frame.text ?? "",
        name,
        isAttribute: false,
        row: textRowOf(table, frame.row),
      });
    }
  }

  #keyOf({ type, text, context }: TypedValue): string {
    // Each key reads a value once for free. Many keys over one long value do not.
    this.#cost += this.#targets.length > 4 ? text.length / 4 : 0;
    return type.keyOf(type.normalize(text), context);
  }

  #set(target: Target, index: number, value: FieldValue): void {
    this.#cost += ENTRY_COST / 2;
    if (target.values[index] === undefined) target.values[index] = value;
    else
      this.#reportField(
        target,
        index,
        value.row,
        "3",
        `selects more than one value in this ${tag(this.report.table.name(target.frame.row))}`,
      );
  }

  #finish(target: Target): void {
    const { scope, frame, values } = target;
    const { kind, fields } = scope.constraint;
    const found = values.filter((value) => value?.key != null) as FieldValue[];
    if (found.length === fields.length && !target.isBroken) {
      const row = found.length === 1 && found[0].row !== Row.None ? found[0].row : frame.row;
      scope.add(found.length === 1 ? (found[0].key ?? "") : found.map(({ key }) => key).join("\x03"), row, () =>
        this.#describe(frame, found),
      );
    } else if (this.findings.count > target.faultsBefore || this.report.doubts(frame.row)) {
      // The fault in the element may be why it has no key, and then the references to it are not at fault as well.
      if (kind !== "keyref") this.#addPossible(scope, frame, values);
    } else if (kind === "key") {
      const missing = fields.findIndex((_, index) => values[index] === undefined);
      if (missing >= 0)
        this.#reportField(
          target,
          missing,
          frame.row,
          "4.2.1",
          `has no value in this ${tag(this.report.table.name(frame.row))}`,
        );
    }
  }

  #addPossible({ keys }: KeyScope, frame: Frame, values: Target["values"]): void {
    const { tree } = this.report;
    for (const attribute of attributesOf(tree, frame.row)) keys.possible.set(markedValueOf(tree, attribute), true);
    for (const value of values) if (value !== undefined) keys.possible.set(value.text, true);
  }

  #describe(frame: Frame, values: readonly FieldValue[]): string {
    const own = this.report.table.name(frame.row);
    const parts = values
      .slice(0, 5)
      .map(({ name, text, isAttribute }) =>
        isAttribute
          ? `${clip(name)}=${quote(text)}`
          : name === own
            ? `the value ${quote(text)}`
            : `${quote(text)} in ${tag(name)}`,
      );
    return `${tag(own)} has ${parts.join(" and ")}`;
  }

  #reportField(target: Target, index: number, row: number, clause: string, problem: string): void {
    const { report } = this;
    const { name, fields, origin } = target.scope.constraint;
    this.#cost += ENTRY_COST;
    if (!target.isBroken && report.hasRoomFor(row) && !report.isFlood())
      report.add(row, {
        code: "invalid-key",
        constraint: `cvc-identity-constraint.${clause}`,
        message: `the field ${quote(fields[index].text)} of ${quote(name.local)} ${problem}`,
        span: spanAt(report, row),
        related: { message: "declared", span: origin.span },
      });
    target.isBroken = true;
  }

  #store(cut: Cut): void {
    for (const [, keys] of this.#allKeys) keys.store();
    for (const scope of this.#scopes) scope.store();
    for (const value of this.#targets.flatMap(({ values }) => values))
      if (value !== undefined) value.row = cut.keeps(value.row) ? cut.row(value.row) : Row.None;
  }
}

/** Removes and returns the entries at the top of a stack that pass a test. */
function takeAt<T>(stack: T[], isWanted: (entry: T) => boolean): T[] {
  let start = stack.length;
  while (start > 0 && isWanted(stack[start - 1])) start--;
  return start === stack.length ? [] : stack.splice(start);
}
