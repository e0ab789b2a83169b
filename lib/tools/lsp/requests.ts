import {
  type CodeActionParams,
  type CompletionParams,
  type Connection,
  type DocumentFormattingParams,
  type DocumentSymbolParams,
  ErrorCodes,
  LSPErrorCodes,
  type ReferenceParams,
  type RenameParams,
  ResponseError,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  type TextEdit as LspEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { IdUse } from "../../editor";
import { XmlError } from "../../index";
import { DEFAULT_INDENT, WIDEST_INDENT } from "../../internal";
import { codeActions } from "./actions";
import type { Client } from "./client";
import { completionItems } from "./completion";
import type { OpenFiles } from "./open-files";
import { editsIn, locationOf, offsetAt, rangeIn } from "./places";
import type { Publisher } from "./publisher";
import { flatSymbols, nestedSymbols } from "./symbols";
import type { OpenAnalysis, Workspace } from "./workspace";

interface Session {
  readonly client: Client;
  readonly open: OpenFiles;
  readonly workspace: Workspace;
  readonly publisher: Publisher;
}

/** The connection answers whatever a handler throws with an error, and goes on. */
export function answerRequests(connection: Connection, { client, open, workspace, publisher }: Session): void {
  /** A file that is not open has no answers. */
  const inFile =
    <P extends { textDocument: TextDocumentIdentifier }, R>(answer: (file: OpenAnalysis, params: P) => R) =>
    (params: P): R | null => {
      if (publisher.isStopped) throw new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
      const document = open.get(params.textDocument.uri);
      if (document === undefined) return null;
      workspace.refresh();
      const result = answer(workspace.analysisOf(document), params);
      publisher.giveWay();
      return result;
    };
  const atCursor = <P extends TextDocumentPositionParams, R>(
    answer: (file: OpenAnalysis, offset: number, params: P) => R,
  ): ((params: P) => R | null) =>
    inFile((file: OpenAnalysis, params: P): R => answer(file, offsetAt(file.document, params.position), params));

  connection.onCompletion(
    atCursor((file, offset, { context }: CompletionParams) =>
      completionItems(client, file, offset, context?.triggerCharacter ?? undefined),
    ),
  );
  connection.onCodeAction(inFile((file, params: CodeActionParams) => codeActions(client, workspace, file, params)));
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
    atCursor(({ analysis }, offset, { context }: ReferenceParams) =>
      analysis
        .references(offset)
        .filter(({ isReference }: IdUse): boolean => isReference || context.includeDeclaration)
        .map((use: IdUse) => locationOf(workspace, use)),
    ),
  );
  connection.onPrepareRename(
    atCursor(({ document, analysis }, offset) => {
      const uses = analysis.references(offset);
      const isHere = ({ location, endLocation }: IdUse): boolean =>
        workspace.documentAt(location.url) === document && location.offset <= offset && offset <= endLocation.offset;
      const here = uses.every(({ isReference }: IdUse): boolean => isReference) ? undefined : uses.find(isHere);
      return here === undefined ? null : rangeIn(document, here);
    }),
  );
  connection.onRenameRequest(
    atCursor((file, offset, { newName }: RenameParams) => rename(client, workspace, file, offset, newName)),
  );
  connection.onDocumentSymbol(
    inFile<DocumentSymbolParams, ReturnType<typeof nestedSymbols | typeof flatSymbols>>((file) =>
      client.takesNestedSymbols ? nestedSymbols(file) : flatSymbols(file),
    ),
  );
  connection.onDocumentFormatting(inFile((file, params: DocumentFormattingParams) => format(connection, file, params)));
}

function rename(
  client: Client,
  workspace: Workspace,
  { analysis }: OpenAnalysis,
  offset: number,
  name: string,
): WorkspaceEdit | ResponseError | null {
  try {
    const byUri = new Map<string, LspEdit[]>();
    for (const edit of analysis.rename(offset, name)) {
      const { uri, range } = locationOf(workspace, edit);
      if (byUri.get(uri)?.push({ range, newText: name }) === undefined) byUri.set(uri, [{ range, newText: name }]);
    }
    return byUri.size === 0 ? null : client.workspaceEdit(byUri);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return new ResponseError(LSPErrorCodes.RequestFailed, error.diagnostic.message);
  }
}

/** A refusal is only logged. Editors format on each save, and the diagnostics tell the cause. */
function format(connection: Connection, file: OpenAnalysis, { options }: DocumentFormattingParams): LspEdit[] | null {
  const { document, analysis, settings, isOutsideBook } = file;
  const { tabSize, insertSpaces } = options;
  const spaces = Number.isInteger(tabSize) && tabSize >= 0 ? Math.min(tabSize, WIDEST_INDENT) : DEFAULT_INDENT;
  try {
    // The DTD of its book tells where white space is text, so a guess could be known to be wrong.
    const isLeft = settings.isIgnored || (isOutsideBook && analysis.urls.length === 0);
    const edits = isLeft ? [] : analysis.reindent(settings.indent ?? (insertSpaces ? spaces : "\t"));
    return editsIn(document, edits);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    connection.console.info(`not formatted: ${error.message}`);
    return null;
  }
}
