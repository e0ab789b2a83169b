import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { LanguageClient } from "../../support/language-client";
import { folderWith } from "../../support/places";

const running: LanguageClient[] = [];

async function expectCleanExit(client: LanguageClient) {
  expect([await client.stop(), client.stderr]).toEqual([0, ""]);
}

afterEach(async () => {
  for (const client of running.splice(0)) await expectCleanExit(client);
});

/** One server for all tests of a `describe`. Returns a function that closes `name`, and returns the client. */
export function sharedEditorWith(files: Record<string, string>) {
  let client: LanguageClient;
  beforeAll(async () => void (client = await LanguageClient.start(folderWith(files))));
  afterAll(() => expectCleanExit(client));
  return async (name: string) => {
    if (client.documentOf(name) !== undefined) await client.close(name);
    return client;
  };
}

/** A client of a new server, in a folder with these files. */
export async function editorWith(files: Record<string, string | Uint8Array>, options = {}) {
  const client = await LanguageClient.start(folderWith(files), options);
  running.push(client);
  return client;
}

/** The text at a location, in the editor or else on disk. */
export function textAt(client: LanguageClient, { uri, range }) {
  const saved = () => TextDocument.create(uri, "xml", 0, readFileSync(fileURLToPath(uri), "utf8"));
  return (client.documentOf(uri) ?? saved()).getText(range);
}

export function openSaved(client: LanguageClient, name: string) {
  return client.open(name, readFileSync(join(client.folder, name), "utf8"));
}

export const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);
export const isEmpty = (diagnostics) => diagnostics.length === 0;
export const hasAny = (diagnostics) => diagnostics.length > 0;
