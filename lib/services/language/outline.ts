import { clip } from "../../base/messages/wording";
import type { DtdEntry } from "../../schema/dtd/declarations";
import { modelMarkup } from "../../schema/dtd/markup";
import type { ElementType } from "../../schema/schema";
import { Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { ElementTypes } from "../../validator/element-types";
import { type ParsedFile, rangeOf } from "./file";
import type { OutlineItem } from "./types";

/** An outline has only as many levels as fit these limits, since a larger outline slows editors down. */
const MAX_ITEMS = 10_000;
const MAX_LEVELS = 50;
const MAX_DETAIL_LENGTH = 60;
/** A title is looked for in this many of the first child elements. */
const MAX_TITLE_CANDIDATES = 3;
const TITLE_NAME = /^(.*:)?(title|label|head|name|key|term)$/;
const KINDS = {
  element: "element",
  attlist: "attribute-list",
  general: "entity",
  parameter: "entity",
  notation: "notation",
} as const;

export function outlineOf({ tree, dtd, schema, source, isDtd }: ParsedFile): OutlineItem[] {
  if (isDtd) return (dtd?.entries ?? []).flatMap((entry) => declarationItem(entry, source.url)).slice(0, MAX_ITEMS);
  if (tree === null) return [];
  // The outline shows the file as it is written, with its xi:include elements.
  const unexpanded = tree.inclusions?.unexpanded;
  const written = unexpanded?.table.sources.document.url === source.url ? unexpanded : tree;
  return elementItems(written.table, source.url, new ElementTypes(written, schema));
}

/** Returns no item unless the entry is a declaration that is written in the file itself. */
function declarationItem(entry: DtdEntry, url: string | null): OutlineItem[] {
  if (!("external" in entry) || entry.span.source.url !== url || entry.span.entity !== undefined) return [];
  const name = entry.kind === "parameter" ? `%${entry.name}` : entry.name;
  const detail = entry.kind === "element" ? clip(modelMarkup(entry), MAX_DETAIL_LENGTH) : "";
  const range = rangeOf(entry.span);
  return [{ kind: KINDS[entry.kind], name, detail, ...range, head: range, children: [] }];
}

function elementItems(table: NodeTable, url: string | null, types: ElementTypes): OutlineItem[] {
  const top: OutlineItem[] = [];
  const childrenOf = new Map<number, OutlineItem[]>();
  for (const row of elementsToShow(table, url)) {
    const name = table.tagName(row);
    const head = rangeOf({ ...name, start: name.start + "<".length });
    const range = rangeOf({ ...name, end: Math.max(name.end, table.span(row).end) });
    const children: OutlineItem[] = [];
    childrenOf.set(row, children);
    const item = { name: table.name(row), detail: detailOf(table, row, types.of(row)), ...range, head, children };
    (childrenOf.get(table.parent(row)) ?? top).push({ kind: "element", ...item });
  }
  return top;
}

/** The elements that are written in the file, in order, down to the level that the limits allow. */
function elementsToShow(table: NodeTable, url: string | null): number[] {
  const levels: number[][] = [];
  const depths = new Int32Array(table.count);
  for (let row = Row.Document + 1, lastStart = -1; row < table.count; row++) {
    if (table.kind(row) !== Kind.Element || table.hasFlag(row, Flag.FromEntity)) continue;
    const { source, start } = table.startPoint(row);
    // A file that is included twice is listed once.
    if (source.url !== url || start <= lastStart) continue;
    lastStart = start;
    depths[row] = depths[table.parent(row)] + 1;
    if (depths[row] <= MAX_LEVELS) (levels[depths[row] - 1] ??= []).push(row);
  }
  let room = MAX_ITEMS;
  // The first two levels are truncated and not left out, or a long list of records would have no outline.
  const shown = levels.flatMap((rows, depth) => {
    const fitting = rows.slice(0, Math.max(0, room));
    room -= rows.length;
    return room >= 0 || depth < 2 ? fitting : [];
  });
  return shown.sort((a, b) => a - b);
}

function detailOf(table: NodeTable, element: number, { attributes }: ElementType): string {
  let id = "";
  for (let row = element + 1, end = table.afterAttributes(element); row < end; row++)
    if (attributes.byName.get(table.name(row))?.type.role === "id" || /^(xml:)?id$/.test(table.name(row)))
      id = `#${table.value(row)}`;
  return `${shortTextOf(table, titleOf(table, element))} ${clip(id, MAX_DETAIL_LENGTH)}`.trim();
}

/** Returns the child that holds an element's title, the element itself if it starts with text, or else `Row.None`. */
function titleOf(table: NodeTable, element: number): number {
  let title: number = Row.None;
  let seen = 0;
  for (
    let row = table.firstChild(element);
    row !== Row.None && seen < MAX_TITLE_CANDIDATES;
    row = table.nextSibling(row)
  ) {
    if (table.kind(row) === Kind.Text && !table.hasFlag(row, Flag.Blank) && seen === 0) return element;
    if (table.kind(row) !== Kind.Element) continue;
    seen++;
    if (table.name(row) === "title") return row;
    if (title === Row.None && TITLE_NAME.test(table.name(row))) title = row;
  }
  return title;
}

function shortTextOf(table: NodeTable, element: number): string {
  let text = "";
  const end = element === Row.None ? 0 : Math.min(table.after(element), element + MAX_DETAIL_LENGTH);
  for (let row = element + 1; row < end && text.length <= MAX_DETAIL_LENGTH; row++)
    if (table.kind(row) === Kind.Text || table.kind(row) === Kind.Cdata)
      text = (text + table.value(row).slice(0, 10 * MAX_DETAIL_LENGTH)).replace(/\s+/g, " ");
  return clip(text.trim(), MAX_DETAIL_LENGTH);
}
