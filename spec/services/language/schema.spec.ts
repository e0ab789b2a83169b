import { check, type CheckOptions } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { root, schemaOf, XSI } from "../../schema/xsd/support";
import { ORDER, orderWith, SHOP, SHOP_FILES } from "../../support/shop";
import { applied } from "./cursor";

function at(marked: string, options: CheckOptions = { schema: SHOP }) {
  const analysis = analyze(marked.replace("‸", ""), options);
  const offset = marked.indexOf("‸");
  const items = analysis.complete(offset);
  const taking = (label: string) => applied(analysis.text, [items.find((item) => item.label === label)!]);
  return { analysis, offset, items, labels: items.map(({ label }) => label), taking };
}
const inOrder = (...pairs: Parameters<typeof orderWith>) => at(orderWith(...pairs));
const WITHOUT_C = [/ xmlns:c="urn:common"|<c:note>.*<\/c:note>/g, ""] as const;

describe("completion", () => {
  test.each([
    ["up to a count", "</c:note>", "</c:note><‸", ["c:note"]],
    ["not past a count", "</c:note>", "</c:note><c:note/><‸", []],
    ["within a large count", "<lines>", "<lines><‸", ["line"]],
    ["the members of all that are left", "<price>12", "<‸<price>12", ["size"]],
    ["the members of a substitution group", "<card>1234</card>", "<‸", ["card", "transfer"]],
    ["the children of a derived type", "</branch>", "</branch><‸", ["branch"]],
    ["the children of a local type", "A cup", "A <‸ cup", ["em"]],
    ["what a wildcard checks", "</settings>", "</settings><extensions><‸</extensions>", ["c:note"]],
    ["nothing that a wildcard skips", "<settings>", "<settings><‸", []],
    ["attributes", 'gift="true"', "‸", ["gift", "c:channel"]],
    ["the attributes of a derived type", 'vat="X1"', "‸", ["vat"]],
    ["xsi:type where it is needed", 'xsi:type="Company" vat="X1"', "‸", ["xsi:type"]],
    ["the types that are not abstract", '"Company"', '"‸"', ["Person", "Company"]],
    ["listed values", '"shipped"', '"sh‸"', ["open", "shipped"]],
    ["booleans", '"true"', '"‸"', ["true", "false"]],
    ["the listed values of a union, as text", ">small<", ">‸<", ["small", "large"]],
    ["IDs, as text", ">tea</goes", ">t‸</goes", ["tea", "cup"]],
    ["nothing for any text", "North", "No‸", []],
  ])("offers %s", (_, old, fresh, labels) => {
    expect(inOrder([old, fresh]).labels).toEqual(labels);
  });

  test("replaces the whole text of an element", () => {
    expect(inOrder([">small<", ">la‸rg<"]).taking("small")).toBe(ORDER);
  });

  test("offers the roots, with their namespace", () => {
    expect(at("<‸").taking("order")).toBe('<order xmlns="urn:shop"></order>');
    expect(at("<‸", { schema: SHOP, rootElement: "order" }).labels).toEqual(["order"]);
    expect(at('<o‸ xmlns="urn:shop"').taking("order")).toBe('<order xmlns="urn:shop"');
  });

  test("renames by the namespace that a tag declares for itself", () => {
    const { labels, taking } = inOrder([/<c:note>.*/, '<no‸ xmlns="urn:common"></no>']);
    expect(labels).toEqual(["note"]);
    expect(taking("note")).toContain('<note xmlns="urn:common">');
    expect(inOrder(["<card>", '<ca‸rd xmlns="urn:vendor">']).labels).toEqual([]);
  });

  test("uses the prefix of the document", () => {
    expect(inOrder([/\bc(?=:note|=)/g, "common"], ["</placed>", "</placed><‸"]).labels).toEqual(["common:note"]);
  });

  test.each([
    ["an element", "</placed>", "</placed><‸", "c:note", '<c:note xmlns:c="urn:common"></c:note>'],
    ["an attribute", 'gift="true"', "‸", "c:channel", 'c:channel="" xmlns:c="urn:common">'],
    ["a renamed attribute", 'gift="true"', 'g‸="true"', "c:channel", 'xmlns:c="urn:common" c:channel="true">'],
  ])("declares the namespace of %s", (_, old, fresh, label, written) => {
    const text = inOrder(WITHOUT_C, [old, fresh]).taking(label);
    expect(text).toContain(written);
    expect(check(text, { schema: SHOP })).toEqual([]);
  });

  test("does not take a prefix that means something else", () => {
    const { taking } = inOrder([/<c:note>.*<\/c:note>/, "<‸"], ["urn:common", "urn:other"]);
    expect(taking("c2:note")).toContain('<c2:note xmlns:c2="urn:common">');
  });

  test("declares xsi with an element that needs a type, and the namespace of a type", () => {
    const { taking } = at('<order xmlns="urn:shop"><placed/><‸</order>');
    expect(taking("customer")).toContain(`<customer ${XSI} xsi:type=""></customer>`);
    const typed = at(`<r ${XSI} xsi:type="‸"/>`, { schema: schemaOf('<element name="r"/>') });
    expect(typed.taking("xs:string")).toBe(
      `<r ${XSI} xsi:type="xs:string" xmlns:xs="http://www.w3.org/2001/XMLSchema"/>`,
    );
  });

  test("offers xsi:nil, a fixed text and the items of a list", () => {
    const list = '<attribute name="on"><simpleType><list itemType="xs:boolean"/></simpleType></attribute>';
    const content =
      '<sequence><element name="a" type="xs:int" nillable="true"/><element name="b" type="xs:token" fixed="2.1"/></sequence>';
    const labelsAt = (marked: string) => at(marked, { schema: schemaOf(root(content + list)) }).labels;
    expect(labelsAt("<r><a ‸/></r>")).toEqual(["xsi:nil"]);
    expect(labelsAt("<r><a/><b>‸</b></r>")).toEqual(["2.1"]);
    expect(labelsAt('<r on="true ‸"/>')).toEqual(["false"]);
  });

  test("shows types and documentation", () => {
    expect(inOrder(['"shipped"', '"‸"']).items).toMatchObject([
      { detail: "default", comment: null },
      { comment: "It has left the warehouse." },
    ]);
    expect(inOrder([/<price c.*/, "<‸"]).items[0]).toMatchObject({ detail: "Amount", comment: "A sum of money." });
  });
});

test.each([
  [
    "<order",
    "<or‸der",
    "(placed, c:note{0,2}, customer, lines, (card | transfer)?, settings?, extensions?)",
    "What one customer has bought.",
    '<xs:element name="order">',
  ],
  [
    "<c:note",
    "<c:no‸te",
    "string: text",
    "Definition: A wish of the customer.",
    '<xs:element name="note" type="xs:string"/>',
  ],
  ["</price", "</pri‸ce", "Amount: a decimal number", "A sum of money.", '<xs:element name="price" type="c:Amount"/>'],
  ["<name>Ink", "<na‸me>Ink", "string: text", null, '<xs:element name="name" type="xs:string"/>'],
  ["<name>A", "<na‸me>A", "text and (em)*", null, '<xs:element name="name">'],
  [
    "</customer",
    "</cus‸tomer",
    "Company: (name, branch*)",
    "A customer with a tax number.",
    '<xs:element name="customer" type="Party"/>',
  ],
  [
    "status=",
    "sta‸tus=",
    'Status: "open" or "shipped"',
    "How far the order has come.",
    '<xs:attribute name="status" type="Status" default="open"/>',
  ],
  [
    '"Company"',
    '"Com‸pany"',
    "Company: (name, branch*)",
    "A customer with a tax number.",
    '<xs:complexType name="Company">',
  ],
])("hover and definition at %s", (old, fresh, type, comment, declaration) => {
  const { analysis, offset } = inOrder([old, fresh]);
  expect(analysis.hover(offset)).toMatchObject({ markup: `${declaration}\n<!-- ${type} -->`, comment });
  const { location, endLocation } = analysis.definition(offset)!;
  expect(SHOP_FILES[location.url!].slice(location.offset, endLocation.offset)).toBe(declaration);
});

test("what has no declaration has no hover, and what is built in has no definition", () => {
  const { analysis } = at(`${ORDER}‸`);
  expect(["<wrap", "xmlns:c"].map((text) => analysis.hover(ORDER.indexOf(text) + 2))).toEqual([null, null]);
  expect(analysis.hover(ORDER.indexOf("xsi:type") + 1)?.comment).toMatch(/^The type of this element/);
  expect(analysis.definition(ORDER.indexOf("xsi:type") + 1)).toBeNull();
});

test("an ID is renamed with its references in text and in qualified names", () => {
  const { analysis, offset } = inOrder(['id="tea"', 'id="t‸ea"']);
  expect(applied(ORDER, analysis.rename(offset, "leaf"))).toBe(
    orderWith([/"tea"/g, '"leaf"'], [">tea</goes", ">leaf</goes"]),
  );
});

test("a content model is that of the element at an offset, with counts, all and wildcards", () => {
  const analysis = analyze(ORDER, { schema: SHOP });
  const particleAt = (text: string) => analysis.contentModel(ORDER.indexOf(text) + 1)?.particle;
  expect(particleAt("<lines")).toEqual({
    kind: "seq",
    occurrence: "",
    particles: [{ kind: "name", name: "line", occurrence: "+", count: { min: 1, max: 99999 } }],
  });
  expect(particleAt("<line ")).toMatchObject({ kind: "all" });
  expect(particleAt("<settings")).toMatchObject({ particles: [{ name: "any element", isWildcard: true }] });
  expect(particleAt("<placed")).toMatchObject({ particles: [] });
  expect([particleAt("<wrap"), analysis.contentModel(0), analysis.contentModel("line")]).toEqual([
    undefined,
    null,
    null,
  ]);
  expect(analysis.contentModel("order")).toEqual(analysis.contentModel(ORDER.indexOf("<order")));
});
