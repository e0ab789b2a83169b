import { isName } from "../../../base/characters/names";
import type { Finding } from "../../../base/diagnostics/finding";
import { quote, tag } from "../../../base/messages/wording";
import type { Meter } from "../../../schema/meter";
import { ANY_TYPE, type AnyType, type Components } from "../../../schema/xsd/components";
import { BUILT_IN_TYPES } from "../../../schema/xsd/datatypes/built-in";
import { type Name, XSD_NAMESPACE } from "../../../schema/xsd/names";
import type { TreeOptions } from "../../../tree/tree";
import type { Loader } from "../load";
import type { SchemaNode } from "../nodes";
import { attributeDeclaration, listedAttributes } from "./attributes";
import { complexType } from "./complex-types";
import { elementDeclaration, linkSubstitutionGroups } from "./elements";
import { groupDefinition } from "./particles";
import { type Builders, type Made, Reader, type Space } from "./reader";
import { checkRedefinition } from "./redefine";
import { simpleType } from "./simple-types";

const BUILDERS: Builders = {
  simpleType,
  complexType,
  element: elementDeclaration,
  attribute: attributeDeclaration,
  attributeGroup: listedAttributes,
  group: groupDefinition,
};

/** Up to this many particles in all content models take less than half a second to compile. */
const MAX_FREE_SIZE = 150_000;
/** The prefix for a namespace is looked for in this many files. */
const MAX_SEARCHED_FILES = 200;

const SPACES: ReadonlyMap<string, Space> = new Map([
  ["simpleType", "type"],
  ["complexType", "type"],
  ["element", "element"],
  ["attribute", "attribute"],
  ["attributeGroup", "attribute group"],
  ["group", "group"],
  ["notation", "notation"],
]);

/** Makes the components of the documents that have been loaded, and checks every constraint on them. */
export function readComponents(
  loader: Loader,
  options: TreeOptions,
  meter: Meter,
): { components: Components; findings: Finding[] } {
  const reader = new Reader(BUILDERS, options, meter, loader.missing);
  const definitions: SchemaNode[] = [];
  for (const { root, mayRepeat } of loader.documents) {
    if (root.token("targetNamespace") === "")
      reader.fault(root, "sch-props-correct.1", "a target namespace cannot be empty; leave the attribute out", {
        attribute: "targetNamespace",
      });
    for (const node of root.children) if (define(reader, node, mayRepeat)) definitions.push(node);
  }
  for (const { root, mayRepeat } of loader.documents) {
    for (const node of root.children.filter(({ kind }) => kind === "redefine")) {
      const roots = loader.reachedFrom(node);
      reader.spend(node);
      if (roots.has(root) && node.children.length > 0)
        reader.fault(node, "src-redefine.2", "that file includes this one, so the two would redefine each other", {
          attribute: "schemaLocation",
        });
      for (const child of roots.size === 0 ? [] : node.children)
        if (redefine(reader, child, roots, mayRepeat)) definitions.push(child);
    }
  }

  for (const node of definitions) {
    if (node.kind !== "notation") reader.make(node.kind as keyof Made, node);
    else if (!node.has("public") && !node.has("system"))
      reader.fault(node, "n-props-correct", `${tag(node.tagName)} needs "public" or "system"`);
    if (node.redefined !== null) checkRedefinition(reader, node, node.redefined);
  }
  // The type of an element may declare further elements, so this list grows as it is read.
  for (const link of reader.links) link();
  const elements = globals(reader, "element", (node) => reader.make("element", node));
  linkSubstitutionGroups(reader, [...elements.values()]);
  for (const check of reader.checks) check();

  const types = globals<AnyType>(reader, "type", (node) =>
    reader.make(node.kind as "simpleType" | "complexType", node),
  );
  for (const type of [ANY_TYPE, ...BUILT_IN_TYPES.values()])
    types.set(reader.names.intern(XSD_NAMESPACE, type.name?.local ?? ""), type);
  const components: Components = {
    names: reader.names,
    elements,
    attributes: globals(reader, "attribute", (node) => reader.make("attribute", node)),
    types,
    elementLocals: reader.elementLocals,
    localElements: reader.localElements,
    targetNamespaces: new Set(loader.documents.toReversed().map(({ root }) => root.document.namespace)),
    prefixFor: prefixesIn(loader.documents.slice(0, MAX_SEARCHED_FILES).map(({ root }) => root)),
    constraints: [...reader.constraints.values()],
    isHuge: reader.modelSize > MAX_FREE_SIZE,
  };
  return { components, findings: [...reader.missingFiles(), ...reader.findings] };
}

function prefixesIn(roots: readonly SchemaNode[]): Components["prefixFor"] {
  const known = new Map<string, string | undefined>();
  return (namespace, isImported) => {
    const key = `${isImported} ${namespace}`;
    if (!known.has(key)) {
      const users = roots.filter(({ document }) => !isImported || document.namespace !== namespace);
      known.set(key, users.map(({ bindings }) => bindings.prefixOf(namespace)).find(Boolean));
    }
    return known.get(key);
  };
}

function globals<T>(reader: Reader, space: Space, make: (node: SchemaNode) => T): Map<Name, T> {
  const components = new Map<Name, T>();
  for (const [name, node] of reader.space(space)) components.set(name, make(node));
  return components;
}

/** Enters a child of `<schema>` in its symbol space. Returns whether it is a definition to read. */
function define(reader: Reader, node: SchemaNode, mayRepeat: boolean): boolean {
  const space = SPACES.get(node.kind);
  if (space === undefined) {
    // A misspelled element may have been meant as any definition.
    if (node.isMalformed && node.has("name")) for (const each of SPACES.values()) reader.unnamed.add(each);
    return false;
  }
  const name = reader.nameOf(node);
  // The schema for schemas defines the built-in types once more.
  if (
    space === "type" &&
    name.namespace === XSD_NAMESPACE &&
    (name.local === "anyType" || BUILT_IN_TYPES.has(name.local))
  )
    return false;
  const earlier = reader.space(space).get(name);
  if (node.isMalformed && !isName(name.local, 5)) reader.unnamed.add(space);
  else if (earlier === undefined) reader.space(space).set(name, node);
  else if (mayRepeat && earlier.root !== node.root) return false;
  else
    reader.fault(node, "sch-props-correct.2", `the ${space} ${quote(name.local)} is defined twice`, {
      attribute: "name",
      related: ["first defined", earlier],
    });
  return earlier === undefined;
}

/** Puts a child of `<redefine>` in the place of the definition of that name, which has to be under one of `roots`. */
function redefine(reader: Reader, node: SchemaNode, roots: ReadonlySet<SchemaNode>, mayRepeat: boolean): boolean {
  const space = SPACES.get(node.kind);
  if (space === undefined || node.isMalformed) return false;
  const name = reader.nameOf(node);
  const original = reader.space(space).get(name);
  const isTaken =
    original !== undefined &&
    (original.root === node.root || (original.redefined !== null && !roots.has(original.root)));
  if (isTaken && mayRepeat) return false;
  // The file that counts may be a copy of the one that is named.
  const isThere =
    original?.kind === node.kind &&
    (roots.has(original.root) || [...roots].some((root) => isCopy(root, original.root)));
  if (isTaken || !isThere) {
    const problem = isTaken ? "is defined twice" : "is not defined in the file that is redefined";
    const related = isTaken ? (["first defined", original] as const) : undefined;
    reader.fault(node, "src-redefine.2", `the ${node.kind} ${quote(name.local)} ${problem}`, {
      attribute: "name",
      related,
    });
    return false;
  }
  node.redefined = original;
  reader.space(space).set(name, node);
  return true;
}

function isCopy(a: SchemaNode, b: SchemaNode): boolean {
  return a.span.source.text === b.span.source.text;
}
