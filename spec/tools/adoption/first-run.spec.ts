import { closeSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { XML_EXTENSIONS } from "../../../lib/tools/project/xml-files";
import { asAdvised } from "../../support/command";
import { folderWith, PROJECT } from "../../support/places";
import { xmlvet } from "../command";
import { folderOf, many, PROJECTS } from "./projects";

const json = (cwd: string, ...args: string[]) => JSON.parse(xmlvet(cwd, ["--format", "json", ...args]).stdout);
const verdicts = (cwd: string, ...args: string[]) =>
  Object.fromEntries(
    json(cwd, ...args).map(({ file, valid, validated, diagnostics }) => [
      file,
      valid ? (validated ? "validated" : "passes") : diagnostics.map(({ code }) => code).join(),
    ]),
  );
const lineCount = ({ stdout, stderr }) => (stdout + stderr).split("\n").length - 1;

describe.each(Object.entries(PROJECTS))("in a project like %s", (_, project) => {
  const { xml, errors = [], summary } = project;

  test("the first run sees all XML, blames only faults, and is short", () => {
    const folder = folderWith(folderOf(project));
    const results = json(folder);
    expect(results.map(({ file }) => file).sort()).toEqual(Object.keys(xml).sort());
    const found = results
      .flatMap(({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== "warning"))
      .map(({ code, location: { url, offset } }) => `${offset} ${relative(folder, fileURLToPath(url))} ${code}`);
    expect([...new Set<string>(found)].map((each) => each.replace(/\d+ /, "")).sort()).toEqual(errors.toSorted());

    const run = xmlvet(folder, []);
    expect(run).toMatchObject({ status: errors.length === 0 ? 0 : 1, stderr: "" });
    expect(run.stdout.split("\n").at(-2)).toBe(`Checked ${results.length} documents: ${summary}`);
    expect(lineCount(run)).toBeLessThanOrEqual(150);
  });

  test("it is green after --write-baseline", () => {
    const folder = folderWith(folderOf(project));
    expect(xmlvet(folder, ["--write-baseline"])).toMatchObject({ status: 0, stderr: "" });
    expect(xmlvet(folder, ["--max-warnings", "0", "--quiet"])).toEqual({ status: 0, stdout: "", stderr: "" });
  });
});

describe("the output", () => {
  test("counts a message that repeats, and does not bury a rare one", () => {
    const folder = folderWith(folderOf(PROJECTS.manual));
    const { stdout } = xmlvet(folder, []);
    expect(stdout.match(/"role" is not declared/g)).toHaveLength(4);
    expect(stdout).toContain("and 257 more like it, in 29 documents");
    expect(stdout).toMatch(/^ch37.xml:13:1: .*did you mean <para>/m);
    expect(stdout).toMatch(
      /--format line.*\n +261 attribute-not-declared\n +38 dangling-idref\n +1 element-not-declared\n/,
    );
    expect(xmlvet(folder, ["--format", "line"]).stdout.match(/ \[[a-z-]+\]$/gm)).toHaveLength(300);
  });

  test("stays short whatever the faults are", () => {
    const folder = folderWith({
      "twice.dtd": "<!ELEMENT a EMPTY><!ELEMENT a ANY>",
      ...many(80, (index) => [`a/${index}.xml`, '<!DOCTYPE a SYSTEM "../twice.dtd"><a/>']),
      ...many(80, (index) => [`b/${index}.xml`, `<!DOCTYPE a SYSTEM "http://example.org/${index}.dtd"><a/>`]),
      ...many(200, (index) => [`c/${index}.xml`, `<a>&e${index};<p${index}:b/></a>`]),
      "d.xml": "<a><!-- -- --></a>",
    });
    for (let index = 0; index < 80; index++) symlinkSync("gone.xml", join(folder, `link-${index}.xml`));
    const run = xmlvet(folder, []);
    expect(lineCount(run)).toBeLessThanOrEqual(150);
    expect(run.stdout).toMatch(/^d.xml:1:9: .*double-hyphen-in-comment/m);
    expect(run.stderr).toContain("75 more files cannot be read");
    expect(xmlvet(folder, ["--write-baseline"]).status).toBe(0);
    expect(xmlvet(folder, []).status).toBe(0);
  });

  test("has every distinct fault of one named file in full", () => {
    const text = `<a>\n${Array.from({ length: 100 }, (_, index) => `&e${index};\n`).join("")}</a>`;
    expect(xmlvet(folderWith({ "a.xml": text }), ["a.xml"]).stdout.match(/\^\^\^/g)).toHaveLength(100);
  });

  test.each(["pretty", "line", "github"])("as %s says once that schemas were not applied", (format) => {
    const { stdout } = xmlvet(folderWith(folderOf(PROJECTS.maven)), ["--format", format]);
    expect(stdout.match(/schema "https:\/\/example.org\/pom.xsd"/g)).toHaveLength(1);
    expect(stdout).toContain("in 200 documents");
  });

  test("is not itself checked", () => {
    const folder = folderWith({ "a.xml": "<a/>" });
    const report = openSync(join(folder, "report.xml"), "w");
    expect(xmlvet(folder, ["--format", "junit"], { stdio: ["ignore", report, "pipe"] }).status).toBe(0);
    closeSync(report);
    expect(readFileSync(join(folder, "report.xml"), "utf8")).toContain('tests="1"');
  });
});

describe("who needs a DTD", () => {
  const SVG_URL = "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd";
  const catalog = (entries: string) =>
    `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;
  const FILES = {
    "dtd/a.dtd": "<!ELEMENT a EMPTY>",
    "dtd/svg11.dtd": "<!ELEMENT svg EMPTY>",
    "dtd/empty": catalog(""),
    "dtd/svg": catalog(`<system systemId="${SVG_URL}" uri="svg11.dtd"/>`),
    "in/valid.xml": '<!DOCTYPE a SYSTEM "../dtd/a.dtd"><a/>',
    "in/bare.xml": "<a/>",
    "in/entities.xml": '<!DOCTYPE a [<!ENTITY e "">]><a/>',
    "in/icon.svg": `<!DOCTYPE svg SYSTEM "${SVG_URL}"><svg/>`,
    "in/missing.xml": '<!DOCTYPE a SYSTEM "none.dtd"><a/>',
    "in/style.xsl": '<!DOCTYPE s [<!ENTITY e "">]><s/>',
    "in/tags.tld": '<!DOCTYPE t SYSTEM "http://example.org/t.dtd"><t/>',
    "in/words.tmx": "<!DOCTYPE tmx [<!ELEMENT tmx EMPTY>]><tmx/>",
  };
  const folder = folderWith(FILES);
  const BY_DEFAULT = {
    "in/valid.xml": "validated",
    "in/bare.xml": "passes",
    "in/entities.xml": "passes",
    "in/icon.svg": "passes",
    "in/missing.xml": "dtd-not-read",
    "in/style.xsl": "passes",
    "in/tags.tld": "passes",
    "in/words.tmx": "validated",
  };
  const GATED = { ...BY_DEFAULT, "in/bare.xml": "no-dtd", "in/entities.xml": "no-dtd", "in/icon.svg": "dtd-not-read" };

  test.each([
    ["", BY_DEFAULT],
    ["--catalog dtd/empty", GATED],
    ["--rule no-dtd=error", GATED],
    ["--root-element a", { ...GATED, "in/icon.svg": "dtd-not-read,wrong-root-element" }],
    ["--dtd-folder dtd", { ...GATED, "in/icon.svg": "validated" }],
    ["--catalog dtd/empty --dtd-optional", BY_DEFAULT],
    ["--catalog dtd/empty --rule no-dtd=off", BY_DEFAULT],
    ["--rule no-dtd=error --dtd-optional", BY_DEFAULT],
    ["--catalog dtd/svg --dtd-optional", { ...BY_DEFAULT, "in/icon.svg": "validated" }],
    ["--no-internal-subset", { ...BY_DEFAULT, "in/entities.xml": "internal-subset-not-allowed" }],
    ["--rule dtd-not-read=warning", { ...BY_DEFAULT, "in/missing.xml": "passes" }],
    ["--catalog dtd/empty --ext xsl,tld", { "in/style.xsl": "no-dtd", "in/tags.tld": "dtd-not-read" }],
  ])("xmlvet %s", (flags, expected) => {
    expect(verdicts(folder, ...flags.split(" ").filter(Boolean), "in")).toEqual(expected);
  });

  test("the keys ask for validation as the flags do, and each failure names the way out", () => {
    for (const config of [{ dtdOptional: false }, { catalog: "dtd/empty" }]) {
      const project = folderWith({ ...FILES, "xmlvet.json": JSON.stringify(config) });
      expect(verdicts(project)).toEqual(GATED);
      const { stdout } = xmlvet(project, ["--format", "line", "in/bare.xml", "in/entities.xml", "in/icon.svg"]);
      expect(stdout.match(/--dtd-optional/g)).toHaveLength(3);
    }
  });

  test("the system's catalog does not supply the DTD of SVG", () => {
    const { stdout } = xmlvet(folder, ["in/icon.svg"], { env: { XML_CATALOG_FILES: "dtd/svg" } });
    expect(stdout).toBe("Checked 1 document: 1 well formed without a DTD\n");
  });

  test("a chosen DTD is for an auxiliary file only if that is named, or an override is for its extension", () => {
    expect(verdicts(folder, "--dtd", "dtd/a.dtd", "in")).toMatchObject({
      "in/bare.xml": "validated",
      "in/style.xsl": "passes",
    });
    expect(verdicts(folder, "--dtd", "dtd/a.dtd", "in/*.xsl")).toEqual({ "in/style.xsl": "element-not-declared" });
    expect(verdicts(folder, "--catalog", "dtd/empty", "in/style.xsl")).toEqual({ "in/style.xsl": "passes" });
    expect(verdicts(folder, "--rule", "no-dtd=error", "in/style.xsl")).toEqual({ "in/style.xsl": "no-dtd" });
    const withOverride = (files: string) =>
      verdicts(folderWith({ ...FILES, "xmlvet.json": JSON.stringify({ overrides: [{ files, dtd: "dtd/a.dtd" }] }) }));
    expect(withOverride("in")["in/style.xsl"]).toBe("passes");
    expect(withOverride("*.{xsl,tmx}")["in/style.xsl"]).toBe("element-not-declared");
  });

  test("advice to supply a DTD keeps the other files passing", () => {
    const project = folderWith({
      "a.xml": '<!DOCTYPE a SYSTEM "a.dtd"><a/>',
      "b.xml": "<b/>",
      "dtd/a.dtd": "<!ELEMENT a EMPTY>",
    });
    const advised = asAdvised(project, xmlvet(project, []).stdout);
    expect(xmlvet(project, advised).stdout).toBe("Checked 2 documents: 1 valid, 1 well formed without a DTD\n");
  });

  test("a long document is told from a validated one, and its hint is found", () => {
    const hint = '<b xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="b.xsd"/>';
    const project = folderWith({ "long.xml": `<!DOCTYPE a><a>${"<b>text</b>\n".repeat(400_000)}${hint}${hint}</a>` });
    expect(json(project)).toMatchObject([
      { valid: true, validated: false, diagnostics: [{ code: "schema-not-applied", location: { line: 400_001 } }] },
    ]);
    expect(json(project, "--well-formed")).toMatchObject([{ diagnostics: [] }]);
  });
});

describe("a search", () => {
  test("obeys .gitignore in a named folder only for auxiliary files", () => {
    const folder = folderWith({ ".gitignore": "out", "a.xml": "<a/>", "out/b.xml": "<b/>", "out/c.props": "<c/>" });
    expect([verdicts(folder), verdicts(folder, "."), verdicts(folder, "out")].map(Object.keys)).toEqual([
      ["a.xml"],
      ["a.xml", "out/b.xml"],
      ["out/b.xml", "out/c.props"],
    ]);
  });

  test("does not start in the home folder by itself", () => {
    const home = folderWith({ "a.xml": "<a/>" });
    expect(xmlvet(home, [], { env: { HOME: home } })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("name a file"),
    });
  });

  test.each([
    ['<?xml versoin="1.0"?><a/>', "invalid-xml-declaration"],
    ['\n<?xml version="1.0"?><a/>', "misplaced-xml-declaration"],
    ["<configuration>\n<a>", "unclosed-element"],
    ["<<<<<<< HEAD\n<a/>\n=======\n<b/>\n>>>>>>> other\n", "unescaped-less-than"],
  ])("takes %j for XML, though it is broken", (text, code) => {
    expect(verdicts(folderWith({ "a.config": text }))).toEqual({ "a.config": expect.stringContaining(code) });
  });

  test("calls a dangling link one, without revealing what exists elsewhere", () => {
    const top = folderWith({ "there.xml": "<a/>", "p/.git/HEAD": "" });
    const project = join(top, "p");
    for (const [name, target] of [
      ["a", "gone.xml"],
      ["b", "../gone.xml"],
      ["c", "../there.xml"],
    ])
      symlinkSync(target, join(project, `${name}.xml`));
    const [a, b, c] = xmlvet(project, []).stderr.split("\n");
    expect(a).toBe("xmlvet: a.xml is a dangling link: its target does not exist");
    expect([b, b.replace("b.xml", "c.xml")]).toEqual([expect.stringContaining("dangling"), c]);
    expect(xmlvet(project, ["a.xml"]).stderr).toBe(`${a}\n`);
  });

  test("a link that is named passes with a schema hint, which it does not show", () => {
    const top = folderWith({ "there.xml": '<?xml-model href="secret.rng"?><a/>', "p/.git/HEAD": "" });
    symlinkSync("../there.xml", join(top, "p/a.xml"));
    expect(xmlvet(join(top, "p"), ["a.xml"]).stdout).toBe("Checked 1 document: 1 well formed without a DTD\n");
  });

  test("checks a chapter within its book, and so does not fix what is right there", () => {
    const folder = folderWith({
      ".git/HEAD": "",
      "book.xml": '<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY mdash "--"><!ENTITY one SYSTEM "parts/one.xml">]><a>&one;</a>',
      "parts/one.xml": "<a>&mdash; R & D</a>",
    });
    for (const paths of [[], ["**/*.xml"]])
      expect(xmlvet(folder, ["--format", "line", ...paths]).stdout).toMatch(/^parts\/one.xml:1:14: .*\n$/);
    expect(xmlvet(folder, ["--fix", "--unsafe-fixes", "parts"]).stdout).toContain("Checked 1 document: 1 valid");
    expect(readFileSync(join(folder, "parts/one.xml"), "utf8")).toBe("<a>&mdash; R &amp; D</a>");
  });
});

describe("the hook for pre-commit", () => {
  const hook = readFileSync(join(PROJECT, ".pre-commit-hooks.yaml"), "utf8");

  test("has the extensions of a search", () => {
    expect(/^ {2}files: \(\?i\)\\\.\((.*)\)\$$/m.exec(hook)![1].split("|")).toEqual(XML_EXTENSIONS);
  });

  test.each(["qt", "dotnet", "docbook", "maven"])("gives the verdicts of a search, in a project like %s", (name) => {
    const { xml, other = {} } = PROJECTS[name];
    const folder = folderWith({ ...xml, ...other, "xmlvet.json": "{}" });
    const tracked = [...Object.keys(xml), ...Object.keys(other).filter((path) => !path.includes("/obj/"))];
    const flags = /^ {2}entry: xmlvet (.*)$/m.exec(hook)![1].split(" ");
    expect(verdicts(folder, ...flags, ...tracked)).toEqual(verdicts(folder));
  });
});
