import {
  type Connection,
  createConnection,
  type InitializeParams,
  type InitializeResult,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { pathOf, printable } from "../../internal";
import type { Values } from "../project/options";
import { Project } from "../project/project";
import { ACTION_KINDS } from "./actions";
import { Client } from "./client";
import { TRIGGER_CHARACTERS } from "./completion";
import { OpenFiles } from "./open-files";
import { Publisher } from "./publisher";
import { answerRequests } from "./requests";
import { Workspace } from "./workspace";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: TRIGGER_CHARACTERS },
  codeActionProvider: { codeActionKinds: ACTION_KINDS },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
};

/** Speaks the protocol on standard input and output. It is the connection that ends the process. */
export function serve(flags: Values, version: string): Promise<never> {
  // A configuration that the flags name is refused at once if it is of no use, as in any other run.
  if (flags.config !== undefined) new Project(flags);
  const connection = createConnection(process.stdin, process.stdout);
  const open = new OpenFiles(connection, (uri: string): void => {
    publisher.schedule(uri);
  });
  const client = new Client(open);
  const workspace = new Workspace(open, flags, warnerFor(connection));
  const publisher = new Publisher(connection, open, workspace);

  connection.onInitialize((params: InitializeParams): InitializeResult => {
    client.capabilities = { ...params.capabilities };
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is all that some clients send
    const uris = params.workspaceFolders?.map(({ uri }): string => uri) ?? [params.rootUri ?? ""];
    workspace.folders = uris.flatMap((uri: string): string | [] => pathOf(uri) ?? []);
    return { capabilities: CAPABILITIES, serverInfo: { name: "xmlvet", version } };
  });
  connection.onDidChangeWatchedFiles((): void => {
    publisher.schedule();
  });
  connection.onShutdown((): void => {
    publisher.stop();
  });
  answerRequests(connection, { client, open, workspace, publisher });
  connection.listen();
  return new Promise<never>(() => undefined);
}

/** Shows each warning once. A catalog is read again for each change to a DTD. */
function warnerFor(connection: Connection): (warning: string) => void {
  const shown = new Set<string>();
  return (warning: string): void => {
    if (shown.size === shown.add(warning).size) return;
    const message = `xmlvet: ${printable(warning)}`;
    connection
      .sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message })
      .catch((): void => {
        // The client has gone.
      });
  };
}
