import { detach } from "../../../base/text/strings";
import type { ElementType, Schema } from "../../schema";
import { Bindings } from "../bindings";
import {
  ANY_TYPE,
  type Components,
  type ElementDeclaration,
  isAbstract,
  type Label,
  type Particle,
} from "../components";
import type { Name } from "../names";
import { CacheBound } from "./cache";
import { type Assessment, type ElementScope, ScopedElement } from "./element";
import { ScopedModel } from "./model";
import { NameScope, UNBOUND } from "./scope";

// XML Schema goes by namespaces, and the validator, the search for repairs and completion go by names as they are
// written. A view is the schema under one set of namespace bindings, and translates between the two. Documents with the
// same declarations share their views, and with them all that has been worked out for a type.

/** A view remembers this many namespaces for one prefix. */
const MAX_ALTERNATIVES = 16;
/** A view takes the memory of this many other entries of the cache. */
const VIEW_SIZE = 8;
/** A `Map` holds no more entries than this, so no component has a higher number. */
const MAX_COMPONENTS = 2 ** 24;

export type ViewElement = ScopedElement<View>;

/** With an XML Schema, every type that the validator meets comes from a view. */
export function asViewElement(type: ElementType): ViewElement {
  if (type instanceof ScopedElement) return type as ViewElement;
  throw new TypeError("this type is not one of an XML Schema");
}

/** All views of one schema. */
export class Views {
  /** The view outside the root element. */
  readonly outermost: View;
  readonly bound = new CacheBound();
  /** The local names of the elements that an identity constraint may select, and null if it may select any. */
  readonly #selected = new Set<string | null>();
  readonly #numbers = new Map<object | null, number>();
  #globalsByLocal: ReadonlyMap<string, ElementDeclaration> | null = null;

  constructor(readonly components: Components) {
    for (const { selector, fields } of components.constraints)
      for (const { steps, isDeep } of [selector, ...fields].flatMap(({ paths }) => paths))
        if (isDeep || steps.length > 0) this.#selected.add(steps.at(-1)?.local ?? null);
    this.outermost = new View(this, Bindings.INITIAL);
  }

  mayBeSelected(declaration: ElementDeclaration | null): boolean {
    const selected = this.#selected;
    if (declaration === null) return selected.size > 0;
    return selected.has(null) || selected.has(declaration.name.local) || declaration.constraints.length > 0;
  }

  /** A global element with this local name, in any namespace. */
  globalNamed(local: string): ElementDeclaration | undefined {
    this.#globalsByLocal ??= new Map(
      [...this.components.elements.values()].reverse().map((each) => [each.name.local, each]),
    );
    return this.#globalsByLocal.get(local);
  }

  /** A number that stands for a component in a key. */
  numberOf(component: object | null): number {
    const numbers = this.#numbers;
    return numbers.get(component) ?? numbers.set(component, numbers.size).size - 1;
  }
}

export class View extends NameScope implements Schema, ElementScope {
  readonly hasLocalTypes: boolean = true;
  readonly hasIdReferences: boolean = true;
  readonly isComplete: boolean = true;
  /** The usual type of each declaration, and those of elements that have none. */
  #types: Map<ElementDeclaration | string, ViewElement> | null = null;
  #variants: Map<number | string, ViewElement> | null = null;
  /** By the name of a declaration. */
  #inner: Map<string, readonly { readonly namespace: string; readonly view: View }[]> | null = null;
  #models: Map<Particle | null, ScopedModel> | null = null;
  #elementNames: readonly string[] | null = null;

  constructor(
    readonly views: Views,
    bindings: Bindings,
  ) {
    super(views.components, bindings, views.bound);
  }

  override forget(): void {
    super.forget();
    this.#types = this.#inner = this.#variants = this.#models = null;
  }

  /** The view after one more declaration. `attribute` is its name, such as "xmlns:a". */
  declaring(attribute: string, namespace: string): View {
    const known = this.#inner?.get(attribute);
    // Comparing a long text with the few that have come before is quicker than hashing it.
    for (const each of known ?? []) if (each.namespace === namespace) return each.view;
    const own = detach(namespace);
    const bindings = this.bindings.with(detach(attribute.slice("xmlns:".length)), own);
    const view = bindings === this.bindings ? this : new View(this.views, bindings);
    this.bound.makeRoom(this, attribute + own, VIEW_SIZE);
    (this.#inner ??= new Map()).set(
      detach(attribute),
      [{ namespace: own, view }, ...(known ?? [])].slice(0, MAX_ALTERNATIVES),
    );
    return view;
  }

  scoped(particle: Particle | null): ScopedModel {
    const known = this.#models?.get(particle);
    if (known !== undefined) return known;
    const scoped = new ScopedModel(particle, this);
    this.bound.makeRoom(this);
    (this.#models ??= new Map()).set(particle, scoped);
    return scoped;
  }

  get elementNames(): readonly string[] {
    const usable = (): ElementDeclaration[] =>
      [...this.components.elements.values()].filter((each) => !each.isAbstract);
    return (this.#elementNames ??= usable().map(({ name }) => this.spellElement(name)));
  }

  /** The type of a root. */
  typeOf(spelled: string): ViewElement {
    const name = this.elementName(spelled);
    const declaration = this.components.elements.get(name) ?? this.views.globalNamed(name.local);
    if (declaration !== undefined) return this.typeFor(declaration, name, spelled);
    return this.typeWith({ declaration: null, type: null, lacksDeclaration: true });
  }

  /** It goes by the local name alone, and so gives the same answer in every view. */
  lacks(spelled: string): boolean {
    return !this.components.elementLocals.has(this.elementName(spelled).local);
  }

  typeFor(label: Label, name: Name, spelled: string): ViewElement {
    if (label.kind === "element")
      return label.name === name ? this.#usualType(label) : this.#misplaced(label, name, spelled);
    if (name.namespace === UNBOUND) return this.typeWith({ declaration: null, type: null, hasUnboundPrefix: true });
    const declaration = label.process === "skip" ? undefined : this.components.elements.get(name);
    if (declaration !== undefined) return this.#usualType(declaration);
    if (label.process === "strict") return this.typeWith({ declaration: null, type: null, lacksDeclaration: true });
    return this.#usualType(label.process);
  }

  /** As in a lax wildcard, an element is checked if it has a global declaration, unless it may be a local namesake. */
  strayType(name: Name | null): ViewElement {
    const declaration =
      name === null || this.components.localElements.has(name) ? undefined : this.components.elements.get(name);
    return this.#usualType(declaration === undefined || isAbstract(declaration) ? "stray" : declaration);
  }

  typeWith(assessment: Assessment): ViewElement {
    const { declaration, type, isNil, misplacement, lacksDeclaration, hasUnboundPrefix, hasXsiFault } = assessment;
    const isUsual = (isNil ?? misplacement ?? lacksDeclaration ?? hasUnboundPrefix ?? hasXsiFault) === undefined;
    if (isUsual && declaration?.type === type) return this.#usualType(declaration);
    const { views } = this;
    const flags =
      Number(isNil === true) +
      2 * Number(lacksDeclaration === true) +
      4 * Number(hasUnboundPrefix === true) +
      8 * Number(hasXsiFault === true) +
      16 * Number(assessment.isStray === true);
    const number = (views.numberOf(declaration) * MAX_COMPONENTS + views.numberOf(type)) * 32 + flags;
    const key = misplacement === undefined ? number : detach(`${number} ${misplacement.prefix} ${misplacement.found}`);
    let variant = this.#variants?.get(key);
    if (variant !== undefined) return variant;
    this.bound.makeRoom(this, misplacement?.found);
    (this.#variants ??= new Map()).set(key, (variant = new ScopedElement(assessment, this)));
    return variant;
  }

  mayBeSelected(declaration: ElementDeclaration | null): boolean {
    return this.views.mayBeSelected(declaration);
  }

  #usualType(key: ElementDeclaration | "lax" | "skip" | "stray"): ViewElement {
    let type = this.#types?.get(key);
    if (type !== undefined) return type;
    const assessment: Assessment =
      typeof key === "string"
        ? { declaration: null, type: key === "lax" ? ANY_TYPE : null, isStray: key === "stray" }
        : { declaration: key, type: key.type };
    this.bound.makeRoom(this);
    (this.#types ??= new Map()).set(key, (type = new ScopedElement(assessment, this)));
    return type;
  }

  /** The element is checked as the one that was meant, unless it seems to belong to another version of the schema. */
  #misplaced(declaration: ElementDeclaration, { namespace: found }: Name, spelled: string): ViewElement {
    const meant = declaration.name.namespace;
    const prefix = detach(/^([^ :]*):/.exec(spelled)?.[1] ?? "");
    const isForeign = !this.components.targetNamespaces.has(found);
    const isOtherVersion = isForeign && found.replace(/\d+/g, "0") === meant.replace(/\d+/g, "0");
    const rebinds = isForeign && meant !== "";
    const view = rebinds ? this.declaring(prefix === "" ? "xmlns" : `xmlns:${prefix}`, meant) : this;
    const misplacement = { prefix, found, meant, rebinds };
    return view.typeWith({ declaration, type: isOtherVersion ? null : declaration.type, misplacement });
  }
}
