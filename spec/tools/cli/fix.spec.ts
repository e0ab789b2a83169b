import {
  chmodSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { run } from "../../support/command";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";

const DTD = "<!ELEMENT a (b, c)><!ELEMENT b (#PCDATA)><!ELEMENT c EMPTY>";
const withContent = (content: string) => `<!DOCTYPE a [${DTD}]>\n<a>${content}</a>\n`;
const VALID = withContent("<b>1 &amp; 2</b><c/>");
const SAFE = withContent("<b>1 & 2</b><c/>");
const BOTH = withContent("<c/><b>1 & 2</b>");

const read = (folder: string, name: string) => readFileSync(join(folder, name), "utf8");

/** Runs `--fix` with a change to `node:fs`, which stands in for what the system may do. */
function fixWith(folder: string, change: string) {
  const preload = join(folderWith({ "change.js": `const fs = require("node:fs"); ${change}` }), "change.js");
  return xmlvet(folder, ["--fix", "doc.xml"], { env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` } });
}

test("the command says what it could fix, what it fixed and what is left, and exits as the file stands", () => {
  const folder = folderWith({ "doc.xml": BOTH });
  const summary = (...args: string[]) => {
    const { status, stdout } = xmlvet(folder, [...args, "doc.xml"]);
    return [status, stdout.split("\n").at(-3)];
  };
  expect(summary()).toEqual([1, "--fix would fix 1 of 2 faults; --unsafe-fixes would fix 1 more"]);
  expect(summary("--unsafe-fixes")).toEqual([1, "--fix --unsafe-fixes would fix 2 of 2 faults"]);
  expect(summary("--max-errors", "1")).toEqual([1, "--fix would fix 1 of 1 fault shown"]);
  expect(read(folder, "doc.xml")).toBe(BOTH);
  expect(summary("--fix")).toEqual([1, "Fixed 1 fault in 1 document, 1 left; --unsafe-fixes would fix 1 more"]);
  expect(summary("--fix", "--unsafe-fixes")).toEqual([0, "Fixed 1 fault in 1 document, 0 left"]);
  expect(read(folder, "doc.xml")).toBe(VALID);
});

test("JSON has the edits, and with --fix what was fixed", () => {
  const folder = folderWith({ "doc.xml": SAFE });
  const [{ diagnostics }] = JSON.parse(xmlvet(folder, ["--format", "json", "doc.xml"]).stdout);
  const [{ start, end, text }] = diagnostics[0].fixes[0].edits;
  expect(SAFE.slice(0, start) + text + SAFE.slice(end)).toBe(VALID);
  expect(JSON.parse(xmlvet(folder, ["--fix", "--format", "json", "doc.xml"]).stdout)).toEqual([
    { file: "doc.xml", valid: true, validated: true, diagnostics: [], fixed: diagnostics },
  ]);
});

test("a file stays the same file, and so keeps its ACL, its attributes and its mode, and one with nothing to fix is not touched", () => {
  const folder = folderWith({ "doc.xml": SAFE });
  const path = join(folder, "doc.xml");
  chmodSync(path, 0o640);
  const before = statSync(path);
  xmlvet(folder, ["--fix", "."]);
  const after = statSync(path);
  expect([after.mode, after.ino === before.ino]).toEqual([before.mode, true]);
  xmlvet(folder, ["--fix", "."]);
  expect(statSync(path)).toMatchObject({ ino: after.ino, mtimeMs: after.mtimeMs });
  expect(readdirSync(folder)).toEqual(["doc.xml"]);
});

test("a link that is named stays a link, and its target is fixed", () => {
  const folder = folderWith({ "far/real.xml": SAFE });
  symlinkSync("far/real.xml", join(folder, "doc.xml"));
  expect(xmlvet(folder, ["--fix", "doc.xml"]).status).toBe(0);
  expect([lstatSync(join(folder, "doc.xml")).isSymbolicLink(), read(folder, "far/real.xml")]).toEqual([true, VALID]);
});

test("nothing is written that a link in a folder, or a document, leads out to", () => {
  const files = {
    "far/real.xml": SAFE,
    "docs/part.ent": "<b>1 & 2</b>",
    "docs/a.dtd": DTD.replace("<!ELEMENT c", "<!ELEMNET c"),
    "docs/doc.xml": '<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e SYSTEM "part.ent">]><a>&e;<c/></a>',
  };
  const folder = folderWith(files);
  symlinkSync("../far/real.xml", join(folder, "docs/link.xml"));
  const { status, stderr } = xmlvet(folder, ["--fix", "--unsafe-fixes", "--root", ".", "docs"]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/link\.xml is reached by a link .* left alone/)]);
  for (const [name, text] of Object.entries(files)) expect(read(folder, name)).toBe(text);
});

test("a file with several hard links is left alone", () => {
  const folder = folderWith({ "doc.xml": SAFE });
  linkSync(join(folder, "doc.xml"), join(folder, "other"));
  const { status, stderr } = xmlvet(folder, ["--fix", "doc.xml"]);
  expect([status, stderr, read(folder, "doc.xml")]).toEqual([1, expect.stringContaining("hard links"), SAFE]);
});

test("a file that has changed meanwhile is left alone", () => {
  const folder = folderWith({ "doc.xml": SAFE });
  const { status, stderr } = fixWith(folder, 'fs.fsyncSync = () => fs.writeFileSync("doc.xml", "newer");');
  expect([status, stderr]).toEqual([1, expect.stringContaining("has changed since it was read")]);
  expect([read(folder, "doc.xml"), readdirSync(folder)]).toEqual(["newer", ["doc.xml"]]);
});

/** Makes the call of this number to a function of `node:fs` do `action` first. */
const atCall = (name: string, number: number, action: string) =>
  `const real = fs.${name}; let count = 0; fs.${name} = (...args) => { if (++count === ${number}) { ${action} } return real(...args); };`;
const FULL = 'throw new Error("no space left");';

test.each([
  ["fsyncSync", 1],
  ["fsyncSync", 2],
  ["writeSync", 1],
  ["writeSync", 2],
  ["writeSync", 3],
  ["ftruncateSync", 1],
])("if %s fails at call %d, the exit code is 2 and the file is whole", (name, number) => {
  const folder = folderWith({ "doc.xml": SAFE });
  const { status, stdout, stderr } = fixWith(folder, atCall(name, number, FULL));
  expect([status, stderr]).toEqual([2, "xmlvet: doc.xml cannot be written (no space left)\n"]);
  expect(stdout).toContain("Fixed 0 faults");
  expect([read(folder, "doc.xml"), readdirSync(folder)]).toEqual([SAFE, ["doc.xml"]]);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s in the middle of a write ends the run after it, and leaves no other file",
  (signal) => {
    const folder = folderWith({ "doc.xml": SAFE });
    const { status } = fixWith(folder, atCall("writeSync", 3, `process.kill(process.pid, "${signal}");`));
    expect([status, read(folder, "doc.xml"), readdirSync(folder)]).toEqual([null, VALID, ["doc.xml"]]);
  },
);

test.each([
  ["is killed outright", atCall("writeSync", 3, 'process.kill(process.pid, "SIGKILL");')],
  ["cannot put the old content back", `fs.ftruncateSync = () => { ${FULL} };`],
])("a run that %s leaves that in a backup", (_, change) => {
  const folder = folderWith({ "doc.xml": SAFE });
  fixWith(folder, change);
  const backups = readdirSync(folder).filter((name) => /^doc\.xml\..*\.xmlvet-backup$/.test(name));
  expect(backups.map((name) => [read(folder, name), statSync(join(folder, name)).mode & 0o77])).toEqual([[SAFE, 0]]);
});

test.each([
  [VALID, VALID, 0],
  [SAFE, VALID, 0],
  [BOTH, BOTH.replace("&", "&amp;"), 1],
  ["not XML", "not XML", 1],
])("with -, standard output gets the text %#, and nothing else", (input, stdout, status) => {
  expect(xmlvet(folderWith(), ["--fix", "-"], { input })).toEqual({
    status,
    stdout,
    stderr: expect.stringContaining("Checked 1 document"),
  });
});

test.each([
  ["lines next to each other", withContent("\n<b>1 & 2\n3 & 4</b>\n<c/>\n")],
  ["lines far apart", withContent(`<b>&${"\n".repeat(20)}&${"\n".repeat(6)}&</b><c/>`)],
  ["moved lines", withContent("\n  <c/>\n  <b>\n1\n</b>\n")],
  ["a line that goes", `\n<?xml version="1.0"?>\n${VALID}`],
  ["a byte order mark, CRLF and no last line end", `\ufeff${SAFE.trimEnd().replace("\n", "\r\n")}`],
])("--diff writes nothing, and git applies what it prints: %s", (_, text) => {
  const folder = folderWith({ "my doc.xml": text });
  const { status, stdout } = xmlvet(folder, ["--diff", "--unsafe-fixes", "my doc.xml"]);
  expect([status, read(folder, "my doc.xml")]).toEqual([1, text]);
  expect(run("git", ["apply", "-p0"], { cwd: folder, input: stdout }).status).toBe(0);
  expect(read(folder, "my doc.xml")).toBe(xmlvet(folder, ["--fix", "--unsafe-fixes", "-"], { input: text }).stdout);
});

describe.each(["git apply -p0", "patch -p0 --force"])("%s takes the diff", (line) => {
  const [program, ...args] = line.split(" ");
  function repositoryWith(files: Record<string, string>) {
    const top = folderWith(files);
    run("git", ["init", "--quiet"], { cwd: top });
    return top;
  }
  function apply(cwd: string, paths: string[]) {
    const { stdout } = xmlvet(cwd, ["--diff", ...paths]);
    expect(run(program, args, { cwd, input: stdout })).toMatchObject({ status: 0, stderr: "" });
    return stdout;
  }

  test.each([
    [".", "./dir/x.xml"],
    [".", "TOP/dir/x.xml"],
    [".", "dir/deep/../x.xml"],
    [".", "dir//x.xml"],
    [".", "./dir/"],
    [".", "link.xml"],
    [".", "deep-link/../x.xml"],
    [".", "dir/x.xml ./dir/x.xml link.xml"],
    ["dir", "x.xml"],
    ["dir", "../dir/x.xml"],
    ["dir-link", "TOP/dir-link/x.xml"],
  ])("from %s, for %s", (cwd, paths) => {
    const top = repositoryWith({ "dir/x.xml": SAFE, "dir/deep/y.xml": VALID });
    for (const [link, target] of Object.entries({
      "link.xml": "dir/x.xml",
      "dir-link": "dir",
      "deep-link": "dir/deep",
    }))
      symlinkSync(target, join(top, link));
    apply(
      join(top, cwd),
      paths.split(" ").map((path) => path.replace("TOP", top)),
    );
    expect(read(top, "dir/x.xml")).toBe(VALID);
  });

  test("for any name, and no control character is printed", () => {
    const names = [
      "a b",
      " a",
      "a ",
      '"a"',
      "a'b",
      "a\\n",
      "é 😀",
      "a\tb",
      "a\r\nb",
      "\x1b1",
      "é\u202e",
      "a 2020-01-01",
    ];
    const top = repositoryWith(Object.fromEntries(names.map((name) => [name, SAFE])));
    expect(apply(top, names)).not.toMatch(/(?![\t\n])[\p{Cc}\p{Cf}]/u);
    expect(names.filter((name) => read(top, name) !== VALID)).toEqual([]);
  });
});

test.each(["../x.xml", "TOP/x.xml"])("git applies the diff for %s, outside the current folder, if told to", (path) => {
  const top = folderWith({ "x.xml": SAFE, "dir/x.xml": SAFE });
  run("git", ["init", "--quiet"], { cwd: top });
  const cwd = join(top, "dir");
  const input = xmlvet(cwd, ["--diff", path.replace("TOP", top)]).stdout;
  expect(run("git", ["apply", "-p0"], { cwd, input }).stderr).toContain("invalid path");
  run("git", ["apply", "-p0", "--unsafe-paths"], { cwd, input });
  expect([read(top, "x.xml"), read(top, "dir/x.xml")]).toEqual([VALID, SAFE]);
});

test("what is right in a chapter of a book is not fixed as if the chapter stood alone", () => {
  const chapter = "<b>&copy;</b><c></c>";
  const book = withContent("&e;").replace("]>", '<!ENTITY copy "Ours"><!ENTITY e SYSTEM "chapter.xml">]>');
  const folder = folderWith({ "book.xml": book, "chapter.xml": chapter });
  xmlvet(folder, ["--fix", "."]);
  expect(read(folder, "chapter.xml")).toBe(chapter);
  xmlvet(folder, ["--fix", "--unsafe-fixes", "."]);
  expect(read(folder, "chapter.xml")).toContain("</b><c></c>");
});

test("threads fix each file", () => {
  const folder = folderWith(Object.fromEntries(Array.from({ length: 80 }, (_, i) => [`${i}.xml`, SAFE])));
  expect(xmlvet(folder, ["--fix", "--jobs", "3", "."]).stdout).toContain("Fixed 80 faults in 80 documents, 0 left");
  expect(new Set(readdirSync(folder).map((name) => read(folder, name)))).toEqual(new Set([VALID]));
});

describe("a .dtd file", () => {
  const DOCUMENT = '<!DOCTYPE a SYSTEM "a.dtd"><a><b/><c/></a>';

  test("is checked and fixed as a DTD, before the verdict on a document that uses it", () => {
    const folder = folderWith({ "a.dtd": DTD.replace(">", "\n"), "doc.xml": DOCUMENT });
    expect(xmlvet(folder, ["--format", "line", "a.dtd"]).stdout).toMatch(/^a\.dtd:1:1: fatal: .* not closed.*\n$/);
    expect(xmlvet(folder, ["--fix", "doc.xml", "a.dtd"]).status).toBe(0);
    expect(read(folder, "a.dtd")).toBe(DTD.replace(">", ">\n"));
  });

  test("has its warnings folded in the pretty format, unless it is what is checked", () => {
    const folder = folderWith({ "doc.xml": DOCUMENT });
    writeFileSync(join(folder, "a.dtd"), DTD + '\n<!ENTITY e "1">'.repeat(4));
    const warnings = (...args: string[]) => xmlvet(folder, ["--warnings", ...args]).stdout;
    expect(warnings("doc.xml")).toContain("  3 warnings [repeated-entity-declaration], the first at a.dtd:3:1\n");
    expect(warnings("doc.xml")).not.toContain("warning:");
    for (const args of [["a.dtd"], ["--format", "line", "doc.xml"]])
      expect(warnings(...args).match(/warning:/g)).toHaveLength(3);
  });
});
