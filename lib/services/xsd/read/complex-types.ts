import { quote } from "../../../base/messages/wording";
import {
  ANY_TYPE,
  type AnyType,
  type ComplexType,
  type Content,
  modelGroup,
  NO_ATTRIBUTES,
  once,
  type Particle,
  textTypeOf,
} from "../../../schema/xsd/components";
import { isEmptiable } from "../../../schema/xsd/content/measures";
import { ANY_SIMPLE_TYPE } from "../../../schema/xsd/datatypes/built-in";
import { Datatype } from "../../../schema/xsd/datatypes/datatype";
import { isDerived } from "../../../schema/xsd/subtypes";
import type { SchemaNode } from "../nodes";
import { checkOneId, extendedAttributes, listedAttributes, restrictedAttributes } from "./attributes";
import { checkModel, checkParticleRestriction } from "./models";
import { particleOf } from "./particles";
import { checkFinal, derivationsOf } from "./properties";
import type { Reader } from "./reader";
import { restricted } from "./simple-types";

const EMPTY: Content = { kind: "empty" };
const METHODS = ["extension", "restriction"] as const;

/** `<complexType>`, Structures 3.4.2 */
export function complexType(reader: Reader, node: SchemaNode): ComplexType {
  const wrapper = node.child("simpleContent", "complexContent");
  // Without a wrapper, the type restricts `anyType`.
  const body = wrapper?.child(...METHODS) ?? node;
  const method = body.kind === "extension" ? "extension" : "restriction";
  const base = (body === node ? null : reader.referencedType(body, "base")) ?? ANY_TYPE;
  checkFinal(reader, body, base, method, method === "extension" ? "cos-ct-extends.1.1" : "derivation-ok-restriction.1");
  const isMixed = (wrapper?.has("mixed") === true ? wrapper : node).flag("mixed");
  const content =
    wrapper?.kind === "simpleContent" ? simpleContent(reader, body, base) : complexContent(reader, body, base, isMixed);
  const derive = method === "extension" ? extendedAttributes : restrictedAttributes;
  const { attributes, wildcard } = derive(
    reader,
    body,
    listedAttributes(reader, body),
    base.kind === "complex" ? base : NO_ATTRIBUTES,
  );
  if (base.kind === "simple" || attributes !== base.attributes) checkOneId(reader, body, attributes);
  reader.checkDepth(node, base.depth + 1);
  return {
    kind: "complex",
    name: node.isTopLevel ? reader.nameOf(node) : null,
    origin: node,
    base,
    method,
    final: derivationsOf(node, "final", METHODS),
    depth: base.depth + 1,
    isAbstract: node.flag("abstract"),
    block: derivationsOf(node, "block", METHODS),
    attributes,
    wildcard,
    content,
  };
}

function simpleContent(reader: Reader, body: SchemaNode, base: AnyType): Content {
  const inherited = textTypeOf(base);
  const own = body.child("simpleType");
  const isMixedBase = base.kind === "complex" && base.content.kind === "mixed" && isEmptiable(base.content.particle);
  if (body.kind === "restriction" && base.kind === "simple")
    faultOfBase(reader, body, base, "src-ct.2", "is a simple type, which simple content can extend but not restrict");
  else if (inherited === null && !(isMixedBase && own !== undefined && body.kind === "restriction"))
    faultOfBase(reader, body, base, "src-ct.2", "does not have simple content");
  if (body.kind !== "restriction") return { kind: "simple", type: inherited ?? ANY_SIMPLE_TYPE };
  const start = own === undefined ? (inherited ?? ANY_SIMPLE_TYPE) : reader.make("simpleType", own);
  if (inherited !== null && !isDerived(start, inherited))
    reader.conflict(
      own ?? body,
      "derivation-ok-restriction.5.2.2.1",
      "this type is not derived from the type of the base's text",
    );
  const type = new Datatype(null, body, start, [], restricted(reader, body, start));
  reader.checkDepth(body, type.depth);
  return { kind: "simple", type };
}

function complexContent(reader: Reader, body: SchemaNode, base: AnyType, isMixed: boolean): Content {
  const particle = explicitParticle(reader, body) ?? (isMixed ? once(modelGroup("sequence", []), body) : null);
  const own: Content = particle === null ? EMPTY : { kind: isMixed ? "mixed" : "children", particle };
  if (base.kind === "simple") {
    faultOfBase(reader, body, base, "src-ct.1", "is a simple type; use simple content to derive from it");
    return own;
  }
  const content = body.kind === "extension" ? extendedContent(reader, body, own, base) : own;
  if (body.kind !== "extension" && base !== ANY_TYPE) checkRestrictedContent(reader, body, own, base);
  if ("particle" in content && content !== base.content) checkModel(reader, body, content.particle);
  return content;
}

/** Null for what Structures calls empty content. */
function explicitParticle(reader: Reader, body: SchemaNode): Particle | null {
  const node = body.child("group", "all", "choice", "sequence");
  const particle = node === undefined ? null : particleOf(reader, node);
  const isEmpty =
    node?.kind !== "group" && node?.children.length === 0 && (node.kind !== "choice" || particle?.min === 0);
  return isEmpty ? null : particle;
}

/** Derivation Valid (Extension), clause 1.4 */
function extendedContent(reader: Reader, body: SchemaNode, own: Content, base: ComplexType): Content {
  const inherited = base.content;
  if (!("particle" in own)) return inherited;
  if (inherited.kind === "empty") return own;
  if (inherited.kind === "simple") {
    faultOfBase(reader, body, base, "cos-ct-extends.1.4", "has simple content, to which no elements can be added");
    return own;
  }
  if (inherited.kind !== own.kind) {
    const problem =
      own.kind === "mixed"
        ? "is not mixed, so its extension cannot be"
        : 'is mixed, so its extension needs mixed="true" too';
    faultOfBase(reader, body, base, "cos-ct-extends.1.4.3.2.2.1", problem);
  }
  if (inherited.particle.term.kind === "all" || own.particle.term.kind === "all") {
    reader.conflict(
      body,
      "cos-all-limited.1.2",
      "in XSD 1.0, an extension cannot join an all group with other content",
    );
    return own;
  }
  const group = modelGroup("sequence", [inherited.particle, own.particle]);
  reader.checkDepth(body, group.depth);
  return { kind: own.kind, particle: once(group, body) };
}

/** Derivation Valid (Restriction, Complex), clause 5 */
function checkRestrictedContent(reader: Reader, body: SchemaNode, own: Content, base: ComplexType): void {
  const inherited = base.content;
  const fault = (clause: string, problem: string): void => {
    faultOfBase(reader, body, base, `derivation-ok-restriction.${clause}`, problem);
  };
  if (inherited.kind === "simple") fault("5", "has simple content, so its restriction needs that too");
  else if (!("particle" in own)) {
    if (inherited.kind !== "empty" && !isEmptiable(inherited.particle))
      fault("5.3.2", "needs elements, so its restriction cannot be empty");
  } else if (own.kind === "mixed" && inherited.kind !== "mixed")
    fault("5.4.1.2", "is not mixed, so its restriction cannot be");
  else if (inherited.kind === "empty") fault("5.4.2", "is empty, so its restriction cannot have a group");
  else checkParticleRestriction(reader, body, own.particle, inherited.particle);
}

function faultOfBase(reader: Reader, body: SchemaNode, base: AnyType, constraint: string, problem: string): void {
  reader.conflict(body, constraint, `the base ${quote(body.token("base") ?? "")} ${problem}`, {
    attribute: "base",
    related: ["defined", base.origin],
  });
}
