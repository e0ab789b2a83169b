import { spawnSync } from "node:child_process";
import { BIN, xmlvet } from "../../support/command";
import { PROJECT } from "../../support/places";
import { codesOf, editorWith, sharedEditorWith, textAt } from "./editors";

const DTD = `<!ELEMENT book (title, author+, year?, ref*)>
<!-- 😀 --><!ELEMENT title (#PCDATA)>
<!-- Who *wrote* it; see <a href="x">[here](x)</a>. -->
<!ELEMENT author (#PCDATA)>
<!ATTLIST author role (writer | editor) "writer" id ID #REQUIRED>
<!ELEMENT year (#PCDATA)>
<!ELEMENT ref EMPTY>
<!ATTLIST ref to IDREFS #REQUIRED>
<!ENTITY fence "\`\`\`">`;
const BOOK = `<!DOCTYPE book SYSTEM "book.dtd"><!--𝒳--><book>
  <title>😀 &fence;</title>
  <!--😀--><author id="𝒳1">A</author><author id="b">B</author>
  <!--😀--><ref to="b 𝒳1"/>
</book>
`;

describe.each([
  ["LF", "\n", ""],
  ["CRLF", "\r\n", ""],
  ["CRLF and a byte order mark", "\r\n", "\ufeff"],
])("with %s, and characters beyond the BMP", (_, lineEnd, mark) => {
  const saved = (text: string) => mark + text.replaceAll("\n", lineEnd);
  const editorWithout = sharedEditorWith({ "book.dtd": DTD.replaceAll("\n", lineEnd) });
  const start = async () => {
    const client = await editorWithout("a.xml");
    expect(await client.open("a.xml", saved(BOOK))).toEqual([]);
    return client;
  };

  test("diagnostics follow the typing, with their related places", async () => {
    const client = await start();
    await client.change("a.xml", "<book>", '<book x="1">');
    const diagnostics = await client.change("a.xml", 'id="b"', 'id="𝒳1"');
    expect(codesOf(diagnostics)).toEqual(["attribute-not-declared", "duplicate-id", "dangling-idref"]);
    const uri = client.uriOf("a.xml");
    expect(diagnostics.map(({ range }) => textAt(client, { uri, range }))).toEqual(['x="1"', 'id="𝒳1"', 'to="b 𝒳1"']);
    expect(diagnostics[1]).toMatchObject({
      severity: 1,
      source: "xmlvet",
      relatedInformation: [{ location: { uri, range: { start: { line: 2, character: 19 } } } }],
    });
    await client.close("a.xml");
    await client.diagnostics("a.xml", (all) => all.length === 0);
  });

  test("each fix is a quick fix, and source.fixAll has the safe ones", async () => {
    const client = await start();
    await client.change("a.xml", 'id="b">B', 'id="b" role="Editor">😀 & B');
    await client.change("a.xml", 'to="b 𝒳1"', 'to="𝒳1 b"><year/></ref');
    await client.change("a.xml", "</ref/>", "</ref>");
    const only = (kind: string) => ({ context: { diagnostics: [], only: [kind] } });

    const [fix, ...others] = await client.at("codeAction", "a.xml", "Edi‸tor", only("quickfix"));
    expect([fix, others]).toMatchObject([{ kind: "quickfix", isPreferred: true, diagnostics: [{}] }, []]);
    expect(fix.edit.documentChanges[0].textDocument).toEqual({ uri: client.uriOf("a.xml"), version: 4 });
    await client.apply("a.xml", fix.edit.documentChanges[0].edits);
    expect(client.textOf("a.xml")).toContain('role="editor">😀 & B');

    await client.change("a.xml", "</title>", "</titel>");
    const [all] = await client.at("codeAction", "a.xml", 0, only("source.fixAll"));
    expect(all.kind).toBe("source.fixAll");
    expect(codesOf(await client.apply("a.xml", all.edit.documentChanges[0].edits))).toEqual(["element-not-empty"]);
    const mended = BOOK.replace('"b">B', '"b" role="editor">😀 &amp; B').replace('"b 𝒳1"/>', '"𝒳1 b"><year/></ref>');
    expect(client.textOf("a.xml")).toBe(saved(mended));
    expect(await client.at("codeAction", "a.xml", 0, only("source.fixAll"))).toEqual([]);
  });

  test("completion gives what may stand here", async () => {
    const client = await start();
    await client.change("a.xml", "B</author>", "B</author><!--😀--><au");
    const items = await client.at("completion", "a.xml", `<au‸${lineEnd}`);
    expect(items.map(({ label }) => label)).toEqual(["author", "year", "ref"]);
    expect(items[0]).toMatchObject({ insertTextFormat: 2, textEdit: { newText: 'author id="$1">$2</author>' } });
    expect(textAt(client, { uri: client.uriOf("a.xml"), range: items[0].textEdit.range })).toBe("au");
  });

  test.each([
    ["<author ‸id", ["role"]],
    ['to="b ‸', ["𝒳1"]],
    ["&fen‸ce", ["lt", "gt", "amp", "apos", "quot", "fence"]],
    ["A</‸author", ["author"]],
  ])("completion at %s", async (place, labels) => {
    const items = await (await start()).at("completion", "a.xml", place);
    expect(items.map(({ label }) => label)).toEqual(labels);
  });

  test("completion of a name that is there changes both tags", async () => {
    const client = await start();
    const items = await client.at("completion", "a.xml", '<au‸thor id="b"');
    const { textEdit, additionalTextEdits } = items.find(({ label }) => label === "year");
    await client.apply("a.xml", [textEdit, ...additionalTextEdits]);
    expect(client.textOf("a.xml")).toContain('<year id="b">B</year>');
  });

  test("hover has the declaration and its comment, as text", async () => {
    const client = await start();
    const { contents, range } = await client.at("hover", "a.xml", "<aut‸hor");
    expect(textAt(client, { uri: client.uriOf("a.xml"), range })).toBe("author");
    expect(contents).toEqual({
      kind: "markdown",
      value: '```xml\n<!ELEMENT author (#PCDATA)>\n```\n\nWho \\*wrote\\* it; see \\<a href="x">\\[here\\](x)\\</a>.',
    });
    expect((await client.at("hover", "a.xml", "&fe‸nce")).contents.value).toBe('````xml\n<!ENTITY fence "```">\n````');
  });

  test.each([
    ["</ti‸tle", "book.dtd", "<!ELEMENT title (#PCDATA)>"],
    ["<ref t‸o", "book.dtd", "to"],
    ["&fe‸nce", "book.dtd", '<!ENTITY fence "```">'],
    ['to="b 𝒳‸1', "a.xml", "𝒳1"],
  ])("the definition of %s", async (place, file, text) => {
    const client = await start();
    const location = await client.at("definition", "a.xml", place);
    expect([location.uri, textAt(client, location)]).toEqual([client.uriOf(file), text]);
  });

  test("an ID has references, and is renamed with them", async () => {
    const client = await start();
    const lines = async (includeDeclaration: boolean) =>
      (await client.at("references", "a.xml", 'id="‸𝒳1', { context: { includeDeclaration } })).map((location) => [
        location.range.start.line,
        textAt(client, location),
      ]);
    expect(await lines(false)).toEqual([[3, "𝒳1"]]);
    expect(await lines(true)).toHaveLength(2);
    const range = await client.at("prepareRename", "a.xml", "b 𝒳1‸");
    expect([range.start.line, textAt(client, { uri: client.uriOf("a.xml"), range })]).toEqual([3, "𝒳1"]);
    expect(await client.at("prepareRename", "a.xml", "<ti‸tle")).toBeNull();
    await expect(client.at("rename", "a.xml", "b 𝒳1‸", { newName: "b" })).rejects.toThrow("another element has");
    const { documentChanges } = await client.at("rename", "a.xml", "b 𝒳1‸", { newName: "first" });
    expect(await client.apply("a.xml", documentChanges[0].edits)).toEqual([]);
    expect(client.textOf("a.xml")).toBe(saved(BOOK.replaceAll("𝒳1", "first")));
  });

  test("the outline has the elements", async () => {
    const client = await start();
    const [book] = await client.request("documentSymbol", "a.xml");
    const text = (range) => textAt(client, { uri: client.uriOf("a.xml"), range });
    expect([book.name, book.detail, text(book.selectionRange)]).toEqual(["book", "😀 ```", "book"]);
    expect(book.children.map(({ name }) => name)).toEqual(["title", "author", "author", "ref"]);
    expect([book.children[2].detail, text(book.children[2].range)]).toEqual(["B #b", '<author id="b">B</author>']);
  });

  test("formatting reindents, and leaves what is broken", async () => {
    const client = await start();
    const format = (insertSpaces: boolean) =>
      client.request("formatting", "a.xml", { options: { tabSize: 3, insertSpaces } });
    await client.apply("a.xml", await format(false));
    const lines = BOOK.replaceAll("\n  ", "\n\t").replace(/(😀-->|A<\/author>)</g, "$1\n\t<");
    expect(client.textOf("a.xml")).toBe(saved(lines));
    await client.apply("a.xml", await format(true));
    expect(client.textOf("a.xml")).toBe(saved(lines.replaceAll("\t", "   ")));
    await client.change("a.xml", "</title>", "");
    expect(await format(false)).toBeNull();
  });
});

test("a space brings up attributes in a tag, and nothing between elements", async () => {
  const client = await editorWith({ "book.dtd": DTD });
  await client.open("a.xml", BOOK);
  const context = { triggerKind: 2, triggerCharacter: " " };
  expect(await client.at("completion", "a.xml", "<author ‸", { context })).toHaveLength(1);
  expect(await client.at("completion", "a.xml", "</title>\n ‸", { context })).toEqual([]);
  expect(await client.at("completion", "a.xml", "</title>\n ‸")).toHaveLength(1);
});

test("it takes the flags that clients add, and says what it is", async () => {
  const client = await editorWith({}, { args: ["--stdio", `--clientProcessId=${process.pid}`] });
  expect(client.server.serverInfo).toEqual({ name: "xmlvet", version: xmlvet(PROJECT, ["--version"]).stdout.trim() });
});

test.each([
  [["--lsp", "a.xml"], "--lsp takes no files"],
  [["--lsp", "--fix"], "--lsp does not go with --fix"],
  [["--lsp", "--fetch-dtds", "dtds"], "--lsp does not go with --fetch-dtds"],
  [["--lsp", "--config", "none.json"], "none.json does not exist"],
  [["--stdio"], "there is no option --stdio"],
])("%j is wrong usage", (args, message) => {
  expect(xmlvet(PROJECT, args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("it ends when its input does", () => {
  expect(spawnSync(process.execPath, [BIN, "--lsp"], { input: "", timeout: 60_000, env: process.env }).status).toBe(1);
});
