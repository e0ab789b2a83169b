import { quote, tag } from "../../../base/messages/wording";
import type { Attribute, AttributeDeclaration, AttributeSet } from "../../../schema/xsd/components";
import { ANY_SIMPLE_TYPE } from "../../../schema/xsd/datatypes/built-in";
import { type Name, XSI_NAMESPACE } from "../../../schema/xsd/names";
import { isDerived } from "../../../schema/xsd/subtypes";
import {
  allows,
  intersectionOf,
  isAsStrict,
  isExpressible,
  isSubset,
  LAX_WILDCARD,
  unionOf,
  type Wildcard,
} from "../../../schema/xsd/wildcard";
import { nodeOf, type SchemaNode } from "../nodes";
import {
  checkValueConstraint,
  forbidBoth,
  isQualified,
  isSameValue,
  valueConstraintOf,
  wildcardOf,
} from "./properties";
import type { Reader } from "./reader";
import { checkNotation, simpleTypeOf } from "./simple-types";

/** The cost in transitions of copying one attribute into a type. */
const COPY_COST = 12;

/** The attributes that a node lists, and the names that it prohibits. */
export interface ListedAttributes extends AttributeSet {
  readonly prohibited: ReadonlyMap<Name, SchemaNode>;
}

/** `<attribute>` with a name, Structures 3.2.2 */
export function attributeDeclaration(reader: Reader, node: SchemaNode): AttributeDeclaration {
  const name = reader.nameOf(node, isQualified(node));
  if (name.local === "xmlns")
    reader.fault(node, "no-xmlns", '"xmlns" declares a namespace, and cannot be declared as an attribute', {
      attribute: "name",
    });
  if (name.namespace === XSI_NAMESPACE)
    reader.fault(node, "no-xsi", "the attributes of this namespace are built in, and no others can be declared");
  const type = simpleTypeOf(reader, node, "type", "src-attribute.4") ?? ANY_SIMPLE_TYPE;
  const value = valueConstraintOf(reader, node);
  checkNotation(reader, node, type);
  checkValueConstraint(reader, node, type, value);
  return { name, origin: node, type, value };
}

/** `<attribute>` in a type or a group. Null if it is at fault. */
function attributeUse(reader: Reader, node: SchemaNode): Attribute | null {
  const use = node.token("use") ?? "optional";
  const isRequired = use === "required";
  if (use !== "optional" && node.has("default"))
    reader.fault(node, "src-attribute.2", `an attribute that is ${use} cannot have a default`, {
      attribute: "default",
    });
  if (!node.has("ref")) {
    if (node.has("name")) return { ...reader.make("attribute", node), isRequired };
    reader.fault(node, "src-attribute.3.1", `${tag(node.tagName)} needs "name" or "ref"`);
    return null;
  }
  forbidBoth(reader, node, "src-attribute.3", "ref", ["name", "type", "form", "simpleType"]);
  const declaration = reader.referenced("attribute", node, "ref");
  const value = valueConstraintOf(reader, node);
  if (declaration === null) return null;
  const { type, value: declared } = declaration;
  checkValueConstraint(reader, node, type, value);
  if (declared?.isFixed === true && value !== null && !(value.isFixed && isSameValue(reader, type, value, declared)))
    reader.conflict(node, "au-props-correct.2", `the attribute is fixed as ${quote(declared.text)}`, {
      attribute: value.isFixed ? "fixed" : "default",
      related: ["declared", declaration.origin],
    });
  return { ...declaration, value: value ?? declared, isRequired };
}

/** The attributes among the children of a type's definition or of an `<attributeGroup>`, and their complete wildcard. */
export function listedAttributes(reader: Reader, node: SchemaNode): ListedAttributes {
  const [attributes, prohibited] = [new Map<Name, Attribute>(), new Map<Name, SchemaNode>()];
  const own = node.child("anyAttribute");
  let wildcard = own === undefined ? null : wildcardOf(own);
  for (const child of node.children) {
    if (child.kind === "attribute") {
      const attribute = attributeUse(reader, child);
      if (attribute !== null && child.token("use") === "prohibited") prohibited.set(attribute.name, child);
      else if (attribute !== null) add(reader, child, attributes, attribute);
    } else if (child.kind === "attributeGroup") {
      const group = reader.referenced("attributeGroup", child, "ref");
      for (const attribute of group?.attributes.values() ?? []) add(reader, child, attributes, attribute);
      if (group?.wildcard)
        wildcard = expressible(
          reader,
          child,
          wildcard === null ? group.wildcard : intersectionOf(wildcard, group.wildcard),
        );
    }
  }
  if (node.kind === "attributeGroup") checkOneId(reader, node, attributes);
  return { attributes, wildcard, prohibited };
}

function add(reader: Reader, node: SchemaNode, attributes: Map<Name, Attribute>, attribute: Attribute): void {
  const earlier = attributes.get(attribute.name);
  reader.spend(node, COPY_COST);
  if (earlier === undefined) attributes.set(attribute.name, attribute);
  else if (earlier !== attribute)
    reader.conflict(
      node,
      node.topLevel.kind === "attributeGroup" ? "ag-props-correct.2" : "ct-props-correct.4",
      `the attribute ${quote(attribute.name.local)} is declared twice here`,
      { related: ["first declared", earlier.origin] },
    );
}

function expressible(reader: Reader, node: SchemaNode, wildcard: Wildcard): Wildcard {
  reader.spend(node, wildcard.listed.size * COPY_COST);
  if (!isExpressible(wildcard))
    reader.conflict(
      node,
      "src-ct.4",
      "these attribute wildcards together allow a set of namespaces that XSD 1.0 cannot express",
    );
  return wildcard;
}

export function checkOneId(reader: Reader, node: SchemaNode, attributes: AttributeSet["attributes"]): void {
  let first: Attribute | undefined;
  for (const attribute of attributes.values()) {
    if (attribute.type.structure.role !== "id") continue;
    if (first !== undefined)
      reader.conflict(
        node,
        node.kind === "attributeGroup" ? "ag-props-correct.3" : "ct-props-correct.5",
        `only one attribute may be an ID, but both ${quote(first.name.local)} and ${quote(attribute.name.local)} are`,
        { related: ["declared", attribute.origin] },
      );
    first ??= attribute;
  }
}

export function extendedAttributes(
  reader: Reader,
  node: SchemaNode,
  own: AttributeSet,
  base: AttributeSet,
): AttributeSet {
  const wildcard =
    own.wildcard && base.wildcard
      ? expressible(reader, node, unionOf(own.wildcard, base.wildcard))
      : (own.wildcard ?? base.wildcard);
  if (own.attributes.size === 0) return { attributes: base.attributes, wildcard };
  reader.spend(node, base.attributes.size * COPY_COST);
  const attributes = new Map(base.attributes);
  for (const attribute of own.attributes.values()) add(reader, node, attributes, attribute);
  return { attributes, wildcard };
}

export function restrictedAttributes(
  reader: Reader,
  node: SchemaNode,
  own: ListedAttributes,
  base: AttributeSet,
): AttributeSet {
  if (base.attributes.size === 0 && base.wildcard === LAX_WILDCARD) return own;
  reader.spend(node, base.attributes.size * COPY_COST);
  const kept = [...base.attributes].filter(([name]) => !own.prohibited.has(name));
  const restricted = { attributes: new Map([...kept, ...own.attributes]), wildcard: own.wildcard };
  checkRestriction(reader, node, restricted, base);
  return restricted;
}

/** Derivation Valid (Restriction, Complex), clauses 2 to 4 */
export function checkRestriction(
  reader: Reader,
  node: SchemaNode,
  { attributes, wildcard }: AttributeSet,
  base: AttributeSet,
): void {
  if (node.isInDoubt) return;
  const fault = (clause: string, problem: string, attribute?: Attribute, inherited?: Attribute): void => {
    const origin = attribute && nodeOf(attribute.origin);
    const subject =
      (attribute ?? inherited) === undefined
        ? "the attribute wildcard"
        : `the attribute ${quote((attribute ?? inherited)?.name.local ?? "")}`;
    const place =
      origin?.parent === node
        ? origin
        : (attribute ?? inherited) === undefined
          ? (node.child("anyAttribute") ?? node)
          : node;
    reader.fault(place, `derivation-ok-restriction.${clause}`, `${subject} ${problem}`, {
      related: ["declared in the base", inherited?.origin ?? null],
    });
  };
  for (const attribute of attributes.values()) {
    const inherited = base.attributes.get(attribute.name);
    const fixed = inherited?.value?.isFixed === true ? inherited.value : null;
    if (inherited === attribute) continue;
    reader.spend(node, attribute.type.depth);
    if (inherited === undefined) {
      if (base.wildcard === null || !allows(base.wildcard, attribute.name.namespace))
        fault("2.2", "is not allowed by the base, and a restriction cannot add it", attribute);
    } else if (inherited.isRequired && !attribute.isRequired)
      fault("2.1.1", "is required in the base, and has to stay so", attribute, inherited);
    else if (!isDerived(attribute.type, inherited.type))
      fault("2.1.2", "has a type that is not derived from its type in the base", attribute, inherited);
    else if (
      fixed !== null &&
      !(attribute.value?.isFixed === true && isSameValue(reader, inherited.type, attribute.value, fixed))
    )
      fault("2.1.3", `is fixed as ${quote(fixed.text)} in the base, and has to stay so`, attribute, inherited);
  }
  for (const inherited of base.attributes.values())
    if (inherited.isRequired && !attributes.has(inherited.name))
      fault("3", "is required in the base, and cannot be left out", undefined, inherited);
  if (wildcard === null) return;
  if (base.wildcard === null || !isSubset(wildcard, base.wildcard))
    fault("4.2", "allows attributes that the base does not");
  else if (base.wildcard !== LAX_WILDCARD && !isAsStrict(wildcard, base.wildcard))
    fault("4.3", `checks less than that of the base, which has processContents="${base.wildcard.process}"`);
}
