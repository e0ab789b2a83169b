import Ajv from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../support/command";
import { folderWith, PROJECT } from "../../support/places";
import { xmlvet } from "../command";

const ODD_NAME = `in/a "b" <c> & #1 %20 é\x1b.xml`;
const ODD_VALUE = "{0} [x](y) ]]> &lt;/failure> \u202e";
const doc = (content: string) => `<!DOCTYPE a SYSTEM "../a.dtd">\r\n${content}`;
const FILES = {
  "a.dtd": '<!ELEMENT a (#PCDATA | b)*><!ELEMENT b EMPTY><!ATTLIST a k (x | y) "x"><!ATTLIST z k CDATA #IMPLIED>',
  "in/fixable.xml": `\ufeff${doc("<a>😀 R & D\r\n<B></B></a>")}`,
  "in/valid.xml": doc("<a/>"),
  [ODD_NAME]: doc(`<a k="${ODD_VALUE}">\x01</a>`),
};
const folder = folderWith(FILES);

describe("sarif", () => {
  const schema = readFileSync(
    join(PROJECT, "node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json"),
    "utf8",
  );
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(JSON.parse(schema));
  function sarif(args: string[], input?: string) {
    const log = JSON.parse(xmlvet(folder, ["--format", "sarif", ...args], { input }).stdout);
    validate(log);
    expect(validate.errors).toBeNull();
    const [first] = log.runs;
    for (const { ruleId, ruleIndex } of first.results) expect(first.tool.driver.rules[ruleIndex].id).toBe(ruleId);
    return first;
  }

  test("has each fault with its place", () => {
    const { results, invocations } = sarif(["in/fixable.xml", "in/valid.xml"]);
    expect(results).toMatchObject([
      { ruleId: "unescaped-ampersand", level: "error" },
      { ruleId: "element-not-declared" },
    ]);
    expect(results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: "in/fixable.xml" },
      region: { startLine: 2, startColumn: 9, endLine: 2, endColumn: 10 },
    });
    expect(invocations).toMatchObject([{ executionSuccessful: true }]);
  });

  test("has fixes that mend the file", () => {
    const replacements = sarif(["in/fixable.xml"]).results.flatMap(
      ({ fixes }) => fixes[0].artifactChanges[0].replacements,
    );
    const mended = replacements.reduceRight(
      (text, { deletedRegion: { charOffset, charLength }, insertedContent }) =>
        text.slice(0, charOffset) + insertedContent.text + text.slice(charOffset + charLength),
      FILES["in/fixable.xml"].slice(1),
    );
    expect(mended).toBe(doc("<a>😀 R &amp; D\r\n<b></b></a>"));
  });

  test("keeps a user's text as text", () => {
    const [{ message, locations }] = sarif([ODD_NAME]).results;
    expect(decodeURIComponent(locations[0].physicalLocation.artifactLocation.uri)).toBe(ODD_NAME);
    expect(message.text).toContain(String.raw`{{0}} \[x\](y)`);
  });

  test("has a shared warning once, and tells of what was not read", () => {
    const { results, invocations } = sarif(["--warnings", "in/valid.xml", "in/valid.xml", "gone.xml"]);
    expect(results).toMatchObject([{ level: "warning" }]);
    expect(invocations).toMatchObject([
      { executionSuccessful: false, toolExecutionNotifications: [{ message: { text: "gone.xml does not exist" } }] },
    ]);
  });

  test("fits the schema for no files, standard input and a file elsewhere", () => {
    expect(sarif(["--files-from", "-"], "").results).toEqual([]);
    expect(sarif(["-", join(folderWith({ "[a]^|.xml": "<" }), "[a]^|.xml")], "<").results.length).toBeGreaterThan(1);
  });
});

test("junit has a test case for each document, as a reader of that format finds", () => {
  const { status, stdout } = xmlvet(folder, ["--format", "junit", "in", "gone.xml"]);
  const program = `import { parse } from "junit2json"; import { readFileSync } from "node:fs";
    console.log(JSON.stringify(await parse(readFileSync(0, "utf8"))))`;
  const report = JSON.parse(
    run(process.execPath, ["--input-type=module", "-e", program], { cwd: PROJECT, input: stdout }).stdout,
  );
  const counts = { tests: 4, failures: 2, errors: 1 };
  expect(report).toMatchObject({ ...counts, testsuite: [counts] });
  const [odd, fixable, valid, gone] = report.testsuite[0].testcase;
  expect(odd.name).toBe(ODD_NAME.replace("\x1b", "\\u001B"));
  expect(odd.failure).toMatchObject([{ inner: expect.stringContaining("]]> </failure> \\u202E") }]);
  expect(fixable.failure).toMatchObject([
    { type: "unescaped-ampersand", inner: expect.stringContaining("fixable.xml:3:1") },
  ]);
  expect(valid).toEqual({ classname: "xmlvet", name: "in/valid.xml", file: "in/valid.xml" });
  expect([status, gone.error]).toMatchObject([2, [{ message: "gone.xml does not exist" }]]);
  expect(xmlvet(folder, ["--well-formed", "-"], { input: stdout }).status).toBe(0);
});

test.each([
  [[], {}, false],
  [["--color", "always"], { NO_COLOR: "1" }, true],
  [[], { FORCE_COLOR: "1" }, true],
  [[], { FORCE_COLOR: "0" }, false],
  [["--color", "never"], { FORCE_COLOR: "1" }, false],
  [["--format", "line", "--color", "always"], {}, false],
])("colour in a pipe, with %j and %j: %s", (flags, env, hasColor) => {
  expect(xmlvet(folder, [...flags, "in/fixable.xml"], { env }).stdout.includes("\x1b[")).toBe(hasColor);
});

test("the hook for pre-commit takes the files that a search of a folder does", () => {
  const [, listed] = /^ {2}files: .*\((.*)\)\$$/m.exec(readFileSync(join(PROJECT, ".pre-commit-hooks.yaml"), "utf8"))!;
  expect(xmlvet(folder, ["--help"]).stdout).toContain(` ${listed.replaceAll("|", ",")})`);
});
