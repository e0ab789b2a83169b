import { readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { validate } from "xmlvet";
import { fileCatalogResolver, fileResolver, parseFile } from "xmlvet/node";
import { xmlvet } from "../../support/command";
import { canonical } from "../../support/outcome";
import { FIXTURES, folderWith } from "../../support/places";

type Save = (text: string) => string | Uint8Array;

const CATALOG = `<?xml version="1.0" encoding="UTF-8"?>
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <systemSuffix systemIdSuffix="library.dtd" uri="library.dtd"/> <!-- café -->
</catalog>`;
const fixture = (name: string) => readFileSync(join(FIXTURES, "library", name), "utf8");
const encoded =
  (name: string, codec = name, addBOM = false): Save =>
  (text) =>
    iconv.encode(text.replace("UTF-8", name), codec, { addBOM });

/** Saves every fixture with `save`, and returns what the library and the command report. */
function results(save: Save, subfolder = "plain") {
  const texts = ["library.xml", "faulty.xml", "library.dtd"].map((name) => [name, fixture(name)]);
  const files = [...texts, ["catalog", CATALOG]].map(([name, text]) => [join(subfolder, name), save(text)]);
  const folder = join(folderWith(Object.fromEntries(files)), subfolder);
  const resolvers = [fileResolver({ roots: [folder] }), fileCatalogResolver([join(folder, "catalog")])];
  return {
    trees: resolvers.map((resolver) => canonical(parseFile(join(folder, "library.xml"), { resolver }))),
    counts: resolvers.map((resolver) => validate(parseFile(join(folder, "faulty.xml"), { resolver })).length),
    command: xmlvet(folder, ["--catalog", "catalog", "--root", ".", "."]),
  };
}

const clean = results((text) => text);

test("the clean files have their three faults", () => {
  expect(clean).toMatchObject({ counts: [3, 3], command: { status: 1 } });
});

test.each<[string, Save]>([
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["no last line end", (text) => text.trimEnd()],
  ["a byte order mark", encoded("utf-8", "utf-8", true)],
  ["UTF-16LE", encoded("UTF-16", "utf-16le", true)],
  ["UTF-16BE", encoded("utf-16", "utf-16be", true)],
  ["Windows-1252", encoded("WINDOWS-1252")],
  ["Latin-1", encoded("iso-8859-1")],
])("files saved with %s give the same results", (_, save) => {
  expect(results(save)).toEqual(clean);
});

test.each(["my files", "no #1", "100%", "a%20b", "why?", "Bücher 日本"])("so do files in the folder %j", (name) => {
  expect(results((text) => text, name)).toEqual(clean);
});
