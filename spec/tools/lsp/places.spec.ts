import { join } from "node:path";
import type { LanguageClient } from "../../support/language-client";
import { hinted } from "../schemas";
import { codesOf, editorWith, openSaved } from "./editors";

const INFORMATION = 3;
const NOTE = '<!DOCTYPE note SYSTEM "note.dtd"><note><to/></note>';
const FILES = {
  "note.dtd": "<!ELEMENT other EMPTY>",
  "sub é/note.dtd": "<!ELEMENT note (to)><!ELEMENT to EMPTY>",
  "sub é/a.xml": NOTE,
};

const withScheme = (client: LanguageClient, scheme: string, name: string) =>
  client.uriOf(name).replace("file://", scheme);

/** As VS Code writes it. */
function gitUri(client: LanguageClient, name: string, ref = "HEAD") {
  const query = JSON.stringify({ path: join(client.folder, name), ref });
  return `${withScheme(client, "git:", name)}.git?${encodeURIComponent(query)}`;
}

test("a copy of a file is checked in that file's place, and keeps its faults to itself", async () => {
  const client = await editorWith({ ...FILES, "xmlvet.json": '{ "ignore": ["drafts"] }' });
  const name = "sub é/a.xml";
  await openSaved(client, name);
  const others = ["untitled:", "gitlens://7b22"].map((scheme) => withScheme(client, scheme, name));
  for (const uri of [gitUri(client, name), ...others]) expect(await client.open(uri, NOTE)).toEqual([]);

  const old = gitUri(client, name, "HEAD~");
  expect(codesOf(await client.open(old, NOTE.replace("<to/>", "<to/><to/>")))).toEqual(["element-not-allowed"]);
  expect((await client.at("definition", old, "<‸to/>")).uri).toBe(client.uriOf("sub é/note.dtd"));
  expect(await client.change(name, "<to/>", "<to />")).toEqual([]);
  expect(await client.open(gitUri(client, "drafts/a.xml"), "<")).toEqual([]);
});

test.each([{}, { main: "book.xml" }])("an old revision does not upset a book, with %j", async (config) => {
  const book = (model: string) =>
    `<!DOCTYPE book [<!ELEMENT book ANY><!ELEMENT p ${model}><!ENTITY w "w"><!ENTITY c SYSTEM "c.xml">]><book>&c;</book>`;
  const files = { "book.xml": book("ANY"), "c.xml": "<p>&w;</p>", "xmlvet.json": JSON.stringify(config) };
  const client = await editorWith(files);
  const [{ message }] = await client.open(gitUri(client, "book.xml"), book("EMPTY"));
  expect(message).toMatch(/^c.xml has 1 fault/);
  await openSaved(client, "book.xml");
  expect(client.published.has(client.uriOf("c.xml"))).toBe(false);
  expect(await openSaved(client, "c.xml")).toEqual([]);
  expect(await client.open(gitUri(client, "c.xml"), "<!DOCTYPE p [<!ELEMENT p EMPTY>]><p>&w;</p>")).toEqual([]);
});

test("a text in no local folder is checked against no file by chance", async () => {
  const config = { dtd: "note.dtd", rootElement: "other", main: "sub é/a.xml", xinclude: true };
  const client = await editorWith({ ...FILES, "n.xsd": "<broken", "xmlvet.json": JSON.stringify(config) });
  const note = { severity: INFORMATION, message: expect.stringContaining("this text is not in a local folder") };
  for (const uri of [
    "untitled:Untitled-1",
    "vscode-vfs://github/a/b/a.xml",
    "git:a.xml?{",
    "file://",
    "jar:file:/a.jar!/a.xml",
  ])
    expect(await client.open(uri, NOTE)).toMatchObject([note]);
  for (const text of [
    hinted("n.xsd", "1"),
    '<!DOCTYPE a [<!ELEMENT a (b)><!ENTITY e SYSTEM "e.xml">]><a>&e;</a>',
    '<a><include xmlns="http://www.w3.org/2001/XInclude" href="note.dtd"/></a>',
  ])
    expect(await client.open("untitled:Untitled-2", text)).toMatchObject([note]);
  expect(await client.open("untitled:Untitled-3", "<a/>")).toEqual([]);
  expect(await client.open("untitled:Untitled-4", "<!DOCTYPE a [<!ELEMENT a EMPTY>]><a>b</a>")).toMatchObject([
    { code: "element-not-empty", severity: 1 },
  ]);
});

test("such a text gets the catalog of the editor's folder, unless there are several", async () => {
  const files = {
    "p/xmlvet.json": '{ "catalog": "catalog.xml" }',
    "p/catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><public publicId="-//N" uri="n.dtd"/></catalog>`,
    "p/n.dtd": "<!ELEMENT n EMPTY>",
  };
  const codes = async (folders: string[]) =>
    codesOf(
      await (await editorWith(files, { folders })).open("untitled:1", '<!DOCTYPE n PUBLIC "-//N" "n.dtd"><n>x</n>'),
    );
  expect([await codes(["p"]), await codes(["p", "q"])]).toEqual([["element-not-empty"], ["dtd-not-read"]]);
});
