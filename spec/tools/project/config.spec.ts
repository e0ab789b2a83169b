import Ajv from "ajv";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../support/command";
import { FIXTURES, folderWith, PROJECT } from "../../support/places";
import { xmlvet } from "../command";

const schema = JSON.parse(readFileSync(join(PROJECT, "xmlvet.schema.json"), "utf8"));
const fitsSchema = new Ajv({ allowUnionTypes: true }).compile(schema);

const FILES = {
  "dtd/a.dtd": "<!ELEMENT a (b?)><!ELEMENT b EMPTY>",
  "docs/a.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a/>',
  "docs/b.xml": '<!DOCTYPE b SYSTEM "http://example.org/a.dtd" [<!ENTITY e "">]><b/>',
  "data/plain.xml": "<plain/>",
};
const projectWith = (config: unknown, more = {}) =>
  folderWith({ ...FILES, "xmlvet.json": typeof config === "string" ? config : JSON.stringify(config), ...more });
const summary = (cwd: string, ...args: string[]) => xmlvet(cwd, args).stdout.trim().split("\n").at(-1);

test("a bare xmlvet checks the project, from any folder in it", () => {
  const project = projectWith({ dtdFolder: "dtd", dtdOptional: true });
  for (const cwd of [project, join(project, "docs")])
    expect(xmlvet(cwd, [])).toEqual({
      status: 0,
      stdout: "Checked 3 documents: 2 valid, 1 well formed without a DTD\n",
      stderr: "",
    });
});

test("one of format 1 still opens", () => {
  expect(summary(join(FIXTURES, "stored/fetched-1"))).toBe("Checked 1 document: 1 valid");
});

test("paths take the place of its files, and keep its options", () => {
  const project = projectWith({ files: ["data"], dtdFolder: ["dtd"] });
  expect(summary(project)).toBe("Checked 1 document: 1 invalid");
  expect(summary(join(project, "docs"), "a.xml")).toBe("Checked 1 document: 1 valid");
});

test("each file goes by its nearest configuration, wherever the command is run", () => {
  const inner = { wellFormed: true, ext: "xml,tei", ignore: "old.xml" };
  const more = { "data/xmlvet.json": JSON.stringify(inner), "data/a.tei": "<a/>", "data/old.xml": "<" };
  const project = projectWith({ dtdFolder: "dtd" }, more);
  const all = "Checked 4 documents: 2 valid, 2 well formed (1 ignored file)";
  expect([summary(project), summary(folderWith(), project)]).toEqual([all, all]);
  expect(summary(join(project, "docs"), "../data/plain.xml")).toBe("Checked 1 document: 1 well formed");
  expect(summary(join(project, "data"), "../docs/a.xml")).toBe("Checked 1 document: 1 valid");
  expect(summary(project, "--config", "xmlvet.json", "data/plain.xml")).toBe("Checked 1 document: 1 invalid");
});

test("a project that the outer one ignores is left out, even if its configuration is broken", () => {
  const project = projectWith({ dtdFolder: "dtd", ignore: "data" }, { "data/xmlvet.json": "{" });
  expect(summary(project)).toBe("Checked 2 documents: 2 valid (1 ignored folder)");
  expect(summary(project, "data/plain.xml")).toBe("Checked 0 documents (1 ignored file)");
});

test("an override that matches no file of the project gets a warning, whichever files are checked", () => {
  const overrides = [
    { files: "data", wellFormed: true },
    { files: "dosc/*.xml", rootElement: "a" },
  ];
  const project = projectWith({ dtdFolder: "dtd", overrides });
  const stderr =
    'xmlvet: warning: the override for "dosc/*.xml", on line 1 of xmlvet.json, matches no file of the project\n';
  for (const args of [[], ["docs/a.xml"]]) expect(xmlvet(project, args)).toMatchObject({ status: 0, stderr });
});

test("overrides apply in their order, and flags last, on any number of threads", () => {
  const overrides = [
    { files: "data", wellFormed: true },
    { files: ["*.xml", "!a.xml"], rootElement: "a", internalSubset: false },
    { files: "docs/b.*", rootElement: null },
  ];
  const more = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`data/${i}.xml`, "<x/>"]));
  const project = projectWith({ dtdFolder: "dtd", format: "line", overrides }, more);
  for (const jobs of ["1", "2"]) {
    expect(xmlvet(project, ["-j", jobs])).toEqual({
      status: 1,
      stdout: expect.stringMatching(/^docs.b.xml:1:\d+: error: the document may declare nothing.*\n$/),
      stderr: "Checked 43 documents: 1 valid, 41 well formed, 1 invalid\n",
    });
  }
  expect(summary(project, "--format", "pretty", "--root-element", "c", "docs")).toBe("Checked 2 documents: 2 invalid");
});

test("the DTD folders of a flag come before those of an override, and those before the others", () => {
  const config = { files: "docs", dtdFolder: "dtd", overrides: [{ files: "b.xml", dtdFolder: "only-a" }] };
  const project = projectWith(config, { "only-a/a.dtd": "<!ELEMENT a EMPTY>", "only-b/a.dtd": "<!ELEMENT b EMPTY>" });
  const invalid = (...args: string[]) => xmlvet(project, ["--format", "line", ...args]).stdout.match(/\w+\.xml(?=:)/g);
  expect([invalid(), invalid("--dtd-folder", "only-b")]).toEqual([["b.xml"], ["a.xml"]]);
});

test("--ignore can take back what it ignores", () => {
  const project = projectWith({ ignore: ["data", "docs"], dtdOptional: true });
  expect(summary(project, "--ignore", "!data")).toBe(
    "Checked 1 document: 1 well formed without a DTD (2 ignored files)",
  );
});

test("--root and --no-config search for none, and --config names one", () => {
  const project = projectWith(
    { wellFormed: true },
    { "ci/strict.json": '{ "dtd": "../dtd/a.dtd", "files": "../docs" }' },
  );
  expect(summary(project, "data")).toBe("Checked 1 document: 1 well formed");
  expect(summary(project, "--root", ".", "data")).toBe("Checked 1 document: 1 well formed without a DTD");
  expect(summary(project, "--no-config", "data")).toBe("Checked 1 document: 1 well formed without a DTD");
  expect(summary(project, "--root", "docs", "--config", "ci/strict.json")).toBe("Checked 2 documents: 2 valid");
  expect(xmlvet(project, ["--config", "none.json"]).stderr).toContain("none.json does not exist");
});

test("--fix writes nothing that only a configuration names outside its folder", () => {
  const top = folderWith({
    "p/xmlvet.json": '{ "files": ["../out.xml", "in.xml"], "wellFormed": true }',
    "out.xml": "<a>R & D</a>",
    "p/in.xml": "<a>R & D</a>",
  });
  expect(xmlvet(join(top, "p"), ["--fix", "--config", "xmlvet.json"]).stderr).toContain(
    "outside the folder of the configuration, so it is left alone",
  );
  expect(["out.xml", "p/in.xml"].map((name) => readFileSync(join(top, name), "utf8"))).toEqual([
    "<a>R & D</a>",
    "<a>R &amp; D</a>",
  ]);
});

test("its indent serves --reindent, and nothing else", () => {
  const project = projectWith({ indent: "tab", wellFormed: true, files: "x.xml" }, { "x.xml": "<a>\n<b/>\n</a>" });
  expect(summary(project)).toBe("Checked 1 document: 1 well formed");
  xmlvet(project, ["--reindent"]);
  expect(readFileSync(join(project, "x.xml"), "utf8")).toBe("<a>\n\t<b/>\n</a>");
});

test.each(["utf8", "utf16le"] as const)("it may be saved as %s with a byte order mark", (encoding) => {
  const project = projectWith({}, { "xmlvet.json": Buffer.from('\ufeff{\r\n"wellFormed": true}\r\n', encoding) });
  expect(summary(project, "data")).toBe("Checked 1 document: 1 well formed");
});

test.each([
  [{ catalogs: [] }, '1:2: there is no key "catalogs"; did you mean "catalog"?'],
  [{ "dtd-optional": true }, 'did you mean "dtdOptional"?'],
  [{ overrides: [{ files: "a", xinclud: true }] }, 'did you mean "xinclude"?'],
  [{ overrides: [{ files: "a", format: "json" }] }, '"format" holds for the whole project'],
  [{ overrides: [{ warnings: true }] }, 'an override needs "files"'],
  [{ overrides: {} }, '"overrides" takes a list'],
  [{ constructor: 1 }, 'there is no key "constructor"'],
  [{ warnings: "true" }, '1:13: "warnings" takes true or false, not "true"'],
  [{ maxDepth: "5" }, '"maxDepth" takes a whole number, 0 or more, not "5"'],
  [{ edition: 4 }, '"edition" takes 5 or 2, not 4'],
  [{ dtd: ["a"] }, '"dtd" takes a path'],
  [{ catalog: [1] }, '"catalog" takes a path, not 1'],
  [{ version: 2 }, "install a later xmlvet"],
  [[], "has to be an object"],
  ...["fix", "unsafeFixes", "reindent", "diff", "watch"].map((key) => [{ [key]: true }, "can only be a flag"]),
  [{ fetchDtds: "d" }, "can only be a flag, --fetch-dtds"],
  [{ allowHost: ["localhost"] }, "can only be a flag, --allow-host"],
])("%j is refused, as it is by the schema", (config, message) => {
  expect(xmlvet(projectWith(config), [])).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(fitsSchema(config)).toBe(false);
});

test.each([
  ["", "it is empty"],
  ['{\n  "warnings": true,\n}', "xmlvet.json:3:1: this is not JSON: expected a key"],
  ["{ // why\n}", "1:3: this is not JSON: JSON has no comments"],
  ['{ "warnings": true "quiet": true }', "this is not JSON: comma expected"],
  ['{ "warnings": true, "warnings": false }', "given twice"],
  ["[".repeat(100_000), "more than 2000 lists"],
  ['{ "files": ["none"] }', "no file matches none"],
  ['{ "catalog": "https://example.org/catalog.xml" }', "takes a local path"],
])("a broken one gets its place and its cause: %#", (text, message) => {
  expect(xmlvet(projectWith(text), [])).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("xmlvet.schema.json is current; if not, use npm run schema", () => {
  expect(JSON.parse(run(process.execPath, [join(PROJECT, "dist/tools/cli/print-schema.js")]).stdout)).toEqual(schema);
});

test("the schema has each key that the command takes, and no other", () => {
  const flags = xmlvet(PROJECT, ["--help-all"]).stdout.match(/(?<=--)[a-z-]+/g)!;
  const keys = new Set([
    ...flags.map((flag) => flag.replace(/-(.)/g, (_, c) => c.toUpperCase())),
    ...Object.keys(schema.properties),
  ]);
  for (const key of ["$schema", "version", "overrides"]) keys.delete(key);
  const project = projectWith({});
  const takes = (config: unknown) => {
    writeFileSync(join(project, "xmlvet.json"), JSON.stringify(config));
    return !xmlvet(project, ["data"]).stderr.includes("xmlvet.json:");
  };
  const known = [...keys].filter((key) => fitsSchema({ [key]: null }));
  const inOverrides = known.filter(
    (key) => key !== "files" && fitsSchema({ overrides: [{ files: "a", [key]: null }] }),
  );
  const nulls = (names: string[]) =>
    Object.fromEntries(names.filter((key) => key !== "internalSubset").map((key) => [key, null]));
  expect(takes({ $schema: "x", ...nulls(known), overrides: [{ files: "a", ...nulls(inOverrides) }] })).toBe(true);
  expect([...keys].filter((key) => !known.includes(key) && takes({ [key]: null }))).toEqual([]);
  const others = known.filter((key) => key !== "files" && !inOverrides.includes(key));
  expect(others.filter((key) => takes({ overrides: [{ files: "a", [key]: null }] }))).toEqual([]);
});
