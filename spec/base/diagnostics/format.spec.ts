import { formatDiagnostic } from "xmlvet";
import { fatal, problems } from "../../support/outcome";

test("a diagnostic shows the place, the line, the choices and the declaration, also after JSON", () => {
  const xml = '<!DOCTYPE a [<!ELEMENT a EMPTY><!ATTLIST a b (yes|no) #IMPLIED>]>\n<a b="yse"/>';
  const [diagnostic] = problems(xml, { url: "file:///my%20docs/a.xml" });
  expect(formatDiagnostic(JSON.parse(JSON.stringify(diagnostic))).split("\n")).toEqual([
    '/my docs/a.xml:2:4: error: b="yse" is not allowed on <a>; did you mean "yes"? [attribute-value-not-allowed]',
    '  2 | <a b="yse"/>',
    "    |    ^^^^^^^",
    '  unsafe fix: <a b="yes"/>',
    "  expected one of: yes, no",
    "  declared at /my docs/a.xml:1:44",
  ]);
});

test("a wrong end tag shows the start tag", () => {
  expect(formatDiagnostic(fatal("<a>\n <b>\n</a>"))).toMatch(/\n {2}<b> starts at <input>:2:2$/);
});

test.each([
  ["\t", 4],
  ["日本", 4],
  ["😀", 2],
  ["e\u0301", 1],
  ["\x9b", 6],
])("the caret lines up after %j", (text, cells) => {
  expect(formatDiagnostic(fatal(`<a>${text}&</a>`)).split("\n")[2]).toBe(`    |    ${" ".repeat(cells)}^`);
});

test("a long line gives a window around the place", () => {
  const diagnostic = fatal(`<a>${"x".repeat(100_000)}& ${"y".repeat(100_000)}</a>`);
  const [, line, carets] = formatDiagnostic(diagnostic).split("\n");
  expect(line.length).toBeLessThan(140);
  expect(line[carets.indexOf("^")]).toBe("&");
});

test("controls from the document never reach the terminal, and colour is there only on request", () => {
  const diagnostic = fatal("<a>\x9b\u202e\x1b[2J</a>", { url: "\x07.xml" });
  expect(formatDiagnostic(diagnostic)).toMatch(/^[ -~\n]+$/);
  expect(formatDiagnostic(diagnostic, { color: true })).toContain("\x1b[1;31mfatal:");
});
