import { cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FIXTURES, folderWith } from "../../support/places";
import { xmlvet } from "../command";

const NAME = "xmlvet-baseline.json";
const DTD = "<!ELEMENT a (b*)> <!ELEMENT b (#PCDATA)> <!ATTLIST b id ID #REQUIRED lang CDATA #REQUIRED>";
const doc = (...lines: string[]) => ['<!DOCTYPE a SYSTEM "../a.dtd">', "<a>", ...lines, "</a>"].join("\n");
const OLD = ['<b id="one" lang="en" x="1">One</b>', '<b id="two">Two</b>', '<b id="three" lang="en" x="1">Three</b>'];
const FILES = {
  "a.dtd": DTD,
  "docs/a.xml": doc(...OLD),
  "docs/broken.xml": "<a>\n  <b>R & D\n</a>",
  "docs/missing.xml": '<!DOCTYPE a SYSTEM "none.dtd"><a/>',
};

function recorded(files: Record<string, string> = FILES, ...flags: string[]) {
  const folder = folderWith({ ".git/HEAD": "", ...files });
  expect(xmlvet(folder, ["--write-baseline", ...flags])).toMatchObject({ status: 0, stderr: "" });
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  const entries = (name = NAME) => JSON.parse(readFileSync(join(folder, name), "utf8")).faults;
  return { folder, write, entries };
}

/** The exit code, and the place and code of each new fault. */
function newFaults(cwd: string, ...args: string[]) {
  const { status, stdout } = xmlvet(cwd, ["--format", "line", ...args]);
  return [status, ...Array.from(stdout.matchAll(/^(.*?:\d+):.* \[(.*)\]$/gm), ([, place, code]) => `${place} ${code}`)];
}

test("it has one line for each fault, and nothing of this machine", () => {
  const { folder } = recorded();
  const text = readFileSync(join(folder, NAME), "utf8");
  expect(text.split("\n").slice(0, 4)).toEqual([
    "{",
    '  "version": 1,',
    '  "faults": [',
    String.raw`    { "file": "docs/a.xml", "code": "attribute-missing", "message": "<b> needs the attribute \"lang\"", "text": "<b", "line": "<b id=\"two\">Two</b>" },`,
  ]);
  expect(text).not.toMatch(/xmlvet-|--|line \d/);
  expect(xmlvet(folder, []).stdout).toBe("Checked 3 documents: 3 with known faults (6 known faults)\n");
  expect(JSON.parse(xmlvet(folder, ["--format", "json", "docs/a.xml"]).stdout)).toEqual([
    { file: "docs/a.xml", valid: false, validated: true, known: 3, diagnostics: [] },
  ]);
  expect(newFaults(folder, "--no-baseline")).toHaveLength(7);
});

test("a sample of version 1 still applies", () => {
  const folder = folderWith();
  cpSync(join(FIXTURES, "stored/baseline-1"), folder, { recursive: true });
  expect(xmlvet(folder, ["--max-warnings", "0"])).toEqual({
    status: 0,
    stdout: "Checked 4 documents: 1 well formed without a DTD, 3 with known faults (9 known faults)\n",
    stderr: "",
  });
});

test("it survives lines that move, and is then written the same", () => {
  const { folder, write, entries } = recorded();
  const before = entries();
  write("docs/a.xml", doc("<!-- New -->", "", ...OLD.map((line) => `\t${line}`).reverse()).replaceAll("\n", "\r\n"));
  write("docs/broken.xml", `\n\n${FILES["docs/broken.xml"]}`);
  expect(xmlvet(folder, []).stdout).toMatch(/^Checked/);
  xmlvet(folder, ["--write-baseline"]);
  expect(entries()).toEqual(before);
});

test("it survives an edit of the line, and a message that is reworded", () => {
  const { folder, write } = recorded();
  write("docs/a.xml", doc(...OLD).replace("Three", "The third"));
  expect(newFaults(folder)).toEqual([0]);
  write("docs/a.xml", doc(...OLD));
  write(NAME, readFileSync(join(folder, NAME), "utf8").replaceAll('"message": "', '"message": "Once: '));
  expect(newFaults(folder)).toEqual([0]);
});

test.each([
  ["one more of a kind", ['<b id="new" lang="en" x="1"/>', ...OLD], "docs/a.xml:3 attribute-not-declared"],
  [
    "another name in place of an old one",
    OLD.with(2, OLD[2].replace("x=", "y=")),
    "docs/a.xml:5 attribute-not-declared",
  ],
  ["another missing attribute", OLD.with(1, '<b lang="en">Two</b>'), "docs/a.xml:4 attribute-missing"],
  ["a syntax fault", [...OLD, '<b id="new" lang="en">&</b>'], "docs/a.xml:6 unescaped-ampersand"],
])("%s is new", (_, lines, expected) => {
  const { folder, write } = recorded();
  write("docs/a.xml", doc(...lines));
  expect(newFaults(folder)).toEqual([1, expected]);
  expect(newFaults(folder, "--max-errors", "1", "docs/a.xml")).toEqual([1, expected]);
});

test("a tag that is wrapped hides no other fault, and wrapping makes no fault new", () => {
  const remote = '<!DOCTYPE a PUBLIC "-//X//EN"\n  "old.dtd">\n<a/>';
  const { folder, write } = recorded({
    "a.dtd": DTD,
    "docs/a.xml": doc('<b\n lang="en"/>', "some words"),
    "docs/b.xml": remote,
  });
  write("docs/a.xml", doc('<b lang="en"/>', "some\n  words"));
  write("docs/b.xml", remote.replace("\n  ", " "));
  expect(newFaults(folder)).toEqual([0]);
  write("docs/a.xml", doc('<b\n id="one"/>', "some words"));
  write("docs/b.xml", remote.replace("old", "typo"));
  expect(newFaults(folder)).toEqual([1, "docs/a.xml:3 attribute-missing", "docs/b.xml:1 dtd-not-read"]);
});

test("a new fault is found after more known ones than a check takes by default", () => {
  const text = `<a>\n${"R & D\n".repeat(1100)}</a>`;
  const { folder, write } = recorded({ "a.xml": text });
  write("a.xml", text.replace("</a>", "&e;</a>"));
  expect(newFaults(folder)).toEqual([1, "a.xml:1102 unknown-entity"]);
});

test("a run that could not have found a fault neither calls its entry unneeded nor drops it", () => {
  const { folder, entries } = recorded();
  for (const flags of [["--well-formed"], ["--rule", "attribute-missing=off"]])
    expect(xmlvet(folder, flags).stdout).not.toContain("no longer");
  xmlvet(folder, ["--write-baseline", "--well-formed"]);
  expect([entries().length, newFaults(folder)]).toEqual([6, [0]]);
  xmlvet(folder, ["--write-baseline"]);
  rmSync(join(folder, "a.dtd"));
  expect(xmlvet(folder, [])).toMatchObject({ status: 1, stdout: expect.not.stringContaining("no longer") });
});

test("a fault in a DTD outside the project is known for every document, until none has it", () => {
  const dtd = join(folderWith({ "a.dtd": "<!ELEMENT a ANY><!ELEMENT a ANY>" }), "a.dtd");
  const text = `<!DOCTYPE a SYSTEM "${dtd}"><a/>`;
  const { folder, write, entries } = recorded({ "a.xml": text, "b.xml": text });
  expect([entries(), newFaults(folder, "b.xml")]).toMatchObject([[{ file: ".../a.dtd", via: "*" }], [0]]);
  write("a.xml", "<a/>");
  expect(xmlvet(folder, ["a.xml"]).stdout).not.toContain("no longer");
  write("b.xml", "<a/>");
  expect(xmlvet(folder, []).stdout).toContain("1 entry that is no longer needed");
});

test("writing it from a folder below updates it, and writing it whole drops what is now ignored", () => {
  const { folder, write, entries } = recorded();
  write("docs/a.xml", doc());
  xmlvet(join(folder, "docs"), ["--write-baseline"]);
  expect([entries().length, existsSync(join(folder, "docs", NAME))]).toEqual([3, false]);
  write(".gitignore", "broken.xml");
  xmlvet(folder, ["--write-baseline"]);
  expect(entries()).toMatchObject([{ file: "docs/missing.xml" }]);
});

test("a copy of a line is new, and points to the lines that it cannot be told from", () => {
  const { folder, write } = recorded({ "a.xml": "<a>\n&e;\n</a>" });
  write("a.xml", "<a>\n&e;\n&e;\n</a>");
  expect(xmlvet(folder, []).stdout).toMatch(/^a.xml:3:1: [^]*cannot tell it from the same fault at a.xml:2:1\n/);
});

test("it says which entries are no longer needed, of the files that were checked or are gone", () => {
  const { folder, write, entries } = recorded();
  write("docs/a.xml", doc(OLD[0], OLD[2]));
  expect(xmlvet(folder, ["docs/broken.xml"]).stdout).toMatch(/^Checked/);
  expect(xmlvet(folder, ["--well-formed"]).stdout).not.toContain("no longer");
  expect(xmlvet(folder, [])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /has 1 entry that is no longer needed.*\n {2}docs\/a.xml: .*"lang" \[attribute-missing\]\n/,
    ),
  });
  rmSync(join(folder, "docs/missing.xml"));
  expect(xmlvet(folder, ["--format", "line"]).stderr).toContain("has 2 entries that are no longer needed");

  xmlvet(folder, ["--write-baseline", "docs/a.xml"]);
  expect(entries().map(({ file }) => file)).toEqual(["docs/a.xml", "docs/a.xml", "docs/broken.xml", "docs/broken.xml"]);
});

test("a fault in a shared DTD or a chapter is recorded once, where it is", () => {
  const book = '<!DOCTYPE a SYSTEM "../a.dtd" [<!ENTITY one SYSTEM "one.xml">]><a>&one;</a>';
  const { folder, write, entries } = recorded({
    "a.dtd": `${DTD} <!ELEMENT a ANY>`,
    "docs/book.xml": book,
    "docs/one.xml": OLD[1],
    "docs/other.xml": doc(),
  });
  expect(entries()).toMatchObject([{ file: "a.dtd" }, { file: "docs/one.xml", via: "docs/book.xml" }]);
  write("docs/new.xml", doc());
  expect(newFaults(folder)).toEqual([0]);
  expect(xmlvet(folder, ["docs/one.xml"]).stdout).toMatch(/^Checked/);
  expect(newFaults(folder, "--main", "docs/book.xml", "docs/one.xml")).toEqual([0]);
});

test("it lies beside each configuration, and is found from any folder", () => {
  const { folder, entries } = recorded({
    ...FILES,
    "sub/xmlvet.json": "{}",
    "sub/deep/a.xml": "<",
    "ok/xmlvet.json": "{}",
    "ok/a.xml": "<a/>",
  });
  expect(entries(`sub/${NAME}`)).toMatchObject([{ file: "deep/a.xml" }]);
  expect(existsSync(join(folder, "ok", NAME))).toBe(false);
  for (const cwd of ["", "docs", "sub/deep"]) expect(newFaults(join(folder, cwd))).toEqual([0]);
  expect(newFaults(folderWith(), folder)).toEqual([0]);
  const input = FILES["docs/a.xml"];
  expect(xmlvet(folder, ["--stdin-filename", "docs/a.xml"], { input }).status).toBe(0);
});

test("for untrusted files, only a baseline that is named applies", () => {
  const { folder } = recorded();
  for (const flags of [["--no-config"], ["--root", "."]]) {
    expect(newFaults(folder, ...flags)[0]).toBe(1);
    expect(newFaults(folder, ...flags, "--baseline", NAME)).toEqual([0]);
  }
  expect(xmlvet(folder, ["--no-config", "--write-baseline"]).stdout).toContain(`With --baseline ${NAME}`);
});

test("threads and --fix go by it too", () => {
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`${index}.xml`, "<a>&e; R & D</a>"]));
  const { folder } = recorded(files, "--jobs", "2");
  expect(newFaults(folder, "--jobs", "2")).toEqual([0]);
  expect(xmlvet(folder, ["--fix"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("has 40 entries that are no longer"),
  });
});

test("a file that is named and missing is no known fault", () => {
  const { folder, entries } = recorded({ "a.xml": "<a/>" });
  expect([xmlvet(folder, ["--write-baseline", "none.xml"]).status, entries()]).toEqual([2, []]);
});

test.each([
  ['{\n<<<<<<< HEAD\n"version": 1', `${NAME}:2:1: the baseline has a merge conflict`],
  ["", `${NAME}:1:1: this is not JSON`],
  ['{ "version": 2, "files": {} }', "install a later xmlvet"],
  ["[]", 'a baseline needs "version": 1'],
  [
    '{ "version": 1, "faults": [{ "file": "a.xml", "code": "no-dtd", "count": -1 }] }',
    'entry 1 of "faults" is damaged',
  ],
])("%j is refused, and kept", (text, message) => {
  const folder = folderWith({ "a.xml": "<a/>", [NAME]: text });
  for (const args of [[], ["--write-baseline"]])
    expect(xmlvet(folder, args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(readFileSync(join(folder, NAME), "utf8")).toBe(text);
});

test("it may be saved by Windows, but may not be a link", () => {
  const { folder } = recorded();
  const path = join(folder, NAME);
  writeFileSync(path, Buffer.from(`\ufeff${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`, "utf16le"));
  expect(newFaults(folder)).toEqual([0]);
  rmSync(path);
  symlinkSync("a.dtd", path);
  expect(xmlvet(folder, ["--write-baseline"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is a link"),
  });
  expect(readFileSync(join(folder, "a.dtd"), "utf8")).toBe(DTD);
});
