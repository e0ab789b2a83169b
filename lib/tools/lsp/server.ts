import {
  type Connection,
  createConnection,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { pathOf, printable } from "../../internal";
import { addNew } from "../project/collections";
import type { OptionValues } from "../project/options";
import { Project } from "../project/project";
import type { Warn } from "../project/usage";
import { ACTION_KINDS } from "./actions";
import { LspClient } from "./client";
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

/** `--lsp`: serves on standard input and output. Never returns, as the connection ends the process. */
export function serve(flags: OptionValues, version: string): Promise<never> {
  // An unusable `--config` is a usage error, as in any other run.
  if (flags.config !== undefined) new Project(flags, flags.config);
  const connection = createConnection(process.stdin, process.stdout);
  const open = new OpenFiles(connection, (uri) => {
    publisher.schedule(uri);
  });
  const client = new LspClient(open);
  const workspace = new Workspace(open, flags, warnOnce(connection));
  const publisher = new Publisher(connection, open, workspace);

  connection.onInitialize((params) => {
    client.capabilities = { ...params.capabilities };
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is all that some clients send
    const uris = params.workspaceFolders?.map(({ uri }) => uri) ?? [params.rootUri ?? ""];
    workspace.folders = uris.flatMap((uri) => pathOf(uri) ?? []);
    return { capabilities: CAPABILITIES, serverInfo: { name: "xmlvet", version } };
  });
  connection.onDidChangeWatchedFiles(() => {
    publisher.schedule();
  });
  connection.onShutdown(() => {
    publisher.stop();
  });
  answerRequests(connection, { client, open, workspace, publisher });
  connection.listen();
  return new Promise<never>(() => undefined);
}

/** Shows each warning only once, since catalogs are read again after every change to a DTD. */
function warnOnce(connection: Connection): Warn {
  const shown = new Set<string>();
  return (warning) => {
    if (!addNew(shown, warning)) return;
    const message = `xmlvet: ${printable(warning)}`;
    connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message }).catch(() => {
      // The client has gone.
    });
  };
}
