// A schema that is no DTD, written straight against the interface. No public option takes one yet.
import { check, checkAsync, type CheckOptions, parse, repair, validate } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { Source } from "../../lib/base/text/source";
import {
  type AttributeUse,
  type CompiledModel,
  type ElementType,
  type Schema,
  UNDECLARED,
} from "../../lib/schema/schema";
import { chunked, TINY, withWindows } from "../support/streams";

const span = { source: new Source("", "order.schema"), start: 0, end: 0 };
const describing = (summary: string) => () => ({ summary, markup: summary, comment: null, definition: span });

/** Each child once, in this order. With `repeatsLast`, the last may come again. */
function sequence(children: [string, ElementType][], repeatsLast = false): CompiledModel {
  const states = Array.from({ length: children.length + 1 }, (_, at) => ({ at, isFinal: at === children.length }));
  const anywhere = { at: -1, isFinal: true };
  const nextIndexes = ({ at }: typeof anywhere) =>
    at < 0 ? [...children.keys()] : at < children.length ? [at] : repeatsLast ? [at - 1] : [];
  return {
    names: () => children.map(([name]) => name),
    childType: (name) => new Map(children).get(name) ?? null,
    mayRepeat: (name) => repeatsLast && name === children.at(-1)![0],
    automaton: () => ({
      start: states[0],
      anywhere: children.length === 0 ? states[0] : anywhere,
      step(state: typeof anywhere, name) {
        const index = nextIndexes(state).find((each) => children[each][0] === name);
        return index === undefined ? null : { next: states[index + 1], type: children[index][1] };
      },
      expected: (state: typeof anywhere) => nextIndexes(state).map((index) => children[index][0]),
      adopt: (state) => state,
    }),
  };
}

function type(summary: string, model: CompiledModel | null, ...uses: AttributeUse[]): ElementType {
  return {
    content: model === null ? "mixed" : "children",
    isTextOnly: model === null,
    model: model ?? sequence([]),
    attributes: {
      byName: new Map(uses.map((use) => [use.name, use])),
      required: uses.filter(({ isRequired }) => isRequired),
      isComplete: true,
    },
    span,
    describe: describing(summary),
  };
}

function oneOf(name: string, values: string[]): AttributeUse {
  return {
    name,
    type: {
      isText: false,
      role: null,
      isList: false,
      values,
      normalize: (value) => value.trim(),
      accepts: (value) => values.includes(value),
      faultOf: () => ({ code: "attribute-value-not-allowed", problem: "is not listed" }),
    },
    isRequired: true,
    isFixed: false,
    defaultValue: null,
    span,
    describe: describing(values.join(" or ")),
  };
}

// A buyer's <name> holds <given> and <family>. An item's <name> holds text, and needs a language.
const text = type("text", null);
const personName = type(
  "a person's name",
  sequence([
    ["given", text],
    ["family", text],
  ]),
);
const itemName = type("an item's name", null, oneOf("lang", ["english", "welsh"]));
const buyer = type("a buyer", sequence([["name", personName]]));
const item = type("an item", sequence([["name", itemName]]));
const order = type(
  "an order",
  sequence(
    [
      ["buyer", buyer],
      ["item", item],
    ],
    true,
  ),
);

const schema: Schema = {
  elementNames: ["order"],
  hasLocalTypes: true,
  hasIdReferences: false,
  isComplete: true,
  typeOf: (name) => (name === "order" ? order : UNDECLARED),
  lacks: (name) => !["order", "buyer", "item", "name", "given", "family"].includes(name),
};
const options = { schema } as CheckOptions;

const PERSON = "<name><given>Ada</given><family>Lovelace</family></name>";
const ITEM = '<name lang="welsh">Cadair</name>';
const orderOf = (inBuyer = PERSON, inItem = ITEM) => `<order><buyer>${inBuyer}</buyer><item>${inItem}</item></order>`;
const messages = (document: string) => validate(parse(document), options).map(({ message }) => message);

describe("validation", () => {
  test("gives one name the type that its parent has for it", () => {
    expect(messages(orderOf())).toEqual([]);
    expect(check(orderOf(), options)).toEqual([]);
  });

  test("refuses each type in the place of the other", () => {
    expect(messages(orderOf(ITEM))).toEqual([
      'the attribute "lang" is not declared for <name>; it takes no attributes',
      'the text "Cadair" cannot stand directly in <name>; wrap it in <given>',
      "<name> ends too early; expected <family> before </name>",
    ]);
    expect(messages(orderOf(PERSON, PERSON))).toEqual([
      '<name> needs the attribute "lang"',
      "<given> is not allowed in <name>, but what it holds is; remove its tags",
      "<family> is not allowed in <name>, but what it holds is; remove its tags",
    ]);
  });

  test("takes no local element for a root", () => {
    expect(messages(PERSON)).toEqual([
      "the element <name> is not declared for this place, but only inside other elements",
    ]);
  });

  test("points at the declaration", () => {
    const [{ related }] = check(orderOf(PERSON, "<name>Cadair</name>"), options);
    expect(related).toMatchObject([{ message: "declared", location: { url: "order.schema" } }]);
  });

  test("is the same in the windows of a stream", async () => {
    const items = `<item>${ITEM}</item>`.repeat(30);
    const document = orderOf().replace("</order>", `${items}<item>${PERSON}</item>${items}</order>`);
    const whole = check(document, options);
    expect(whole).not.toEqual([]);
    expect(await withWindows(TINY, () => checkAsync(chunked(document, [7]), options))).toEqual(whole);
  });
});

describe("repair", () => {
  test.each([
    ["a move", orderOf("<name><family>Lovelace</family><given>Ada</given></name>")],
    ["a wrapper of the buyer's type", orderOf("<given>Ada</given><family>Lovelace</family>")],
    ["a new name for an element", orderOf(PERSON, '<nmae lang="welsh">Cadair</nmae>')],
    ["a new name for an attribute", orderOf(PERSON, '<name Lang="welsh">Cadair</name>')],
    ["a value", orderOf(PERSON, '<name lang="Welsh">Cadair</name>')],
  ])("finds %s", (_, document) => {
    expect(repair(document, { ...options, unsafe: true })).toMatchObject({ output: orderOf(), remaining: [] });
  });

  test("calls a new name safe only where the element fits the type that it then has", () => {
    const misspelled = '<Name lang="welsh">Cadair</Name>';
    const isSafe = (document: string) => check(document, options)[0].fixes![0].safe;
    expect([isSafe(orderOf(PERSON, misspelled)), isSafe(orderOf(misspelled))]).toEqual([true, false]);
  });
});

describe("completion", () => {
  const complete = (marked: string) => analyze(marked.replace("‸", ""), options).complete(marked.indexOf("‸"));
  const labels = (marked: string) => complete(marked).map(({ label }) => label);

  test("writes an element as its type there asks", () => {
    expect(complete(orderOf("‸"))).toMatchObject([{ text: "<name></name>", detail: "a person's name" }]);
    expect(complete(orderOf(PERSON, "‸"))).toMatchObject([{ text: '<name lang=""></name>', detail: "an item's name" }]);
  });

  test("offers the children of each type", () => {
    expect(labels(orderOf("<name><‸</name>"))).toEqual(["given"]);
    expect(labels(orderOf(PERSON, '<name lang="welsh"><‸</name>'))).toEqual([]);
  });

  test("offers the attributes and the values of each type", () => {
    expect(labels(orderOf("<name ‸></name>"))).toEqual([]);
    expect(labels(orderOf(PERSON, "<name ‸></name>"))).toEqual(["lang"]);
    expect(labels(orderOf(PERSON, '<name lang="‸"></name>'))).toEqual(["english", "welsh"]);
  });

  test("hover describes the type at the cursor, in a start tag and in an end tag", () => {
    const analysis = analyze(orderOf(), options);
    const markups = [...orderOf().matchAll(/name[ >]/g)].map(({ index }) => analysis.hover(index)?.markup);
    expect(markups).toEqual(["a person's name", "a person's name", "an item's name", "an item's name"]);
  });
});
