import {
  type DocumentSymbol,
  type Hover,
  type Location,
  type ReferenceParams,
  type SymbolInformation,
  SymbolKind,
} from "vscode-languageserver/node";
import type { OutlineItem } from "../../editor";
import { printable, printableLines } from "../../internal";
import { rangeIn } from "./positions";
import type { AnalyzedFile } from "./workspace";

const KINDS = {
  element: SymbolKind.Field,
  "attribute-list": SymbolKind.Property,
  entity: SymbolKind.Constant,
  notation: SymbolKind.TypeParameter,
};

export function definition({ workspace, analysis }: AnalyzedFile, offset: number): Location | null {
  const range = analysis.definition(offset);
  return range && workspace.locationOf(range);
}

export function references(
  { workspace, analysis }: AnalyzedFile,
  offset: number,
  { context }: ReferenceParams,
): Location[] {
  return analysis
    .references(offset)
    .filter(({ isReference }) => isReference || context.includeDeclaration)
    .map(workspace.locationOf);
}

export function hover({ workspace, document, analysis }: AnalyzedFile, offset: number): Hover | null {
  const found = analysis.hover(offset);
  if (found === null) return null;
  const [code, text] = [found.markup, found.comment ?? ""].map(printableLines);
  const isMarkdown = workspace.capabilities.textDocument?.hover?.contentFormat?.[0] === "markdown";
  const value = (isMarkdown ? toMarkdown(code, text) : `${code}\n\n${text}`).trimEnd();
  return { contents: { kind: isMarkdown ? "markdown" : "plaintext", value }, range: rangeIn(document, found) };
}

/** Escapes only what would be read as markup, since some editors show the backslashes. */
function toMarkdown(code: string, text: string): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  const escaped = text
    .replace(/[\\`*[\]<~|$]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/^[#>+=-]|(?<=^\d+)[.)]/gm, "\\$&");
  return `${fence}xml\n${code}\n${fence}\n\n${escaped}`;
}

/** A tree, or a flat list for a client that cannot show one. */
export function documentSymbols({
  workspace,
  document,
  analysis,
}: AnalyzedFile): DocumentSymbol[] | SymbolInformation[] {
  const nested = (item: OutlineItem): DocumentSymbol => ({
    name: item.name,
    detail: printable(item.detail),
    kind: KINDS[item.kind],
    range: rangeIn(document, item),
    selectionRange: rangeIn(document, item.head),
    children: item.children.map(nested),
  });
  const flatten = (symbols: DocumentSymbol[] = [], containerName?: string): SymbolInformation[] =>
    symbols.flatMap(({ name, kind, range, children }) => [
      { name, kind, location: { uri: document.uri, range }, containerName },
      ...flatten(children, name),
    ]);
  const tree = analysis.outline().map(nested);
  return workspace.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport ? tree : flatten(tree);
}
