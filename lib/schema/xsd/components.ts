import type { Bindings } from "./bindings";
import type { Datatype } from "./datatypes/datatype";
import type { Derivation, Origin, TypeDefinition } from "./derivation";
import { type Name, type NameTable, XSD_NAMESPACE } from "./names";
import { LAX_WILDCARD, type Wildcard } from "./wildcard";

// The schema components of Structures, section 2.2. They are filled in while a schema is read, and never change after.

export type AnyType = Datatype | ComplexType;

export interface Components {
  readonly names: NameTable;
  /** These three have the global components. The built-in types are among them. */
  readonly elements: ReadonlyMap<Name, ElementDeclaration>;
  readonly attributes: ReadonlyMap<Name, AttributeDeclaration>;
  readonly types: ReadonlyMap<Name, AnyType>;
  /** The local name of every element, global or not. */
  readonly elementLocals: ReadonlySet<string>;
  /** The names of the elements that are declared inside a type or a group. */
  readonly localElements: ReadonlySet<Name>;
  readonly targetNamespaces: ReadonlySet<string>;
  /**
   * The prefix that the schema's files use for a namespace. With `isImported`, only a file of another namespace counts.
   */
  prefixFor(namespace: string, isImported: boolean): string | undefined;
  readonly constraints: readonly IdentityConstraint[];
  /** Whether its content models together are so large that compiling them has to count against a document's limit. */
  readonly isHuge: boolean;
}

/** A default or a fixed value. */
export interface ValueConstraint {
  readonly isFixed: boolean;
  readonly text: string;
  /** Those of the schema, by which a qualified name in the value is read. */
  readonly bindings: Bindings;
}

export interface ElementDeclaration {
  readonly kind: "element";
  readonly name: Name;
  readonly origin: Origin;
  type: AnyType;
  readonly isNillable: boolean;
  readonly isAbstract: boolean;
  readonly value: ValueConstraint | null;
  readonly block: readonly Derivation[];
  readonly final: readonly Derivation[];
  readonly constraints: IdentityConstraint[];
  /** The head of its substitution group. */
  head: ElementDeclaration | null;
  /** The elements that may stand in its place, directly or through others. */
  readonly substitutes: ElementDeclaration[];
}

export interface AttributeDeclaration {
  readonly name: Name;
  readonly origin: Origin;
  readonly type: Datatype;
  readonly value: ValueConstraint | null;
}

/**
 * An attribute use, with the name and the type of its declaration. Its `value` is its own, or else the declaration's.
 */
export interface Attribute extends AttributeDeclaration {
  readonly isRequired: boolean;
}

export interface AttributeSet {
  readonly attributes: ReadonlyMap<Name, Attribute>;
  readonly wildcard: Wildcard | null;
}

export type Content =
  | { readonly kind: "empty" }
  | { readonly kind: "simple"; readonly type: Datatype }
  | { readonly kind: "children" | "mixed"; readonly particle: Particle };

export interface ComplexType extends TypeDefinition, AttributeSet {
  readonly kind: "complex";
  readonly base: AnyType | null;
  readonly isAbstract: boolean;
  readonly block: readonly Derivation[];
  readonly content: Content;
}

export interface Particle<T extends Term = Term> {
  readonly min: number;
  /** At least 1, and Infinity if it is unbounded. */
  readonly max: number;
  readonly term: T;
  /** Null if the schema does not write it. */
  readonly origin: Origin | null;
}

/** What matches one element. */
export type Label = ElementDeclaration | Wildcard;
export type Term = Label | ModelGroup;

/** A named group is one object, however many particles refer to it. */
export interface ModelGroup {
  readonly kind: "sequence" | "choice" | "all";
  readonly particles: readonly Particle[];
  /** 1 if it has no group in it. */
  readonly depth: number;
}

export interface IdentityConstraint {
  readonly kind: "unique" | "key" | "keyref";
  readonly name: Name;
  readonly origin: Origin;
  readonly selector: XPath;
  readonly fields: readonly XPath[];
  /** The key of a `keyref`. */
  refer: IdentityConstraint | null;
}

export interface XPath {
  readonly text: string;
  /** The alternatives. */
  readonly paths: readonly Path[];
}

export interface Path {
  /** Whether it starts with ".//". */
  readonly isDeep: boolean;
  /** The steps from parent to child. */
  readonly steps: readonly NameTest[];
  readonly attribute: NameTest | null;
}

/** Null matches anything. */
export interface NameTest {
  readonly namespaces: readonly string[] | null;
  readonly local: string | null;
}

export const NO_ATTRIBUTES: AttributeSet = { attributes: new Map(), wildcard: null };

export const ANY_TYPE: ComplexType = {
  kind: "complex",
  name: { namespace: XSD_NAMESPACE, local: "anyType" },
  origin: null,
  base: null,
  method: "restriction",
  final: [],
  depth: 1,
  isAbstract: false,
  block: [],
  attributes: new Map(),
  wildcard: LAX_WILDCARD,
  content: {
    kind: "mixed",
    particle: once(modelGroup("sequence", [{ min: 0, max: Infinity, term: LAX_WILDCARD, origin: null }])),
  },
};

export function modelGroup(kind: ModelGroup["kind"], particles: readonly Particle[]): ModelGroup {
  const depth = particles.reduce((deepest, { term }) => Math.max(deepest, isGroup(term) ? term.depth : 0), 0);
  return { kind, particles, depth: depth + 1 };
}

export function once<T extends Term>(term: T, origin: Origin | null = null): Particle<T> {
  return { min: 1, max: 1, term, origin };
}

export function isGroup(term: Term): term is ModelGroup {
  return term.kind !== "element" && term.kind !== "wildcard";
}

/** Whether an element cannot be written as it is declared. */
export function isAbstract(element: ElementDeclaration): boolean {
  return element.isAbstract || (element.type.kind === "complex" && element.type.isAbstract);
}

/** The type of the text, if that is all that an element of this type holds. */
export function textTypeOf(type: AnyType): Datatype | null {
  if (type.kind === "simple") return type;
  return type.content.kind === "simple" ? type.content.type : null;
}
