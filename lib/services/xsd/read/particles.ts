import { tag } from "../../../base/messages/wording";
import {
  type ElementDeclaration,
  modelGroup,
  type ModelGroup,
  type Particle,
  type Term,
} from "../../../schema/xsd/components";
import type { SchemaNode } from "../nodes";
import { forbidBoth, wildcardOf } from "./properties";
import type { Reader } from "./reader";

const PARTICLES = ["element", "group", "sequence", "choice", "any"];
const NOT_WITH_REF = [
  "name",
  "type",
  "nillable",
  "default",
  "fixed",
  "form",
  "block",
  "simpleType",
  "complexType",
  "key",
  "keyref",
  "unique",
];

/** `<group>` with a name, Structures 3.7.2 */
export function groupDefinition(reader: Reader, node: SchemaNode): ModelGroup {
  const group = node.child("all", "sequence", "choice");
  return group === undefined ? modelGroup("sequence", []) : groupOf(reader, group);
}

/** Structures 3.9.2. Null if the node stands for no particle, as with `maxOccurs="0"`, or is at fault. */
export function particleOf(reader: Reader, node: SchemaNode): Particle | null {
  const [min, max] = [occurrence(node, "minOccurs"), occurrence(node, "maxOccurs")];
  if (min > max) {
    const problem = node.has("minOccurs")
      ? "minOccurs is greater than maxOccurs"
      : 'with maxOccurs="0", minOccurs has to be 0 too';
    reader.fault(node, "p-props-correct.2.1", problem, {
      attribute: node.has("minOccurs") ? "minOccurs" : "maxOccurs",
    });
  }
  const term = termOf(reader, node);
  if (
    term?.kind === "all" &&
    max > 0 &&
    (max > 1 || node.parent?.kind === "sequence" || node.parent?.kind === "choice")
  ) {
    reader.fault(node, "cos-all-limited.1.2", "an all group has to be the whole content of a type, and cannot repeat");
    return null;
  }
  return term === null || max === 0 ? null : { min: Math.min(min, max), max, term, origin: node };
}

function occurrence(node: SchemaNode, attribute: string): number {
  const value = node.token(attribute);
  if (value === "unbounded" && attribute === "maxOccurs") return Infinity;
  // No document has so many elements that the digits which are lost could matter.
  return value === null || !(Number(value) >= 0) ? 1 : Math.min(Math.floor(Number(value)), Number.MAX_SAFE_INTEGER);
}

function termOf(reader: Reader, node: SchemaNode): Term | null {
  if (node.kind === "element") return elementOf(reader, node);
  if (node.kind === "any") return wildcardOf(node);
  return node.kind === "group"
    ? reader.referenced("group", node, "ref")
    : reader.nested(node, () => groupOf(reader, node));
}

function groupOf(reader: Reader, node: SchemaNode): ModelGroup {
  const particles: Particle[] = [];
  for (const child of node.children) {
    const isAllowed = node.kind === "all" ? child.kind === "element" : PARTICLES.includes(child.kind);
    const particle = isAllowed ? particleOf(reader, child) : null;
    if (particle !== null) particles.push(particle);
  }
  const group = modelGroup(node.kind as ModelGroup["kind"], particles);
  reader.checkDepth(node, group.depth);
  return group;
}

function elementOf(reader: Reader, node: SchemaNode): ElementDeclaration | null {
  if (node.has("ref")) {
    forbidBoth(reader, node, "src-element.2", "ref", NOT_WITH_REF);
    return reader.referenced("element", node, "ref");
  }
  if (node.has("name")) return reader.make("element", node);
  reader.fault(node, "src-element.2.1", `${tag(node.tagName)} needs "name" or "ref"`);
  return null;
}
