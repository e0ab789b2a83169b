import { join } from "node:path";
import { type Limits, mapResolver, parse, validate } from "xmlvet";
import { run, xmlvet } from "../support/command";
import { exhaustiveTest, IS_EXHAUSTIVE, sample } from "../support/exhaustive";
import { codes, fatal, outcome, problems } from "../support/outcome";
import { folderWith, PROJECT } from "../support/places";
import { BOMBS } from "./bombs";
import { costOf, OPTIONS, verdictOf } from "./cost";
import { COSTLY } from "./costly";
import { HUGE } from "./huge";
import { KEPT } from "./retain";
import { HOSTILE_SCHEMAS } from "./schemas";
import { list, SHAPES, withDtd } from "./shapes";
import { KINDS, LIMITED, stretched } from "./stretch";
import { WRITING } from "./writing";

function probe(script: string, name: string, heap: number, ...rest: string[]) {
  const flags = ["--expose-gc", `--max-old-space-size=${heap}`];
  const { stdout, stderr } = run(process.execPath, [...flags, join(__dirname, script), name, ...rest]);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test.each(sample(Object.entries(BOMBS), 3))("%s: refused within 256 MB, with the limit to raise", (name, make) => {
  const [limit, text] = make();
  expect(text.length).toBeLessThanOrEqual(1_000_000);
  const { diagnostic, megabytes } = probe("refuse.js", name, 200);
  expect(diagnostic).toMatchObject({
    code: expect.stringMatching(/limit-exceeded$/),
    message: expect.stringContaining(`raise limits.${limit}, which is now`),
  });
  expect(megabytes).toBeLessThan(256);
});

// The benchmark times these inputs. Here they must finish, with bounded memory and output.
test.each(sample(Object.entries(COSTLY), 10))("%s: the command answers within 256 MB", (_, make) => {
  const [verdict, upload, args, charactersEach = 2000] = make();
  const { bytes, diagnostics, megabytes, printed } = costOf(upload, args as string[]);
  expect(bytes).toBeLessThanOrEqual(1_000_000);
  expect(verdictOf(diagnostics)).toBe(verdict);
  expect(megabytes).toBeLessThan(256);
  expect(printed).toBeLessThan((charactersEach as number) * (diagnostics.length + 1));
});

test.each(sample(Object.keys(HOSTILE_SCHEMAS), 11))("%s: a verdict or a limit within 256 MB", (name) => {
  const { expected, outcome, size, megabytes } = probe("schemas.js", name, 200);
  expect(size).toBeLessThan(1_100_000);
  expect(outcome).toBe(expected);
  expect(megabytes).toBeLessThan(256);
});

test.each(sample(Object.entries(WRITING), 13))("%s: written or refused within 256 MB", (_, make) => {
  const [verdict, upload, args] = make();
  const { bytes, diagnostics, megabytes } = costOf(upload, args as string[]);
  expect(bytes).toBeLessThanOrEqual(1_000_000);
  expect(verdictOf(diagnostics)).toBe(verdict);
  expect(megabytes).toBeLessThan(256);
});

test.each(sample(KINDS, 12))("%s, stretched: the document is parsed and checked within 256 MB", (kind) => {
  const { namespaces, warnings, root, catalog } = OPTIONS;
  const { diagnostics, megabytes } = costOf(stretched([kind]), [...namespaces, ...warnings, ...root, ...catalog]);
  expect(diagnostics[0].severity).not.toBe("fatal");
  expect(megabytes).toBeLessThan(256);
});

test.each(sample(LIMITED, 3))("%s, stretched past its limit: refused with the limit to raise", (kind) => {
  expect(verdictOf(outcome(stretched([kind], { pastLimits: true })).diagnostics)).toMatch(/^max/);
});

// A tenth of the count at which V8 aborts, in a heap too small for one object per match.
test.each(sample(Object.keys(HUGE), 6))("14 million %s", (name) => {
  const { found, expected } = probe("huge.js", name, 200, "14e6");
  expect(found).toEqual(expected);
});

exhaustiveTest("a text that is too long to serialize is an XmlError", () => {
  expect(probe("huge.js", '">" to escape', 2048).found).toBe("input-too-large");
});

test.each(sample(Object.keys(KEPT), 6))("holding on to %s keeps no document alive", (name) => {
  expect(probe("retain.js", name, 1024).megabytes).toBeLessThan(4);
});

test.each(["<r a='secret'>secret</r>", "<r a='secret'>secret</x>"])("V8 is left with no last match in %s", (text) => {
  const program = `try { require("./dist").parse(process.argv[1]) } catch {}; RegExp.input`;
  expect(run(process.execPath, ["-p", program, text], { cwd: PROJECT }).stdout).toBe("\n");
});

test("the name of an entity does not make that of an element free", () => {
  const withEntity = (name: string) => `<!DOCTYPE r [<!ENTITY ${name} "v">]><r>&${name};<a/></r>`;
  for (const name of "ab")
    expect(fatal(withEntity(name), { limits: { maxMemory: 0.0015 } }).code).toBe("limit-exceeded");
});

test.each<[keyof Limits, number]>([
  ["maxDepth", 3],
  ["maxEntityDepth", 2],
  ["maxExternalEntities", 2],
  ["maxModelDepth", 3],
  ["maxNameLength", 1],
  ["maxIdentifierLength", 3],
])("%s allows exactly its value", (name, needed) => {
  const resolver = mapResolver({ dtd: '<!ELEMENT a (((a?)))><!ENTITY e "&f;"><!ENTITY f SYSTEM "f">', f: "<a/>" });
  const check = (limit: number) =>
    outcome('<!DOCTYPE a SYSTEM "dtd"><a><a>&e;</a></a>', { resolver, limits: { [name]: limit } }).diagnostics;
  expect(check(needed)).toEqual([]);
  expect(check(needed - 1)).toMatchObject([{ message: expect.stringContaining(name) }]);
});

test.each([
  ["declarations", withDtd("<?a?>".repeat(5000), "<r/>")],
  ["a model", withDtd(`<!ELEMENT r (${"a,".repeat(20_000)}a)>`, "<r/>")],
  ["a list", withDtd(`<!ATTLIST r a (${"a|".repeat(30_000)}a) #IMPLIED>`, "<r/>")],
  ["names", `<r>${list(5000, (i: number) => `<a${i}/>`)}</r>`],
  ["text from entities", withDtd('<!ENTITY e "x">', `<r>${"&e;".repeat(30_000)}</r>`)],
  ["values from entities", withDtd('<!ENTITY e "x">', `<r>${'<r a="&e;"/>'.repeat(30_000)}</r>`)],
  ["undeclared entities", withDtd("%p;", `<r>${"&e;".repeat(10_000)}</r>`)],
])("maxMemory counts %s", (_, xml) => {
  expect(outcome(xml, { limits: { maxMemory: 3 } }).tree).not.toBeNull();
  expect(verdictOf(outcome(xml, { limits: { maxMemory: 1 } }).diagnostics)).toBe("maxMemory");
});

exhaustiveTest("past a million diagnostics, the last one says how to get the others", () => {
  const program = `const { parse, validate } = require("./dist");
    const document = parse("<!DOCTYPE r [<!ELEMENT r ANY>]><r>" + "<a/>".repeat(1_000_002) + "</r>");
    const last = (found) => found.length + " " + found.at(-1).message;
    last(validate(document)) + "\\n" + last(validate(document, { maxDiagnostics: Infinity }))`;
  expect(run(process.execPath, ["-p", program], { cwd: PROJECT }).stdout).toMatch(
    /^1000001 there are more .* maxDiagnostics\n1000002 the element <a>/,
  );
});

test("IDs and namespace names too long for V8 to hash are told apart, and found again", () => {
  const [a, b] = ["a", "b"].map((last) => "x".repeat(40_000) + last);
  const dtd = "<!ELEMENT r ANY><!ATTLIST r id ID #IMPLIED to IDREF #IMPLIED>";
  const document = parse(withDtd(dtd, `<r id="${a}" to="${b}"><r id="${b}" to="${a}x"/><r id="${a}"/></r>`));
  expect(codes(validate(document))).toEqual(["dangling-idref", "duplicate-id"]);
  expect(document.getElementById(b)).toBe(document.documentElement.firstChild);

  const element = (second: string) => `<r xmlns:p="${a}" xmlns:q="${second}" p:c="1" q:c="2"/>`;
  expect(parse(element(b), { strictNamespaces: true }).documentElement.getAttributeNS(b, "c")).toBe("2");
  expect(fatal(element(a), { strictNamespaces: true }).code).toBe("duplicate-namespaced-attribute");
});

test("a long text is normalised as a short one is, wherever it is cut into chunks", () => {
  for (const lead of ["", "a", "aa", "aaa", "aaaa"]) {
    const xml = withDtd(
      "<!ATTLIST r a NMTOKENS #IMPLIED>",
      `<r a="${lead}${"b    ".repeat(9000)}">${lead}${"\r\n".repeat(20_000)}</r>`,
    );
    const root = parse(xml).documentElement;
    expect(root.textContent).toBe(lead + "\n".repeat(20_000));
    expect(root.getAttribute("a")).toBe(lead + "b ".repeat(9000).trimEnd());
  }
});

test.each([
  ["Service Manual/Part 2 Engine/Procedure ", "file:///docs/book.xml"],
  ["ch", "C:\\Users\\someone\\My Documents\\projects\\manual\\src\\book.xml"],
  ["ch", `https://example.org/book.xml?signature=${"x".repeat(1000)}`],
])("a book of 3,000 empty parts named %j is within the limits", (start, url) => {
  const dtd = list(3000, (i: number) => `<!ENTITY e${i} SYSTEM "${start}${i}.xml">`);
  const xml = withDtd(`<!ELEMENT r ANY>${dtd}`, `<r>${list(3000, (i: number) => `&e${i};`)}</r>`);
  expect(problems(xml, { url, resolver: () => "" })).toEqual([]);
});

test("a raised maxExpansionRatio admits more", () => {
  const xml = `<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e "${"x".repeat(10_000)}">]><a>${"&e;".repeat(1000)}</a>`;
  expect(outcome(xml).diagnostics).toMatchObject([{ code: "limit-exceeded" }]);
  expect(outcome(xml, { limits: { maxExpansionRatio: 1000 } }).diagnostics).toEqual([]);
});

// The benchmark measures how the time grows. At these sizes, a non-linear cost would time out.
const shapes = Object.entries(SHAPES).filter(([, [size]]) => IS_EXHAUSTIVE || size <= 50_000);
test.each(sample(shapes, 3))("%s: parsed, validated, read, written and edited", (name, [size, , errorCount = 0]) => {
  const { errors, seen, written, grown, keys } = probe("exercise.js", name, 2048);
  expect(errors).toBe(errorCount);
  expect(seen).toBeGreaterThan(size / 2);
  expect(written).toBeGreaterThan(size);
  expect([grown > 0, keys]).toEqual([true, ["r"]]);
});

exhaustiveTest("the command prints 100,000 errors on one line", () => {
  const [size, make] = SHAPES["100,000 errors on one line"];
  const { stdout } = xmlvet(folderWith({ "a.xml": make(size) }), ["a.xml"]);
  expect(stdout.match(/\[dangling-idref\]/g)).toHaveLength(size);
});

const TOKENS = `<!ENTITY e "${list(10_000, (i: number) => `i${i}`, " ")}">`;

const FAULTS = [
  ["attribute-missing", `<!ATTLIST a${list(50, (i: number) => ` a${i} CDATA #REQUIRED`)}>`, "<a/>".repeat(20_000)],
  ["dangling-idref", `<!ATTLIST a b IDREFS #IMPLIED>${TOKENS}`, '<a b="&e;"/>'.repeat(40)],
  ["invalid-entity-name", `<!ATTLIST a b ENTITIES #IMPLIED>${TOKENS}`, '<a b="&e;"/>'.repeat(40)],
];

test.each(sample(FAULTS, 3))("400,000 faults of the kind %s, from a small file, are cut short", (code, dtd, body) => {
  const found = problems(withDtd(`<!ELEMENT r ANY><!ELEMENT a ANY>${dtd}`, `<r>${body}</r>`));
  expect(found[0].code).toBe(code);
  expect(found.length).toBeGreaterThan(100_000);
  expect(found.length).toBeLessThan(150_000);
});
