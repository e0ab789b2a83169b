import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { catalogResolver, fetchResolver, mapResolver } from "../../../dist";
import { fileCatalogResolver, fileResolver } from "../../../dist/node";
import { checkSchema, parseSchema, parseSchemaAsync } from "../../../dist/xsd";
import { folderWith } from "../../support/places";

const xsd = (namespace: string, content = "") =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${namespace}">${content}</schema>`;
const catalog = (entries: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;
const importing = (namespace: string, location?: string) =>
  xsd("urn:main", `<import namespace="${namespace}"${location ? ` schemaLocation="${location}"` : ""}/>`);
const WEB = "https://example.org/b.xsd";
const FILES = {
  "main/b.xsd": xsd("urn:b", '<include schemaLocation="../common/c.xsd"/>'),
  "common/c.xsd": xsd("urn:b"),
  "other.xsd": xsd("urn:b"),
};
const namesIn = ({ urls }: { urls: readonly string[] }) => urls.map((url) => url.split("/").at(-1));

test.each([
  [`<uri name="${WEB}" uri="main/b.xsd"/>`, WEB],
  [`<system systemId="${WEB}" uri="main/b.xsd"/>`, WEB],
  [`<system systemId="${WEB}" uri="other.xsd"/><uri name="${WEB}" uri="main/b.xsd"/>`, WEB],
  ['<uri name="urn:b" uri="main/b.xsd"/>', undefined],
  ['<uri name="urn:b" uri="main/b.xsd"/>', WEB],
])("%s supplies the import of %s, with its includes", (entries, location) => {
  const files = { ...FILES, "catalog.xml": catalog(entries) };
  const onDisk = fileCatalogResolver([join(folderWith(files), "catalog.xml")]);
  for (const resolver of [onDisk, catalogResolver(["catalog.xml"], mapResolver(files))])
    expect(namesIn(parseSchema(importing("urn:b", location), { resolver }))).toEqual(["b.xsd", "c.xsd"]);
});

test("a mapped schema includes nothing from above its catalog", () => {
  const folder = folderWith({ ...FILES, "main/catalog.xml": catalog(`<uri name="${WEB}" uri="b.xsd"/>`) });
  const resolver = fileCatalogResolver([join(folder, "main/catalog.xml")]);
  expect(checkSchema(importing("urn:b", WEB), { resolver })).toMatchObject([{ code: "schema-not-read" }]);
});

describe("a namespace", () => {
  test("is not read as a path", () => {
    const files = {
      "dir/main.xsd": importing("b.xsd"),
      "dir/b.xsd": xsd("b.xsd"),
      "catalog.xml": catalog('<uri name="urn:main" uri="dir/main.xsd"/>'),
    };
    const folder = folderWith(files);
    const url = pathToFileURL(join(folder, "dir/main.xsd"));
    const namespacesBy = (text: string, options: object) => [...parseSchema(text, options).namespaces].sort();
    expect(namespacesBy(files["dir/main.xsd"], { url, resolver: fileResolver({ roots: [folder] }) })).toEqual([
      "urn:main",
    ]);
    expect(namespacesBy(files["dir/main.xsd"], { url: "dir/main.xsd", resolver: mapResolver(files) })).toEqual([
      "urn:main",
    ]);
    const resolver = fileCatalogResolver([join(folder, "catalog.xml")]);
    expect(namespacesBy(xsd("urn:top", '<import namespace="urn:main"/>'), { resolver })).toEqual([
      "urn:main",
      "urn:top",
    ]);
  });

  test("is not downloaded", async () => {
    const fetch = jest.spyOn(globalThis, "fetch").mockRejectedValue(new Error("no network"));
    await parseSchemaAsync(importing(WEB), { resolver: fetchResolver({ allow: ["https://example.org/"] }) });
    expect(fetch).not.toHaveBeenCalled();
    fetch.mockRestore();
  });
});
