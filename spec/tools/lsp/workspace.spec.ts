import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { TextDocument } from "vscode-languageserver-textdocument";
import { folderWith } from "../../support/places";
import * as schemas from "../schemas";
import { codesOf, editorWith, hasAny, isEmpty, openSaved, textAt } from "./editors";

const NOTES = {
  "note.dtd": '<!ENTITY % parts SYSTEM "parts.mod">%parts;<!ELEMENT note (to)>',
  "parts.mod": "<!ELEMENT to EMPTY>",
  "a.xml": '<!DOCTYPE note SYSTEM "note.dtd"><note><to/></note>',
  "b.xml": '<!DOCTYPE note SYSTEM "note.dtd"><note><to/></note>',
};
const BOOK_DTD = `<!ELEMENT book (chapter+)><!ELEMENT chapter (title, xref*)><!ATTLIST chapter id ID #REQUIRED>
<!ELEMENT title (#PCDATA)><!ELEMENT xref EMPTY><!ATTLIST xref to IDREF #REQUIRED>`;
const include = (href: string) => `<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="${href}"/>`;
const CHAPTERS = {
  "book.dtd": BOOK_DTD,
  "ch/one.xml": '<chapter id="one"><title>1</title><xref to="two"/></chapter>',
  "ch/two é.xml": '<chapter id="two">\r\n<title>2</title>\r\n<xref to="one"/></chapter>',
};
const TWO = "ch/two é.xml";
const BOOKS = {
  entities: `<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY one SYSTEM "ch/one.xml"><!ENTITY two SYSTEM "${TWO}">]><book>&one;&two;</book>`,
  XInclude: `<!DOCTYPE book SYSTEM "book.dtd"><book>${include("ch/one.xml")}${include(TWO)}</book>`,
};

test.each(["note.dtd", "parts.mod"])("an unsaved %s counts, for each document that uses it", async (name) => {
  const client = await editorWith(NOTES);
  for (const each of ["a.xml", "b.xml", name]) expect(await openSaved(client, each)).toEqual([]);
  await client.change(name, "<!ELEMENT", "<!ATTLIST to who CDATA #REQUIRED><!ELEMENT");
  for (const each of ["a.xml", "b.xml"])
    expect(codesOf(await client.diagnostics(each, hasAny))).toEqual(["attribute-missing"]);

  const [fault] = await client.change(name, "#REQUIRED", "#Required");
  const context = { diagnostics: [], only: ["source.fixAll"] };
  const [{ edit }] = await client.request("codeAction", name, { range: fault.range, context });
  expect(await client.apply(name, edit.documentChanges[0].edits)).toEqual([]);

  await client.close(name);
  for (const each of ["a.xml", "b.xml"]) await client.diagnostics(each, isEmpty);
});

test("a change on disk is noticed, and a document points to the faults of a file that is not open", async () => {
  const client = await editorWith(NOTES);
  for (const each of ["a.xml", "b.xml"]) await openSaved(client, each);
  writeFileSync(join(client.folder, "parts.mod"), "\n<!ELEMENT to EMTPY>");
  const [pointer] = await client.diagnostics("a.xml", hasAny);
  expect(pointer.message).toMatch(/^parts.mod has 1 fault; on line 2, /);
  expect(pointer.relatedInformation[0].location.uri).toBe(client.uriOf("parts.mod"));
  expect(await client.diagnostics("parts.mod", hasAny)).toHaveLength(1);
  writeFileSync(join(client.folder, "parts.mod"), NOTES["parts.mod"]);
  for (const each of ["a.xml", "parts.mod"]) await client.diagnostics(each, isEmpty);
});

test("a chosen schema and a hinted one count, and so does a change to a file that they include", async () => {
  const { alias, element, hinted, xsd } = schemas;
  const client = await editorWith({
    "xmlvet.json": JSON.stringify({ overrides: [{ files: "chosen.xml", schema: "n.xsd" }] }),
    "n.xsd": xsd(schemas.include("types.xsd") + element("n", "t")),
    "types.xsd": xsd(alias("t")),
  });
  expect(codesOf(await client.open("chosen.xml", "<n>x</n>"))).toEqual(["invalid-value"]);
  expect(codesOf(await client.open("hinted.xml", hinted("n.xsd", "x")))).toEqual(["invalid-value"]);
  await openSaved(client, "types.xsd");
  await client.change("types.xsd", "xs:int", "xs:string");
  for (const each of ["chosen.xml", "hinted.xml"]) await client.diagnostics(each, isEmpty);

  await client.change("types.xsd", "xs:string", "xs:strin");
  const [notice] = await client.diagnostics("chosen.xml", hasAny);
  expect(notice.message).toMatch(/^this file is not validated: its schema has a fault at .*types\.xsd:2:/);
  expect(codesOf(await client.diagnostics("hinted.xml", hasAny))).toEqual(["schema-not-applied"]);
});

test("a DTD that has never been saved counts, also by another spelling of its path", async () => {
  const client = await editorWith({ "real/parts.mod": "" });
  symlinkSync(join(client.folder, "real"), join(client.folder, "link"));
  await client.open("a.xml", '<!DOCTYPE a SYSTEM "new+.dtd"><a/>');
  await client.open(`${client.uriOf("new")}%2B.dtd`, '<!ENTITY % p SYSTEM "link/parts.mod">%p;');
  await client.open("real/parts.mod", "<!ELEMENT a EMPTY>");
  await client.diagnostics("a.xml", isEmpty);
  expect((await client.at("definition", "a.xml", "<‸a/>")).uri).toBe(client.uriOf("real/parts.mod"));
});

test("a module on its own is checked for syntax alone, and has an outline", async () => {
  const client = await editorWith({});
  expect(await client.open("a.mod", "<!ELEMENT a (%b;)><!ATTLIST a %c;>\n<!ENTITY % d 'e'>")).toEqual([]);
  expect((await client.request("documentSymbol", "a.mod")).map(({ name }) => name)).toEqual(["%d"]);
  expect(codesOf(await client.change("a.mod", "ENTITY", "entity"))).toEqual(["syntax-error"]);
});

describe.each(Object.entries(BOOKS))("a book of %s", (kind, book) => {
  const config = (values: object) => JSON.stringify({ xinclude: kind === "XInclude", ...values });

  test("has its open chapters checked in it", async () => {
    const client = await editorWith({ ...CHAPTERS, "book.xml": book, "xmlvet.json": config({}) });
    for (const each of ["book.xml", "ch/one.xml", TWO]) expect(await openSaved(client, each)).toEqual([]);
    expect(await client.change(TWO, '"two"', '"zwei"')).toEqual([]);
    expect(codesOf(await client.diagnostics("ch/one.xml", hasAny))).toEqual(["dangling-idref"]);
    await client.close("ch/one.xml");
    const [{ message, range }] = await client.diagnostics("book.xml", hasAny);
    expect(message).toMatch(/^one.xml has 1 fault/);
    expect(textAt(client, { uri: client.uriOf("book.xml"), range })).toMatch(/^&one;|^<xi:include/);
  });

  test("serves a chapter as its main file, without being open", async () => {
    const client = await editorWith({ ...CHAPTERS, "book.xml": book, "xmlvet.json": config({ main: "book.xml" }) });
    expect(await openSaved(client, "ch/one.xml")).toEqual([]);
    const labels = async (place: string) =>
      (await client.at("completion", "ch/one.xml", place)).map(({ label }) => label);
    expect(await labels('to="‸')).toEqual(["one", "two"]);
    expect(await labels("</title>‸")).toEqual(["xref"]);

    const { documentChanges } = await client.at("rename", "ch/one.xml", 'to="‸two', { newName: "end" });
    const { textDocument, edits } = documentChanges[1];
    expect(textDocument).toEqual({ uri: client.uriOf(TWO), version: null });
    expect(TextDocument.applyEdits(TextDocument.create("", "", 0, CHAPTERS[TWO]), edits)).toContain('id="end">\r\n');

    await client.change("ch/one.xml", "<title>1", "<Title>1");
    const context = { diagnostics: [], only: ["source.fixAll.xmlvet"] };
    const [{ edit }] = await client.at("codeAction", "ch/one.xml", 0, { context });
    expect(await client.apply("ch/one.xml", edit.documentChanges[0].edits)).toEqual([]);
    const options = { tabSize: 1, insertSpaces: true };
    await client.apply("ch/one.xml", await client.request("formatting", "ch/one.xml", { options }));
    expect(client.textOf("ch/one.xml")).toBe('<chapter id="one">\n <title>1</title>\n <xref to="two"/>\n</chapter>');
  });
});

test("a chapter that its book does not reach says so, and is not formatted by a guess", async () => {
  const client = await editorWith({ ...CHAPTERS, "book.xml": BOOKS.entities, "xmlvet.json": '{ "main": "book.xml" }' });
  const [{ message }] = await client.open("ch/new.xml", "<p><b>un</b><i>done</i></p>");
  expect(message).toBe("this file is not validated, as it is not a whole part of book.xml");
  expect(await client.request("formatting", "ch/new.xml", { options: { tabSize: 2, insertSpaces: true } })).toEqual([]);
});

describe("a project", () => {
  const catalog = (target: string) =>
    `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><public publicId="-//N" uri="${target}"/></catalog>`;
  const FILES = {
    "p/xmlvet.json": '{ "catalog": "dtds/catalog.xml", "ignore": ["drafts"], "indent": 4 }',
    "p/dtds/catalog.xml": catalog("n.dtd"),
    "p/dtds/n.dtd": "<!ELEMENT n (n?)>",
  };
  const NOTE = '<!DOCTYPE n PUBLIC "-//N" "gone.dtd"><n><n/></n>';

  test("is found from each file, wherever the server runs", async () => {
    const client = await editorWith(FILES, { cwd: folderWith() });
    expect(await client.open("p/deep/a.xml", NOTE)).toEqual([]);
    expect(codesOf(await client.open("a.xml", NOTE))).toEqual(["dtd-not-read"]);
    expect(await client.open("p/drafts/a.xml", "<")).toEqual([]);
    const [{ newText }] = await client.request("formatting", "p/deep/a.xml", { options: { tabSize: 8 } });
    expect(newText).toBe("\n    ");
  });

  test("may change, or be broken for a while", async () => {
    const client = await editorWith(FILES);
    // Without this notice, each step would wait for the server's next poll.
    const notify = () => client.connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [] });
    const write = (name: string, text: string) => {
      writeFileSync(join(client.folder, "p", name), text);
      notify();
    };
    await client.open("p/a.xml", NOTE);
    write("xmlvet.json", '{ "catalog": ');
    expect(await client.change("p/a.xml", "<n/>", "")).toEqual([]);
    expect(client.messages).toEqual([expect.stringContaining("xmlvet.json:1:")]);
    write("xmlvet.json", '{ "catalog": "dtds/catalog.xml", "rootElement": "m" }');
    expect(codesOf(await client.diagnostics("p/a.xml", hasAny))).toEqual(["wrong-root-element"]);
    write("xmlvet.json", FILES["p/xmlvet.json"]);
    await client.diagnostics("p/a.xml", isEmpty);
    rmSync(join(client.folder, "p/dtds/catalog.xml"));
    notify();
    expect(codesOf(await client.diagnostics("p/a.xml", hasAny))).toEqual(["dtd-not-read"]);
    write("dtds/catalog.xml", catalog("n.dtd"));
    await client.diagnostics("p/a.xml", isEmpty);
  });

  test("decides whether a file needs a DTD, and how bad each fault is", async () => {
    const overrides = [
      { files: "old", rules: { "attribute-not-declared": "off", "attribute-value-not-allowed": "off" } },
    ];
    const client = await editorWith({
      "strict/xmlvet.json": '{ "dtdOptional": false }',
      "rules/xmlvet.json": JSON.stringify({ rules: { "attribute-not-declared": "warning" }, overrides, maxErrors: 2 }),
    });
    const severities = async (name: string, text = "<a/>") =>
      (await client.open(name, text)).map(({ severity }) => severity);
    expect([await severities("a.xml"), await severities("strict/a.xml"), await severities("strict/a.xsl")]).toEqual([
      [],
      [1],
      [],
    ]);

    const text = '<!DOCTYPE a [<!ELEMENT a EMPTY><!ATTLIST a on (yes) #IMPLIED>]><a x="" y="" on="Yes"/>';
    expect([await severities("rules/a.xml", text), await severities("rules/old/a.xml", text)]).toEqual([[2, 1], []]);
  });
});

test("--root holds for what is open too", async () => {
  const client = await editorWith({ ...NOTES, "in/x": "" }, { args: ["--root", "in"] });
  await openSaved(client, "note.dtd");
  expect(codesOf(await client.open("in/a.xml", '<!DOCTYPE note SYSTEM "../note.dtd"><note/>'))).toEqual([
    "dtd-not-read",
  ]);
});

test("advice names the keys of xmlvet.json", async () => {
  const client = await editorWith({ "xmlvet.json": '{ "maxDepth": 1, "dtdOptional": false }' });
  expect((await client.open("a.xml", "<a><b/></a>"))[0].message).toContain(
    'raise "maxDepth" in xmlvet.json, which is now 1',
  );
  expect((await client.open("b.xml", "<a/>"))[0].message).toContain('supply one with "dtd" in xmlvet.json');
});

test("it never uses the network", async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests)));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    const client = await editorWith({});
    const url = `http://127.0.0.1:${(server.address() as { port: number }).port}/a.dtd`;
    const [{ message }] = await client.open("a.xml", `<!DOCTYPE a SYSTEM "${url}"><a/>`);
    expect([message, requests]).toEqual([expect.stringContaining("--fetch-dtds"), 0]);
  } finally {
    server.close();
  }
});

test("a wrong encoding is found in the saved bytes, until the declaration is mended", async () => {
  const client = await editorWith({
    "doc.xml": '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE a [<!ELEMENT a ANY>]><a>café</a>',
  });
  expect(codesOf(await openSaved(client, "doc.xml"))).toEqual(["encoding-mismatch"]);
  expect(await client.change("doc.xml", "ISO-8859-1", "UTF-8")).toEqual([]);
});
