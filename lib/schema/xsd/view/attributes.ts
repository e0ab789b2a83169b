import { didYouMean, Speller } from "../../../base/messages/spelling";
import { bareName, quote } from "../../../base/messages/wording";
import { Source, type Span } from "../../../base/text/source";
import { detach } from "../../../base/text/strings";
import type {
  AttributeMap,
  AttributeUse,
  AttributeUses,
  Description,
  SimpleType,
  ValueFault,
  ValueRules,
} from "../../schema";
import { Bindings } from "../bindings";
import type { Attribute, AttributeSet } from "../components";
import { ANY_SIMPLE_TYPE, builtIn, structureOf } from "../datatypes/built-in";
import { Datatype } from "../datatypes/datatype";
import { describeNamespace, isDeclaration, type Name, unboundProblem, XSI_NAMESPACE } from "../names";
import { allows, describeWildcard, SKIP_WILDCARD } from "../wildcard";
import type { Forgetful } from "./cache";
import { describeComponent } from "./describe";
import { type NameScope, UNBOUND } from "./scope";
import { ScopedDatatype } from "./values";

const XSI_ATTRIBUTES = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

/** The place of a declaration that is built in. */
export const NOWHERE: Span = { source: new Source("", null), start: 0, end: 0 };

/** The use of an attribute that is allowed without a declaration. */
export const UNCHECKED: AttributeUse = {
  name: "",
  type: new ScopedDatatype(ANY_SIMPLE_TYPE, Bindings.INITIAL),
  isRequired: false,
  isFixed: false,
  defaultValue: null,
  span: NOWHERE,
  describe: () => ({ summary: "any text", markup: "", comment: null, definition: NOWHERE }),
};

/** The hints are never followed here, but they have types. `xsi:type` and `xsi:nil` are checked where they are used. */
const HINTS = new Map(
  Object.entries({
    schemaLocation: new Datatype(null, null, ANY_SIMPLE_TYPE, [], structureOf("list", [builtIn("anyURI")])),
    noNamespaceSchemaLocation: builtIn("anyURI"),
  }).map(([local, type]) => [local, { ...UNCHECKED, type: new ScopedDatatype(type, Bindings.INITIAL) }]),
);

/** The attributes of an element that a wildcard skips. */
export const ANY_ATTRIBUTES: AttributeSet = { attributes: new Map(), wildcard: SKIP_WILDCARD };

/** What is worked out once for a set of attributes, whatever the scope. */
interface AttributeIndex {
  readonly required: readonly Attribute[];
  readonly defaulted: readonly Attribute[];
  readonly byLocal: ReadonlyMap<string, Attribute>;
}

const indexes = new WeakMap<AttributeSet["attributes"], AttributeIndex>();

function indexOf({ attributes }: AttributeSet): AttributeIndex {
  let index = indexes.get(attributes);
  if (index === undefined) {
    const all = [...attributes.values()];
    index = {
      required: all.filter(({ isRequired }) => isRequired),
      defaulted: all.filter(({ value }) => value !== null),
      byLocal: new Map(all.map((each) => [each.name.local, each])),
    };
    indexes.set(attributes, index);
  }
  return index;
}

export class ScopedAttribute implements AttributeUse {
  readonly name: string;
  readonly type: ScopedDatatype;
  readonly isRequired: boolean;
  readonly isFixed: boolean;
  readonly defaultValue: string | null;

  constructor(
    readonly attribute: Attribute,
    private readonly scope: NameScope,
    /** Whether only a wildcard allows it. */
    readonly isWild: boolean = false,
  ) {
    const { name, type, value, isRequired } = attribute;
    this.name = scope.spellAttribute(name);
    this.type = new ScopedDatatype(type, scope.bindings);
    this.isRequired = isRequired;
    this.isFixed = value?.isFixed === true;
    this.defaultValue = value?.text ?? null;
  }

  get span(): Span {
    return this.attribute.origin.span;
  }

  isFixedValue(value: string, rules: ValueRules): boolean {
    return this.attribute.value === null || this.type.equals(value, this.attribute.value, rules);
  }

  describe(): Description {
    return describeComponent(this.attribute.origin, this.attribute.type, this.scope);
  }
}

/** The attributes of a type, by their spelling in one scope. It takes constant time to make, however many there are. */
export class ScopedAttributes implements AttributeUses, AttributeMap, Forgetful {
  readonly byName: AttributeMap = this;
  readonly required: AttributeUses["required"];
  /** Those with a default or a fixed value. */
  readonly defaulted: readonly Attribute[];
  readonly #known = new Map<string, AttributeUse | null>();

  constructor(
    private readonly set: AttributeSet,
    private readonly scope: NameScope,
    readonly isComplete: boolean,
  ) {
    const { required, defaulted } = indexOf(set);
    this.defaulted = defaulted;
    this.required = { length: required.length, [Symbol.iterator]: () => this.#scoped(required) };
  }

  forget(): void {
    this.#known.clear();
  }

  get isOpen(): boolean {
    return this.set.wildcard !== null;
  }

  get size(): number {
    return this.set.attributes.size;
  }

  get(written: string): AttributeUse | undefined {
    let use = this.#known.get(written);
    if (use === undefined) {
      const own = detach(written);
      this.scope.bound.makeRoom(this, own);
      this.#known.set(own, (use = this.#find(own)));
    }
    return use ?? undefined;
  }

  has(written: string): boolean {
    return this.get(written) !== undefined;
  }

  /** The attribute that a name with an unbound prefix or in a wrong namespace is probably meant as. */
  meantBy(written: string): Name | undefined {
    const { local } = this.scope.attributeName(written);
    const isOfXsi = XSI_ATTRIBUTES.includes(local) && (written.startsWith("xsi:") || local !== "type");
    const declared = written.startsWith("xsi:") && isOfXsi ? undefined : indexOf(this.set).byLocal.get(local)?.name;
    return declared ?? (isOfXsi ? { namespace: XSI_NAMESPACE, local } : undefined);
  }

  *keys(): Iterable<string> {
    for (const { name } of this.values()) yield name;
  }

  values(): Iterable<AttributeUse> {
    return this.#scoped(this.set.attributes.values());
  }

  *#scoped(attributes: Iterable<Attribute>): Generator<AttributeUse> {
    for (const attribute of attributes) yield new ScopedAttribute(attribute, this.scope);
  }

  #find(written: string): AttributeUse | null {
    if (isDeclaration(written)) return UNCHECKED;
    const { set, scope } = this;
    const name = scope.attributeName(written);
    if (!this.isComplete) return null;
    const declared = set.attributes.get(name);
    if (declared !== undefined) return new ScopedAttribute(declared, scope);
    const isOfXsi = XSI_ATTRIBUTES.includes(name.local);
    if (isOfXsi && name.namespace === XSI_NAMESPACE)
      return (set !== ANY_ATTRIBUTES && HINTS.get(name.local)) || UNCHECKED;
    const meant = indexOf(set).byLocal.get(name.local);
    if (name.namespace === UNBOUND)
      return this.#refused(meant, { code: "unbound-prefix", problem: unboundProblem(written) });
    const { wildcard } = set;
    if (wildcard !== null && allows(wildcard, name.namespace)) {
      const global = wildcard.process === "skip" ? undefined : scope.components.attributes.get(name);
      if (global !== undefined) return new ScopedAttribute({ ...global, isRequired: false }, scope, true);
      if (wildcard.process !== "strict") return UNCHECKED;
      const problem = `is not declared: the schema has no such attribute in ${describeNamespace(name.namespace)}`;
      if (meant === undefined && name.namespace !== "")
        return this.#refused(undefined, { code: "attribute-not-declared", problem });
    }
    if (meant !== undefined) return this.#refused(meant, this.#wrongNamespace(name, meant.name));
    const miss = name.namespace === XSI_NAMESPACE ? new Speller().nearMiss(name.local, XSI_ATTRIBUTES) : null;
    if (miss !== null) {
      const right = { ...miss, names: miss.names.map((local) => written.replace(/[^:]*$/, local)) };
      const problem = `is not an attribute of that namespace${didYouMean(right, quote)}`;
      return this.#refused(undefined, { code: "attribute-not-declared", problem, name: right });
    }
    if (wildcard !== null && set.attributes.size === 0 && !isOfXsi)
      return this.#refused(undefined, {
        code: "attribute-not-declared",
        problem: `is not allowed; expected ${describeWildcard(wildcard, "attribute")}`,
      });
    const ofXsi = this.meantBy(written);
    return ofXsi === undefined ? null : this.#refused(undefined, this.#wrongNamespace(name, ofXsi));
  }

  #wrongNamespace(found: Name, meant: Name): ValueFault {
    const spelled = this.scope.spellAttribute(meant);
    const advice = spelled !== bareName(spelled) ? "" : `; write it as ${quote(spelled)}`;
    const problem = `is in ${describeNamespace(found.namespace)}, but belongs in ${describeNamespace(meant.namespace)}${advice}`;
    // With a prefix, it may be an attribute of some other vocabulary.
    const name = {
      names: [spelled],
      distance: 0,
      isCertain: found.namespace === "" && meant.namespace !== XSI_NAMESPACE,
    };
    return { code: "wrong-namespace", problem, constraint: "cvc-complex-type.3.2.2", name };
  }

  /** A use that accepts no value. It stands for the attribute that was `meant`, so that one is not missed as well. */
  #refused(meant: Attribute | undefined, fault: ValueFault): AttributeUse {
    const type: SimpleType = {
      ...{ isText: false, role: meant?.type.structure.role === "id" ? "id" : null, isList: false, values: [] },
      normalize: (value) => value,
      accepts: () => false,
      faultOf: () => fault,
    };
    if (meant === undefined) return { ...UNCHECKED, type };
    const { name, isRequired, span } = new ScopedAttribute(meant, this.scope);
    return { ...UNCHECKED, name, type, isRequired, span };
  }
}
