import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check, DtdCache, parse, serialize, validate } from "xmlvet";
import { fileResolver, parseFile } from "xmlvet/node";
import { xmlvet } from "../support/command";
import { asyncOutcome, canonical, fatal, outcome } from "../support/outcome";
import { describeWithSuite, XMLCONF } from "../support/places";
import { rowsOf } from "./manifest";

describeWithSuite("the W3C conformance suite", () => {
  const runs = rowsOf(XMLCONF).flatMap((row) => row.editions.map((edition) => ({ ...row, edition })));
  const resolver = fileResolver({ roots: [XMLCONF] });
  const cache = new DtdCache();
  const later = async (request: Parameters<typeof resolver>[0]) => resolver(request);

  test.each(runs)("$id is $type in edition $edition", async ({ type, path, output, edition, namespaces }) => {
    const bytes = readFileSync(join(XMLCONF, path));
    const options = { url: pathToFileURL(join(XMLCONF, path)), resolver, edition, strictNamespaces: namespaces };

    if (type === "not-wf") {
      const { code } = fatal(bytes, options);
      expect(check(bytes, options)).toContainEqual(expect.objectContaining({ severity: "fatal", code }));
    } else {
      const document = parse(bytes, options);
      if (type === "valid") expect(validate(document)).toEqual([]);
      else expect(validate(document)[0]).toMatchObject({ severity: "error" });
      expect(check(bytes, options)).toEqual(validate(document));
      expect(document.unread).toEqual([]);
      if (output) expect(Buffer.from(canonical(document))).toEqual(readFileSync(join(XMLCONF, output)));
      expect(canonical(parse(serialize(document), options))).toBe(canonical(document));
    }

    const expected = outcome(bytes, options);
    expect(await asyncOutcome(bytes, { ...options, resolver: later })).toEqual(expected);
    expect(outcome(bytes, { ...options, cache })).toEqual(expected);
    expect(outcome(bytes, { ...options, cache })).toEqual(expected);
  });

  // The command also checks namespaces and `xml:id`, and confines what is read.
  test.each([5, 2])("the valid documents of edition %i pass the command", (edition) => {
    const paths = runs.filter((row) => row.type === "valid" && row.edition === edition).map(({ path }) => path);
    const { stdout } = xmlvet(XMLCONF, ["--edition", String(edition), "--format", "json", "."]);
    const passed = new Set(JSON.parse(stdout).flatMap(({ file, valid }) => (valid ? [join(file)] : [])));
    expect(paths.length).toBeGreaterThan(400);
    expect(paths.filter((path) => !passed.has(join(path)))).toEqual([]);
  });

  const japanese = join(XMLCONF, "japanese");
  test.each(readdirSync(japanese).filter((name) => name.endsWith(".xml")))("japanese/%s is valid", (name) => {
    expect(validate(parseFile(join(japanese, name), { resolver }))).toEqual([]);
  });
});
