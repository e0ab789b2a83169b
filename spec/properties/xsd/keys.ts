import fc from "fast-check";
import { type Below, pick, schemaOf, times } from "./common";

// Schemas with identity constraints on elements that nest freely, and a word-for-word reading of 3.11.4 and 3.11.5.

export interface Item {
  name: string;
  attributes: Record<string, string>;
  children: Item[];
  text?: string;
}

export interface Constraint {
  kind: "unique" | "key" | "keyref";
  /** The element that declares it. */
  scope: string;
  selector: string;
  fields: string[];
}

const SELECTORS = [
  ".",
  "a",
  "b",
  "*",
  ".//a",
  ".//b",
  ".//*",
  "a/b",
  "*/a",
  ".//a/b",
  "./a",
  "a|b",
  "a|.//a",
  "b|*/b",
  ".//a/.",
];
const FIELDS = ["@n", "@n", "@n", "@d", "@s", "v", "v", "@n|v", "a/@n", ".//v", "*/@n"];

/** A key or a unique, and perhaps a reference to it. */
export const constraints = fc.noBias(
  fc.constantFrom(1, 1, 2).chain((length) => {
    const of = (...kinds: Constraint["kind"][]) =>
      fc.record({
        kind: fc.constantFrom(...kinds),
        scope: fc.constantFrom("r", "a", "b"),
        selector: fc.constantFrom(...SELECTORS),
        fields: fc.array(fc.constantFrom(...FIELDS), { minLength: length, maxLength: length }),
      });
    return fc.oneof(
      { arbitrary: fc.tuple(of("unique", "key")), weight: 1 },
      { arbitrary: fc.tuple(of("unique", "unique", "key"), of("keyref")), weight: 3 },
    );
  }),
);

export function schemaWith(all: Constraint[]) {
  const written = ({ kind, selector, fields }: Constraint) =>
    `<xs:${kind} ${kind === "keyref" ? 'name="ref" refer="key"' : 'name="key"'}><xs:selector xpath="${selector}"/>` +
    `${fields.map((field) => `<xs:field xpath="${field}"/>`).join("")}</xs:${kind}>`;
  const element = (name: string) =>
    `<xs:element name="${name}" type="item">${all
      .filter(({ scope }) => scope === name)
      .map(written)
      .join("")}</xs:element>`;
  return schemaOf(`${["r", "a", "b"].map(element).join("")}
    <xs:complexType name="item">
      <xs:choice minOccurs="0" maxOccurs="unbounded">
        <xs:element ref="a"/><xs:element ref="b"/><xs:element name="v" type="xs:integer" default="2"/>
      </xs:choice>
      <xs:attribute name="n" type="xs:decimal"/>
      <xs:attribute name="d" type="xs:int" default="1"/>
      <xs:attribute name="s" type="xs:token"/>
    </xs:complexType>`);
}

export function randomItem(below: Below, name = "r", depth = 1 + below(3)): Item {
  const value = () => pick(below, ["", "", "0", "+", " "]) + (1 + below(3));
  const attributes = Object.fromEntries(["n", "d", "s"].filter(() => below(5) > 0).map((key) => [key, value()]));
  const children = times(depth === 0 ? 0 : below(4), () => randomItem(below, pick(below, ["a", "b"]), depth - 1));
  for (let count = pick(below, [0, 1, 1, 1, 1, 2]); count > 0; count--)
    children.splice(below(children.length + 1), 0, {
      name: "v",
      attributes: {},
      children: [],
      text: below(6) === 0 ? "" : value(),
    });
  return { name, attributes, children };
}

export function markupOf({ name, attributes, children, text = "\n" }: Item): string {
  const list = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`);
  return `<${name}${list.join("")}>${text}${children.map(markupOf).join("")}</${name}>`;
}

const selfAndDescendants = (item: Item): Item[] => [item, ...item.children.flatMap(selfAndDescendants)];

function select(from: Item, path: string) {
  const steps = path
    .replace(".//", "")
    .split("/")
    .filter((step) => step !== ".");
  return steps.reduce(
    (items, step) => items.flatMap(({ children }) => children.filter(({ name }) => step === "*" || step === name)),
    path.startsWith(".//") ? selfAndDescendants(from) : [from],
  );
}

/** The values that a field finds. Numbers of different types may be equal, but a string never equals a number. */
function valuesOf(item: Item, field: string) {
  return field.split("|").flatMap((path): (string | number)[] => {
    const [owners, name] = path.split(/\/?@/);
    if (name === undefined) return select(item, path).map(({ text }) => Number(text || "2"));
    return select(item, owners || ".").flatMap((owner) => {
      const value = owner.attributes[name] ?? (name === "d" && owner.name !== "v" ? "1" : undefined);
      return value === undefined ? [] : [name === "s" ? value.trim() : Number(value)];
    });
  });
}

export function faultsOf(root: Item, [key, keyref]: Constraint[]) {
  const faults = new Set<"several values" | "no value" | "duplicate" | "dangling">();
  const qualified = (item: Item, { kind, scope, selector, fields }: Constraint) => {
    const targets = item.name === scope ? new Set(selector.split("|").flatMap((path) => select(item, path))) : [];
    return [...targets].flatMap((target): [string, Item][] => {
      const values = fields.map((field) => valuesOf(target, field));
      if (values.some(({ length }) => length > 1)) faults.add("several values");
      if (kind === "key" && values.some(({ length }) => length === 0)) faults.add("no value");
      return values.every(({ length }) => length === 1) ? [[JSON.stringify(values), target]] : [];
    });
  };
  const tableOf = (item: Item): Map<string, Item> => {
    const inherited = item.children.flatMap((child) => [...tableOf(child)]);
    const own = qualified(item, key);
    if (new Map(own).size < own.length) faults.add("duplicate");
    const undisputed = inherited.filter(([values, node]) =>
      inherited.every((other) => other[0] !== values || other[1] === node),
    );
    const table = new Map([...undisputed, ...own]);
    if (keyref && qualified(item, keyref).some(([values]) => !table.has(values))) faults.add("dangling");
    return table;
  };
  tableOf(root);
  return [...faults];
}
