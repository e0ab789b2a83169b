import { type CompletionItem, CompletionItemKind, InsertTextFormat } from "vscode-languageserver/node";
import type { Completion } from "../../editor";
import { printable, printableLines } from "../../internal";
import type { Client } from "./client";
import { editIn, rangeAt } from "./places";
import type { OpenAnalysis } from "./workspace";

export const TRIGGER_CHARACTERS = ["<", "/", " ", '"', "'", "&", "%"];

const KINDS: Readonly<Record<Completion["kind"], CompletionItemKind>> = {
  element: CompletionItemKind.Class,
  "end-tag": CompletionItemKind.Keyword,
  attribute: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
  id: CompletionItemKind.Reference,
  entity: CompletionItemKind.Constant,
};

/** `trigger` is the character that has made the client ask, if one has. */
export function completionItems(
  client: Client,
  { document, analysis }: OpenAnalysis,
  offset: number,
  trigger: string | undefined,
): CompletionItem[] {
  // A space or a quote in a sentence must not bring up a list of elements. Only in a tag is there any need to look.
  const isInProse = trigger !== undefined && !"<&%".includes(trigger) && !isAfterOpenTag(analysis.text, offset);
  const completions = isInProse ? [] : analysis.complete(offset);
  const width = String(completions.length).length;
  return completions
    .filter(({ kind }: Completion): boolean => kind !== "element" || trigger === undefined || trigger === "<")
    .map((completion: Completion, index: number): CompletionItem => {
      const { kind, label, detail, comment, text, stops, endTag } = completion;
      const isSnippet = client.takesSnippets && stops.length > 0;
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

/** A value may have a ">" in it, but then a list that is asked for still comes. */
function isAfterOpenTag(text: string, offset: number): boolean {
  return text.lastIndexOf("<", offset - 1) > text.lastIndexOf(">", offset - 1);
}

function snippetOf({ text, stops }: Completion): string {
  return [0, ...stops]
    .map((start: number, i: number): string => text.slice(start, stops[i]).replace(/[\\$}]/g, "\\$&"))
    .reduce((snippet: string, part: string, i: number): string => `${snippet}$${i}${part}`);
}
