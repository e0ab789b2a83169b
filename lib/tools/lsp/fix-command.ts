// Fixes for a client without code action literals. It runs a command, and the server then asks it to apply the edit.
import type { TextDocument } from "vscode-languageserver-textdocument";
import {
  type CodeAction,
  type Command,
  ErrorCodes,
  type ExecuteCommandParams,
  LSPErrorCodes,
  type RemoteWorkspace,
  ResponseError,
  VersionedTextDocumentIdentifier,
  WorkspaceEdit,
} from "vscode-languageserver/node";
import type { OpenFiles } from "./open-files";

export const APPLY_FIX = "xmlvet.applyFix";

export function asCommand({ title, edit }: CodeAction, { uri, version }: TextDocument): Command {
  return { title, command: APPLY_FIX, arguments: [{ uri, version }, edit] };
}

export async function applyFix(
  params: ExecuteCommandParams,
  open: OpenFiles,
  client: RemoteWorkspace,
): Promise<ResponseError | null> {
  const [document, edit] = (params.arguments ?? []) as unknown[];
  if (params.command !== APPLY_FIX || !VersionedTextDocumentIdentifier.is(document) || !WorkspaceEdit.is(edit))
    return new ResponseError(ErrorCodes.InvalidParams, "this is not a command from one of xmlvet's fixes");
  if (open.get(document.uri)?.version !== document.version)
    return new ResponseError(LSPErrorCodes.ContentModified, "the text has changed since the fix was offered");
  const { applied, failureReason = "the editor did not apply the fix" } = await client.applyEdit({ edit });
  return applied ? null : new ResponseError(LSPErrorCodes.RequestFailed, failureReason);
}
