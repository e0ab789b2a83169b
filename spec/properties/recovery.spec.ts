import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import {
  check,
  checkAsync,
  type Diagnostic,
  DtdCache,
  formatDiagnostic,
  mapResolver,
  parse,
  repair,
  validate,
} from "xmlvet";
import { codes, thrown } from "../support/outcome";
import { FIXTURES } from "../support/places";
import { edits, mutate } from "./mutations";
import { RUNS } from "./runs";

type Files = Record<string, Buffer>;

const read = (name: string) => readFileSync(join(FIXTURES, name));
const EVERYTHING: Files = { "doc.xml": read("everything/doc.xml"), "doc.dtd": read("everything/doc.dtd") };
const JOURNAL = read("journal/journal.xml");

const damaged = (bytes: Buffer): fc.Arbitrary<Buffer> =>
  fc.oneof(
    { arbitrary: edits.map((changes: unknown) => mutate(bytes, changes)), weight: 6 },
    { arbitrary: fc.array(edits, { maxLength: 6 }).map((changes) => mutate(bytes, changes.flat())), weight: 3 },
    fc.nat(bytes.length).map((length) => bytes.subarray(0, length)),
  );
const journals = damaged(JOURNAL);
const mutants: fc.Arbitrary<Files> = fc.oneof(
  ...Object.entries(EVERYTHING).map(([name, bytes]) =>
    damaged(bytes).map((mutant) => ({ ...EVERYTHING, [name]: mutant })),
  ),
  { arbitrary: journals.map((mutant) => ({ "doc.xml": mutant })), weight: 2 },
);
const cases = fc
  .tuple(mutants, fc.record({ edition: fc.constantFrom(5 as const, 2 as const), strictNamespaces: fc.boolean() }))
  .map(([files, given]) => ({
    input: files["doc.xml"],
    options: { ...given, url: "doc.xml", resolver: mapResolver(files) },
  }));
const isFatal = ({ severity }: Diagnostic) => severity === "fatal";

function parseOrNull(...args: Parameters<typeof parse>) {
  try {
    return parse(...args);
  } catch {
    return null;
  }
}

test("check equals validate for what parse takes, and has the fatal error that parse throws for the rest", () => {
  const property = fc.property(cases, ({ input, options }) => {
    const diagnostics = check(input, options);
    const document = parseOrNull(input, options);
    if (document !== null) {
      expect(diagnostics).toEqual(validate(document));
      expect(diagnostics.filter(isFatal)).toEqual([]);
      return;
    }
    expect(codes(diagnostics.filter(isFatal))).toContain(thrown(() => parse(input, options)).code);
    expect(codes(diagnostics)).not.toContain("no-dtd");
    expect(check(input, { ...options, maxDiagnostics: 1 }).map(isFatal)).toEqual([true]);
    expect(check(input, { ...options, wellFormed: true }).some(isFatal)).toBe(true);
  });
  fc.assert(property, RUNS);
});

test("each diagnostic can be shown, and its edits are in order and inside the file", () => {
  const property = fc.property(cases, ({ input, options }) => {
    for (const diagnostic of check(input, options)) {
      const { location, endLocation, fixes = [] } = diagnostic;
      expect(formatDiagnostic(diagnostic)).not.toMatch(/undefined|NaN|\[object/);
      expect(location.offset).toBeGreaterThanOrEqual(0);
      expect(endLocation.offset).toBeGreaterThanOrEqual(location.offset);
      for (const { edits: own } of fixes) {
        const offsets = [0, ...own.flatMap(({ start, end }) => [start, end])];
        expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
        expect(new Set(own.map(({ url }) => url))).toEqual(new Set([location.url]));
        if (location.url === "doc.xml") expect(offsets.at(-1)).toBeLessThanOrEqual(input.length);
      }
    }
  });
  fc.assert(property, RUNS);
});

test("sync, async and cached checks agree", async () => {
  const property = fc.asyncProperty(cases, async ({ input, options }) => {
    const expected = check(input, options);
    expect(await checkAsync(input, { ...options, resolver: async (request) => options.resolver(request) })).toEqual(
      expected,
    );
    const cache = new DtdCache();
    expect(check(input, { ...options, cache })).toEqual(expected);
    expect(check(input, { ...options, cache })).toEqual(expected);
  });
  await fc.assert(property, RUNS);
});

test("repair leaves a valid file as it is, tells what remains, and has nothing to do a second time", () => {
  const property = fc.property(cases, fc.boolean(), ({ input, options }, unsafe) => {
    const { output, fixed, remaining } = repair(input, { ...options, unsafe });
    expect(remaining).toEqual(check(output, options));
    expect(input.equals(output)).toBe(fixed.length === 0);
    if (check(input, options).length === 0) expect(fixed).toEqual([]);
    expect(repair(output, { ...options, unsafe }).fixed).toEqual([]);
  });
  fc.assert(property, RUNS);
});

test("repair loses no text, value or comment", () => {
  const numbersIn = (bytes: Uint8Array) =>
    new Set(
      Buffer.from(bytes)
        .toString("latin1")
        .match(/70\d\d/g),
    );
  const property = fc.property(journals, fc.boolean(), (input, unsafe) => {
    const kept = numbersIn(repair(input, { unsafe }).output);
    expect([...numbersIn(input)].filter((number) => !kept.has(number))).toEqual([]);
  });
  fc.assert(property, RUNS);
});
