import { inspect } from "node:util";
import { type Document, edit, mapResolver, parse, parseStream, serialize, toObject, validate } from "xmlvet";
import { codes, thrown } from "../support/outcome";

const ROOT = '<a xmlns:p="&ns;" title="caf&eacute;"><b>caf&eacute;</b><p:c>plain</p:c></a>';
const SOURCE = `<!DOCTYPE a SYSTEM "a.dtd">\n${ROOT}`;

test.each<[string, (document: Document) => unknown, unknown]>([
  ["textContent", (d) => d.documentElement.textContent, "caf&eacute;plain"],
  ["the reference", (d) => d.documentElement.firstChild!.lastChild!.textContent, "&eacute;"],
  ["getAttribute", (d) => d.documentElement.getAttribute("title"), "caf&eacute;"],
  ["nodeValue", (d) => d.documentElement.attributes[1].nodeValue, "caf&eacute;"],
  ["namespaceURI", (d) => d.documentElement.children[1].namespaceURI, "&ns;"],
  ["toObject of a text", (d) => toObject(d.documentElement.children[0]), "caf&eacute;"],
  ["toObject of a value", (d) => toObject(d), { a: expect.objectContaining({ "@title": "caf&eacute;" }) }],
])("%s throws for an entity that was not read, unless keepUnreadEntities is set", (_, read, kept) => {
  expect(thrown(() => read(parse(SOURCE)))).toMatchObject({
    code: "entity-not-read",
    message: expect.stringMatching(/&(eacute|ns); .*resolver that supplies "a.dtd".*keepUnreadEntities/),
    location: { line: 2 },
  });
  expect(read(parse(SOURCE, { keepUnreadEntities: true }))).toEqual(kept);
});

test("all else works on such a document", () => {
  const document = parse(SOURCE);
  const [b, c] = document.documentElement.children;
  expect([c.textContent, codes(validate(document))]).toEqual(["plain", ["dtd-not-read"]]);
  expect([serialize(document), document.documentElement.outerHTML]).toEqual([SOURCE, ROOT]);
  expect(serialize(c)).toBe('<p:c xmlns:p="&ns;">plain</p:c>');
  expect(edit(document).append(c, b).toString()).toContain("plain<b>caf&eacute;</b>");
  for (const shown of [inspect(document), JSON.stringify(document)]) expect(shown).toContain("caf&eacute;");
});

test("the error tells a chapter that is missing from an entity that is not declared", () => {
  const resolver = mapResolver({ "a.dtd": '<!ENTITY one SYSTEM "one.xml">' });
  const { children } = parse('<!DOCTYPE a SYSTEM "a.dtd"><a><b>&one;</b><b>&two;</b></a>', {
    resolver,
  }).documentElement;
  expect(children.map((each) => thrown(() => each.textContent))).toMatchObject([
    { code: "entity-not-read", message: expect.stringContaining('"one.xml"') },
    { code: "entity-not-declared", message: expect.stringContaining("&two; is not declared") },
  ]);
});

test("a record of a stream throws too", async () => {
  const { value } = await parseStream(SOURCE).next();
  expect(thrown(() => value!.textContent).code).toBe("entity-not-read");
});

test("a base URI with such a reference is not known either", () => {
  const xml = '<!DOCTYPE a SYSTEM "a.dtd"><a xml:base="caf&eacute;/"/>';
  expect(() => parse(xml).documentElement.baseURI).toThrow("&eacute;");
  expect(parse(xml, { keepUnreadEntities: true }).documentElement.baseURI).toBe("caf&eacute;/");
});
