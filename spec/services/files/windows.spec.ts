import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../support/command";
import { sample } from "../../support/exhaustive";
import { folderWith, PROJECT } from "../../support/places";

const doc = (systemId: string) => `<!DOCTYPE a SYSTEM "${systemId}"><a/>`;
const FILES = {
  "docs/doc.xml": doc("../dtd/a.dtd"),
  "docs/web.xml": doc("http://example.org/a.dtd"),
  "dtd/a.dtd": '<!ENTITY % m SYSTEM "my mod.ent">%m;',
  "dtd/my mod.ent": "<!ELEMENT a EMPTY>",
  "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <system systemId="http://example.org/a.dtd" uri="dtd/a.dtd"/></catalog>`,
};
const disks = folderWith(
  Object.fromEntries(
    [
      "c/work",
      "c/no #1",
      "d/work",
      "server/share",
      "server/other",
      "stranger/share",
      "127.0.0.1/c$",
      "localhost/c$",
    ].flatMap((place) => Object.entries(FILES).map(([name, text]) => [`${place}/${name}`, text])),
  ),
);

/** Runs a program, in which `xmlvet` and `node` are the entry points, as on Windows. */
function onWindows(program: string, cwd = "C:\\work", args: string[] = []) {
  writeFileSync(join(disks, "log"), "");
  const entries = 'const xmlvet = require("./dist"), node = require("./dist/node");';
  const result = run(process.execPath, ["-r", "./spec/support/windows.js", "-e", entries + program, "--", ...args], {
    cwd: PROJECT,
    env: { WINDOWS_DISKS: disks, WINDOWS_CWD: cwd },
  });
  return { ...result, touched: readFileSync(join(disks, "log"), "utf8") };
}

const command = (line: string, cwd?: string) =>
  onWindows('require("./dist/tools/cli/main").main(process.argv.slice(1))', cwd, line.split(" "));

test.each([
  ["\\\\server\\share\\docs\\doc.xml"],
  ["//server/share/docs/doc.xml"],
  ["docs\\doc.xml", "\\\\server\\share"],
  ["\\\\localhost\\c$\\docs\\doc.xml"],
  ["--root \\\\SERVER\\Share \\\\server\\share\\docs\\doc.xml"],
  ["--root . docs\\doc.xml", "\\\\server\\share"],
  ["--catalog \\\\server\\share\\catalog.xml --root docs docs\\web.xml"],
  ["--dtd \\\\server\\share\\dtd\\a.dtd --root docs docs\\web.xml"],
  ["--root c:\\WORK C:\\work\\Docs\\doc.xml"],
  ["--catalog d:/work/catalog.xml --root C:\\work docs"],
])("xmlvet %s finds its files", (...[line, cwd]) => {
  expect(command(line, cwd)).toMatchObject({ stdout: expect.stringMatching(/^Checked .*: \d valid\n$/), stderr: "" });
});

test("the same path on another drive is outside the root", () => {
  expect(command("--root C:\\work D:\\work\\docs\\doc.xml").stdout).toContain("is outside the folders");
});

const SHARES = [
  "file://stranger/share/dtd/a.dtd",
  "//stranger/share/dtd/a.dtd",
  "\\\\stranger\\share\\dtd\\a.dtd",
  "file:////stranger/share/dtd/a.dtd",
  "file:\\\t\\stranger/share/dtd/a.dtd",
  "file://server/share/dtd/a.dtd",
  "/other/dtd/a.dtd",
];

test.each(sample(SHARES, 3))("a document cannot reach a share by %j", (systemId) => {
  for (const place of ["c/work", "server/share"]) writeFileSync(join(disks, place, "named.xml"), doc(systemId));
  for (const cwd of ["C:\\work", "\\\\server\\share"]) {
    for (const line of ["named.xml", "--root . named.xml"]) {
      const { stdout, touched } = command(line, cwd);
      expect(stdout).toContain("[dtd-not-read]");
      expect(touched).not.toMatch(/^\\\\.*a\.dtd/m);
    }
  }
});

test.each([
  'node.parseFile("//server/share/docs/doc.xml", { resolver: node.fileResolver({ roots: ["//server/share"] }) })',
  'node.parseFile("docs/web.xml", { resolver: node.fileCatalogResolver(["//server/share/catalog.xml"]) })',
  `node.parseFile("docs/web.xml", { resolver: xmlvet.catalogResolver(["file://server/share/catalog.xml"],
    node.fileResolver({ roots: [new URL("file://server/share/")] })) })`,
  ...["\\\\server\\share\\docs\\x.xml", "c:\\no #1\\docs\\x.xml"].map(
    (url) => `xmlvet.parse(${JSON.stringify(FILES["docs/doc.xml"])},
      { url: ${JSON.stringify(url)}, resolver: node.fileResolver({ roots: ["//server/share", "C:/"] }) })`,
  ),
])("%s is valid", (parsed) => {
  expect(onWindows(`console.log(xmlvet.validate(${parsed}))`)).toMatchObject({ stdout: "[]\n", stderr: "" });
});

test("an annotation has forward slashes", () => {
  expect(command("--format github c:\\WORK\\docs\\web.xml").stdout).toMatch(/^::error file=docs\/web.xml,/i);
});

test("a diff has a relative path with forward slashes", () => {
  writeFileSync(join(disks, "d/work/dtd/fixable.xml"), "<a>R & D</a>");
  expect(command("--diff D:\\work\\dtd\\fixable.xml", "D:\\work").stdout).toMatch(/^--- dtd\/fixable.xml\n/i);
});
