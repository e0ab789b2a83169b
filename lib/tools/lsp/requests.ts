import {
  type Connection,
  type DocumentFormattingParams,
  type DocumentSymbolParams,
  ErrorCodes,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  type TextEdit as LspEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { IdUse } from "../../editor";
import { XmlError } from "../../index";
import { DEFAULT_INDENT, WIDEST_INDENT } from "../../internal";
import { withKeys } from "../project/advice";
import { getOrCreate } from "../project/collections";
import { codeActions } from "./actions";
import type { LspClient } from "./client";
import { completionItems } from "./completion";
import { describeRefusal } from "./diagnostics";
import type { OpenFiles } from "./open-files";
import { editsIn, locationOf, offsetAt, rangeIn } from "./positions";
import type { Publisher } from "./publisher";
import { flatSymbols, nestedSymbols } from "./symbols";
import type { AnalyzedFile, Workspace } from "./workspace";

interface ServerState {
  readonly client: LspClient;
  readonly open: OpenFiles;
  readonly workspace: Workspace;
  readonly publisher: Publisher;
}

/** If a handler throws, the connection sends an error response and keeps running. */
export function answerRequests(connection: Connection, { client, open, workspace, publisher }: ServerState): void {
  /** Wraps a handler. The answer for a file that is not open is null. */
  const inFile =
    <P extends { textDocument: TextDocumentIdentifier }, R>(answer: (file: AnalyzedFile, params: P) => R) =>
    (params: P): R | null => {
      if (publisher.isStopped) throw new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
      const document = open.get(params.textDocument.uri);
      if (document === undefined) return null;
      workspace.refresh();
      const result = answer(workspace.analyze(document), params);
      publisher.postpone();
      return result;
    };
  const atCursor = <P extends TextDocumentPositionParams, R>(
    answer: (file: AnalyzedFile, offset: number, params: P) => R,
  ): ((params: P) => R | null) =>
    inFile((file, params): R => answer(file, offsetAt(file.document, params.position), params));

  connection.onCompletion(
    atCursor((file, offset, { context }) =>
      completionItems(client, file, offset, context?.triggerCharacter ?? undefined),
    ),
  );
  connection.onCodeAction(inFile((file, params) => codeActions(client, workspace, file, params)));
  connection.onHover(
    atCursor(({ document, analysis }, offset) => {
      const hover = analysis.hover(offset);
      return hover && { contents: client.hoverText(hover.markup, hover.comment), range: rangeIn(document, hover) };
    }),
  );
  connection.onDefinition(
    atCursor(({ analysis }, offset) => {
      const definition = analysis.definition(offset);
      return definition && locationOf(workspace, definition);
    }),
  );
  connection.onReferences(
    atCursor(({ analysis }, offset, { context }) =>
      analysis
        .references(offset)
        .filter(({ isReference }) => isReference || context.includeDeclaration)
        .map((use) => locationOf(workspace, use)),
    ),
  );
  connection.onPrepareRename(
    atCursor(({ document, analysis }, offset) => {
      const uses = analysis.references(offset);
      const isHere = ({ location, endLocation }: IdUse): boolean =>
        workspace.documentAt(location.url) === document && location.offset <= offset && offset <= endLocation.offset;
      // An ID that is referred to but not defined cannot be renamed.
      const here = uses.every(({ isReference }) => isReference) ? undefined : uses.find(isHere);
      return here === undefined ? null : rangeIn(document, here);
    }),
  );
  connection.onRenameRequest(atCursor((file, offset, { newName }) => rename(client, workspace, file, offset, newName)));
  connection.onDocumentSymbol(
    inFile<DocumentSymbolParams, ReturnType<typeof nestedSymbols | typeof flatSymbols>>((file) =>
      client.supportsNestedSymbols ? nestedSymbols(file) : flatSymbols(file),
    ),
  );
  connection.onDocumentFormatting(inFile((file, params) => format(connection, file, params)));
}

function rename(
  client: LspClient,
  workspace: Workspace,
  { analysis }: AnalyzedFile,
  offset: number,
  name: string,
): WorkspaceEdit | ResponseError | null {
  try {
    const byUri = new Map<string, LspEdit[]>();
    for (const edit of analysis.rename(offset, name)) {
      const { uri, range } = locationOf(workspace, edit);
      getOrCreate(byUri, uri, () => []).push({ range, newText: name });
    }
    return byUri.size === 0 ? null : client.workspaceEdit(byUri);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return new ResponseError(LSPErrorCodes.RequestFailed, withKeys(error.diagnostic).message);
  }
}

/** A refusal is only logged, because editors format on every save, and the diagnostics already show the cause. */
function format(connection: Connection, file: AnalyzedFile, { options }: DocumentFormattingParams): LspEdit[] | null {
  const { document, analysis, settings, isOutsideBook } = file;
  const { tabSize, insertSpaces } = options;
  const spaces = Number.isInteger(tabSize) && tabSize >= 0 ? Math.min(tabSize, WIDEST_INDENT) : DEFAULT_INDENT;
  try {
    // Never guess for a part: the DTD of its book says where white space is text, and could contradict the guess.
    const isSkipped = settings.isIgnored || (isOutsideBook && analysis.urls.length === 0);
    const edits = isSkipped ? [] : analysis.reindent(settings.indent ?? (insertSpaces ? spaces : "\t"));
    return editsIn(document, edits);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    connection.console.info(`not formatted: ${describeRefusal(error)}`);
    return null;
  }
}
