import { formatDiagnostic, mapResolver, parse, parseDtd, validate } from "xmlvet";
import { canonical, codes, covered, problems } from "../support/outcome";

const LEAVES = "<!ELEMENT b EMPTY><!ELEMENT c EMPTY><!ELEMENT d EMPTY>";
const doc = (dtd: string, body: string) => `<!DOCTYPE a [${dtd}${LEAVES}]>${body}`;
const marked = (xml: string) => problems(xml).map((diagnostic) => `${diagnostic.code} ${covered(xml, diagnostic)}`);

describe("content", () => {
  test.each([
    ["(b,c?,d+)", "\n<b/><!--x--><d/><?p?><d/>&space;", []],
    ["((b,c)|(b,d))*", "<b/><d/><b/><c/>", []],
    ["(b,c,d)", "<b/><d/>", ["element-not-allowed <d"]],
    ["(b,c,d)", "<c/><b/><d/>", ["element-not-allowed <b"]],
    ["(b,c)", "<d/><b/><c/><d/>", ["element-not-allowed <d", "element-not-allowed <d"]],
    ["(b,c,d)", "<c/><d/><b/>", ["element-not-allowed <b"]],
    ["(b,c,d)", "<d/><b/><c/>", ["element-not-allowed <d"]],
    ["(b,c,d)", "<b/><b/><c/>", ["element-not-allowed <b", "element-incomplete </a>"]],
    ["(b,c)*", "<b/><b/><c/><b/><c/><b/><b/><c/>", ["element-not-allowed <b", "element-not-allowed <b"]],
    ["(b*,c*)", "<c/><b/><b/><c/><c/><b/>", ["element-not-allowed <c", "element-not-allowed <b"]],
    ["(b,c,d)", "<x/><c/>", ["element-not-declared <x", "element-incomplete </a>"]],
    ["(b,c)", "<b/>", ["element-incomplete </a>"]],
    ["(b,c)", "<b/><x y='1'><z/></x>", ["element-not-declared <x", "element-not-declared <z"]],
    ["(b)", " some words <b/>", ["text-not-allowed some words"]],
    ["(b)", "&#32;<b/>", ["text-not-allowed &#32;"]],
    ["(b)", "&escaped;<b/>", ["text-not-allowed &escaped;"]],
    ["(b)", "<![CDATA[]]><b/>", ["text-not-allowed <![CDATA[]]>"]],
    ["(#PCDATA|b)*", "x<c/><b/><d/>", ["element-not-allowed <c", "element-not-allowed <d"]],
    ["ANY", "x<b/><![CDATA[y]]>", []],
    ["EMPTY", "", []],
    ["EMPTY", "<!--x-->", ["element-not-empty <!--x-->"]],
    ["EMPTY", "<?p?>", ["element-not-empty <?p?>"]],
    ["EMPTY", "&nothing;", ["element-not-empty <a"]],
  ])("%s with %j", (model, content, expected) => {
    const entities = '<!ENTITY space "&#32;"><!ENTITY escaped "&#38;#32;"><!ENTITY nothing "">';
    expect(marked(doc(`<!ELEMENT a ${model}>${entities}`, `<a>${content}</a>`))).toEqual(expected);
  });

  test("a long list is whole in expected, and short in the message", () => {
    const names = Array.from({ length: 300 }, (_, index) => `e${index}`);
    const [{ message, expected }] = problems(doc(`<!ELEMENT a (${names.join("|")})>`, "<a><b/></a>"));
    expect(expected).toEqual(names);
    expect(message).toBe("<b> is not allowed in <a>; expected <e0>, <e1>, <e2>, <e3>, <e4> or one of 295 more");
  });

  test("a list that no real DTD has is cut short, and says by how much", () => {
    const names = Array.from({ length: 5000 }, (_, index) => `e${index}`);
    const [found] = problems(doc(`<!ELEMENT a (${"x".repeat(9000)}|${names.join("|")})>`, "<a><b/></a>"));
    expect(found).toMatchObject({ expected: names.slice(0, 158), expectedOmitted: 4843 });
    expect(formatDiagnostic(found)).toContain("e23 and 4977 more");
  });

  test("a model too large to be checked for determinism gets a warning that says so", () => {
    const document = parse(doc("<!ELEMENT a ANY><!ELEMENT e (a?,a?)>", "<a/>"), { limits: { maxTransitions: 100 } });
    expect(validate(document, { warnings: true })).toMatchObject([
      { severity: "warning", code: "validation-limit-exceeded" },
    ]);
  });
});

describe("attributes", () => {
  test.each([
    ["NMTOKENS #IMPLIED", "v=' 1  - '", []],
    ["NMTOKENS #IMPLIED", "v=''", ["invalid-name-token"]],
    ["NMTOKENS #IMPLIED", "v='x&#10;y'", ["invalid-name-token"]],
    ["IDREFS #IMPLIED", "v='here gone lost gone'", ["dangling-idref", "dangling-idref"]],
    ["ENTITIES #IMPLIED", "v='logo logo'", []],
    ["ENTITIES #IMPLIED", "v='logo text'", ["invalid-entity-name"]],
    ["NMTOKEN #FIXED 'x'", "v=' x '", []],
    ["CDATA #FIXED 'x'", "v=' x '", ["attribute-value-not-fixed"]],
    ["IDREF 'gone'", "v='here'", []],
    ["IDREF 'gone'", "", ["dangling-idref"]],
    ["ENTITY 'gone'", "v='logo'", []],
    ["ENTITY 'gone'", "", ["invalid-entity-name"]],
    ["IDREF '1'", "", ["invalid-attribute-default"]],
    ["CDATA #IMPLIED value CDATA #REQUIRED", "valeu=''", ["attribute-not-declared"]],
    ["CDATA #IMPLIED", "xmlns='u' xml:lang='en'", ["attribute-not-declared", "attribute-not-declared"]],
  ])("v %s with %j", (declaration, given, expected) => {
    const entities = '<!NOTATION n SYSTEM ""><!ENTITY logo SYSTEM "" NDATA n><!ENTITY text "">';
    const dtd = `<!ELEMENT a EMPTY><!ATTLIST a id ID #IMPLIED v ${declaration}>${entities}`;
    expect(codes(problems(doc(dtd, `<a id="here" ${given}/>`)))).toEqual(expected);
  });

  test("a colon in an ID is an error only with strictNamespaces", () => {
    const xml = doc("<!ELEMENT a EMPTY><!ATTLIST a id ID #IMPLIED>", "<a id='p:q'/>");
    expect(problems(xml)).toEqual([]);
    expect(codes(problems(xml, { strictNamespaces: true }))).toEqual(["invalid-id"]);
  });
});

test.each([
  ["<!ELEMENT a (a*)>", "<a> </a>", "<a/>"],
  ["<!ELEMENT a ANY><!ATTLIST a b NMTOKEN #IMPLIED>", "<a b=' x'/>", "<a b='x'/>"],
  ["<!ELEMENT a ANY><!ATTLIST a b CDATA 'x'>", "<a/>", "<a b='y'/>"],
])("with %s outside, %s is not standalone, and %s is", (dtd, dependent, independent) => {
  for (const doctype of ['<!DOCTYPE a SYSTEM "a.dtd">', `<!DOCTYPE a [<!ENTITY % p "${dtd}">%p;]>`]) {
    const check = (body: string) =>
      codes(
        problems(`<?xml version="1.0" standalone="yes"?>${doctype}${body}`, {
          resolver: mapResolver({ "a.dtd": dtd }),
        }),
      );
    expect([check(dependent), check(independent)]).toEqual([["not-standalone"], []]);
  }
});

describe("the list", () => {
  const dtd = "<!ELEMENT a (b*,x?)><!ELEMENT a ANY><!ATTLIST b to IDREF #IMPLIED>";
  const document = parse(doc(dtd, "<a><b y=''/><b to='z'/><c/></a>"));
  const errors = ["duplicate-element-declaration", "attribute-not-declared", "dangling-idref", "element-not-allowed"];

  test("has the DTD's faults, then the others in document order", () => {
    expect(codes(validate(document))).toEqual(errors);
    expect(codes(validate(document, { warnings: true }))).toEqual(["undeclared-element-in-model", ...errors]);
  });

  test.each([0, 1, 2, 3, 4])("drops warnings first with maxDiagnostics %i", (maxDiagnostics) => {
    expect(codes(validate(document, { warnings: true, maxDiagnostics }))).toEqual(errors.slice(0, maxDiagnostics || 1));
  });
});

test("the dtd option normalises afresh, takes any declared root, and adds no defaults", () => {
  const dtd = parseDtd("<!ELEMENT b EMPTY><!ATTLIST b v NMTOKEN #REQUIRED w CDATA 'x'>");
  const document = parse("<!DOCTYPE a><b v=' 1 '/>");
  expect(validate(document, { dtd })).toEqual([]);
  expect(canonical(document)).toBe('<b v=" 1 "></b>');
  expect(codes(validate(parse("<b/>"), { dtd }))).toEqual(["attribute-missing"]);
});

test("an entity that only the dtd option declares was not read, and the message says how to read it", () => {
  const dtd = parseDtd('<!ELEMENT a ANY><!ENTITY e "x">');
  expect(validate(parse('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;&f;</a>'), { dtd })).toMatchObject([
    { code: "entity-not-read", message: expect.stringContaining("externalSubset") },
    { code: "entity-not-declared" },
  ]);
});

test("a DOCTYPE that declares no element gives one error", () => {
  expect(problems("<!DOCTYPE html><html><body><p id='a'/></body></html>")).toMatchObject([
    { code: "element-not-declared", message: expect.stringContaining("wellFormed") },
  ]);
});
