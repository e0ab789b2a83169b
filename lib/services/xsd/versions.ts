import type { Finding } from "../../base/diagnostics/finding";
import { quote, tag } from "../../base/messages/wording";
import { BUILT_IN_TYPES } from "../../schema/xsd/datatypes/built-in";
import { XSD_NAMESPACE } from "../../schema/xsd/names";
import { specifiedAttributesOf } from "../../tree/attributes";
import { localNameOf, prefixOf } from "../../tree/namespaces";
import type { SchemaNode } from "./nodes";
import { FACET_NAMES } from "./schema-for-schemas";

// XSD 1.1 is not implemented. A schema can mark its parts for 1.1 alone, and those are left out (XSD 1.1, 4.2.2).

export const VERSIONING_NAMESPACE = "http://www.w3.org/2007/XMLSchema-versioning";
export const NEWER_TYPES: readonly string[] = [
  "anyAtomicType",
  "dateTimeStamp",
  "dayTimeDuration",
  "yearMonthDuration",
  "error",
];

const NEWER_ELEMENTS = [
  "assert",
  "assertion",
  "alternative",
  "override",
  "openContent",
  "defaultOpenContent",
  "explicitTimezone",
];
const NEWER_ATTRIBUTES = new Map<string, readonly string[]>([
  ["schema", ["defaultAttributes", "xpathDefaultNamespace"]],
  ["complexType", ["defaultAttributesApply"]],
  ["element", ["targetNamespace"]],
  ["attribute", ["targetNamespace", "inheritable"]],
  ...["any", "anyAttribute"].map((kind) => [kind, ["notNamespace", "notQName"]] as const),
  ...["unique", "key", "keyref"].map((kind) => [kind, ["ref"]] as const),
  ...["selector", "field"].map((kind) => [kind, ["xpathDefaultNamespace"]] as const),
]);

export function needsNewerVersion(what: string, span: Finding["span"]): Finding {
  return { code: "unsupported-schema", message: `${what} belongs to XSD 1.1, and xmlvet implements XSD 1.0`, span };
}

/** For a node that XSD 1.0 does not allow: says so if XSD 1.1 does. */
export function newerFeatureIn(node: SchemaNode): Finding | null {
  const { kind, parent, tagName } = node;
  if (NEWER_ELEMENTS.includes(kind)) return needsNewerVersion(tag(tagName), node.spanOf());
  const attribute = NEWER_ATTRIBUTES.get(kind)?.find((name) => node.has(name));
  if (attribute !== undefined)
    return needsNewerVersion(`the attribute ${quote(attribute)} of ${tag(tagName)}`, node.spanOf(attribute));
  if (node.token("substitutionGroup")?.includes(" ") === true)
    return needsNewerVersion("more than one substitution group for an element", node.spanOf("substitutionGroup"));
  if (parent?.kind !== "all") return null;
  if (kind === "any" || kind === "group")
    return needsNewerVersion(`${tag(tagName)} in ${tag(parent.tagName)}`, node.spanOf());
  const max = node.token("maxOccurs");
  return max === "unbounded" || Number(max) > 1
    ? needsNewerVersion(`an element that repeats in ${tag(parent.tagName)}`, node.spanOf("maxOccurs"))
    : null;
}

/** Whether an attribute such as `vc:minVersion` says that the element is not meant for XSD 1.0. */
export function isForOtherVersion({ document: { tree }, row, bindings }: SchemaNode): boolean {
  const areKnown = (list: string, isKnown: (local: string) => boolean): boolean =>
    (list.match(/\S+/g) ?? []).every(
      (name) => bindings.lookup(prefixOf(name)) === XSD_NAMESPACE && isKnown(localNameOf(name)),
    );
  return specifiedAttributesOf(tree, row).some(({ name, row: attribute }) => {
    if (!name.includes(":") || bindings.lookup(prefixOf(name)) !== VERSIONING_NAMESPACE) return false;
    const [local, value] = [localNameOf(name), tree.table.value(attribute)];
    if (local === "minVersion" || local === "maxVersion")
      return local === "minVersion" ? Number(value) > 1 : Number(value) <= 1;
    const [, what, negation] = /^(type|facet)(?:A|(Una))vailable$/.exec(local) ?? ([] as undefined[]);
    const isKnown = (each: string): boolean =>
      what === "type" ? BUILT_IN_TYPES.has(each) || each === "anyType" : FACET_NAMES.includes(each);
    return what !== undefined && areKnown(value, isKnown) === (negation !== undefined);
  });
}
