import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { check } from "../../../dist";
import { asAdvised } from "../../support/command";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";
import { alias, catalog, element, hinted, include, NUMBER, outcome, outcomes, parent, XSI, xsd } from "../schemas";

const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";
const UNAPPLIED = "unchecked schema-not-applied";
const ANY = '<xs:any namespace="##other" minOccurs="0" maxOccurs="unbounded"/>';
const SCHEMAS = {
  "n.xsd": NUMBER,
  "n.schema": NUMBER,
  "a.xsd": xsd(
    parent("a", `<xs:element ref="head"/>${element("n")}${ANY}`, '<xs:anyAttribute namespace="##other"/>') +
      element("head"),
    "urn:a",
  ),
  "b.xsd": xsd(
    `<xs:import namespace="urn:a"/>${element("b")}<xs:attribute name="at" type="xs:int"/>${alias("small")}
    <xs:element name="member" xmlns:a="urn:a" substitutionGroup="a:head"/>`,
    "urn:b",
  ),
  "importing.xsd": xsd(`<xs:import namespace="urn:b" schemaLocation="plain-b.xsd"/>${parent("a", ANY)}`, "urn:a"),
  "plain-b.xsd": xsd(element("b"), "urn:b"),
  "faulty.xsd": xsd(element("b", "nothing"), "urn:b"),
  "newer.xsd": xsd('<xs:element name="n"><xs:complexType><xs:assert test="1"/></xs:complexType></xs:element>'),
  "half.xsd": xsd(include("gone.xsd") + element("other")),
};
const a = (hints: string, content: string, attributes = "") =>
  `<a xmlns="urn:a" xmlns:b="urn:b" ${XSI} xsi:schemaLocation="${hints}" ${attributes}>${content}</a>`;
const PLAIN = "<head>1</head><n>1</n>";
const EXTENDED = '<b:member>1</b:member><n xsi:type="b:small">1</n><b:b>1</b:b>';
const [BOTH, ONE] = ["urn:b b.xsd urn:a a.xsd", "urn:a a.xsd urn:b gone.xsd"];
const model = (attributes: string, text = "x") => `<?xml-model ${attributes}?><n>${text}</n>`;

/** The document, its outcome, and what its warning says. */
const CASES: Record<string, [string, string, string?]> = {
  "no namespace": [hinted("n.xsd"), "valid"],
  "a fault": [hinted("n.xsd", "x"), "invalid-value"],
  "all pairs": [a(BOTH, EXTENDED, 'b:at="1"'), "valid"],
  "a fault by the second pair": [a(BOTH, `${PLAIN}<b:b>x</b:b>`), "invalid-value"],
  "a hint on an inner element": [
    a("urn:a a.xsd", `${PLAIN}<b:b xsi:schemaLocation="urn:b b.xsd">x</b:b>`),
    "invalid-value",
  ],
  "a missing schema that another imports": [a("urn:a importing.xsd urn:b gone.xsd", "<b:b>1</b:b>"), "valid"],
  "a second copy of an imported schema": [a("urn:a importing.xsd urn:b faulty.xsd", "<b:b>1</b:b>"), "valid"],
  "a strict wildcard without a hint": [a("urn:a a.xsd", `${PLAIN}<b:b/>`), "element-not-declared"],
  "a root in the wrong namespace": [a("urn:a a.xsd", PLAIN).replace('"urn:a"', '"urn:A"'), "wrong-namespace"],
  "xml-model by its ending": [model('href="n.xsd"'), "invalid-value"],
  "xml-model by its language": [model(`href='n.schema' schematypens="${XSD_NAMESPACE}"`), "invalid-value"],
  "xml-model in a group": [model('href="n.xsd" group="strict"'), "unchecked"],
  "a DOCTYPE with only entities": [`<!DOCTYPE n [<!ENTITY e "x">]>${hinted("n.xsd", "&e;")}`, "invalid-value"],
  "a real DTD": [
    `<!DOCTYPE n [<!ELEMENT n ANY>]>${model('href="n.xsd"')}`,
    "valid schema-not-applied",
    "its DTD comes first",
  ],
  "RELAX NG": [model('href="n.rng"'), UNAPPLIED, "only to a W3C XML Schema"],
  "Schematron as well": [`<?xml-model href="a.sch"?>${hinted("n.xsd")}`, "valid schema-not-applied", '"a.sch"'],
  "a missing file": [hinted("gone.xsd"), UNAPPLIED, "does not exist, and no catalog maps it; correct its path"],
  "a web address": [hinted("https://example.org/web.xsd"), UNAPPLIED, "run: xmlvet --fetch-dtds dtds"],
  "XSD 1.1": [hinted("newer.xsd"), UNAPPLIED, "a validator for XSD 1.1"],
  "a missing include": [hinted("half.xsd"), UNAPPLIED, 'the schema "gone.xsd" was not read'],
  "half a pair": [`<n ${XSI} xsi:schemaLocation="n.xsd"/>`, UNAPPLIED, "takes pairs"],
  "no hint for the root": [`<list>${hinted("n.xsd")}</list>`, UNAPPLIED, "does not declare the root element <list>"],
  "the root's schema is missing": [a("urn:b faulty.xsd urn:a gone.xsd", PLAIN), UNAPPLIED, '"gone.xsd"'],
  "a missing schema that is needed": [a(ONE, EXTENDED, 'b:at="1"'), UNAPPLIED, '"gone.xsd"'],
  "a missing schema that is not needed": [a(ONE, PLAIN), "valid schema-not-applied"],
  "a fault beside what is unknown": [a(ONE, "<head>x</head><n>1</n><b:b/>"), "schema-not-applied invalid-value"],
  "a faulty second schema": [a("urn:a a.xsd urn:b faulty.xsd", EXTENDED), UNAPPLIED, "run: xmlvet faulty.xsd"],
};

describe("a document with", () => {
  const names = Object.keys(CASES);
  const folder = folderWith({
    ...SCHEMAS,
    ...Object.fromEntries(names.map((name) => [`${name}.xml`, CASES[name][0]])),
  });
  let all: Record<string, string>;
  beforeAll(() => void (all = outcomes(folder, ["*.xml"])));

  test.each(names)("%s", (name) => {
    const [, expected, message] = CASES[name];
    expect(all[`${name}.xml`]).toBe(expected);
    if (message !== undefined) expect(xmlvet(folder, [`${name}.xml`]).stdout).toContain(message);
  });

  test("--well-formed follows none", () => {
    expect(new Set(Object.values(outcomes(folder, ["--well-formed", "*.xml"])))).toEqual(new Set(["unchecked"]));
  });

  test("what is unknown does not use up --max-errors", () => {
    const project = folderWith({ ...SCHEMAS, "d.xml": a(ONE, "<head>1</head><n>x</n>", 'b:at="1" b:to="2"') });
    expect(outcome(project, "--max-errors", "1", "d.xml")).toBe("invalid-value");
  });
});

test("the library follows no hint", () => {
  const resolver = jest.fn();
  expect(check(hinted("n.xsd"), { resolver, url: "file:///a.xml" })).toMatchObject([{ code: "no-dtd" }]);
  expect(resolver).not.toHaveBeenCalled();
});

test("the warning is shown once for each remedy, with a count", () => {
  const folder = folderWith({
    ...{ "1/a.xml": hinted("one.xsd"), "2/a.xml": hinted("two.xsd"), "3/a.xml": hinted("one.xsd") },
    "4/a.xml": model('href="n.rng"'),
  });
  expect(xmlvet(folder, ["--format", "line"]).stdout).toMatch(/^.*one\.xsd.*\(in 3 documents\).*\n.*n\.rng.*\n$/);
  expect(xmlvet(folder, []).stdout.match(/\[schema-not-applied\]/g)).toHaveLength(2);
});

describe("a schema is found", () => {
  const WEB = "https://example.org/xsd/main/m.xsd";
  const KIT = {
    "kit/main/m.xsd": xsd(include("../common/types.xsd") + element("m", "t"), "urn:m"),
    "kit/common/types.xsd": xsd(alias("t")),
    "docs/a.xml": `<m xmlns="urn:m" ${XSI} xsi:schemaLocation="urn:m ${WEB}">x</m>`,
  };

  test.each([
    `<system systemId="${WEB}" uri="main/m.xsd"/>`,
    `<uri name="${WEB}" uri="main/m.xsd"/>`,
    '<rewriteURI uriStartString="https://example.org/xsd/" rewritePrefix="./"/>',
    '<rewriteSystem systemIdStartString="https://example.org/xsd/" rewritePrefix="./"/>',
    '<uri name="urn:m" uri="main/m.xsd"/>',
  ])("by %s", (entry) => {
    const top = folderWith({ ...KIT, "kit/catalog.xml": catalog(entry) });
    expect(outcome(top, "--catalog", "kit/catalog.xml", "docs")).toBe("invalid-value");
    expect(outcome(top, "--catalog", "kit/catalog.xml", "--root", "docs", "docs")).toBe("invalid-value");
  });

  test("by the command that the warning gives", () => {
    const top = folderWith({ ...KIT, "docs/plain.xml": "<plain/>" });
    const advised = asAdvised(top, xmlvet(top, ["docs"]).stdout);
    expect(outcome(top, ...advised)).toBe("invalid-value; unchecked");
  });

  test("at its own path before a DTD folder", () => {
    const top = folderWith({ "kit/n.xsd": xsd(element("other")), "docs/n.xsd": NUMBER, "docs/a.xml": hinted("n.xsd") });
    expect(outcome(top, "--dtd-folder", "kit", "docs/a.xml")).toBe("valid");
  });

  test("for each part of a book", () => {
    const part = `<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="NAME"/>`;
    const project = folderWith({
      "list.xsd": xsd(parent("list", '<xs:element name="n" type="xs:int" maxOccurs="2"/>')),
      "book.xml": `<list ${XSI} xsi:noNamespaceSchemaLocation="list.xsd">${part.replace("NAME", "1.xml")}${part.replace("NAME", "2.xml")}</list>`,
      ...{ "1.xml": "<n>x</n>", "2.xml": "<n>2</n>" },
    });
    expect(outcome(project, "--xinclude", "--main", "book.xml", "1.xml", "2.xml")).toBe("invalid-value; valid");
  });
});

describe("a hint reads", () => {
  const top = folderWith({
    ...{ "n.xsd": NUMBER, "n.txt": NUMBER, "secret.xsd": "<SECRET/>", "p/.n.xsd": NUMBER, "p/xmlvet.json": "{}" },
    "reaching.xsd": xsd(include("secret.xsd") + element("n", "t")),
    ...Object.fromEntries(
      ["../n.xsd", "../n.txt", "../secret.xsd", ".n.xsd", "../reaching.xsd"].map((to, i) => [`p/${i}.xml`, hinted(to)]),
    ),
  });

  test("outside the project only a schema, and never a dot file", () => {
    expect(outcome(top, "p").split("; ")).toEqual(["valid", UNAPPLIED, UNAPPLIED, UNAPPLIED, UNAPPLIED]);
    expect(xmlvet(top, ["--format", "json", "p"]).stdout).not.toContain("SECRET");
  });

  test("nothing outside --root", () => {
    expect(outcome(top, "--root", "p", "p/0.xml")).toBe(UNAPPLIED);
  });

  test.each([
    ["p/a.xml", "q/a.xml"],
    ["q/a.xml", "p/a.xml"],
  ])("nothing more because %s shares its schema with %s", (...files) => {
    const shared = folderWith({
      "p/n.xsd": xsd(include("private.txt") + element("n", "t")),
      "p/private.txt": xsd(alias("t")),
      ...{ "p/a.xml": hinted("n.xsd"), "q/a.xml": hinted("../p/n.xsd") },
    });
    expect(outcomes(shared, files)).toEqual({ "p/a.xml": "valid", "q/a.xml": UNAPPLIED });
  });
});

test("--fix goes by the hint", () => {
  const project = folderWith({ ...SCHEMAS, "d.xml": a("urn:a a.xsd", "<Head>1</Head><n>1</n>") });
  expect(xmlvet(project, ["--fix", "--unsafe-fixes", "d.xml"]).stdout).toContain("1 valid");
  expect(readFileSync(join(project, "d.xml"), "utf8")).toBe(a("urn:a a.xsd", PLAIN));
});

test("a long document has one result as a file, as a stream and compressed", () => {
  const filler = `<b:b>${" ".repeat(200)}1</b:b>\n`.repeat(21_000);
  const late = '<c xmlns="urn:c" xsi:schemaLocation="urn:c c.xsd"><d/></c>';
  const text = a("urn:a a.xsd", `${PLAIN}<b:b xsi:schemaLocation="urn:b b.xsd">1</b:b>${filler}${late}<b:b>x</b:b>`);
  const project = folderWith({ ...SCHEMAS, "long.xml": text, "long.xml.gz": gzipSync(text) });
  const results = outcomes(project, ["long.xml", "long.xml.gz", "-"], { input: text });
  expect(Object.values(results)).toEqual(Array(3).fill("schema-not-applied invalid-value"));
});
