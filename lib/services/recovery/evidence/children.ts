import { type Child, TEXT } from "../../../tree/children";
import { Row } from "../../../tree/rows";
import type { Recovery } from "../recovery";
import { textAfter, textBefore } from "./scanned-tag";

export function includesChild(children: readonly Child[], name: string): boolean {
  return children.some((child) => child.name === name);
}

export function holdsText(r: Recovery, element: string): boolean {
  return r.node(Row.None, element).holdsText;
}

/** Whether a "<" or "&" would be the only text in an element that holds elements, which makes it a stray key. */
export function isAloneAmongElements(r: Recovery, start: number, end: number): boolean {
  const { text, mark } = r.p;
  const [before, after] = [textBefore(text, start), textAfter(text, end)];
  const isInTag = text[mark] === "<" && mark < start;
  if (isInTag || /\S/.test(before + after)) return false;
  if (!r.allowsText) return true;
  const children = r.innermost.lastChildren();
  const hasElements = children.length > 0 || text[end + after.length + 1] !== "/";
  const joinsElementsLikeWord = before === " " && after === " ";
  if (!hasElements || includesChild(children, TEXT) || joinsElementsLikeWord) return false;
  return !r.innermost.model.isStrict;
}
