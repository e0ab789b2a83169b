// What the server announces, given what the client has announced.
import {
  type ClientCapabilities,
  type CompletionItem,
  CompletionItemKind,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { TRIGGER_CHARACTERS } from "./completion";
import { ACTION_KINDS } from "./edits";
import { APPLY_FIX } from "./fix-command";

/** Without a context, the server cannot tell a space or a quote in a sentence from a request for completion. */
const TRIGGERS_WITHOUT_CONTEXT = ["<", "&", "%"];

export function serverCapabilities(client: ClientCapabilities): ServerCapabilities {
  const { completion, rename } = client.textDocument ?? {};
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    completionProvider: {
      triggerCharacters: completion?.contextSupport ? TRIGGER_CHARACTERS : TRIGGERS_WITHOUT_CONTEXT,
    },
    ...fixCapabilities(client),
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    renameProvider: rename?.prepareSupport ? { prepareProvider: true } : true,
    documentSymbolProvider: true,
    documentFormattingProvider: true,
  };
}

/** A fix is a code action literal, or else a command. A client that takes neither cannot apply fixes. */
function fixCapabilities({ textDocument, workspace }: ClientCapabilities): ServerCapabilities {
  if (textDocument?.codeAction?.codeActionLiteralSupport)
    return { codeActionProvider: { codeActionKinds: ACTION_KINDS } };
  return workspace?.applyEdit ? { codeActionProvider: true, executeCommandProvider: { commands: [APPLY_FIX] } } : {};
}

/** A client that lists no kinds knows only those up to `Reference`. One that lists any accepts all. */
export function withKnownKinds(items: CompletionItem[], { textDocument }: ClientCapabilities): CompletionItem[] {
  if (textDocument?.completion?.completionItemKind?.valueSet) return items;
  return items.map((item) =>
    (item.kind ?? 0) > CompletionItemKind.Reference ? { ...item, kind: CompletionItemKind.Value } : item,
  );
}
