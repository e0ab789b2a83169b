import { check, type Diagnostic, mapResolver, parse, parseDtd, parseStream, validate } from "xmlvet";

const DTD = "<!ELEMENT article (p*)><!ELEMENT p (#PCDATA)>";
const resolver = mapResolver({ "a.dtd": DTD });
const codes = (diagnostics: Diagnostic[]) => diagnostics.map(({ code }) => code);

/** Returns the codes of the diagnostics, after asserting that every way of validating agrees. */
async function codesOf(text: string, options: object) {
  const streamed: Diagnostic[] = [];
  for await (const record of parseStream(text, { resolver, ...options, onDiagnostic: (each) => streamed.push(each) }))
    expect(record.tagName).toBe("p");
  const found = check(text, { resolver, ...options });
  expect(validate(parse(text, { resolver }), options)).toEqual(found);
  expect(codes(streamed)).toEqual(codes(found));
  return codes(found);
}

describe("rootElement", () => {
  test.each([
    ['<!DOCTYPE article SYSTEM "a.dtd"><article/>', []],
    ['<!DOCTYPE p SYSTEM "a.dtd"><p/>', ["wrong-root-element"]],
    ['<!DOCTYPE article SYSTEM "a.dtd"><p/>', ["wrong-root-element"]],
    ['<!DOCTYPE p SYSTEM "a.dtd"><article/>', ["wrong-root-element"]],
    ['<!DOCTYPE article SYSTEM "a.dtd"><artcile/>', ["wrong-root-element"]],
  ])("%s", async (text, expected) => {
    expect(await codesOf(text, { rootElement: "article" })).toEqual(expected);
  });

  test("holds with a DTD that is given", () => {
    expect(check("<p/>", { dtd: parseDtd(DTD), rootElement: "article" })).toMatchObject([
      { message: "the root element is <p>, but it has to be <article>", expected: ["article"] },
    ]);
  });

  test("has to be a name", () => {
    expect(() => check("<p/>", { dtd: parseDtd(DTD), rootElement: 1 as never })).toThrow(/rootElement/);
  });
});

describe("internalSubset: false", () => {
  test.each([
    ["", []],
    ["[]", []],
    ["[ <!-- a note --> <?tool x?> ]", []],
    ['[ <!ENTITY e "x"> <!ENTITY f "y"> ]', ["internal-subset-not-allowed"]],
    ["[ <?tool?> <!ATTLIST p x CDATA #IMPLIED> ]", ["internal-subset-not-allowed"]],
    ['[ <!ENTITY % e ""> ]', ["internal-subset-not-allowed"]],
    ['[ <!NOTATION n SYSTEM "n"> ]', ["internal-subset-not-allowed"]],
  ])("%s", async (subset, expected) => {
    const text = `<!DOCTYPE article SYSTEM "a.dtd" ${subset}><article><p/></article>`;
    expect(await codesOf(text, { internalSubset: false })).toEqual(expected);
    expect(await codesOf(text, { internalSubset: false, dtd: parseDtd(DTD) })).toEqual(expected);
    expect(await codesOf(text, {})).toEqual([]);
  });
});

describe("against another DTD, the defaults of the document's own are checked", () => {
  const dtd = parseDtd(`<!ELEMENT a (a*)>
    <!ATTLIST a id ID #IMPLIED to IDREF #IMPLIED kind (x|y) #IMPLIED v CDATA #FIXED "1" n NMTOKEN #IMPLIED>`);
  test.each([
    ['onload CDATA "run()"', ["attribute-not-declared"]],
    ['kind CDATA "z"', ["attribute-value-not-allowed"]],
    ['v CDATA "2"', ["attribute-value-not-fixed"]],
    ['n CDATA "1 2"', ["invalid-name-token"]],
    ['to CDATA "nowhere"', ["dangling-idref"]],
    ['id CDATA "same"', ["duplicate-id"]],
    ['kind CDATA " x " v CDATA "1" other CDATA #IMPLIED', []],
  ])("%s", (definitions, expected) => {
    const text = `<!DOCTYPE a [<!ATTLIST a ${definitions}>]><a><a/></a>`;
    expect([validate(parse(text), { dtd }), check(text, { dtd })].map(codes)).toEqual([expected, expected]);
  });

  test("one that is written takes the place of the default, and a default can be a required attribute", () => {
    expect(validate(parse('<!DOCTYPE a [<!ATTLIST a kind CDATA "z">]><a kind="x"/>'), { dtd })).toEqual([]);
    const requiring = parseDtd("<!ELEMENT a EMPTY><!ATTLIST a b CDATA #REQUIRED>");
    expect(validate(parse('<!DOCTYPE a [<!ATTLIST a b CDATA "1">]><a/>'), { dtd: requiring })).toEqual([]);
  });
});
