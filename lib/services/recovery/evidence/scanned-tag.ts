import { matchAt } from "../../../base/text/layout";
import { NAME, searching, sticky } from "../patterns";

const SPACE = String.raw`[ \t\r\n]`;
const ATTRIBUTE = String.raw`(${NAME})${SPACE}*=${SPACE}*("[^"<]*"|'[^'<]*')`;
const ATTRIBUTES = searching`(?<=${SPACE})${ATTRIBUTE}`;
const TAG = sticky`<(/?)(${NAME})(?:${SPACE}+${ATTRIBUTE})*(${SPACE}*)(/?)>`;
/** Any markup, where a value may hold ">". */
const MARKUP = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<[^\s<>"'=](?:[^<>"']|"[^"<]*"|'[^'<]*')*>/y;
const START_OF_MARKUP = sticky`<(?:[!?]|/?${NAME}(?:\s+${NAME}\s*=|\s*/?>))`;
/** How far text is searched for the markup before it, and for scraps. */
export const REACH = 400;

/** A well-formed tag in a text that the grammar has not read: one that lies ahead, or one that a fix would make. */
export interface WrittenTag {
  readonly kind: "start" | "end" | "empty";
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly attributes: readonly WrittenAttribute[];
  /** The white space before its ">" or "/>". */
  readonly space: string;
}

export interface WrittenAttribute {
  readonly name: string;
  readonly value: string;
  /** Where the value starts, after its quote. */
  readonly valueStart: number;
}

export function isTagAt(text: string, start: number): boolean {
  TAG.lastIndex = start;
  return TAG.test(text);
}

export function tagAt(text: string, start: number): WrittenTag | null {
  const match = matchAt(TAG, text, start);
  if (match === null) return null;
  const [whole, opener, name, , , space, closer] = match;
  const hasAttributes = match.at(3) !== undefined;
  if (opener !== "" && (hasAttributes || closer !== "")) return null;
  const attributes = (hasAttributes ? [...whole.matchAll(ATTRIBUTES)] : []).map(
    ({ 0: { length }, 1: attribute, 2: quoted, index }): WrittenAttribute => ({
      name: attribute,
      value: quoted.slice(1, -1),
      valueStart: start + index + length - quoted.length + 1,
    }),
  );
  const kind = opener !== "" ? "end" : closer !== "" ? "empty" : "start";
  return { kind, name, start, end: start + whole.length, attributes, space };
}

/** The text between the markup before `end` and `end`, as far as it is within reach. It has the "<" of markup that does not end. */
export function textBefore(text: string, end: number): string {
  const near = text.slice(Math.max(0, end - REACH), end);
  const last = Math.max(0, near.lastIndexOf("<"));
  return near.slice(last + (matchAt(MARKUP, near, last)?.[0].length ?? 0));
}

/** The text between `start` and the next "<", as far as it is within reach. */
export function textAfter(text: string, start: number): string {
  return text.slice(start, start + REACH).split("<", 1)[0];
}

/** Whether a text has a bracket of a tag in it. An operator, an arrow and the partner of an escaped "<" are none. */
export function hasScrap(text: string): boolean {
  return /[<>]/.test(text.replace(/&lt;[^<>]*>|\s[-=]{0,2}>[>=]?\s|\]\]>/g, ""));
}

/** Whether a "<" stands at `at` that starts no sound markup. */
export function startsNoMarkup(text: string, at: number): boolean {
  return text[at] === "<" && matchAt(START_OF_MARKUP, text, at) === null;
}
