import { parse, XmlError } from "xmlvet";
import { canonical, covered, fatal } from "../support/outcome";

test.each([
  ["<a\n/>", "<a></a>"],
  ["<a b = '\"' c=\"'>\" ></a\n>", `<a b="&quot;" c="'&gt;"></a>`],
  ["<a>1\r\n2\r3\n4&#13;</a>", "<a>1&#10;2&#10;3&#10;4&#13;</a>"],
  ["<a b='1\r\n2\t3&#10;&#x9;'/>", '<a b="1 2 3&#10;&#9;"></a>'],
  ["<a>&lt;&gt;&amp;&apos;&quot;&#x1D11E;&#0065;</a>", "<a>&lt;&gt;&amp;'&quot;𝄞A</a>"],
  ["<a>]] > ]>]]</a>", "<a>]] &gt; ]&gt;]]</a>"],
  ["<a><![CDATA[<&\r\n]]]]></a>", "<a>&lt;&amp;&#10;]]</a>"],
  ["<?xml-model x?><!----><a><?p?><?q  a ? >?></a><?r?>", "<?xml-model x?><a><?p ?><?q a ? >?></a><?r ?>"],
  ["<?xml version='1.7' standalone='no' ?><a/>", "<a></a>"],
  ["<é·𐀀 :_-.0=''/>", '<é·𐀀 :_-.0=""></é·𐀀>'],
  ["<a>\x7f\x85\u2028\ufffd\ufeff</a>", "<a>\x7f\x85\u2028\ufffd\ufeff</a>"],
  ["<Aa><BB/><Aa/></Aa>", "<Aa><BB></BB><Aa></Aa></Aa>"],
])("reads %j", (xml, expected) => {
  expect(canonical(parse(xml))).toBe(expected);
});

test.each([
  ["<a b='1'c='2'/>", "syntax-error", "c"],
  ["<a b/>", "syntax-error", "/"],
  ["<a / >", "syntax-error", " "],
  ["<a></ a>", "syntax-error", " "],
  ["<a></ab>", "mismatched-end-tag", "</ab>"],
  ["<ab></a>", "mismatched-end-tag", "</a>"],
  ["<a><1/></a>", "unescaped-less-than", "<"],
  ["<a>?x=1&y=2</a>", "unescaped-ampersand", "&y"],
  ["<a b='&'/>", "unescaped-ampersand", "&"],
  ["<a>&#X41;</a>", "syntax-error", "&#"],
  ["<a>&#xD800;</a>", "invalid-character-reference", "&#xD800;"],
  ["<a>&#x110000;</a>", "invalid-character-reference", "&#x110000;"],
  ["<a>&#4294967361;</a>", "invalid-character-reference", "&#4294967361;"],
  ["<a><!-- x ---></a>", "double-hyphen-in-comment", "--"],
  ["<a><![cdata[x]]></a>", "syntax-error", "<!"],
  ["<a><![CDATA[x]]</a>", "unclosed-markup", "<"],
  ["<a><?XML x?></a>", "invalid-xml-declaration", "<?XML"],
  ["<a><?p!?></a>", "syntax-error", "!"],
  ["<a b='1/>", "unclosed-markup", "'"],
  ["text<a/>", "content-outside-root", "t"],
  ["<a/>&#32;", "content-outside-root", "&"],
  ["<![CDATA[]]><a/>", "syntax-error", "<!"],
  ["<!doctype a><a/>", "syntax-error", "<!doctype"],
  ["<!DOCTYPE a><!DOCTYPE a><a/>", "syntax-error", "<!DOCTYPE"],
  ["<?xml version='1.0' standalone='yes' encoding='UTF-8'?><a/>", "invalid-xml-declaration", "e"],
  ["<?xml version='1.0' standalone='YES'?><a/>", "invalid-xml-declaration", "YES"],
  ["<!DOCTYPE a PUBLIC '{' 's'><a/>", "syntax-error", "{"],
  ["<!DOCTYPE a PUBLIC 'p'><a/>", "syntax-error", ">"],
  ["<!DOCTYPE a [<!ELEMENT a (b,c|d)>]><a/>", "syntax-error", "|"],
  ["<!DOCTYPE a [<!ELEMENT a (#PCDATA|b)>]><a/>", "syntax-error", ">"],
  ["<!DOCTYPE a [<!ELEMENT a (b|#PCDATA)*>]><a/>", "syntax-error", "#"],
  ["<!DOCTYPE a [<!ELEMENT a (b) *>]><a/>", "syntax-error", "*"],
  ["<!DOCTYPE a [<!ATTLIST a b NAME #IMPLIED>]><a/>", "syntax-error", "NAME"],
  ["<!DOCTYPE a [<!ATTLIST a b CDATA '<'>]><a/>", "less-than-in-attribute", "<"],
  ["<!DOCTYPE a [<!ENTITY % p SYSTEM 's' NDATA n>]><a/>", "syntax-error", "N"],
  ["<!DOCTYPE a [<![INCLUDE[]]>]><a/>", "syntax-error", "<!["],
])("refuses %j as %s", (xml, code, marked) => {
  const diagnostic = fatal(xml);
  expect([diagnostic.code, covered(xml, diagnostic)]).toEqual([code, marked]);
});

describe.each(["\0", "\x1b", "\ufffe", "\uffff", "\ud800", "\udc00"])("the character %j", (bad) => {
  const places = ["<a>_</a>", "<a b='_'/>", "<a><!--_--></a>", "<a><?p _?></a>", "<a><![CDATA[_]]></a>", "<a/>_"];
  const inDtd = ["<!DOCTYPE a [<!ENTITY e '_'>]><a/>", "<!DOCTYPE a SYSTEM '_'><a/>"];
  test.each([...places, ...inDtd])("is refused in %s, after a short or a long run", (template) => {
    for (const run of ["", " ".repeat(5000)]) {
      const xml = template.replace("_", run + bad);
      expect(fatal(xml)).toMatchObject({ code: "invalid-character", location: { offset: xml.indexOf(bad) } });
    }
  });
});

test.each(["<\u0132/>", "<a\u203f/>", "<𐀀/>", "<?xml version='1.1'?><a/>"])("only the fifth edition has %j", (xml) => {
  expect(parse(xml).documentElement.childNodes).toEqual([]);
  expect(fatal(xml, { edition: 2 }).severity).toBe("fatal");
});

test.each([
  ["<a: xmlns:a='u'/>", "invalid-qualified-name"],
  ["<a xmlns:='u'/>", "invalid-qualified-name"],
  ["<a:1 xmlns:a='u'/>", "invalid-qualified-name"],
  ["<?a:b?><a/>", "invalid-qualified-name"],
  ["<!DOCTYPE a [<!ENTITY a:b ''>]><a/>", "invalid-qualified-name"],
  ["<!DOCTYPE a [<!NOTATION a:b SYSTEM ''>]><a/>", "invalid-qualified-name"],
  ["<a><b xmlns:p='u'/><c p:d=''/></a>", "unbound-prefix"],
  ["<xmlns:a/>", "reserved-namespace"],
  ["<a xmlns='http://www.w3.org/XML/1998/namespace'/>", "reserved-namespace"],
  ["<a xmlns='http://www.w3.org/2000/xmlns/'/>", "reserved-namespace"],
  ["<a xmlns:xmlns='u'/>", "reserved-namespace"],
  ["<!DOCTYPE a [<!ATTLIST a xmlns:q NMTOKEN ' u '>]><a xmlns:p='u' p:b='' q:b=''/>", "duplicate-namespaced-attribute"],
])("only strictNamespaces refuses %j", (xml, code) => {
  expect(parse(xml).nodeType).toBe(9);
  expect(fatal(xml, { strictNamespaces: true }).code).toBe(code);
});

test.each([
  [[undefined], /must be a string or a Uint8Array/],
  [["<a/>", { edition: 4 }], /edition must be 5 or 2/],
  [["<a/>", { resolver: {} }], /resolver must be a function/],
  [["<a/>", { limits: { maxDeep: 1 } }], /no limit "maxDeep"/],
  [["<a/>", { limits: { maxDepth: NaN } }], /maxDepth must be a number/],
])("a wrong argument is named: %j", (args, message) => {
  expect(() => Reflect.apply(parse, null, args)).toThrow(message);
});

// The scanner takes several characters at a time, so each place within such a stride is a case of its own.
describe.each(Array.from({ length: 10 }, (_, count) => "x".repeat(count)))("after %j", (run) => {
  test.each(["\0", "\x1f", "\ud800", "\uffff", "<", "&"])("%j is refused in a value and in text", (bad) => {
    for (const xml of [`<a b="${run}${bad}yyyyyyyy "/>`, `<a>${run}${bad} yyyyyyyy</a>`])
      expect(() => parse(xml)).toThrow(XmlError);
  });

  test("what ends or changes a run is seen", () => {
    const { documentElement: a } = parse(`<a b="${run}'\t語${run}" c='${run}"'>${run}]\r${run}&lt;</a>`);
    expect([a.getAttribute("b"), a.getAttribute("c"), a.textContent]).toEqual([
      `${run}' 語${run}`,
      `${run}"`,
      `${run}]\n${run}<`,
    ]);
    expect(fatal(`<a>${run}]]>yyyyyyyy</a>`).code).toBe("cdata-end-in-text");
  });

  test("every other character stands for itself", () => {
    const ascii = Array.from({ length: 96 }, (_, i) => String.fromCharCode(32 + i)).filter((c) => !'<&"'.includes(c));
    for (const character of [...ascii, "\u7fff", "\u8000", "\u803c", "\ud7ff", "\ue000", "\ufffd", "𐀀"]) {
      const text = `${run}${character}yyyy`;
      const { documentElement: a } = parse(`<a b="${text}">${text}</a>`);
      expect([a.getAttribute("b"), a.textContent]).toEqual([text, text]);
    }
  });

  test("a name is not taken for the one that came in its place before", () => {
    const names = ["", "", "", "b", "", "", "é", "", "", "𐀀", "", "c", "d"].map((end) => `aa${run}${end}`);
    const { children } = parse(
      `<r>${names.map((name) => `<p><${name} ${name}=""/></p>`).join("")}</r>`,
    ).documentElement;
    const found = children.map(({ children: [child] }) => [child.tagName, child.attributes[0].name]);
    expect(found).toEqual(names.map((name) => [name, name]));
  });

  test("an end tag that differs in one place does not match", () => {
    expect(fatal(`<${run}ayy></${run}byy>`).code).toBe("mismatched-end-tag");
    expect(fatal(`<${run}a></${run}b>`).code).toBe("mismatched-end-tag");
    expect(parse(`<${run}翻></${run}翻>`).documentElement.tagName).toBe(`${run}翻`);
  });
});

test.each([
  ["<!ELEMENT a ANY>", "if this whole file is a DTD"],
  ["</a>", 'but found "</"'],
  ["<![CDATA[a]]>", 'but found "<!"'],
])("%s in place of the root is named for what it is", (xml, message) => {
  expect(fatal(xml).message).toContain(message);
});
