import { edit, parse, serialize, validate, xml } from "xmlvet";
import { covered, thrown } from "../../support/outcome";
import { edited } from "./edited";

const reindented = (source: string, indent?: string | number) => edited(source, (e) => e.reindent(indent));
const DTD = `<!ELEMENT r ANY><!ELEMENT list (list|p|pre|br)*><!ELEMENT p (#PCDATA|list|br)*><!ELEMENT pre (br*)>
<!ELEMENT br EMPTY><!ATTLIST pre xml:space (preserve) #FIXED "preserve">`;

describe.each([
  ["the editor", reindented],
  ["serialize", (source: string, indent: string | number = 2) => serialize(parse(source), { indent })],
])("%s", (_, layOut) => {
  function expectLayout(source: string, expected: string) {
    const result = layOut(source);
    expect(result.replace(/^<!DOCTYPE[^]*\]>\s*/, "")).toBe(expected);
    expect(layOut(result)).toBe(result);
  }

  test.each([
    ["<a><b><c/></b> \t<d>text</d></a>", "<a>\n  <b>\n    <c/>\n  </b>\n  <d>text</d>\n</a>"],
    ["<a><b> </b><c>1<d><e/></d></c></a>", "<a>\n  <b> </b>\n  <c>1<d><e/></d></c>\n</a>"],
    ["<a><b/><![CDATA[ ]]></a>", "<a><b/><![CDATA[ ]]></a>"],
    ["<a><b/>&#32;<c/></a>", "<a><b/>&#32;<c/></a>"],
    ["<a><!--1--><b>1\n2</b><?pi?></a>", "<a>\n  <!--1-->\n  <b>1\n2</b>\n  <?pi?>\n</a>"],
    [
      "<html><ul><li><b>un</b><i>able</i></li></ul></html>",
      "<html>\n  <ul>\n    <li><b>un</b><i>able</i></li>\n  </ul>\n</html>",
    ],
    [
      '<a xml:space="preserve"><b><c/></b><b xml:space="default"><c/></b></a>',
      '<a xml:space="preserve"><b><c/></b><b xml:space="default">\n    <c/>\n  </b></a>',
    ],
  ])("lays out a document with no DTD and no layout: %j", expectLayout);

  test.each([
    ["<a>\n<x><b>un</b><i>able</i></x>\n</a>", "<a>\n  <x><b>un</b><i>able</i></x>\n</a>"],
    ["<a><b><c/></b> <e/>\n\n\t<d/></a>", "<a><b><c/></b> <e/>\n\n  <d/></a>"],
    ["<a>\n<b/> <!--2-->\n<?pi?>\n   </a>", "<a>\n  <b/> <!--2-->\n  <?pi?>\n</a>"],
    ["<a>\n<x>\n<b>\n<c/></b></x>\n<x>text</x>\n</a>", "<a>\n  <x>\n<b>\n<c/></b></x>\n  <x>text</x>\n</a>"],
    ["<a>\n<address>\n<b/>\n</address>\n</a>", "<a>\n  <address>\n    <b/>\n  </address>\n</a>"],
  ])("changes only the indentation of a document with no DTD: %j", expectLayout);

  test.each([
    ['r xmlns="http://docbook.org/ns/docbook"', "screen"],
    ['r xmlns:d="http://docbook.org/ns/docbook"', "d:address"],
    ["chapter", "funcsynopsisinfo"],
    ['r xmlns="http://www.w3.org/1999/xhtml"', "p"],
    ["html", "pre"],
    ['r xmlns="http://www.w3.org/2000/svg"', "text"],
    ["svg", "text"],
    ["r", "programlisting"],
    ["topic", "codeblock"],
  ])("in <%s>, leaves <%s>", (root, name) => {
    const around = (indent: string) =>
      `<${root}>\n${indent}<${name}>\n<x>$</x>\n <y>ls</y></${name}>\n</${root.split(" ")[0]}>`;
    expectLayout(around(""), around("  "));
  });

  test("refuses to make a small document huge", () => {
    const { code, message } = thrown(() => layOut("<a>".repeat(9999) + "</a>".repeat(9999)));
    expect([code, message]).toEqual(["limit-exceeded", expect.stringContaining("maxExpansionRatio")]);
  });

  test.each([
    ["<list><p><br/><br/></p><br/></list>", "<list>\n  <p><br/><br/></p>\n  <br/>\n</list>"],
    ["<p>1<list><br/></list></p>", "<p>1<list>\n    <br/>\n  </list></p>"],
    ["<list><pre><br/></pre></list>", "<list>\n  <pre><br/></pre>\n</list>"],
    ["<r><br/></r>", "<r><br/></r>"],
    ["<list><list>\n\n\t</list><list> </list></list>", "<list>\n  <list>\n\n  </list>\n  <list> </list>\n</list>"],
    ["<list><br/> \n \n<br/></list>", "<list>\n  <br/>\n\n  <br/>\n</list>"],
    ["<list><stranger><br/></stranger></list>", "<list>\n  <stranger><br/></stranger>\n</list>"],
    ["<list>stray<br/></list>", "<list>stray<br/></list>"],
  ])("changes only element content with a DTD: %j", (root, expected) => {
    expectLayout(`<!DOCTYPE list [${DTD}]>${root}`, expected);
  });

  test.each([
    ["\t", "\t"],
    [4, "    "],
    [0, ""],
  ])("takes the indent %j", (indent, written) =>
    expect(layOut("<a><b/></a>", indent)).toBe(`<a>\n${written}<b/>\n</a>`),
  );

  test.each([-1, 1.5, 17, "x", "\n", null])("refuses the indent %j", (indent) => {
    expect(() => layOut("<a/>", indent as never)).toThrow(/^indent must be/);
  });

  test.each([
    ['<!DOCTYPE a SYSTEM "a.dtd"><a><b/></a>', "a.dtd"],
    ['<!DOCTYPE a [<!ELEMENT a (b)><!ENTITY % more SYSTEM "more.ent">%more;]><a><b/></a>', "%more;"],
  ])("refuses a DTD that was not fully read: %s", (source, place) => {
    const error = thrown(() => layOut(source));
    expect(error.message).toMatch(/^only the whole DTD tells/);
    expect(covered(source, error)).toContain(place);
  });
});

test("a standalone document stays valid", () => {
  const options = { resolver: () => "<!ELEMENT a (b)>" };
  const source = (standalone: string) =>
    `<?xml version="1.0" standalone="${standalone}"?><!DOCTYPE a SYSTEM "a.dtd" [<!ELEMENT b (c)><!ELEMENT c EMPTY>]><a><b><c/></b></a>`;
  const result = edited(source("yes"), (e) => e.reindent(), options);
  expect(result).toContain("<a><b>\n    <c/>\n  </b></a>");
  expect(validate(parse(result, options))).toEqual([]);
  expect(edited(source("no"), (e) => e.reindent(), options)).toContain("<a>\n  <b>");
});

test("the editor keeps the prolog, tags, references and line ends", () => {
  const prolog = `<?xml version='1.0'?>\r\n\r\n<!DOCTYPE a [<!ENTITY e "<b><c/></b>">]>  `;
  expect(reindented(`${prolog}<a\r\nx='&#65;' >&e;<b></b ></a>\r\n\r\n`)).toBe(
    `${prolog}<a\r\nx='&#65;' >\r\n  &e;\r\n  <b></b >\r\n</a>\r\n\r\n`,
  );
  expect(edit(parse("<a>\n  <b/>\n</a>")).reindent().edits).toEqual([]);
});

test.each([
  ['<a>\n<b x="1"\n   y="2\n3"\n/>\n</a>', '<a>\n  <b x="1"\n     y="2\n3"\n  />\n</a>'],
  ['<a>\r\n\t\t\t<b\r\n\t\t\t\tx="1"\r\n\r\ny="2"/>\r\n</a>', '<a>\r\n  <b\r\n  \tx="1"\r\n\r\ny="2"/>\r\n</a>'],
  ['<a>\n<b x="1"\n   y="2"><c\n      z="3"/></b>\n</a>', '<a>\n  <b x="1"\n     y="2"><c\n        z="3"/></b>\n</a>'],
  ['<a>\n  <b x="1"\n y="2"/>\n<c/>\n</a>', '<a>\n  <b x="1"\n y="2"/>\n  <c/>\n</a>'],
  [
    '<!DOCTYPE a [<!ELEMENT a (b)>]>\n<a><b x="1"\n      y="2"/></a>',
    '<!DOCTYPE a [<!ELEMENT a (b)>]>\n<a>\n  <b x="1"\n     y="2"/>\n</a>',
  ],
])("wrapped attributes move with their tag, and values stay: %j", (source, expected) => {
  expect([reindented(source), reindented(expected)]).toEqual([expected, expected]);
});

test("the editor reindents after its other changes, whenever it was asked", () => {
  const result = edited("<a><b/><c><d/></c></a>", (e, the) =>
    e
      .reindent()
      .wrap(the("b"), "w")
      .append(the("b"), xml`<x><y/></x>`)
      .append(the("c"), "text"),
  );
  expect(result).toBe(
    "<a>\n  <w>\n    <b>\n      <x>\n        <y/>\n      </x>\n    </b>\n  </w>\n  <c><d/>text</c>\n</a>",
  );
});

test("serialize lays an element out from the margin, by where it stands", () => {
  const [inElements, inText] = parse("<a><b><c/></b><p>1<b><c/></b></p></a>").getElementsByTagName("b");
  expect([inElements, inText].map((b) => serialize(b, { indent: 1 }))).toEqual(["<b>\n <c/>\n</b>", "<b><c/></b>"]);
  expect(() => serialize(inText, { indent: 1, form: "canonical" })).toThrow("cannot have an indent");
});
