import { quote, tag } from "../../../base/messages/wording";
import { ANY_SIMPLE_TYPE, builtIn, structureOf } from "../../../schema/xsd/datatypes/built-in";
import { Datatype, type Structure } from "../../../schema/xsd/datatypes/datatype";
import type { SchemaNode } from "../nodes";
import { facetsOf } from "./facets";
import { checkFinal, derivationsOf, forbidBoth } from "./properties";
import type { Reader } from "./reader";

/** `<simpleType>`, Structures 3.14.2 */
export function simpleType(reader: Reader, node: SchemaNode): Datatype {
  const definition = node.child("restriction", "list", "union");
  let base = ANY_SIMPLE_TYPE;
  let { structure } = base;
  if (definition?.kind === "restriction") {
    base = restrictionBase(reader, definition);
    structure = restricted(reader, definition, base);
  } else if (definition !== undefined) {
    structure = definition.kind === "list" ? list(reader, definition) : union(reader, definition);
  }
  const final = node.isTopLevel ? derivationsOf(node, "final") : [];
  const type = new Datatype(node.isTopLevel ? reader.nameOf(node) : null, node, base, final, structure);
  reader.checkDepth(node, type.depth);
  return type;
}

/** The structure of a type with the facets among the children of `restriction`. */
export function restricted(reader: Reader, restriction: SchemaNode, base: Datatype): Structure {
  // A type that stands in for a missing one says nothing of which facets are right.
  if (base.structure.variety === "any" && restriction.isInDoubt) return base.structure;
  return { ...base.structure, facets: facetsOf(reader, restriction, base) };
}

/** The simple type that an attribute names, or else the node's own. Undefined if it has neither. */
export function simpleTypeOf(
  reader: Reader,
  node: SchemaNode,
  attribute: string,
  constraint: string,
): Datatype | undefined {
  const own = node.child("simpleType");
  if (own === undefined)
    return node.has(attribute) ? namedSimpleType(reader, node, attribute, node.token(attribute)) : undefined;
  forbidBoth(reader, node, constraint, attribute, ["simpleType"]);
  return reader.make("simpleType", own);
}

function namedSimpleType(reader: Reader, node: SchemaNode, attribute: string, written: string | null): Datatype {
  const type = reader.referencedType(node, attribute, written);
  if (type?.kind !== "complex") return type ?? ANY_SIMPLE_TYPE;
  reader.fault(
    node,
    "src-resolve",
    `${quote(written ?? "")} is a complex type, and only a simple type can stand here`,
    { attribute, related: ["defined", type.origin] },
  );
  return ANY_SIMPLE_TYPE;
}

function neededType(reader: Reader, node: SchemaNode, attribute: string, constraint: string): Datatype {
  const type = simpleTypeOf(reader, node, attribute, constraint);
  if (type === undefined)
    reader.fault(node, constraint, `${tag(node.tagName)} needs ${quote(attribute)}, or a simple type of its own`);
  return type ?? ANY_SIMPLE_TYPE;
}

function restrictionBase(reader: Reader, node: SchemaNode): Datatype {
  const base = neededType(reader, node, "base", "src-simple-type.2");
  if (base === ANY_SIMPLE_TYPE)
    reader.conflict(node, "cos-st-restricts.1.1", '"anySimpleType" cannot be restricted; use "string"', {
      attribute: "base",
    });
  checkFinal(reader, node, base, "restriction", "st-props-correct.3");
  return base;
}

function list(reader: Reader, node: SchemaNode): Structure {
  const item = neededType(reader, node, "itemType", "src-simple-type.3");
  if (!item.isAtomic)
    reader.conflict(
      node,
      "cos-st-restricts.2.1",
      "the items of a list must be atomic, and so cannot be lists or of any type",
      { attribute: "itemType" },
    );
  checkFinal(reader, node, item, "list", "cos-st-restricts.2.3.1.1");
  checkNotation(reader, node, item);
  return structureOf("list", [item]);
}

function union(reader: Reader, node: SchemaNode): Structure {
  const names = node.token("memberTypes")?.match(/[^ ]+/g) ?? [];
  const members = [
    ...names.map((name) => namedSimpleType(reader, node, "memberTypes", name)),
    ...node.children.filter(({ kind }) => kind === "simpleType").map((child) => reader.make("simpleType", child)),
  ];
  if (members.length === 0)
    reader.fault(node, "src-union-memberTypes-or-simpleTypes", `${tag(node.tagName)} needs at least one member type`);
  if (members.includes(ANY_SIMPLE_TYPE))
    reader.conflict(node, "cos-st-restricts.3.1", '"anySimpleType" cannot be a member of a union', {
      attribute: "memberTypes",
    });
  for (const member of members) checkFinal(reader, node, member, "union", "cos-st-restricts.3.3.1.1");
  return structureOf("union", members);
}

/** For the type of a declaration or of an item. */
export function checkNotation(reader: Reader, node: SchemaNode, { structure }: Datatype): void {
  if (structure.primitive === builtIn("NOTATION").structure.primitive && structure.facets.enumeration === null)
    reader.conflict(
      node,
      "enumeration-required-notation",
      '"NOTATION" can be used only with an enumeration of notations',
      { attribute: "type" },
    );
}
