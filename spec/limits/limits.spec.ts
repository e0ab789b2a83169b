import { join } from "node:path";
import { type Limits, mapResolver } from "xmlvet";
import { run, xmlvet } from "../support/command";
import { outcome, problems } from "../support/outcome";
import { folderWith } from "../support/places";
import { BOMBS } from "./bombs";
import { list, SHAPES, withDtd } from "./shapes";

function probe(script: string, name: string, heap: number) {
  const { stdout, stderr } = run(process.execPath, [`--max-old-space-size=${heap}`, join(__dirname, script), name]);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test.each(Object.entries(BOMBS))("%s: refused within 256 MB, with the limit to raise", (name, make) => {
  const [limit, text] = make();
  expect(text.length).toBeLessThanOrEqual(1_000_000);
  const { diagnostic, megabytes } = probe("refuse.js", name, 200);
  expect(diagnostic).toMatchObject({
    code: expect.stringMatching(/limit-exceeded$/),
    message: expect.stringContaining(`raise limits.${limit} (--max-`),
  });
  expect(megabytes).toBeLessThan(256);
});

test.each<[keyof Limits, number]>([
  ["maxDepth", 3],
  ["maxEntityDepth", 2],
  ["maxExternalEntities", 2],
  ["maxModelDepth", 3],
])("%s admits exactly its number", (name, needed) => {
  const resolver = mapResolver({ dtd: '<!ELEMENT a (((a?)))><!ENTITY e "&f;"><!ENTITY f SYSTEM "f">', f: "<a/>" });
  const check = (limit: number) =>
    outcome('<!DOCTYPE a SYSTEM "dtd"><a><a>&e;</a></a>', { resolver, limits: { [name]: limit } }).diagnostics;
  expect(check(needed)).toEqual([]);
  expect(check(needed - 1)).toMatchObject([{ message: expect.stringContaining(name) }]);
});

test("a raised maxExpansionRatio admits more", () => {
  const xml = `<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e "${"x".repeat(10_000)}">]><a>${"&e;".repeat(1000)}</a>`;
  expect(outcome(xml).diagnostics).toMatchObject([{ code: "limit-exceeded" }]);
  expect(outcome(xml, { limits: { maxExpansionRatio: 1000 } }).diagnostics).toEqual([]);
});

// The benchmark measures how these grow. At these sizes, a cost that is not linear would never end.
test.each(Object.entries(SHAPES))("%s: parsed, validated, read and written", (name, [size, , errorCount = 0]) => {
  const { errors, seen, written } = probe("exercise.js", name, 2048);
  expect(errors).toBe(errorCount);
  expect(seen).toBeGreaterThan(size / 2);
  expect(written).toBeGreaterThan(size);
});

test("the command prints 100,000 errors on one line", () => {
  const [size, make] = SHAPES["100,000 errors on one line"];
  const { stdout } = xmlvet(folderWith({ "a.xml": make(size) }), ["a.xml"]);
  expect(stdout.match(/\[dangling-idref\]/g)).toHaveLength(size);
});

const TOKENS = `<!ENTITY e "${list(10_000, (i: number) => `i${i}`, " ")}">`;

test.each([
  ["attribute-missing", `<!ATTLIST a${list(50, (i: number) => ` a${i} CDATA #REQUIRED`)}>`, "<a/>".repeat(20_000)],
  ["dangling-idref", `<!ATTLIST a b IDREFS #IMPLIED>${TOKENS}`, '<a b="&e;"/>'.repeat(40)],
  ["invalid-entity-name", `<!ATTLIST a b ENTITIES #IMPLIED>${TOKENS}`, '<a b="&e;"/>'.repeat(40)],
])("400,000 faults of the kind %s, from a small file, are cut short", (code, dtd, body) => {
  const found = problems(withDtd(`<!ELEMENT r ANY><!ELEMENT a ANY>${dtd}`, `<r>${body}</r>`));
  expect(found[0].code).toBe(code);
  expect(found.length).toBeGreaterThan(100_000);
  expect(found.length).toBeLessThan(150_000);
});
