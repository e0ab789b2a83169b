import type { Edition } from "../../base/characters/characters";
import { isName, isQualifiedName } from "../../base/characters/names";
import { quote } from "../../base/messages/wording";
import { spaceAfter } from "../../base/text/whitespace";

// The XPointer Framework, with the element() scheme: all that XInclude requires.

const ADVICE = "write an ID, or a path such as element(/1/2)";

/** A path to an element, from the document or from an ID. */
interface ElementPath {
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

/**
 * Pointer ::= Shorthand | SchemeBased
 * SchemeBased ::= PointerPart (S? PointerPart)*
 * PointerPart ::= SchemeName '(' SchemeData ')'
 */
export function parsePointer(text: string, edition: Edition): Pointer {
  if (isNcName(text, edition)) return { paths: [{ id: text, steps: [] }], problem: null };
  const paths: ElementPath[] = [];
  let problem: string | null = null;
  for (let start = 0; ;) {
    const open = text.indexOf("(", start);
    const close = open < 0 ? -1 : endOfSchemeData(text, open);
    const [scheme, data] = [text.slice(start, open), text.slice(open + 1, close)];
    if (close < 0 || !isName(scheme, edition) || !isQualifiedName(scheme, edition))
      return { paths: [], problem: `it is no pointer; ${ADVICE}` };
    if (scheme === "element") {
      const path = elementSchemeData(data, edition);
      if (path !== null) paths.push(path);
      else problem ??= `${quote(data)} is no path; write one such as element(/1/2) or element(intro/2)`;
    } else if (scheme !== "xmlns") {
      problem ??= `the scheme ${quote(scheme)} is not supported; ${ADVICE}`;
    }
    if (close === text.length - 1) return { paths, problem };
    start = spaceAfter(text, close + 1);
  }
}

/**
 * Returns the index of the parenthesis that closes the one at `open`, or -1.
 * EscapedData ::= NormalChar | '^(' | '^)' | '^^' | '(' SchemeData ')'
 */
function endOfSchemeData(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "^" && !/[()^]/.test(text.charAt(++at))) break;
    if (character === "(") depth++;
    if (character === ")" && --depth === 0) return at;
  }
  return -1;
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
