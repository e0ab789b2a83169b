import type { Quote } from "../../base/characters/escape";
import type { SectionKind } from "../../base/markup/scanner";
import { matchAt } from "../../base/text/whitespace";

/** Where a character stands in markup, which decides how it can be escaped. A quote means an attribute value. */
export type MarkupContext = "text" | "tag" | Quote | SectionKind;

/** A run of characters in one context. */
interface MarkupSegment {
  readonly context: MarkupContext;
  readonly text: string;
  /** The delimiter that ends the context, or "" for the last segment. */
  readonly delimiter: string;
}

const DELIMITERS: Readonly<Record<MarkupContext, RegExp>> = {
  text: /<(?:!--|!\[CDATA\[|\?)?/g,
  tag: /["'>]/g,
  '"': /"/g,
  "'": /'/g,
  comment: /-->/g,
  instruction: /\?>/g,
  cdata: /]]>/g,
};

const CONTEXT_AFTER: Readonly<Partial<Record<string, MarkupContext>>> = {
  "<": "tag",
  '"': '"',
  "'": "'",
  "<!--": "comment",
  "<![CDATA[": "cdata",
  "<?": "instruction",
};

/** Splits markup without checking it. Unlike `MarkupScanner`, it can start inside a tag, as template literals do. */
export function segmentsOf(markup: string, firstContext: MarkupContext): MarkupSegment[] {
  const segments: MarkupSegment[] = [];
  for (let [start, context] = [0, firstContext]; ;) {
    const match = matchAt(DELIMITERS[context], markup, start);
    segments.push({ context, text: markup.slice(start, match?.index), delimiter: match?.[0] ?? "" });
    if (match === null) return segments;
    start = match.index + match[0].length;
    context = isInValue(context) ? "tag" : (CONTEXT_AFTER[match[0]] ?? "text");
  }
}

export function isInValue(context: MarkupContext): context is Quote {
  return context === '"' || context === "'";
}
