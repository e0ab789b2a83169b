import { chmodSync, linkSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../support/command";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";

const FLAT = "<a>\n<b>1 <i>2</i></b>\n</a>\n";
const INDENTED = "<a>\n  <b>1 <i>2</i></b>\n</a>\n";
const read = (folder: string, name = "doc.xml") => readFileSync(join(folder, name), "utf8");

test("a file keeps its mode, and a second run does not touch it", () => {
  const folder = folderWith({ "doc.xml": FLAT });
  const path = join(folder, "doc.xml");
  chmodSync(path, 0o640);
  const before = statSync(path);
  expect(xmlvet(folder, ["--reindent", "."])).toEqual({
    status: 0,
    stdout: "Reindented 1 document\nChecked 1 document: 1 well formed\n",
    stderr: "",
  });
  const after = statSync(path);
  expect([read(folder), after.mode, after.ino === before.ino]).toEqual([INDENTED, before.mode, true]);
  expect(xmlvet(folder, ["--reindent", "."]).stdout).toMatch(/^Reindented 0 documents/);
  expect(statSync(path)).toMatchObject({ ino: after.ino, mtimeMs: after.mtimeMs });
});

test("--diff writes nothing, exits with 1 if a file would change, and prints a patch that makes the change", () => {
  const folder = folderWith({ "doc.xml": FLAT });
  const { status, stdout, stderr } = xmlvet(folder, ["--reindent", "--diff", "doc.xml"]);
  expect([status, read(folder), stderr.split("\n")[0]]).toEqual([1, FLAT, "Would reindent 1 document"]);
  expect(run("git", ["apply", "-p0"], { cwd: folder, input: stdout }).status).toBe(0);
  expect(read(folder)).toBe(INDENTED);
  expect(xmlvet(folder, ["--reindent", "--diff", "doc.xml"])).toMatchObject({ status: 0, stdout: "" });
});

test.each([
  [["--indent", "tab"], FLAT, INDENTED.replace("  ", "\t"), 0],
  [["--indent", "4"], FLAT, INDENTED.replace("  ", "    "), 0],
  [[], INDENTED, INDENTED, 0],
  [[], "<a><b></a>", "<a><b></a>", 1],
])("with %j, standard input goes to standard output (%#)", (args, input, stdout, status) => {
  expect(xmlvet(folderWith(), ["--reindent", ...args, "-"], { input })).toMatchObject({ status, stdout });
});

test("with no layout and no DTD, a file is laid out only with --unsafe-fixes, and standard input always", () => {
  const input = FLAT.replace(/\n(?=.)/g, "");
  const folder = folderWith({ "doc.xml": input });
  expect(xmlvet(folder, ["--reindent", "."])).toEqual({
    status: 0,
    stdout: expect.stringContaining("Reindented 0 documents; --unsafe-fixes would lay out 1 more\n"),
    stderr: expect.stringMatching(/doc.xml is not reindented: .* add --unsafe-fixes\n$/),
  });
  expect(xmlvet(folder, ["--reindent", "--diff", "."])).toMatchObject({ status: 0, stdout: "" });
  expect([read(folder), xmlvet(folder, ["--reindent", "-"], { input }).stdout]).toEqual([input, INDENTED]);
  expect([xmlvet(folder, ["--reindent", "--unsafe-fixes", "."]).stderr, read(folder)]).toEqual(["", INDENTED]);
});

test("the encoding, its mark and the line ends stay", () => {
  const saved = (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const folder = folderWith({ "doc.xml": saved(FLAT) });
  expect(xmlvet(folder, ["--reindent", "doc.xml"]).status).toBe(0);
  expect(readFileSync(join(folder, "doc.xml"))).toEqual(saved(INDENTED));
});

test("a file is left alone if its DTD was not read, and reindented once it is", () => {
  const source = `<!DOCTYPE a SYSTEM "a.dtd">${FLAT}`;
  const folder = folderWith({ "doc.xml": source, "other.dtd": "<!ELEMENT a (c)>" });
  const { status, stdout } = xmlvet(folder, ["--reindent", "--format", "line", "doc.xml"]);
  expect([status, read(folder)]).toEqual([1, source]);
  expect(stdout).toMatch(/^doc.xml:1:\d+: error: only the whole DTD tells .*a\.dtd.*\n$/);
  expect(xmlvet(folder, ["--reindent", "--dtd", "other.dtd", "doc.xml"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Reindented 1 document\n/),
  });
  expect(read(folder)).toBe(source.replace(FLAT, INDENTED));
});

test("a file with several hard links is left alone, and the run fails", () => {
  const folder = folderWith({ "doc.xml": FLAT });
  linkSync(join(folder, "doc.xml"), join(folder, "twin.txt"));
  const { status, stderr } = xmlvet(folder, ["--reindent", "doc.xml"]);
  expect([status, read(folder)]).toEqual([1, FLAT]);
  expect(stderr).toContain("hard links");
});

test("faults are fixed first with --fix, and only then; what is left has its new place", () => {
  const doctype = "<!DOCTYPE a [<!ELEMENT a (b)><!ELEMENT b (#PCDATA)>]>\n";
  const source = `${doctype}<a><b x=''>1 & 2</b></a>`;
  const folder = folderWith({ "doc.xml": source });
  expect([xmlvet(folder, ["--reindent", "doc.xml"]).status, read(folder)]).toEqual([1, source]);
  expect(xmlvet(folder, ["--reindent", "--diff", "doc.xml"]).stdout).toBe("");
  expect(xmlvet(folder, ["--reindent", "--fix", "--diff", "doc.xml"]).stdout).toContain("+  <b x=''>1 &amp; 2</b>\n");
  expect(JSON.parse(xmlvet(folder, ["--reindent", "--fix", "--format", "json", "doc.xml"]).stdout)).toMatchObject([
    { valid: false, reindented: true, fixed: [{}], diagnostics: [{ location: { line: 3 } }] },
  ]);
  expect(read(folder)).toBe(`${doctype}<a>\n  <b x=''>1 &amp; 2</b>\n</a>`);
});

test.each([
  ["line", "a,b.xml:1:1: error: --reindent would change this file [reindent]\n"],
  [
    "github",
    "::error file=a%2Cb.xml,line=1,title=reindent::a,b.xml:1:1: --reindent would change this file [reindent]\n",
  ],
])("the format %s names the files that would change", (format, line) => {
  const folder = folderWith({ "a,b.xml": FLAT, "c.xml": INDENTED });
  const { status, stderr } = xmlvet(folder, ["--reindent", "--diff", "--format", format, "."]);
  expect([status, stderr.split("Would reindent")[0]]).toEqual([1, line]);
});

test("the hint tells what --fix would do", () => {
  const folder = folderWith({ "doc.xml": "<a>&mdash;</a>" });
  expect(xmlvet(folder, ["--reindent", "doc.xml"]).stdout).toContain("--fix --unsafe-fixes would fix 1 of 1");
});

test("threads reindent each file", () => {
  const names = ["1.xml", "2.xml", "3.xml"];
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, FLAT])));
  expect(xmlvet(folder, ["--reindent", "--jobs", "2", "."]).stdout).toMatch(/^Reindented 3 documents/);
  expect(names.map((name) => read(folder, name))).toEqual(names.map(() => INDENTED));
});

test.each([
  [["--indent", "2"], "--indent needs --reindent"],
  [["--reindent", "--indent", "wide"], "--indent takes a number of spaces up to 16, or tab"],
])("%j is wrong usage", (args, message) => {
  const { status, stderr } = xmlvet(folderWith({ "doc.xml": FLAT }), [...args, "doc.xml"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
