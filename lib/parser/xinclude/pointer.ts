import type { Edition } from "../../base/characters/characters";
import { isName, isQualifiedName } from "../../base/characters/names";
import { quote } from "../../base/messages/wording";
import { spaceAfter } from "../../base/text/whitespace";

// The XPointer Framework, with the element() scheme: all that XInclude requires.

/** A path to an element, from the document or from an ID. */
export interface ElementPath {
  readonly id: string | null;
  /** Each step is a position among child elements, starting at 1. */
  readonly steps: readonly number[];
}

export interface Pointer {
  /** The first path that leads to an element wins. */
  readonly paths: readonly ElementPath[];
  /** Why a part of the pointer was skipped, if one was. */
  readonly problem: string | null;
}

interface PointerPart {
  readonly scheme: string;
  readonly data: string;
  readonly end: number;
}

/**
 * Pointer ::= Shorthand | SchemeBased
 * SchemeBased ::= PointerPart (S? PointerPart)*
 */
export function parsePointer(text: string, edition: Edition): Pointer {
  if (isNcName(text, edition)) return { paths: [{ id: text, steps: [] }], problem: null };
  const paths: ElementPath[] = [];
  let problem: string | null = null;
  for (let start = 0; ;) {
    const part = pointerPart(text, start, edition);
    if (part === null) return { paths: [], problem: "it is no pointer; write an ID, or a path such as element(/1/2)" };
    const path = part.scheme === "element" ? elementSchemeData(part.data, edition) : null;
    if (path !== null) paths.push(path);
    else if (part.scheme !== "xmlns") problem ??= whySkipped(part);
    if (part.end === text.length) return { paths, problem };
    start = spaceAfter(text, part.end);
  }
}

/**
 * PointerPart ::= SchemeName '(' SchemeData ')'
 * EscapedData ::= NormalChar | '^(' | '^)' | '^^' | '(' SchemeData ')'
 */
function pointerPart(text: string, start: number, edition: Edition): PointerPart | null {
  const open = text.indexOf("(", start);
  const scheme = open < 0 ? "" : text.slice(start, open);
  if (!isName(scheme, edition) || !isQualifiedName(scheme, edition)) return null;
  for (let at = open, depth = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "^" && !/[()^]/.test(text.charAt(++at))) return null;
    if (character === "(") depth++;
    if (character === ")" && --depth === 0) return { scheme, data: text.slice(open + 1, at), end: at + 1 };
  }
  return null;
}

/**
 * ElementSchemeData ::= (NCName ChildSequence?) | ChildSequence
 * ChildSequence ::= ('/' [1-9] [0-9]*)+
 */
function elementSchemeData(data: string, edition: Edition): ElementPath | null {
  const [id, ...steps] = data.split("/");
  const isValid =
    (id === "" ? steps.length > 0 : isNcName(id, edition)) && steps.every((step) => /^[1-9]\d*$/.test(step));
  return isValid ? { id: id || null, steps: steps.map(Number) } : null;
}

function isNcName(text: string, edition: Edition): boolean {
  return isName(text, edition) && !text.includes(":");
}

function whySkipped({ scheme, data }: PointerPart): string {
  return scheme === "element"
    ? `${quote(data)} is no path; write one such as element(/1/2) or element(intro/2)`
    : `the scheme ${quote(scheme)} is not supported; write an ID, or a path such as element(/1/2)`;
}
