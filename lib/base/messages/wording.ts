// The parts of messages. Text from a document is cut to a bounded length, so that no input can make a message huge.

const MAX_NAME_LENGTH = 80;
const MAX_IDENTIFIER_LENGTH = 300;
const MAX_REASON_LENGTH = 1200;
const MAX_LISTED_ITEMS = 5;

/** Controls, line separators, direction overrides and lone surrogates, which could control or garble a terminal. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;

/** Characters that look like a plain space, or like nothing. Joiners are left out, as some scripts are full of them. */
const LOOKS_BLANK = /[\u00a0\u00ad\u2000-\u200b\u200e\u200f\u202f\u205f\u2060]/g;

/** Matches a text that has only spaces of any kind and zero-width characters. */
export const ONLY_INVISIBLE = /^[\s\p{Z}\p{Cf}\x7f-\x9f]*$/u;

/** Escapes every character that a terminal would not simply print. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${hex(character.charCodeAt(0), 4)}`);
}

/** For the lines of a file: escapes only control characters, and keeps tabs and line ends. */
export function printableLines(text: string): string {
  return text.replace(/(?![\t\n]|\r\n)\p{Cc}/gu, printable);
}

export function hex(value: number, width: number): string {
  return value.toString(16).toUpperCase().padStart(width, "0");
}

export function clip(text: string, length: number = MAX_NAME_LENGTH): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/\p{Cs}$/u, "")}…`;
}

export function quote(text: string): string {
  return `"${clip(text).replace(LOOKS_BLANK, (character) => `<${formatCodePoint(character)}>`)}"`;
}

function formatCodePoint(character: string): string {
  return `U+${hex(character.codePointAt(0) ?? 0, 4)}`;
}

/** Quotes a URL, a path or a public identifier, which a reader needs whole. */
export function quoteIdentifier(text: string): string {
  return `"${clipIdentifier(text)}"`;
}

/** For a URL or a path that stands in a sentence without quotes. */
export function clipIdentifier(text: string): string {
  return clip(text, MAX_IDENTIFIER_LENGTH);
}

/** For the reason of a resolver's refusal, which may repeat an identifier from the document. */
export function clipReason(text: string): string {
  return clip(text, MAX_REASON_LENGTH);
}

/** A schema's name for an element, without the namespace declaration that it may end with. */
export function bareName(name: string): string {
  return name.split(" ", 1)[0];
}

/** A name that starts with "*" is a schema's description of a wildcard. */
export function tag(name: string): string {
  return name.startsWith("*") ? name.slice(1) : `<${clip(bareName(name))}>`;
}

export function endTag(name: string): string {
  return `</${clip(bareName(name))}>`;
}

/** Returns "a, b or c", cut short if there are many. */
export function anyOf<T = string>(items: readonly T[], show: (item: T) => string): string {
  const shown = items.slice(0, items.length > MAX_LISTED_ITEMS + 1 ? MAX_LISTED_ITEMS : undefined).map(show);
  if (shown.length < items.length) shown.push(`one of ${items.length - shown.length} more`);
  const last = shown.pop() ?? "";
  return shown.length === 0 ? last : `${shown.join(", ")} or ${last}`;
}

export function describeCharacter(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  const number = formatCodePoint(character);
  if (character === " ") return "a space";
  if (character === "\n" || character === "\r") return "a line end";
  if (/[\p{C}\p{Z}]/u.test(character)) return number;
  if (character === '"') return `'"'`;
  return codePoint < 0x80 ? `"${character}"` : `"${character}" (${number})`;
}

/** Returns the message of whatever was thrown. `instanceof` would miss an error from another realm. */
export function describeError(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}

/** Returns "1 file" or "2 files". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
