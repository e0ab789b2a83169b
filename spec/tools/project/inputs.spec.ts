import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";

const NAMES = [
  "a.xml",
  "b.svg",
  "notes.txt",
  "[x].xml",
  "x.xml",
  "doc/c.xml",
  "doc/c.data",
  "doc/old/d.xml",
  "doc/.hidden/e.xml",
  "node_modules/f.xml",
  "my (é) files/g.xml",
];
const filesOf = (names: string[], more = {}) =>
  folderWith({ ...Object.fromEntries(names.map((name) => [name, "<a/>"])), ...more });
const folder = filesOf(NAMES);

function checked(cwd: string, args: string[], input?: string) {
  const { stdout, stderr } = xmlvet(cwd, ["--well-formed", "--format", "json", "--quiet", ...args], { input });
  expect(stderr).toBe("");
  return JSON.parse(stdout).map(({ file }) => file);
}

test.each([
  [["*.xml"], ["[x].xml", "a.xml", "x.xml"]],
  [["**/[c-f].xml"], ["doc/c.xml", "doc/old/d.xml"]],
  [["./doc/*.{data,xml}"], ["doc/c.data", "doc/c.xml"]],
  [["doc/**"], ["doc/c.xml", "doc/old/d.xml"]],
  [["do?"], ["doc/c.xml", "doc/old/d.xml"]],
  [["*/*.xml"], ["doc/c.xml", "my (é) files/g.xml"]],
  [["my (é) files/*.xml"], ["my (é) files/g.xml"]],
  [["* (é) */*.xml"], ["my (é) files/g.xml"]],
  [["--ignore", "my (é)*", "*/*.xml"], ["doc/c.xml"]],
  [["doc/.*/*.xml"], ["doc/.hidden/e.xml"]],
  [["node_modules/*.xml"], ["node_modules/f.xml"]],
  [["[x].xml"], ["[x].xml"]],
  [
    ["a.*", "[ab].*"],
    ["a.xml", "b.svg"],
  ],
  [["--ignore", "old", "doc"], ["doc/c.xml"]],
  [["--ignore", "doc/*.xml", "doc"], ["doc/old/d.xml"]],
  [["--ignore", "doc/**", "--ignore", "!d.xml", "doc"], ["doc/old/d.xml"]],
  [["--ignore", "/c.xml", "--ignore", "old/", "doc"], ["doc/c.xml"]],
  [["--ignore", "*.svg", "a.xml", "b.svg"], ["a.xml"]],
  [["--ignore", "./doc", "doc/**/*.xml", "a.xml"], ["a.xml"]],
  [["--ignore", join(folder, "doc/old"), "doc"], ["doc/c.xml"]],
])("%j", (args, expected) => {
  expect(checked(folder, args)).toEqual(expected);
});

test.each([
  ["ch{1..10}.xml", ["1", "10", "2", "9"]],
  ["ch{10..2..4}.xml", ["10", "2"]],
  ["ch{01..10}.xml", ["02", "10"]],
  ["ch{a..c}.xml", ["b"]],
  ["ch{0,{9..11}}.xml", ["0", "10", "11", "9"]],
])("%s is a range, as in a shell", (pattern, expected) => {
  const chapters = filesOf(["0", "1", "2", "02", "9", "10", "11", "b"].map((each) => `ch${each}.xml`));
  expect(checked(chapters, [pattern])).toEqual(expected.map((each) => `ch${each}.xml`));
});

test("a pattern may be absolute, or lead upward", () => {
  expect(checked(join(folder, "doc"), ["../a.*", join(folder, "*.svg")])).toEqual(["../a.xml", join(folder, "b.svg")]);
});

test.each([
  [["a.xml", "*.dita"], "no file matches *.dita"],
  [["none/**/*.xml"], "no file matches"],
  [["--ignore", "doc", "doc"], "there is nothing to check in doc"],
  [["--ignore", "*.xml", "doc"], "there is nothing to check in doc"],
  [["{1..999999}.xml"], "a range spans at most"],
  [["--files-from", "none"], "--files-from: none does not exist"],
  [["--files-from", "-", "-"], "only once"],
  [["--stdin-filename", "a.xml", "a.xml"], 'add "-"'],
  [["--allow-host", "a", "a.xml"], "--allow-host needs --fetch-dtds"],
  [["--fetch-dtds", "d", "--allow-host", "http://a/", "a.xml"], "--allow-host takes the name or address of a host"],
  [["--fetch-dtds", "d", "--fix", "a.xml"], "--fetch-dtds does not go with --fix"],
  [["--watch", "--fix", "a.xml"], "--watch does not go with --fix"],
  [["--watch", "-"], "--watch needs files"],
  [["--config", "a", "--no-config"], "does not go with"],
  [["--color", "yes", "a.xml"], "--color takes auto, always or never"],
  [["--root-element", "<a>", "a.xml"], "--root-element takes the name of an element"],
  [["--dtd-folder", "none", "a.xml"], "--dtd-folder none is not a folder"],
  [["--main", "none.xml", "a.xml"], "none.xml does not exist"],
])("%j is wrong usage", (args, message) => {
  expect(xmlvet(folder, args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  ["\ufeffa.xml\r\n\r\nmy (é) files/g.xml\r\ndoc/old", ["a.xml", "my (é) files/g.xml", "doc/old/d.xml"]],
  ["a.xml\0[x].xml\0", ["a.xml", "[x].xml"]],
  ["a.xml  \r  \r x.xml\r", ["a.xml", "x.xml"]],
  ["", []],
])("--files-from takes %j", (list, expected) => {
  expect(checked(folder, ["--files-from", "-"], list)).toEqual(expected);
  expect(checked(folder, ["--files-from", join(folderWith({ list }), "list")])).toEqual(expected);
});

test("an empty list passes, and does not fall back on the project", () => {
  const project = filesOf(["a.xml"], { "xmlvet.json": "{}", list: "" });
  expect(xmlvet(project, ["--files-from", "list"])).toEqual({ status: 0, stdout: "Checked 0 documents\n", stderr: "" });
});

test("--stdin-filename gives standard input a name, a place and options, and its file is left alone", () => {
  const config = { ignore: ["doc"], overrides: [{ files: "doc/*.xml", rootElement: "b" }] };
  const project = filesOf(["doc/a.xml"], { "xmlvet.json": JSON.stringify(config), "doc/a.dtd": "<!ELEMENT a ANY>" });
  const input = '<!DOCTYPE a SYSTEM "a.dtd"><a>R & D</a>';
  expect(xmlvet(project, ["--stdin-filename", "doc/a.xml", "--fix", "-q", "--format", "line"], { input })).toEqual({
    status: 1,
    stdout: input.replace("&", "&amp;"),
    stderr: "doc/a.xml:1:28: error: the root element is <a>, but it has to be <b> [wrong-root-element]\n",
  });
  expect(readFileSync(join(project, "doc/a.xml"), "utf8")).toBe("<a/>");
});

describe(".gitignore", () => {
  const names = [
    "p/a.xml",
    "p/a.gen.xml",
    "p/keep.gen.xml",
    "p/build/b.xml",
    "p/sub/build/c.xml",
    "p/sub/d.xml",
    "p/sub/A.GEN.xml",
  ];
  const rules = {
    ".git/HEAD": "",
    ".gitignore": "*.gen.xml\r\nbuild/\r\n",
    "p/.gitignore": "!keep.*",
    "p/sub/.gitignore": "/d.xml\n!build",
  };
  const project = join(filesOf(names, { ...rules, "p/xmlvet.json": "{}" }), "p");

  test("is obeyed in a project, from the top of the repository down", () => {
    expect(checked(project, [])).toEqual(["a.xml", "keep.gen.xml", "sub/A.GEN.xml", "sub/build/c.xml"]);
    expect(checked(project, ["*.xml"])).toEqual(["a.xml", "keep.gen.xml"]);
  });

  test("is counted in the summary, and is an error if it hides everything", () => {
    expect(xmlvet(project, ["--well-formed"]).stdout).toContain("4 well formed (2 ignored files, 1 ignored folder)\n");
    const hidden = filesOf(["a.xml"], { "xmlvet.json": "{}", ".gitignore": "*.xml" });
    expect(xmlvet(hidden, [])).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("ignored, by .gitignore"),
    });
  });

  test("is not for what is named, nor for the documents in a folder that is named without a configuration", () => {
    expect(checked(project, ["build", "a.gen.xml"])).toEqual(["build/b.xml", "a.gen.xml"]);
    expect(checked(project, ["--no-config", "."])).toHaveLength(names.length);
  });
});

test("with --root, a pattern follows no link to outside", () => {
  const top = filesOf(["outside.xml", "uploads/a.xml"]);
  symlinkSync("../outside.xml", join(top, "uploads/link.xml"));
  expect(xmlvet(top, ["--root", "uploads", "uploads/*.xml"]).stderr).toContain("leads outside --root");
});
