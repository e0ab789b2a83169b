import fc from "fast-check";
import {
  check,
  checkAsync,
  edit,
  mapResolver,
  parse,
  parseAsync,
  parseStream,
  repair,
  serialize,
  validate,
  XmlError,
} from "xmlvet";

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const include = (attributes: string, content = "") => `<xi:include ${XI} ${attributes}>${content}</xi:include>`;
const fallback = (content: string) => `<xi:fallback>${content}</xi:fallback>`;

const BOOK_DTD = `<!ELEMENT book (title, chapter+)> <!ATTLIST book xml:lang CDATA #IMPLIED>
<!ELEMENT chapter (title, p*)> <!ATTLIST chapter id ID #IMPLIED>
<!ELEMENT title (#PCDATA)> <!ELEMENT p (#PCDATA | ref | img)*>
<!ELEMENT ref EMPTY> <!ATTLIST ref to IDREF #REQUIRED>
<!ELEMENT img EMPTY> <!ATTLIST img file ENTITY #REQUIRED>`;
const book = (content: string) => `<!DOCTYPE book SYSTEM "book.dtd">\n<book>\n<title/>\n${content}\n</book>`;

function optionsFor(files: Record<string, string | Uint8Array>, more = {}) {
  const entries = Object.entries({ "book.dtd": BOOK_DTD, ...files });
  const resolver = mapResolver(entries.map(([name, text]) => [`file:///b/${name}`, text] as const));
  return { xinclude: true, url: "file:///b/main.xml", resolver, ...more };
}

const expanded = (text: string, files = {}) => serialize(parse(text, optionsFor(files)).documentElement);
const brief = (diagnostics) =>
  diagnostics.map(({ code, location }) => `${location.url.slice(10)}:${location.line} ${code}`);

function thrown(text: string, files = {}, more = {}) {
  try {
    parse(text, optionsFor(files, more));
  } catch (error) {
    if (error instanceof XmlError) return error.diagnostic;
    throw error;
  }
  throw new Error("it parsed");
}

describe("the result", () => {
  test("is off by default, and reads nothing", () => {
    const resolver = jest.fn();
    expect(parse(`<a>${include('href="b"')}</a>`, { resolver }).documentElement.children[0].localName).toBe("include");
    expect(resolver).not.toHaveBeenCalled();
  });

  test("has all of a document but its DOCTYPE, with a base", () => {
    const files = { "sub/b.xml": "<?xml version='1.0'?><!DOCTYPE b><!--c--><b>x</b><?p q?>" };
    expect(expanded(`<a>1${include('href="sub/b.xml"')}2</a>`, files)).toBe(
      '<a>1<!--c--><b xml:base="sub/b.xml">x</b><?p q?>2</a>',
    );
  });

  test("goes by the namespace, not the prefix", () => {
    const text = '<a xmlns:xi="urn:x"><xi:include/><include xmlns="http://www.w3.org/2001/XInclude" href="b"/></a>';
    expect(expanded(text, { b: "<b/>" })).toBe('<a xmlns:xi="urn:x"><xi:include/><b xml:base="b"/></a>');
  });

  test("resolves nested inclusions against their own file and its xml:base", () => {
    const files = { "x/b.xml": `<b xml:base="../y/">${include('href="c.xml"')}</b>`, "y/c.xml": "<c><d/></c>" };
    const root = parse(`<a>${include('href="x/b.xml"')}</a>`, optionsFor(files)).documentElement;
    expect(serialize(root)).toBe('<a><b xml:base="y/"><c xml:base="c.xml"><d/></c></b></a>');
    expect(root.getElementsByTagName("*").map((each) => [each.baseURI, each.location.url])).toEqual([
      ["file:///b/y/", "file:///b/x/b.xml"],
      ["file:///b/y/c.xml", "file:///b/y/c.xml"],
      ["file:///b/y/c.xml", "file:///b/y/c.xml"],
    ]);
  });

  test("needs no URL", () => {
    const resolver = mapResolver({ "x/b.xml": `<b>${include('href="c.xml"')}</b>`, "x/c.xml": "<c/>" });
    expect(serialize(parse(`<a>${include('href="x/b.xml"')}</a>`, { xinclude: true, resolver }))).toContain(
      '<a><b xml:base="x/b.xml"><c xml:base="c.xml"/></b></a>',
    );
  });

  test.each([
    ['<a xml:lang="en">', "<b><c/></b>", ' xml:lang=""'],
    ['<a xml:lang="en">', '<b xml:lang="EN"><c/></b>', ""],
    ["<a>", '<b xml:lang="de"><c/></b>', ' xml:lang="de"'],
  ])("keeps the language: %s, %s", (start, b, added) => {
    expect(expanded(`${start}${include('href="b" xpointer="element(/1/1)"')}</a>`, { b })).toBe(
      `${start}<c xml:base="b"${added}/></a>`,
    );
  });

  test("keeps the namespaces", () => {
    const b = '<b xmlns:p="urn:p" xmlns:unused="urn:u"><c><p:d/></c></b>';
    const root = parse(
      `<a xmlns="urn:a" xmlns:p="urn:other">${include('href="b" xpointer="element(/1/1)"')}</a>`,
      optionsFor({ b }),
    ).documentElement;
    expect(root.getElementsByTagName("*").map((each) => each.namespaceURI)).toEqual([null, "urn:p"]);
    expect(serialize(root)).toContain('<c xmlns="" xmlns:p="urn:p" xml:base="b"><p:d/></c>');
  });

  test("keeps what a document's own DTD does", () => {
    const b = `<!DOCTYPE b [<!ENTITY e "é"><!ATTLIST b d CDATA "1" t NMTOKENS #IMPLIED>]><b t=" x  y ">&e; and &e;</b>`;
    expect(expanded(`<!DOCTYPE a [<!ENTITY e "no">]><a>&e;&e;${include('href="b"')}</a>`, { b })).toBe(
      '<a>nono<b xml:base="b" d="1" t="x y">é and é</b></a>',
    );
  });

  test("replaces the root", () => {
    expect(expanded(include('href="b"'), { b: "<!--c--><b/>" })).toBe('<b xml:base="b"/>');
    expect(expanded(include('href="none"', fallback("\n<c/>\n")))).toBe("<c/>");
  });

  test("is the same from the asynchronous functions", async () => {
    const options = optionsFor({ b: "<b/>" });
    const later = { ...options, resolver: async (request) => options.resolver(request) };
    const text = `<a>${include('href="b"')}${include('href="c"', fallback("c"))}</a>`;
    expect(serialize(await parseAsync(text, later))).toBe(serialize(parse(text, options)));
    const broken = new Blob([book(include('href="b"'))]).stream();
    expect(brief(await checkAsync(broken, later))).toEqual(brief(check(book(include('href="b"')), options)));
  });

  test("is not for records", async () => {
    await expect(parseStream("<a/>", { xinclude: true } as object).next()).rejects.toThrow(/xinclude/);
  });

  test("a document that is cut into parts anywhere comes together again", () => {
    const { node } = fc.letrec<{ node: unknown }>((tie) => ({
      node: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("x", " ", "&lt;é", "<!--c-->", "<![CDATA[<]]>"),
        fc.record({
          how: fc.nat(4),
          name: fc.constantFrom("a", "b", "c"),
          children: fc.array(tie("node"), { maxLength: 4 }),
        }),
      ),
    }));
    fc.assert(
      fc.property(fc.array(node), (nodes) => {
        const files: Record<string, string> = {};
        const file = (text: string) => {
          const name = `f${Object.keys(files).length}`;
          files[name] = text;
          return name;
        };
        const write = (each, cuts: boolean): string => {
          if (each === "x" && cuts) return include(`href="${file("x")}" parse="text"`);
          if (typeof each === "string") return each;
          const text = `<${each.name} n="1" >${each.children.map((child) => write(child, cuts)).join("")}</${each.name} >`;
          if (!cuts || each.how === 0) return text;
          if (each.how === 1) return include('href="missing"', fallback(text));
          if (each.how === 2) return include(`href="${file(`<w><v/>${text}</w>`)}" xpointer="element(/1/2)"`);
          return include(`href="${file(text)}"`);
        };
        const [whole, cut] = [false, true].map((cuts) => `<r>${nodes.map((each) => write(each, cuts)).join("")}</r>`);
        const [plain, joined] = [parse(whole), parse(cut, optionsFor(files))].map((each) => each.documentElement);
        expect(serialize(joined).replace(/ (xml:base|xmlns:xi)="[^"]*"/g, "")).toBe(serialize(plain));
        const shape = (root) => [root, ...root.getElementsByTagName("*")].map((each) => each.childNodes.length);
        expect(shape(joined)).toEqual(shape(plain));
      }),
      { seed: 14, numRuns: 300 },
    );
  });
});

describe("text", () => {
  const text = (attributes: string, t: string | Uint8Array) =>
    parse(`<a>[${include(`href="t" parse="text" ${attributes}`)}]</a>`, optionsFor({ t })).documentElement;

  test("is not parsed, keeps its line ends, and joins its neighbours", () => {
    expect(text("", Buffer.from("\ufeff<&\r\n")).childNodes.map((each) => each.nodeValue)).toEqual(["[<&\r\n]"]);
  });

  test.each([
    ['encoding="ISO-8859-1"', Buffer.from("é", "latin1")],
    ['encoding="UTF-16"', Buffer.from("\ufeffé", "utf16le")],
    ["", Buffer.from("é")],
  ])("is decoded: %s", (attributes, bytes) => {
    expect(text(attributes, bytes).textContent).toBe("[é]");
  });

  test("may be that of the document itself", () => {
    const own = `<a>${include('parse="text"')}</a>`;
    expect(parse(own, optionsFor({})).documentElement.textContent).toBe(own);
  });

  test.each([
    [Buffer.from("a\nb\xe9", "latin1"), /at 2:2 its bytes are not valid UTF-8/],
    ["a\x01", /at 1:2 it has the character U\+0001/],
  ])("with a fault is fatal, in spite of a fallback", (t, message) => {
    expect(thrown(`<a>${include('href="t" parse="text"', fallback(""))}</a>`, { t }).message).toMatch(message);
  });

  test("in an unknown encoding falls back", () => {
    const element = include('href="t" parse="text" encoding="klingon"', fallback("no"));
    expect(expanded(`<a>${element}</a>`, { t: Buffer.from("t") })).toBe("<a>no</a>");
  });
});

describe("pointers", () => {
  const b = `<!DOCTYPE b [<!ATTLIST c key ID #IMPLIED>]><b><c key="one"><d/><e/></c><f xml:id="two" id="three"/></b>`;
  const nameAt = (pointer: string, files = { b }) =>
    parse(`<a>${include(`href="b" xpointer="${pointer}"`, fallback("<none/>"))}</a>`, optionsFor(files)).documentElement
      .children[0].tagName;

  test.each([
    ["one", "c"],
    ["two", "f"],
    ["three", "none"],
    ["element(one)", "c"],
    ["element(one/2)", "e"],
    ["element(/1)", "b"],
    ["element(/1/2)", "f"],
    ["element(/2)", "none"],
    ["element(/1/0)", "none"],
    ["element(/9) element(/1/1/1)", "d"],
    ["xmlns(p=urn:x)other(a(b)^)^^)element(two)", "f"],
    ["element(two", "none"],
    ["other(^x)element(two)", "none"],
    ["xpointer(/b/c)", "none"],
    ["", "none"],
  ])("%s", (pointer, name) => {
    expect(nameAt(pointer)).toBe(name);
  });

  test("see what the document has included", () => {
    expect(nameAt("one", { b: `<w>${include('href="inner"')}</w>`, inner: b } as never)).toBe("c");
  });

  test("lead into the document itself", () => {
    const text = `<a><b xml:id="b">${include('href="t" parse="text"')}</b>${include('xpointer="b"')}</a>`;
    expect(expanded(text, { t: "t" })).toBe('<a><b xml:id="b">t</b><b xml:id="b">t</b></a>');
  });

  test.each([
    ["oen", 'no element has the ID "oen"; did you mean "one"?'],
    ["xpointer(/b)", 'the scheme "xpointer" is not supported'],
    ["element(/1/7)", "no element is at that path"],
  ])("say why they lead nowhere: %s", (pointer, reason) => {
    expect(thrown(`<a>${include(`href="b" xpointer="${pointer}"`)}</a>`, { b })).toMatchObject({
      code: "include-not-read",
      message: expect.stringContaining(reason),
    });
  });
});

describe("faults", () => {
  test.each([
    include('href="b#x"'),
    include('href="b" parse="txt"'),
    include('href="b" parse="text" xpointer="x"'),
    include(""),
    include('href="b" accept="é"'),
    include('href="b"', fallback("") + fallback("")),
    include('href="b"', include('href="b"')),
    `<xi:fallback ${XI}/>`,
  ])("%s is fatal, and check goes on", (element) => {
    expect(thrown(`<a>${element}</a>`, { b: "<b/>" }).code).toBe("invalid-include");
    expect(brief(check(book(`${element}\n<chapter/>`), optionsFor({ b: "<b/>" })))).toEqual([
      "main.xml:4 invalid-include",
      "main.xml:5 element-incomplete",
    ]);
  });

  test.each([
    include('href="t" parse="text"'),
    include('href="no"', fallback("<a/><b/>")),
    include('href="no"', fallback("")),
  ])("the root has to stay one element: %s", (text) => {
    expect(thrown(text, { t: "t" }).code).toBe("invalid-include");
    expect(check(text, optionsFor({ t: "t" })).map(({ code }) => code)).toEqual(["invalid-include"]);
  });

  test("a fallback that is not needed is not looked at", () => {
    expect(expanded(`<a>${include('href="b"', fallback(include('parse="x"')))}</a>`, { b: "<b/>" })).toContain("<b ");
  });

  test("a broken document is fatal, in spite of a fallback", () => {
    expect(thrown(`<a>${include('href="b"', fallback(""))}</a>`, { b: "\n<b>" }).location).toMatchObject({
      url: "file:///b/b",
      line: 2,
    });
  });

  test.each([
    [`<a>${include('href="main.xml"')}</a>`, {}],
    [`<a>${include('href="b"')}</a>`, { b: `<b>${include('href="c"')}</b>`, c: `<c>${include('href="./b"')}</c>` }],
    [`<a>${include('href="b"')}</a>`, { b: include('href="main.xml"'), "main.xml": "<a/>" }],
    [`<a>${include('xpointer="element(/1)"', fallback(""))}</a>`, {}],
    [`<a><b>${include('xpointer="element(/1/2)"')}</b><c>${include('xpointer="element(/1/1)"')}</c></a>`, {}],
  ])("a loop is an error: %s", (text, files) => {
    expect(thrown(text, files).code).toBe("include-loop");
  });

  test("are all found, each in its own file, and once", () => {
    const files = {
      one: "<chapter>\n<title>R & D</title>\n<p><ref to='later'/></p>\n<titel/></chapter>",
      two: "<chapter id='later'><title/>\n<p><b/></p>\n<p></chapter>",
    };
    const text = book(["one", "two", "one"].map((name) => include(`href="${name}"`)).join("\n"));
    expect(brief(check(text, optionsFor(files)))).toEqual([
      "one:2 unescaped-ampersand",
      "one:4 element-not-declared",
      "two:2 element-not-declared",
      "two:3 mismatched-end-tag",
    ]);
  });

  test.each(["", "<!--only-->"])("a part without a root is the one fault: %j", (b) => {
    expect(brief(check(book(include('href="b"')), optionsFor({ b })))).toEqual(["b:1 missing-root"]);
  });

  test("a part that is missing may have had the IDs", () => {
    const text = book(`${include('href="gone"')}<chapter><title/><p><ref to="x"/></p></chapter>`);
    expect(brief(check(text, optionsFor({})))).toEqual(["main.xml:4 include-not-read"]);
  });

  test("a part's DTD is missed only where its entities are", () => {
    const chapter = (text: string) => `<!DOCTYPE chapter SYSTEM "gone.dtd">\n<chapter><title>${text}</title></chapter>`;
    const text = book(include('href="a"') + include('href="b"'));
    for (const more of [{}, { wellFormed: true }])
      expect(brief(check(text, optionsFor({ a: chapter(""), b: chapter("&x;&y;") }, more)))).toEqual([
        "b:1 dtd-not-read",
      ]);
  });
});

describe("validity", () => {
  const chapter = "<chapter id='c'><title/></chapter>";

  test("is that of the result, without the attributes that were added", () => {
    const text = book(include('href="x/c"')).replace("<book>", '<book xml:lang="en">');
    const document = parse(text, optionsFor({ "x/c": chapter }));
    expect(document.getElementById("c")?.attributes.map(({ name }) => name)).toEqual(["xml:base", "xml:lang", "id"]);
    expect(validate(document)).toEqual([]);
  });

  test("takes in an xml:base that is written", () => {
    const c = '<chapter xml:base="y/"><title/></chapter>';
    expect(brief(check(book(include('href="c"')), optionsFor({ c })))).toEqual(["c:1 attribute-not-declared"]);
  });

  test("says why an ID is there twice", () => {
    const [{ message }] = check(book(include('href="c"').repeat(2)), optionsFor({ c: chapter }));
    expect(message).toBe('the ID "c" is already in use, as its element is included twice');
  });

  test("knows the unparsed entities of a part", () => {
    const part = (file: string) =>
      `<!DOCTYPE chapter SYSTEM "book.dtd" [<!NOTATION png SYSTEM "png"><!ENTITY i SYSTEM "${file}" NDATA png>]>
      <chapter><title/><p><img file="i"/></p></chapter>`;
    const text = book(include('href="a"') + include('href="b"'));
    expect(check(text, optionsFor({ a: part("i.png"), b: part("i.png") }))).toEqual([]);
    expect(brief(check(text, optionsFor({ a: part("i.png"), b: part("j.png") })))).toEqual(["b:2 invalid-include"]);
  });

  test("without the option, the message names it, and no fix takes the element away", () => {
    const [found] = check(book(chapter + include('href="c"')), optionsFor({}, { xinclude: false }));
    expect(found.message).toContain("the option xinclude");
    expect(found.fixes).toBeUndefined();
  });

  test("no fix takes away the prefix of the inclusions", () => {
    const text = book('<xi:include href="c"/>').replace("<book>", `<book ${XI}>`);
    const [found, ...others] = check(text, optionsFor({ c: chapter }));
    expect([found.message, found.fixes, others]).toEqual([expect.stringContaining("move it"), undefined, []]);
  });

  test.each([
    book(include('href="p"')),
    book(include('href="no"', fallback("text <p/>"))),
    book(`${chapter.replace(" id='c'", "")} loose ${include('href="no"', fallback("text <p/>"))}`),
    book(include('href="t" parse="text"')),
  ])("no fix reaches into an inclusion: %s", (text) => {
    const options = optionsFor({ p: "<p/>", t: "t" }, { unsafe: true });
    expect(check(text, options).flatMap(({ fixes = [] }) => fixes)).toEqual([]);
    expect(repair(text, options).output).toBe(text);
  });
});

describe("editing", () => {
  const text = `<a><b/>${include('href="c"')}${include('href="no"', fallback("<d/>"))}</a>`;
  const document = parse(text, optionsFor({ c: "<c/>" }));
  const [b, ...included] = document.documentElement.children;

  test("keeps the inclusions as they are written", () => {
    expect(edit(document).setAttribute(b, "x", "1").toString()).toBe(text.replace("<b/>", '<b x="1"/>'));
    expect(edit(document).reindent().toString()).toBe(edit(parse(text)).reindent().toString());
  });

  test.each(included)("refuses what is included", (element) => {
    expect(() => edit(document).remove(element)).toThrow(/is included/);
  });
});

describe("limits", () => {
  test("it asks as the document does for a general entity, once for each file", () => {
    const resolver = jest.fn(() => "<b/>");
    const text = `<a xml:base="//host/x/">${include('href="b"').repeat(2)}</a>`;
    parse(text, { xinclude: true, url: "file:///b/a.xml", resolver });
    expect(resolver.mock.calls).toEqual([
      [
        expect.objectContaining({
          kind: "general",
          systemId: "file://host/x/b",
          baseUrl: "file:///b/a.xml",
          authors: [null],
        }),
      ],
    ]);
  });

  const levels = (last: string, count: number, times: number) =>
    Object.fromEntries(
      Array.from({ length: count + 1 }, (_, i) => [
        `${i}`,
        i === count ? last : `<a>${include(`href="${i + 1}"`).repeat(times)}</a>`,
      ]),
    );

  test.each([
    ["maxExpansionRatio", levels("<a/>", 12, 10), {}],
    ["maxExpansionRatio", levels(`<a>${"x".repeat(100_000)}</a>`, 4, 10), {}],
    ["maxExpansionRatio", { 0: `<a>${include('href="t" parse="text"').repeat(500)}</a>`, t: "x".repeat(100_000) }, {}],
    ["maxEntityDepth", levels("<a/>", 70, 1), {}],
    ["maxExternalEntities", levels("<a/>", 5, 1), { maxExternalEntities: 4 }],
    ["maxDepth", levels("<a/>", 5, 1), { maxDepth: 4 }],
    [
      "maxIdentifierLength",
      { 0: `${'<a xml:base="a/">'.repeat(200)}${include('href="b"')}${"</a>".repeat(200)}` },
      { maxIdentifierLength: 100 },
    ],
  ])("%s", (name, files, limits) => {
    expect(thrown(`<r>${include('href="0"')}</r>`, files, { limits })).toMatchObject({
      code: "limit-exceeded",
      message: expect.stringContaining(name),
    });
  });

  test.each([
    ["children", include('xml:id="i" href="b"', "<c/>".repeat(20_000))],
    ["a pointer", include(`xml:id="i" href="b" xpointer="${"element(/1)".repeat(2000)}"`)],
  ])("an inclusion with much in %s counts each time that it is pointed at", (_, wide) => {
    const text = `<a>${include('xpointer="i"').repeat(1000)}${wide}</a>`;
    expect(thrown(text, { b: "<b/>" }).message).toContain("maxExpansionRatio");
  });

  test("pointers into the document itself count too", () => {
    const level = (i: number) => `<l xml:id="l${i}">${include(`xpointer="l${i + 1}"`).repeat(10)}</l>`;
    const text = `<a>${Array.from({ length: 12 }, (_, i) => level(i)).join("")}<l xml:id="l12"/></a>`;
    expect(thrown(text).message).toContain("maxExpansionRatio");
  });

  test("depth takes no call stack", () => {
    const text = `<a ${XI}>${'<xi:include href="no"><xi:fallback>'.repeat(4900)}x${"</xi:fallback></xi:include>".repeat(4900)}</a>`;
    expect(parse(text, optionsFor({})).documentElement.textContent).toBe("x");
  });

  test("the parts of a book pay for their DTD once", () => {
    const files = Object.fromEntries(
      Array.from({ length: 20 }, (_, i) => [`${i}`, '<!DOCTYPE chapter SYSTEM "big.dtd"><chapter/>']),
    );
    const text = `<a>${Object.keys(files)
      .map((name) => include(`href="${name}"`))
      .join("")}</a>`;
    const dtd = { "big.dtd": `<!ENTITY % a SYSTEM "book.dtd"><!ENTITY % b SYSTEM "book.dtd">%a;%b;` };
    const document = parse(text, optionsFor({ ...files, ...dtd }, { limits: { maxExternalEntities: 42 } }));
    expect(document.documentElement.children).toHaveLength(20);
  });
});

test.each([
  ["UTF-16LE", Buffer.from("\ufeffcafé", "utf16le"), ""],
  ["UTF-16BE", Buffer.from("\ufeffcafé", "utf16le").swap16(), ""],
  ["UTF-8", Buffer.from("\ufeffcafé"), 'encoding="ISO-8859-1"'],
])("text with a byte order mark of %s is decoded by that", (_, bytes, attribute) => {
  expect(expanded(`<a>${include(`href="t.txt" parse="text" ${attribute}`)}</a>`, { "t.txt": bytes })).toBe(
    "<a>café</a>",
  );
});

test("check finds an xml:id that two files have, and a prefix that only the including one binds", () => {
  const text = `<a xmlns:p="urn:p" xml:id="x">${include('href="one.xml"')}</a>`;
  const options = optionsFor({ "one.xml": '<b xml:id="x">\n<p:c/></b>' }, { wellFormed: true });
  expect(brief(check(text, options))).toEqual(["one.xml:1 duplicate-id", "one.xml:2 unbound-prefix"]);
});
