import type {
  ClientCapabilities,
  MarkupContent,
  MarkupKind,
  TextEdit,
  WorkspaceEdit,
} from "vscode-languageserver/node";
import { printableLines } from "../../internal";
import type { OpenFiles } from "./open-files";

/** Puts things in the forms that the client has said it takes. */
export class Client {
  capabilities: ClientCapabilities = {};

  constructor(private readonly open: OpenFiles) {}

  get takesSnippets(): boolean {
    return this.capabilities.textDocument?.completion?.completionItem?.snippetSupport === true;
  }

  get takesNestedSymbols(): boolean {
    return this.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport === true;
  }

  /** With versions where it can, so that no edit lands in a text that has changed meanwhile. */
  workspaceEdit(edits: ReadonlyMap<string, TextEdit[]>): WorkspaceEdit {
    if (this.capabilities.workspace?.workspaceEdit?.documentChanges !== true)
      return { changes: Object.fromEntries(edits) };
    const documentChanges = Array.from(edits, ([uri, own]) => ({
      textDocument: { uri, version: this.open.get(uri)?.version ?? null },
      edits: own,
    }));
    return { documentChanges };
  }

  hoverText(markup: string, comment: string | null): MarkupContent {
    const parts = [markup, comment ?? ""].map(printableLines);
    const [code, text] = parts;
    if (!prefersMarkdown(this.capabilities.textDocument?.hover?.contentFormat))
      return { kind: "plaintext", value: parts.join("\n\n").trimEnd() };
    const longestRun = (code.match(/`+/g) ?? []).reduce(
      (most: number, { length }: string) => Math.max(most, length),
      0,
    );
    const fence = "`".repeat(Math.max(3, longestRun + 1));
    return { kind: "markdown", value: `${fence}xml\n${code}\n${fence}\n\n${escapeMarkdown(text)}`.trimEnd() };
  }
}

function prefersMarkdown(formats: readonly MarkupKind[] | undefined): boolean {
  return formats?.[0] === "markdown";
}

/** Escapes only what would be read as markup, since some editors show the backslashes. */
function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*[\]<~|$]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/^[#>+=-]|(?<=^\d+)[.)]/gm, "\\$&");
}
