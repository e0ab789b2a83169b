import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describeWithSchemas, SCHEMAS } from "../../support/places";
import { ORDER, SHOP_FILES } from "../../support/shop";
import { codesOf, editorWith, hasAny, isEmpty, openSaved, textAt } from "./editors";

const labelsOf = (items) => items.map(({ label }) => label);
const real = (path: string) => readFileSync(join(SCHEMAS, path), "utf8");

/** Applies the first quick fix at a place, and returns the diagnostics after it. */
async function fixAt(client, name: string, place: string) {
  const [{ edit }] = await client.at("codeAction", name, place, { context: { diagnostics: [], only: ["quickfix"] } });
  return client.apply(name, edit.documentChanges?.[0].edits ?? edit.changes[client.uriOf(name)]);
}

describeWithSchemas("real documents in the editor", () => {
  test("a pom.xml, whose hint a catalog maps", async () => {
    const catalog = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
      <systemSuffix systemIdSuffix="/maven-4.0.0.xsd" uri="maven.xsd"/></catalog>`;
    const files = { "catalog.xml": catalog, "maven.xsd": real("maven/schema/maven-4.0.0.xsd") };
    const client = await editorWith(files, { args: ["--catalog", "catalog.xml"] });
    const pom = real("maven/docs/impl_maven-core_pom.xml");
    expect(await client.open("pom.xml", pom)).toEqual([]);

    const { contents } = await client.at("hover", "pom.xml", "<depen‸dency>");
    expect(contents.value).toMatch(
      /type="Dependency"[^]*groupId & artifactId & version\?[^]*information about a dependency/,
    );
    expect(textAt(client, await client.at("definition", "pom.xml", "<depen‸dency>"))).toMatch(
      /^<xs:element .*name="dependency"/,
    );

    await client.change("pom.xml", "<dependency>", "<dependency><");
    const items = await client.at("completion", "pom.xml", "<dependency><‸");
    expect(labelsOf(items)).toEqual(expect.arrayContaining(["scope", "optional"]));
    expect(labelsOf(items)).not.toContain("groupId");

    const diagnostics = await client.change("pom.xml", "<dependency><", "<dependency><scpe>test</scpe>");
    expect(codesOf(diagnostics)).toEqual(["element-not-declared"]);
    expect(await fixAt(client, "pom.xml", "<sc‸pe>")).toEqual([]);
    expect(client.textOf("pom.xml")).toBe(pom.replace("<dependency>", "<dependency><scope>test</scope>"));
  });

  test("a UBL invoice, with the schema that the user has chosen", async () => {
    const client = await editorWith(
      {},
      { args: ["--schema", join(SCHEMAS, "ubl/schema/maindoc/UBL-Invoice-2.1.xsd")] },
    );
    const invoice = real("ubl/docs/ubl-tc434-example9.xml");
    expect(await client.open("invoice.xml", invoice)).toEqual([]);

    const { contents } = await client.at("hover", "invoice.xml", "<cbc:Issue‸Date>");
    expect(contents.value).toMatch(/IssueDateType: a date[^]*Definition: The date, assigned by the sender/);
    expect((await client.at("definition", "invoice.xml", "<cbc:Issue‸Date>")).uri).toMatch(
      /CommonBasicComponents-2.1.xsd$/,
    );

    const [date] = /(?<=<cbc:IssueDate>)[^<]*/.exec(invoice)!;
    expect(codesOf(await client.change("invoice.xml", date, date.replaceAll("-", "/")))).toEqual(["invalid-value"]);
    expect(await fixAt(client, "invoice.xml", "<cbc:IssueDate>2‸")).toEqual([]);
    expect(client.textOf("invoice.xml")).toBe(invoice);

    await client.change("invoice.xml", "<cbc:CustomizationID>", "<\n<cbc:CustomizationID>");
    const items = await client.at("completion", "invoice.xml", "<‸\n<cbc:CustomizationID>");
    expect(labelsOf(items)).toEqual(["ext:UBLExtensions", "cbc:UBLVersionID"]);
    expect(items[0].textEdit.newText).toMatch(
      /^ext:UBLExtensions xmlns:ext="urn:oasis:.*:CommonExtensionComponents-2">/,
    );
  });
});

test("an open, unsaved schema counts, also one that is imported", async () => {
  const client = await editorWith(SHOP_FILES);
  expect(await client.open("order.xml", ORDER)).toEqual([]);
  expect(await openSaved(client, "common.xsd")).toEqual([]);
  await client.change("common.xsd", 'name="currency"', 'name="unit"');
  expect(codesOf(await client.diagnostics("order.xml", hasAny))).toEqual(["attribute-not-declared"]);
  await client.change("order.xml", "<price>", "<price >");
  expect(labelsOf(await client.at("completion", "order.xml", "<price ‸>"))).toEqual(["unit"]);
  expect(textAt(client, await client.at("definition", "order.xml", "<c:no‸te>"))).toContain('name="note"');
  await client.close("common.xsd");
  await client.diagnostics("order.xml", isEmpty);
});

test("an open schema is checked as a schema, and completed", async () => {
  const client = await editorWith(SHOP_FILES);
  expect(await openSaved(client, "shop.xsd")).toEqual([]);
  expect(await client.change("shop.xsd", '"xs:date"', '"xs:dat"')).toMatchObject([
    { message: 'the type "xs:dat" is not defined; did you mean "xs:date"?' },
  ]);
  expect(codesOf(await client.change("shop.xsd", '"xs:dat"', '"xs:date" nilable="true"'))).toEqual([
    "attribute-not-declared",
  ]);
  expect(await fixAt(client, "shop.xsd", "nil‸able")).toEqual([]);
  await client.change("shop.xsd", "<xs:all>", "<xs:all><");
  expect(labelsOf(await client.at("completion", "shop.xsd", "<xs:all><‸")).sort()).toEqual([
    "xs:annotation",
    "xs:element",
  ]);
});

test("formatting goes by the schema that a document names", async () => {
  const client = await editorWith(SHOP_FILES);
  await client.open("order.xml", ORDER.replace(/(?<=<lines>)\s+/, ""));
  await client.apply(
    "order.xml",
    await client.request("formatting", "order.xml", { options: { tabSize: 2, insertSpaces: true } }),
  );
  expect(client.textOf("order.xml")).toBe(ORDER);
});
