import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check, checkAsync, type Diagnostic, parse, type ParseOptions, validate } from "xmlvet";
import { fileResolver } from "xmlvet/node";
import { Random } from "../planting/random";
import { asyncOutcome, codes, fatal, outcome } from "../support/outcome";
import { describeWithSuite, XMLCONF } from "../support/places";
import { chunked, described, streamed, TINY, withWindows } from "../support/streams";
import { rowsOf } from "./manifest";

const isFatal = ({ severity }: Diagnostic) => severity === "fatal";

describeWithSuite("the W3C conformance suite as streams", () => {
  const runs = rowsOf(XMLCONF).flatMap((row) => row.editions.map((edition) => ({ ...row, edition })));
  const resolver = fileResolver({ roots: [XMLCONF] });
  const random = new Random(1998);
  const chunkings = () => [[1], Array.from({ length: 12 }, () => 1 + random.below(1 + random.below(200)))];

  async function expectWellFormed(bytes: Buffer, options: ParseOptions, lengths: number[]) {
    const document = parse(bytes, options);
    const records = document.documentElement.children.map(described);
    const diagnostics = validate(document);
    expect(await streamed(chunked(bytes, lengths), options)).toEqual({ records, diagnostics: [], error: null });
    expect(await streamed(chunked(bytes, lengths), options, true)).toEqual({ records, diagnostics, error: null });
    await withWindows(TINY, async () => {
      const validated = await streamed(chunked(bytes, lengths), options, true);
      expect(validated.records).toEqual(records);
      const inWindows = await checkAsync(chunked(bytes, lengths), options);
      expect(inWindows.some(isFatal)).toBe(false);
      // Advice on a long element may differ, but not whether it is valid.
      for (const found of [validated.diagnostics, inWindows]) expect(found.length > 0).toBe(diagnostics.length > 0);
    });
  }

  async function expectNotWellFormed(bytes: Buffer, options: ParseOptions, lengths: number[]) {
    const { error } = await streamed(chunked(bytes, lengths), options);
    const expected = fatal(bytes, options);
    // `parse` looks for bad bytes first, and at namespaces last. A stream has its faults in their order.
    if (error !== null && error.location.offset < expected.location.offset)
      expect(codes(check(bytes, options))).toContain(error.code);
    else expect(error).toEqual(expected);
    expect((await withWindows(TINY, () => checkAsync(chunked(bytes, lengths), options))).some(isFatal)).toBe(true);
  }

  test.each(runs)("$id is $type in edition $edition", async ({ type, path, edition, namespaces }) => {
    const bytes = readFileSync(join(XMLCONF, path));
    const options = { url: pathToFileURL(join(XMLCONF, path)), resolver, edition, strictNamespaces: namespaces };
    for (const lengths of chunkings()) {
      expect(await checkAsync(chunked(bytes, lengths), options)).toEqual(check(bytes, options));
      expect(await asyncOutcome(chunked(bytes, lengths), options)).toEqual(outcome(bytes, options));
      await (type === "not-wf" ? expectNotWellFormed : expectWellFormed)(bytes, options, lengths);
    }
  });

  const japanese = join(XMLCONF, "japanese");
  test.each(readdirSync(japanese).filter((name) => name.startsWith("weekly") && name.endsWith(".xml")))(
    "japanese/%s is valid",
    async (name) => {
      const options = { resolver, url: pathToFileURL(join(japanese, name)) };
      for (const lengths of chunkings()) await expectWellFormed(readFileSync(join(japanese, name)), options, lengths);
    },
  );
});
