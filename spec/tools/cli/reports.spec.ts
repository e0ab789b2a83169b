import Ajv from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { CODES } from "../../../lib/base/diagnostics/codes";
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

  test("describes a rule in the words of the docs", () => {
    const [rule] = sarif(["in/fixable.xml"]).tool.driver.rules;
    expect(rule).toMatchObject({
      shortDescription: { text: "An ampersand does not begin a complete reference." },
      fullDescription: { text: expect.stringMatching(/^An ampersand .* Write &amp; for .*\.$/) },
      help: {
        text: expect.stringContaining("For example:\n\n<a>salt & pepper</a>\n"),
        markdown: expect.stringContaining("```xml\n<a>salt & pepper</a>\n```"),
      },
    });
  });

  test("has a description of its own for every rule, and help that stands without the docs", () => {
    const rules = JSON.parse(readFileSync(join(PROJECT, "dist/bin/rules.json"), "utf8"));
    const ids = [...Object.keys(CODES), "reindent"];
    expect(new Set(ids.map((id) => rules[id].shortDescription.text)).size).toBe(ids.length);
    // SARIF takes braces for placeholders.
    for (const id of ids) expect(rules[id].help.markdown).not.toMatch(/\]\(|```js|[{}]/);
  });

  test("has a whole region for a file that needs reindenting", () => {
    const args = ["--format", "sarif", "--reindent", "--diff", "--well-formed", "-q", "a.xml"];
    const [{ results, tool }] = JSON.parse(xmlvet(folderWith({ "a.xml": "<a>\n<b/>\n</a>" }), args).stderr).runs;
    const region = { startLine: 1, startColumn: 1, endLine: 1, endColumn: 1 };
    expect(results).toMatchObject([{ locations: [{ physicalLocation: { region } }] }]);
    expect(tool.driver.rules).toMatchObject([{ id: "reindent", help: { text: expect.stringContaining("--diff") } }]);
  });

  test("names a DTD by its file, since GitHub refuses a log with any other scheme", () => {
    const input = '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a/>';
    const [{ locations }] = sarif(["--warnings", "--dtd-folder", ".", "-"], input).results;
    expect(locations[0].physicalLocation.artifactLocation.uri).toBe("a.dtd");
  });

  describe("past GitHub's limits", () => {
    const withWarnings = (count: number) =>
      `<!DOCTYPE a [<!ELEMENT a ANY>${'<!ENTITY e "">\n'.repeat(count + 1)}]><a/>`;
    const withErrors = (count: number) =>
      `<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a b CDATA #REQUIRED>]><a b="">${"<a/>\n".repeat(count)}</a>`;
    function limited(documents: string[]) {
      const cwd = folderWith(Object.fromEntries(documents.map((text, index) => [`${index}.xml`, text])));
      const { status, stdout, stderr } = xmlvet(cwd, ["--format", "sarif", "--warnings", "--max-errors", "30000", "."]);
      const [{ results, invocations }] = JSON.parse(stdout).runs;
      const [{ executionSuccessful, toolExecutionNotifications }] = invocations;
      expect([executionSuccessful, toolExecutionNotifications]).toMatchObject([true, [{ level: "warning" }]]);
      expect(stderr).toContain(`xmlvet: warning: ${toolExecutionNotifications[0].message.text}\n`);
      const levels = results.map(({ level }) => level[0]).join("");
      return { status, stdout, levels, omitted: /leaves out (.*?),/.exec(stderr)![1] };
    }

    test.each([
      [25_001, 0, 0, "0 errors and 1 warning"],
      [3, 24_999, 1, "0 errors and 2 warnings"],
      [3, 25_001, 1, "1 error and 3 warnings"],
    ])("of %d warnings and then %d errors, the errors are kept first", (warnings, errors, status, omitted) => {
      const levels = "e".repeat(Math.min(errors, 25_000)).padStart(25_000, "w");
      expect(limited([withWarnings(warnings), withErrors(errors)])).toMatchObject({ status, levels, omitted });
    });

    test("long fixes do not make the log too large", () => {
      const long = (name: string) => `<${name}>${randomBytes(70_000).toString("base64")}</${name}>`;
      const dtd = "<!DOCTYPE a [<!ELEMENT a (b, c)><!ELEMENT b ANY><!ELEMENT c ANY>]>";
      const { stdout, levels, omitted } = limited(Array(150).fill(`${dtd}<a>${long("c")}${long("b")}</a>`));
      expect([levels, omitted]).toEqual(["e".repeat(75), "75 errors and 0 warnings"]);
      expect(gzipSync(stdout, { level: 1 }).length).toBeLessThan(10e6);
    });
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
