import {
  createConnection,
  MessageType,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { pathOf, printable } from "../../internal";
import { addNew } from "../project/collections";
import type { OptionValues } from "../project/options";
import { Project } from "../project/project";
import { serverCapabilities, withKnownKinds } from "./capabilities";
import { completionItems } from "./completion";
import { codeActions, format, prepareRename, rename } from "./edits";
import { applyFix } from "./fix-command";
import { Lifecycle } from "./lifecycle";
import { definition, documentSymbols, hover, references } from "./navigation";
import { offsetAt } from "./positions";
import { Publisher } from "./publisher";
import { type AnalyzedFile, Workspace } from "./workspace";

/** `--lsp`: serves on standard input and output. Never returns, as the connection ends the process. */
export function serve(flags: OptionValues, version: string): Promise<never> {
  // An unusable `--config` is a usage error, as in any other run.
  if (flags.config !== undefined) new Project(flags, flags.config);
  const lifecycle = new Lifecycle();
  const connection = createConnection(process.stdin, process.stdout, { messageStrategy: lifecycle });
  // Each warning is shown only once, since catalogs are read again after every change to a DTD.
  const warned = new Set<string>();
  const workspace = new Workspace(flags, (warning) => {
    if (!addNew(warned, warning)) return;
    const message = `xmlvet: ${printable(warning)}`;
    connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message }).catch(() => {
      // The client has gone.
    });
  });
  const publisher = new Publisher(connection, workspace);

  /** Wraps a handler. The answer for a file that is not open is null, and an exception becomes an error response. */
  const inFile =
    <P extends { textDocument: TextDocumentIdentifier }, R>(answer: (file: AnalyzedFile, params: P) => R) =>
    (params: P): R | null => {
      workspace.refresh();
      const file = workspace.fileAt(params.textDocument.uri);
      if (file === undefined) return null;
      const result = answer(workspace.analyze(file), params);
      publisher.postpone();
      return result;
    };
  const atCursor = <P extends TextDocumentPositionParams, R>(
    answer: (file: AnalyzedFile, offset: number, params: P) => R,
  ): ((params: P) => R | null) =>
    inFile((file, params): R => answer(file, offsetAt(file.document, params.position), params));

  connection.onInitialize((params) => {
    workspace.capabilities = { ...params.capabilities };
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is all that some clients send
    const uris = params.workspaceFolders?.map(({ uri }) => uri) ?? [params.rootUri ?? ""];
    workspace.folders = uris.flatMap((uri) => pathOf(uri) ?? []);
    lifecycle.stage = "running";
    return { capabilities: serverCapabilities(workspace.capabilities), serverInfo: { name: "xmlvet", version } };
  });
  connection.onShutdown(() => {
    lifecycle.stage = "stopped";
    publisher.stop();
  });
  connection.onCompletion(
    atCursor((file, offset, params) => withKnownKinds(completionItems(file, offset, params), workspace.capabilities)),
  );
  connection.onCodeAction(inFile(codeActions));
  connection.onExecuteCommand((params) => applyFix(params, workspace.open, connection.workspace));
  connection.onHover(atCursor(hover));
  connection.onDefinition(atCursor(definition));
  connection.onReferences(atCursor(references));
  connection.onPrepareRename(atCursor(prepareRename));
  connection.onRenameRequest(atCursor(rename));
  connection.onDocumentSymbol(inFile(documentSymbols));
  connection.onDocumentFormatting(inFile((file, { options }) => format(file, options, connection.console)));
  workspace.open.listen(connection);
  lifecycle.listen(connection);
  connection.listen();
  return new Promise(() => undefined);
}
