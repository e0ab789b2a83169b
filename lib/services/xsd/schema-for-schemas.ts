import { StringMap } from "../../base/collections/string-map";
import { Meter } from "../../schema/meter";
import type { XmlSchema } from "../../schema/types";
import { Bindings } from "../../schema/xsd/bindings";
import {
  ANY_TYPE,
  type Attribute,
  type ComplexType,
  type Content,
  type ElementDeclaration,
  modelGroup,
  once,
  type Particle,
  type Term,
} from "../../schema/xsd/components";
import { ANY_SIMPLE_TYPE, BUILT_IN_TYPES, builtIn, structureOf } from "../../schema/xsd/datatypes/built-in";
import { Datatype } from "../../schema/xsd/datatypes/datatype";
import { NameTable, XSD_NAMESPACE } from "../../schema/xsd/names";
import { NOWHERE } from "../../schema/xsd/view/attributes";
import { LAX_WILDCARD, SKIP_WILDCARD, type Wildcard } from "../../schema/xsd/wildcard";
import { XML_NAMESPACE } from "../../tree/namespaces";
import { publish } from "./publish";

// The grammar of a schema document (Structures, Appendix A). A schema is validated against it like any other document.

/**
 * Each element has its attributes, and then its content in the syntax of a DTD. After a "#" stands the place in which
 * an element has that form. An attribute has the type that `attributeTypes` gives its name or what follows its ":", and
 * is required if it ends with "!". Every element but those marked "-" may also have an `id`, and may start with an
 * annotation.
 */
const GRAMMAR: Readonly<Record<string, readonly [attributes: string, content?: string]>> = {
  schema: [
    "- id targetNamespace version finalDefault blockDefault attributeFormDefault:form elementFormDefault:form",
    "((include | import | redefine | annotation)*, ((%redefinable | element#top | attribute#top | notation), annotation*)*)",
  ],
  annotation: ["- id", "(appinfo | documentation)*"],
  appinfo: ["- source", "ANY"],
  documentation: ["- source", "ANY"],
  include: ["schemaLocation!"],
  import: ["namespace schemaLocation"],
  redefine: ["- id schemaLocation!", "(annotation | %redefinable)*"],
  notation: ["name! public system"],

  "element#top": ["name! type substitutionGroup default fixed nillable abstract final block", "%element"],
  element: ["name ref type minOccurs maxOccurs default fixed nillable block form", "%element"],
  "element#all": ["name ref type minOccurs:bit maxOccurs:bit default fixed nillable block form", "%element"],
  unique: ["name!", "(selector, field+)"],
  key: ["name!", "(selector, field+)"],
  keyref: ["name! refer!", "(selector, field+)"],
  selector: ["xpath!"],
  field: ["xpath!"],

  "attribute#top": ["name! type default fixed", "simpleType?"],
  attribute: ["name ref type use default fixed form", "simpleType?"],
  "attributeGroup#top": ["name!", "%attributes"],
  attributeGroup: ["ref!"],
  anyAttribute: ["namespace:namespaces processContents"],

  "complexType#top": ["name! mixed abstract final block:final", "(simpleContent | complexContent | %complex)"],
  complexType: ["mixed", "(simpleContent | complexContent | %complex)"],
  simpleContent: ["", "(restriction#simple | extension#simple)"],
  "restriction#simple": ["base!", "(simpleType?, %facets, %attributes)"],
  "extension#simple": ["base!", "%attributes"],
  complexContent: ["mixed", "(restriction#complex | extension)"],
  "restriction#complex": ["base!", "%complex"],
  extension: ["base!", "%complex"],

  "group#top": ["name!", "(all#top | choice#top | sequence#top)"],
  group: ["ref! minOccurs maxOccurs"],
  "all#top": ["", "element#all*"],
  "choice#top": ["", "%particles"],
  "sequence#top": ["", "%particles"],
  all: ["minOccurs:bit maxOccurs:one", "element#all*"],
  choice: ["minOccurs maxOccurs", "%particles"],
  sequence: ["minOccurs maxOccurs", "%particles"],
  any: ["namespace:namespaces processContents minOccurs maxOccurs"],

  "simpleType#top": ["name! final:simpleFinal", "(restriction | list | union)"],
  simpleType: ["", "(restriction | list | union)"],
  restriction: ["base", "(simpleType?, %facets)"],
  list: ["itemType", "simpleType?"],
  union: ["memberTypes", "simpleType*"],
  minExclusive: ["value! fixed:boolean"],
  minInclusive: ["value! fixed:boolean"],
  maxExclusive: ["value! fixed:boolean"],
  maxInclusive: ["value! fixed:boolean"],
  totalDigits: ["value:positiveInteger! fixed:boolean"],
  fractionDigits: ["value:nonNegativeInteger! fixed:boolean"],
  length: ["value:nonNegativeInteger! fixed:boolean"],
  minLength: ["value:nonNegativeInteger! fixed:boolean"],
  maxLength: ["value:nonNegativeInteger! fixed:boolean"],
  whiteSpace: ["value:whiteSpace! fixed:boolean"],
  enumeration: ["value!"],
  pattern: ["value!"],
};

export const FACET_NAMES: readonly string[] = Object.keys(GRAMMAR).slice(Object.keys(GRAMMAR).indexOf("minExclusive"));

/** The parts that several content models have. */
const PARTS: Readonly<Record<string, string>> = {
  redefinable: "simpleType#top | complexType#top | group#top | attributeGroup#top",
  element: "(simpleType | complexType)?, (unique | key | keyref)*",
  attributes: "(attribute | attributeGroup)*, anyAttribute?",
  complex: "(group | all | choice | sequence)?, %attributes",
  particles: "(element | group | choice | sequence | any)*",
  facets: `(${FACET_NAMES.join(" | ")})*`,
};

const BUILT_IN = { span: NOWHERE, documentation: () => null };
const FOREIGN: Wildcard = { ...LAX_WILDCARD, listed: new Set([XSD_NAMESPACE, ""]) };

function oneOf(words: string, base: Datatype = builtIn("token")): Datatype {
  const [texts, keys] = [words.split(" "), new StringMap<true>()];
  for (const text of texts)
    keys.set(base.keyOf(text, { edition: 5, bindings: Bindings.INITIAL, meter: new Meter(0) }), true);
  return new Datatype(null, null, base, [], {
    ...base.structure,
    facets: { ...base.structure.facets, enumeration: { texts, keys, origins: [] } },
  });
}

function composed(variety: "list" | "union", ...parts: Datatype[]): Datatype {
  return new Datatype(null, null, ANY_SIMPLE_TYPE, [], structureOf(variety, parts));
}

/** The types of attributes. Any other name is that of a built-in type, or else allows any text. */
function attributeTypes(): ReadonlyMap<string, Datatype> {
  const derivations = (words: string): Datatype => composed("union", oneOf("#all"), composed("list", oneOf(words)));
  const named = (type: Datatype, names: string): [string, Datatype][] => names.split(" ").map((name) => [name, type]);
  return new Map([
    ...named(builtIn("ID"), "id"),
    ...named(builtIn("NCName"), "name"),
    ...named(builtIn("QName"), "ref type base itemType refer substitutionGroup"),
    ...named(builtIn("anyURI"), "targetNamespace namespace schemaLocation source system"),
    ...named(builtIn("boolean"), "nillable abstract mixed"),
    ...named(derivations("extension restriction substitution"), "block blockDefault"),
    ["final", derivations("extension restriction")],
    ["simpleFinal", derivations("list union restriction")],
    ["finalDefault", derivations("extension restriction list union")],
    ["memberTypes", composed("list", builtIn("QName"))],
    ["minOccurs", builtIn("nonNegativeInteger")],
    ["maxOccurs", composed("union", builtIn("nonNegativeInteger"), oneOf("unbounded"))],
    ["bit", oneOf("0 1", builtIn("nonNegativeInteger"))],
    ["one", oneOf("1", builtIn("nonNegativeInteger"))],
    ["form", oneOf("qualified unqualified")],
    ["use", oneOf("optional required prohibited")],
    ["processContents", oneOf("strict lax skip")],
    ["whiteSpace", oneOf("preserve replace collapse")],
    [
      "namespaces",
      composed(
        "union",
        oneOf("##any ##other"),
        composed("list", composed("union", oneOf("##targetNamespace ##local"), builtIn("anyURI"))),
      ),
    ],
  ]);
}

class GrammarBuilder {
  readonly #names = new NameTable();
  readonly #types = attributeTypes();
  readonly #elements = new Map(Object.keys(GRAMMAR).map((key) => [key, this.#declare(key.split("#")[0])]));

  schema(): XmlSchema {
    for (const [key, element] of this.#elements) element.type = this.#typeOf(...GRAMMAR[key]);
    const root = this.#elements.get("schema") as ElementDeclaration;
    const lang = {
      name: this.#names.intern(XML_NAMESPACE, "lang"),
      origin: BUILT_IN,
      type: composed("union", builtIn("language"), oneOf("", builtIn("string"))),
      value: null,
    };
    return publish([], {
      names: this.#names,
      elements: new Map([[root.name, root]]),
      attributes: new Map([[lang.name, lang]]),
      types: new Map(),
      elementLocals: new Set(Array.from(this.#elements.values(), ({ name }) => name.local)),
      localElements: new Set(),
      targetNamespaces: new Set([XSD_NAMESPACE]),
      prefixFor: () => "xs",
      constraints: [],
      isHuge: false,
    });
  }

  #declare(local: string): ElementDeclaration {
    const name = this.#names.intern(XSD_NAMESPACE, local);
    const plain = { isNillable: false, isAbstract: false, value: null, head: null, block: [], final: [] };
    return { ...plain, kind: "element", name, origin: BUILT_IN, type: ANY_TYPE, constraints: [], substitutes: [] };
  }

  #typeOf(list: string, model: string = "()"): ComplexType {
    const isAnnotated = !list.startsWith("-");
    const attributes = [...(isAnnotated ? `id ${list}` : list).matchAll(/(\w+)(?::(\w+))?(!?)/g)].map(
      ([, local, type = local, mark]): Attribute => ({
        name: this.#names.intern("", local),
        origin: BUILT_IN,
        type: this.#types.get(type) ?? BUILT_IN_TYPES.get(type) ?? ANY_SIMPLE_TYPE,
        value: null,
        isRequired: mark === "!",
      }),
    );
    const content: Content =
      model === "ANY"
        ? { kind: "mixed", particle: { min: 0, max: Infinity, term: SKIP_WILDCARD, origin: null } }
        : { kind: "children", particle: this.#particleOf(isAnnotated ? `(annotation?, ${model})` : model) };
    return {
      ...ANY_TYPE,
      name: null,
      base: ANY_TYPE,
      wildcard: FOREIGN,
      attributes: new Map(attributes.map((each) => [each.name, each])),
      content,
    };
  }

  #particleOf(model: string): Particle {
    const withParts = (text: string): string =>
      text.replace(/%(\w+)/g, (_, name: string) => `(${withParts(PARTS[name])})`);
    const tokens =
      withParts(model)
        .match(/[\w#]+|\S/g)
        ?.reverse() ?? [];
    const particle = (): Particle => {
      const first = tokens.pop() ?? "";
      const term = first === "(" ? group() : (this.#elements.get(first) as ElementDeclaration);
      const mark = /[?*+]/.test(tokens.at(-1) ?? "") ? tokens.pop() : "";
      return {
        ...once(term),
        min: mark === "?" || mark === "*" ? 0 : 1,
        max: mark === "*" || mark === "+" ? Infinity : 1,
      };
    };
    const group = (): Term => {
      const particles: Particle[] = [];
      let separator: string | undefined;
      while (tokens.at(-1) !== ")") {
        if (particles.length > 0) separator = tokens.pop();
        particles.push(particle());
      }
      tokens.pop();
      return modelGroup(separator === "|" ? "choice" : "sequence", particles);
    };
    return particle();
  }
}

let built: XmlSchema | undefined;

export function schemaForSchemas(): XmlSchema {
  return (built ??= new GrammarBuilder().schema());
}
