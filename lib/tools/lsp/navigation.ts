import {
  type DocumentSymbol,
  type Hover,
  type Location,
  type MarkupKind,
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
  // Every client knows the kinds up to `Array`.
  notation: SymbolKind.Interface,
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
  const formats = workspace.capabilities.textDocument?.hover?.contentFormat;
  return { contents: hoverContents(code, text, formats?.at(0)), range: rangeIn(document, found) };
}

/** A client that names no format knows only the protocol's older form, a block of code. */
function hoverContents(code: string, text: string, format: MarkupKind | undefined): Hover["contents"] {
  if (format === undefined) return { language: "xml", value: text === "" ? code : `<!-- ${text} -->\n${code}` };
  if (format === "markdown") return { kind: format, value: toMarkdown(code, text).trimEnd() };
  return { kind: "plaintext", value: `${code}\n\n${text}`.trimEnd() };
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
