import { isName, isNmtoken } from "../../../base/characters/names";
import { XSD_NAMESPACE } from "../names";
import { type Bound, type BoundName, Datatype, type Facets, NO_FACETS, type Structure } from "./datatype";
import { decimalOf } from "./decimal";
import { PRIMITIVES, STRING } from "./primitives";

const INTEGER = /^[+-]?\d+$/;

export const ANY_SIMPLE_TYPE = new Datatype({ namespace: XSD_NAMESPACE, local: "anySimpleType" }, null, null, [], {
  variety: "any",
  primitive: STRING,
  builtIn: "anySimpleType",
  hasForm: null,
  parts: [],
  role: null,
  facets: NO_FACETS,
});

const types = new Map([["anySimpleType", ANY_SIMPLE_TYPE]]);

/** The built-in simple types, by their local names. */
export const BUILT_IN_TYPES: ReadonlyMap<string, Datatype> = types;

export function builtIn(name: string): Datatype {
  return types.get(name) as Datatype;
}

/** The structure of a list or a union, before any restriction. */
export function structureOf(variety: "list" | "union", parts: readonly Datatype[]): Structure {
  const facets: Facets =
    variety === "list" ? { ...NO_FACETS, whiteSpace: "collapse", fixed: ["whiteSpace"] } : NO_FACETS;
  const itemRole = variety === "list" ? parts[0].structure.role : null;
  const role = itemRole === "idref" || itemRole === "entity" ? itemRole : null;
  return { ...ANY_SIMPLE_TYPE.structure, variety, parts, role, facets };
}

function define(name: string, baseName: string, changes: Partial<Structure>, facets: Partial<Facets> = {}): void {
  const base = builtIn(baseName);
  const structure = { ...base.structure, ...changes, builtIn: name };
  structure.facets = { ...structure.facets, ...facets };
  types.set(name, new Datatype({ namespace: XSD_NAMESPACE, local: name }, null, base, [], structure));
}

function defineInteger(name: string, base: string, min: bigint | null, max: bigint | null): void {
  const bound = (facet: BoundName, value: bigint | null): Bound | null =>
    value === null ? null : { name: facet, text: String(value), value: decimalOf(String(value)) };
  define(name, base, {}, { lower: bound("minInclusive", min), upper: bound("maxInclusive", max) });
}

function isLanguage(text: string): boolean {
  return text.split("-").every((part, i) => (i === 0 ? /^[a-zA-Z]{1,8}$/ : /^[a-zA-Z0-9]{1,8}$/).test(part));
}

for (const primitive of PRIMITIVES) {
  const facets: Partial<Facets> = primitive === STRING ? {} : { whiteSpace: "collapse", fixed: ["whiteSpace"] };
  define(primitive.name, "anySimpleType", { variety: "atomic", primitive }, facets);
}
define("normalizedString", "string", {}, { whiteSpace: "replace" });
define("token", "normalizedString", {}, { whiteSpace: "collapse" });
define("language", "token", { hasForm: isLanguage });
define("NMTOKEN", "token", { hasForm: isNmtoken });
define("Name", "token", { hasForm: isName });
define("NCName", "Name", { hasForm: (text, edition) => isName(text, edition) && !text.includes(":") });
define("ID", "NCName", { role: "id" });
define("IDREF", "NCName", { role: "idref" });
define("ENTITY", "NCName", { role: "entity" });
for (const [list, item] of Object.entries({ NMTOKENS: "NMTOKEN", IDREFS: "IDREF", ENTITIES: "ENTITY" }))
  define(list, "anySimpleType", structureOf("list", [builtIn(item)]), { minLength: 1 });

define(
  "integer",
  "decimal",
  { hasForm: (text) => INTEGER.test(text) },
  { fractionDigits: 0, fixed: ["whiteSpace", "fractionDigits"] },
);
defineInteger("nonPositiveInteger", "integer", null, 0n);
defineInteger("negativeInteger", "nonPositiveInteger", null, -1n);
defineInteger("nonNegativeInteger", "integer", 0n, null);
defineInteger("positiveInteger", "nonNegativeInteger", 1n, null);
for (const [name, base, bits] of [
  ["long", "integer", 64n],
  ["int", "long", 32n],
  ["short", "int", 16n],
  ["byte", "short", 8n],
] as const) {
  const unsigned = (signed: string): string => `unsigned${signed[0].toUpperCase()}${signed.slice(1)}`;
  defineInteger(name, base, -(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
  defineInteger(unsigned(name), base === "integer" ? "nonNegativeInteger" : unsigned(base), 0n, 2n ** bits - 1n);
}
