import { replaceInChunks, StringBuilder } from "../text/strings";

/** The entities that every document has (4.6). */
export const PREDEFINED_ENTITIES: ReadonlyMap<string, string> = new Map([
  ["lt", "<"],
  ["gt", ">"],
  ["amp", "&"],
  ["apos", "'"],
  ["quot", '"'],
]);

/**
 * Stands for the "&" of a reference that stays unexpanded in an attribute value. No document can hold this
 * character, so the serializer can tell such a reference from an escaped ampersand.
 */
export const UNEXPANDED = "\uffff";
const UNEXPANDED_PATTERN = new RegExp(UNEXPANDED, "g");

/** Returns an attribute value as users see it, with the "&" of each unexpanded reference put back. */
export function restoreAmpersands(value: string): string {
  return value.includes(UNEXPANDED) ? replaceInChunks(value, UNEXPANDED_PATTERN, "&") : value;
}

/** 2.11 End-of-Line Handling */
export function normalizeLineEnds(text: string): string {
  return text.includes("\r") ? replaceInChunks(text, /\r\n?/g, "\n") : text;
}

/** 3.3.3, for every attribute: literal white space becomes spaces. */
function whitespaceToSpaces(text: string): string {
  return /[\t\n\r]/.test(text) ? replaceInChunks(text, /[\t\n\r]/g, " ") : text;
}

/** 3.3.3, for an attribute value, or a part of it, that refers to no declared entity. */
export function normalizeValue(text: string): string {
  return replaceReferences(whitespaceToSpaces(text));
}

/** 3.3.3, for attributes that are not CDATA. Only #x20 counts, so `trim` would be wrong. */
export function collapseSpaces(value: string): string {
  if (!value.includes(" ")) return value;
  const single = replaceInChunks(value, / {2,}/g, " ");
  return single.slice(single.startsWith(" ") ? 1 : 0, single.endsWith(" ") ? -1 : undefined);
}

/** 4.2.2: how public identifiers are compared. */
export function normalizePublicId(id: string): string {
  return collapseSpaces(whitespaceToSpaces(id));
}

/** Returns the code point of a character reference. `body` is the text between "&" and ";". */
export function referencedCodePoint(body: string): number {
  return body[1] === "x" ? parseInt(body.slice(2), 16) : parseInt(body.slice(1), 10);
}

/** An internal entity whose replacement text is only characters, and so becomes part of the text that refers to it. */
export interface TextEntity {
  readonly text: string;
  /** What each reference to the entity costs against `maxExpansionRatio`. */
  readonly cost: number;
}

/** Replaces character references, predefined entities and `entities` in text that the parser has already checked. */
export function replaceReferences(text: string, entities?: ReadonlyMap<string, TextEntity> | null): string {
  if (!text.includes("&")) return text;
  const result = new StringBuilder();
  let done = 0;
  for (let start = text.indexOf("&"); start >= 0; start = text.indexOf("&", done)) {
    const end = text.indexOf(";", start);
    const body = text.slice(start + 1, end);
    const character =
      PREDEFINED_ENTITIES.get(body) ?? entities?.get(body)?.text ?? String.fromCodePoint(referencedCodePoint(body));
    result.append(text.slice(done, start) + character);
    done = end + 1;
  }
  return result.toString() + text.slice(done);
}
