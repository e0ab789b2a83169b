import { Is } from "../base/characters/characters";
import { Unit } from "../base/characters/units";
import type { Related } from "../base/diagnostics/finding";
import { endTag, quote, tag } from "../base/messages/wording";
import { referenceTo } from "../schema/dtd/declarations";
import { attValue } from "./attribute-value";
import { spanIn } from "./input";
import { eq, S } from "./markup";
import type { Name } from "./name-table";
import { atName, name } from "./names";
import type { Parser } from "./parser";

/**
 * [40] STag ::= '<' Name (S Attribute)* S? '>'
 *
 * Opens an element, unless the tag turns out at its end to be an EmptyElemTag. Returns the element's name.
 */
export function sTag(p: Parser): Name {
  const start = p.pos++;
  const element = p.nameInTag() ?? strayLessThan(p, start);
  if (p.openNames.length >= p.limits.maxDepth) p.exceed("maxDepth", "elements are nested too deeply", p.span(start));
  p.builder.startElement(element, start);
  p.tagCount++;

  let beforeSpace = p.pos;
  while (S(p) && attribute(p, element)) beforeSpace = p.pos;
  if (p.eatUnit(Unit.Greater)) {
    p.builder.endStartTag(p.pos - 1 - beforeSpace);
    p.openNames.push(element);
    p.openStarts.push(start);
  } else if (p.peek() === Unit.Slash) {
    emptyElemTag(p);
  } else if (p.pos > beforeSpace) {
    p.expected('an attribute, ">" or "/>"');
  } else {
    p.expected(atName(p) ? "a space between attributes" : 'a space, ">" or "/>" in the tag');
  }
  return element;
}

/**
 * [44] EmptyElemTag ::= '<' Name (S Attribute)* S? '/>'
 *
 * `sTag` has read all that the two have in common.
 */
function emptyElemTag(p: Parser): void {
  p.pos += "/".length;
  if (!p.eatUnit(Unit.Greater)) p.expected('">" after "/"');
  p.builder.endEmptyElement();
}

/**
 * [41] Attribute ::= Name Eq AttValue
 *
 * Returns false if no attribute is next.
 */
function attribute(p: Parser, element: Name): boolean {
  const start = p.pos;
  const attributeName = p.nameInTag();
  if (attributeName === null) return false;
  checkUnique(p, element, attributeName, start);
  eq(p);
  const valueStart = p.pos + 1;
  p.builder.attribute(attributeName, start, valueStart, attValue(p, false));
  return true;
}

/** [42] ETag ::= '</' Name S? '>' */
export function eTag(p: Parser): void {
  const start = p.pos;
  if (p.openNames.length === p.input.elementsOutside) closesOuterElement(p);
  p.pos += "</".length;
  if (!p.eatName(innermostName(p).text)) mismatch(p, start);
  const beforeSpace = p.pos;
  S(p);
  if (!p.eatUnit(Unit.Greater)) p.expected('">" to close the end tag');
  p.builder.endElement(p.pos - 1 - beforeSpace);
  p.openNames.pop();
  p.openStarts.pop();
}

/** WFC: Unique Att Spec */
function checkUnique(p: Parser, element: Name, attributeName: Name, start: number): void {
  if (attributeName.lastTag === p.tagCount) duplicateAttribute(p, element, attributeName, start);
  attributeName.lastTag = p.tagCount;
  attributeName.lastStart = start;
}

export function innermostName({ openNames }: Parser): Name {
  return openNames[openNames.length - 1];
}

/** Where the innermost open element starts, which may be outside the current entity. */
export function openedAt(p: Parser): Related {
  const index = p.openNames.length - 1;
  let { input } = p;
  while (input.elementsOutside > index && input.outer !== null) input = input.outer;
  const start = p.openStarts[index];
  return { message: `${tag(p.openNames[index].text)} starts`, span: spanIn(input, start, start) };
}

function strayLessThan(p: Parser, start: number): never {
  if (p.peek() === Unit.End) p.expected("the name of an element");
  const other = (p.classes[p.peek()] & Is.Name) === 0 ? "" : `, as a name cannot start with ${quote(p.text[p.pos])}`;
  const message = `"<" must be followed by the name of an element${other}; write "&lt;" for the character itself`;
  return p.fail("unescaped-less-than", message, start);
}

function duplicateAttribute(p: Parser, element: Name, { text, lastStart }: Name, start: number): never {
  const message = `${tag(element.text)} has the attribute ${quote(text)} twice; remove one`;
  const first = { message: "first given", span: p.span(lastStart, lastStart) };
  return p.fail("duplicate-attribute", message, start, p.pos, first);
}

/** WFC: Element Type Match */
function mismatch(p: Parser, start: number): never {
  const open = innermostName(p).text;
  const found = name(p, `the name in the end tag ${endTag(open)}`);
  const span = p.span(start, p.peek() === Unit.Greater ? p.pos + 1 : p.pos);
  const message = `the end tag ${endTag(found)} does not match the open element ${tag(open)}; expected ${endTag(open)}`;
  return p.report({ code: "mismatched-end-tag", message, span, related: openedAt(p), expected: [open] });
}

function closesOuterElement(p: Parser): never {
  const { entity } = p.input;
  if (entity === null) p.fail("mismatched-end-tag", "this end tag has no start tag; remove it", p.pos, p.pos + 2);
  const message = `${referenceTo(entity)} has an end tag for an element that starts outside it; an element must start and end in the same entity`;
  return p.fail("unbalanced-entity", message, p.pos, p.pos + 2, openedAt(p));
}
