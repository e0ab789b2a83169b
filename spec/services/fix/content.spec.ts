import { check, formatDiagnostic, parse, repair, validate } from "xmlvet";
import { codes } from "../../support/outcome";
import { inDoc, oneFault } from "./outcome";

const LIST = "<list><item><p/></item></list>";
const FIGURE = "<title/><graphic/>";

// Each row has the content, the message, the mode of `repair` that fixes it, and the fixed content.
test.each<[string, RegExp, string, string?]>([
  ["<p/><title/>", /^<title> goes before <p> in <doc>/, "unsafe", "<title/><p/>"],
  ["<sec><title/></sec><p/><p/>", /^<sec> goes after <p>/, "unsafe", "<p/><p/><sec><title/></sec>"],
  [
    "<figure><caption><p/></caption><graphic/><title/></figure>",
    /^<caption> and <title> are in the wrong order/,
    "unsafe",
    `<figure>${FIGURE}<caption><p/></caption></figure>`,
  ],
  [
    "<item><p/></item><item><p/></item>",
    /wrap it and the next element in <list>/,
    "unsafe",
    "<list><item><p/></item><item><p/></item></list>",
  ],
  [
    "<p/>a <em>b</em> c <em>d</em>.",
    /wrap it and what follows in <p>/,
    "unsafe",
    "<p/><p>a <em>b</em> c <em>d</em>.</p>",
  ],
  ["<list>a</list>", /wrap it in <item><p>/, "unsafe", "<list><item><p>a</p></item></list>"],
  [`<p>a${LIST}b</p>`, /move it out of <p>/, "unsafe", `<p>a</p>${LIST}<p>b</p>`],
  [`<p class='c'>${LIST}b</p>`, /move it out of <p>/, "unsafe", `${LIST}<p class='c'>b</p>`],
  [`<title>a${LIST}</title>`, /move it out of <title>/, "unsafe", `<title>a</title>${LIST}`],
  [`<title>a${LIST}b</title>`, /which holds only text/, "hand"],
  ["<p><p>a</p></p>", /remove its tags/, "unsafe", "<p>a</p>"],
  ["<figure><title/></figure>", /expected <graphic> before <\/figure>/, "unsafe", `<figure>${FIGURE}</figure>`],
  ["<figure><graphic/></figure>", /expected <title> before it/, "hand"],
  [`<figure>${FIGURE}<graphic/></figure>`, /^<graphic> is not allowed at this point/, "hand"],
  ["<p><span class='a'>b</span></p>", /<span> is not declared/, "hand"],
  ["<p/>\xa0<p/>", /U\+00A0/, "unsafe", "<p/> <p/>"],
  ["<p><br> </br></p>", /must be empty/, "safe", "<p><br/></p>"],
  ["<p>a<br> </br>b</p>", /must be empty/, "unsafe", "<p>a<br/>b</p>"],
  ["<p><br>a</br></p>", /must be empty/, "hand"],

  ["<titel>a</titel>", /did you mean <title>/, "unsafe", "<title>a</title>"],
  ["<P>a</P>", /did you mean <p>/, "safe", "<p>a</p>"],
  ["<titl>a</titl>", /did you mean <title>/, "unsafe", "<title>a</title>"],
  ["<p><sup>a</sup></p>", /did you mean <sub>/, "unsafe", "<p><sub>a</sub></p>"],
  ["<p calss='a'/>", /did you mean "class"/, "unsafe", "<p class='a'/>"],
  ["<p my:class='a'/>", /did you mean "class"/, "unsafe", "<p class='a'/>"],
  ["<p calss='a' class='b'/>", /"calss" is not declared/, "hand"],
  ["<p style='a'/>", /it takes "class" or "title"/, "hand"],
  ["<sec status='Draft'><title/></sec>", /did you mean "draft"/, "safe", "<sec status='draft'><title/></sec>"],
  ["<sec status='unpublished'><title/></sec>", /use "draft" or "published"/, "hand"],
  ["<p><ref/></p>", /needs the attribute "to"/, "hand"],
  ["<sec id='bib1'><title/><p><ref to='bib2'/></p></sec>", /which no element has$/, "hand"],
  [
    "<sec id='intro'><title/><p><ref to='Intro'/></p></sec>",
    /did you mean "intro"/,
    "unsafe",
    "<sec id='intro'><title/><p><ref to='intro'/></p></sec>",
  ],
])("%s", (content, says, by, after = content) => {
  const input = inDoc(content);
  expect(oneFault(input)).toMatchObject({ message: expect.stringMatching(says), by, output: inDoc(after) });
  expect(validate(parse(input))).toEqual(check(input));
});

test("a misspelled root is one fault", () => {
  expect(oneFault(inDoc("").replace("<doc></doc>", "<Doc></Doc>"))).toMatchObject({ by: "safe", output: inDoc("") });
});

test.each([
  ["ye", "yes"],
  ["on", "no"],
])("the short value %s is a near miss for %s, but no certain one", (wrong, right) => {
  const withValue = (value: string) =>
    `<!DOCTYPE a [<!ELEMENT a EMPTY><!ATTLIST a b (yes | no) #IMPLIED>]><a b='${value}'/>`;
  expect(oneFault(withValue(wrong))).toMatchObject({ by: "unsafe", output: withValue(right) });
});

test("blocks next to each other are all moved out of a paragraph", () => {
  expect(repair(inDoc(`<p>${LIST}${LIST}</p>`), { unsafe: true }).output).toBe(inDoc(LIST + LIST));
});

describe("the wrapper", () => {
  const withWrappers = (content: string) =>
    `<!DOCTYPE r [<!ELEMENT r (a | b | c)*><!ELEMENT a (x)><!ELEMENT b (x)><!ELEMENT c (x)><!ELEMENT x EMPTY>
    <!ATTLIST a id CDATA #REQUIRED>]><r>${content}</r>`;
  const titles = (content: string) => check(withWrappers(content))[0].fixes?.map(({ title }) => title);

  test("is one that the document uses, or else one that needs little", () => {
    expect(titles("<c><x/></c><x/>")).toEqual(["wrap it in <c>", "wrap it in <b>"]);
    expect(titles("<b><x/></b><x/>")).toEqual(["wrap it in <b>", "wrap it in <c>"]);
    expect(titles("<x/>")).toHaveLength(2);
  });

  test("of text is a plain paragraph, where nothing else speaks for another", () => {
    const dtd = "<!ELEMENT r (address | para)*><!ELEMENT address (#PCDATA)><!ELEMENT para (#PCDATA | address)*>";
    expect(check(`<!DOCTYPE r [${dtd}]><r>a</r>`)[0].message).toContain("wrap it in <para>");
  });

  test("is named but not added if it needs a value", () => {
    expect(oneFault(withWrappers("<a id='1'><x/></a><x/>"))).toMatchObject({
      message: expect.stringContaining("wrap it in <a>"),
      by: "hand",
    });
  });
});

test("a child keeps its line and its comment when it is moved", () => {
  const lines = ["  <p>a</p>", "  <title>b</title> <!-- c -->"];
  const withLines = (order: string[]) => inDoc(`\r\n${order.join("\r\n")}\r\n`);
  expect(repair(withLines(lines), { unsafe: true }).output).toBe(withLines(lines.toReversed()));
});

test("what an internal entity holds is not written where it stands, so it has no fix", () => {
  const input = inDoc("&e;").replace("]>", '<!ENTITY e "<titel/>">]>');
  expect(oneFault(input).by).toBe("hand");
});

test("a fault that a program repeats in each record is fixed in each", () => {
  const records = (children: string) => inDoc(`<figure>${children}</figure>`.repeat(20_000));
  expect(repair(records("<graphic/><title/>"), { unsafe: true }).output).toBe(records(FIGURE));
});

test("many faults among thousands of siblings each get their advice", () => {
  const content = `${"<p/><list><item><p/></item></list>".repeat(30)}<item><p/></item>`.repeat(100);
  expect(check(inDoc(content)).map(({ fixes }) => fixes?.[0].title)).toEqual(Array(100).fill("wrap it in <list>"));
});

test("where the search would take too long, each child that does not fit is still reported", () => {
  const diagnostics = check(inDoc("<p/><br/>".repeat(20_000)));
  expect(codes(diagnostics)).toEqual(Array(20_000).fill("element-not-allowed"));
  expect([diagnostics[0], diagnostics.at(-1)!].map(({ fixes }) => fixes?.[0].title)).toEqual([
    "wrap it in <p>",
    undefined,
  ]);
});

test.each([
  ["<p>a & b</p>", "  fix: <doc><p>a &amp; b</p></doc>"],
  ["<item>\n<p/>\n</item>", "  unsafe fix: <doc><list><item>…</list>"],
  ["<p style='a'/>", "  fix by hand: <doc><p/></doc>"],
  ["<p/>\xa0<p/>", "  unsafe fix: write plain spaces"],
])("the fix for %j is shown as changed text, where that shows it", (content, line) => {
  expect(formatDiagnostic(check(inDoc(content))[0]).split("\n")).toContain(line);
});
