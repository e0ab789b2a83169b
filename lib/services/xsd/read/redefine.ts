import { quote, tag } from "../../../base/messages/wording";
import { once } from "../../../schema/xsd/components";
import type { SchemaNode } from "../nodes";
import { checkRestriction } from "./attributes";
import { checkParticleRestriction } from "./models";
import type { Reader } from "./reader";

/** Redefinition Constraints and Semantics, clauses 5 to 7 */
export function checkRedefinition(reader: Reader, node: SchemaNode, original: SchemaNode): void {
  const name = reader.nameOf(node);
  const refersToItself = (each: SchemaNode, attribute: string): boolean =>
    reader.qualifiedName(each, each.token(attribute)) === name;
  if (node.kind === "simpleType" || node.kind === "complexType") {
    const body = (node.child("simpleContent", "complexContent") ?? node).child("restriction", "extension");
    if (body === undefined || !refersToItself(body, "base"))
      reader.conflict(
        body ?? node,
        "src-redefine.5",
        `a redefinition has to be derived from the type that it replaces, ${quote(name.local)}`,
        { attribute: "base" },
      );
    return;
  }
  const references = descendantsOf(node).filter((each) => each.kind === node.kind && refersToItself(each, "ref"));
  const clause = node.kind === "group" ? "src-redefine.6.1" : "src-redefine.7.1";
  const repeated = references.find((each) =>
    ["minOccurs", "maxOccurs"].some((attribute) => Number(each.token(attribute) ?? 1) !== 1),
  );
  const wrong = references.at(1) ?? repeated;
  if (wrong !== undefined)
    reader.conflict(
      wrong,
      clause,
      `a redefinition can hold the ${tag(node.tagName)} that it replaces only exactly once`,
    );
  if (references.length > 0 || original.isInDoubt) return;
  if (node.kind === "group")
    checkParticleRestriction(
      reader,
      node,
      once(reader.make("group", node), node),
      once(reader.make("group", original), original),
    );
  else checkRestriction(reader, node, reader.make("attributeGroup", node), reader.make("attributeGroup", original));
}

function descendantsOf(node: SchemaNode): SchemaNode[] {
  const all = [...node.children];
  for (const { children } of all) for (const child of children) all.push(child);
  return all;
}
