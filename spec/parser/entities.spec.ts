import { type EntityRequest, mapResolver, parse, parseAsync, parseDtd, parseDtdAsync, validate } from "xmlvet";
import { canonical, codes, covered, fatal, problems } from "../support/outcome";

const ANY = "<!ELEMENT a ANY>";
const internal = (dtd: string, body: string) => `<!DOCTYPE a [${dtd}]>${body}`;
const external = (body: string) => `<!DOCTYPE a SYSTEM "a.dtd">${body}`;
const serving = (files: Record<string, string>) => ({ resolver: mapResolver(files) });

test.each([
  ["character references are replaced in the declaration", "<!ENTITY e '&#60;b/>'>", "<a>&e;</a>", "<a><b></b></a>"],
  ["general references wait until use", "<!ENTITY e '&f;'><!ENTITY f 'x'>", "<a>&e;</a>", "<a>x</a>"],
  ["double escapes give text", "<!ENTITY e '&#38;#60;'>", "<a b='&e;'>&e;</a>", '<a b="&lt;">&lt;</a>'],
  ["a quote in an entity is data", `<!ENTITY e "'">`, "<a b='&e;'/>", `<a b="'"></a>`],
  [
    "replacement text keeps its line ends",
    "<!ENTITY e '&#13;&#10;'>",
    "<a b='&e;'>&e;</a>",
    '<a b="  ">&#13;&#10;</a>',
  ],
  ["the first declaration stands", "<!ENTITY e '1'><!ENTITY e '2'>", "<a>&e;</a>", "<a>1</a>"],
  [
    "predefined entities keep their meaning",
    "<!ENTITY lt '<'><!ENTITY amp 'x'>",
    "<a>&lt;&amp;</a>",
    "<a>&lt;&amp;</a>",
  ],
  [
    "tokens lose spaces, and only those",
    "<!ATTLIST a b NMTOKENS #IMPLIED>",
    "<a b=' x\n y&#9; '/>",
    '<a b="x y&#9;"></a>',
  ],
  ["defaults are normalised", "<!ENTITY e ' x '><!ATTLIST a b NMTOKEN '&e;'>", "<a/>", '<a b="x"></a>'],
  ["a parameter entity may hold declarations", `<!ENTITY % p "<!ENTITY e 'x'>">%p;`, "<a>&e;</a>", "<a>x</a>"],
  ['"]]" and ">" may meet across an entity', "<!ENTITY e ']]'>", "<a>&e;></a>", "<a>]]&gt;</a>"],
])("%s", (_, dtd, body, expected) => {
  expect(canonical(parse(internal(dtd, body)))).toBe(expected);
});

test.each([
  ["<!ENTITY e '&#60;'>", "<a b='&e;'/>", "less-than-in-attribute"],
  ["<!ENTITY e '&#38;'>", "<a>&e;amp;</a>", "unescaped-ampersand"],
  ["<!ENTITY e '</a><a>'>", "<a>&e;</a>", "unbalanced-entity"],
  ["<!ENTITY e '<!--'>", "<a>&e;--></a>", "unbalanced-entity"],
  ["<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a b='&e;'/>", "recursive-entity"],
  ["<!ATTLIST a b CDATA '&e;'><!ENTITY e ''>", "<a/>", "unknown-entity"],
  ["<!ENTITY % p ''><!ENTITY e '%p;'>", "<a/>", "parameter-entity-in-internal-subset"],
])("%s%s is fatal", (dtd, body, code) => {
  expect(fatal(internal(dtd, body)).code).toBe(code);
});

test("after a parameter entity reference, an undeclared entity is only invalid, unless the document is standalone", () => {
  const xml = internal(`${ANY}<!ENTITY % p ''>%p;`, "<a>&e;</a>");
  expect(codes(problems(xml))).toEqual(["entity-not-declared"]);
  expect(fatal(`<?xml version="1.0" standalone="yes"?>${xml}`).code).toBe("unknown-entity");
});

test("a fault in an internal entity is at the reference, and relates to the declaration", () => {
  const xml = internal("\n<!ENTITY e '<b c=1/>'>", "\n<a>&e;</a>");
  const diagnostic = fatal(xml);
  expect(covered(xml, diagnostic)).toBe("&e;");
  expect(diagnostic.related).toMatchObject([{ message: "in the entity &e; declared", location: { line: 2 } }]);
});

test("the external subset has conditional sections, and references inside declarations", () => {
  const dtd = `<?xml encoding="UTF-8"?>
    <!ENTITY % draft "IGNORE"><!ENTITY % name "b"><!ENTITY % word "x%name;x">
    <![%draft;[ <!ATTLIST a%name;CDATA "draft"> <![IGNORE[ <![ & ]]> ]]> ]]>
    <![ INCLUDE [ <!ATTLIST a%name;CDATA "final"><!ENTITY e "%word;"> ]]>`;
  const read = (subset: string) =>
    canonical(parse(`<!DOCTYPE a SYSTEM "a.dtd" [${subset}]><a>&e;</a>`, serving({ "a.dtd": dtd })));
  expect(read("")).toBe('<a b="final">xbx</a>');
  expect(read("<!ENTITY % draft 'INCLUDE'>")).toBe('<a b="draft">xbx</a>');
});

test.each([
  ["<?xml version='1.0'?>", "invalid-xml-declaration"],
  ["<?xml encoding='UTF-8' standalone='yes'?>", "invalid-xml-declaration"],
  ["<?xml version='1.1' encoding='UTF-8'?>", "unsupported-version"],
  ["<![INCLUDE[", "unclosed-markup"],
  ["]]>", "syntax-error"],
])("%s in a DTD is fatal there", (dtd, code) => {
  expect(fatal(external("<a/>"), serving({ "a.dtd": dtd }))).toMatchObject({ code, location: { url: "a.dtd" } });
});

test("a request has the base of the entity in which its declaration starts, and is made once", () => {
  const files = mapResolver({
    "http://example.org/dtd/a.dtd": `<!ENTITY % m SYSTEM "mod/m.ent">%m;%later;`,
    "http://example.org/dtd/mod/m.ent": `<!ENTITY % later "<!ENTITY f SYSTEM 'f.xml'>"><!ENTITY e PUBLIC " -//A\n B " "é 1.xml">`,
  });
  const requests: EntityRequest[] = [];
  const resolver = (request: EntityRequest) => (requests.push(request), files(request) ?? "");
  parse(`<!DOCTYPE a SYSTEM "../dtd/a.dtd"><a>&e;&f;&e;</a>`, { url: "http://example.org/doc/a.xml", resolver });
  expect(requests.map(({ kind, name, url }) => `${kind} ${name} ${url}`)).toEqual([
    "subset a http://example.org/dtd/a.dtd",
    "parameter m http://example.org/dtd/mod/m.ent",
    "general e http://example.org/dtd/mod/%C3%A9%201.xml",
    "general f http://example.org/dtd/f.xml",
  ]);
  expect(requests[2]).toMatchObject({ publicId: "-//A B", systemId: "é 1.xml", baseUrl: requests[1].url });
});

test.each([
  [undefined, "a.dtd", null],
  [undefined, "C:\\dtd\\a.dtd", "file:///C:/dtd/a.dtd"],
  ["C:\\docs\\a.xml", "a.dtd", "file:///C:/docs/a.dtd"],
  ["file:///docs/a.xml", "http://[", null],
])("with the url %s, %s is %s", (url, systemId, expected) => {
  expect(parse(`<!DOCTYPE a SYSTEM "${systemId}"><a/>`, { url }).unread).toMatchObject([{ systemId, url: expected }]);
});

describe("what is not read", () => {
  test("stays as a reference, and is one error with the resolver's reason", () => {
    const xml = internal(
      `<!ELEMENT a (b)><!ATTLIST a to IDREF #IMPLIED><!ENTITY e SYSTEM "e.xml">`,
      "<a to='x'>&e;&e;</a>",
    );
    const document = parse(xml, { resolver: () => ({ refused: "it is secret" }), keepUnreadEntities: true });
    expect(document.documentElement.childNodes.map(({ nodeType }) => nodeType)).toEqual([5, 5]);
    expect(document.documentElement.textContent).toBe("&e;&e;");
    expect(document.unread).toMatchObject([{ kind: "general", name: "e", reason: "it is secret" }]);
    expect(validate(document)).toMatchObject([{ code: "entity-not-read", message: expect.stringMatching(/secret$/) }]);
  });

  test("hides the errors that only follow from it", () => {
    const document = parse(external("<a b='&c;'><d/>&e;</a>"), { keepUnreadEntities: true });
    expect(document.documentElement.getAttribute("b")).toBe("&c;");
    expect(codes(validate(document))).toEqual(["dtd-not-read"]);
  });

  test("stops later declarations from being processed, unless the document is standalone", () => {
    const xml = internal("<!ENTITY % p SYSTEM 'p'><!ATTLIST a b CDATA '1'>%p;<!ATTLIST a c CDATA '2'>", "<a/>");
    expect(canonical(parse(xml))).toBe('<a b="1"></a>');
    expect(canonical(parse(`<?xml version="1.0" standalone="yes"?>${xml}`))).toBe('<a b="1" c="2"></a>');
  });
});

test("what a resolver throws is the cause", async () => {
  const cause = new RangeError("no disk");
  const expected = { cause, diagnostic: { code: "resolver-failed" } };
  const resolver = () => {
    throw cause;
  };
  await expect(async () => parse(external("<a/>"), { resolver })).rejects.toMatchObject(expected);
  await expect(parseAsync(external("<a/>"), { resolver: () => Promise.reject(cause) })).rejects.toMatchObject(expected);
});

test("an answer of the wrong kind is named", () => {
  expect(fatal(external("<a/>"), { resolver: () => 7 as never }).message).toMatch(/must be a string/);
});

test("a signal stops a parse whose resolver never answers", async () => {
  const controller = new AbortController();
  const resolver = jest.fn(() => new Promise<never>(() => controller.abort("enough")));
  await expect(parseAsync(external("<a/>"), { resolver, signal: controller.signal })).rejects.toBe("enough");
  expect(resolver.mock.calls).toMatchObject([[{ signal: controller.signal }]]);
  await expect(parseDtdAsync(ANY, { signal: controller.signal })).rejects.toBe("enough");
});

test.each(["", "<!DOCTYPE a SYSTEM 'other.dtd'>"])("externalSubset takes the place of %j", (doctype) => {
  const options = { ...serving({ "a.dtd": `${ANY}<!ENTITY e "x"><!ATTLIST a b CDATA "1">` }), externalSubset: "a.dtd" };
  const document = parse(`${doctype}<a>&e;</a>`, options);
  expect([canonical(document), validate(document)]).toEqual(['<a b="1">x</a>', []]);
});

test("parseDtd and parseDtdAsync list the declarations", async () => {
  const text = `<!ENTITY % m SYSTEM "m.ent">%m;<?note this?>
    <!ATTLIST a b (x | y) #FIXED "x">
    <!NOTATION png PUBLIC "PNG"><!ENTITY logo SYSTEM "logo.png" NDATA png>`;
  const options = serving({ "m.ent": "\n<!ELEMENT a ( b , (c | d)* )>" });
  const dtd = parseDtd(text, options);
  expect(JSON.parse(JSON.stringify(dtd))).toMatchObject({
    elements: { a: { contentModel: "(b,(c|d)*)", location: { url: "m.ent", line: 2 } } },
    attributes: { a: { b: { type: "ENUMERATION", values: ["x", "y"], mode: "fixed", defaultValue: "x" } } },
    entities: { logo: { value: null, systemId: "logo.png", notationName: "png" } },
    parameterEntities: { m: { systemId: "m.ent" } },
    notations: { png: { publicId: "PNG", systemId: null } },
    processingInstructions: [{ target: "note", data: "this" }],
  });
  expect(JSON.stringify(await parseDtdAsync(text, options))).toBe(JSON.stringify(dtd));
});

test.each(["nbsp 160", "yuml 255", "Omega 937", "there4 8756", "hearts 9829"])("HTML's %s gets the fix", (pair) => {
  const [name, number] = pair.split(" ");
  expect(fatal(`<a>&${name};</a>`).message).toContain(`write &#${number}; instead`);
});
