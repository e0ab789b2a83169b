import { readFileSync } from "node:fs";
import { join } from "node:path";
import { encode } from "iconv-lite";
import { check, formatDiagnostic, repair } from "xmlvet";
import { wordsOf } from "../../planting/real";
import { FIXTURES } from "../../support/places";
import { expectSoundFixes, withFix } from "../fix/harness";
import { inDoc, oneFault } from "../fix/outcome";

interface Row {
  name: string;
  input: string;
  meant?: string;
  count?: number;
  says?: string;
  safe?: boolean;
  keep?: boolean;
}

const WELL_FORMED = { wellFormed: true };
const rows: Row[] = JSON.parse(readFileSync(join(FIXTURES, "slips.json"), "utf8"));
const LAYOUTS: [string, (text: string) => string][] = [
  ["as it is", (text) => text],
  ["with CR LF", (text) => text.replaceAll("\n", "\r\n")],
  ["with tabs", (text) => text.replace(/(?<=^<?) +/gm, ({ length }) => "\t".repeat(length))],
];

describe.each(LAYOUTS)("a slip %s", (_, layOut) => {
  test.each(rows)("$name", ({ input: plain, meant, count = 1, says = "", safe: mustBeSafe, keep }) => {
    const input = layOut(plain);
    const options = { wellFormed: !input.includes("<!ELEMENT") };
    const errors = check(input, options).filter(({ severity }) => severity !== "warning");
    expect(errors.map(({ message }) => message)).toHaveLength(count);
    expect(errors[0].message).toMatch(new RegExp(says));
    expectSoundFixes(input, options);

    const [safe, unsafe] = [false, true].map((isUnsafe) => repair(input, { ...options, unsafe: isUnsafe }).output);
    const right = meant === undefined ? input : layOut(meant);
    expect(mustBeSafe ? [right] : [right, input]).toContain(safe);
    if (meant !== undefined || keep) expect(unsafe).toBe(right);
  });
});

test.each([
  ["item", "https://example.org/"],
  ["item", "../"],
  ["outputDirectory", "target/"],
])("in <%s>, the last slash of %s stays when the end tag has lost its own", (name, text) => {
  const withEnd = (end: string) => `<r>\n  <${name}>a</${name}>\n  <${name}>${text}${end}\n</r>`;
  expect(oneFault(withEnd(`<${name}>`), WELL_FORMED)).toMatchObject({ by: "unsafe", output: withEnd(`</${name}>`) });
});

test("a sign is not taken for a lost quote", () => {
  expect(repair('<r><a y="1"/><a y=-40"/></r>', { ...WELL_FORMED, unsafe: true }).output).toContain('y="-40"');
});

/** A list in lines, with two sound items before the given lines. */
const list = (...lines: string[]) =>
  ["<list>", '  <item id="a1">Owl</item>', '  <item id="b2">Vole</item>', ...lines, "</list>", ""].join("\n");

test.each([
  ['  <item id="c3">Moth</itme>', "safe"],
  ['  <item id="c3">Moth</ittem>', "safe"],
  ['  <item id="c3">Moth</it;m>', "safe"],
  ['  <item id="c3">Moth<//item>', "safe"],
  ['  <item id="c3">Moth<item>', "safe"],
  ['  <item id="c3">Moth</item', "safe"],
  ['  <item id="c3">Moth', "safe"],
  ['  <it+m id="c3">Moth</item>', "safe"],
  ['  <item id"c3">Moth</item>', "safe"],
  ['  item id="c3">Moth</item>', "unsafe"],
  ['  <item id="c3">Moth<?item>', "unsafe"],
  ['  <item id="c3">Moth<.item>', "unsafe"],
  ['  <item id="c3">Moth<xitem>', "unsafe"],
  ['  <item id="c3">Moth,/item>', "unsafe"],
  ['  <item id="c3">Moth＜/item>', "unsafe"],
  ['  <item id="c3">Moth</item.', "unsafe"],
  ['  <item id="c3"?Moth</item>', "unsafe"],
  ['  <item id-"c3">Moth</item>', "unsafe"],
  ['  <item id=:c3">Moth</item>', "unsafe"],
  ['  <<item id="c3">Moth</item>', "unsafe"],
  ['  <item id="c3"></item>Moth</item>', "unsafe"],
  ['  <item id="c3"/>Moth</item>', "unsafe"],
  ['  <item id="c3">Moth</item></>', "unsafe"],
])("%j is mended by a fix that is %s", (line, by) => {
  expect(oneFault(list(line), WELL_FORMED)).toMatchObject({ by, output: list('  <item id="c3">Moth</item>') });
});

test.each([
  [
    "a start tag twice",
    ["  <group>", "  <group>", "    <item/>", "  </group>"],
    ["  <group>", "    <item/>", "  </group>"],
  ],
  ["a start tag with a slash", ["  </group>", "    <item/>", "  </group>"], ["  <group>", "    <item/>", "  </group>"]],
  ["a start tag before a reference", ["    &intro;", "  </group>"], ["  <group>", "    &intro;", "  </group>"]],
  ["a line of text without its start tag", ["  Moth</name>"], ["  <name>Moth</name>"]],
  ["a comment around one line", ["  <!-- <old>1</old>", "  <new/>"], ["  <!-- <old>1</old> -->", "  <new/>"]],
  [
    "a comment around a block",
    ["  <!--", "  <a/>", "  <b/>", "", "  <c/>"],
    ["  <!--", "  <a/>", "  <b/> -->", "", "  <c/>"],
  ],
  [
    "a comment around an element",
    ["  <!-- <a>", "    <b/>", "  </a>", "  <c/>"],
    ["  <!-- <a>", "    <b/>", "  </a> -->", "  <c/>"],
  ],
  [
    "a comment with an arrow",
    ["  <!-- a -> b", "       and c", "  <d/>"],
    ["  <!-- a -> b", "       and c -->", "  <d/>"],
  ],
  [
    "a word in running text",
    ["  <p>See <f>a</f> and <f>b for more.</p>"],
    ["  <p>See <f>a</f> and <f>b</f> for more.</p>"],
  ],
])("%s", (_, broken, meant) => {
  const options = { ...WELL_FORMED, externalSubset: "unread.dtd" };
  expect(repair(list(...broken), options).fixed).toEqual([]);
  expect(repair(list(...broken), { ...options, unsafe: true })).toMatchObject({ output: list(...meant), fixed: [{}] });
});

test.each([
  ['<title x="1">a</Title>', '<title x="1">a</title>'],
  ['<Title x="1">a</title>', '<title x="1">a</title>'],
  ['<titel x="1">a</title>', '<titel x="1">a</title>'],
])("with an undeclared attribute, only a tag in another case is safe to rename: %s", (input, output) => {
  expect(repair(inDoc(input)).output).toBe(inDoc(output));
});

test("a comment around a long block with a comment in it keeps its end", () => {
  const input = list("  <!--", "  <a><!-- b --></a>", ...Array(400).fill("  <old>1</old>"), "  -->");
  expect(wordsOf(repair(input, { ...WELL_FORMED, unsafe: true }).output, {})).toBe(wordsOf(list(), {}));
});

test("the root's end tag is added before the comments that end a file, and not to a file that may be cut off", () => {
  const start = "<a>\n  <b/>\n";
  expect(oneFault(`${start}\n<!-- vim: et -->\n`, WELL_FORMED).output).toBe(`${start}</a>\n\n<!-- vim: et -->\n`);
  expect(oneFault(start, WELL_FORMED).by).toBe("hand");
});

test.each([
  [list("  <group>", "    <item/>", "  <other/>"), "add </group> before <other>, after line 5"],
  [list("  <name>Moth", "  <other/>"), "add </name> before <other>, on line 4"],
])("the message for a missing end tag names its line", (input, advice) => {
  expect(oneFault(input, WELL_FORMED).message).toContain(advice);
});

describe("what only the writer can decide", () => {
  test("of two readings that are about as likely, both are offered and neither is applied", () => {
    const input = "<p><a>1</a><b>2</b><a>3</a><b>4</b><a>5</b></p>";
    const [diagnostic] = check(input, WELL_FORMED);
    expect(diagnostic.fixes!.map((fix) => [fix.ambiguous, withFix(input, fix).slice(-12)]).sort()).toEqual([
      [true, "<a>5</a></p>"],
      [true, "<b>5</b></p>"],
    ]);
    expect(formatDiagnostic(diagnostic)).toMatch(/fix by hand: .*\n {2}or fix by hand: /);
    expect(oneFault(input, WELL_FORMED).by).toBe("hand");
  });

  test.each([
    [list("  Moth</item>"), "add <item> with its attributes on line 4"],
    [list("  <p>See <f>a</f>, and b</f> too.</p>"), "add <f> where that element starts"],
    [list("  <p>See <a http://b.org/c>it</a></p>"), "is not closed"],
    [list('  < id="c3"/>'), "has no name"],
    ["<a/>\n<a/>", "another document"],
  ])("%j is left as it is", (input, advice) => {
    expect(oneFault(input, WELL_FORMED)).toMatchObject({ by: "hand", message: expect.stringContaining(advice) });
  });
});

test.each([
  "<r><% for (x of y) { %><a><%= x %></a><% } %></r>",
  "<r>{% if a < b %}<a/>{% endif %}</r>",
  "<r><a href={{url}}>b</a><a {{more}}/></r>",
  '<r><a title="{{ t("b") }}"/></r>',
  "<r><#list xs as x><a>${x}</a></#list></r>",
  "<r><a b=${c}/></r>",
  "<r><?= $a ?></r>",
])("the template %j is named once, and no other fault in it is fixed", (input) => {
  expect(oneFault(input, WELL_FORMED)).toMatchObject({ by: "hand", message: expect.stringContaining("template") });
  expect(repair(input.replace("<r>", "<r>R&D"), WELL_FORMED).fixed).toEqual([]);
});

test.each([
  ["<ib1", "unsafe"],
  ["b<b2", "unsafe"],
  ["<ditor in chief", "unsafe"],
  ["dive-702<.png", "unsafe"],
  ["An ow& 7021", "unsafe"],
  ["Owl &021", "unsafe"],
  ['a.png" alt "An owl" hidden title "Owl', "unsafe"],
  ['say "a" or "b" now', "safe"],
  ['say " yes " now', "safe"],
  ['say " yes " or " no " now', "safe"],
  ["count<=5", "safe"],
  ["<5", "safe"],
  ["a < bc", "safe"],
  ["Owl & 21", "safe"],
])("the escape in the value %j is %s, by whether a mistyped key explains it", (value, by) => {
  expect(oneFault(`<a b="${value}"/>`, WELL_FORMED).by).toBe(by);
});

test.each([
  ['<a href="a.png" alt "An owl"/>', '<a href="a.png" alt="An owl"/>'],
  ["<a href='a.png' alt 'An owl'>b</a>", "<a href='a.png' alt='An owl'>b</a>"],
  ['<a href="a.png"\n  alt  "An owl" id="b"/>', '<a href="a.png"\n  alt="An owl" id="b"/>'],
  ['<a href="" alt ""/>', '<a href="" alt=""/>'],
  ['<a title="Owl " alt "An owl"/>', '<a title="Owl " alt="An owl"/>'],
])('in %j, "=" is missing, and the value before it has no inner quotes', (input, meant) => {
  expect(check(input, WELL_FORMED).map(({ message }) => message)).toEqual([
    '"=" is missing between "alt" and its value',
  ]);
  expect(repair(input, { ...WELL_FORMED, unsafe: true }).output).toBe(meant);
});

test.each([
  ['<x a="1" b "2" c "3"/>', '<x a="1" b="2" c="3"/>'],
  ["<x a='1' b '2' c '3'>d</x>", "<x a='1' b='2' c='3'>d</x>"],
  ['<x b "2" c "3"/>', '<x b="2" c="3"/>'],
  ['<x a="1"\n  b "it\'s"\n  c "" d="4"/>', '<x a="1"\n  b="it\'s"\n  c="" d="4"/>'],
  ['<p>See <x b "2" c "3">this</x>.</p>', '<p>See <x b="2" c="3">this</x>.</p>'],
])('in %j, "=" is missing twice in a row', (input, meant) => {
  expect(check(input, WELL_FORMED).map(({ message }) => message)).toEqual([
    '"=" is missing between "b" and its value',
    '"=" is missing between "c" and its value',
  ]);
  expect(repair(input, { ...WELL_FORMED, unsafe: true }).output).toBe(meant);
});

test("an unclosed comment does not hide the last marker of a merge conflict on a later line", () => {
  const messages = check("<r><a><!-- b\n<c>\n>>>>>>> theirs\n</a></r>", WELL_FORMED).map(({ message }) => message);
  expect(messages.at(-1)).toContain("merge conflict");
});

test.each(["<!-- b\n{% else %}\n-->", "<!-- b\n>>>>>>> theirs\n-->", "<![CDATA[ b\n{% else %}\n]]>"])(
  "%j holds no branch on any of its lines",
  (section) => {
    expect(oneFault(`<r><a>${section}</b></r>`, WELL_FORMED).message).toContain("does not match");
  },
);

test("an expression in a value of real XML is no template", () => {
  expect(repair('<a b="${c && d}"/>', WELL_FORMED).output).toBe('<a b="${c &amp;&amp; d}"/>');
});

test.each([
  ["windows-1251", "Привет, мир"],
  ["windows-1251", "Совы"],
  ["KOI8-R", "да, нет"],
  ["ISO-8859-7", "καλή μέρα"],
  ["Shift_JIS", "こんにちは"],
  ["GB18030", "你好世界"],
  ["Big5", "一人"],
  ["GBK", "USB口"],
  ["macintosh", "été"],
])("no code page is guessed for %s, as in %s", (name, words) => {
  const input = encode(`<a>${words}</a>`, name);
  const { fixed, remaining } = repair(input, { ...WELL_FORMED, unsafe: true });
  expect([fixed, remaining[0].code]).toEqual([[], "malformed-bytes"]);
  expect(JSON.stringify(remaining.map(({ message, fixes }) => [message, fixes]))).not.toMatch(/1252/);
});

test.each([
  ["(Mbar | bar)", "mbar"],
  ["(cal | J)", "Cal"],
  ["(meV | J)", "MeV"],
  ["(mPa | bar)", "MPa"],
  ["(yyyy-mm-dd | x)", "YYYY-MM-DD"],
  ["(form | to)", "from"],
])("in %s, %s may be a value of its own", (values, value) => {
  expect(oneFault(`<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a b ${values} #IMPLIED>]><a b="${value}"/>`).by).toBe(
    "unsafe",
  );
});

test("two swapped letters in a name are safe to mend only if the document has the right name too", () => {
  expect(oneFault(inDoc("<titel/>")).by).toBe("unsafe");
  expect(oneFault(inDoc("<titel/><sec><title/></sec>")).by).toBe("safe");
});

test("inline content is not put in a block that the document never uses there", () => {
  const withContent = (content: string) =>
    `<!DOCTYPE p [<!ELEMENT p (#PCDATA | box)*><!ELEMENT box (#PCDATA | key)*><!ELEMENT key (#PCDATA)>]><p>${content}</p>`;
  const unused = oneFault(withContent("Press <key>A</key>."));
  expect(unused.output).toBe(withContent("Press A."));
  expect(unused.message).not.toContain("wrap");
  expect(oneFault(withContent("<box/>Press <key>A</key>.")).message).toContain("wrap it in <box>");
});

// None of these may be changed by safe fixes into anything but what was meant.
test.each([
  [
    '<s>\n  <t match="/">\n    <u/>\n  <t match="p"/>\n</s>',
    '<s>\n  <t match="/">\n    <u/>\n  </t>\n  <t match="p"/>\n</s>',
  ],
  ['<s><e href="https://a.org/"></s>', '<s><e href="https://a.org/"/></s>'],
  ["<p>Open <f>/etc/hosts</p>", "<p>Open <f>/etc/hosts</f></p>"],
  ["<r>\n  <t>One</t>\n  <t>Two&lt;/t>\n  <t>Six</t>\n</r>", "<r>\n  <t>One</t>\n  <t>Two</t>\n  <t>Six</t>\n</r>"],
  ["<r>\n  <t>One</t>\n  <t>Two＜/t＞\n  <t>Six</t>\n</r>", "<r>\n  <t>One</t>\n  <t>Two</t>\n  <t>Six</t>\n</r>"],
  ['<a b=""id"" c=""int""/>', '<a b="id" c="int"/>'],
  ["<a x=3, y=4/>", '<a x="3" y="4"/>'],
  ['<p>See <x to="s1/"> now.</p>', '<p>See <x to="s1"/> now.</p>'],
  ["<r><na<e>A</name></r>", "<r><name>A</name></r>"],
  ["<r><a>1</a><>2</a></r>", "<r><a>1</a><a>2</a></r>"],
  ["<p>a#&160;b</p>", "<p>a&#160;b</p>"],
  ['<!DOCTYPE rSYSTEM "r.dtd"><r/>', '<!DOCTYPE r SYSTEM "r.dtd"><r/>'],
  [
    "<b>\n <s1>\n  <s2><p/></s2>\n </s1>\n <s2>\n  <p/>\n </s1>\n</b>",
    "<b>\n <s1>\n  <s2><p/></s2>\n </s1>\n <s1>\n  <p/>\n </s1>\n</b>",
  ],
  ["<s>Hi < b>you< /b></s>", "<s>Hi <b>you</b></s>"],
  ["<s>Hi < b >you< / b >< br / ></s>", "<s>Hi <b >you</b><br /></s>"],
  ['<s><x: g id="a">b</x: g></s>', '<s><x:g id="a">b</x:g></s>'],
  ["<r><s>Hola </ cadena></r>", "<r><s>Hola </s></r>"],
  ["<s>l&# 39;eau</s>", "<s>l&#39;eau</s>"],
  ['<s a="?b=1&ampc=2"/>', '<s a="?b=1&amp;c=2"/>'],
  ['<s a="?b=1&amp:c=2"/>', '<s a="?b=1&amp;c=2"/>'],
  ["<s>&quot；a&quot ;</s>", "<s>&quot;a&quot;</s>"],
  ['<r>\n  <n a="1">\n    <p/>\n  </n/>\n  <n a="2"/>\n</r>', '<r>\n  <n a="1">\n    <p/>\n  </n>\n  <n a="2"/>\n</r>'],
  ['<r>\n  <b\n    t="ok" /<\n</r>', '<r>\n  <b\n    t="ok" />\n</r>'],
  ["<r><value>a</value><value>a</valu></r>", "<r><value>a</value><value>a</value></r>"],
  ["<r><Nullable>enable</Nullabl></r>", "<r><Nullable>enable</Nullable></r>"],
  ["<r><s>OK/s></r>", "<r><s>OK</s></r>"],
  ["<r><surnameLee</surname></r>", "<r><surname>Lee</surname></r>"],
  ['<r><b c="{Binding Open}/></r>', '<r><b c="{Binding Open}"/></r>'],
  ["<r>\n  <title>a</title>\n  <titl>b</title>\n</r>", "<r>\n  <title>a</title>\n  <title>b</title>\n</r>"],
  [
    "<s>\n  <g>\n    <r/>\n    <g>\n      <p/>\n    </g>\n  <g>\n    <t/>\n  </g>\n</s>",
    "<s>\n  <g>\n    <r/>\n    <g>\n      <p/>\n    </g>\n  </g>\n  <g>\n    <t/>\n  </g>\n</s>",
  ],
  ['<s>\n  <g id="a"/>\n    <r/>\n    <g/>\n  </g>\n</s>', '<s>\n  <g id="a">\n    <r/>\n    <g/>\n  </g>\n</s>'],
  ['<r>\n  <a x="1"\n    <!-- y="2" -->\n    z="3"/>\n</r>', '<r>\n  <!-- y="2" -->\n  <a x="1"\n    z="3"/>\n</r>'],
  ["<i>\n  <link>https://a.org/\n  <t>b</t>\n</i>", "<i>\n  <link>https://a.org/</link>\n  <t>b</t>\n</i>"],
  ["<r><m/><!– was 4 –><d/><!-- x --></r>", "<r><m/><!-- was 4 --><d/><!-- x --></r>"],
  ['<r a=\\"b.cs\\"/>', '<r a="b.cs"/>'],
  ["<r>\n<i>\n<t/>\n<u/>\n</i>\n<t/>\n<u/>\n</i>\n</r>", "<r>\n<i>\n<t/>\n<u/>\n</i>\n<i>\n<t/>\n<u/>\n</i>\n</r>"],
  ["<r><s><![CDATA[See <a>b</a></s></r>", "<r><s><![CDATA[See <a>b</a>]]></s></r>"],
  ["<s>< ![CDATA[a & b]]></s>", "<s><![CDATA[a & b]]></s>"],
])("%j becomes %j", (input, meant) => {
  const [safe, unsafe] = [false, true].map((isUnsafe) => repair(input, { ...WELL_FORMED, unsafe: isUnsafe }).output);
  expect(unsafe).toBe(meant);
  expect([null, wordsOf(meant, {})]).toContain(wordsOf(safe, {}));
});

test.each([
  ['<r>\n  <a>\n=======\n  <a k="1">\n>>>>>>> topic\n    <b/>\n  </a>\n</r>', "merge conflict"],
  ["<r>\n<<<<<<<HEAD\n<a/>\n</r>", "merge conflict"],
  ['<r>{% if a %}<a x="1">{% else %}<a>{% endif %}b</a></r>', "template"],
  ['<r><a v="<c:out value="${x}"/>"/></r>', "template"],
  ["<r>{# a & b #}</r>", "template"],
  ['<a/>\n\ufeff<?xml version="1.0"?><b/>', "second document"],
  ["<r>#if($a && $b)c#end</r>", "template"],
  ['<?xml version="1.0"?>\n<r>\n<a>\n<?xml version="1.0"?>\n<r/>', "second document"],
])("%j is no slip, but a %s", (input, cause) => {
  expect(oneFault(input, WELL_FORMED)).toMatchObject({ by: "hand", message: expect.stringContaining(cause) });
});

test("quotes in an expression may be a template's, so it is not safe to escape them", () => {
  expect(oneFault('<a v="${x?string("0.0")}"/>', WELL_FORMED).by).toBe("unsafe");
});

test.each([
  '<a v="say ""hi"" now"/>',
  '<a v="old""new"/>',
  "<a v=＂b＂/>",
  "<a w==1/>",
  "<p>Voles<break/=and mice</p>",
  "<a>b &;amp c</a>",
  "<a>b &l t; c</a>",
  "<r>\n  <t>One</t>\n  <t><![CDATA[Two</t>]]>\n  <t>Six</t>\n</r>",
  "<r>\n  <lenght>1</lenght>\n  <length>2</lenght>\n</r>",
  '<!DOCTYPE SYSTEM "r.dtd"><r/>',
  '<!DOCTYPE r [<!ATTLIST r v CDATA "&copy 2020">]><r/>',
  '<!DOCTYPE r [<!ENTITY %e "x">]><r>&e;</r>',
  '<!DOCTYPE r [<!ENTITY p "K"><!ENTITY e "Use &p now">]><r/>',
])("%j has more than one reading, so safe fixes leave it", (input) => {
  expect(repair(input, WELL_FORMED)).toMatchObject({
    output: input,
    remaining: expect.arrayContaining([expect.anything()]),
  });
});

test("a reference in a declaration that has another fault is replaced alone", () => {
  const withDefault = (value: string) => `<!DOCTYPE r [<!ATTLIST r v CDATA${value}>]><r/>`;
  expect(repair(withDefault('"&copy;"'), WELL_FORMED).output).toBe(withDefault(' "&#169;"'));
});

test.each(["Top", "Yes", "No", "LEFT", "Male", "InStock"])("%s is a word in another case", (word) => {
  const input = `<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a b (${word.toLowerCase()}) #IMPLIED>]><a b="${word}"/>`;
  expect(oneFault(input).by).toBe("safe");
});

describe('white space after a lost ">" may have been inside the tag', () => {
  const HUGGING = '<r\n  ><a n="1"\n  >one</a\n  ><a n="2"\n  >two</a\n  ><a n="3"\n  ><b>three</b></a\n></r>';
  /** Removes the ">" that follows `before`. */
  const without = (text: string, before: string) => text.replace(`${before}>`, before);

  test.each(['n="2"\n  ', "one</a\n  ", 'n="3"\n  '])("where other tags end on the next line: %j", (before) => {
    expect(oneFault(without(HUGGING, before), WELL_FORMED)).toMatchObject({ by: "unsafe", output: HUGGING });
  });

  test.each([
    ['<total\n    currency="EUR"\n>12</total>\n', '"EUR"\n'],
    ['<total\n    currency="EUR"\n></total>\n', '"EUR"\n'],
    ['<total currency="EUR" >12</total>\n', '"EUR" '],
    ['<total\n    currency="EUR"\n>\n  12\n</total>\n', '"EUR"\n'],
    ["<p>A <b>big</b > and <b>old</b > moth, at night.</p>", "old</b "],
  ])("%j gains no white space in its text", (meant, before) => {
    for (const [, layOut] of LAYOUTS) {
      const input = layOut(without(meant, before));
      expect(repair(input, WELL_FORMED).output).toBe(input);
    }
  });

  test.each([
    [list(...["c3", "d4", "e5"].flatMap((id) => [`  <item id="${id}">`, "    A moth.", "  </item>"])), '"e5"'],
    [list('  <item id="c3">', "    <br />", "  </item>"), '"c3"'],
    [list('  <item id="c3">A <b>big</b> and <b>old</b> moth, at night.</item>'), "old</b"],
  ])("%j leaves no doubt", (meant, before) => {
    expect(oneFault(without(meant, before), WELL_FORMED)).toMatchObject({ by: "safe", output: meant });
  });
});

test.each([
  ["n= 1", "unsafe", 'n= "1"'],
  ["n = 1", "safe", 'n = "1"'],
])("a value without quotes may start with white space: %s", (written, by, fixed) => {
  expect(oneFault(`<r><a ${written}/></r>`, WELL_FORMED)).toMatchObject({ by, output: `<r><a ${fixed}/></r>` });
});

test("a prefix of one letter is not taken for a mistyped space", () => {
  const meant = '<doc>\n  <item size="123" x:foo="foo" xmlns:x="foo"/>\n</doc>';
  expect(oneFault(meant.replace(" x:", "x:"), WELL_FORMED)).toMatchObject({ by: "safe", output: meant });
});
