import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";
import { alias, catalog, element, hinted, include, NUMBER, outcome, outcomes, parent, xsd } from "../schemas";

const FILES = {
  "n.xsd": NUMBER,
  "text.xsd": xsd(element("n", "xs:string")),
  "m.xsd": xsd(element("m"), "urn:m"),
  "faulty.xsd": xsd(`${element("n", "xs:integr")}\n${element("o", "nothing")}`),
  "n.dtd": "<!ELEMENT n EMPTY>",
  "docs/good.xml": "<n>1</n>",
  "docs/bad.xml": "<n>one</n>",
  "docs/style.xsl": "<style/>",
  "docs/own.xsd": xsd(element("n", "nothing")),
  "m.xml": '<m xmlns="urn:m">1</m>',
  "hinted.xml": hinted("text.xsd", "one"),
  "typed.xml": '<!DOCTYPE n [<!ELEMENT n EMPTY><!ENTITY one "1">]><n>&one;</n>',
};
const folder = folderWith(FILES);
const withConfig = (config: object) => folderWith({ ...FILES, "xmlvet.json": JSON.stringify(config) });

describe("--schema", () => {
  test("is for documents, and not for the auxiliary files of a search", () => {
    expect(outcomes(folder, ["--schema", "n.xsd", "docs"])).toEqual({
      "docs/bad.xml": "invalid-value",
      "docs/good.xml": "valid",
      "docs/own.xsd": "unchecked",
      "docs/style.xsl": "unchecked",
    });
    expect(outcome(folder, "--schema", "n.xsd", "docs/style.xsl", "m.xsd")).toBe("element-not-declared; valid");
    expect(outcome(folder, "--schema", "n.xsd", "--ext", "xsd", "--dtd-optional", "docs")).toBe("unchecked");
  });

  test("says so if a search leaves it nothing to do", () => {
    const { stderr } = xmlvet(folderWith({ "n.xsd": NUMBER, "a.xlf": "<n/>" }), ["--schema", "n.xsd"]);
    expect(stderr).toMatch(/applies to no file.*a\.xlf; name them, or add --ext xlf/);
  });

  test("refuses a run in which it has changed places with the document", () => {
    const { status, stderr } = xmlvet(folderWith({ "n.xsd": NUMBER, "a.xml": "<n/>" }), ["--schema", "a.xml", "n.xsd"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("only .xsd files are given")]);
  });

  test("wins over hints and over the DTD, which still supplies entities", () => {
    expect(outcome(folder, "--schema", "n.xsd", "hinted.xml", "typed.xml")).toBe("invalid-value; valid");
  });

  test("makes one schema of several files", () => {
    expect(outcome(folder, "--schema", "n.xsd", "--schema", "m.xsd", "m.xml", "docs/good.xml")).toBe("valid; valid");
  });

  test("gives way to --well-formed, and does not go with --dtd", () => {
    expect(outcome(folder, "--schema", "faulty.xsd", "--well-formed", "docs/bad.xml")).toBe("unchecked");
    const { status, stderr } = xmlvet(folder, ["--schema", "n.xsd", "--dtd", "n.dtd", "docs"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("--schema does not go with --dtd")]);
  });

  test.each([
    ["none.xsd", /--schema: .*none\.xsd does not exist/],
    ["https://example.org/a.xsd", /takes a local path/],
    ["n.dtd", /^n\.dtd:1:1: [^]*nothing was checked/],
    [
      "faulty.xsd",
      /^faulty\.xsd:2:\d+: error[^]*^faulty\.xsd:3:\d+: error[^]*has 2 faults, so nothing was checked\n$/m,
    ],
  ])("%s ends the run, and no document is blamed", (schema, message) => {
    const { status, stdout, stderr } = xmlvet(folder, ["--schema", schema, "docs"]);
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\.xml|(faulty\.xsd:2:[^]*){2}/);
  });

  test("an include that is missing and not needed is one warning", () => {
    const project = folderWith({ ...FILES, "n.xsd": xsd(include("gone.xsd") + element("n")) });
    const { status, stderr } = xmlvet(project, ["--schema", "n.xsd", "docs/good.xml", "typed.xml"]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^xmlvet: warning: n\.xsd:2:.*\[schema-not-read\]\n$/)]);
  });

  test("no-dtd names it", () => {
    expect(xmlvet(folder, ["--rule", "no-dtd=error", "m.xml"]).stdout).toContain("a schema (--schema)");
  });
});

describe("the key", () => {
  test("and dtd replace each other from layer to layer", () => {
    const project = withConfig({
      dtd: "n.dtd",
      overrides: [
        { files: ["docs", "hinted.xml"], schema: "n.xsd" },
        { files: "bad.xml", dtd: "n.dtd" },
        { files: "hinted.xml", schema: null },
      ],
    });
    expect(outcome(project, "docs/good.xml", "docs/bad.xml", "hinted.xml")).toBe("valid; element-not-empty; valid");
    expect(outcome(project, "--schema", "text.xsd", "docs/bad.xml")).toBe("valid");
    expect(outcome(project, "--dtd", "n.dtd", "docs/good.xml")).toBe("element-not-empty");
  });

  test("cannot stand beside dtd", () => {
    expect(xmlvet(withConfig({ dtd: "n.dtd", schema: ["n.xsd"] }), []).stderr).toContain('"schema" does not go with');
  });

  test("leaves a faulty schema to be checked as a file", () => {
    expect(outcome(withConfig({ schema: "faulty.xsd" }), "faulty.xsd")).toBe("invalid-schema invalid-schema");
  });

  test.each([
    ["../n.xsd", 0, ""],
    ["../n.txt", 2, "is outside the project"],
    ["../secret.xsd", 2, "does not start like a schema"],
    [".n.xsd", 2, "is a dot file"],
    ["reaching.xsd", 2, "is outside the project"],
  ])("of an untrusted configuration: %s gives %i", (schema, status, message) => {
    const top = folderWith({
      ...{ "n.xsd": NUMBER, "n.txt": NUMBER, "secret.xsd": "SECRET", "p/.n.xsd": NUMBER, "p/a.xml": "<n>1</n>" },
      ...{ "types.txt": xsd(alias("t")), "p/reaching.xsd": xsd(include("../types.txt") + element("n", "t")) },
      "p/xmlvet.json": JSON.stringify({ schema }),
    });
    const result = xmlvet(join(top, "p"), ["a.xml"]);
    expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(message)]);
    expect(result.stderr).not.toContain("SECRET");
  });
});

describe("the files that a chosen schema loads", () => {
  const main = xsd(include("../common/types.xsd") + element("n", "t"));
  const top = folderWith({
    "kit/main/n.xsd": main,
    "kit/common/types.xsd": xsd(include("more.xsd") + alias("t", "u")),
    "kit/common/more.xsd": xsd(alias("u")),
    "kit/importing.xsd": xsd('<xs:import namespace="urn:m"/>' + parent("n", '<xs:element xmlns:m="urn:m" ref="m:m"/>')),
    "kit/m.xsd": FILES["m.xsd"],
    "kit/catalog.xml": catalog('<uri name="urn:m" uri="m.xsd"/>'),
    "uploads/a.xml": "<n>1</n>",
    "uploads/n.xsd": main.replace("../", "../kit/"),
    "uploads/b.xml": `<n>${FILES["m.xml"]}</n>`,
  });

  test.each([[[]], [["--root", "uploads"]]])("may lie in a sibling folder, with %j", (flags) => {
    expect(outcome(top, ...flags, "--schema", "kit/main/n.xsd", "uploads/a.xml")).toBe("valid");
  });

  test("stay in the root if the schema is in it", () => {
    const { status, stderr } = xmlvet(top, ["--root", "uploads", "--schema", "uploads/n.xsd", "uploads/a.xml"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("outside the folders that may be read")]);
  });

  test("may be mapped by their namespace", () => {
    expect(outcome(top, "--catalog", "kit/catalog.xml", "--schema", "kit/importing.xsd", "uploads/b.xml")).toBe(
      "valid",
    );
    expect(xmlvet(top, ["--schema", "kit/importing.xsd", "uploads/b.xml"]).stderr).toContain("[schema-not-read]");
  });
});

describe("a schema works with", () => {
  const LIST = xsd(parent("list", '<xs:element name="item" type="xs:int" maxOccurs="unbounded"/>'));

  test("standard input and a compressed file", () => {
    const project = folderWith({ "n.xsd": NUMBER, "a.xml.gz": gzipSync("<n>one</n>") });
    expect(outcomes(project, ["--schema", "n.xsd", "-", "a.xml.gz"], { input: "<n>1</n>" })).toEqual({
      "-": "valid",
      "a.xml.gz": "invalid-value",
    });
  });

  test("--fix and --reindent", () => {
    const project = folderWith({ "list.xsd": LIST, "a.xml": "<list>\n<item>1</item>\n<Item>2</Item>\n</list>\n" });
    const { stdout } = xmlvet(project, ["--schema", "list.xsd", "--fix", "--unsafe-fixes", "--reindent", "a.xml"]);
    expect(stdout).toContain("Checked 1 document: 1 valid");
    expect(readFileSync(join(project, "a.xml"), "utf8")).toBe("<list>\n  <item>1</item>\n  <item>2</item>\n</list>\n");
  });

  test("threads", () => {
    const documents = Array.from({ length: 40 }, (_, index) => [`d/${index}.xml`, `<n>${index % 4 || "x"}</n>`]);
    const project = folderWith({ "n.xsd": NUMBER, ...Object.fromEntries(documents) });
    const { stdout } = xmlvet(project, ["--schema", "n.xsd", "--jobs", "2", "d"], { env: {} });
    expect(stdout).toContain("Checked 40 documents: 30 valid, 10 invalid");
  });

  test("a baseline", () => {
    const project = withConfig({ schema: "n.xsd", files: "docs" });
    expect([xmlvet(project, ["--write-baseline"]).status, xmlvet(project, []).status]).toEqual([0, 0]);
    writeFileSync(join(project, "docs/good.xml"), "<n>two</n>");
    expect(xmlvet(project, ["-q", "--format", "line"]).stdout).toMatch(/^docs.good\.xml:.*\[invalid-value\]\n$/);
  });

  test("SARIF and JUnit", () => {
    const report = (format: string) => xmlvet(folder, ["--schema", "n.xsd", "--format", format, "docs/bad.xml"]).stdout;
    const [run] = JSON.parse(report("sarif")).runs;
    expect(run.tool.driver.rules).toMatchObject([{ id: "invalid-value" }]);
    expect(run.results[0].relatedLocations[0].physicalLocation.artifactLocation.uri).toBe("n.xsd");
    expect(report("junit")).toContain('<failure type="invalid-value"');
  });
});

describe("an .xsd file", () => {
  test("is checked as a schema if it is named, and else for its syntax", () => {
    expect(outcome(folder, "n.xsd", "faulty.xsd")).toBe("valid; invalid-schema invalid-schema");
    expect(outcome(folder, "docs/*.xsd")).toBe("invalid-schema");
    expect(outcomes(folder, ["docs"])["docs/own.xsd"]).toBe("unchecked");
    expect(outcome(folder, "--well-formed", "faulty.xsd")).toBe("unchecked");
    expect(outcome(folder, "--rule", "invalid-schema=off", "--dtd", "n.dtd", "faulty.xsd")).toBe("valid");
  });

  test("gets its fixes", () => {
    const project = folderWith({ "a.xsd": NUMBER.replace('"n"', "n").replace("type=", "Type=") });
    expect(xmlvet(project, ["--fix", "--unsafe-fixes", "a.xsd"]).stdout).toContain("1 valid");
    expect(readFileSync(join(project, "a.xsd"), "utf8")).toBe(NUMBER);
  });

  test("has a fault of an included file at its place", () => {
    const project = folderWith({ "a.xsd": xsd(include("b.xsd")), "b.xsd": NUMBER.replace("/>", ">") });
    const { status, stdout } = xmlvet(project, ["--format", "line", "a.xsd"]);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^b\.xsd:\d+:\d+: fatal/)]);
  });

  test("that needs what its includer brings in is checked within that", () => {
    const project = folderWith({
      "xmlvet.json": "{}",
      "all.xsd": xsd(include("parts/middle.xsd") + include("types.xsd") + element("other", "unknown"), "urn:a"),
      "types.xsd": xsd(alias("t"), "urn:a"),
      "parts/middle.xsd": xsd(include("good.xsd") + include("typo.xsd"), "urn:a"),
      "parts/good.xsd": xsd(element("a", "t")),
      "parts/typo.xsd": xsd(element("b", "t") + element("c", "tt"), "urn:a"),
      "parts/orphan.xsd": xsd(element("d", "t"), "urn:a"),
    });
    expect(outcome(project, "parts/good.xsd", "parts/typo.xsd", "parts/orphan.xsd")).toBe(
      "valid; invalid-schema; invalid-schema",
    );
  });
});
