import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { DtdCache, chainResolvers, edit, parse, type Resolver, serialize, toObject, validate } from "xmlvet";
import { fileCatalogResolver, fileResolver, parseFile } from "xmlvet/node";
import { xmlvet } from "../support/command";
import { sample } from "../support/exhaustive";
import { canonical } from "../support/outcome";
import { CORPUS, describeWithCorpus, folderWith } from "../support/places";

const WITH_DTD = ["jats", "dita", "cldr/common/main", "docbook/good/book.xml", "web", "mime"];

function documentsIn(path: string) {
  if (path.endsWith(".xml")) return [path];
  return readdirSync(join(CORPUS, path), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(xml|dita|ditamap|xhtml|svg|plist|conf)$/.test(name))
    .map((name) => join(path, name));
}

describeWithCorpus("real documents", () => {
  const resolver = chainResolvers(
    fileCatalogResolver([join(CORPUS, "catalog.xml")]),
    fileResolver({ roots: [CORPUS] }),
  );
  const cache = new DtdCache();
  const withDtd = sample(WITH_DTD.flatMap(documentsIn), 7);
  const documents = [...withDtd, ...sample(documentsIn("plain"), 7)];

  test.each(documents)("%s survives serialize, within the default limits", (path) => {
    const options = { resolver, cache, url: pathToFileURL(join(CORPUS, path)) };
    const document = parseFile(join(CORPUS, path), options);
    expect(canonical(parse(serialize(document), options))).toBe(canonical(document));
  });

  test.each(documents)("%s comes back from an empty edit byte for byte", (path) => {
    const editor = edit(parseFile(join(CORPUS, path), { resolver, cache }));
    expect(Buffer.compare(editor.toBytes(), readFileSync(join(CORPUS, path)))).toBe(0);
  });

  test.each(withDtd)("%s is valid after reindenting, with the same data", (path) => {
    const options = { resolver, cache, url: pathToFileURL(join(CORPUS, path)) };
    const document = parseFile(join(CORPUS, path), options);
    const after = parse(edit(document).reindent(3).toBytes(), options);
    expect(validate(after)).toEqual([]);
    // The whole text of mixed content takes in the layout of the lists and tables inside it.
    const withoutInnerLayout = (_: string, value) =>
      typeof value === "object" && "#text" in value && Object.keys(value).some((key) => /^[^@#]/.test(key))
        ? { ...value, "#text": value["#text"].replace(/\s/g, "") }
        : value;
    const [before, now] = [document, after].map((each) => JSON.stringify(toObject(each), withoutInnerLayout));
    expect(now).toBe(before);
    expect(edit(after).reindent(3).edits).toEqual([]);
  });

  describe("with a resolver of a few lines", () => {
    const dtdFiles = readdirSync(join(CORPUS, "dtd"), { recursive: true, encoding: "utf8" });
    const byFileName: Resolver = ({ kind, systemId, url }) => {
      const dtd = kind === "subset" && dtdFiles.find((path) => basename(path) === basename(systemId));
      const found = dtd ? pathToFileURL(join(CORPUS, "dtd", dtd)).href : url!;
      return { content: readFileSync(fileURLToPath(found)), url: found };
    };
    test.each([...sample(documentsIn("jats"), 7), "docbook/good/book.xml"])("%s is valid", (path) => {
      expect(validate(parseFile(join(CORPUS, path), { resolver: byFileName, cache }))).toEqual([]);
    });
  });

  test.each(sample(["1", "2"], 2))("the command finds them all valid on %s threads", (jobs) => {
    const count = WITH_DTD.flatMap(documentsIn).length;
    expect(xmlvet(CORPUS, ["--catalog", "catalog.xml", "--jobs", jobs, ...WITH_DTD])).toEqual({
      status: 0,
      stdout: `Checked ${count} documents: ${count} valid\n`,
      stderr: "",
    });
  });

  test("the command points at a misspelt tag", () => {
    const folder = folderWith();
    cpSync(join(CORPUS, "cldr/common/dtd"), join(folder, "common/dtd"), { recursive: true });
    const text = readFileSync(join(CORPUS, "cldr/common/main/cs.xml"), "utf8");
    const line = text.slice(0, text.indexOf("<version ")).split("\n").length;
    writeFileSync(join(folder, "common/dtd/cs.xml"), text.replace("<version ", "<verison "));
    const { status, stdout } = xmlvet(folder, ["--format", "line", "common/dtd/cs.xml"]);
    expect(status).toBe(1);
    expect(stdout).toBe(
      `common/dtd/cs.xml:${line}:3: error: the element <verison> is not declared; did you mean <version>? [element-not-declared]\n`,
    );
  });

  test("a book with four faults gets four diagnostics, in the chapter that has them", () => {
    const found = validate(parseFile(join(CORPUS, "docbook/four-faults/book.xml"), { resolver }));
    expect(found.map(({ location }) => `${location.url?.split("four-faults/")[1]}:${location.line}`)).toEqual(
      [4, 5, 6, 7].map((line) => `ch/two.xml:${line}`),
    );
    expect(found[0]).toMatchObject({ code: "duplicate-id", related: [{ message: "first used" }] });
    expect(found[3].expected).toEqual(["arabic", "upperalpha", "loweralpha", "upperroman", "lowerroman"]);
  });

  test("an article without a catalog gets one diagnostic, which names the DTD and the flag", () => {
    const [article] = documentsIn("jats");
    const [{ diagnostics }] = JSON.parse(xmlvet(CORPUS, ["--format", "json", article]).stdout);
    expect(diagnostics).toHaveLength(1);
    expect(diagnostics[0].message).toMatch(/JATS-archivearticle1\.dtd.*--catalog/);
  });
});
