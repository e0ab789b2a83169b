import { counted, quote } from "../../../base/messages/wording";
import type { IdentityConstraint, XPath } from "../../../schema/xsd/components";
import { parseXPath, XPathSyntaxError } from "../../../schema/xsd/xpath";
import type { SchemaNode } from "../nodes";
import type { Reader } from "./reader";

/** `<unique>`, `<key>` and `<keyref>`, Structures 3.11.2 */
export function identityConstraint(reader: Reader, node: SchemaNode): IdentityConstraint {
  const selector = node.child("selector");
  const constraint: IdentityConstraint = {
    kind: node.kind as IdentityConstraint["kind"],
    name: reader.nameOf(node),
    origin: node,
    selector: selector === undefined ? { text: "", paths: [] } : xpathOf(reader, selector),
    fields: node.children.filter(({ kind }) => kind === "field").map((field) => xpathOf(reader, field)),
    refer: null,
  };
  const earlier = reader.space("key").get(constraint.name);
  if (!node.has("name")) reader.unnamed.add("key");
  else if (earlier === undefined) reader.space("key").set(constraint.name, node);
  else
    reader.fault(
      node,
      "sch-props-correct.2",
      `the name ${quote(constraint.name.local)} is in use for another identity constraint`,
      { attribute: "name", related: ["first defined", earlier] },
    );
  reader.constraints.set(node, constraint);
  if (constraint.kind === "keyref")
    reader.checks.push(() => {
      constraint.refer = referencedKey(reader, node, constraint);
    });
  return constraint;
}

function referencedKey(reader: Reader, node: SchemaNode, { fields }: IdentityConstraint): IdentityConstraint | null {
  const target = reader.lookup("key", node, "refer");
  const key = target && reader.constraints.get(target);
  if (key == null || target?.isInDoubt === true) return null;
  const details = { attribute: "refer", related: ["defined", key.origin] } as const;
  if (key.kind === "keyref")
    reader.conflict(
      node,
      "c-props-correct.1",
      "a keyref has to refer to a key or a unique, and not to a keyref",
      details,
    );
  else if (key.fields.length !== fields.length)
    reader.conflict(
      node,
      "c-props-correct.2",
      `this keyref has ${counted(fields.length, "field")}, but its key has ${key.fields.length}`,
      details,
    );
  return key;
}

function xpathOf(reader: Reader, node: SchemaNode): XPath {
  const text = node.text("xpath") ?? "";
  const { isChameleon, namespace } = node.document;
  const isField = node.kind === "field";
  try {
    return parseXPath(text, isField, { ...reader.contextOf(node), unprefixed: isChameleon ? ["", namespace] : [""] });
  } catch (error) {
    if (!(error instanceof XPathSyntaxError)) throw error;
    reader.fault(
      node,
      isField ? "c-fields-xpaths" : "c-selector-xpath",
      `the path ${quote(text)} is not allowed: ${error.message}`,
      { attribute: "xpath" },
    );
    return { text, paths: [] };
  }
}
