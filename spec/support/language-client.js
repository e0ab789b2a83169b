const { spawn } = require("node:child_process");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { createProtocolConnection } = require("vscode-languageserver-protocol/node");
const { TextDocument } = require("vscode-languageserver-textdocument");

const BIN = join(__dirname, "../../dist/bin/xmlvet.js");

/** The capabilities of a full-featured editor. */
const CAPABLE = {
  workspace: { workspaceEdit: { documentChanges: true } },
  textDocument: {
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } }, isPreferredSupport: true },
    completion: {
      completionItem: { snippetSupport: true },
      completionItemKind: { valueSet: Array.from({ length: 25 }, (_, index) => index + 1) },
      contextSupport: true,
    },
    publishDiagnostics: { relatedInformation: true },
    rename: { prepareSupport: true },
    hover: { contentFormat: ["markdown", "plaintext"] },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
};

/** An editor for the tests and the benchmark. It runs the real command, and names files by their paths in `folder`. */
class LanguageClient {
  /** The latest diagnostics that the server published, by URI. */
  published = new Map();
  messages = [];
  stderr = "";
  #documents = new Map();
  #waiting = new Set();

  static async start(folder, options = {}) {
    const client = LanguageClient.connect(folder, options);
    await client.initialize(options);
    return client;
  }

  /** Starts the server, and sends it nothing. */
  static connect(folder, { args = [], bin = BIN, cwd = folder } = {}) {
    const client = new LanguageClient();
    const env = { ...process.env, XML_CATALOG_FILES: "" };
    const child = spawn(process.execPath, [bin, "--lsp", ...args], { cwd, env });
    const connection = createProtocolConnection(child.stdout, child.stdin);
    const exited = new Promise((resolve) => child.on("close", resolve));
    Object.assign(client, { folder, child, connection, exited });
    child.stderr.on("data", (text) => (client.stderr += text));
    connection.onNotification("window/showMessage", ({ message }) => client.messages.push(message));
    connection.onNotification("textDocument/publishDiagnostics", (params) => {
      client.published.set(params.uri, params);
      for (const look of client.#waiting) look();
    });
    connection.listen();
    return client;
  }

  /** `folders` names the workspace's folders, if it has several. */
  async initialize({ capabilities = CAPABLE, folders } = {}) {
    const rootUri = pathToFileURL(this.folder).href;
    const workspaceFolders = folders?.map((name) => ({ name, uri: this.uriOf(name) }));
    const params = { processId: null, rootUri, workspaceFolders, capabilities };
    this.server = await this.connection.sendRequest("initialize", params);
    await this.connection.sendNotification("initialized", {});
  }

  /** Returns the server's exit code. */
  async stop() {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    const code = await this.exited;
    this.connection.dispose();
    return code;
  }

  uriOf(name) {
    return /^[\w-]+:/.test(name) ? name : pathToFileURL(join(this.folder, name)).href;
  }

  documentOf(name) {
    return this.#documents.get(this.uriOf(name));
  }

  textOf(name) {
    return this.documentOf(name).getText();
  }

  /** Returns the file's diagnostics, as `change` and `apply` do. */
  open(name, text) {
    const textDocument = { uri: this.uriOf(name), languageId: "xml", version: 1, text };
    this.#documents.set(textDocument.uri, TextDocument.create(textDocument.uri, "xml", 1, text));
    this.published.delete(textDocument.uri);
    this.connection.sendNotification("textDocument/didOpen", { textDocument });
    return this.diagnostics(name);
  }

  close(name) {
    this.#documents.delete(this.uriOf(name));
    return this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
  }

  /** Replaces a range of offsets, without waiting. */
  type(name, start, end, text) {
    const document = this.documentOf(name);
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    const { uri, version } = TextDocument.update(document, contentChanges, document.version + 1);
    this.connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
  }

  change(name, old, text) {
    const start = this.textOf(name).indexOf(old);
    if (start < 0) throw new Error(`${name} does not have ${old}`);
    this.type(name, start, start + old.length, text);
    return this.diagnostics(name);
  }

  apply(name, edits) {
    return this.change(name, this.textOf(name), TextDocument.applyEdits(this.documentOf(name), edits));
  }

  /** Waits for diagnostics that belong to the current text and satisfy `isExpected`. */
  diagnostics(name, isExpected = () => true) {
    return new Promise((resolve) => {
      const look = () => {
        const last = this.published.get(this.uriOf(name));
        if (last === undefined || last.version !== this.documentOf(name)?.version || !isExpected(last.diagnostics))
          return;
        this.#waiting.delete(look);
        resolve(last.diagnostics);
      };
      this.#waiting.add(look);
      look();
    });
  }

  request(method, name, params = {}) {
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      ...params,
    });
  }

  /** `place` is an offset, or some of the text with "‸" for the cursor. */
  at(method, name, place, params = {}) {
    const document = this.documentOf(name);
    const found = typeof place === "number" ? place : document.getText().indexOf(place.replace("‸", ""));
    if (found < 0) throw new Error(`${name} does not have ${place}`);
    const position = document.positionAt(typeof place === "number" ? place : found + place.indexOf("‸"));
    return this.request(method, name, { position, range: { start: position, end: position }, ...params });
  }
}

module.exports = { LanguageClient };
