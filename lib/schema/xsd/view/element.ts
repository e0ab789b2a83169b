import type { Span } from "../../../base/text/source";
import type { AttributeUse, Description, ElementType } from "../../schema";
import {
  ANY_TYPE,
  type AnyType,
  type AttributeSet,
  type ElementDeclaration,
  isGroup,
  NO_ATTRIBUTES,
  type Particle,
  textTypeOf,
} from "../components";
import { ANY_SIMPLE_TYPE } from "../datatypes/built-in";
import type { Name } from "../names";
import { allows, LAX_WILDCARD, SKIP_WILDCARD, type Wildcard } from "../wildcard";
import { ANY_ATTRIBUTES, ScopedAttributes } from "./attributes";
import { describeComponent, referenceTo } from "./describe";
import { instanceAttributesOf } from "./instance-attributes";
import { type ScopedModel, type TypeScope, wildcardName } from "./model";
import { UNBOUND } from "./scope";
import { ScopedDatatype } from "./values";

/** A name that is right but for its namespace. */
export interface Misplacement {
  readonly prefix: string;
  readonly found: string;
  readonly meant: string;
  /** Whether the prefix is taken to have the namespace that was meant, inside the element. */
  readonly rebinds: boolean;
}

/** How an element is assessed, whatever the scope. */
export interface Assessment {
  readonly declaration: ElementDeclaration | null;
  /** Null if nothing in the element is checked. */
  readonly type: AnyType | null;
  readonly isNil?: boolean;
  readonly misplacement?: Misplacement;
  /** Whether the element needs a declaration or an `xsi:type`, and has neither. */
  readonly lacksDeclaration?: boolean;
  /** Whether it has no declaration, and it or an element around it is at fault. */
  readonly isStray?: boolean;
  readonly hasUnboundPrefix?: boolean;
  /** Whether its `xsi:type` or `xsi:nil` is at fault. */
  readonly hasXsiFault?: boolean;
}

/** A scope that knows which elements an identity constraint may select. */
export interface ElementScope extends TypeScope {
  mayBeSelected(declaration: ElementDeclaration | null): boolean;
  scoped(particle: Particle | null): ScopedModel;
  /**
   * The type of an element inside one that is at fault, or with null that of a child which may be meant as any other.
   */
  strayType(name: Name | null): ElementType;
}

/** The type of an element, by the spelling of names inside it. */
export class ScopedElement<Scope extends ElementScope = ElementScope> implements ElementType {
  readonly content: ElementType["content"];
  readonly isTextOnly: boolean;
  readonly text: ScopedDatatype | null;
  readonly isWatched: boolean;
  /** Whether an attribute may be an ID or a reference in a way that a DTD's cannot. */
  readonly hasHiddenRoles: boolean;
  /** Whether it has a default or a fixed value, and an `xsi:type` that allows no text. */
  readonly cannotHoldValue: boolean;
  readonly attributeSet: AttributeSet;
  /** Whether a fault keeps it from being checked, so that any attribute in it may have been meant as an ID. */
  readonly #isInDoubt: boolean;
  #model: ScopedModel | null | undefined;
  #attributes: ScopedAttributes | null = null;

  constructor(
    readonly assessment: Assessment,
    readonly scope: Scope,
  ) {
    const { declaration, isNil, misplacement, lacksDeclaration, hasUnboundPrefix, hasXsiFault } = assessment;
    const hasAbstractType = assessment.type?.kind === "complex" && assessment.type.isAbstract;
    // The content of such an element is meant for some other type.
    const type = hasAbstractType ? null : assessment.type;
    const textType = type === null || isNil === true ? null : textTypeOf(type);
    const isFixed = type !== null && declaration?.value?.isFixed === true && isNil !== true;
    this.content = isNil === true ? "EMPTY" : contentOf(type);
    this.isTextOnly = textType !== null || (this.content === "mixed" && hasNoElements(type));
    const isAbstract = declaration?.isAbstract === true || hasAbstractType;
    const hasFault = isAbstract || (misplacement ?? lacksDeclaration ?? hasUnboundPrefix ?? hasXsiFault) !== undefined;
    this.#isInDoubt = type === null && (hasFault || assessment.isStray === true);
    this.attributeSet =
      type === null && !this.#isInDoubt ? ANY_ATTRIBUTES : type?.kind === "complex" ? type : NO_ATTRIBUTES;
    this.hasHiddenRoles = hasHiddenRoles(this.attributeSet, scope);
    const hasRole = textType !== null && (textType.structure.role !== null || textType.hasRoleInParts);
    this.cannotHoldValue =
      declaration?.value != null && isNil !== true && (this.content === "EMPTY" || this.content === "children");
    const needsText = isFixed || this.cannotHoldValue || hasRole || (type !== null && scope.mayBeSelected(declaration));
    this.isWatched = hasFault || needsText || this.hasHiddenRoles || Boolean(declaration?.constraints.length);
    const checked = textType?.acceptsAll === false || needsText ? textType : null;
    const collected = checked ?? (isFixed || this.cannotHoldValue ? ANY_SIMPLE_TYPE : null);
    this.text = collected && new ScopedDatatype(collected, scope.bindings);
  }

  get model(): ScopedModel | null {
    if (this.#model !== undefined) return this.#model;
    const { type } = this.assessment;
    const particle = type?.kind === "complex" && "particle" in type.content ? type.content.particle : null;
    const hasModel = this.content === "mixed" || this.content === "children";
    return (this.#model = hasModel ? this.scope.scoped(particle) : null);
  }

  get attributes(): ScopedAttributes {
    return (this.#attributes ??= new ScopedAttributes(this.attributeSet, this.scope, !this.#isInDoubt));
  }

  get span(): Span | null {
    const { declaration, type } = this.assessment;
    return (declaration ?? type)?.origin?.span ?? null;
  }

  get defaultValue(): string | null {
    return this.assessment.declaration?.value?.text ?? null;
  }

  get isNillable(): boolean {
    return this.assessment.declaration?.isNillable === true;
  }

  get isMisplaced(): boolean {
    return this.assessment.misplacement !== undefined;
  }

  get isFixed(): boolean {
    return this.assessment.declaration?.value?.isFixed === true;
  }

  describe(parent?: ElementType | null): Description | null {
    const { declaration, type } = this.assessment;
    if (declaration === null) return null;
    const model = parent instanceof ScopedElement ? parent.model?.particle : null;
    const reference = model == null ? null : referenceTo(declaration, model);
    return describeComponent(declaration.origin, type ?? declaration.type, this.scope, reference);
  }

  instanceAttributes(): readonly AttributeUse[] {
    const { declaration } = this.assessment;
    return declaration === null ? [] : instanceAttributesOf(declaration, this.scope);
  }

  /** In `anyType` a child is checked if it has a global declaration. In a model, such a child is at fault already. */
  otherChild(spelled: string): ElementType {
    const { scope } = this;
    const wildcard = this.assessment.type === ANY_TYPE ? LAX_WILDCARD : SKIP_WILDCARD;
    const name = scope.elementName(spelled);
    if (this.content !== "ANY") return scope.strayType(null);
    return this.#isInDoubt ? scope.strayType(name) : scope.typeFor(wildcard, name, spelled);
  }

  namesFor(spelled: string | null): readonly string[] {
    const { scope } = this;
    const model = this.model?.model;
    const isAny = spelled === null && this.assessment.type === ANY_TYPE;
    const wildcard = isAny ? LAX_WILDCARD : model?.wildcards.find((each) => wildcardName(each) === spelled);
    // A wildcard that skips its elements is meant for those of other vocabularies.
    if (wildcard === undefined || wildcard.process === "skip") return [];
    return [...scope.components.elements.values()]
      .filter(({ name, isAbstract }) => !isAbstract && allows(wildcard, name.namespace) && !model?.elements.has(name))
      .map(({ name }) => scope.spellElement(name));
  }

  isMeantFor(spelled: string): boolean {
    const { model } = this;
    if (model === null || this.assessment.declaration?.isAbstract !== false) return false;
    // A name that starts with "#" stands for text.
    if (spelled.startsWith("#")) return true;
    const name = this.scope.elementName(spelled);
    const own = this.assessment.declaration.name.namespace;
    // A wildcard that excludes the schema's own namespace is the place for extensions.
    const isForExtension = (each: Wildcard): boolean => allows(each, name.namespace) && !allows(each, own);
    return model.model.elements.has(name) || (name.namespace !== UNBOUND && model.model.wildcards.some(isForExtension));
  }
}

function contentOf(type: AnyType | null): ElementType["content"] {
  if (type === null || type === ANY_TYPE) return "ANY";
  const kind = type.kind === "simple" ? "simple" : type.content.kind;
  return kind === "empty" ? "EMPTY" : kind === "children" ? kind : "mixed";
}

function hasNoElements(type: AnyType | null): boolean {
  const term = type?.kind === "complex" && "particle" in type.content ? type.content.particle.term : null;
  return term !== null && isGroup(term) && term.particles.length === 0;
}

const hiddenRoles = new WeakMap<object, boolean>();

function hasHiddenRoles({ attributes, wildcard }: AttributeSet, { components }: ElementScope): boolean {
  const has = (set: typeof components.attributes, isWild: boolean): boolean => {
    let found = hiddenRoles.get(set);
    found ??= [...set.values()].some(({ type: { structure, hasRoleInParts }, value }) =>
      structure.role === null ? hasRoleInParts : isWild ? structure.role === "id" : value !== null,
    );
    hiddenRoles.set(set, found);
    return found;
  };
  return (
    has(attributes, false) || (wildcard !== null && wildcard.process !== "skip" && has(components.attributes, true))
  );
}
