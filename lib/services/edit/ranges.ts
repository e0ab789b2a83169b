import { fail } from "../../base/diagnostics/finding";
import type { Span } from "../../base/text/source";
import { clip, tag } from "../../base/text/wording";
import { Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";

// Where nodes are written in the document's own text. Positions in that text are also its offsets.

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Whether a node starts in the document itself, and not in an entity. */
export function isOwn(table: NodeTable, row: number): boolean {
  return !table.has(row, Flag.FromEntity) && isInDocument(table, table.start(row));
}

/** Null for a node of an entity. A text has its references, unless one of them stands for other nodes too. */
export function rangeOf(table: NodeTable, row: number): Range | null {
  if (table.included?.has(row) === true) return null;
  const [start, end] = [table.start(row), table.end(row)];
  if (table.kind(row) !== Kind.Text) return isOwn(table, row) ? { start, end } : null;
  if (!isOwn(table, table.parent(row))) return null;
  const [from, to] = [startOfText(table, row), endOfText(table, row)];
  return from === null || to === null ? null : { start: from, end: to };
}

export function requireRange(table: NodeTable, row: number): Range {
  const range = rangeOf(table, row);
  if (range !== null) return range;
  const span = placeOf(table, row);
  if (isIncluded(table, row)) {
    const message = `${describe(table, row)} is included, so it cannot be changed in this document; change it where it is written, or parse without the option xinclude`;
    fail({ code: "change-in-entity", message, span });
  }
  const name = table.sources.referenceAt(span.source, span.start);
  const entity = table.has(row, Flag.FromEntity) && name !== null ? `the entity &${clip(name)};` : "an entity";
  const problem =
    table.kind(row) === Kind.Text && isOwn(table, table.parent(row))
      ? `this text shares ${entity} with other nodes`
      : `${describe(table, row)} comes from ${entity}`;
  const message = `${problem}, so it cannot be changed in the document; change the entity, or replace the children of the element that refers to it`;
  return fail({ code: "change-in-entity", message, span });
}

/** `Row.None` if the document has none. */
export function doctypeRow(table: NodeTable): number {
  let row = table.firstChild(Row.Document);
  while (row !== Row.None && table.kind(row) !== Kind.Doctype) row = table.nextSibling(row);
  return row;
}

/** Where an error about a node points. */
export function placeOf(table: NodeTable, row: number): Span {
  return table.kind(row) === Kind.Element ? table.tagName(row) : table.span(row);
}

export function describe(table: NodeTable, row: number): string {
  switch (table.kind(row)) {
    case Kind.Element:
      return tag(table.name(row));
    case Kind.Comment:
      return "this comment";
    case Kind.Instruction:
      return "this processing instruction";
    case Kind.Doctype:
      return "the DOCTYPE";
    default:
      return "this text";
  }
}

function isIncluded(table: NodeTable, node: number): boolean {
  let row = node;
  while (row !== Row.None && table.included?.has(row) === false) row = table.parent(row);
  return row !== Row.None && table.included !== null;
}

function isInDocument(table: NodeTable, position: number): boolean {
  return position <= table.end(Row.Document);
}

function startOfText(table: NodeTable, text: number): number | null {
  const start = table.start(text);
  const previous = table.previousSibling(text);
  if (isOwn(table, text)) return start;
  if (previous !== Row.None && !isOwn(table, previous))
    return isInDocument(table, start) && table.end(previous) <= start ? start : null;
  if (isInDocument(table, start)) return start;
  return previous === Row.None ? table.startTag(table.parent(text)).end : table.end(previous);
}

function endOfText(table: NodeTable, text: number): number | null {
  const end = table.end(text);
  const next = table.nextSibling(text);
  if (next === Row.None || isOwn(table, next)) {
    if (isInDocument(table, end)) return end;
    return next === Row.None ? table.endTag(table.parent(text)).start : table.start(next);
  }
  if (!isInDocument(table, end)) return null;
  if (isInDocument(table, table.start(next))) return table.start(next) >= end ? end : null;
  // The next node is in a file, which a reference at the end of the text may have led to.
  const { source } = table.endPoint(text);
  const ampersand = source.text[end - 1] === ";" ? source.text.lastIndexOf("&", end - 1) : -1;
  return table.sources.referenceAt(source, ampersand)?.length === end - ampersand - "&;".length ? null : end;
}
