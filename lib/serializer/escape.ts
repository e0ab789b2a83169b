import { UNEXPANDED } from "../input/normalize";

const REPLACEMENTS: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
  [UNEXPANDED]: "&",
};

const IN_TEXT = /[&<>\r]/g;
const IN_VALUE = new RegExp(`[&<>"\\t\\n\\r${UNEXPANDED}]`, "g");

function replacement(character: string): string {
  return REPLACEMENTS[character];
}

/** A literal carriage return would be read back as a line feed. */
export function escapeText(text: string): string {
  return text.replace(IN_TEXT, replacement);
}

/** Literal white space would be read back as spaces. The canonical form escapes text this way too. */
export function escapeValue(value: string): string {
  return value.replace(IN_VALUE, replacement);
}

/** A system identifier has no escapes, and can hold only one kind of quote. */
export function quoteLiteral(text: string, preferred: '"' | "'"): string {
  const quote = !text.includes(preferred) ? preferred : preferred === '"' ? "'" : '"';
  return quote + text + quote;
}
