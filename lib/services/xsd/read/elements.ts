import { quote, tag } from "../../../base/messages/wording";
import { ANY_TYPE, type AnyType, type ElementDeclaration } from "../../../schema/xsd/components";
import { isDerived, maySubstitute } from "../../../schema/xsd/subtypes";
import { nodeOf, type SchemaNode } from "../nodes";
import { identityConstraint } from "./identity";
import { checkValueConstraint, derivationsOf, forbidBoth, isQualified, valueConstraintOf } from "./properties";
import type { Reader } from "./reader";
import { checkNotation } from "./simple-types";

/** The cost in transitions of trying one element as a substitute for one head. */
const SUBSTITUTION_COST = 16;

/** `<element>` with a name, Structures 3.3.2. Its type comes later, as that may hold the element itself. */
export function elementDeclaration(reader: Reader, node: SchemaNode): ElementDeclaration {
  const element: ElementDeclaration = {
    kind: "element",
    name: reader.nameOf(node, isQualified(node)),
    origin: node,
    type: ANY_TYPE,
    isNillable: node.flag("nillable"),
    isAbstract: node.flag("abstract"),
    value: valueConstraintOf(reader, node),
    block: derivationsOf(node, "block", ["extension", "restriction", "substitution"]),
    final: derivationsOf(node, "final"),
    constraints: [],
    head: null,
    substitutes: [],
  };
  reader.elementLocals.add(element.name.local);
  if (!node.isTopLevel) reader.localElements.add(element.name);
  for (const child of node.children)
    if (child.kind === "key" || child.kind === "keyref" || child.kind === "unique")
      element.constraints.push(identityConstraint(reader, child));
  reader.links.push(() => {
    element.type = ownType(reader, node) ?? ANY_TYPE;
    if (node.isTopLevel && node.has("substitutionGroup"))
      element.head = reader.referenced("element", node, "substitutionGroup");
    if (element.type.kind === "simple") checkNotation(reader, node, element.type);
  });
  if (element.value !== null)
    reader.checks.push(() => {
      checkValueConstraint(reader, node, element.type, element.value);
    });
  return element;
}

function ownType(reader: Reader, node: SchemaNode): AnyType | null {
  const own = node.child("simpleType", "complexType");
  if (own === undefined) return node.has("type") ? reader.referencedType(node, "type") : null;
  forbidBoth(reader, node, "src-element.3", "type", [own.kind]);
  return reader.make(own.kind as "simpleType" | "complexType", own);
}

/** Completes the substitution groups, once each global element has its own type and its head. */
export function linkSubstitutionGroups(reader: Reader, elements: readonly ElementDeclaration[]): void {
  const members = elements.filter(({ head }) => head !== null);
  for (const member of members) breakCycle(reader, member);
  for (const member of members) member.type = [member, ...headsOf(member)].find(hasOwnType)?.type ?? ANY_TYPE;
  for (const member of members) {
    const { head, origin } = member;
    const node = nodeOf(origin);
    if (head !== null && !nodeOf(head.origin).isInDoubt && !isDerived(member.type, head.type, head.final)) {
      const problem = isDerived(member.type, head.type)
        ? "is derived in a way that is final for"
        : "is not derived from that of";
      const message = `the type of ${tag(member.name.local)} ${problem} its head ${quote(head.name.local)}`;
      reader.conflict(node, "e-props-correct.4", message, {
        attribute: "substitutionGroup",
        related: ["declared", head.origin],
      });
    }
    for (const each of headsOf(member)) {
      reader.spend(node, SUBSTITUTION_COST + member.type.depth);
      if (maySubstitute(member, each)) each.substitutes.push(member);
    }
  }
}

function breakCycle(reader: Reader, member: ElementDeclaration): void {
  const node = nodeOf(member.origin);
  const seen = new Set<ElementDeclaration>();
  for (let each = member.head; each !== null && !seen.has(each); each = each.head) {
    reader.spend(node, SUBSTITUTION_COST);
    seen.add(each);
  }
  if (!seen.has(member)) return;
  member.head = null;
  reader.fault(node, "e-props-correct.6", `${tag(member.name.local)} is in its own substitution group`, {
    attribute: "substitutionGroup",
  });
}

function headsOf({ head }: ElementDeclaration): ElementDeclaration[] {
  const heads: ElementDeclaration[] = [];
  for (let each = head; each !== null; each = each.head) heads.push(each);
  return heads;
}

function hasOwnType({ origin }: ElementDeclaration): boolean {
  const node = nodeOf(origin);
  return node.has("type") || node.child("simpleType", "complexType") !== undefined;
}
