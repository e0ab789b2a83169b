import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { repair } from "xmlvet";
import { fileResolver } from "xmlvet/node";
import { edits, mutate } from "../../properties/mutations";
import { RUNS } from "../../properties/runs";
import { IS_EXHAUSTIVE } from "../../support/exhaustive";
import { FIXTURES } from "../../support/places";
import { editorWith } from "./editors";

const read = (name: string) => readFileSync(join(FIXTURES, "library", name), "utf8");
const DOCUMENT = Buffer.from(read("faulty.xml").replace("Emma", "😀 &ndash;").replaceAll("\n", "\r\n"));
const REQUESTS = ["completion", "hover", "definition", "references", "prepareRename", "rename", "codeAction"];
const PARAMS = { context: { diagnostics: [], includeDeclaration: true }, newName: "other" };
const FORMAT = { options: { tabSize: 2, insertSpaces: true } };
/** A refusal to rename is an answer. */
const REQUEST_FAILED = -32803;

const broken = fc.array(edits, { minLength: 1, maxLength: 4 }).map((all) => mutate(DOCUMENT, all.flat()).toString());

function askAll(client, name: string, offset: number) {
  const ask = (method: string) =>
    client
      .at(method, name, offset, PARAMS)
      .catch((error) => expect([method, error.code]).toEqual(["rename", REQUEST_FAILED]));
  return Promise.all(REQUESTS.map(ask));
}

test("no request fails at any offset of a broken document", async () => {
  const client = await editorWith({ "library.dtd": read("library.dtd") });
  const property = fc.asyncProperty(broken, async (text) => {
    await client.open("a.xml", text);
    for (let offset = 0; offset <= text.length; offset += IS_EXHAUSTIVE ? 1 : 3) await askAll(client, "a.xml", offset);
    await client.request("documentSymbol", "a.xml");
    await client.request("formatting", "a.xml", FORMAT);
  });
  await fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 100), endOnFailure: true });
});

test("source.fixAll does to a broken document what repair does", async () => {
  const client = await editorWith({ "library.dtd": read("library.dtd") });
  const options = { url: client.uriOf("a.xml"), resolver: fileResolver({ roots: [client.folder] }) };
  const property = fc.asyncProperty(broken, async (text) => {
    // Without a DOCTYPE it might be a chapter, and has fewer safe fixes.
    fc.pre(text.startsWith(DOCUMENT.toString().split("<library>")[0]));
    await client.open("a.xml", text);
    const [action] = await client.at("codeAction", "a.xml", 0, { context: { diagnostics: [], only: ["source"] } });
    await client.apply("a.xml", action?.edit.documentChanges[0].edits ?? []);
    expect(client.textOf("a.xml")).toBe(repair(text, options).output);
  });
  await fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4), endOnFailure: true });
});

const laughs = Array.from({ length: 30 }, (_, i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">`).join("");

test.each([
  ["nothing", ""],
  ["an entity bomb", `<!DOCTYPE a [<!ENTITY e0 "ha">${laughs}]><a>&e30;</a>`],
  ["elements 9,000 deep", `<!DOCTYPE a [<!ELEMENT a ANY>]>${"<a>".repeat(9000)}${"</a>".repeat(9000)}`],
  ["elements 100,000 deep", "<a>".repeat(100_000)],
  [
    "a model of exponential size",
    `<!DOCTYPE a [<!ELEMENT a ((b|c)*,b${",(b|c)".repeat(40)})><!ELEMENT b ANY>]><a><b/><</a>`,
  ],
  ["200,000 faults", `<!DOCTYPE a [<!ELEMENT a ANY>]><a>${"<b/>".repeat(200_000)}</a>`],
  ["nothing but open comments", "<!--\n<?\n<![CDATA[\n<!A '".repeat(50_000)],
  ["half characters and controls", "<a b='\ud800'>\0\udc00<\ud83d"],
])("a document of %s gets answers", async (_, text) => {
  const client = await editorWith({});
  expect((await client.open("a.xml", text)).length).toBeLessThanOrEqual(1001);
  for (const offset of [0, text.length >> 1, Math.max(0, text.length - 4)]) await askAll(client, "a.xml", offset);
  expect((await client.request("documentSymbol", "a.xml")).length).toBeLessThanOrEqual(1);
});

test("it goes on after messages that make no sense", async () => {
  const client = await editorWith({});
  const { connection } = client;
  await client.open("a.xml", "<a></b>");
  client.child.stdin.write("Content-Length: 5\r\n\r\n{nope");
  await connection.sendNotification("textDocument/didOpen", {});
  await connection.sendNotification("textDocument/didChange", { textDocument: { uri: "a:b" }, contentChanges: [{}] });
  await expect(connection.sendRequest("textDocument/hover", {})).rejects.toMatchObject({ code: -32603 });
  await expect(connection.sendRequest("no/such", {})).rejects.toMatchObject({ code: -32601 });
  expect(await client.request("hover", "closed.xml", { position: { line: 0, character: 0 } })).toBeNull();
  for (const position of [{ line: 99, character: 99 }, { line: -1, character: 0.5 }, {}])
    expect(await client.request("completion", "a.xml", { position })).toEqual([]);
  expect(await client.change("a.xml", "</b>", "</a>")).toEqual([]);
});
