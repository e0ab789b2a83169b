import { fail, type Related } from "../diagnostics/finding";
import { referenceTo } from "../dtd/declarations";
import { Is, Unit } from "../input/characters";
import { sameName } from "../input/units";
import { endTag, quote, tag } from "../text/wording";
import { Info, Kind } from "../tree/rows";
import { attValue, skipValueText } from "./attribute-value";
import { defaultsCost } from "./budget";
import { atQuote, eq } from "./markup";
import { NO_NAME } from "./name-index";
import { atName, name, nameId } from "./names";
import type { Parser } from "./parser";

/**
 * [40] STag         ::= '<' Name (S Attribute)* S? '>'
 * [44] EmptyElemTag ::= '<' Name (S Attribute)* S? '/>'
 */
export function sTag(p: Parser): void {
  const { table } = p;
  const start = p.pos++;
  const id = nameId(p);
  if (id === NO_NAME) strayLessThan(p, start);
  if (p.depth >= p.maxDepth) p.exceed("maxDepth", "elements are nested too deeply", p.span(start));
  if (p.names.defaultCosts[id] !== 0) countDefaults(p, id, start);
  const element = table.append(Kind.Element | (id << Info.NameShift), p.parent, start + 1, p.startPosition(start), 0);

  for (;;) {
    const afterLast = p.pos;
    const unit = p.skip(Is.Space);
    if (unit === Unit.Greater) {
      p.pos++;
      p.parent = element;
      p.depth++;
      return;
    }
    if (unit === Unit.Slash) {
      p.pos++;
      if (!p.eatUnit(Unit.Greater)) p.expected('">" after "/"');
      table.close(element, p.endPosition());
      return;
    }
    if (p.pos === afterLast) p.expected(atName(p) ? "a space between attributes" : 'a space, ">" or "/>" in the tag');
    attribute(p, element);
  }
}

/** [41] Attribute ::= Name Eq AttValue */
function attribute(p: Parser, element: number): void {
  const { table } = p;
  const start = p.pos;
  const id = nameId(p);
  if (id === NO_NAME) p.expected('an attribute, ">" or "/>"');
  const { lastOwners } = p.names;
  if (lastOwners[id] === element) duplicateAttribute(p, element, id, start);
  lastOwners[id] = element;
  eq(p);

  const info = Kind.Attribute | (id << Info.NameShift);
  const { base, origin } = p.input;
  const opening = p.pos;
  if (origin === null && atQuote(p)) {
    const quoteMark = p.units[p.pos++];
    const flags = skipValueText(p, quoteMark);
    if (p.eatUnit(quoteMark)) {
      table.append(info | flags, element, base + opening + 1, base + start, base + p.pos);
      return;
    }
    p.pos = opening;
  }
  const value = attValue(p, table.count);
  table.appendStored(info, element, value, p.startPosition(start), p.endPosition());
}

/** [42] ETag ::= '</' Name S? '>' */
export function eTag(p: Parser): void {
  const { table, parent: element, pos: start } = p;
  if (element === p.input.context) closesOuterElement(p);
  const { length } = table.name(element);
  const nameEnd = start + 2 + length;
  const opened = table.link(element);
  if (p.units[nameEnd] === Unit.Greater && sameName(p.view, opened, start + 2, length)) p.pos = nameEnd + 1;
  else unusualETag(p);
  table.close(element, p.endPosition());
  p.names.noteEndTag(table.nameId(element));
  p.parent = table.parent(element);
  p.depth--;
}

function unusualETag(p: Parser): void {
  const start = p.pos;
  const open = p.table.name(p.parent);
  p.pos += "</".length;
  const found = name(p, `the name in the end tag ${endTag(open)}`);
  if (found !== open) mismatch(p, found, start);
  p.skipSpace();
  p.expect(">", "to close the end tag");
}

/** A default is not stored for each element, but each reader meets it again, so each counts as expansion. */
function countDefaults(p: Parser, id: number, start: number): void {
  const { defaultCosts, names } = p.names;
  if (defaultCosts[id] < 0) {
    const attributes = p.dtd?.declarations.attributes.get(names[id]);
    defaultCosts[id] = attributes === undefined ? 0 : defaultsCost(attributes);
  }
  if (defaultCosts[id] > 0) p.spend(defaultCosts[id], start);
}

export function openedAt(p: Parser): Related {
  return { message: `${tag(p.table.name(p.parent))} starts`, span: p.table.span(p.parent) };
}

function strayLessThan(p: Parser, start: number): never {
  if (p.atEnd() || p.peek() === Unit.End) p.expected("the name of an element");
  const other = (p.classes[p.peek()] & Is.Name) === 0 ? "" : `, as a name cannot start with ${quote(p.text[p.pos])}`;
  return p.fail(
    "unescaped-less-than",
    `"<" must be followed by the name of an element${other}; write "&lt;" for the character itself`,
    start,
  );
}

function duplicateAttribute(p: Parser, element: number, id: number, start: number): never {
  const { table } = p;
  let first = element + 1;
  while (table.nameId(first) !== id) first++;
  const message = `${tag(table.name(element))} has the attribute ${quote(table.name(first))} twice; remove one`;
  return p.fail("duplicate-attribute", message, start, p.pos, { message: "first given", span: table.span(first) });
}

function mismatch(p: Parser, found: string, start: number): never {
  const open = p.table.name(p.parent);
  const span = p.span(start, p.peek() === Unit.Greater ? p.pos + 1 : p.pos);
  const message = `the end tag ${endTag(found)} does not match the open element ${tag(open)}; expected ${endTag(open)}`;
  return fail({ code: "mismatched-end-tag", message, span, related: openedAt(p), expected: [open] });
}

function closesOuterElement(p: Parser): never {
  const { entity } = p.input;
  const message = `${entity === null ? "the entity" : referenceTo(entity)} has an end tag for an element that starts outside it; an element must start and end in the same entity`;
  return p.fail("unbalanced-entity", message, p.pos, p.pos + 2, openedAt(p));
}
