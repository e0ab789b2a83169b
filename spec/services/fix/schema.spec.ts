import { check, type CheckOptions, parse, repair, validate } from "xmlvet";
import { parseSchema } from "xmlvet/xsd";
import { faultOf } from "../../planting/plant";
import { NOT_FIXED, SCHEMA_KINDS } from "../../planting/kinds";
import { Random } from "../../planting/random";
import { scoreCheck, scoreRepair } from "../../planting/score";
import { sitesOf } from "../../planting/sites";
import { IN_T, restriction, root, schemaOf, xsd, XSI } from "../../schema/xsd/support";
import { ORDER, orderWith, SHOP } from "../../support/shop";
import { expectSoundFixes } from "./harness";

type Kind = "safe" | "unsafe" | "none";

/** The input has one fault. The least that it takes to get `meant` is a fix of this kind, and a lesser one does nothing. */
function expectFix(schema: CheckOptions["schema"], input: string, kind: Kind, meant: string) {
  expect(check(input, { schema }).map(({ message }) => message)).toHaveLength(1);
  expect(repair(input, { schema }).output).toBe(kind === "safe" ? meant : input);
  expect(repair(input, { schema, unsafe: true }).output).toBe(kind === "none" ? input : meant);
  expect(kind === "none" ? [] : check(meant, { schema })).toEqual([]);
  expectSoundFixes(input, { schema });
}

test.each<[string, Kind, string | RegExp, string]>([
  ["a boolean in another case", "safe", 'gift="true"', 'gift="True"'],
  ["a boolean as another word", "unsafe", 'gift="true"', 'gift="yes"'],
  ["a misspelled boolean", "unsafe", 'gift="true"', 'gift="ture"'],
  ["a decimal comma", "unsafe", "1.50", "1,50"],
  ["a comma that may part thousands", "none", "1.50", "1,500"],
  ["a date with its day first", "safe", "2026-02-28", "28.02.2026"],
  ["a date with two readings", "none", "2026-02-28", "03/04/2026"],
  ["a date that does not exist", "none", "2026-02-28", "30.02.2026"],
  ["a listed value with a space", "safe", '"shipped"', '"shipped "'],
  ["a word of a union in another case", "safe", "small", "Small"],
  ["a misspelled word of a union", "unsafe", "small", "smal"],
  ["a value that is like none", "none", "small", "tiny"],
  ["a misspelled type", "unsafe", '"Company"', '"Compny"'],
  ["a misspelled hint", "unsafe", "xsi:schemaLocation", "xsi:schemaLocaton"],
  ["a misspelled member of all", "unsafe", /size>/g, "sise>"],
  ["a misspelled member of a substitution group", "unsafe", /card>/g, "crd>"],
  ["a misspelled name with a prefix", "unsafe", /c:note>/g, "c:notte>"],
  ["an abstract element", "none", /card>/g, "payment>"],
  ["a missing element that needs a value", "none", "<placed>2026-02-28</placed>", ""],
  ["one more than the count allows", "none", "<c:note>", "<c:note/><c:note/><c:note>"],
  ["a member of all twice", "none", "<size>", "<size>2</size><size>"],
  ["a missing prefix", "unsafe", /c:note>/g, "note>"],
  ["the prefix of another namespace on the root", "unsafe", /order(?=>| x)/g, "c:order"],
  ["the prefix of another namespace", "unsafe", /placed>/g, "c:placed>"],
  ["a misspelled prefix", "unsafe", /c:note>/g, "cc:note>"],
  ["a missing default namespace", "unsafe", ' xmlns="urn:shop"', ""],
  ["a wrong default namespace", "unsafe", 'xmlns="urn:shop"', 'xmlns="urn:shopp"'],
  ["a misspelled xmlns", "unsafe", "xmlns=", "xmnls="],
  ["a wrong namespace for a prefix", "unsafe", "urn:common", "urn:other"],
  ["a misspelled prefix in its declaration", "unsafe", "xmlns:xsi", "xmlns:xis"],
  ["a misspelled namespace of attributes", "unsafe", "http://www.w3.org", "https://www.w3.org"],
  ["a misspelled start tag of a local element", "safe", "<placed>", "<Placed>"],
  ["a missing end tag after a listed value", "safe", "</size>", ""],
])("%s: %s", (_, kind, old, fresh) => {
  expectFix(SHOP, orderWith([old, fresh]), kind, ORDER);
});

test("a prefix that is missing is certain if the document uses it for other elements", () => {
  const withSecond = (name: string) => orderWith(["</c:note>", `</c:note><${name}>Thanks</${name}>`]);
  expectFix(SHOP, withSecond("note"), "safe", withSecond("c:note"));
});

test("a declaration is not changed for one name, if its prefix is right elsewhere", () => {
  const prefixed = orderWith([/<(\/?)(?=\w+[ >])/g, "<$1s:"], ["xmlns=", "xmlns:s="], ['"Company"', '"s:Company"']);
  const unbound = prefixed.replace(' xmlns:c="urn:common"', "");
  expectFix(
    SHOP,
    unbound.replaceAll("c:note", "s:note"),
    "unsafe",
    unbound.replace("<c:note", '<c:note xmlns:c="urn:common"'),
  );
});

test("a prefix that is not bound is declared on the root, once for all its uses", () => {
  const twice = ["</c:note>", "</c:note><c:note/>"] as const;
  const input = orderWith(twice, [' xmlns:c="urn:common"', ""]);
  expectFix(SHOP, input, "unsafe", input.replace("<order", '<order xmlns:c="urn:common"'));
  expect(validate(parse(input), { schema: SHOP })).toEqual(check(input, { schema: SHOP }));
  expect(check(input, { schema: SHOP, strictNamespaces: false })).toMatchObject([{ code: "unbound-prefix" }]);
});

test("a new or renamed element gets the prefix that is in scope", () => {
  const prefixed = (text: string) =>
    text
      .replace(/<(\/?)(?=\w+[ >])/g, "<$1s:")
      .replace("xmlns=", "xmlns:s=")
      .replace('"Company"', '"s:Company"');
  expectFix(SHOP, prefixed(orderWith([/branch>/g, "brunch>"])), "unsafe", prefixed(ORDER));
  const [start, end] = [/<s:lines>\s*/, /\s*<\/s:lines>/];
  const { output } = repair(prefixed(ORDER).replace(start, "").replace(end, ""), { schema: SHOP, unsafe: true });
  expect(output).toBe(prefixed(ORDER).replace(start, "<s:lines>").replace(end, "</s:lines>"));
});

test("a renamed element or attribute declares a namespace that is not bound, and keeps one that it declares", () => {
  const unbound = [' xmlns:c="urn:common"', ""] as const;
  const meant = orderWith(unbound, ["<c:note>", '<c:note xmlns:c="urn:common">']);
  const withDefault = orderWith(unbound, [/c:note>/g, "note>"], ["<note>", '<note xmlns="urn:common">']);
  expectFix(SHOP, withDefault.replaceAll("note", "notte"), "unsafe", withDefault);
  expectFix(SHOP, orderWith(unbound, [/c:note>/g, "note>"]), "unsafe", withDefault);
  expectFix(SHOP, meant.replaceAll("c:note", "c:noet"), "unsafe", meant);
  const withChannel = (written: string) => meant.replace("gift=", `${written}="web" gift=`);
  expectFix(SHOP, withChannel("channel"), "unsafe", withChannel('xmlns:c="urn:common" c:channel'));
});

test("an element of another vocabulary is wrapped in the element for extensions, and an unknown name is not hidden", () => {
  const atEnd = (content: string) => orderWith([/<settings>[^]*<\/settings>/, content]);
  const foreign = '<x:tag xmlns:x="urn:x"/>';
  expectFix(SHOP, atEnd(foreign), "unsafe", atEnd(`<extensions>${foreign}</extensions>`));
  expectFix(SHOP, atEnd("<bogus/>"), "none", "");
});

test("a fault among thousands of counted children is found, and so is the next", () => {
  const line = (i: number) => `<line id="l${i}"><name/><price>1</price></line>`;
  const lines = Array.from({ length: 4000 }, (_, i) => line(i));
  const meant = orderWith(["<lines>", `<lines>${lines.join("")}`]);
  const input = [500, 1500, 3500].reduce((text, i) => text.replace(line(i), line(i).replaceAll("line", "lien")), meant);
  expect(check(input, { schema: SHOP })).toHaveLength(3);
  expect(repair(input, { schema: SHOP }).output).toBe(meant);
});

test("an xsi:type in a wrong namespace never makes a document valid", () => {
  const open =
    '<complexType name="b"><complexContent><extension base="a"><anyAttribute processContents="skip"/></extension></complexContent></complexType>';
  const schema = schemaOf(`<element name="r" type="a"/><complexType name="a" abstract="true"/>${open}`);
  expect(check('<r xmlns:xsi="urn:x" xsi:type="b"/>', { schema })).toMatchObject([{ constraint: "cvc-type.2" }]);
});

describe("where local elements have no namespace", () => {
  const content = '<sequence><element name="a"/><element ref="t:g" minOccurs="0"/></sequence>';
  const schema = schemaOf(`${root(content)}<element name="g"/>`, 'targetNamespace="urn:t" xmlns:t="urn:t"');

  test.each(["<r><a/></r>", '<r xmlns="urn:t"><a/></r>', '<r xmlns="urn:u"><a/></r>'])(
    "the root of %s gets a prefix",
    (input) => {
      expectFix(schema, input, "unsafe", '<t:r xmlns:t="urn:t"><a/></t:r>');
    },
  );

  test("and then so do the global elements in it", () => {
    const { output } = repair('<r xmlns="urn:t"><a/><g/></r>', { schema, unsafe: true });
    expect(output).toBe('<t:r xmlns:t="urn:t"><a/><t:g/></t:r>');
  });
});

test("a namespace that the schema does not have is removed", () => {
  expectFix(
    schemaOf(root('<sequence><element name="a"/></sequence>')),
    '<r xmlns="urn:t"><a/></r>',
    "unsafe",
    "<r><a/></r>",
  );
});

test("a document for another version is rewritten only if it fits this one", () => {
  const schema = parseSchema(
    xsd(root('<sequence><element name="a"/></sequence>'), IN_T.replaceAll("urn:t", "urn:t:1")),
  );
  expectFix(schema, '<r xmlns="urn:t:2"><a/></r>', "unsafe", '<r xmlns="urn:t:1"><a/></r>');
  expectFix(schema, '<r xmlns="urn:t:2"><b/></r>', "none", "");
  expect(check('<r xmlns="urn:t:2"><b/></r>', { schema })[0].fixes).toMatchObject([{ ambiguous: true }]);
});

test.each<[string, string, Kind, string]>([
  [restriction("xs:dateTime"), "2026-02-28 09:30:00", "safe", "2026-02-28T09:30:00"],
  [restriction("xs:date"), "2026-02-1", "unsafe", "2026-02-01"],
  [restriction("xs:date"), "2026/2/1", "safe", "2026-02-01"],
  [restriction("xs:integer"), "1,000,000", "unsafe", "1000000"],
  [restriction("xs:boolean", '<pattern value="0|1"/>'), "True", "none", ""],
  [restriction("xs:string", '<enumeration value="male"/>'), "female", "none", ""],
  ['<simpleType><list itemType="xs:decimal"/></simpleType>', "1,5 ".repeat(40), "unsafe", "1.5 ".repeat(40)],
  [restriction("xs:time"), "9:30", "unsafe", "09:30:00"],
  [restriction("xs:language"), "en_GB", "safe", "en-GB"],
  [restriction("xs:boolean"), "\n  FALSE\n", "safe", "\n  false\n"],
  [restriction("xs:string", '<pattern value="[A-Z]{3}"/>'), "eur", "unsafe", "EUR"],
  [restriction("xs:string", '<enumeration value="MW"/>'), "mW", "unsafe", "MW"],
  [restriction("xs:string", '<enumeration value="CRDT"/>'), "\r\n  CRDT\r\n", "safe", "CRDT"],
  [restriction("xs:decimal", '<maxInclusive value="1"/>'), "1,50", "none", ""],
  ['<simpleType><list itemType="xs:boolean"/></simpleType>', "true False 1", "safe", "true false 1"],
])("in %s, %j has a fix that is %s", (type, text, kind, meant) => {
  expectFix(schemaOf(`<element name="r">${type}</element>`), `<r>${text}</r>`, kind, `<r>${meant}</r>`);
});

test("a fixed text is written only for a misspelling of it", () => {
  const schema = schemaOf('<element name="r" type="xs:string" fixed="Invoice"/>');
  expectFix(schema, "<r>invoice</r>", "safe", "<r>Invoice</r>");
  expectFix(schema, "<r>Order</r>", "none", "");
});

const sequence = (...parts: string[]) => `<sequence>${parts.join("")}</sequence>`;
const field = (name: string, more = "") => `<element name="${name}" type="xs:string" ${more}/>`;
const record = (name: string, content: string, more = "") =>
  `<element name="${name}" ${more}><complexType>${content}</complexType></element>`;
const OPTIONAL = 'minOccurs="0"';

test("the children of a misspelled element are not judged as their global namesakes", () => {
  const schema = schemaOf(
    `<element name="code" type="xs:language"/>${root(sequence(record("item", sequence(field("code")))))}`,
  );
  expectFix(schema, "<r><itme><code>ab_12</code></itme></r>", "unsafe", "<r><item><code>ab_12</code></item></r>");
});

test("a name is not given a prefix for certain while its parent has another fault", () => {
  const customer = record("customer", sequence(field("id"), field("name")), OPTIONAL);
  const schema = schemaOf(
    field("id") + root(sequence(`<element ref="t:id" ${OPTIONAL}/>`, customer)),
    'targetNamespace="urn:t" xmlns:t="urn:t"',
  );
  const input = '<t:r xmlns:t="urn:t"><id>7</id><name>Ann</name></t:r>';
  expect(repair(input, { schema }).output).toBe(input);
});

test("an end tag is not removed for certain where an inner namesake has lost its start tag", () => {
  const schema = schemaOf(root(sequence(record("Dt", sequence(field("Dt"))))));
  const input = "<r>\n  <Dt>\n    today</Dt>\n  </Dt>\n</r>";
  expect(repair(input, { schema }).output).toBe(input);
});

test("a space at the end of a line is not taken into a field that lacks its end tag", () => {
  const meant = orderWith(["</branch>", "</branch> "]);
  expectFix(SHOP, meant.replace("</branch>", ""), "unsafe", meant);
});

test("a lost prefix comes back as the element's own declarations bind it", () => {
  const schema = schemaOf(root(sequence('<element name="x" maxOccurs="2"/>')), IN_T);
  const inRoot = (last: string) => `<t:r xmlns:t="urn:t"><t:x/>${last}</t:r>`;
  expectFix(schema, inRoot('<x xmlns:u="urn:t"/>'), "unsafe", inRoot('<u:x xmlns:u="urn:t"/>'));
  expectFix(schema, inRoot('<x xmlns:t="urn:o"/>'), "unsafe", inRoot('<x xmlns="urn:t" xmlns:t="urn:o"/>'));
  const unbound = inRoot('<v:x xmlns:t="urn:o"/>');
  expect(check(repair(unbound, { schema, unsafe: true }).output, { schema })).toEqual([]);
});

test("a misspelled start tag is not taken to be right because a wildcard allows any name", () => {
  const entry = `<element name="entry" nillable="true"><complexType>${sequence(field("x"))}</complexType></element>`;
  const schema = schemaOf(root(sequence('<any processContents="skip"/>', entry)));
  const named = (name: string) => `<r ${XSI}><entry/><${name} xsi:nil="true"></entry></r>`;
  expect([named("entry"), named("Entry")]).toContain(repair(named("Entry"), { schema }).output);
  expect(repair(named("Entry"), { schema, unsafe: true }).output).toBe(named("entry"));
});

test("the schema tells which of two tags has lost its prefix", () => {
  const schema = schemaOf(root(sequence(field("x"))), IN_T);
  const inRoot = (tags: string) => `<t:r xmlns:t="urn:t">${tags}</t:r>`;
  expectFix(schema, inRoot("<x>1</t:x>"), "safe", inRoot("<t:x>1</t:x>"));
  expectFix(schema, inRoot("<t:x>1</x>"), "unsafe", inRoot("<t:x>1</t:x>"));
});

test("several values are not run into one, and a text is put in a field only if no other would do", () => {
  const joined = "<r><a>1</a><b>5</b></r>";
  expect(repair(joined, { schema: schemaOf('<element name="r" type="xs:decimal"/>'), unsafe: true }).output).toBe(
    joined,
  );
  const withFields = (other: string) => schemaOf(root(`<all>${field("name", OPTIONAL)}${other}</all>`));
  expectFix(withFields(field("url", OPTIONAL)), "<r>MIT</r>", "none", "");
  expectFix(
    withFields(`<element name="year" type="xs:int" ${OPTIONAL}/>`),
    "<r>MIT</r>",
    "unsafe",
    "<r><name>MIT</name></r>",
  );
});

test("an element of another vocabulary keeps its namespace", () => {
  expectFix(SHOP, orderWith([/<card>.*/, '<card xmlns="urn:vendor"/>']), "none", "");
  expectFix(SHOP, orderWith([/<card>.*/, '<Card xmlns="urn:vendor"/>']), "none", "");
  const other = '<order xmlns="urn:vendor"><id/><sum/></order>';
  expect(repair(other, { schema: SHOP, unsafe: true }).output).toBe(other);
});

test("children in any order are one fault, and a group that repeats keeps its own order", () => {
  const names = Array.from({ length: 40 }, (_, i) => `f${i}`);
  const blocks = `<choice maxOccurs="unbounded">${field("p")}${field("list")}</choice>`;
  const schema = schemaOf(root(sequence(...names.map((name) => field(name)), blocks)));
  const written = (order: string[]) => `<r>${order.map((name) => `\n  <${name}/> <!-- ${name} -->`).join("")}\n</r>`;
  const input = written(["list", ...names.toReversed(), "p", "list"]);
  expectFix(schema, input, "unsafe", written([...names, "list", "p", "list"]));
  expect(check(input, { schema })[0].message).toMatch(
    /^the children of <r> are in the wrong order; write <f0>, <f1>, /,
  );
});

test("a prefix that is not bound is one fault in a wildcard, and xsi is declared even without a schema", () => {
  const schema = schemaOf(root(sequence('<any namespace="urn:x" maxOccurs="9"/>')));
  expect(check("<r><x:a/><x:b/></r>", { schema })).toMatchObject([{ code: "unbound-prefix" }]);
  expect(repair('<r><a xsi:nil="true"/></r>', { wellFormed: true, unsafe: true }).output).toBe(
    `<r ${XSI}><a xsi:nil="true"/></r>`,
  );
});

// The benchmark plants the same kinds in real documents.
test("planted faults: one diagnostic, the writer's tree, and no wrong safe fix", () => {
  const order = { options: { schema: SHOP }, sites: sitesOf(ORDER, parse(ORDER), new Set(["shipped", "small"])) };
  const random = new Random(1998);
  const faults = Object.keys(SCHEMA_KINDS)
    .flatMap((kind) => Array.from({ length: 8 }, () => faultOf(kind, order, random)))
    .filter((fault) => fault !== null && !(fault.kind in NOT_FIXED));
  const scores = faults.map((fault) => ({ ...scoreCheck(order, [fault]), ...scoreRepair(order, fault) }));
  expect(scores.length).toBeGreaterThan(250);
  expect(scores.filter(({ isSafeWrong }) => isSafeWrong).map(({ bytes }) => String(bytes))).toEqual([]);
  expect(scores.filter(({ isFound }) => isFound).length).toBeGreaterThan(0.95 * scores.length);
  expect(scores.filter(({ isBack }) => isBack === false).length).toBeLessThan(0.15 * scores.length);
});
