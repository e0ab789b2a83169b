import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { DtdCache, formatDiagnostic, mapResolver, parse, serialize } from "xmlvet";
import { asyncOutcome, canonical, outcome } from "../support/outcome";
import { FIXTURES } from "../support/places";
import { edits, mutate } from "./mutations";
import { RUNS } from "./runs";

type Files = Record<string, Buffer>;

const ORIGINALS: Files = {
  "doc.xml": readFileSync(join(FIXTURES, "everything/doc.xml")),
  "doc.dtd": readFileSync(join(FIXTURES, "everything/doc.dtd")),
};

const damaged = (bytes: Buffer) =>
  fc.oneof(
    { arbitrary: edits.map((changes: unknown) => mutate(bytes, changes)), weight: 8 },
    fc.nat(bytes.length).map((length) => bytes.subarray(0, length)),
  );
const mutants: fc.Arbitrary<Files> = fc.oneof(
  ...Object.entries(ORIGINALS).map(([name, bytes]) =>
    damaged(bytes).map((mutant) => ({ ...ORIGINALS, [name]: mutant })),
  ),
);
const options = fc.record({
  edition: fc.constantFrom(5 as const, 2 as const),
  strictNamespaces: fc.boolean(),
  url: fc.constant("doc.xml"),
});

test("the originals are valid", () => {
  expect(
    outcome(ORIGINALS["doc.xml"], { resolver: mapResolver(ORIGINALS) }).diagnostics.map(({ severity }) => severity),
  ).not.toContain("error");
});

test("damaged bytes give a tree that can be written, or an XmlError, with every place inside the input", () => {
  const property = fc.property(mutants, options, (files, given) => {
    const all = { ...given, resolver: mapResolver(files) };
    const { tree, diagnostics } = outcome(files["doc.xml"], all);
    for (const diagnostic of diagnostics) {
      const { location, endLocation, related, message } = diagnostic;
      expect(endLocation.url).toBe(location.url);
      expect(endLocation.offset).toBeGreaterThanOrEqual(location.offset);
      for (const { url, offset } of [location, endLocation, ...related.map((other) => other.location)]) {
        expect(offset).toBeGreaterThanOrEqual(0);
        expect(offset).toBeLessThanOrEqual(files[url!.replace(/.*\//, "")].length);
      }
      expect(formatDiagnostic(diagnostic)).not.toMatch(/undefined|NaN|\[object/);
      expect(message).not.toContain("\n");
    }
    if (tree === null) return;
    const saved = serialize(parse(files["doc.xml"], all));
    expect(canonical(parse(saved, { ...given, resolver: mapResolver({ ...files, "doc.xml": saved }) }))).toBe(tree);
  });
  fc.assert(property, RUNS);
});

test("sync, async and cached runs agree", async () => {
  const property = fc.asyncProperty(mutants, options, options, async (files, given, earlier) => {
    const resolver = mapResolver(files);
    const expected = outcome(files["doc.xml"], { ...given, resolver });
    expect(await asyncOutcome(files["doc.xml"], { ...given, resolver: async (request) => resolver(request) })).toEqual(
      expected,
    );

    const cache = new DtdCache();
    outcome(ORIGINALS["doc.xml"], { ...earlier, resolver, cache });
    expect(outcome(files["doc.xml"], { ...given, resolver, cache })).toEqual(expected);
    expect(outcome(files["doc.xml"], { ...given, resolver, cache })).toEqual(expected);
  });
  await fc.assert(property, RUNS);
});
