import { type CompletionItem, CompletionItemKind, InsertTextFormat } from "vscode-languageserver/node";
import type { Completion } from "../../editor";
import { printable, printableLines } from "../../internal";
import type { LspClient } from "./client";
import { editIn, rangeAt } from "./positions";
import type { AnalyzedFile } from "./workspace";

export const TRIGGER_CHARACTERS = ["<", "/", " ", '"', "'", "&", "%"];

const KINDS: Readonly<Record<Completion["kind"], CompletionItemKind>> = {
  element: CompletionItemKind.Class,
  "end-tag": CompletionItemKind.Keyword,
  attribute: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
  id: CompletionItemKind.Reference,
  entity: CompletionItemKind.Constant,
};

/** `trigger` is the typed character that caused the request, or undefined if the user asked for completion. */
export function completionItems(
  client: LspClient,
  { document, analysis }: AnalyzedFile,
  offset: number,
  trigger: string | undefined,
): CompletionItem[] {
  // A space or a quote in a sentence must not bring up a list, so these trigger completion only inside a tag.
  const isInProse = trigger !== undefined && !"<&%".includes(trigger) && !isInsideTag(analysis.text, offset);
  const completions = isInProse ? [] : analysis.complete(offset);
  const width = String(completions.length).length;
  return completions
    .filter(({ kind }) => kind !== "element" || trigger === undefined || trigger === "<")
    .map((completion, index): CompletionItem => {
      const { kind, label, detail, comment, text, stops, endTag } = completion;
      const isSnippet = client.supportsSnippets && stops.length > 0;
      return {
        label,
        kind: KINDS[kind],
        detail: printable(detail),
        documentation: comment === null ? undefined : printableLines(comment),
        sortText: String(index).padStart(width, "0"),
        insertTextFormat: isSnippet ? InsertTextFormat.Snippet : undefined,
        textEdit: { range: rangeAt(document, completion), newText: isSnippet ? snippetOf(completion) : text },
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
