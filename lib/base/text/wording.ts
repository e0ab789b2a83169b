const LONGEST_NAME = 80;
const LONGEST_IDENTIFIER = 300;
const LONGEST_REASON = 1200;
const LONGEST_LIST = 5;

/** Controls, line separators, direction overrides and half pairs: what could drive or garble a terminal. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;

/** What looks like a plain space, or like nothing. Joiners are left out, as some scripts are full of them. */
const UNSEEN = /[\u00a0\u00ad\u2000-\u200b\u200e\u200f\u202f\u205f\u2060]/g;

/** A text of nothing but spaces of any kind, and characters that have no width. */
export const INVISIBLE = /^[\s\p{Z}\p{Cf}\x7f-\x9f]*$/u;

/** `text` with every character that a terminal would not simply print written as an escape. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character: string): string => `\\u${hex(character.charCodeAt(0), 4)}`);
}

/** The same for the lines of a file, which keep their tabs, their ends and all that is text in some script. */
export function printableLines(text: string): string {
  return text.replace(/(?![\t\n]|\r\n)\p{Cc}/gu, printable);
}

export function hex(value: number, width: number): string {
  return value.toString(16).toUpperCase().padStart(width, "0");
}

export function clip(text: string, length: number = LONGEST_NAME): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/\p{Cs}$/u, "")}…`;
}

export function quote(text: string): string {
  return `"${clip(text).replace(UNSEEN, (character: string): string => `<${codePointOf(character)}>`)}"`;
}

function codePointOf(character: string): string {
  return `U+${hex(character.codePointAt(0) ?? 0, 4)}`;
}

/** Quotes a URL, a path or a public identifier, which a reader needs whole. */
export function quoteIdentifier(text: string): string {
  return `"${clipIdentifier(text)}"`;
}

/** A URL or a path in a sentence. */
export function clipIdentifier(text: string): string {
  return clip(text, LONGEST_IDENTIFIER);
}

/** What a resolver says, which may well repeat what a document asked it for. */
export function clipReason(text: string): string {
  return clip(text, LONGEST_REASON);
}

export function tag(name: string): string {
  return `<${clip(name)}>`;
}

export function endTag(name: string): string {
  return `</${clip(name)}>`;
}

/** "a, b or c", cut short if there are many. */
export function anyOf(items: readonly string[], show: (item: string) => string): string {
  const shown = items.slice(0, items.length > LONGEST_LIST + 1 ? LONGEST_LIST : undefined).map(show);
  if (shown.length < items.length) shown.push(`one of ${items.length - shown.length} more`);
  const last = shown.pop() ?? "";
  return shown.length === 0 ? last : `${shown.join(", ")} or ${last}`;
}

export function describeCharacter(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  const number = codePointOf(character);
  if (character === " ") return "a space";
  if (character === "\n" || character === "\r") return "a line end";
  if (/[\p{C}\p{Z}]/u.test(character)) return number;
  if (character === '"') return `'"'`;
  return codePoint < 0x80 ? `"${character}"` : `"${character}" (${number})`;
}

/** The message of whatever was thrown. Errors from another realm fail `instanceof`, so this goes by shape. */
export function describeError(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
