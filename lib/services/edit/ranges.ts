import { fail } from "../../base/diagnostics/finding";
import { clip, tag } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import { Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";

// Finds where nodes are written in the edited file. The file's positions start at 0, so they are also its offsets.

export interface NodeRange {
  readonly start: number;
  readonly end: number;
}

/** Whether a node starts in the edited file itself, rather than in an entity or an included file. */
export function isInMainFile(table: NodeTable, row: number): boolean {
  return !table.hasFlag(row, Flag.FromEntity) && isMainPosition(table, table.start(row));
}

/**
 * Returns the range that editing a node would replace, or null if the node comes from an entity or an inclusion. A
 * text's range includes its entity references, unless one of them also expands to other nodes.
 */
export function rangeOf(table: NodeTable, row: number): NodeRange | null {
  if (table.included?.has(row) === true) return null;
  const [start, end] = [table.start(row), table.end(row)];
  if (!table.isText(row)) return isInMainFile(table, row) ? { start, end } : null;
  if (!isInMainFile(table, table.parent(row))) return null;
  const [from, to] = [startOfText(table, row), endOfText(table, row)];
  return from === null || to === null ? null : { start: from, end: to };
}

export function requireRange(table: NodeTable, row: number): NodeRange {
  const range = rangeOf(table, row);
  if (range !== null) return range;
  const span = errorSpanOf(table, row);
  let included = row;
  while (included !== Row.None && !table.included?.has(included)) included = table.parent(included);
  if (included !== Row.None) {
    const message = `${describeNode(table, row)} is included, so it cannot be changed in this document; change it where it is written, or parse without the option xinclude`;
    fail({ code: "change-in-entity", message, span });
  }
  const name = table.sources.referenceAt(span.source, span.start);
  const entity = table.hasFlag(row, Flag.FromEntity) && name !== null ? `the entity &${clip(name)};` : "an entity";
  const problem =
    table.isText(row) && isInMainFile(table, table.parent(row))
      ? `this text shares ${entity} with other nodes`
      : `${describeNode(table, row)} comes from ${entity}`;
  const message = `${problem}, so it cannot be changed in the document; change the entity, or replace the children of the element that refers to it`;
  return fail({ code: "change-in-entity", message, span });
}

/** Returns `Row.None` if the document has no DOCTYPE. */
export function doctypeRow(table: NodeTable): number {
  return table.children(Row.Document).find((row) => table.kind(row) === Kind.Doctype) ?? Row.None;
}

/** Returns the range at which an error about a node is reported. */
export function errorSpanOf(table: NodeTable, row: number): Span {
  return table.isElement(row) ? table.tagName(row) : table.span(row);
}

export function describeNode(table: NodeTable, row: number): string {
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

function isMainPosition(table: NodeTable, position: number): boolean {
  return position <= table.end(Row.Document);
}

/** Returns null if the text starts in an entity that also produces the previous sibling. */
function startOfText(table: NodeTable, text: number): number | null {
  const start = table.start(text);
  const previous = table.previousSibling(text);
  if (isInMainFile(table, text)) return start;
  if (previous !== Row.None && !isInMainFile(table, previous))
    return isMainPosition(table, start) && table.end(previous) <= start ? start : null;
  if (isMainPosition(table, start)) return start;
  return previous === Row.None ? table.startTag(table.parent(text)).end : table.end(previous);
}

/** Returns null if the text ends in an entity that also produces the next sibling. */
function endOfText(table: NodeTable, text: number): number | null {
  const end = table.end(text);
  const next = table.nextSibling(text);
  if (next === Row.None || isInMainFile(table, next)) {
    if (isMainPosition(table, end)) return end;
    return next === Row.None ? table.endTag(table.parent(text)).start : table.start(next);
  }
  if (!isMainPosition(table, end)) return null;
  if (isMainPosition(table, table.start(next))) return table.start(next) >= end ? end : null;
  // The next node is in an external entity. A reference at the end of the text may be the one that leads to it.
  const { source } = table.endPoint(text);
  const ampersand = source.text[end - 1] === ";" ? source.text.lastIndexOf("&", end - 1) : -1;
  return table.sources.referenceAt(source, ampersand)?.length === end - ampersand - "&;".length ? null : end;
}
