import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check, DtdCache, parse, serialize, validate } from "xmlvet";
import { fileResolver, parseFile } from "xmlvet/node";
import { sample } from "../support/exhaustive";
import { asyncOutcome, canonical, fatal, outcome } from "../support/outcome";
import { describeWithSuite, XMLCONF } from "../support/places";
import { rowsOf } from "./manifest";

describeWithSuite("the W3C conformance suite", () => {
  const runs = rowsOf(XMLCONF).flatMap((row) => row.editions.map((edition) => ({ ...row, edition })));
  const resolver = fileResolver({ roots: [XMLCONF] });
  const cache = new DtdCache();
  const later = async (request: Parameters<typeof resolver>[0]) => resolver(request);

  function inputOf({ path, edition, namespaces }: (typeof runs)[number]) {
    const file = join(XMLCONF, path);
    return {
      bytes: readFileSync(file),
      options: { url: pathToFileURL(file), resolver, edition, strictNamespaces: namespaces },
    };
  }

  test.each(runs)("$id is $type in edition $edition", (run) => {
    const { type, output } = run;
    const { bytes, options } = inputOf(run);
    if (type === "not-wf") return expect(fatal(bytes, options).severity).toBe("fatal");
    const document = parse(bytes, options);
    if (type === "valid") expect(validate(document)).toEqual([]);
    else expect(validate(document)[0]).toMatchObject({ severity: "error" });
    expect(document.unread).toEqual([]);
    // Latin-1 keeps every byte, and Jest compares strings much faster than buffers.
    if (output)
      expect(Buffer.from(canonical(document)).toString("latin1")).toBe(readFileSync(join(XMLCONF, output), "latin1"));
  });

  // An odd step, since the two editions alternate. spec/services/stream/suite.spec.ts runs the cases as streams.
  test.each(sample(runs, 11))(
    "$id in edition $edition: check, serialize, parseAsync and a cache agree",
    async (run) => {
      const { bytes, options } = inputOf(run);
      const expected = outcome(bytes, options);
      if (run.type === "not-wf") {
        const [{ code }] = expected.diagnostics;
        expect(check(bytes, options)).toContainEqual(expect.objectContaining({ severity: "fatal", code }));
      } else {
        const document = parse(bytes, options);
        expect(check(bytes, options)).toEqual(validate(document));
        expect(canonical(parse(serialize(document), options))).toBe(expected.tree);
      }
      expect(await asyncOutcome(bytes, { ...options, resolver: later })).toEqual(expected);
      // The first parse fills the cache, and the second reads from it.
      expect(outcome(bytes, { ...options, cache })).toEqual(expected);
      expect(outcome(bytes, { ...options, cache })).toEqual(expected);
    },
  );

  const japanese = join(XMLCONF, "japanese");
  test.each(readdirSync(japanese).filter((name) => name.endsWith(".xml")))("japanese/%s is valid", (name) => {
    expect(validate(parseFile(join(japanese, name), { resolver }))).toEqual([]);
  });
});
