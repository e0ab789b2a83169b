import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionParams,
  InsertTextFormat,
} from "vscode-languageserver/node";
import type { Completion } from "../../editor";
import { printable, printableLines } from "../../internal";
import { editIn } from "./positions";
import type { AnalyzedFile } from "./workspace";

export const TRIGGER_CHARACTERS = ["<", "/", " ", '"', "'", "&", "%"];

const KINDS = {
  element: CompletionItemKind.Class,
  "end-tag": CompletionItemKind.Keyword,
  attribute: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
  id: CompletionItemKind.Reference,
  entity: CompletionItemKind.Constant,
};

export function completionItems(
  { workspace, document, analysis }: AnalyzedFile,
  offset: number,
  { context }: CompletionParams,
): CompletionItem[] {
  // Without a typed character, the user has asked for completion, which offers what "<" does.
  const trigger = context?.triggerCharacter ?? "<";
  // A space or a quote in a sentence must not bring up a list, so these trigger completion only inside a tag.
  const isInProse = !"<&%".includes(trigger) && !isInsideTag(analysis.text, offset);
  if (isInProse) return [];
  const completions = analysis.complete(offset);
  const supportsSnippets = workspace.capabilities.textDocument?.completion?.completionItem?.snippetSupport;
  const width = String(completions.length).length;
  return completions
    .filter(({ kind }) => kind !== "element" || trigger === "<")
    .map((completion, index) => {
      const { kind, label, detail, comment, text, stops, endTag } = completion;
      const isSnippet = supportsSnippets && stops.length > 0;
      return {
        label,
        kind: KINDS[kind],
        detail: printable(detail),
        documentation: comment === null ? undefined : printableLines(comment),
        sortText: String(index).padStart(width, "0"),
        insertTextFormat: isSnippet ? InsertTextFormat.Snippet : undefined,
        textEdit: editIn(document, isSnippet ? { ...completion, text: snippetOf(completion) } : completion),
        additionalTextEdits: endTag && [editIn(document, { ...endTag, text })],
      };
    });
}

/** Wrong after a ">" in an attribute value, but the user can still ask for completion there. */
function isInsideTag(text: string, offset: number): boolean {
  return text.lastIndexOf("<", offset - 1) > text.lastIndexOf(">", offset - 1);
}

function snippetOf({ text, stops }: Completion): string {
  return [0, ...stops]
    .map((start, i) => text.slice(start, stops[i]).replace(/[\\$}]/g, "\\$&"))
    .reduce((snippet, part, i) => `${snippet}$${i}${part}`);
}
