import { LanguageClient } from "../../support/language-client";
import { folderWith } from "../../support/places";
import { editorWith } from "./editors";

const [NOT_INITIALIZED, INVALID_REQUEST, INVALID_PARAMS, CONTENT_MODIFIED, REQUEST_FAILED] = [
  -32002, -32600, -32602, -32801, -32803,
];
const TEXT = `<!DOCTYPE a [<!NOTATION n SYSTEM "n"><!-- An *a*. --><!ELEMENT a (#PCDATA|b)*><!ELEMENT b EMPTY>
<!ATTLIST b id ID #REQUIRED on (yes|no) #IMPLIED>]><a>B & C<b id="x" on="yes"/><b id="x"/></a>`;
const NO_CONTEXT = { context: { diagnostics: [] } };

const codeOf = (request: Promise<unknown>) => request.then(() => "answered").catch(({ code }) => code);

test("only one initialize is taken, nothing before it, and nothing after shutdown", async () => {
  const client = LanguageClient.connect(folderWith());
  const { connection } = client;
  const ask = (...methods: string[]) => Promise.all(methods.map((each) => codeOf(connection.sendRequest(each, {}))));
  void client.open("early.xml", "<a/>");
  expect(await ask("textDocument/hover", "no/such", "shutdown")).toEqual(Array(3).fill(NOT_INITIALIZED));

  await client.initialize();
  expect(await client.request("documentSymbol", "early.xml")).toBeNull();
  expect(await codeOf(client.initialize({ capabilities: {} }))).toBe(INVALID_REQUEST);
  await client.open("a.xml", TEXT);
  expect((await client.at("hover", "a.xml", "<‸a>")).contents.kind).toBe("markdown");

  await connection.sendRequest("shutdown");
  expect(await ask("textDocument/hover", "no/such", "shutdown", "initialize")).toEqual(Array(4).fill(INVALID_REQUEST));
  await connection.sendNotification("exit");
  expect([await client.exited, client.stderr]).toEqual([0, ""]);
  connection.dispose();
});

test("exit needs no initialize, and fails without shutdown", async () => {
  const { connection, exited } = LanguageClient.connect(folderWith());
  await connection.sendNotification("exit");
  expect(await exited).toBe(1);
  connection.dispose();
});

test("a capable client is offered code action kinds, prepareRename and every trigger", async () => {
  const { capabilities } = (await editorWith({})).server;
  expect(capabilities).toMatchObject({
    codeActionProvider: { codeActionKinds: expect.arrayContaining(["quickfix"]) },
    renameProvider: { prepareProvider: true },
    completionProvider: { triggerCharacters: expect.arrayContaining([" "]) },
  });
  expect(capabilities).not.toHaveProperty("executeCommandProvider");
});

test("a client that announces nothing gets only the oldest forms", async () => {
  const client = await editorWith({}, { capabilities: {} });
  const { codeActionProvider, renameProvider, completionProvider } = client.server.capabilities;
  expect([codeActionProvider, renameProvider]).toEqual([undefined, true]);
  expect(completionProvider.triggerCharacters).toEqual(["<", "&", "%"]);

  const duplicate = (await client.open("a.xml", TEXT)).find(({ code }) => code === "duplicate-id");
  expect(duplicate).not.toHaveProperty("relatedInformation");
  expect(await client.at("codeAction", "a.xml", "B ‸&", NO_CONTEXT)).toEqual([]);
  const [{ textEdit, insertTextFormat }] = await client.at("completion", "a.xml", "<a>‸");
  expect([textEdit.newText, insertTextFormat]).toEqual(['<b id=""/>', undefined]);
  expect((await client.at("completion", "a.xml", 'on="‸')).map(({ kind }) => kind)).toEqual([12, 12]);
  expect((await client.at("hover", "a.xml", "<‸a>")).contents).toEqual({
    language: "xml",
    value: "<!-- An *a*. -->\n<!ELEMENT a (#PCDATA | b)*>",
  });
  expect((await client.request("documentSymbol", "a.xml")).at(-1)).toMatchObject({ name: "b", containerName: "a" });
  await client.open("a.dtd", '<!NOTATION n SYSTEM "n">');
  expect((await client.request("documentSymbol", "a.dtd"))[0].kind).toBeLessThanOrEqual(18);
});

test("each form is used only if it is announced", async () => {
  const codeAction = { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } };
  const textDocument = { codeAction, hover: { contentFormat: ["plaintext"] } };
  const client = await editorWith({}, { capabilities: { textDocument } });
  await client.open("a.xml", TEXT);
  expect((await client.at("hover", "a.xml", "<‸a>")).contents).toEqual({
    kind: "plaintext",
    value: "<!ELEMENT a (#PCDATA | b)*>\n\nAn *a*.",
  });
  const actions = await client.at("codeAction", "a.xml", "B ‸&", NO_CONTEXT);
  expect(actions.map(({ kind }) => kind)).toEqual(["quickfix", "source.fixAll"]);
  expect(actions[0]).not.toHaveProperty("isPreferred");
  expect(Object.keys(actions[0].edit.changes)).toEqual([client.uriOf("a.xml")]);
});

test("a client without code action literals applies a fix through a command", async () => {
  const client = await editorWith({}, { capabilities: { workspace: { applyEdit: true } } });
  const { connection } = client;
  await client.open("a.xml", TEXT);
  const [fix] = await client.at("codeAction", "a.xml", "B ‸&", NO_CONTEXT);
  expect(Object.keys(fix)).toEqual(["title", "command", "arguments"]);
  expect(client.server.capabilities).toMatchObject({
    codeActionProvider: true,
    executeCommandProvider: { commands: [fix.command] },
  });
  const run = (params: object) => codeOf(connection.sendRequest("workspace/executeCommand", params));

  connection.onRequest("workspace/applyEdit", () => ({ applied: false }));
  expect([await run(fix), await run({ command: fix.command })]).toEqual([REQUEST_FAILED, INVALID_PARAMS]);
  connection.onRequest("workspace/applyEdit", async ({ edit }) => {
    await client.apply("a.xml", edit.changes[client.uriOf("a.xml")]);
    return { applied: true };
  });
  expect([await run(fix), await run(fix)]).toEqual(["answered", CONTENT_MODIFIED]);
  expect(client.textOf("a.xml")).toBe(TEXT.replace("&", "&amp;"));
});
