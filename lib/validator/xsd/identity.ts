import { quote, tag } from "../../base/messages/wording";
import type { Meter } from "../../schema/meter";
import { type ElementDeclaration, type IdentityConstraint, textTypeOf, type XPath } from "../../schema/xsd/components";
import { attributesOf, markedValueOf } from "../../tree/attributes";
import type { Cut } from "../../tree/cut";
import { Row } from "../../tree/rows";
import type { Frame } from "../frame";
import type { Report } from "../report";
import { describeValues, type FieldValue, findAttributes, keyOf } from "./fields";
import { Keys, KeyScope } from "./key-scopes";
import { spanAt, textRowOf, typeOf } from "./places";
import type { Rewording } from "./rewording";
import { leadsTo, type Selectors, selectorsOf } from "./selection";
import type { TypedValue } from "./values";

/** This much work on one element is not counted against the limit. */
const FREE_COST = 400;
/** The cost in transitions of trying one step of a path, and of keeping a constraint, a selected element or a key. */
const STEP_COST = 2;
const ENTRY_COST = 20;
/** A value may be read for this many fields for free. */
const FREE_READINGS = 4;
/** Keys may be handed up this many levels for free. */
const FREE_LEVELS = 6;

/** An open element that declares identity constraints. */
interface Context {
  readonly frame: Frame;
  readonly constraints: readonly IdentityConstraint[];
  readonly selectors: Selectors;
  /** One for each constraint. They are made once something is selected, which in most such elements never happens. */
  scopes: readonly KeyScope[] | null;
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
  readonly #contexts: Context[] = [];
  readonly #targets: Target[] = [];
  readonly #allKeys: { readonly frame: Frame; readonly constraint: IdentityConstraint; readonly keys: Keys }[] = [];
  readonly #innermostKeys = new Map<IdentityConstraint, Keys | undefined>();
  readonly #meter: Meter;
  /** The work on the current element, and the number of its values that fields have taken. */
  #cost: number = 0;
  #readings: number = 0;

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
    if (declaration !== null && declaration.constraints.length > 0)
      this.#contexts.push({
        frame,
        constraints: declaration.constraints,
        selectors: selectorsOf(declaration),
        scopes: null,
      });
    // What a wildcard skips is not assessed, and so has no part in any key.
    if (type === null) return;
    for (const target of this.#targets) this.#findAttributes(target, frame);
    for (const context of this.#contexts) this.#select(context, frame, declaration);
    this.#pay(frame);
  }

  /** `value` is that of the element's text, if it has a valid one. */
  close(frame: Frame, value: TypedValue | null): void {
    if (this.#meter.isSpent) return;
    const targets = this.#targets;
    const contexts = this.#contexts;
    const allKeys = this.#allKeys;
    if (targets.length > 0) {
      if (typeOf(frame).assessment.type !== null) for (const target of targets) this.#findElement(target, frame, value);
      for (const target of takeAt(targets, frame)) this.#finish(target);
    }
    const scopes = contexts.at(-1)?.frame === frame ? contexts.pop()?.scopes : null;
    if (scopes != null) for (const scope of scopes) scope.reportDangling();
    if (allKeys.at(-1)?.frame === frame)
      for (const { constraint, keys } of takeAt(allKeys, frame)) this.#handUp(constraint, keys);
    this.#pay(frame);
  }

  /** Each element has the keys of its children, for as long as a `keyref` further out refers to them. */
  #handUp(constraint: IdentityConstraint, keys: Keys): void {
    const parent = keys.frame.outer;
    this.#innermostKeys.set(constraint, keys.outer);
    if (parent === null || keys.outer?.isWanted !== true) return;
    parent.isWatched = true;
    if (this.#mayDo(ENTRY_COST * (1 + (keys.levels > FREE_LEVELS ? keys.size : 0))))
      keys.passTo(this.#keysAt(parent, constraint));
  }

  #pay({ row }: Frame): void {
    if (this.#cost > FREE_COST && !this.#meter.spend(this.#cost - FREE_COST))
      this.report.add(row, { code: "validation-limit-exceeded", message: "", span: this.report.tagName(row) });
    this.#cost = this.#readings = 0;
  }

  /** Counts some work, and returns whether it may be done. */
  #mayDo(cost: number): boolean {
    return (this.#cost += cost) <= FREE_COST || this.#meter.covers(this.#cost - FREE_COST);
  }

  #select(context: Context, frame: Frame, declaration: ElementDeclaration | null): void {
    if (!this.#mayDo(STEP_COST)) return;
    for (const index of context.selectors.for(declaration)) {
      const { kind, selector, fields } = context.constraints[index];
      if (!this.#selects(selector, context.frame, frame) || !this.#mayDo(ENTRY_COST)) continue;
      const scope = (context.scopes ?? this.#makeScopes(context))[index];
      const target: Target = { scope, frame, values: [], faultsBefore: this.findings.count, isBroken: false };
      this.#findAttributes(target, frame);
      // Most fields are attributes of the selected element, and then there is nothing to wait for.
      const isDone = context.selectors.hasOwnAttributesOnly[index] && (kind === "keyref" || isComplete(target, fields));
      if (isDone) this.#finish(target);
      else this.#targets.push(target);
    }
  }

  /** The contexts around one need theirs first, since its keys may be handed to them. */
  #makeScopes(wanted: Context): readonly KeyScope[] {
    for (const context of this.#contexts) {
      const { frame, constraints } = context;
      this.#cost += context.scopes === null ? ENTRY_COST * constraints.length : 1;
      context.scopes ??= constraints.map((constraint) => {
        const keys = this.#keysAt(frame, constraint.refer ?? constraint);
        keys.isWanted ||= constraint.kind === "keyref";
        return new KeyScope(this.report, constraint, frame, keys);
      });
      if (context === wanted) break;
    }
    return wanted.scopes ?? [];
  }

  #keysAt(frame: Frame, constraint: IdentityConstraint): Keys {
    const outer = this.#innermostKeys.get(constraint);
    if (outer?.frame === frame) return outer;
    const keys = new Keys(this.report, frame, outer, outer?.isWanted === true);
    this.#innermostKeys.set(constraint, keys);
    this.#allKeys.push({ frame, constraint, keys });
    return keys;
  }

  #selects({ paths }: XPath, context: Frame, frame: Frame): boolean {
    for (const path of paths) {
      if (!this.#mayDo(STEP_COST * (1 + path.steps.length))) break;
      if (path.attribute === null && leadsTo(path, context, frame, this.report.table)) return true;
    }
    return false;
  }

  #findAttributes(target: Target, frame: Frame): void {
    const { report } = this;
    const { fields } = target.scope.constraint;
    for (let index = 0; index < fields.length; index++) {
      for (const path of fields[index].paths) {
        if (!this.#mayDo(STEP_COST * (1 + path.steps.length))) return;
        if (path.attribute === null || !leadsTo(path, target.frame, frame, report.table)) continue;
        const type = typeOf(frame);
        this.#cost += report.table.afterAttributes(frame.row) - frame.row + type.attributes.defaulted.length;
        findAttributes(report, frame.row, type, path.attribute, (value) => {
          this.#set(target, index, value);
        });
      }
    }
  }

  #findElement(target: Target, frame: Frame, value: TypedValue | null): void {
    const { table } = this.report;
    const { kind, fields } = target.scope.constraint;
    for (let index = 0; index < fields.length && this.#mayDo(0); index++) {
      if (!this.#selects(fields[index], target.frame, frame)) continue;
      const { declaration, type } = typeOf(frame).assessment;
      const [name, text] = [table.name(frame.row), value?.text ?? frame.text ?? ""];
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
      this.#set(target, index, {
        key: value && keyOf(value),
        text,
        name,
        kind: "element",
        row: textRowOf(table, frame.row),
      });
    }
  }

  #set(target: Target, index: number, value: FieldValue): void {
    const { table } = this.report;
    const earlier = target.values[index];
    // A default is not in the document, so reading one is never free.
    const isFree = ++this.#readings <= FREE_READINGS && (value.kind === "element" || !table.isElement(value.row));
    this.#cost += ENTRY_COST + (isFree ? 0 : value.text.length);
    if (value.kind === "untyped")
      this.#reportField(
        target,
        index,
        value.row,
        "3",
        `selects ${quote(value.name)}, which has no declaration and so no type`,
      );
    // Two paths of one field may lead to the same attribute.
    if (earlier === undefined) target.values[index] = value;
    else if (earlier.row !== value.row || earlier.name !== value.name)
      this.#reportField(
        target,
        index,
        value.row,
        "3",
        `selects more than one value in this ${tag(table.name(target.frame.row))}`,
      );
  }

  #finish(target: Target): void {
    const { report } = this;
    const { scope, frame } = target;
    const { kind, fields } = scope.constraint;
    if (isComplete(target, fields)) {
      const values = target.values as FieldValue[];
      const key = values.length === 1 ? (values[0].key ?? "") : values.map((value) => value.key).join("\x03");
      const row = values.length === 1 && values[0].row !== Row.None ? values[0].row : frame.row;
      scope.add(key, row, () => describeValues(report.table.name(frame.row), values));
    } else if (kind !== "keyref" && (this.findings.count > target.faultsBefore || report.doubts(frame.row))) {
      // The fault in the element may be why it has no key, and then the references to it are not at fault as well.
      for (const attribute of attributesOf(report.tree, frame.row))
        scope.keys.addPossible(markedValueOf(report.tree, attribute));
      for (const value of target.values) if (value !== undefined) scope.keys.addPossible(value.text);
    } else if (kind === "key") {
      const missing = fields.findIndex((_, index) => target.values[index] === undefined);
      if (missing >= 0)
        this.#reportField(
          target,
          missing,
          frame.row,
          "4.2.1",
          `has no value in this ${tag(report.table.name(frame.row))}`,
        );
    }
  }

  #reportField(target: Target, index: number, row: number, clause: string, problem: string): void {
    const { report } = this;
    const { name, fields, origin } = target.scope.constraint;
    if (!target.isBroken && this.#mayDo(FREE_COST / 2) && report.hasRoomFor(row))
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
    for (const { keys } of this.#allKeys) keys.store();
    for (const scope of this.#contexts.flatMap(({ scopes }) => scopes ?? [])) scope.store();
    for (const value of this.#targets.flatMap(({ values }) => values))
      if (value !== undefined) value.row = cut.keeps(value.row) ? cut.row(value.row) : Row.None;
  }
}

/** Whether each field has one valid value. */
function isComplete({ values, isBroken }: Target, fields: readonly XPath[]): boolean {
  for (let index = 0; index < fields.length; index++) if (values[index]?.key == null) return false;
  return !isBroken;
}

/** Removes and returns the entries of one element from the top of a stack. */
function takeAt<T extends { readonly frame: Frame }>(stack: T[], frame: Frame): T[] {
  let start = stack.length;
  while (start > 0 && stack[start - 1].frame === frame) start--;
  return stack.splice(start);
}
