import { check, type EntityRequest, mapResolver, XmlError } from "xmlvet";
import { checkSchema, parseSchema, parseSchemaAsync } from "xmlvet/xsd";
import { faults, IN_T, messages, restriction, root, xsd } from "./support";

const type = (name: string, content: string, attributes = "") =>
  `<complexType name="${name}" ${attributes}>${content}</complexType>`;
const derived = (method: string, content: string) =>
  type("d", `<complexContent><${method} base="b">${content}</${method}></complexContent>`);
const sequence = (content: string) => `<sequence>${content}</sequence>`;
const simple = (base: string, facets: string) => `<element name="e">${restriction(base, facets)}</element>`;
const A = '<element name="a"/>';

describe("each fault of a schema is reported once", () => {
  test.each([
    [
      '<element name="a" type="string"/>',
      'src-resolve: the type "string" is looked for in no namespace, but is in the namespace "http://www.w3.org/2001/XMLSchema"',
    ],
    [simple("nothing", '<maxLength value="1"/>'), 'src-resolve: the type "nothing" is not defined'],
    [
      root('<attribute ref="xml:lang"/>'),
      'src-resolve.4: the attribute "xml:lang" is in the namespace "http://www.w3.org/XML/1998/namespace", which this file does not import',
    ],
    [A + A, 'sch-props-correct.2: the element "a" is defined twice'],
    [
      '<complexType nmae="c"/><element name="a" type="c"/>',
      'cvc-complex-type.3.2.2: the attribute "nmae" is not declared for <xs:complexType>; did you mean "name"?',
    ],
    [
      root(`<attribute name="x"/>${sequence(A)}`),
      "cvc-complex-type.2.4: <xs:sequence> goes before <xs:attribute> in <xs:complexType>",
    ],
    [
      type("d", '<complexContent><extension base="d"/></complexContent>'),
      'ct-props-correct.3: "d" is defined in terms of itself',
    ],
    [
      '<group name="g"><choice><group ref="g"/></choice></group>',
      'mg-props-correct.2: "g" is defined in terms of itself',
    ],
    [root(sequence('<element name="a" minOccurs="2"/>')), "p-props-correct.2.1: minOccurs is greater than maxOccurs"],
    [
      root(sequence(`<any minOccurs="0"/>${A}`)),
      "cos-nonambig: the content model is ambiguous: <a> could match both this particle and another",
    ],
    [
      root(sequence(`<element name="a" maxOccurs="2"/>${A}`)),
      "cos-nonambig: the content model is ambiguous: <a> could match both this particle and another",
    ],
    [
      root(sequence(`${A}<element name="a" type="xs:int"/>`)),
      "cos-element-consistent: <a> has two different types in one content model",
    ],
    [
      type("b", sequence(A)) + derived("restriction", sequence('<element name="a" minOccurs="0"/>')),
      "rcase-NameAndTypeOK.2: the content is no restriction of its base: <a> occurs 0 to 1 times, but once in the base",
    ],
    [
      type("b", "") + derived("restriction", '<attribute name="x"/>'),
      'derivation-ok-restriction.2.2: the attribute "x" is not allowed by the base, and a restriction cannot add it',
    ],
    [
      type("b", "", 'final="extension"') + derived("extension", ""),
      'cos-ct-extends.1.1: the type "b" is final for extension',
    ],
    ['<element name="a" type="xs:int" default="x"/>', 'e-props-correct.2: the default value "x" is not a whole number'],
    [simple("xs:int", '<length value="1"/>'), 'cos-applicable-facets: <xs:length> does not apply to the type "int"'],
    [
      simple("xs:byte", '<maxInclusive value="200"/>'),
      'maxInclusive-valid-restriction: this maxInclusive is no value of the base type: "200" is out of range: it must be at most 127',
    ],
    [
      simple("xs:string", String.raw`<pattern value="a\/b"/>`),
      String.raw`pattern-value: the pattern is wrong at its character 2: XML Schema has no escape "\/"; leave out the backslash`,
    ],
    [
      root("", '<key name="k"><selector xpath="a[1]"/><field xpath="."/></key>'),
      'c-selector-xpath: the path "a[1]" is not allowed: "a[1]" cannot stand there; a path can only lead down, as in "a/b" or ".//a"',
    ],
  ])("%s", (content, fault) => {
    expect(faults(content)).toEqual([fault]);
    expect(() => parseSchema(xsd(content))).toThrow(XmlError);
  });

  test("a fixed count leaves no doubt about the element after it", () => {
    expect(faults(root(sequence(`<element name="a" minOccurs="2" maxOccurs="2"/>${A}`)))).toEqual([]);
  });

  test("faults of syntax are all listed", () => {
    expect(checkSchema(xsd("<element name=a/><annotation>&</annotation>")).map(({ severity }) => severity)).toEqual([
      "fatal",
      "fatal",
    ]);
  });

  test("a file that is no schema is told so", () => {
    expect(checkSchema("<html/>")).toMatchObject([
      { code: "invalid-schema", message: expect.stringContaining("this is no XML Schema") },
    ]);
  });
});

describe("XSD 1.1", () => {
  const VC = 'xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning"';

  test.each([
    root('<assert test="@a"/>'),
    root('<anyAttribute notQName="a"/>'),
    root('<all><element name="a" maxOccurs="2"/></all>'),
    '<element name="a" type="xs:dateTimeStamp"/>',
    '<override schemaLocation="b.xsd"/>',
  ])("%s is told so", (content) => {
    expect(checkSchema(xsd(content))).toMatchObject([{ code: "unsupported-schema" }]);
  });

  test("a part that is marked for it is left out, and the mark on the root means nothing", () => {
    const content =
      '<element name="r" type="xs:dateTimeStamp" vc:minVersion="1.1"/><element name="r" type="xs:int" vc:maxVersion="1.1"/>';
    const schema = parseSchema(xsd(content, `${VC} vc:minVersion="1.1"`));
    expect([messages(schema, "<r>1</r>").length, messages(schema, "<r>x</r>").length]).toEqual([0, 1]);
  });
});

describe("files", () => {
  const OTHER = xsd('<element name="o" type="xs:int"/>', 'targetNamespace="urn:o"');
  const importing = (location: string) =>
    xsd(`<import namespace="urn:o" ${location}/>${root(sequence('<element ref="o:o"/>'))}`, 'xmlns:o="urn:o"');
  const DOCUMENT = '<r><o xmlns="urn:o">1</o></r>';

  test("a request says what is wanted, and by whom", async () => {
    const requests: EntityRequest[] = [];
    const resolver = async (request: EntityRequest) => (requests.push(request) === 1 ? null : OTHER);
    const schema = await parseSchemaAsync(importing('schemaLocation="o.xsd"'), {
      url: "https://example.org/a.xsd",
      resolver,
    });
    const common = {
      kind: "schema",
      name: "urn:o",
      publicId: null,
      baseUrl: "https://example.org/a.xsd",
      authors: [null],
    };
    expect(requests).toEqual([
      { ...common, systemId: "o.xsd", url: "https://example.org/o.xsd" },
      { ...common, systemId: "urn:o", url: null },
    ]);
    expect(messages(schema, DOCUMENT)).toEqual([]);
    expect(schema.namespaces).toEqual(expect.arrayContaining([null, "urn:o"]));
  });

  test.each(['schemaLocation="sub/o.xsd"', ""])("the files of a list need no resolver: %j", (location) => {
    const schema = parseSchema([
      { content: importing(location), url: "a.xsd" },
      { content: Buffer.from(OTHER), url: "sub/o.xsd" },
    ]);
    expect([messages(schema, DOCUMENT), schema.urls]).toEqual([[], ["a.xsd", "sub/o.xsd"]]);
  });

  test("a missing file is one error if it is needed, and else a warning", () => {
    expect(checkSchema(importing('schemaLocation="o.xsd"'))).toMatchObject([
      { code: "schema-not-read", severity: "error" },
    ]);
    const needless = xsd(`<include schemaLocation="o.xsd"/>${A}`);
    expect(checkSchema(needless)).toMatchObject([{ code: "schema-not-read", severity: "warning" }]);
    expect(messages(parseSchema(needless), "<a/>")).toEqual([]);
  });

  test("a fault is located in the file that has it", () => {
    const resolver = mapResolver({ "o.xsd": OTHER.replace("xs:int", "xs:itn") });
    expect(checkSchema(importing('schemaLocation="o.xsd"'), { resolver })).toMatchObject([
      { location: { url: "o.xsd" } },
    ]);
  });

  test("the xml namespace is built in, and is not requested from its site", () => {
    const resolver = jest.fn();
    const imported =
      '<import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>';
    const schema = parseSchema(xsd(imported + root('<attribute ref="xml:lang"/>')), { resolver });
    expect([messages(schema, '<r xml:lang=""/>').length, messages(schema, '<r xml:lang="en_GB"/>').length]).toEqual([
      0, 1,
    ]);
    expect(resolver).not.toHaveBeenCalled();
  });

  test("files may include each other, and a copy of one adds nothing", () => {
    const main = xsd('<include schemaLocation="b.xsd"/><include schemaLocation="copy.xsd"/>');
    const part = xsd(`<include schemaLocation="a.xsd"/>${A}`);
    expect(checkSchema(main, { url: "a.xsd", resolver: mapResolver({ "b.xsd": part, "copy.xsd": part }) })).toEqual([]);
  });

  test("a file without a namespace takes that of its includer, also in its paths", () => {
    const part = xsd(
      root(
        sequence('<element ref="a" maxOccurs="2"/>'),
        '<unique name="u"><selector xpath="a"/><field xpath="."/></unique>',
      ) + '<element name="a" type="xs:int"/>',
    );
    const schema = parseSchema(xsd('<include schemaLocation="p.xsd"/>', IN_T), { resolver: () => part });
    expect(check('<r xmlns="urn:t"><a>1</a><a>1</a></r>', { schema })).toMatchObject([{ code: "duplicate-key" }]);
  });

  test("a redefinition replaces a type everywhere, and builds on the old one", () => {
    const original = xsd(`${type("d", sequence(A))}<element name="r" type="d"/>`);
    const extended = type(
      "d",
      `<complexContent><extension base="d">${sequence('<element name="b"/>')}</extension></complexContent>`,
    );
    const schema = parseSchema(xsd(`<redefine schemaLocation="o.xsd">${extended}</redefine>`), {
      resolver: () => original,
    });
    expect([messages(schema, "<r><a/><b/></r>").length, messages(schema, "<r><a/></r>").length]).toEqual([0, 1]);
  });

  test("a redefinition takes its type from the file that it names, and no type has two", () => {
    const redefining = (file: string) =>
      `<redefine schemaLocation="${file}">${type("d", '<complexContent><extension base="d"/></complexContent>')}</redefine>`;
    const files = { "d.xsd": xsd(type("d", "")), "none.xsd": xsd(""), "other.xsd": xsd(redefining("d.xsd")) };
    const found = (content: string) =>
      checkSchema(xsd(content), { resolver: mapResolver(files) }).map(({ message }) => message);
    expect(found(redefining("other.xsd"))).toEqual([]);
    expect(found(`<include schemaLocation="d.xsd"/>${redefining("none.xsd")}`)).toEqual([
      'the complexType "d" is not defined in the file that is redefined',
    ]);
    expect(found(`<include schemaLocation="other.xsd"/>${redefining("d.xsd")}`)).toEqual([
      'the complexType "d" is defined twice',
    ]);
  });

  test("an endless chain of files is refused", () => {
    let count = 0;
    const resolver = () => xsd(`<include schemaLocation="${count++}.xsd"/>`);
    expect(() => parseSchema(resolver(), { resolver, limits: { maxExternalEntities: 50 } })).toThrow(
      /limits.maxExternalEntities/,
    );
  });

  test("the library follows no hint of a document", () => {
    const resolver = jest.fn();
    check('<a xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="b.xsd"/>', {
      schema: parseSchema(xsd(A)),
      resolver,
    });
    expect(resolver).not.toHaveBeenCalled();
  });

  test.each([[[]], [[{}]], [7]])("%j is no input", (input) => {
    expect(() => parseSchema(input as never)).toThrow(TypeError);
  });
});
