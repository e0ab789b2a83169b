import { type Element, type Node, parse } from "xmlvet";
import { describeWithBrowser, launchBrowser } from "../support/browser";

test("a name with an unbound prefix is not in no namespace", () => {
  const root = parse('<r x:id="1"><x:id/><id/></r>').documentElement;
  const found = (namespace: string | null, name: string) =>
    root.getElementsByTagNameNS(namespace, name).map(({ tagName }) => tagName);
  expect([found(null, "id"), found("", "*"), found("urn:other", "id")]).toEqual([["id"], ["id"], []]);
  expect(found("*", "id")).toEqual(["x:id", "id"]);
  expect([null, "urn:other"].map((namespace) => root.getAttributeNS(namespace, "id"))).toEqual([null, null]);
});

test("elements lead to their parent, children and siblings, past other nodes", () => {
  const document = parse("<!--c--><r y='' x=''>1<a/><?pi?><b>2</b>3</r>");
  const root = document.documentElement;
  const [a, b] = root.children;
  const links = (element: Element) =>
    [
      element.parentElement,
      element.firstElementChild,
      element.lastElementChild,
      element.previousElementSibling,
      element.nextElementSibling,
    ].map((each) => each?.tagName ?? null);
  expect([root, a, b].map(links)).toEqual([
    [null, "a", "b", null, null],
    ["r", null, null, null, "b"],
    ["r", null, null, "a", null],
  ]);
  expect([document, root, b].map((node) => node.childElementCount)).toEqual([1, 2, 0]);
  expect([root, a, b].map((node) => [node.hasChildNodes(), node.hasAttributes()])).toEqual([
    [true, true],
    [false, false],
    [true, false],
  ]);
  expect(root.getAttributeNames()).toEqual(["y", "x"]);
  const others = [root, b.firstChild, document, root.attributes[0], parse("<r><a/></r>").documentElement, null];
  expect(others.map((node) => root.contains(node))).toEqual([true, true, false, false, false, false]);
});

test("what the DTD supplies counts as an attribute and as a declaration", () => {
  const root = parse('<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA "urn:p">]><a/>').documentElement;
  expect([root.hasAttributes(), root.getAttributeNames()]).toEqual([true, ["xmlns:p"]]);
  expect([root.lookupNamespaceURI("p"), root.lookupPrefix("urn:p"), root.outerHTML]).toEqual([
    "urn:p",
    "p",
    '<a xmlns:p="urn:p"/>',
  ]);
});

test("outerHTML keeps a name as it is written where its namespace has two prefixes", () => {
  const root = parse('<r xmlns:p="urn:p" xmlns:q="urn:p"><p:a q:x=""/></r>').documentElement;
  expect(root.innerHTML).toBe('<p:a xmlns:p="urn:p" xmlns:q="urn:p" q:x=""/>');
});

describe("baseURI", () => {
  const bases = (source: string, options = {}) =>
    parse(source, options)
      .getElementsByTagName("*")
      .map((element) => element.baseURI);
  const NESTED = '<a><b xml:base="x/"><c xml:base="../y/z.xml"><d xml:base="https://example.org/é"/></c></b></a>';

  test("is each xml:base against the one outside it, and against the URL of the document", () => {
    expect(bases(NESTED, { url: "file:///docs/a.xml" })).toEqual([
      "file:///docs/a.xml",
      "file:///docs/x/",
      "file:///docs/y/z.xml",
      "https://example.org/%C3%A9",
    ]);
    expect(bases(NESTED)).toEqual([null, "x/", "y/z.xml", "https://example.org/%C3%A9"]);
  });

  test("starts afresh in an external entity", () => {
    const resolver = () => ({ content: '<b><c xml:base="img/"/></b>', url: "file:///ch/one.xml" });
    const source = '<!DOCTYPE a [<!ENTITY e SYSTEM "one.xml"><!ENTITY i "<i/>">]><a xml:base="/x/">&e;&i;</a>';
    expect(bases(source, { url: "file:///a.xml", resolver })).toEqual([
      "file:///x/",
      "file:///ch/one.xml",
      "file:///ch/img/",
      "file:///x/",
    ]);
  });

  test("of another node is that of its element", () => {
    const root = parse('<a xml:base="https://example.org/">text</a>').documentElement;
    expect([root.firstChild!.baseURI, root.attributes[0].baseURI]).toEqual([root.baseURI, root.baseURI]);
  });
});

/** Reads the read-only DOM properties of every node. This function also runs in the browser. */
function readings(document: Node) {
  const nodes: Node[] = [document];
  for (const node of nodes) nodes.push(...((node as Element).attributes ?? []), ...node.childNodes);
  const ofContainers = ["firstElementChild", "lastElementChild", "childElementCount"];
  const ofChildren = ["nextElementSibling", "previousElementSibling"];
  const ofElements = [...ofContainers, ...ofChildren, "outerHTML", "innerHTML", "hasAttributes", "getAttributeNames"];
  const byType: Record<number, string[]> = { 1: ofElements, 2: [], 9: ofContainers, 10: [] };
  return nodes.map((node) => ({
    ...Object.fromEntries(
      ["nodeName", "parentElement", "hasChildNodes", ...(byType[node.nodeType] ?? ofChildren)].map((name) => {
        const value = Reflect.get(node, name);
        return [name, typeof value === "function" ? value.call(node) : value?.nodeType ? nodes.indexOf(value) : value];
      }),
    ),
    contains: nodes.map((other) => Number(node.contains(other))).join(""),
    uris: [null, "", "p", "q", "xml", "xmlns", "none"].map((prefix) => node.lookupNamespaceURI(prefix)),
    prefixes: [null, "", "urn:p", "urn:q", "urn:d"].map((uri) => node.lookupPrefix(uri)),
  }));
}

describeWithBrowser("the read-only DOM", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());

  test.each([
    `<!DOCTYPE r><!--c--><r x="&lt;&gt;&amp;&quot;'&#9;&#10;">&lt;&gt;&amp;"'\u00a0<a/><![CDATA[<]]><?pi?><?pi d?><b></b></r><?end?>`,
    '<r xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:q"><a p:x="" xml:lang="en"><p:b><q:c/><q:c/></p:b></a>text</r>',
    '<p:r xmlns:p="urn:p"><a xmlns:p="urn:q"><p:b/></a><c xmlns="urn:d"><d xmlns=""><e/></d></c></p:r>',
    '<r xmlns="urn:d" xmlns:p="urn:p"><a xmlns="urn:d"><p:b xmlns:p="urn:p"/></a><c xmlns=""/></r>',
    '<html xmlns="http://www.w3.org/1999/xhtml"><body><br/><p/><img src=""></img><br>1</br></body></html>',
  ])("agrees with a browser on %s", async (source) => {
    const page = await browser.newPage({ offline: true });
    const theirs = await page.evaluate(
      `(${readings})(new DOMParser().parseFromString(${JSON.stringify(source)}, "application/xml"))`,
    );
    expect(readings(parse(source))).toEqual(theirs);
  });
});
