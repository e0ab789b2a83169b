import { matchAt } from "../../base/text/layout";

/** Where a character of markup stands, which decides how it can be escaped. A quote stands for a value in it. */
export type Context = "text" | "tag" | '"' | "'" | "comment" | "instruction" | "cdata";

/** Characters in one context, and the delimiter that leads on to the `next`. The last of a text has the delimiter "". */
export interface Run {
  readonly context: Context;
  readonly text: string;
  readonly delimiter: string;
  readonly next: Context;
}

const DELIMITERS: Readonly<Record<Context, RegExp>> = {
  text: /<(?:!--|!\[CDATA\[|\?)?/g,
  tag: /["'>]/g,
  '"': /"/g,
  "'": /'/g,
  comment: /-->/g,
  instruction: /\?>/g,
  cdata: /]]>/g,
};

const OPENERS: Readonly<Partial<Record<string, Context>>> = {
  "<": "tag",
  "<!--": "comment",
  "<![CDATA[": "cdata",
  "<?": "instruction",
  '"': '"',
  "'": "'",
};

/** Splits markup that starts in the context `first`. It checks nothing. */
export function runsOf(markup: string, first: Context): Run[] {
  const runs: Run[] = [];
  for (let [start, context] = [0, first]; ;) {
    const match = matchAt(DELIMITERS[context], markup, start);
    const delimiter = match?.[0] ?? "";
    const end = match?.index ?? markup.length;
    const next: Context = match === null ? context : isValue(context) ? "tag" : (OPENERS[delimiter] ?? "text");
    runs.push({ context, text: markup.slice(start, end), delimiter, next });
    if (match === null) return runs;
    [start, context] = [end + delimiter.length, next];
  }
}

export function isValue(context: Context): context is '"' | "'" {
  return context === '"' || context === "'";
}
