import { encode } from "iconv-lite";
import { check, DtdCache, mapResolver, type XmlError } from "xmlvet";
import { analyze, decodeFile, editFile } from "xmlvet/editor";
import { applied, at, withoutDoctype } from "./cursor";

describe("the comment on a declaration", () => {
  test.each([
    ["<!-- One,\n     two. -->\n‸", "One, two."],
    ["<!-- ===== -->\n<!--  NAME  -->\n<!-- About it.\n\nMore. -->\r\n‸", "NAME\n\nAbout it.\n\nMore."],
    ["<!ELEMENT b ANY>\n<!-- Far. -->\n\n<!-- ==== Near ==== -->\n\n‸", "Near"],
    ["<![INCLUDE[\n<!--doc:A paragraph.-->\n‸]]>", "A paragraph."],
    ["<!ELEMENT b ANY><!-- Before. -->‸", "Before."],
    ["<!-- The licence. -->\n\n‸", null],
    ["<!ELEMENT b ANY> <!-- About b. -->\n‸", null],
    ["<!ELEMENT b ANY>\n    <!--@ABOUT-B-->\n‸", null],
    ["<!-- About b. --><!ELEMENT b ANY>\n‸", null],
    ["<!ELEMENT b ANY>\n    <!--@ONE-->\n    <!--@TWO-->\n\n‸", null],
    ['<!-- LONG NAME: A -->\n<!ENTITY % a.content "EMPTY">\n‸', "LONG NAME: A"],
  ])("in %j is %j", (dtd, comment) => {
    const { analysis, offset } = at("<‸a/>", dtd.replace("‸", "<!ELEMENT a EMPTY>"));
    expect(analysis.hover(offset)).toMatchObject({ markup: "<!ELEMENT a EMPTY>", comment });
  });
});

describe("names", () => {
  const DTD = `<!ENTITY % inner "b | c">
<!-- Shared. -->
<!ENTITY % lang "lang CDATA #IMPLIED">
<!-- Common. -->
<!ENTITY % common "id ID #IMPLIED %lang;
  size (s | m) 's'">
<!ELEMENT a (%inner;)*><!ELEMENT b ANY>
<!-- Of a. -->
<!ATTLIST a %common; to IDREF #IMPLIED image ENTITY #FIXED "logo" type NOTATION (png) #REQUIRED>
<!NOTATION png PUBLIC "PNG"><!ENTITY logo SYSTEM "l.png" NDATA png>`;

  test.each([
    ["‸<a/>", "<!ELEMENT a (b | c)*>", null, "<!ELEMENT a (%inner;)*>"],
    ["<a><‸/a>", "<!ELEMENT a (b | c)*>", null, "<!ELEMENT a (%inner;)*>"],
    ["<a si‸ze", '<!ATTLIST a size (s | m) "s">', "Common.", "size"],
    ["<a ‸lang", "<!ATTLIST a lang CDATA #IMPLIED>", "Shared.", "lang"],
    ['<a size="‸m"/>', '<!ATTLIST a size (s | m) "s">', "Common.", "size"],
    ['<a ‸to="x"/>', "<!ATTLIST a to IDREF #IMPLIED>", "Of a.", "to"],
    ['<a image="lo‸go"/>', '<!ENTITY logo SYSTEM "l.png" NDATA png>', null, '<!ENTITY logo SYSTEM "l.png" NDATA png>'],
    ['<a type="‸png"/>', '<!NOTATION png PUBLIC "PNG">', null, '<!NOTATION png PUBLIC "PNG">'],
  ])("%j in a document", (marked, markup, comment, definition) => {
    const { analysis, offset } = at(marked, DTD);
    expect(analysis.hover(offset)).toMatchObject({ markup, comment });
    const { location, endLocation } = analysis.definition(offset)!;
    expect([location.url, DTD.slice(location.offset, endLocation.offset)]).toEqual(["a.dtd", definition]);
  });

  test.each([
    ["(%in‸ner;", '<!ENTITY % inner "b | c">'],
    ['"‸b | c', "<!ELEMENT b ANY>"],
    ["<!ATTLIST ‸a", "<!ELEMENT a (b | c)*>"],
    ["ty‸pe NOTATION", "<!ATTLIST a type NOTATION (png) #REQUIRED>"],
  ])("%j in a DTD", (marked, markup) => {
    const offset = DTD.indexOf(marked.replace("‸", "")) + marked.indexOf("‸");
    expect(analyze(DTD, { url: "a.dtd" }).hover(offset)?.markup).toBe(markup);
  });

  test.each(["<a>‸b</a>", "<a><!-- <‸b/> --></a>", "<a><‸c/></a>", '<a to="‸gone"/>'])("%j has none", (marked) => {
    const { analysis, offset } = at(marked, DTD);
    expect([analysis.hover(offset), analysis.definition(offset)]).toEqual([null, null]);
  });
});

describe("renaming an ID", () => {
  const DTD = `<!ELEMENT a ANY><!ELEMENT b ANY><!ENTITY x "x"><!ENTITY link "<a to='y'/>">
    <!ATTLIST a id ID #IMPLIED to IDREFS #IMPLIED href CDATA #IMPLIED fill CDATA #IMPLIED><!ATTLIST b to IDREF "z">`;
  const rename = (marked: string, name = "new", options = {}) => {
    const { analysis, offset } = at(marked, DTD, options);
    try {
      return withoutDoctype(applied(analysis.text, analysis.rename(offset, name)));
    } catch (error) {
      return (error as XmlError).diagnostic.code;
    }
  };

  test.each([
    ['<a id="x"><a to=" xx\r\n‸x x" fill="x"/>x</a>', '<a id="new"><a to=" xx\r\nnew new" fill="x"/>x</a>'],
    [
      '<a id="‸fff"><a href="#fff" fill="url(#fff)"/><a href="o.svg#fff" fill="#fff"/></a>',
      '<a id="new"><a href="#new" fill="url(#new)"/><a href="o.svg#fff" fill="#fff"/></a>',
    ],
    ['<a id="x" to="x"><a id="‸x"/></a>', '<a id="x" to="x"><a id="new"/></a>'],
    ["<a id=x>R&D<a to='‸x'/></a>", "<a id=new>R&D<a to='new'/></a>"],
    ['<a id="‸x" conref="#x/p" fill="#x"/>', '<a id="new" conref="#new/p" fill="#new"/>'],
    ['<a id="‸x">.b { fill: url(#x) }</a>', "dangling-idref"],
    ['<a id="‸x">#x { fill: red }</a>', "dangling-idref"],
    ['<a id="‸é" href="#%C3%A9"/>', "dangling-idref"],
    ['<a to="‸x"/>', '<a to="x"/>'],
    ['<a id="‸x" to="&x;"/>', "change-in-entity"],
    ['<a id="‸y">&link;</a>', "change-in-entity"],
    ['<a id="‸z"><b/></a>', "dangling-idref"],
    ['<a id="‸x"><a id="new"/></a>', "duplicate-id"],
    ['<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY c SYSTEM "c.xml">]><a id="‸x">&c;</a>', "entity-not-read"],
    ['<a id="‸x"><a><a to="', "unclosed-markup"],
  ])("%j gives %j", (marked, result) => {
    expect(rename(marked)).toBe(result);
  });

  test("to what the declared encoding lacks is refused", () => {
    const text = '<?xml version="1.0" encoding="latin1"?><!DOCTYPE a [<!ATTLIST a id ID #IMPLIED>]><a id="x"/>';
    expect(() => analyze(text).rename(text.length - 4, "章")).toThrow('cannot hold "章"');
  });

  test.each(["", "1st", "a b", '"><'])("to %j is refused", (name) => {
    expect(rename('<a id="‸x"/>', name)).toBe("invalid-name");
  });
});

describe("a part", () => {
  const FILES = {
    "b.dtd": '<!ENTITY % m SYSTEM "m.ent">%m;<!ELEMENT book (c+)><!ENTITY one SYSTEM "one.ent">',
    "m.ent": "<!ELEMENT c (c*)><!ATTLIST c xml:space (preserve) #IMPLIED>",
    "one.ent": '<?xml encoding="UTF-8"?><c><c/><C/></c>',
  };
  const options = { url: "b.xml", resolver: mapResolver(FILES), cache: new DtdCache() };
  const BOOK = '<!DOCTYPE book SYSTEM "b.dtd"><book>&one;<x/></book>';

  test.each(["read", "cached"])("is known when the DTD is %s", () => {
    const book = analyze(BOOK, options);
    expect(book.diagnostics).toEqual(check(BOOK, options));
    expect(book.urls.toSorted().map((url) => [url, book.part(url)!.kind, book.linkTo(url)!.location.offset])).toEqual([
      ["b.dtd", "dtd", 0],
      ["m.ent", "dtd", 0],
      ["one.ent", "document", BOOK.indexOf("&one;")],
    ]);
    expect([book.part("other.xml"), book.linkTo("other.xml")]).toEqual([null, null]);
  });

  test("has its own faults, fixes, outline and layout", () => {
    const part = analyze(BOOK, options).part("one.ent")!;
    expect(part.diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining("<C>")]);
    expect(applied(part.text, part.fixAll())).toBe('<?xml encoding="UTF-8"?><c><c/><c/></c>');
    expect(part.outline()).toMatchObject([{ name: "c", children: [{ name: "c" }, { name: "C" }] }]);
    expect(applied(part.text, part.reindent(1))).toBe('<?xml encoding="UTF-8"?><c>\n <c/>\n <C/>\n</c>');
  });

  test("cannot end an element of its book", () => {
    const book = analyze(BOOK.replace("</book>", ""), {
      url: "b.xml",
      resolver: mapResolver({ ...FILES, "one.ent": "<c/></" }),
    });
    expect(book.part("one.ent")!.complete(6)).toEqual([]);
  });

  test("keeps its white space where the book says so", () => {
    const book = analyze(BOOK.replace("&one;", '<c xml:space="preserve">&one;</c>'), options);
    expect(book.part("one.ent")!.reindent()).toEqual([]);
  });
});

describe("an included document", () => {
  const DTD = "<!ELEMENT e (e*)><!ATTLIST e id ID #IMPLIED to IDREF #IMPLIED><!ENTITY bookish ''>";
  const include = (more: string, part: string) =>
    at(`<e to="‸b"><i:include xmlns:i="http://www.w3.org/2001/XInclude" href="c.xml" ${more}/></e>`, DTD, {
      xinclude: true,
      resolver: mapResolver({ "a.dtd": DTD, "c.xml": part }),
    });

  test("has its own entities, and its own say in its layout", () => {
    const text = `<!DOCTYPE e [<!ELEMENT e ANY><!ENTITY own "">]><e><e>&own;</e></e>`;
    const part = include("", text).analysis.part("c.xml")!;
    expect(part.complete(text.indexOf("own;")).map(({ label }) => label)).toEqual(["own"]);
    expect(part.reindent()).toEqual([]);
  });

  test("is no part if a pointer picks a piece of it", () => {
    const text = '<!DOCTYPE e SYSTEM "a.dtd"><e id="a" to="b"><e id="b"/></e>';
    expect(include('xpointer="a"', text).analysis.part("c.xml")).not.toBeNull();
    const { analysis, offset } = include('xpointer="element(/1/1)"', text);
    expect(analysis.part("c.xml")).toBeNull();
    expect(() => analysis.rename(offset, "new")).toThrow("only a piece is included");
  });
});

test("a content model is a tree to draw", () => {
  const { analysis } = at("<a/>", "<!ELEMENT a (b, (c | d)*)>");
  expect(analysis.contentModel("a")).toMatchObject({
    content: "children",
    particle: { kind: "seq", particles: [{ name: "b" }, { kind: "choice", occurrence: "*" }] },
  });
  expect(Object.isFrozen(analysis.contentModel("a")!.particle)).toBe(true);
  expect(analysis.contentModel("b")).toBeNull();
});

test("a long outline loses its deepest levels", () => {
  const [root] = analyze(`<a>${`<b>${"<c/>".repeat(200)}</b>`.repeat(100)}</a>`).outline();
  expect([root.children.length, root.children[0].children]).toEqual([100, []]);
});

test("wrong arguments are named, and a resolver's failure is a diagnostic", () => {
  for (const offset of [-1, 5, 0.5, NaN]) expect(() => analyze("<a/>").complete(offset)).toThrow("from 0 to 4");
  expect(() => analyze(null as never)).toThrow("must be a string");
  expect(() => editFile(new Uint8Array(2), [{ start: 1, end: 3, text: "" }])).toThrow("must lie in the text");
  const resolver = () => {
    throw new Error("down");
  };
  expect(analyze('<!DOCTYPE a SYSTEM "a"><a/>', { resolver }).diagnostics).toMatchObject([{ code: "resolver-failed" }]);
});

describe("editing bytes", () => {
  const declared = (name: string, body: string) => `<?xml version="1.0" encoding="${name}"?>\r\n<a>${body}</a>`;
  const latin1 = (text: string) => encode(text, "latin1");
  const utf8 = (text: string) => Buffer.from(text);

  test.each([
    [
      "keeps the encoding",
      encode(declared("Shift_JIS", "手"), "sjis"),
      "手",
      "手紙",
      encode(declared("Shift_JIS", "手紙"), "sjis"),
      false,
    ],
    [
      "keeps a byte order mark",
      encode("\ufeff<a>b</a>", "utf16be"),
      "b",
      "😀",
      encode("\ufeff<a>😀</a>", "utf16be"),
      false,
    ],
    ["keeps bad bytes", latin1(declared("UTF-8", "é b é")), " b", " c", latin1(declared("UTF-8", "é c é")), false],
    ["keeps a wrong declaration", utf8(declared("UTF-16", "é")), "é", "éé", utf8(declared("UTF-16", "éé")), false],
    [
      "follows the declaration",
      utf8(declared("UTF-8", "é")),
      "UTF-8",
      "latin1",
      latin1(declared("latin1", "é")),
      false,
    ],
    ["takes a half-typed name", latin1(declared("latin1", "é")), "latin1", "lati", utf8(declared("lati", "é")), false],
    [
      "converts where it must",
      latin1(declared("latin1", "é")),
      "é",
      "é€",
      utf8(`\ufeff${declared("latin1", "é€")}`),
      true,
    ],
  ])("%s", (_, before, old, text, after, isConverted) => {
    const start = decodeFile(before).indexOf(old);
    const result = editFile(before, [{ start, end: start + old.length, text }]);
    expect({ ...result, bytes: Buffer.from(result.bytes) }).toEqual({ bytes: after, isConverted });
  });
});
