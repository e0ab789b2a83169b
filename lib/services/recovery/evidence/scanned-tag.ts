import { MarkupScanner } from "../../../base/markup/scanner";
import { matchAt } from "../../../base/text/whitespace";
import { matchEnd, matchesAt, NAME, searching, sticky } from "../patterns";

const SPACE = String.raw`[ \t\r\n]`;
const ATTRIBUTE = String.raw`(${NAME})${SPACE}*=${SPACE}*("[^"<]*"|'[^'<]*')`;
const ATTRIBUTES = searching`(?<=${SPACE})${ATTRIBUTE}`;
const TAG = sticky`<(/?)(${NAME})(?:${SPACE}+${ATTRIBUTE})*(${SPACE}*)(/?)>`;
const SECTION_SCANNER = new MarkupScanner(["comment", "cdata", "instruction"]);
/** Anything in angle brackets, where a quoted value may hold ">". */
const BRACKETED = /<[^\s<>"'=](?:[^<>"']|"[^"<]*"|'[^'<]*')*>/y;
const START_OF_MARKUP = sticky`<(?:[!?]|/?${NAME}(?:\s+${NAME}\s*=|\s*/?>))`;
/** How many characters of the text on each side of a tag are examined. */
export const CONTEXT_LENGTH = 400;

/** A well-formed tag that is read without the parser: a tag ahead of the cursor, or a tag that a fix would make. */
export interface ScannedTag {
  readonly kind: "start" | "end" | "empty";
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly attributes: readonly ScannedAttribute[];
  /** The white space before its ">" or "/>". */
  readonly space: string;
}

export interface ScannedAttribute {
  readonly name: string;
  readonly value: string;
  /** The offset after the opening quote. */
  readonly valueStart: number;
}

/** A quick test, which also passes an end tag with attributes. */
export function mayBeTagAt(text: string, start: number): boolean {
  return matchesAt(TAG, text, start);
}

export function tagAt(text: string, start: number): ScannedTag | null {
  const match = matchAt(TAG, text, start);
  if (match === null) return null;
  const [whole, firstSlash, name, , , space, lastSlash] = match;
  const hasAttributes = match.at(3) !== undefined;
  if (firstSlash !== "" && (hasAttributes || lastSlash !== "")) return null;
  const attributes = (hasAttributes ? [...whole.matchAll(ATTRIBUTES)] : []).map(
    ({ 0: { length }, 1: attribute, 2: quoted, index }): ScannedAttribute => ({
      name: attribute,
      value: quoted.slice(1, -1),
      valueStart: start + index + length - quoted.length + 1,
    }),
  );
  const kind = firstSlash !== "" ? "end" : lastSlash !== "" ? "empty" : "start";
  return { kind, name, start, end: start + whole.length, attributes, space };
}

/** Returns the text from the previous markup up to `end`. Markup that is not closed counts as text, with its "<". */
export function textBefore(text: string, end: number): string {
  const context = text.slice(Math.max(0, end - CONTEXT_LENGTH), end);
  const last = Math.max(0, context.lastIndexOf("<"));
  const section = SECTION_SCANNER.first(context, last);
  return context.slice(section?.isClosed === true ? section.end : (matchEnd(BRACKETED, context, last) ?? last));
}

/** Returns the text from `start` up to the next "<". */
export function textAfter(text: string, start: number): string {
  return text.slice(start, start + CONTEXT_LENGTH).split("<", 1)[0];
}

/**
 * Whether a text has a "<" or ">" left over from a tag. An operator, an arrow or the partner of "&lt;" does not count.
 */
export function hasLooseBracket(text: string): boolean {
  return /[<>]/.test(text.replace(/&lt;[^<>]*>|\s[-=]{0,2}>[>=]?\s|\]\]>/g, ""));
}

export function isBrokenMarkupAt(text: string, offset: number): boolean {
  return text[offset] === "<" && !matchesAt(START_OF_MARKUP, text, offset);
}
