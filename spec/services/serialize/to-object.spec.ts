import { parse, toObject } from "xmlvet";

describe("without a DTD", () => {
  test.each([
    ["<a/>", ""],
    ["<a> 007 </a>", " 007 "],
    ["<a>1<!--x-->&lt;<![CDATA[&]]><?pi?></a>", "1<&"],
    ['<a x="1"/>', { "@x": "1" }],
    ['<a x="true" xmlns:p="urn:p">text</a>', { "@x": "true", "@xmlns:p": "urn:p", "#text": "text" }],
    ["<a>\n <b>1</b>\n <c/>\n <b>2</b>\n</a>", { b: ["1", "2"], c: "" }],
    ["<a>1 <b>2</b> <b>3</b>.</a>", { b: ["2", "3"], "#text": "1 2 3." }],
    ["<a>H<sub>2</sub>O is <i>not</i> safe</a>", { sub: "2", i: "not", "#text": "H2O is not safe" }],
    ["<a>1<b x='y'><c>2</c><![CDATA[3]]></b><!--4--></a>", { b: { "@x": "y", c: "2", "#text": "23" }, "#text": "123" }],
    ["<a>.<b><i>1</i> <i>2</i></b></a>", { b: { i: ["1", "2"], "#text": "1 2" }, "#text": ".1 2" }],
    ['<a xml:space="preserve"> <b/></a>', { "@xml:space": "preserve", b: "", "#text": " " }],
  ])("%j", (source, a) => expect(toObject(parse(source))).toEqual({ a }));

  test("arrays names the children that are always in one", () => {
    expect(toObject(parse("<a><b><a/></b><c/></a>"), { arrays: ["a", "b"] })).toEqual({
      a: { b: [{ a: [""] }], c: "" },
    });
  });
});

describe("with a DTD, the shape depends on it alone", () => {
  const DTD = `<!ELEMENT r (one?, many*, (twice, twice?)?, note?, p?, br?, box?, any?)><!ELEMENT one (#PCDATA)>
    <!ELEMENT many (#PCDATA)><!ELEMENT twice (#PCDATA)><!ELEMENT note (#PCDATA)><!ELEMENT p (#PCDATA|one)*>
    <!ELEMENT br EMPTY><!ELEMENT box (one?)><!ELEMENT any ANY>
    <!ATTLIST note lang CDATA #IMPLIED><!ATTLIST br clear NMTOKEN " all ">`;
  test.each([
    ["<one>1</one><many>2</many>", { one: "1", many: ["2"] }],
    ["<twice/>", { twice: [""] }],
    ["<note>text</note>", { note: { "#text": "text" } }],
    ["<note lang='en'/>", { note: { "@lang": "en", "#text": "" } }],
    ["<p>text</p>", { p: { "#text": "text" } }],
    ["<p><one>1</one> <one>2</one></p>", { p: { one: ["1", "2"], "#text": "1 2" } }],
    ["<p><one>1</one></p>", { p: { one: ["1"], "#text": "1" } }],
    ["<p><one/></p>", { p: { one: [""] } }],
    ["<br/>", { br: { "@clear": "all" } }],
    ["\n<box>\n</box>\n", { box: {} }],
    ["<any><one/> <one/></any>", { any: { one: ["", ""], "#text": " " } }],
    ["<any><one/></any>", { any: { one: [""] } }],
  ])("%j", (content, r) => expect(toObject(parse(`<!DOCTYPE r [${DTD}]><r>${content}</r>`))).toEqual({ r }));

  test("what the DTD does not allow is kept too", () => {
    expect(toObject(parse(`<!DOCTYPE r [${DTD}]><r>stray<one x="">1</one><one>2</one><other/></r>`))).toEqual({
      r: { one: [{ "@x": "", "#text": "1" }, "2"], other: "", "#text": "stray12" },
    });
  });
});

test("the names of Object's properties are ordinary keys", () => {
  const source = "<__proto__><__proto__ x=''/><constructor/><toString/><toString/></__proto__>";
  const object = toObject(parse(source));
  expect(JSON.stringify(object)).toBe('{"__proto__":{"__proto__":{"@x":""},"constructor":"","toString":["",""]}}');
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test("an element gives its own value, and another node its text", () => {
  const root = parse("<a x='1'>text</a>").documentElement;
  expect([root, root.firstChild!, root.attributes[0]].map((node) => toObject(node))).toEqual([
    { "@x": "1", "#text": "text" },
    "text",
    "1",
  ]);
});

test("a wrong argument is named", () => {
  expect(() => toObject("<a/>" as never)).toThrow("toObject needs a node");
  for (const arrays of ["a" as never, ["a/b"]])
    expect(() => toObject(parse("<a/>"), { arrays })).toThrow("the option arrays must be an array of element names");
});

test("without a DTD, a space between children is text where their parent's name holds text elsewhere", () => {
  expect(toObject(parse("<r><t>a</t><t><i>E. coli</i> <b>K12</b></t><u><x>1</x> <y>2</y></u></r>"))).toEqual({
    r: { t: ["a", { i: "E. coli", b: "K12", "#text": "E. coli K12" }], u: { x: "1", y: "2" } },
  });
});
