import { inspect } from "node:util";
import { type Element, mapResolver, parse, serialize, type Text } from "xmlvet";
import { covered } from "../support/outcome";

const XML = `<?xml version="1.0" encoding="utf-8" standalone="no"?>\r
<!DOCTYPE r PUBLIC "-//R" "r.dtd" [<!ELEMENT r (p:a|b)*><!ATTLIST b id ID #IMPLIED xmlns CDATA "urn:b"><!ENTITY e "two">]>\r
<r xmlns:p="urn:p">\r
  <p:a p:x="1" y="2">one &e; three<![CDATA[<4>]]><!--five--><?six seven?></p:a>\r
  <b id=" k "><c/><q:d xmlns=""/></b>\r
</r>`;
const document = parse(XML);
const root = document.documentElement;
const [a, b] = root.children;
const names = (nodes: Iterable<{ nodeName: string }>) => Array.from(nodes, ({ nodeName }) => nodeName);

test("the document has its declaration and its DOCTYPE", () => {
  expect(document).toMatchObject({ xmlVersion: "1.0", xmlEncoding: "utf-8", xmlStandalone: false, parentNode: null });
  expect(document.doctype).toMatchObject({ name: "r", publicId: "-//R", systemId: "r.dtd", nodeType: 10 });
  expect(document.doctype?.internalSubset).toMatch(/^<!ELEMENT r .*"two">$/);
  expect(document.doctype?.dtd.entities.get("e")?.value).toBe("two");
  expect(parse("<a/>")).toMatchObject({ doctype: null, xmlEncoding: null, unread: [] });
});

test("adjacent text is one node, and each other kind has its own", () => {
  expect(a.childNodes.map(({ nodeType, nodeName, nodeValue }) => [nodeType, nodeName, nodeValue])).toEqual([
    [3, "#text", "one two three"],
    [4, "#cdata-section", "<4>"],
    [8, "#comment", "five"],
    [7, "six", "seven"],
  ]);
  expect(a.textContent).toBe("one two three<4>");
  expect([root, a].map(({ firstChild }) => (firstChild as Text).isElementContentWhitespace)).toEqual([true, false]);
});

test("every way to a node gives the same object", () => {
  for (const parent of [document, ...document.getElementsByTagName("*")]) {
    const { childNodes } = parent;
    expect(parent.firstChild).toBe(childNodes[0] ?? null);
    expect(parent.lastChild).toBe(childNodes.at(-1) ?? null);
    childNodes.forEach((child, index) => {
      expect(child.parentNode).toBe(parent);
      expect(child.ownerDocument).toBe(document);
      expect(child.previousSibling).toBe(childNodes[index - 1] ?? null);
      expect(child.nextSibling).toBe(childNodes[index + 1] ?? null);
    });
  }
  expect(document.getElementById("k")).toBe(b);
  expect(a.getAttributeNodeNS("urn:p", "x")).toBe(a.attributes[0]);
  expect(a.getAttributeNode("y")).toBe(a.attributes.item(1));
  expect(b.attributes[1].ownerElement).toBe(b);
});

test("attributes are those specified, then the defaults", () => {
  expect(b.attributes.map(({ name, value, specified }) => [name, value, specified])).toEqual([
    ["id", "k", true],
    ["xmlns", "urn:b", false],
  ]);
  expect([a.getAttribute("p:x"), a.getAttributeNS(null, "y"), b.getAttribute("xmlns")]).toEqual(["1", "2", "urn:b"]);
  expect([a.hasAttribute("y"), a.hasAttribute("x"), a.hasAttributeNS("urn:p", "y")]).toEqual([true, false, false]);
  expect([a.getAttribute("constructor"), a.attributes.item(2), a.attributes.item(-1)]).toEqual([null, null, null]);
});

test("namespaces are resolved, also where a default declares one", () => {
  const qualified = ({ prefix, localName, namespaceURI }: Element) => [prefix, localName, namespaceURI];
  expect(root.getElementsByTagName("*").map(qualified)).toEqual([
    ["p", "a", "urn:p"],
    [null, "b", "urn:b"],
    [null, "c", "urn:b"],
    ["q", "d", null],
  ]);
  expect(names(document.getElementsByTagNameNS("urn:b", "*"))).toEqual(["b", "c"]);
  expect(names(document.getElementsByTagNameNS("*", "a"))).toEqual(["p:a"]);
  expect(root.attributes[0].namespaceURI).toBe("http://www.w3.org/2000/xmlns/");
});

test("locations count the text as the user has it", () => {
  expect(b.location).toEqual({ url: null, line: 5, column: 3, offset: XML.indexOf("<b id") });
  expect([a.attributes[0], a.childNodes[0], b].map((node) => covered(XML, node))).toEqual([
    'p:x="1"',
    "one &e; three",
    '<b id=" k "><c/><q:d xmlns=""/></b>',
  ]);
});

test("a node from an external entity is located in that file", () => {
  const resolver = mapResolver({ "e.xml": "\n<b/>" });
  const [child] = parse('<!DOCTYPE a [<!ENTITY e SYSTEM "e.xml">]><a>&e;</a>', { resolver }).documentElement.children;
  expect(child.location).toEqual({ url: "e.xml", line: 2, column: 1, offset: 1 });
});

test("compareDocumentPosition gives the DOM's bits", () => {
  const others = [a, root, a.childNodes[0], a.attributes[0], b, document.doctype!];
  expect(others.map((other) => a.compareDocumentPosition(other))).toEqual([0, 10, 20, 20, 4, 2]);
  expect(b.attributes[1].compareDocumentPosition(b.children[0])).toBe(4);
  const stranger = parse("<a/>");
  expect([a.compareDocumentPosition(stranger), stranger.compareDocumentPosition(a)].sort()).toEqual([35, 37]);
});

test("no assignment, cast or array method changes the tree", () => {
  const dtd = document.doctype!.dtd;
  const before = JSON.stringify([document, dtd, serialize(document)]);
  const attempts = [
    () => Object.assign(a, { tagName: "x" }),
    () => Object.assign(a.attributes[0], { value: "x" }),
    () => Object.assign(a, { getAttribute: () => "x" }),
    () => Object.assign(Object.getPrototypeOf(a), { getAttribute: () => "x" }),
    ...[document, document.doctype!, a, a.attributes[0], ...a.childNodes].map(
      (node) => () => Object.assign(node, { extra: 1 }),
    ),
    () => Object.assign(document.doctype!, { name: "x" }),
    () => Object.assign(document.unread[0], { reason: "x" }),
    () => Object.assign(dtd.elements.get("r")!, { contentModel: "ANY" }),
    () => Map.prototype.clear.call(dtd.elements),
    ...[a.childNodes, root.children, a.attributes, document.unread].map((list) => () => Array.prototype.pop.call(list)),
  ];
  for (const attempt of attempts) expect(attempt).toThrow(TypeError);
  expect(JSON.stringify([document, dtd, serialize(document)])).toBe(before);
});

test("two different nodes are not equal", () => {
  const [first, second] = parse("<r><a/><a/></r>").documentElement.children;
  expect(first).not.toEqual(second);
  expect(a.attributes[0]).not.toEqual(a.attributes[1]);
});

test("a node prints as what it is", () => {
  const element = parse("<a b='1'>text</a>").documentElement;
  expect(inspect(element, { breakLength: Infinity })).toBe(
    "Element { tagName: 'a', attributes: { b: '1' }, childNodes: [ Text { data: 'text' } ] }",
  );
  expect(JSON.parse(JSON.stringify(element))).toEqual({
    type: "Element",
    tagName: "a",
    attributes: { b: "1" },
    childNodes: [{ type: "Text", data: "text" }],
  });
});

test("printing a deep tree ends, and JSON keeps its text", () => {
  const deep = parse(`${"<a>".repeat(9000)}core${"</a>".repeat(9000)}`);
  expect(JSON.stringify(deep)).toContain("core");
  expect(inspect(deep, { depth: null })).toContain("[Element a]");
});
