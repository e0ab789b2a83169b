import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";

const DTD = "<!ELEMENT a (a?, a?)> <!ATTLIST a on (yes) #IMPLIED> <!ATTLIST b c CDATA #IMPLIED>";
const doc = (body: string, subset = "") => `<!DOCTYPE a SYSTEM "a.dtd" [${subset}]>\n${body}`;
const FILES = { "a.dtd": DTD, "a.xml": doc('<a x="1" y="2" on="Yes"/>') };
const folder = folderWith(FILES);
const projectWith = (config: unknown, more = {}) =>
  folderWith({ ...FILES, "xmlvet.json": JSON.stringify(config), ...more });

/** The exit code, and the file, severity and code of each line. */
function outcome(cwd: string, flags: string) {
  const { status, stdout } = xmlvet(cwd, ["--format", "line", ...flags.split(" ").filter(Boolean)]);
  return [
    status,
    ...Array.from(stdout.matchAll(/^(.*?):\d+:\d+: (\w+): .* \[(.*)\]$/gm), (match) => match.slice(1).join(" ")),
  ];
}

const VALUE = "a.xml error attribute-value-not-allowed";
const UNDECLARED = Array(2).fill("a.xml warning attribute-not-declared");
const LENIENT = "--rule attribute-value-not-allowed=off --rule attribute-not-declared=warning";

test.each([
  ["--rule attribute-not-declared=off", [1, VALUE]],
  ["--rule attribute-not-declared=off --max-errors 1", [1, VALUE]],
  ["--rule attribute-not-declared=warning --max-errors 1", [1, VALUE]],
  ["--rule attribute-not-declared=off --rule attribute-not-declared=warning", [1, ...UNDECLARED, VALUE]],
  [LENIENT, [0, ...UNDECLARED]],
  [`${LENIENT} --max-warnings 2`, [0, ...UNDECLARED]],
  [`${LENIENT} --max-warnings 1`, [1, ...UNDECLARED]],
  [`${LENIENT} --max-warnings 1 --max-errors 1`, [1, UNDECLARED[0]]],
  [
    `${LENIENT} --rule nondeterministic-content-model=error`,
    [1, "a.dtd error nondeterministic-content-model", ...UNDECLARED],
  ],
])("xmlvet %s", (flags, expected) => {
  expect(outcome(folder, flags)).toEqual(expected);
});

test("too many warnings are named as the cause, even with --quiet", () => {
  const project = projectWith({ maxWarnings: 0, quiet: true });
  expect(xmlvet(project, LENIENT.split(" "))).toMatchObject({
    status: 1,
    stderr: "xmlvet: 2 warnings, but --max-warnings allows 0\n",
  });
});

test("rules add up: the top level, then overrides, then flags", () => {
  const project = projectWith(
    {
      rules: { "attribute-not-declared": "off", "attribute-value-not-allowed": "warning" },
      overrides: [
        { files: "b.xml", rules: { "attribute-value-not-allowed": "off" } },
        { files: "c.xml", rules: null },
      ],
    },
    { "b.xml": FILES["a.xml"], "c.xml": doc('<a x="1"/>') },
  );
  expect(outcome(project, "")).toEqual([
    1,
    "a.xml warning attribute-value-not-allowed",
    "c.xml error attribute-not-declared",
  ]);
  expect(outcome(project, "--rule attribute-value-not-allowed=error b.xml")).toEqual([
    1,
    "b.xml error attribute-value-not-allowed",
  ]);
});

test("a fault in a chapter goes by the rules of the chapter", () => {
  const project = projectWith(
    { overrides: [{ files: "old", rules: { "attribute-not-declared": "off" } }] },
    { "a.xml": doc('<a x="1">&old;</a>', '<!ENTITY old SYSTEM "old/one.xml">'), "old/one.xml": '<a y="2"/>' },
  );
  expect(outcome(project, "")).toEqual([1, "a.xml error attribute-not-declared"]);
});

test("faults that are off hide no later error in a long document", () => {
  const body = `<a>${'<b x="a rather long value, to fill the file"/>\n'.repeat(100_000)}<c/></a>`;
  const project = folderWith({ "a.xml": `<!DOCTYPE a [<!ELEMENT a ANY><!ELEMENT b EMPTY>]>${body}` });
  expect(outcome(project, "--rule attribute-not-declared=off --max-errors 1")).toEqual([
    1,
    "a.xml error element-not-declared",
  ]);
});

test("a fault that is off is not fixed", () => {
  const project = folderWith({ ...FILES, "a.xml": doc("<a on=Yes/>") });
  expect(outcome(project, "--fix --rule attribute-value-not-allowed=off")).toEqual([0]);
  expect(readFileSync(join(project, "a.xml"), "utf8")).toBe(doc('<a on="Yes"/>'));
});

test("what is beyond XML 1.0 can be lowered, and a syntax fault with the same code cannot", () => {
  const project = folderWith({
    "prefix.xml": "<p:a/>",
    "label.xml": '<?xml version="1.0" encoding="ISO-8859-1"?><a>café déjà</a>',
    "wrong.xml": '<?xml version="1.0" encoding="UTF-16"?><a/>',
  });
  const flags = "--rule unbound-prefix=off --rule encoding-mismatch=warning";
  expect(outcome(project, flags)).toEqual([
    1,
    "label.xml warning encoding-mismatch",
    "wrong.xml fatal encoding-mismatch",
  ]);
});

test.each([
  ["mismatched-end-tag", "warning", "mismatched-end-tag cannot be lowered"],
  ["validation-limit-exceeded", "off", "cannot be lowered, as the check ends there"],
  ["dangling-idrf", "off", 'there is no code "dangling-idrf"; did you mean "dangling-idref"?'],
  ["dangling-idref", "warn", 'has to be off, warning or error, not "warn"'],
  ["__proto__", "off", "there is no code"],
])("%s cannot be set to %s", (code, level, message) => {
  const refusal = { status: 2, stdout: "", stderr: expect.stringContaining(message) };
  expect(xmlvet(folder, ["--rule", `${code}=${level}`])).toEqual(refusal);
  const inConfig = xmlvet(projectWith({ rules: { [code]: level } }), []);
  expect([inConfig, inConfig.stderr]).toEqual([refusal, expect.stringContaining("xmlvet.json:1:11: ")]);
});

test("a rule in another form is told the right one", () => {
  expect(xmlvet(folder, ["--rule", "no-dtd"]).stderr).toContain('--rule takes CODE=LEVEL, not "no-dtd"');
  expect(xmlvet(projectWith({ rule: "no-dtd=off" }), []).stderr).toContain('write "rules": {');
  expect(xmlvet(projectWith({ rules: ["no-dtd"] }), []).stderr).toContain('"rules" has to be an object');
});
