import type { ClientCapabilities, MarkupContent, TextEdit, WorkspaceEdit } from "vscode-languageserver/node";
import { printableLines } from "../../internal";
import type { OpenFiles } from "./open-files";

/** Formats answers according to the capabilities that the client has announced. */
export class LspClient {
  capabilities: ClientCapabilities = {};

  constructor(private readonly open: OpenFiles) {}

  get supportsSnippets(): boolean {
    return this.capabilities.textDocument?.completion?.completionItem?.snippetSupport === true;
  }

  get supportsNestedSymbols(): boolean {
    return this.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport === true;
  }

  /** Includes versions if the client supports them, so that no edit is applied to a text that has changed since. */
  workspaceEdit(editsByUri: ReadonlyMap<string, TextEdit[]>): WorkspaceEdit {
    if (this.capabilities.workspace?.workspaceEdit?.documentChanges !== true)
      return { changes: Object.fromEntries(editsByUri) };
    const documentChanges = Array.from(editsByUri, ([uri, edits]) => ({
      textDocument: { uri, version: this.open.get(uri)?.version ?? null },
      edits,
    }));
    return { documentChanges };
  }

  hoverText(markup: string, comment: string | null): MarkupContent {
    const parts = [markup, comment ?? ""].map(printableLines);
    const [code, text] = parts;
    if (this.capabilities.textDocument?.hover?.contentFormat?.[0] !== "markdown")
      return { kind: "plaintext", value: parts.join("\n\n").trimEnd() };
    const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
    const fence = "`".repeat(Math.max(3, longestRun + 1));
    return { kind: "markdown", value: `${fence}xml\n${code}\n${fence}\n\n${escapeMarkdown(text)}`.trimEnd() };
  }
}

/** Escapes only what would be read as markup, since some editors show the backslashes. */
function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*[\]<~|$]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/^[#>+=-]|(?<=^\d+)[.)]/gm, "\\$&");
}
