import type { CompiledDtd } from "../../schema/dtd/compiled";
import type { Entry } from "../../schema/dtd/declarations";
import type { Span } from "../../base/text/source";
import { clip } from "../../base/text/wording";
import { Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { type ParsedFile, rangeOf } from "./file";
import { modelMarkup } from "../../schema/dtd/markup";
import type { OutlineItem } from "./types";

/** An outline has only as many levels as fit these. Editors slow down at more, and nobody reads them. */
const MAX_ITEMS = 10_000;
const MAX_LEVELS = 50;
const LONGEST_DETAIL = 60;
const TITLE = /^(.*:)?(title|label|head|name|key|term)$/;
const KINDS = {
  element: "element",
  attlist: "attribute-list",
  general: "entity",
  parameter: "entity",
  notation: "notation",
} as const;

export function outlineOf(file: ParsedFile): OutlineItem[] {
  const { tree, dtd, source, isDtd } = file;
  if (isDtd)
    return (dtd?.declarations.entries ?? []).flatMap((entry: Entry) => itemFor(entry, source.url)).slice(0, MAX_ITEMS);
  if (tree === null) return [];
  const written = tree.inclusions?.unexpanded.table;
  return elementsOf(written?.sources.document.url === source.url ? written : tree.table, source.url, dtd);
}

function itemFor(entry: Entry, url: string | null): OutlineItem[] {
  if (!("external" in entry) || entry.span.source.url !== url || entry.span.entity !== undefined) return [];
  const name = entry.kind === "parameter" ? `%${entry.name}` : entry.name;
  const detail = entry.kind === "element" ? clip(modelMarkup(entry), LONGEST_DETAIL) : "";
  const range = rangeOf(entry.span);
  return [{ kind: KINDS[entry.kind], name, detail, ...range, head: range, children: [] }];
}

function elementsOf(table: NodeTable, url: string | null, dtd: CompiledDtd | null): OutlineItem[] {
  const levels = levelsOf(table, url);
  const rows = levels.flat().sort((a: number, b: number): number => a - b);
  const top: OutlineItem[] = [];
  const childrenOf = new Map<number, OutlineItem[]>();
  for (const row of rows) {
    const name = table.tagName(row);
    const head: Span = { ...name, start: name.start + "<".length };
    const range = rangeOf({ ...name, end: Math.max(name.end, table.span(row).end) });
    const children: OutlineItem[] = [];
    childrenOf.set(row, children);
    const item = { name: table.name(row), detail: detailOf(table, row, dtd), ...range, head: rangeOf(head), children };
    (childrenOf.get(table.parent(row)) ?? top).push({ kind: "element", ...item });
  }
  return top;
}

/** The elements that are written in the file, by their depth in it. */
function levelsOf(table: NodeTable, url: string | null): number[][] {
  const levels: number[][] = [];
  const depths = new Int32Array(table.count);
  for (let row = Row.Document + 1, last = -1; row < table.count; row++) {
    if (table.kind(row) !== Kind.Element || table.has(row, Flag.FromEntity)) continue;
    const { source, start } = table.startPoint(row);
    // A part may be included twice.
    if (source.url !== url || start <= last) continue;
    last = start;
    depths[row] = depths[table.parent(row)] + 1;
    if (depths[row] <= MAX_LEVELS) (levels[depths[row] - 1] ??= []).push(row);
  }
  let room = MAX_ITEMS;
  // The first two levels are cut short, and not left out: the records of a dump are all that it has.
  return levels.flatMap((rows: number[], depth: number): number[][] => {
    room -= rows.length;
    return room >= 0 ? [rows] : depth < 2 ? [rows.slice(0, Math.max(0, rows.length + room))] : [];
  });
}

function detailOf(table: NodeTable, element: number, dtd: CompiledDtd | null): string {
  const declared = dtd?.declarations.attributes.get(table.name(element))?.byName;
  let id = "";
  for (let row = element + 1, end = table.afterAttributes(element); row < end; row++)
    if (declared?.get(table.name(row))?.type === "ID" || /^(xml:)?id$/.test(table.name(row)))
      id = `#${table.value(row)}`;
  return `${textOf(table, titleOf(table, element))} ${clip(id, LONGEST_DETAIL)}`.trim();
}

/** The child that names an element, or the element itself if it starts with text. `Row.None` if neither. */
function titleOf(table: NodeTable, element: number): number {
  let title: number = Row.None;
  for (let row = table.firstChild(element), seen = 0; row !== Row.None && seen < 3; row = table.nextSibling(row)) {
    if (table.kind(row) === Kind.Text && !table.has(row, Flag.Blank) && seen === 0) return element;
    if (table.kind(row) !== Kind.Element) continue;
    seen++;
    if (table.name(row) === "title") return row;
    if (title === Row.None && TITLE.test(table.name(row))) title = row;
  }
  return title;
}

function textOf(table: NodeTable, element: number): string {
  let text = "";
  const end = element === Row.None ? 0 : Math.min(table.after(element), element + LONGEST_DETAIL);
  for (let row = element + 1; row < end && text.length <= LONGEST_DETAIL; row++)
    if (table.kind(row) === Kind.Text || table.kind(row) === Kind.Cdata)
      text = (text + table.value(row).slice(0, 10 * LONGEST_DETAIL)).replace(/\s+/g, " ");
  return clip(text.trim(), LONGEST_DETAIL);
}
