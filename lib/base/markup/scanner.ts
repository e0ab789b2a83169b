import { matchAt } from "../text/whitespace";

/** The markup whose text is not parsed, so that a "<" in it starts no tag. */
export const SECTIONS = {
  comment: { opener: "<!--", closer: "-->" },
  cdata: { opener: "<![CDATA[", closer: "]]>" },
  instruction: { opener: "<?", closer: "?>" },
} as const;

export type SectionKind = keyof typeof SECTIONS;

/** An empty-element tag counts as a start tag. */
export type MarkupKind = SectionKind | "declaration" | "start-tag" | "end-tag";

export interface MarkupToken {
  readonly kind: MarkupKind;
  readonly start: number;
  readonly end: number;
  /** The name in a tag, and "" for other markup. */
  readonly name: string;
  /** Whether it ends with its closing delimiter. */
  readonly isClosed: boolean;
}

/**
 * Where a section ends if its closer is missing:
 * - "text-end": at the end of the text, as the grammar has it.
 * - "line-end": at the end of its line, which suits a section that is being typed.
 * - "next-markup": a comment at the next "<!--" and an instruction at the next "<", even if a closer comes later. That
 *   closer may belong to another section, and would hide the tags in between.
 */
export type UnclosedSectionEnd = "text-end" | "line-end" | "next-markup";

/** A whole tag, which never reaches past a "<", or the opener of other markup. The group is a tag's name. */
const PATTERNS: Readonly<Record<MarkupKind, string>> = {
  comment: "!--()",
  cdata: String.raw`!\[CDATA\[()`,
  instruction: String.raw`\?()`,
  declaration: "!(?=[A-Z])()",
  // Machine translation puts spaces into tags: "< / a>", "</x: g>".
  "end-tag": String.raw`(?:/| ?/ ?(?=[^\s<>/]+ ?>))([^\s<>/]+(?:(?<=:) \w+)?)\s*>?`,
  "start-tag": String.raw`([^\s<>/!?="'&\d.-][^\s<>/="'&]*)(?:[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*)*>|[^<>]*>?)`,
};
const EARLY_ENDS: Readonly<Record<SectionKind, RegExp>> = {
  comment: /-->|(?=<!--)/g,
  cdata: /\]\]>/g,
  instruction: /(?=<)/g,
};

/** Finds markup in text that may be broken or half typed. It checks nothing, and takes linear time on any input. */
export class MarkupScanner {
  readonly #pattern: RegExp;

  /** Markup of any other kind is read as text. */
  constructor(
    private readonly kinds: readonly MarkupKind[],
    private readonly unclosedEnd: UnclosedSectionEnd = "text-end",
  ) {
    this.#pattern = new RegExp(`<(?:${kinds.map((kind) => PATTERNS[kind]).join("|")})`, "g");
  }

  *scan(text: string): Generator<MarkupToken, void> {
    const neverClosed = new Set<SectionKind>();
    let markup = this.first(text, 0, neverClosed);
    for (; markup !== null; markup = this.first(text, markup.end, neverClosed)) yield markup;
  }

  /** Returns the first match of a global pattern that does not start in markup. */
  findOutside(text: string, pattern: RegExp): RegExpExecArray | null {
    let match = matchAt(pattern, text, 0);
    for (const { start, end } of this.scan(text)) {
      if (match === null || match.index < start) break;
      if (match.index < end) match = matchAt(pattern, text, end);
    }
    return match;
  }

  /**
   * Returns the first markup from `from` on. `neverClosed` has the kinds whose closer is known to be absent. Searching
   * for it again would take quadratic time.
   */
  first(text: string, from: number, neverClosed: Set<SectionKind> = new Set()): MarkupToken | null {
    const match = matchAt(this.#pattern, text, from);
    if (match === null) return null;
    let group = 1;
    while (match.at(group) === undefined) group++;
    const kind = this.kinds[group - 1];
    const start = match.index;
    const matchEnd = start + match[0].length;
    if (kind === "start-tag" || kind === "end-tag")
      return { kind, start, end: matchEnd, name: match[group], isClosed: text[matchEnd - 1] === ">" };
    const [end, isClosed] =
      kind === "declaration" ? endOfDeclaration(text, matchEnd) : this.#endOfSection(text, matchEnd, kind, neverClosed);
    return { kind, start, end, name: "", isClosed };
  }

  #endOfSection(text: string, from: number, kind: SectionKind, neverClosed: Set<SectionKind>): MarkupEnd {
    const { closer } = SECTIONS[kind];
    if (this.unclosedEnd === "next-markup") {
      const match = matchAt(EARLY_ENDS[kind], text, from);
      const end = match === null ? text.length : match.index + match[0].length;
      return [end, text.endsWith(closer, end)];
    }
    const index = neverClosed.has(kind) ? -1 : text.indexOf(closer, from);
    if (index >= 0) return [index + closer.length, true];
    neverClosed.add(kind);
    const lineEnd = this.unclosedEnd === "line-end" ? matchAt(/[\r\n]/g, text, from) : null;
    return [lineEnd?.index ?? text.length, false];
  }
}

type MarkupEnd = readonly [end: number, isClosed: boolean];

/** A DOCTYPE ends at its "[", so that the declarations of the internal subset are found one by one. */
function endOfDeclaration(text: string, from: number): MarkupEnd {
  for (let at = from; ;) {
    const next = matchAt(/["'<>[]/g, text, at);
    if (next === null || next[0] === "<") return [next?.index ?? text.length, false];
    if (next[0] === ">" || next[0] === "[") return [next.index + 1, true];
    at = Math.max(next.index, text.indexOf(next[0], next.index + 1)) + 1;
  }
}

/**
 * Returns the offset of the first character that is no white space and in no comment or instruction, or the text's end.
 */
export function skipMisc(text: string): number {
  return new MarkupScanner(["comment", "instruction"]).findOutside(text, /\S/g)?.index ?? text.length;
}
