import { quote, tag } from "../../../base/messages/wording";
import { type AnyType, textTypeOf, type ValueConstraint } from "../../../schema/xsd/components";
import { isEmptiable } from "../../../schema/xsd/content/measures";
import type { Datatype } from "../../../schema/xsd/datatypes/datatype";
import { faultOf } from "../../../schema/xsd/datatypes/faults";
import type { Derivation } from "../../../schema/xsd/derivation";
import type { Wildcard } from "../../../schema/xsd/wildcard";
import type { SchemaNode } from "../nodes";
import type { Reader } from "./reader";

// The properties that several kinds of component have.

const DERIVATIONS: readonly Derivation[] = ["extension", "restriction", "substitution", "list", "union"];
const NONE: readonly Derivation[] = [];

/** The words of `block` or `final`, or of the schema's default, as far as they are `allowed` on this node. */
export function derivationsOf(
  node: SchemaNode,
  attribute: "block" | "final",
  allowed: readonly Derivation[] = DERIVATIONS,
): readonly Derivation[] {
  const value = node.token(attribute) ?? node.document.defaults[attribute];
  return value === "" ? NONE : value === "#all" ? allowed : allowed.filter((word) => value.includes(word));
}

/** Whether the name of a local declaration is in the target namespace. */
export function isQualified(node: SchemaNode): boolean {
  return (
    node.isTopLevel ||
    (node.token("form") ?? node.document.defaults[node.kind === "element" ? "elementForm" : "attributeForm"]) ===
      "qualified"
  );
}

export function wildcardOf(node: SchemaNode): Wildcard {
  const { namespace } = node.document;
  const value = node.token("namespace") ?? "##any";
  const process = (["lax", "skip"] as const).find((word) => word === node.token("processContents")) ?? "strict";
  const words = value === "##any" || value === "" ? [] : value === "##other" ? [namespace, ""] : value.split(" ");
  const listed = new Set(
    words.map((word) => (word === "##local" ? "" : word === "##targetNamespace" ? namespace : word)),
  );
  return { kind: "wildcard", isNegated: value === "##any" || value === "##other", listed, process };
}

/** Reports if a node has both of two things, each an attribute or a child. */
export function forbidBoth(
  reader: Reader,
  node: SchemaNode,
  constraint: string,
  attribute: string,
  others: readonly string[],
): void {
  const other = node.has(attribute)
    ? others.find((each) => node.has(each) || node.child(each) !== undefined)
    : undefined;
  if (other === undefined) return;
  const words = node.has(other) ? quote(other) : tag(node.child(other)?.tagName ?? other);
  reader.fault(node, constraint, `${tag(node.tagName)} cannot have both ${quote(attribute)} and ${words}`, {
    attribute,
  });
}

export function valueConstraintOf(reader: Reader, node: SchemaNode): ValueConstraint | null {
  const [fixed, byDefault] = [node.text("fixed"), node.text("default")];
  if (fixed !== null) forbidBoth(reader, node, `src-${node.kind}.1`, "default", ["fixed"]);
  const text = fixed ?? byDefault;
  return text === null ? null : { isFixed: fixed !== null, text, bindings: node.bindings };
}

/** Element Default Valid (Immediate), and the same for an attribute */
export function checkValueConstraint(
  reader: Reader,
  node: SchemaNode,
  type: AnyType,
  value: ValueConstraint | null,
): void {
  if (value === null) return;
  const attribute = value.isFixed ? "fixed" : "default";
  const [constraint, idConstraint] =
    node.kind === "element" ? ["e-props-correct.2", "e-props-correct.5"] : ["a-props-correct.2", "a-props-correct.3"];
  const textType = textTypeOf(type);
  if (textType === null) {
    if (!(type.kind === "complex" && type.content.kind === "mixed" && isEmptiable(type.content.particle)))
      reader.conflict(
        node,
        "cos-valid-default.2",
        `an element whose type does not allow text alone cannot have a ${attribute} value`,
        { attribute },
      );
  } else if (textType.structure.role === "id") {
    reader.conflict(node, idConstraint, `an ID cannot have a ${attribute} value`, { attribute });
  } else {
    const problem = problemWith(reader, node, textType, value.text);
    if (problem !== null)
      reader.conflict(node, constraint, `the ${attribute} value ${quote(value.text)} ${problem}`, { attribute });
  }
}

/** Why a type does not accept a value that a node gives. Null if it does. */
export function problemWith(reader: Reader, node: SchemaNode, type: Datatype, text: string): string | null {
  const context = reader.contextOf(node);
  const problem = type.accepts(text, context) ? null : faultOf(type, type.normalize(text), context).problem;
  reader.spend(node);
  return problem;
}

export function isSameValue(reader: Reader, type: AnyType, a: ValueConstraint, b: ValueConstraint): boolean {
  const textType = textTypeOf(type);
  if (a === b || textType === null) return a.text === b.text;
  reader.meter.spend(a.text.length + b.text.length);
  const [first, second] = [a, b].map((value) => {
    const context = reader.contextOf(value);
    return textType.accepts(value.text, context) ? textType.keyOf(textType.normalize(value.text), context) : value.text;
  });
  return first === second;
}

/** Reports if `final` forbids this use of a type. */
export function checkFinal(reader: Reader, node: SchemaNode, base: AnyType, use: Derivation, constraint: string): void {
  if (!base.final.includes(use)) return;
  const message = `the type ${quote(base.name?.local ?? "")} is final for ${use}`;
  reader.fault(node, constraint, message, {
    attribute: use === "list" ? "itemType" : use === "union" ? "memberTypes" : "base",
    related: ["defined", base.origin],
  });
}
