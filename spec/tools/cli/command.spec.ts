import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { version } from "../../../package.json";
import { BIN, run } from "../../support/command";
import { FIXTURES, folderWith } from "../../support/places";
import { xmlvet } from "../command";

const OASIS = 'xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"';
const doc = (body: string, dtd = "../dtd/a.dtd") => `<!DOCTYPE a SYSTEM "${dtd}">\n${body}`;
const folder = folderWith({
  "dtd/a.dtd": '<!ENTITY % m SYSTEM "a.mod">%m;',
  "dtd/a.mod": "<!ELEMENT a (a?,a?)><!ATTLIST a p:b CDATA #IMPLIED>",
  "dtd/twice.dtd": "<!ELEMENT a EMPTY><!ELEMENT a ANY>",
  "dtd/catalog": `<catalog ${OASIS}><system systemId="http://example.org/a.dtd" uri="a.dtd"/></catalog>`,
  "dtd/faulty": `<catalog ${OASIS}>\n<public uri="x"/><nextCatalog catalog="catalog"/></catalog>`,
  "dtd/outer": `<catalog ${OASIS}><nextCatalog catalog="faulty"/></catalog>`,
  "dtd/by-uri": `<catalog ${OASIS}><uriSuffix uriSuffix="a.dtd" uri="twice.dtd"/></catalog>`,
  "docs/good.xml": doc("<a/>"),
  "docs/bad.xml": doc("<a x='1' y='2'/>"),
  "docs/broken.XML": "<a>",
  "docs/deep/topic.dita": doc("<a><a/></a>", "../../dtd/a.dtd"),
  "docs/notes.txt": "not XML",
  "docs/.hidden/skipped.xml": "",
  "more/web.xml": doc("<a/>", "http://example.org/a.dtd"),
  "more/includes.xml": doc('<a><xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="bare.xml"/></a>'),
  "more/bare.xml": "<a p:b=''/>",
  "more/50%, a:b.xml": "<a>\x9b%0A::error::&</a>",
  "shared/1.xml": doc("<a/>", "../dtd/twice.dtd"),
  "shared/2.xml": doc("<a/>", "../dtd/twice.dtd"),
  ...Object.fromEntries(
    Array.from({ length: 300 }, (_, i) => [`many/${i}.xml`, doc(`<a>${"<b/>".repeat(i % 40)}</a>`)]),
  ),
});
const command = (line: string, options = {}) => xmlvet(folder, line.split(" "), options);

test.each([
  ["docs/good.xml", 0, /^Checked 1 document: 1 valid\n$/],
  ["--quiet docs/good.xml", 0, /^$/],
  ["docs", 1, /Checked 4 documents: 2 valid, 1 invalid, 1 not well formed\n$/],
  ["--ext dita,.txt docs", 1, /Checked 2 documents: 1 valid, 1 not well formed\n$/],
  ["missing.xml docs/good.xml", 2, /Checked 2 documents: 1 valid, 1 unreadable\n$/],
  ["more/web.xml", 1, /"http:\/\/example.org\/a.dtd" was not read.*--catalog/],
  ["--catalog dtd/catalog --root more more/web.xml", 0, /1 valid/],
  ["--well-formed more/web.xml", 0, /warning: the DTD .* was not read[^]*1 well formed \(1 warning\)/],
  ["--catalog dtd/catalog more/bare.xml", 1, /\[no-dtd\]/],
  ["--dtd dtd/a.dtd --root more more/bare.xml more/web.xml", 0, /2 valid/],
  ["--well-formed --strict-namespaces more/bare.xml", 1, /\[unbound-prefix\]/],
  ["--warnings docs/good.xml", 0, /1 warning \[nondeterministic-content-model\], at dtd\/a.mod:1:1/],
  ["--max-depth 1 docs/deep", 1, /--max-depth\), which is now 1 /],
  ["--max-depth Infinity docs/deep", 0, /1 valid/],
  ["--help", 0, /^(.{0,80}\n){10,24}$/],
  ["-h", 0, /--help-all/],
  ["--help-all", 0, /may use their project's files[^]*Examples:/],
  ["--version", 0, new RegExp(`^${version}\n$`)],
])("xmlvet %s exits with %i", (line, status, stdout) => {
  expect(command(line)).toMatchObject({ status, stdout: expect.stringMatching(stdout) });
});

test.each([
  ["--catalgo x docs", /no option --catalgo; did you mean --catalog\?/],
  ["--format xml docs", /--format takes pretty, line, json, github, sarif or junit, not "xml"/],
  ["--max-errors 0 docs", /--max-errors takes a whole number, 1 or more/],
  ["dtd", /dtd has no file that ends in \.xml.*--ext/],
  ["--catalog missing docs", /--catalog: .*missing does not exist/],
  ["--catalog docs/good.xml docs", /docs\/good.xml is not an OASIS catalog/],
  ["--dtd missing docs", /--dtd: .*missing does not exist/],
  ["--root missing docs", /--root missing is not a folder/],
])("xmlvet %s is wrong usage", (line, stderr) => {
  expect(command(line)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(stderr) });
});

test.each([
  ["--root-element a more/bare.xml", "pass (--dtd-optional), or skip validation (--well-formed)"],
  ["--ext mod dtd", "pass it to --dtd or parseDtd"],
  ["more/includes.xml", "use the option xinclude (--xinclude)"],
  ["--fix --max-depth 1 docs/deep", "raise limits.maxDepth (--max-depth), which is now 1"],
])("the advice of xmlvet %s names a flag, on any thread", (line, advice) => {
  const { stdout } = command(`--format line --jobs 2 ${line}${` ${line.split(" ").at(-1)}`.repeat(39)}`);
  expect(stdout.split("\n").filter((each) => each.includes(`${advice} [`))).toHaveLength(40);
});

test("XML_CATALOG_FILES names catalogs", () => {
  expect(command("more/web.xml", { env: { XML_CATALOG_FILES: "missing dtd/catalog" } }).status).toBe(0);
});

test.each([
  ["--catalog dtd/faulty", ""],
  ["--catalog dtd/outer", ""],
  ["--jobs 2", "dtd/faulty"],
])("with %s, a faulty entry of a catalog costs one warning", (flags, XML_CATALOG_FILES) => {
  expect(command(`${flags}${" more/web.xml".repeat(40)}`, { env: { XML_CATALOG_FILES } })).toEqual({
    status: 0,
    stdout: "Checked 40 documents: 40 valid\n",
    stderr:
      "xmlvet: warning: the catalog dtd/faulty has a <public> without publicId on line 2; that entry is ignored\n",
  });
});

test("as for xmllint, a URI entry maps a DTD, unless the file that the document names is there", () => {
  expect(xmlvet(join(FIXTURES, "advice/catalog-uri-entry"), ["--catalog", "catalog.xml", "doc.xml"]).status).toBe(0);
  expect(command("--catalog dtd/by-uri docs/good.xml").status).toBe(0);
  expect(command("--catalog dtd/by-uri more/web.xml").stdout).toMatch(/^dtd\/twice.dtd:/);
});

test("standard input finds its DTD from the working folder, and --edition applies", () => {
  expect(command("-", { input: doc("<a/>", "dtd/a.dtd") }).status).toBe(0);
  expect(command("--edition 2 -", { input: "<\u0132/>" }).stdout).toMatch(/^<stdin>:1:1: fatal: /);
});

test("a fault in a shared DTD is printed once, and counts for each document", () => {
  const { stdout } = command("shared");
  expect(stdout.match(/declared twice/g)).toHaveLength(1);
  expect(stdout).toMatch(/shared\/2.xml: invalid[^]*2 invalid/);
});

test("--format line is for editors, and --max-errors cuts it short", () => {
  const first =
    'docs/bad.xml:2:4: error: the attribute "x" is not declared for <a>; it takes "p:b" [attribute-not-declared]\n';
  expect(command("--format line --max-errors 1 docs/bad.xml").stdout).toBe(first);
});

test("--format json is one array", () => {
  expect(JSON.parse(command("--format json docs/good.xml missing.xml docs/bad.xml").stdout)).toMatchObject([
    { file: "docs/good.xml", valid: true, diagnostics: [] },
    { file: "missing.xml", valid: false, diagnostics: [] },
    { file: "docs/bad.xml", valid: false, diagnostics: [{ location: { line: 2, column: 4 } }, { severity: "error" }] },
  ]);
});

test("--format github escapes properties and messages", () => {
  expect(xmlvet(folder, ["--format", "github", "more/50%, a:b.xml"]).stdout).toMatch(
    /^::error file=more\/50%25%2C a%3Ab.xml,line=1,endLine=1,col=17,endColumn=17,title=unescaped-ampersand::more\/50%25, a:b.xml:1:17: "&" .* \[unescaped-ampersand\]\n$/,
  );
  expect(command("--format github -", { input: '<!DOCTYPE a SYSTEM "%0A\n::x::"><a/>' }).stdout).toMatch(
    /^::error .*%250A.*\n$/,
  );
});

test.each(["pretty", "line", "json", "github"])("--format %s lets no control through", (format) => {
  expect(xmlvet(folder, ["--format", format, "more/50%, a:b.xml"]).stdout).toMatch(/^[ -~\n]+$/);
});

test("threads change nothing in the output", () => {
  expect(command("--jobs 3 many docs")).toEqual(command("--jobs 1 many docs"));
});

test("colour is for a terminal, unless NO_COLOR is set", () => {
  // Node cannot open a terminal for a child, so the child is told that its output is one.
  const pretend = `require("fs").fstatSync(1).constructor.prototype.isCharacterDevice = () => (process.stdout.isTTY = true)`;
  const preload = join(folderWith({ "terminal.js": pretend }), "terminal.js");
  const output = (NO_COLOR: string) =>
    run(process.execPath, ["-r", preload, BIN, "docs/bad.xml"], { cwd: folder, env: { TERM: "xterm", NO_COLOR } })
      .stdout;
  expect(output("")).toContain("\x1b[1;31merror:");
  expect(output("1")).toBe(command("docs/bad.xml").stdout);
});

test("a closed pipe ends it quietly", async () => {
  const child = spawn(process.execPath, [BIN, "many"], { cwd: folder, env: process.env });
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, "exit")])).toEqual(["", [1, null]]);
});
