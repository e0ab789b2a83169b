import { readFileSync } from "node:fs";
import { join } from "node:path";
import { check, type CheckOptions, parse, repair, validate } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { parseSchema } from "xmlvet/xsd";
import { FIXTURES } from "../../support/places";
import { IN_T, messages, root, schemaOf, XSI } from "./support";

test("every fault of an invoice is found in one run, with its place, its rule and its declaration", () => {
  const read = (name: string) => readFileSync(join(FIXTURES, "invoice", name));
  const schema = parseSchema(read("invoice.xsd"), { url: "invoice.xsd" });
  expect(
    check(read("invoice.xml"), { schema }).map(({ location, code, constraint, related: [other] }) => [
      location.line,
      code,
      constraint,
      other.location.url,
      other.location.line,
    ]),
  ).toEqual([
    [3, "invalid-value", "cvc-datatype-valid.1.2", "invoice.xsd", 12],
    [6, "invalid-value", "cvc-pattern-valid", "invoice.xsd", 33],
    [8, "duplicate-key", "cvc-identity-constraint.4.2.2", null, 4],
    [9, "element-not-allowed", "cvc-complex-type.2.4", "invoice.xsd", 13],
  ]);
});

describe("namespaces", () => {
  const schema = schemaOf(
    root(`<sequence><element name="a" type="xs:int" maxOccurs="2"/><element name="b" form="unqualified" minOccurs="0" maxOccurs="2"/></sequence>
      <attribute name="q" form="qualified" type="xs:ID"/>`),
    IN_T,
  );

  test.each([
    '<r xmlns="urn:t"><a>1</a><b xmlns=""/></r>',
    '<p:r xmlns:p="urn:t" p:q="i"><a xmlns="urn:t">1</a><z:a xmlns:z="urn:t">2</z:a><b/></p:r>',
    '<!DOCTYPE r [<!ATTLIST r xmlns CDATA #FIXED "urn:t">]><r><a>1</a></r>',
  ])("any spelling is valid: %s", (document) => {
    expect(messages(schema, document)).toEqual([]);
  });

  test.each([
    ['<p:r xmlns:p="urn:t"/>', "<p:r> ends too early; expected <p:a> before </p:r>"],
    ["<r><a>1</a><a>2</a></r>", '<r> is in no namespace, but belongs in the namespace "urn:t"; write xmlns="urn:t"'],
    [
      '<p:r xmlns:p="urn:t"><a>1</a></p:r>',
      '<a> is in no namespace, but belongs in the namespace "urn:t"; write <p:a>',
    ],
    [
      '<r xmlns="urn:t"><a>1</a><b/><b/></r>',
      '<b> is in the namespace "urn:t", but belongs in no namespace; give <r> a prefix in place of the default namespace: <t:r xmlns:t="urn:t">',
    ],
    [
      '<p:r xmlns:p="urn:u" p:q="i"><p:a>1</p:a></p:r>',
      '<p:r> is in the namespace "urn:u", but belongs in the namespace "urn:t"; write xmlns:p="urn:t"',
    ],
    [
      '<p:r xmlns:p="urn:t" q="i"><p:a>1</p:a></p:r>',
      'q="i" is in no namespace, but belongs in the namespace "urn:t"; write it as "p:q"',
    ],
    ['<r xmlns="urn:t"><a>1</a><a>2</a><a>3</a></r>', "<a> may stand at most 2 times in <r>"],
    [
      '<s xmlns="urn:u"><t/></s>',
      'the element <s> is not declared, as the schema has nothing in the namespace "urn:u"; expected <r>',
    ],
  ])("%s has one fault", (document, message) => {
    expect(messages(schema, document)).toEqual([message]);
  });

  test("the content of an element in the wrong namespace is still checked, unless it is for another version", () => {
    const codes = (each: CheckOptions["schema"], document: string) =>
      check(document, { schema: each }).map(({ code }) => code);
    expect(codes(schema, "<r><a>x</a></r>")).toEqual(["wrong-namespace", "invalid-value"]);
    const versioned = schemaOf('<element name="r" type="xs:int"/>', 'targetNamespace="urn:t:2"');
    expect(codes(versioned, '<r xmlns="urn:t:3">x</r>')).toEqual(["wrong-namespace"]);
  });

  test("a prefix that is not declared is one fault, to validate and to check", () => {
    const document = '<r xmlns="urn:t"><p:a>1</p:a></r>';
    for (const found of [validate(parse(document), { schema }), check(document, { schema })])
      expect(found).toMatchObject([{ code: "unbound-prefix", severity: "error" }]);
  });

  test("rootElement goes by the local name", () => {
    const codes = (rootElement: string) =>
      check('<p:r xmlns:p="urn:t"><p:a>1</p:a></p:r>', { schema, rootElement }).map(({ code }) => code);
    expect([codes("r"), codes("s")]).toEqual([[], ["wrong-root-element"]]);
  });
});

describe("content", () => {
  test("white space is no text, however it is written, and an empty element may hold comments", () => {
    const schema = schemaOf(root('<sequence><element name="e"><complexType/></element></sequence>'));
    expect(messages(schema, "<r>&#32;<![CDATA[ ]]><e><!-- --><?p?><![CDATA[]]></e></r>")).toEqual([]);
    expect(messages(schema, "<r><e> </e></r>")).toEqual(["<e> must be empty, but it holds white space"]);
  });

  test("an all group names what is missing, and blames the second of two", () => {
    const schema = schemaOf(
      root(
        `<all>${[..."abcdefghijklmnopqrstuvwxyz"].map((name) => `<element name="${name}" minOccurs="${Number(name < "c")}"/>`).join("")}</all>`,
      ),
    );
    expect(messages(schema, "<r><z/><b/><a/></r>")).toEqual([]);
    expect(messages(schema, "<r><z/></r>")).toEqual(["<r> ends too early; expected <a>, and then <b>, before </r>"]);
    expect(check("<r><a/><b/><a/></r>", { schema })).toMatchObject([
      { message: "<a> may stand only once in <r>", location: { column: 12 } },
    ]);
  });

  test.each([
    ["skip", "<n>x</n><m/>", 0],
    ["lax", "<m><n>1</n></m>", 0],
    ["lax", "<m><n>x</n></m>", 1],
    ["strict", "<n>1</n>", 0],
    ["strict", "<m><o/></m>", 1],
  ])("a wildcard that is %s finds in %s %d faults", (process, content, count) => {
    const schema = schemaOf(
      `${root(`<sequence><any processContents="${process}" maxOccurs="2"/></sequence>`)}<element name="n" type="xs:int"/>`,
    );
    expect(messages(schema, `<r>${content}</r>`)).toHaveLength(count);
  });

  test("a wildcard is described in words, and is no name to expect", () => {
    const schema = schemaOf(root('<choice><element name="a"/><any namespace="##other"/></choice>'));
    expect(check("<r/>", { schema })).toMatchObject([
      { message: "<r> ends too early; expected <a> or an element of another namespace before </r>", expected: ["a"] },
    ]);
  });

  test("no fix hides an element in a wildcard", () => {
    const schema = schemaOf(
      root(`<sequence><element name="a"/><element name="extra" minOccurs="0"/></sequence>`) + '<element name="b"/>',
    );
    expect(check("<r><a/><b/></r>", { schema })[0].fixes).toMatchObject([{ title: "remove it" }]);
  });

  test("an ID in an element that is at fault still counts", () => {
    const schema = schemaOf(
      root(
        '<sequence><element name="item"><complexType><attribute name="id" type="xs:ID"/></complexType></element></sequence><attribute name="to" type="xs:IDREF"/>',
      ),
    );
    expect(messages(schema, '<r to="i"><iten id="i"/></r>')).toEqual([
      "the element <iten> is not declared; did you mean <item>?",
    ]);
  });
});

describe("substitution", () => {
  const schema =
    schemaOf(`${root('<choice><element ref="shape"/><element name="any" type="Shape" nillable="true"/><element name="own" type="Circle" block="#all"/></choice>')}
    <complexType name="Shape" abstract="true"/>
    <complexType name="Circle"><complexContent><extension base="Shape"><attribute name="radius" type="xs:int"/></extension></complexContent></complexType>
    <complexType name="Ring"><complexContent><extension base="Circle"/></complexContent></complexType>
    <element name="shape" type="Shape" abstract="true"/><element name="circle" type="Circle" substitutionGroup="shape"/>`);

  test.each([
    ['<circle radius="1"/>', []],
    ['<any xsi:type="Ring" radius="1"/>', []],
    ['<any xsi:type="Ring" xsi:nil="true"/>', []],
    ["", ["<r> ends too early; expected <circle>, <any> or <own> before </r>"]],
    ['<shape radius="1"/>', ["<shape> is abstract; write <circle> in its place"]],
    [
      '<any radius="1"/>',
      ['<any> has the abstract type "Shape", so it needs another in xsi:type; use "Circle" or "Ring"'],
    ],
    [
      '<own xsi:type="Ring"/>',
      [`xsi:type="Ring" names a type that the schema blocks in place of the element's type "Circle"`],
    ],
    ['<any xsi:type="Ring" xsi:nil="true">a</any>', ['<any> has xsi:nil="true" and must be empty, but it holds text']],
    [
      '<own xsi:schemaLocation="urn:a 100%"/>',
      ['xsi:schemaLocation="urn:a 100%" has the item "100%", which is not a URI'],
    ],
    ['<own><circle radius="x"/></own>', ["<own> must be empty, but it holds <circle>"]],
    ['<own xsi:Type="Circle"/>', ['xsi:Type="Circle" is not an attribute of that namespace; did you mean "xsi:type"?']],
  ])("%s", (content, expected) => {
    expect(messages(schema, `<r ${XSI}>${content}</r>`)).toEqual(expected);
  });
});

describe("the document's own DTD", () => {
  const schema = schemaOf(
    root(
      '<simpleContent><extension base="xs:int"><attribute name="a" type="xs:int" use="required"/></extension></simpleContent>',
    ),
  );

  test("it supplies entities and defaults, and its declarations do not count", () => {
    const document = (value: string) =>
      `<!DOCTYPE s [<!ELEMENT r EMPTY><!ENTITY n "7"><!ATTLIST r a CDATA "${value}">]><r>&n;</r>`;
    expect([
      messages(schema, document("1")).length,
      messages(schema, document("x")).length,
      messages(schema, "<r>1</r>").length,
    ]).toEqual([0, 1, 1]);
  });

  test("it need not be read, unless an entity is used", () => {
    const codes = (text: string) =>
      check(`<!DOCTYPE r SYSTEM "r.dtd"><r a="1">${text}</r>`, { schema }).map(({ code }) => code);
    expect([codes("1"), codes("&n;")]).toEqual([[], ["entity-not-read"]]);
  });
});

test("the option takes only a schema", () => {
  expect(() => check("<r/>", { schema: { namespaces: [], urls: [] } })).toThrow(
    "the option schema must be a result of parseSchema",
  );
});

describe("one name with two types", () => {
  const named = (content: string) =>
    `<complexType><sequence><element name="name">${content}</element></sequence></complexType>`;
  const schema = schemaOf(
    root(`<sequence><element name="buyer">${named('<complexType><sequence><element name="given" type="xs:string"/><element name="family" type="xs:string"/></sequence></complexType>')}</element>
      <element name="item">${named(`<annotation><documentation>What is sold.</documentation></annotation><complexType mixed="true"><attribute name="lang" use="required">
        <simpleType><restriction base="xs:token"><enumeration value="english"/><enumeration value="welsh"/></restriction></simpleType></attribute></complexType>`)}</element></sequence>`),
    IN_T,
  );
  const PERSON = "<t:name><t:given>Ada</t:given><t:family>Lovelace</t:family></t:name>";
  const ITEM = '<t:name lang="welsh">Cadair</t:name>';
  const order = (inBuyer = PERSON, inItem = ITEM) =>
    `<t:r xmlns:t="urn:t"><t:buyer>${inBuyer}</t:buyer><t:item>${inItem}</t:item></t:r>`;

  test("each has the type of its place, and neither can be the root", () => {
    expect(messages(schema, order())).toEqual([]);
    expect(messages(schema, order(PERSON, "<t:name/>"))).toEqual(['<t:name> needs the attribute "lang"']);
    expect(messages(schema, '<name xmlns="urn:t"/>')).toEqual([
      "the element <name> is not declared for this place, but only inside other elements",
    ]);
  });

  test.each([
    ["a move", order("<t:name><t:family>Lovelace</t:family><t:given>Ada</t:given></t:name>")],
    ["a wrapper", order("<t:given>Ada</t:given><t:family>Lovelace</t:family>")],
    ["a new name", order(PERSON, '<t:nmae lang="welsh">Cadair</t:nmae>')],
    ["a new name for an attribute", order(PERSON, '<t:name Lang="welsh">Cadair</t:name>')],
    ["a value", order(PERSON, '<t:name lang="Welsh">Cadair</t:name>')],
  ])("repair finds %s", (_, document) => {
    expect(repair(document, { schema, unsafe: true })).toMatchObject({ output: order(), remaining: [] });
  });

  test("each type is refused in the place of the other", () => {
    expect(messages(schema, order(ITEM))).toEqual([
      'the attribute "lang" is not declared for <t:name>; it takes no attributes',
      'the text "Cadair" cannot stand directly in <t:name>; wrap it in <t:given>',
      "<t:name> ends too early; expected <t:family> before </t:name>",
    ]);
    expect(messages(schema, order(PERSON, PERSON))).toEqual([
      '<t:name> needs the attribute "lang"',
      "<t:given> is not allowed in <t:name>, but what it holds is; remove its tags",
      "<t:family> is not allowed in <t:name>, but what it holds is; remove its tags",
    ]);
  });

  test("a new name is safe only where the element fits the type that it then has", () => {
    const misspelled = '<t:Name lang="welsh">Cadair</t:Name>';
    const isSafe = (document: string) => check(document, { schema })[0].fixes![0].safe;
    expect([isSafe(order(PERSON, misspelled)), isSafe(order(misspelled))]).toEqual([true, false]);
  });

  test("completion writes an element as its type there asks", () => {
    const complete = (marked: string) => analyze(marked.replace("‸", ""), { schema }).complete(marked.indexOf("‸"));
    expect(complete(order("‸"))).toMatchObject([{ text: "<t:name></t:name>" }]);
    expect(complete(order(PERSON, "‸"))).toMatchObject([{ text: '<t:name lang=""></t:name>' }]);
  });

  test("hover describes the type at the cursor, in a start tag and in an end tag", () => {
    const analysis = analyze(order(), { schema });
    const comments = [...order().matchAll(/name[ >]/g)].map(({ index }) => analysis.hover(index)!.comment);
    expect(comments).toEqual([null, null, "What is sold.", "What is sold."]);
  });

  test("completion and hover go by the place", () => {
    const labels = (marked: string) =>
      analyze(marked.replace("‸", ""), { schema })
        .complete(marked.indexOf("‸"))
        .map(({ label }) => label);
    expect(labels(order("<t:name><‸</t:name>"))).toEqual(["t:given"]);
    expect(labels(order(PERSON, '<t:name lang="welsh"><‸</t:name>'))).toEqual([]);
    expect(labels(order("<t:name ‸></t:name>"))).toEqual([]);
    expect(labels(order(PERSON, "<t:name ‸></t:name>"))).toEqual(["lang"]);
    expect(labels(order(PERSON, '<t:name lang="‸"></t:name>'))).toEqual(["english", "welsh"]);
    expect(analyze(order(), { schema }).hover(order().indexOf("t:name lang"))).toMatchObject({
      comment: "What is sold.",
    });
  });
});
