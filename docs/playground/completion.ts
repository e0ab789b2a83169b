import {
  type Completion as Option,
  type CompletionContext,
  type CompletionResult,
  snippet,
} from "@codemirror/autocomplete";
import type { EditorView } from "@codemirror/view";
import type { Analysis, Completion } from "xmlvet/editor";
import type { OffsetMap } from "./offsets";

const MAX_DETAIL_LENGTH = 30;
const ICONS: Readonly<Record<Completion["kind"], string>> = {
  element: "class",
  "end-tag": "keyword",
  attribute: "property",
  value: "enum",
  id: "variable",
  entity: "constant",
};
/**
 * Completion opens by itself only in a tag or a reference. After a space it does not, so that Enter adds a new line.
 */
const IN_MARKUP = /<[^<>]*(?<!\s)$|[&%][^\s<>;]*$/;

export function completionsAt(
  context: CompletionContext,
  analysis: Analysis,
  offsets: OffsetMap,
): CompletionResult | null {
  const offset = offsets.offsetOf(context.pos);
  if (!context.explicit && !IN_MARKUP.test(analysis.text.slice(Math.max(0, offset - 1000), offset))) return null;
  const completions = analysis.complete(offset);
  if (completions.length === 0) return null;
  const options = completions.map((completion, index): Option => {
    const { kind, label, detail, comment, end, text, endTag } = completion;
    const apply = (view: EditorView, option: Option, from: number, to: number): void => {
      const stop = to + end - offset;
      if (completion.stops.length > 0) {
        snippet(templateOf(completion))(view, option, from, stop);
        return;
      }
      const changes = [{ from, to: stop, insert: text }];
      if (endTag !== undefined)
        changes.push({ from: offsets.positionOf(endTag.start), to: offsets.positionOf(endTag.end), insert: text });
      const selection = { anchor: from + text.length };
      view.dispatch({ changes, selection, scrollIntoView: true, userEvent: "input.complete" });
    };
    const sortText = String(index).padStart(6, "0");
    return {
      label,
      type: ICONS[kind],
      detail: detail.length > MAX_DETAIL_LENGTH ? `${detail.slice(0, MAX_DETAIL_LENGTH)}…` : detail,
      info: comment ?? undefined,
      sortText,
      apply,
    };
  });
  return { from: offsets.positionOf(completions[0].start), options };
}

/** Converts a completion to a CodeMirror snippet, in which `#{}` is a tab stop. */
function templateOf({ text, stops }: Completion): string {
  const parts = [0, ...stops].map((start, i) => text.slice(start, stops[i]).replace(/[{}]/g, "\\$&"));
  return `${parts.join("#{}")}#{}`;
}
