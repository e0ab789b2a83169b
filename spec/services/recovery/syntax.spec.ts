import { check, checkAsync, mapResolver, parse, repair } from "xmlvet";
import { codes, covered, fatal } from "../../support/outcome";
import { DECLARATIONS, inDoc, oneFault } from "../fix/outcome";

const WELL_FORMED = { wellFormed: true };

// The content, the text at fault, who fixes it, and the content afterwards.
describe.each<[string, [string, string, string, string?][]]>([
  [
    "text",
    [
      ["<p>a & b</p>", "&", "safe", "<p>a &amp; b</p>"],
      ["<p>AT&T</p>", "&T", "safe", "<p>AT&amp;T</p>"],
      ["<p>?a=1&copy=2</p>", "&copy", "safe", "<p>?a=1&amp;copy=2</p>"],
      ["<p>a &amp b</p>", "&amp", "unsafe", "<p>a &amp; b</p>"],
      ["<p>&copy 2020</p>", "&copy", "unsafe", "<p>&#169; 2020</p>"],
      ["<p>a & amp; b</p>", "&", "unsafe", "<p>a &amp; b</p>"],
      ["<p>a&nbsp;b</p>", "&nbsp;", "safe", "<p>a&#160;b</p>"],
      ["<p>&#xD83D;&#xDE00;</p>", "&#xD83D;&#xDE00;", "safe", "<p>&#x1F600;</p>"],
      ["<p>see <http://a.org/b> c</p>", "<http:", "safe", "<p>see &lt;http://a.org/b> c</p>"],
      ["<p>a < b</p>", "<", "safe", "<p>a &lt; b</p>"],
      ["<p>p<0.05</p>", "<", "safe", "<p>p&lt;0.05</p>"],
      ["<p>if i<n, stop</p>", "<n", "safe", "<p>if i&lt;n, stop</p>"],
      ["<p>a List<String> is</p>", "<String", "unsafe", "<p>a List&lt;String> is</p>"],
      ["<p>a[b[0]]>1</p>", "]]>", "safe", "<p>a[b[0]]&gt;1</p>"],
      ["<p>a\x01\x02b</p>", "\x01\x02", "unsafe", "<p>ab</p>"],
      ["<p>a\fb</p>", "\f", "unsafe", "<p>a b</p>"],
    ],
  ],
  [
    "comments and the like",
    [
      ["<!-- a -- b -->", "--", "safe", "<!-- a - - b -->"],
      ["<-- a -->", "<--", "unsafe", "<!-- a -->"],
      ["<p><[CDATA[a<b]]></p>", "<[CDATA[", "unsafe", "<p><![CDATA[a<b]]></p>"],
      ["<!-- a --->", "--", "safe", "<!-- a - -->"],
      ["<!-- a\n<p>b</p>", "<!--", "unsafe", "<!-- a -->\n<p>b</p>"],
      ["<!-- a -><p>b</p>", "<!--", "unsafe", "<!-- a --><p>b</p>"],
      ["<p><![CDATA[a]></p>", "<![CDATA[", "unsafe", "<p><![CDATA[a]]></p>"],
      ['<?xml version="1.0"?><p/>', "<?xml", "unsafe", "<p/>"],
      ['<!DOCTYPE p SYSTEM "p.dtd"><p/>', "<!DOCTYPE", "unsafe", "<p/>"],
      ["<p><!DOCTYPE and more words</p>", "<!DOCTYPE", "hand"],
    ],
  ],
  [
    "tags",
    [
      ["<p>a<p>b</p>", "<p", "safe", "<p>a</p><p>b</p>"],
      ["<title>a<p>b</p>", "<title", "safe", "<title>a</title><p>b</p>"],
      ["<p>a <em>b c</p>", "<em", "unsafe", "<p>a <em>b c</em></p>"],
      ["<title>a/title><p>b</p>", "/", "unsafe", "<title>a</title><p>b</p>"],
      ["<title>a</titel>", "</titel>", "safe", "<title>a</title>"],
      ["<titel>a</title>", "<titel", "safe", "<title>a</title>"],
      ["<titl>ea</title>", "<titl", "unsafe", "<title>ea</title>"],
      ["<p><em>a</sub></p>", "</sub>", "unsafe", "<p><em>a</em></p>"],
      ["<p>a</p></p>", "</p>", "safe", "<p>a</p>"],
      ["title>a</title>", "t", "safe", "<title>a</title>"],
      ["<title>a<title><p>b</p>", "<title>", "safe", "<title>a</title><p>b</p>"],
      ["<title>a<title/><p>b</p>", "<title/>", "unsafe", "<title>a</title><p>b</p>"],
      ["<title>a<//title>", "/", "safe", "<title>a</title>"],
      ["<p><em>a</p></em>", "</p>", "safe", "<p><em>a</em></p>"],
      ["<p>a<br>b</p>", "<br", "safe", "<p>a<br/>b</p>"],
      ["<p>a<br/ >b</p>", " ", "unsafe", "<p>a<br/>b</p>"],
      ["<p>a</p<p>b</p>", "</p", "safe", "<p>a</p><p>b</p>"],
      ["<titleOwls</title>", "<title", "unsafe", "<title>Owls</title>"],
      ['<p class="a"b c</p>', '<p class="a"', "unsafe", '<p class="a">b c</p>'],
      ["<Owls at night</title>", "<Owls", "unsafe", "<title>Owls at night</title>"],
      ["<p>a</br>b</p>", "</br>", "unsafe", "<p>a<br/>b</p>"],
      ["<p>a</br/>b</p>", "/", "unsafe", "<p>a<br/>b</p>"],
      ["<p class=a b</p>", "<p", "unsafe", "<p> class=a b</p>"],
      ['<pclass="a" b</p>', "<p", "unsafe", '<p>class="a" b</p>'],
      ["<p><em>a</em b</p>", "</em", "unsafe", "<p><em>a</em> b</p>"],
      ["<p\n><em>a</em\nb</p>", "</em", "unsafe", "<p\n><em>a</em>\nb</p>"],
      ["<p>a</p class>", "</p class>", "hand"],
      ["< p>a</p>", " ", "safe", "<p>a</p>"],
      ['<p>a</p class="b">', '</p class="b">', "hand"],
      ["<p><2nd>a</2nd></p>", "<2nd", "hand"],
    ],
  ],
  [
    "attributes",
    [
      ['<p class="a>b</p>', 'class="a', "unsafe", '<p class="a">b</p>'],
      ['<p class="a title="b"/>', 'class="a', "unsafe", '<p class="a" title="b"/>'],
      ['<p class="a  title="b"/>', 'class="a', "unsafe", '<p class="a"  title="b"/>'],
      ['<p class="a />', 'class="a', "unsafe", '<p class="a" />'],
      ['<p class="a" /><p class="b />', 'class="b', "unsafe", '<p class="a" /><p class="b" />'],
      ['<p title="a b=" class=c/>', "c", "safe", '<p title="a b=" class="c"/>'],
      ['<p class=a">b</p>', 'a"', "unsafe", '<p class="a">b</p>'],
      ['<sec status="draft><title/></sec>', 'status="draft', "safe", '<sec status="draft"><title/></sec>'],
      ['<p class="note"/><p class=note"/>', 'note"', "safe", '<p class="note"/><p class="note"/>'],
      ["<p class=“a”/>", "“a”", "safe", '<p class="a"/>'],
      ['<p title="the "best" one"/>', '"', "safe", '<p title="the &quot;best&quot; one"/>'],
      ['<p title="5" disk">a</p>', '"', "unsafe", '<p title="5&quot; disk">a</p>'],
      ['<p title="5" disk" class="a"/>', '"', "unsafe", '<p title="5&quot; disk" class="a"/>'],
      ['<p title="use id="a" here"/>', '"', "safe", '<p title="use id=&quot;a&quot; here"/>'],
      ['<p title="a" "b"/>', '"', "unsafe", '<p title="a&quot; &quot;b"/>'],
      ["<p title=&quot;a&quot;/>", "&quot;a&quot;", "unsafe", '<p title="&quot;a&quot;"/>'],
      ['<p title= class="a"/>', "title=", "hand"],
      ['<sec status="draft""><title/></sec>', '"', "unsafe", '<sec status="draft"><title/></sec>'],
      ["<p class=a title='b'/>", "a", "safe", `<p class="a" title='b'/>`],
      ['<p class"a"/>', "class", "safe", '<p class="a"/>'],
      ['<p class=="a"/>', "=", "safe", '<p class="a"/>'],
      ['<p class="a"title="b"/>', "title", "safe", '<p class="a" title="b"/>'],
      ['<p class="a", title="b"/>', ",", "unsafe", '<p class="a" title="b"/>'],
      ['<p class="a" class="a"/>', "class", "safe", '<p class="a"/>'],
      ['<p class="a" class="b"/>', "class", "hand"],
      ["<p class>a</p>", "class", "hand"],
      ['<p title="a & b"/>', "&", "safe", '<p title="a &amp; b"/>'],
      ['<p title="<em>a</em>"/>', "<", "safe", '<p title="&lt;em>a&lt;/em>"/>'],
    ],
  ],
])("one fault in %s", (_, rows) => {
  test.each(rows.map(([content, at, by, after = content]) => ({ content, at, by, after })))(
    "$content",
    ({ content, at, by, after }) => {
      const input = inDoc(content);
      expect(oneFault(input)).toMatchObject({ at, by, output: inDoc(after) });
      expect(codes(check(input))).toEqual([fatal(input).code]);
    },
  );
});

test.each([
  ['\n<?xml version="1.0"?><a/>', "safe", '<?xml version="1.0"?><a/>'],
  ['<!--c-->\n<?xml version="1.0"?>\n<a/>', "safe", '<?xml version="1.0"?>\n<!--c-->\n<a/>'],
  ['Notice: no such index\n<?xml version="1.0"?><a/>', "hand"],
  ['<?xml encoding="UTF-8" version="1.0">\n<a/>', "safe", '<?xml version="1.0" encoding="UTF-8"?>\n<a/>'],
  ['<xml version="1.0"?>\n<a/>', "safe", '<?xml version="1.0"?>\n<a/>'],
  ['<?xml version="1.0" encoding=""?>\n<a/>', "hand"],
  ['<?xml version="1.0" encoding="-UTF-8"?>\n<a/>', "hand"],
  ["<a></a>\n<b/>\n<c/>", "unsafe", "<a>\n<b/>\n<c/></a>"],
  ["<a/>\nsome text", "hand"],
  ["<books><book/></book>", "unsafe", "<books><book/></books>"],
  ["<a>\n  <b>\n    <c/>\n  <b/>\n</a>", "unsafe", "<a>\n  <b>\n    <c/>\n  </b>\n</a>"],
  ["<a>by &company</a>", "unsafe", "<a>by &amp;company</a>"],
  ["<a>\n  <<<<<<< HEAD\n  <b/>\n  =======\n  <c/>\n  >>>>>>> topic\n</a>", "hand"],
  ["<a><b><c>text", "hand"],
  ['<a><b c="d', "hand"],
  ["<a>\n<<<<<<< HEAD\n<b>1</b>\n=======\n<b>2</b>\n>>>>>>> topic\n</a>", "hand"],
])("one fault in %j, without a DTD", (input, by, output = input) => {
  expect(oneFault(input, WELL_FORMED)).toMatchObject({ by, output });
});

test.each([
  ["<!ELEMENT a ANY", "safe", "<!ELEMENT a ANY>"],
  ["<!ELEMNET a ANY>", "safe", "<!ELEMENT a ANY>"],
  ["<!AATTLIST br a CDATA #IMPLIED>", "unsafe", "<!ATTLIST br a CDATA #IMPLIED>"],
  ["<!ELEMENT a (#CDATA)>", "unsafe", "<!ELEMENT a (#PCDATA)>"],
  ["<!ELEMENT a (#PCDATA | p)>", "safe", "<!ELEMENT a (#PCDATA | p)*>"],
  ['<!ENTITY e "a & b">', "safe", '<!ENTITY e "a &amp; b">'],
  ['<!ENTITY e "a b>', "safe", '<!ENTITY e "a b">'],
  ['<!ENTITY e "a b>\n<!-- 3" wide -->', "safe", '<!ENTITY e "a b">\n<!-- 3" wide -->'],
  ['<!ENTITY e "a &#x2026 b">', "unsafe", '<!ENTITY e "a &#x2026; b">'],
  ['<!ENTITY %e "a">', "safe", '<!ENTITY % e "a">'],
  ["<!ENTITY e “a”>", "safe", '<!ENTITY e "a">'],
  ['<!ATTLIST br a CDATA "b>\n<!-- 3" wide -->', "safe", '<!ATTLIST br a CDATA "b">\n<!-- 3" wide -->'],
  ["<!ATTLIST br a CDATA b>", "unsafe", '<!ATTLIST br a CDATA "b">'],
  ["<!ATTLIST br a (b | c) b>", "safe", '<!ATTLIST br a (b | c) "b">'],
  ["<!ATTLIST br a CDATA $IMPLIED>", "unsafe", "<!ATTLIST br a CDATA #IMPLIED>"],
  ["<!ENTITY e (#PCDATA)>", "hand"],
  ["<!-- a -- b -->", "safe", "<!-- a - - b -->"],
  ["<!ELEMENT a (b, c | d)>", "hand"],
])("one fault in the declaration %j, and the next ones count", (declaration, by, after = declaration) => {
  const withIt = (text: string) => `<!DOCTYPE doc [\n${text}${DECLARATIONS}]><doc><p/></doc>`;
  expect(oneFault(withIt(declaration))).toMatchObject({ by, output: withIt(after) });
});

test.each([
  ["<!DOCTYPE doc [", "<!DOCTYPE doc"],
  ["<!DOCTYPE doc [", "<DOCTYPE doc ["],
  ["<!DOCTYPE doc [", "<!doctype doc ["],
  ["]>", "]"],
])("a DOCTYPE with %j written as %j", (right, wrong) => {
  const valid = inDoc("<p/>");
  expect(oneFault(valid.replace(right, wrong))).toMatchObject({ by: "safe", output: valid });
});

test("a content model that is a guess gives no faults of content", () => {
  const input = "<!DOCTYPE a [<!ELEMENT a ((b | c*, d)><!ELEMENT b ANY><!ELEMENT d ANY>]><a><b/><b/><d/></a>";
  expect(codes(check(input))).toEqual(["syntax-error"]);
});

test("a value that is not closed does not make its own entity undeclared", () => {
  const resolver = mapResolver({ "a.dtd": '<!ENTITY % m "a|b>\n<!ELEMENT a (%m;)*>\n' });
  expect(codes(check('<!DOCTYPE a SYSTEM "a.dtd"><a/>', { resolver }))).toEqual(["unclosed-markup"]);
});

describe("several faults", () => {
  test.each([
    ["<ul><li>1<li>2<li>3</ul>", "<ul><li>1</li><li>2</li><li>3</li></ul>"],
    ["<p>a <b>bold<b> and <i>it<i></p>", "<p>a <b>bold</b> and <i>it</i></p>"],
    ['<r>\n<a t="one\n<a t="two"/>\n</r>', '<r>\n<a t="one"/>\n<a t="two"/>\n</r>'],
  ])("%j becomes %j", (input, output) => {
    expect(repair(input, { ...WELL_FORMED, unsafe: true }).output).toBe(output);
  });

  test("each is reported once, in document order, among those of validity", () => {
    const input = inDoc(`
      <sec status=draft>
        <title>Owls & mice</title>
        <p>They hunt at <em>night</me>.<br>See <ref to="nowhere"/>.
        <p>They sleep.</p>
        <item><p>Voles</p></item>
        <lsit><item><p>Moths</p></item></lsit>
      </sec>`);
    expect(check(input).map((each) => covered(input, each))).toEqual([
      "draft",
      "&",
      "<p",
      "</me>",
      "<br",
      'to="nowhere"',
      "<item",
      "<lsit",
    ]);
  });

  test.each(["<item><p>c</p></p></item>", "<item><p c</p></item>", "<item><p><em>c</p></em></item>"])(
    "a later fault, as in %s, does not mislead the judging of an end tag",
    (later) => {
      const input = inDoc(`<list><item><p>a</item><item><p>b</p></item>${later}</list>`);
      expect(check(input).map(({ message }) => message)).toEqual([
        "<p> has no end tag; add </p> before </item>, on line 19",
        expect.any(String),
      ]);
    },
  );

  test("those in the DTD and in an entity stand where the document refers to them", async () => {
    const files = {
      "a.dtd": "<!ELEMENT a (b*)\n<!ELEMENT b (#PCDATA)>\n<!ENTITY e SYSTEM 'e.xml'>",
      "e.xml": "<b>1 < 2</b>",
    };
    const input = "<!DOCTYPE a SYSTEM 'a.dtd'>\n<a><b>&</b>&e;&e;<c/></a>";
    const options = { url: "a.xml", resolver: mapResolver(files) };
    const diagnostics = check(input, options);
    expect(diagnostics.map(({ location: { url, line } }) => `${url}:${line}`)).toEqual([
      "a.dtd:1",
      "a.xml:2",
      "e.xml:1",
      "a.xml:2",
    ]);
    expect(await checkAsync(input, options)).toEqual(diagnostics);
    expect(repair(input, options).output).toBe(input.replace("&<", "&amp;<"));
  });

  test("parse still throws at the first", () => {
    expect(() => parse("<a>&<b></a>")).toThrow(/"&" starts a reference/);
  });

  test("after maxSyntaxErrors of them, checking stops and says so", () => {
    const input = `<a>${"& ".repeat(1500)}</a>`;
    expect(check(input)).toHaveLength(1001);
    expect(check(input, { limits: { maxSyntaxErrors: 2 } }).map(({ message }) => message)).toEqual([
      ...Array(2).fill(expect.stringContaining("&amp;")),
      expect.stringContaining("limits.maxSyntaxErrors"),
    ]);
    expect(repair(input, WELL_FORMED).output).toBe(input.replaceAll("&", "&amp;"));
  });

  test("no fix has a hand in a merge conflict", () => {
    const input = "<a>\n<<<<<<< HEAD\n<b>1</b>\n=======\n<b>2 & 3</b>\n>>>>>>> topic\n4 & 5</a>";
    expect(repair(input, { ...WELL_FORMED, unsafe: true }).output).toBe(input.replace("4 &", "4 &amp;"));
  });
});

test.each([
  ['{ "a": "<b>" }', /JSON/],
  ["<!DOCTYPE html>\n<html><body><p>a<br><p>b &nbsp</body>", /HTML/],
  [Buffer.from([0x1f, 0x8b, 8, 0, 0x3c, 0x26, 0xff]), /gzip/],
  ["name,count\na<b,2\nc&d,3\n", /not XML/],
])("%j is not XML, which is said once", (input, pattern) => {
  expect(check(input).map(({ severity, message }) => [severity, message])).toEqual([
    ["fatal", expect.stringMatching(pattern)],
  ]);
});

test("a document without a DOCTYPE is told so only once it is well formed", () => {
  expect(codes(check("<a>&</a>"))).toEqual(["unescaped-ampersand"]);
  expect(codes(check("<a/>"))).toEqual(["no-dtd"]);
  expect(check("<a/>", WELL_FORMED)).toEqual([]);
});

test("with wellFormed, what was not read is a warning", () => {
  const diagnostics = check("<!DOCTYPE a SYSTEM 'a.dtd'><a/>", WELL_FORMED);
  expect(diagnostics.map(({ severity }) => severity)).toEqual(["warning"]);
});

test("maxDiagnostics leaves a fatal error in", () => {
  expect(codes(check(inDoc("<x/><y/><p>&</p>"), { maxDiagnostics: 2 }))).toEqual([
    "element-not-declared",
    "unescaped-ampersand",
  ]);
});

test("checkAsync can be aborted", async () => {
  const options = { resolver: () => new Promise<never>(() => {}), signal: AbortSignal.timeout(1) };
  await expect(checkAsync("<!DOCTYPE a SYSTEM 'a.dtd'><a/>", options)).rejects.toMatchObject({ name: "TimeoutError" });
});
