import { pastLimit } from "../../../base/diagnostics/facts";
import { asWarning, fail, type Finding } from "../../../base/diagnostics/finding";
import { Speller } from "../../../base/messages/spelling";
import { quote } from "../../../base/messages/wording";
import type { Meter } from "../../../schema/meter";
import {
  ANY_TYPE,
  type AnyType,
  type AttributeDeclaration,
  type AttributeSet,
  type ComplexType,
  type ElementDeclaration,
  type IdentityConstraint,
  type ModelGroup,
} from "../../../schema/xsd/components";
import { BUILT_IN_TYPES } from "../../../schema/xsd/datatypes/built-in";
import type { Datatype } from "../../../schema/xsd/datatypes/datatype";
import type { ValueContext } from "../../../schema/xsd/datatypes/primitives";
import type { Origin } from "../../../schema/xsd/derivation";
import {
  afterColon,
  beforeColon,
  describeNamespace,
  type Name,
  NameTable,
  XSD_NAMESPACE,
} from "../../../schema/xsd/names";
import type { TreeOptions } from "../../../tree/tree";
import type { MissingFile } from "../load";
import type { SchemaNode } from "../nodes";
import { needsNewerVersion, NEWER_TYPES } from "../versions";

/** After this many faults, a name that is not defined gets no suggestion, which takes a search. */
const MAX_ADVISED = 200;

/** The constraints that forbid a definition to refer to itself, apart from that for a complex type. */
const AGAINST_CYCLES: Readonly<Partial<Record<keyof Made, string>>> = {
  group: "mg-props-correct.2",
  attributeGroup: "src-attribute_group.3",
  simpleType: "st-props-correct.2",
};

/** The component that each kind of definition makes. */
export interface Made {
  simpleType: Datatype;
  complexType: ComplexType;
  element: ElementDeclaration;
  attribute: AttributeDeclaration;
  attributeGroup: AttributeSet;
  group: ModelGroup;
}

export type Builders = { readonly [Kind in keyof Made]: (reader: Reader, node: SchemaNode) => Made[Kind] };

/** The symbol spaces, by the words for them in a message. */
export type Space = "type" | "element" | "attribute" | "attribute group" | "group" | "notation" | "key";

/** What a fault is about, besides its node. */
export interface FaultDetails {
  /** The attribute to point at. */
  readonly attribute?: string;
  /** Another place, and what stands there. */
  readonly related?: readonly [message: string, origin: Origin | null];
}

/** What the readers of all components share: the symbol tables, the components made so far, and the faults. */
export class Reader {
  readonly names = new NameTable();
  readonly findings: Finding[] = [];
  readonly elementLocals = new Set<string>();
  readonly localElements = new Set<Name>();
  readonly constraints = new Map<SchemaNode, IdentityConstraint>();
  /** Work that has to wait: until all definitions are made, and until the components are complete. */
  readonly links: (() => void)[] = [];
  readonly checks: (() => void)[] = [];
  /** The spaces that have a definition whose name is not known, so that a reference may be meant for that one. */
  readonly unnamed = new Set<Space>();
  /** The number of particles in all content models, with their groups written out. */
  modelSize: number = 0;
  readonly #spaces = new Map<Space, Map<Name, SchemaNode>>();
  /** Null for a component that is being made. */
  readonly #made = new Map<SchemaNode, Made[keyof Made] | null>();
  /** The missing files that something is needed from. */
  readonly #needed = new Set<MissingFile>();
  readonly #missingByNamespace = new Map<string, MissingFile[]>();
  readonly #speller = new Speller();
  #depth: number = 0;

  constructor(
    private readonly builders: Builders,
    readonly options: TreeOptions,
    readonly meter: Meter,
    private readonly missing: readonly MissingFile[],
  ) {
    for (const file of missing)
      if (this.#missingByNamespace.get(file.namespace)?.push(file) === undefined)
        this.#missingByNamespace.set(file.namespace, [file]);
  }

  /** The definitions and declarations that can be referred to. */
  space(space: Space): Map<Name, SchemaNode> {
    const known = this.#spaces.get(space);
    return known ?? (this.#spaces.set(space, new Map()).get(space) as Map<Name, SchemaNode>);
  }

  /** The name that a node gives its component. */
  nameOf(node: SchemaNode, isQualified: boolean = true): Name {
    return this.names.intern(isQualified ? node.document.namespace : "", node.token("name") ?? "");
  }

  /** The component of a node, which is made once. */
  make<Kind extends keyof Made>(kind: Kind, node: SchemaNode): Made[Kind] {
    const known = this.#made.get(node);
    if (known != null) return known as Made[Kind];
    this.#made.set(node, null);
    const component = this.nested(node, () => this.builders[kind](this, node));
    this.#made.set(node, component);
    return component;
  }

  /** The component that an attribute of `node` refers to. Null if there is none, which is reported. */
  referenced<Kind extends "element" | "attribute" | "attributeGroup" | "group">(
    kind: Kind,
    node: SchemaNode,
    attribute: string,
  ): Made[Kind] | null {
    const target = this.lookup(kind === "attributeGroup" ? "attribute group" : kind, node, attribute);
    return target && this.#use(kind, target, node, attribute);
  }

  /** Like `referenced`. `written` is one name of the attribute's value. */
  referencedType(node: SchemaNode, attribute: string, written: string | null = node.token(attribute)): AnyType | null {
    const name = this.qualifiedName(node, written);
    const builtIn =
      name?.namespace !== XSD_NAMESPACE
        ? undefined
        : name.local === "anyType"
          ? ANY_TYPE
          : BUILT_IN_TYPES.get(name.local);
    if (builtIn !== undefined) return builtIn;
    const target = this.lookup("type", node, attribute, written);
    return target && this.#use(target.kind as "simpleType" | "complexType", target, node, attribute);
  }

  /** Null if its form is at fault, which the check of the markup has reported. */
  qualifiedName(node: SchemaNode, written: string | null): Name | null {
    if (written === null) return null;
    const namespace = node.bindings.lookup(beforeColon(written));
    if (namespace === undefined) return null;
    const { isChameleon, namespace: target } = node.document;
    return this.names.intern(namespace === "" && isChameleon ? target : namespace, afterColon(written));
  }

  /** QName resolution (Schema Document) */
  lookup(
    space: Space,
    node: SchemaNode,
    attribute: string,
    written: string | null = node.token(attribute),
  ): SchemaNode | null {
    const name = this.qualifiedName(node, written);
    const found = name && this.space(space).get(name);
    const { namespace, imports } = node.document;
    const isVisible =
      name !== null &&
      (name.namespace === namespace || name.namespace === XSD_NAMESPACE || imports.has(name.namespace));
    if (found != null && isVisible)
      return this.#isSelfReference(node, attribute, name, space) ? node.topLevel.redefined : found;
    if (name !== null && written !== null && !node.isMalformed)
      this.#reportUnresolved(space, node, attribute, written, name, isVisible);
    node.markInDoubt();
    return null;
  }

  /** In a redefinition, its own name stands for the definition that it replaces. */
  #isSelfReference(node: SchemaNode, attribute: string, name: Name, space: Space): boolean {
    const { topLevel } = node;
    if (topLevel.redefined === null || this.nameOf(topLevel) !== name) return false;
    if (space !== "type") return node.kind === topLevel.kind;
    return attribute === "base" && (topLevel.kind === "simpleType" ? node.parent : node.parent?.parent) === topLevel;
  }

  #use<Kind extends keyof Made>(
    kind: Kind,
    target: SchemaNode,
    node: SchemaNode,
    attribute: string,
  ): Made[Kind] | null {
    if (this.#made.get(target) === null) {
      const constraint = AGAINST_CYCLES[kind] ?? "ct-props-correct.3";
      this.fault(node, constraint, `${quote(target.token("name") ?? "")} is defined in terms of itself`, {
        attribute,
        related: ["defined", target],
      });
      return null;
    }
    const component = this.make(kind, target);
    if (target.isInDoubt && kind !== "element") node.markInDoubt();
    return component;
  }

  #reportUnresolved(
    space: Space,
    node: SchemaNode,
    attribute: string,
    written: string,
    name: Name,
    isVisible: boolean,
  ): void {
    const missing = isVisible ? this.#missingByNamespace.get(name.namespace) : undefined;
    if (missing !== undefined && !this.#needed.has(missing[0])) for (const file of missing) this.#needed.add(file);
    if (missing !== undefined || this.unnamed.has(space)) return;
    if (space === "type" && name.namespace === XSD_NAMESPACE && NEWER_TYPES.includes(name.local)) {
      this.findings.push(needsNewerVersion(`the type ${quote(written)}`, node.spanOf(attribute)));
      return;
    }
    const known = this.space(space);
    const prefix = written.slice(0, written.indexOf(":") + 1);
    const builtIns = space === "type" ? [...BUILT_IN_TYPES.keys(), "anyType"] : [];
    const isBuiltIn = builtIns.includes(name.local);
    const namesake = isBuiltIn ? XSD_NAMESPACE : this.#namesakeOf(name, known);
    const candidates = (): string[] =>
      (name.namespace === XSD_NAMESPACE
        ? builtIns
        : [...known.keys()].flatMap((each) => (each.namespace === name.namespace ? each.local : []))
      ).map((local) => prefix + local);
    const problem =
      known.has(name) || (!isVisible && namesake === undefined)
        ? `is in ${describeNamespace(name.namespace)}, which this file does not import`
        : namesake !== undefined
          ? `is looked for in ${describeNamespace(name.namespace)}, but is in ${describeNamespace(namesake)}`
          : `is not defined${this.findings.length < MAX_ADVISED ? this.#speller.didYouMean(written, candidates(), quote) : ""}`;
    this.fault(node, isVisible ? "src-resolve" : "src-resolve.4", `the ${space} ${quote(written)} ${problem}`, {
      attribute,
    });
  }

  #namesakeOf({ local }: Name, known: ReadonlyMap<Name, SchemaNode>): string | undefined {
    return this.findings.length < MAX_ADVISED
      ? [...known.keys()].find((each) => each.local === local)?.namespace
      : undefined;
  }

  /** Reports a fault of the node itself, unless its markup is at fault already. */
  fault(node: SchemaNode, constraint: string, message: string, { attribute, related }: FaultDetails = {}): void {
    const place = related?.[1] ? { message: related[0], span: related[1].span } : undefined;
    if (!node.isMalformed)
      this.findings.push({ code: "invalid-schema", constraint, message, span: node.spanOf(attribute), related: place });
    node.markInDoubt();
  }

  /** Reports a fault that depends on other components, unless one of those is at fault already. */
  conflict(node: SchemaNode, constraint: string, message: string, details?: FaultDetails): void {
    if (!node.isInDoubt) this.fault(node, constraint, message, details);
  }

  /** A missing file is an error if something in it is needed, and else a warning if a location was given. */
  missingFiles(): Finding[] {
    return this.missing.flatMap((file) => {
      const { node, finding } = file;
      const isNeeded = this.#needed.has(file) || node.children.length > 0;
      return finding === null ? [] : isNeeded ? finding : node.has("schemaLocation") ? asWarning(finding) : [];
    });
  }

  contextOf(node: Pick<SchemaNode, "bindings">): ValueContext {
    return { edition: this.options.edition, bindings: node.bindings, meter: this.meter };
  }

  /** Definitions are read by recursion, so their depth is bounded. */
  nested<T>(node: SchemaNode, read: () => T): T {
    this.checkDepth(node, ++this.#depth);
    const result = read();
    this.#depth--;
    return result;
  }

  checkDepth(node: SchemaNode, depth: number): void {
    const { limits } = this.options;
    if (depth <= limits.maxModelDepth) return;
    const problem = "groups, derivations or the parts of a pattern are nested too deeply here";
    fail({ code: "limit-exceeded", ...pastLimit(problem, "maxModelDepth", limits), span: node.spanOf() });
  }

  /** Counts work that references can multiply. With no `cost`, it only checks what has been counted. */
  spend(node: SchemaNode, cost: number = 0): void {
    if (this.meter.spend(cost)) return;
    const problem = "the schema takes too many transitions to check, as its groups or types multiply";
    fail({ code: "limit-exceeded", ...pastLimit(problem, "maxTransitions", this.options.limits), span: node.spanOf() });
  }
}
