import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver/node";
import type { OutlineItem } from "../../editor";
import { printable } from "../../internal";
import { rangeIn } from "./positions";
import type { AnalyzedFile } from "./workspace";

const KINDS: Readonly<Record<OutlineItem["kind"], SymbolKind>> = {
  element: SymbolKind.Field,
  "attribute-list": SymbolKind.Property,
  entity: SymbolKind.Constant,
  notation: SymbolKind.TypeParameter,
};

export function nestedSymbols({ document, analysis }: AnalyzedFile): DocumentSymbol[] {
  const symbolOf = (item: OutlineItem): DocumentSymbol => ({
    name: item.name,
    detail: printable(item.detail),
    kind: KINDS[item.kind],
    range: rangeIn(document, item),
    selectionRange: rangeIn(document, item.head),
    children: item.children.map(symbolOf),
  });
  return analysis.outline().map(symbolOf);
}

/** For clients that cannot show a tree. */
export function flatSymbols({ document, analysis }: AnalyzedFile): SymbolInformation[] {
  const symbolsOf = (items: readonly OutlineItem[], containerName?: string): SymbolInformation[] =>
    items.flatMap((item) => {
      const location = { uri: document.uri, range: rangeIn(document, item) };
      return [
        { name: item.name, kind: KINDS[item.kind], location, containerName },
        ...symbolsOf(item.children, item.name),
      ];
    });
  return symbolsOf(analysis.outline());
}
