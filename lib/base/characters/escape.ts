import { replaceInChunks } from "../text/strings";
import { UNEXPANDED } from "./normalize";

export type Quote = '"' | "'";

const REPLACEMENTS: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
  [UNEXPANDED]: "&",
};

const IN_TEXT = /[&<>\r]/g;
const IN_VALUE: Readonly<Record<Quote, RegExp>> = {
  '"': new RegExp(`[&<>"\\t\\n\\r${UNEXPANDED}]`, "g"),
  "'": new RegExp(`[&<>'\\t\\n\\r${UNEXPANDED}]`, "g"),
};

function escapeOf(character: string): string {
  return REPLACEMENTS[character];
}

/** Also escapes a carriage return, which would be read back as a line feed. */
export function escapeText(text: string): string {
  return replaceInChunks(text, IN_TEXT, escapeOf);
}

/** Also escapes tabs and line ends, which would be read back as spaces. The canonical form uses this for text too. */
export function escapeValue(value: string, quote: Quote = '"'): string {
  return replaceInChunks(value, IN_VALUE[quote], escapeOf);
}

/** A CDATA section has no escapes, so it has to end around a carriage return. */
export function escapeCdata(text: string): string {
  return replaceInChunks(text, /\r/g, "]]>&#13;<![CDATA[");
}

/** A system identifier has no escapes, and can hold only one kind of quote. */
export function quoteLiteral(text: string, preferred: Quote): string {
  const quote = !text.includes(preferred) ? preferred : preferred === '"' ? "'" : '"';
  return quote + text + quote;
}
