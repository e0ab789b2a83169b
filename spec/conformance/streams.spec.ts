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

function verdictOf(diagnostics: Diagnostic[]) {
  if (diagnostics.length === 0) return "valid";
  return diagnostics.some(({ severity }) => severity === "fatal") ? "not-wf" : "invalid";
}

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
  }

  async function expectNotWellFormed(bytes: Buffer, options: ParseOptions, lengths: number[]) {
    const { error } = await streamed(chunked(bytes, lengths), options);
    const expected = fatal(bytes, options);
    // `parse` looks for bad bytes first, and at namespaces last. A stream has its faults in their order.
    if (error !== null && error.location.offset < expected.location.offset)
      expect(codes(check(bytes, options))).toContain(error.code);
    else expect(error).toEqual(expected);
  }

  test.each(runs)("$id is $type in edition $edition", async ({ type, path, edition, namespaces }) => {
    const bytes = readFileSync(join(XMLCONF, path));
    const options = { url: pathToFileURL(join(XMLCONF, path)), resolver, edition, strictNamespaces: namespaces };
    for (const lengths of chunkings()) {
      expect(await checkAsync(chunked(bytes, lengths), options)).toEqual(check(bytes, options));
      expect(await asyncOutcome(chunked(bytes, lengths), options)).toEqual(outcome(bytes, options));
      await (type === "not-wf" ? expectNotWellFormed : expectWellFormed)(bytes, options, lengths);
    }

    await withWindows(TINY, async () => {
      expect(verdictOf(await checkAsync(chunked(bytes, [100]), options))).toBe(type);
      const { diagnostics, error } = await streamed(bytes, options, true);
      expect(verdictOf(error === null ? diagnostics : [error])).toBe(type);
    });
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
