import { edit, parse, serialize, xml } from "xmlvet";
import { canonical, covered, thrown } from "../../support/outcome";
import { type Change, edited, editorFor, refused } from "./edited";

type Case = [before: string, change: Change, after: string];

test("all that is not changed stays as it is written, and so does the tree", () => {
  const source = `<?xml version='1.0'?>\r\n<!DOCTYPE a [ <!ENTITY e "&#38;#38;"> ]>\r<!-- c --><a  x = 'old'\ty="&e;" ><b></b >&e;&#x41;<![CDATA[]]></a>\n\n`;
  const document = parse(source, { url: "file:///doc.xml" });
  const before = canonical(document);
  const editor = edit(document);
  expect([editor.toString(), editor.edits]).toEqual([source, []]);
  expect(editor.setAttribute(document.documentElement, "x", "new")).toBe(editor);
  expect(editor.toString()).toBe(source.replace("old", "new"));
  const start = source.indexOf("old");
  expect(editor.edits).toEqual([{ url: "file:///doc.xml", start, end: start + 3, text: "new" }]);
  expect([canonical(document), edit(document).toString()]).toEqual([before, source]);
});

describe("attributes", () => {
  const DEFAULT = '<!DOCTYPE a [<!ATTLIST a x CDATA "1">]>';
  test.each<Case>([
    [`<a x='1'/>`, (e, the) => e.setAttribute(the("a"), "x", `'"<&`), `<a x='&apos;"&lt;&amp;'/>`],
    [`<a x="1"/>`, (e, the) => e.setAttribute(the("a"), "x", `'"\t\n\r`), `<a x="'&quot;&#9;&#10;&#13;"/>`],
    [`<a x="&#65;"/>`, (e, the) => e.setAttribute(the("a"), "x", "A"), `<a x="&#65;"/>`],
    [`<a />`, (e, the) => e.setAttribute(the("a"), "x", 1).setAttribute(the("a"), "y", ""), `<a x="1" y="" />`],
    [
      `<a x="1"\r\n   y="2">.</a>`,
      (e, the) => e.setAttribute(the("a"), "z", 3),
      `<a x="1"\r\n   y="2"\r\n   z="3">.</a>`,
    ],
    [`${DEFAULT}<a/>`, (e, the) => e.setAttribute(the("a"), "x", "1"), `${DEFAULT}<a x="1"/>`],
    [`${DEFAULT}<a/>`, (e, the) => e.removeAttribute(the("a"), "x").removeAttribute(the("a"), "y"), `${DEFAULT}<a/>`],
    [`<a x="1" y="2"/>`, (e, the) => e.removeAttribute(the("a"), "x"), `<a y="2"/>`],
    [`<a x="1"\n   y="2"/>`, (e, the) => e.removeAttribute(the("a"), "y"), `<a x="1"/>`],
    [`<a x="1"/>`, (e, the) => e.removeAttribute(the("a"), "x").setAttribute(the("a"), "y", 2), `<a y="2"/>`],
    [`<a x='1'/>`, (e, the) => e.setAttribute(the("a"), "y", `"'`), `<a x='1' y='"&apos;'/>`],
    [`<a/>`, (e, the) => e.removeAttribute(the("a"), "x").setAttribute(the("a"), "x", 1), `<a x="1"/>`],
    [`<a/>`, (e, the) => e.setAttribute(the("a"), "__proto__", "$&"), `<a __proto__="$&amp;"/>`],
  ])("%j becomes what it should (%#)", (before, change, after) => expect(edited(before, change)).toBe(after));

  test("a value with a reference that was not read can be set to what the tree shows of it", () => {
    const source = '<!DOCTYPE a SYSTEM "a.dtd"><a x="1&unread;"/>';
    const result = edited(source, (e, the) => e.setAttribute(the("a"), "x", "1"));
    expect(result).toBe(source.replace("&unread;", ""));
  });
});

test("a value or a text that is set to what it was keeps its unread references and CDATA sections", () => {
  const source = '<!DOCTYPE a SYSTEM "a.dtd"><a x="1&unread;">1&unread;<![CDATA[<]]></a>';
  const change: Change = (e, the) =>
    e.setAttribute(the("a"), "x", the("a").getAttribute("x")!).replaceChildren(the("a"), the("a").textContent);
  expect(edited(source, change, { keepUnreadEntities: true })).toBe(source);
});

describe("content", () => {
  test.each<Case>([
    ["<a/>", (e, the) => e.append(the("a"), xml`<b/>`, "text", xml`<c/>`), "<a><b/>text<c/></a>"],
    ["<a><b/></a>", (e, the) => e.append(the("b"), []).removeAttribute(the("b"), "x").remove(the("b")), "<a></a>"],
    ["<a ></a\n>", (e, the) => e.rename(the("a"), "名"), "<名 ></名\n>"],
    ["<a x='1' />", (e, the) => e.append(the("a"), "1 < 2 & ]]>\r"), "<a x='1'>1 &lt; 2 &amp; ]]&gt;&#13;</a>"],
    ["<a/>", (e, the) => e.prepend(the("a"), 0).rename(the("a"), "b"), "<b>0</b>"],
    ["<a/>", (e, the) => e.replaceChildren(the("a"), []).append(the("a"), ""), "<a/>"],
    [
      "<a>.</a>",
      (e, the) => e.append(the("a"), 1).append(the("a"), 2).prepend(the("a"), 3).prepend(the("a"), 4),
      "<a>43.12</a>",
    ],
    [
      "<a><b/></a>",
      (e, the) => e.before(the("b"), 1).before(the("b"), 2).after(the("b"), 3).after(the("b"), 4),
      "<a>12<b/>43</a>",
    ],
    ["<a><b/></a>", (e, the) => e.replaceWith(the("b"), ["x", [xml`<c/>`]]).after(the("b"), "y"), "<a>x<c/>y</a>"],
    ["<a>1<b/>2</a>", (e, the) => e.replaceChildren(the("a"), "3").append(the("a"), "4"), "<a>34</a>"],
    ["<a>&#65;</a>", (e, the) => e.replaceChildren(the("a"), "A"), "<a>&#65;</a>"],
    ["<a>1 <b/> 2</a>", (e, the) => e.remove(the("b")), "<a>1  2</a>"],
    ["<a>1</a>", (e, the) => e.wrap(the("a").firstChild!, "b").wrap(the("a"), "c"), "<c><a><b>1</b></a></c>"],
    [
      "<a><b/></a>",
      (e, the) => e.wrap(the("b"), "c").wrap(the("b"), "d").after(the("b"), 1),
      "<a><c><d><b/>1</d></c></a>",
    ],
    ["<a>1<b x=''>2<c/></b>3</a>", (e, the) => e.unwrap(the("b")).rename(the("c"), "d"), "<a>12<d/>3</a>"],
    [
      "<a><b  x='1'>&#65;</b><c/></a>",
      (e, the) => e.remove(the("b")).append(the("c"), the("b")),
      "<a><c><b  x='1'>&#65;</b></c></a>",
    ],
    ["<a><b/></a>", (e, the) => e.replaceWith(the("a"), the("b")), "<b/>"],
    ["<a>\r\n.</a>", (e, the) => e.append(the("a"), "1\n2"), "<a>\r\n.1\r\n2</a>"],
  ])("%j becomes what it should (%#)", (before, change, after) => expect(edited(before, change)).toBe(after));

  test.each<Case>([
    ["<a>]]<b/>></a>", (e, the) => e.remove(the("b")), "]]>"],
    ["<a>]<b>]</b>></a>", (e, the) => e.unwrap(the("b")), "]]>"],
    ["<a>></a>", (e, the) => e.prepend(the("a"), ["]", "]"]), "]]>"],
    ["<a>.\r<b/>\n.</a>", (e, the) => e.remove(the("b")), ".\n\n."],
  ])("texts that come to meet in %j keep their characters", (before, change, text) => {
    expect(parse(edited(before, change)).documentElement.textContent).toBe(text);
  });
});

describe("lines", () => {
  const LIST = "<a>\n\t<b/>\n\t<c/> <!-- c -->\n\t<d>\n\t\t<e/>\n\t</d>\n\t<f>\n\t</f>\n</a>\n";
  const cases: [old: string, change: Change, replacement: string][] = [
    ["\t<b/>\n", (e, the) => e.remove(the("b")), ""],
    ["<c/>", (e, the) => e.remove(the("c")), ""],
    ["\t<c/> <!-- c -->\n", (e, the) => e.remove(the("c")).remove(the("c").nextSibling!.nextSibling!), ""],
    ["\t<b/>\n", (e, the) => e.before(the("b"), xml`<x/><y/>`), "\t<x/>\n\t<y/>\n\t<b/>\n"],
    ["\t<b/>\n", (e, the) => e.after(the("b"), xml` <x/> `), "\t<b/>\n\t<x/>\n"],
    ["\t<c/>", (e, the) => e.after(the("c"), xml`<x/>`), "\t<c/>\n\t<x/>"],
    ["\t<b/>\n", (e, the) => e.replaceWith(the("b"), [xml`<x/>`, xml`<!--y-->`]), "\t<x/>\n\t<!--y-->\n"],
    ["<a>\n", (e, the) => e.prepend(the("a"), xml`<x/>`), "<a>\n\t<x/>\n"],
    ["\t\t<e/>\n", (e, the) => e.append(the("d"), xml`<x/>`), "\t\t<e/>\n\t\t<x/>\n"],
    ["\t\t<e/>\n", (e, the) => e.remove(the("e")).append(the("d"), xml`<x/>`), "\t\t<x/>\n"],
    ["\t\t<e/>\n", (e, the) => e.replaceChildren(the("d"), xml`<x/><y/>`), "\t\t<x/>\n\t\t<y/>\n"],
    ["<f>\n", (e, the) => e.append(the("f"), xml`<x/>`), "<f>\n\t\t<x/>\n"],
    ["\t<d>\n\t\t<e/>\n\t</d>\n", (e, the) => e.unwrap(the("d")), "\t\t<e/>\n"],
    ["\t<b/>\n", (e, the) => e.remove(the("b")).remove(the("b").nextSibling!), ""],
    ["\t<b/>\n", (e, the) => e.remove(the("b")).remove(the("b").previousSibling!), ""],
    ["<b/>", (e, the) => e.unwrap(the("b")).append(the("b"), "text"), "text"],
    ["<b/>", (e, the) => e.unwrap(the("b")).before(the("b"), "text"), "text"],
    ["<b/>", (e, the) => e.after(the("b"), ["text", xml`<x/>`]), "<b/>text<x/>"],
  ];
  test.each(cases)("in element content, the lines around %j stay whole (%#)", (old, change, replacement) => {
    for (const end of ["\n", "\r\n", "\r"])
      expect(edited(LIST.replaceAll("\n", end), change)).toBe(LIST.replace(old, replacement).replaceAll("\n", end));
  });

  test.each([
    "<a>text\n  <b/>\n</a>",
    "<a xml:space='preserve'>\n  <b/>\n</a>",
    "<!DOCTYPE a [<!ELEMENT a (#PCDATA|b)*>]><a>\n  <b/>\n</a>",
  ])("in %j, white space is text, and is neither added nor removed", (source) => {
    expect(edited(source, (e, the) => e.remove(the("b")))).toBe(source.replace("<b/>", ""));
    expect(edited(source, (e, the) => e.after(the("b"), xml`<b/>`))).toBe(source.replace("<b/>", "<b/><b/>"));
  });

  test("a reference to an entity gets a line", () => {
    const source = '<!DOCTYPE a [<!ELEMENT a (b*)><!ENTITY b "<b/>">]><a>\n  &b;\n</a>';
    expect(edited(source, (e, the) => e.append(the("a"), xml`&b;`))).toBe(source.replace("&b;", "&b;\n  &b;"));
  });

  test("a comment in the prolog gets a line, and takes it away", () => {
    const source = "<?xml version='1.0'?>\n<!--old-->\n<a/>\n";
    const change: Change = (e, the) => e.remove(the("a").previousSibling!).before(the("a"), xml`<!--new-->`);
    expect(edited(source, change)).toBe(source.replace("old", "new"));
  });
});

describe("nodes of another document", () => {
  const other = parse(
    `<!DOCTYPE r [<!ENTITY e "<i>e</i>"><!ATTLIST plain x CDATA "1">]>
    <r xmlns:p="urn:p" xmlns:q="urn:q" xmlns:unused="urn:u"><p:n q:x="">&e;</p:n><plain/><s xmlns="urn:d"><t/></s></r>`,
  );
  const t = () => other.getElementsByTagName("t")[0];
  const copy = (source: string, name: string) =>
    edited(source, (e, the) => e.append(the("a"), other.getElementsByTagName(name)[0]));

  test.each([
    ["<a>", "p:n", '<p:n xmlns:p="urn:p" xmlns:q="urn:q" q:x=""><i>e</i></p:n>'],
    ['<a xmlns:p="urn:p" xmlns:q="urn:other">', "p:n", '<p:n xmlns:q="urn:q" q:x=""><i>e</i></p:n>'],
    ["<a>", "t", '<t xmlns="urn:d"/>'],
    ['<a xmlns="urn:d">', "t", "<t/>"],
    ['<a xmlns="urn:d">', "plain", '<plain xmlns="" x="1"/>'],
    ['<!DOCTYPE a [<!ATTLIST plain x CDATA "1">]><a>', "plain", "<plain/>"],
  ])("in %s, <%s> brings what it needs", (start, name, written) => {
    expect(copy(`${start}</a>`, name)).toBe(`${start}${written}</a>`);
  });

  test.each<[change: Change, root: string]>([
    [(e, the) => e.append(the("a"), t()), "<a><t/></a>"],
    [(e, the) => e.append(the("a"), t()).rename(the("a"), "b"), '<b><t xmlns="urn:d"/></b>'],
    [(e, the, { doctype }) => e.append(the("a"), t()).remove(doctype!), '<a><t xmlns="urn:d"/></a>'],
    [(e, the) => e.append(the("a"), xml`<c>${t()}</c>`), '<a><c><t xmlns="urn:d"/></c></a>'],
  ])("the defaults that count are those of the result (%#)", (change, root) => {
    const doctype = '<!DOCTYPE a [<!ATTLIST a xmlns CDATA "urn:d"><!ATTLIST c xmlns CDATA "urn:c">]>';
    expect(edited(`${doctype}<a/>`, change).replace(doctype, "")).toBe(root);
  });

  test("the declarations of a template, and those that were changed, count", () => {
    expect(edited("<a/>", (e, the) => e.append(the("a"), xml`<b xmlns="urn:d">${t()}</b>`))).toBe(
      '<a><b xmlns="urn:d"><t/></b></a>',
    );
    expect(edited('<a xmlns="urn:d"/>', (e, the) => e.append(the("a"), t()).removeAttribute(the("a"), "xmlns"))).toBe(
      '<a><t xmlns="urn:d"/></a>',
    );
  });
});

test("a node that leaves the scope of a declaration keeps its namespace", () => {
  const source = '<a><b xmlns:p="urn:p"><p:c/><d/></b></a>';
  expect(edited(source, (e, the) => e.unwrap(the("b")))).toBe('<a><p:c xmlns:p="urn:p"/><d/></a>');
  expect(edited(source, (e, the) => e.replaceWith(the("b"), the("p:c")))).toBe('<a><p:c xmlns:p="urn:p"/></a>');
});

describe("entities", () => {
  const DOCTYPE = '<!DOCTYPE a [<!ENTITY t "text"><!ENTITY m "<b/>"><!ENTITY both "1<c/>2">]>';

  test.each<Case>([
    ["<a>&t; and &t;<i/></a>", (e, the) => e.replaceWith(the("a").firstChild!, "new"), "<a>new<i/></a>"],
    ["<a>&m;</a>", (e, the) => e.prepend(the("a"), 1).append(the("a"), xml`&t;`), "<a>1&m;&t;</a>"],
    ["<a>&both;</a>", (e, the) => e.replaceChildren(the("a"), the("c")), "<a><c/></a>"],
    ["<a>1&m;2</a>", (e, the) => e.remove(the("a").firstChild!).remove(the("a").lastChild!), "<a>&m;</a>"],
  ])("%s can be changed around its references (%#)", (before, change, after) => {
    expect(edited(DOCTYPE + before, change)).toBe(DOCTYPE + after);
  });

  test.each<Case>([
    ["<a>&m;</a>", (e, the) => e.setAttribute(the("b"), "x", ""), "&m;"],
    ["<a>&m;</a>", (e, the) => e.remove(the("b")), "&m;"],
    ["<a>&both;</a>", (e, the) => e.after(the("c"), "x"), "&both;"],
    ["<a>0&both;</a>", (e, the) => e.remove(the("a").firstChild!), "0&both;"],
  ])("in %s, what came from an entity cannot be changed (%#)", (source, change, place) => {
    expect(refused(DOCTYPE + source, change)).toEqual(["change-in-entity", place]);
  });

  test("the error for a node of an external entity is in that file", () => {
    const options = { url: "file:///book.xml", resolver: () => ({ content: "<b/>", url: "file:///ch.xml" }) };
    const source = '<!DOCTYPE a [<!ENTITY ch SYSTEM "ch.xml">]><a>&ch;</a>';
    expect(thrown(() => editorFor(source, (e, the) => e.rename(the("b"), "c"), options))).toMatchObject({
      code: "change-in-entity",
      location: { url: "file:///ch.xml" },
    });
  });

  test("new markup may refer only to entities that the document can have", () => {
    expect(refused(`${DOCTYPE}<a/>`, (e, the) => e.append(the("a"), xml`&nbsp;`))).toEqual(["unknown-entity", "<a"]);
    expect(refused(`${DOCTYPE}<a/>`, (e, the) => e.append(the("a"), xml`<i x="&m;"/>`))[0]).toBe(
      "less-than-in-attribute",
    );
  });

  test("the DOCTYPE can go once nothing needs it", () => {
    const change: Change = (e, _, document) => e.remove(document.doctype!);
    expect(edited(`${DOCTYPE}\n<a/>`, change)).toBe("<a/>");
    expect(thrown(() => editorFor(`${DOCTYPE}<a>&t;</a>`, change).toString()).code).toBe("unknown-entity");
  });
});

describe("conflicts", () => {
  const SOURCE = "<a><b x='1'><c/></b></a>";
  const pairs: [Change, Change][] = [
    [(e, the) => e.setAttribute(the("b"), "x", 2), (e, the) => e.setAttribute(the("b"), "x", 3)],
    [(e, the) => e.setAttribute(the("b"), "x", 2), (e, the) => e.removeAttribute(the("b"), "x")],
    [(e, the) => e.rename(the("b"), "y"), (e, the) => e.rename(the("b"), "z")],
    [(e, the) => e.rename(the("b"), "y"), (e, the) => e.unwrap(the("b"))],
    [(e, the) => e.remove(the("b")), (e, the) => e.replaceWith(the("b"), "y")],
    [(e, the) => e.remove(the("b")), (e, the) => e.append(the("b"), "y")],
    [(e, the) => e.remove(the("b")), (e, the) => e.wrap(the("b"), "y")],
    [(e, the) => e.remove(the("b")), (e, the) => e.after(the("c"), "y")],
    [(e, the) => e.replaceWith(the("b"), the("c")), (e, the) => e.rename(the("c"), "y")],
    [(e, the) => e.replaceChildren(the("a"), "y"), (e, the) => e.remove(the("c"))],
    [(e, the) => e.replaceChildren(the("b"), "y"), (e, the) => e.replaceChildren(the("b"), "z")],
    [(e) => e.reindent(2), (e) => e.reindent("\t")],
  ];
  test.each(pairs)("pair %# is refused in both orders, and the editor stays as it was", (one, other) => {
    for (const [first, second] of [
      [one, other],
      [other, one],
    ]) {
      const both: Change = (...args) => {
        first(...args);
        expect(thrown(() => second(...args)).code).toBe("conflicting-changes");
      };
      expect(edited(SOURCE, both)).toBe(edited(SOURCE, first));
    }
  });

  test("the error names both places", () => {
    const error = thrown(() => editorFor(SOURCE, (e, the) => e.remove(the("b")).rename(the("c"), "y")));
    expect([error.message, covered(SOURCE, error), error.related![0].location.offset]).toEqual([
      expect.stringContaining("<c> is inside <b>, which is removed already"),
      "<c",
      SOURCE.indexOf("<b"),
    ]);
  });

  test("a move does not bring back what was removed from the node", () => {
    const copy: Change = (e, the) => e.remove(the("c")).append(the("a"), the("b"));
    expect(edited(SOURCE, copy)).toBe("<a><b x='1'></b><b x='1'><c/></b></a>");
    const error = thrown(() => editorFor(SOURCE, (e, the, all) => [copy(e, the, all), e.remove(the("b"))]).toString());
    expect([error.code, covered(SOURCE, error)]).toEqual(["conflicting-changes", "<c"]);
  });

  test("to ask twice for one thing, or to remove what is inside a removed element, is none", () => {
    const change: Change = (e, the) => e.rename(the("a"), "y").remove(the("c")).remove(the("b"));
    expect(edited(SOURCE, (...args) => [change(...args), change(...args)])).toBe("<y></y>");
  });
});

describe("what would not be well formed is an error at the call", () => {
  test.each<[code: string, change: Change]>([
    ["invalid-name", (e, the) => e.rename(the("a"), "1st")],
    ["invalid-name", (e, the) => e.wrap(the("a"), "")],
    ["invalid-name", (e, the) => e.setAttribute(the("a"), 'x="1" y', "")],
    ["invalid-character", (e, the) => e.setAttribute(the("a"), "x", "\0")],
    ["invalid-character", (e, the) => e.append(the("a"), "\ud800")],
    ["missing-root", (e, the) => e.remove(the("a"))],
    ["missing-root", (e, the) => e.unwrap(the("a"))],
    ["missing-root", (e, the) => e.replaceWith(the("a"), xml`<!---->`)],
    ["content-outside-root", (e, the) => e.after(the("a"), "text")],
    ["content-outside-root", (e, the) => e.after(the("a"), xml`&lt;`)],
    ["content-outside-root", (e, the) => e.before(the("a"), xml`<b/>`)],
    ["content-outside-root", (e, the) => e.replaceWith(the("a"), xml`<b/><c/>`)],
  ])("%s (%#)", (code, change) => expect(refused("<a/>", change)).toEqual([code, "<a"]));

  test("by the options of the document", () => {
    expect(refused("<a/>", (e, the) => e.rename(the("a"), "𝒳"), { edition: 2 })[0]).toBe("invalid-name");
    expect(refused("<a/>", (e, the) => e.append(the("a"), xml`<𝒳/>`), { edition: 2 })[0]).toBe("unescaped-less-than");
    const strict = { strictNamespaces: true };
    expect(refused("<a/>", (e, the) => e.rename(the("a"), "a:b:c"), strict)[0]).toBe("invalid-qualified-name");
    const rename: Change = (e, the) => e.rename(the("a"), "p:a");
    expect(thrown(() => editorFor("<a/>", rename, strict).toString()).code).toBe("unbound-prefix");
    const declare: Change = (e, the) => e.rename(the("a"), "p:a").setAttribute(the("a"), "xmlns:p", "urn:p");
    expect(edited("<a/>", declare, strict)).toBe('<p:a xmlns:p="urn:p"/>');
  });
});

test.each<[message: RegExp, change: Change]>([
  [/edit needs a document/, (_, the) => edit(the("a") as never)],
  [/must be an element, but it is undefined/, (e, the) => e.rename(the("missing"), "b")],
  [/of another document/, (e) => e.remove(parse("<a><b/></a>").documentElement.firstChild!)],
  [/setAttribute or removeAttribute/, (e, the) => e.remove(the("a").attributes[0] as never)],
  [/a string or a number, but it is null/, (e, the) => e.setAttribute(the("a"), "x", null as never)],
  [/content must be .* of the type object/, (e, the) => e.append(the("a"), [{}] as never)],
  [/pass its documentElement/, (e, the, document) => e.append(the("a"), document as never)],
  [/takes one node/, (e, the) => e.remove(...([the("a"), the("a")] as unknown as [never]))],
  [/indent must be/, (e) => e.reindent("--")],
])("a wrong argument is named: %s", (message, change) => {
  expect(() => editorFor("<a x=''/>", change)).toThrow(message);
});

test("an editor can go on after it has given its text", () => {
  const document = parse("<a/>");
  const editor = edit(document).append(document.documentElement, 1);
  expect(serialize(parse(editor.toString()))).toBe("<a>1</a>");
  expect(String(editor.append(document.documentElement, 2))).toBe("<a>12</a>");
});
