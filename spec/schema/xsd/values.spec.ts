import { check } from "xmlvet";
import { messages, restriction, root, schemaOf, XS, XSI } from "./support";

const facets = (text: string) => text.replace(/(\w+)=(\S*)\s*/g, '<$1 value="$2"/>');
const typed = (base: string, list = "") =>
  schemaOf(`<element name="r">${restriction(`xs:${base}`, facets(list))}</element>`);

// A value with white space around it mostly takes no shortcut, so each is tried both ways.
test.each([
  ["boolean", "", "true 0", "True yes"],
  ["decimal", "", "1. .5 -0 +1.0", ". 1e3 1,5 --1"],
  ["decimal", "totalDigits=3 fractionDigits=1", "12.3 0012.300 -999", "1234 1.23 123.4"],
  [
    "decimal",
    "minExclusive=0.1 maxInclusive=2.5",
    "0.10000000000000000001 2.5 2.50",
    "0.1 0.10 2.50000000000000000001",
  ],
  ["decimal", "maxInclusive=0.99999999999999999999", "0.999999999999999", "1"],
  ["decimal", "enumeration=1.0 enumeration=-0", "1 01.00 0 0.0", "10 0.1"],
  ["long", "", "9223372036854775807 -9223372036854775808", "9223372036854775808 1.0 1."],
  ["unsignedByte", "", "0 255", "256 -1"],
  ["float", "", "INF -INF NaN 1e400 -.5E-3", "inf +INF 1e 0x1"],
  ["float", "enumeration=0.1 enumeration=NaN", "0.100000001 NaN", "0.1000001"],
  ["double", "minInclusive=0", "0 -0 INF", "NaN -1e-300"],
  [
    "date",
    "",
    "2024-02-29 2000-02-29 -0001-01-01 12026-01-31+14:00",
    "2026-02-29 1900-02-29 2026-04-31 0000-01-01 02026-01-01 2026-01-01+14:01",
  ],
  [
    "dateTime",
    "enumeration=2026-01-01T00:00:00Z",
    "2025-12-31T24:00:00Z 2026-01-01T01:00:00.000+01:00",
    "2026-01-01T00:00:00",
  ],
  ["dateTime", "maxExclusive=2026-01-02T00:00:00Z", "2026-01-01T09:59:59", "2026-01-01T10:00:00"],
  ["gMonthDay", "", "--02-29", "--02-30 --04-31"],
  ["duration", "", "P1Y -PT0.5S P0D", "P PT P1YT P1S P-1D PT.5S"],
  ["duration", "maxInclusive=P1M", "P27D P1M", "P28D P30D P32D"],
  ["duration", "enumeration=P1D enumeration=P1Y", "PT24H P12M", "P365D"],
  ["hexBinary", "length=2", "0aFF", "0a 0aF 0aFg"],
  ["base64Binary", "maxLength=2", "QQ== QUI=", "QUJD QR== QQ= Q"],
  ["base64Binary", "", "QQ== QUI= QUJD QUJDQQ==", "QR== QUJ= QQ= Q ==== QQ==QQ== Q=== QUJ!"],
  ["anyURI", "", "a/b?c[1]#d urn:a[1] é%20 http://[::1]/", "%2 a#b#c 1:a a[1] http://[x/"],
  ["language", "", "en en-GB x-a", "en_GB abcdefghi en-"],
  ["NCName", "", "a é _1", "1 a:b"],
  ["QName", "", "a xml:lang", "b:a a: :a"],
  ["token", "minLength=2 maxLength=2", "ab 😀😀", "😀 abc"],
  ["token", "enumeration=a enumeration=bb maxLength=1", "a", "bb c"],
  ["token", String.raw`pattern=\d{2}|[a-z-[aeiou]]+ pattern=\p{IsGreek}`, "12 ٣٤ xyz λ", "123 xaz 12x"],
  ["token", "pattern=^a$", "^a$", "a"],
])("%s with %j", (base, list, valid, invalid) => {
  const schema = typed(base, list);
  const passes = (value: string) =>
    [value, ` ${value}\n`].map((text) => check(`<r>${text}</r>`, { schema }).length === 0);
  for (const value of valid.split(" ")) expect([value, passes(value)]).toEqual([value, [true, true]]);
  for (const value of invalid.split(" ")) expect([value, passes(value)]).toEqual([value, [false, false]]);
});

test("the length of a string counts characters", () => {
  const schema = typed("string", "minLength=2 maxLength=3");
  expect(["😀", "😀😀😀", "a", "abc", "abcd"].map((text) => messages(schema, `<r>${text}</r>`).length)).toEqual([
    1, 0, 1, 0, 1,
  ]);
});

test.each([
  ["date", "", "28.02.2026", "is not a date; write it as 2026-02-28"],
  ["date", "", "2/28/2026", "is not a date; write it as 2026-02-28"],
  ["date", "", "31.02.2026", "is not a date; write it as YYYY-MM-DD"],
  ["date", "", "03/04/2026", "is not a date; write it as YYYY-MM-DD"],
  ["date", "", "2026-02-31", "is not a date: that month has no such day"],
  ["time", "", "23:59:60Z", "is not a time: one of its numbers is out of range"],
  ["dateTime", "", "2026-02-28 9:30", "is not a date and time; write it as 2026-02-28T09:30:00"],
  ["boolean", "", "True", "is not a boolean; write it as true"],
  ["decimal", "", "1.234,50", "is not a decimal number; write it as 1234.50"],
  ["decimal", "", "1,500", "is not a decimal number; write it as digits with at most one point, such as 1234.56"],
  ["int", "", "1,5", "is not a whole number"],
  ["int", "minExclusive=0", "0", "is out of range: it must be more than 0"],
  ["string", "pattern=[A-Z]{3,3}", "eur", "is not allowed: it must be three capital letters; write it as EUR"],
  ["string", "pattern=[A-Z]{3}|x", "eur", 'is not allowed: it must match the pattern "[A-Z]{3}|x"; write it as EUR'],
  ["string", "pattern=[A-Z]{3}", " EUR", "has white space around it; its type does not allow that"],
  ["string", "enumeration=debit enumeration=credit", "credti", 'is not allowed; did you mean "credit"?'],
  ["string", "maxLength=2", "abc", "has 3 characters, but may have at most 2"],
  ["QName", "", "p:a", 'has the prefix "p", which is not declared'],
])("%s with %j explains %j", (base, list, text, problem) => {
  expect(messages(typed(base, list), `<r>${text}</r>`)).toEqual([`<r> holds "${text}", which ${problem}`]);
});

test("lists and unions compare by the values of their parts", () => {
  const schema = schemaOf(`<simpleType name="u"><union memberTypes="xs:int xs:boolean"/></simpleType>
    <simpleType name="l"><list itemType="u"/></simpleType>
    <element name="r">${restriction("l", '<enumeration value="1 true"/><enumeration value=""/>')}</element>
    <element name="s" type="l"/>`);
  expect([" 01\ttrue ", "", "1 1", "true 1"].map((text) => messages(schema, `<r>${text}</r>`).length)).toEqual([
    0, 0, 1, 1,
  ]);
  expect(messages(schema, "<s>1 x</s>")[0]).toMatch(
    /has the item "x", which is not allowed: it must be a whole number .* or a boolean$/,
  );
});

test("a fixed value is compared by value, and a qualified name by its namespace", () => {
  const schema = schemaOf(
    root('<attribute name="n" type="xs:decimal" fixed="1.0"/><attribute name="q" type="xs:QName" fixed="p:a"/>'),
    'xmlns:p="urn:p"',
  );
  expect(messages(schema, '<r n=" 01" q="z:a" xmlns:z="urn:p"/>')).toEqual([]);
  expect(messages(schema, '<r q="p:a" xmlns:p="urn:other"/>')).toHaveLength(1);
});

test("the value of a declaration has to suit the xsi:type", () => {
  const schema = schemaOf(
    '<element name="n" type="xs:decimal" fixed="1.0"/><element name="d" default="x"/><complexType name="Empty"/>',
  );
  const count = (name: string, type: string, text: string) =>
    messages(schema, `<${name} ${XSI} ${XS} xsi:type="${type}">${text}</${name}>`).length;
  expect([
    count("n", "xs:int", "1"),
    count("n", "xs:int", "2"),
    count("d", "Empty", ""),
    count("d", "xs:token", ""),
  ]).toEqual([0, 1, 1, 0]);
});

test("a text is its parts joined, and an empty element has the default", () => {
  const schema = schemaOf('<element name="r" type="xs:decimal" default="1.5"/>');
  expect(messages(schema, "<r>1<!-- -->&#46;<![CDATA[5]]></r>")).toEqual([]);
  expect(messages(schema, "<r>1.<!-- -->.5</r>")).toHaveLength(1);
  expect(
    ["<r/>", "<r> </r>", `<r ${XSI} ${XS} xsi:type="xs:int"/>`].map((each) => messages(schema, each).length),
  ).toEqual([0, 1, 1]);
});

test("IDs and references count in text, unions and defaults", () => {
  const schema = schemaOf(
    root(`<choice maxOccurs="unbounded"><element name="id" type="xs:ID"/><element name="to" type="xs:IDREFS"/></choice>
      <attribute name="u"><simpleType><union memberTypes="xs:int xs:IDREF"/></simpleType></attribute>
      <attribute name="d" type="xs:IDREF" default="a"/>`),
  );
  const codes = (document: string) => check(document, { schema }).map(({ code }) => code);
  expect(codes('<r u="7"><to>b a</to><id>a</id><id> b </id></r>')).toEqual([]);
  expect(codes('<r u="x"><id>a</id><id>a</id><to>c</to></r>')).toEqual([
    "dangling-idref",
    "duplicate-id",
    "dangling-idref",
  ]);
  expect(codes("<r><id>b</id></r>")).toEqual(["dangling-idref"]);
});
