import { Flag, Kind, Row } from "./rows";
import type { NodeTable } from "./table";

/** Stands for text that is not just white space, among the names of children. */
export const TEXT = "#text";
/** Stands for an entity that was not read, and so for any children. */
export const GAP = "#gap";

/** A child as a content model sees it. */
export interface Child {
  readonly name: string;
  readonly row: number;
  /** A text runs on over CDATA sections and comments, up to this row. */
  last: number;
}

/** What a content model sees in a row. Null for a comment, an instruction, or text that is just white space. */
export function childName(table: NodeTable, row: number): string | null {
  const kind = table.kind(row);
  if (kind === Kind.Element) return table.name(row);
  if (kind === Kind.EntityReference) return GAP;
  return kind === Kind.Cdata || (kind === Kind.Text && !table.has(row, Flag.Blank)) ? TEXT : null;
}

export function childrenOf(table: NodeTable, element: number): Child[] {
  const children: Child[] = [];
  for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
    const name = childName(table, row);
    const previous = children.at(-1);
    if (name === TEXT && previous?.name === TEXT) previous.last = row;
    else if (name !== null) children.push({ name, row, last: row });
  }
  return children;
}

/** The text of an element without that of its child elements. */
export function ownText(table: NodeTable, element: number): string {
  let text = "";
  for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
    const kind = table.kind(row);
    if (kind === Kind.Text || kind === Kind.Cdata) text += table.value(row);
    else if (kind === Kind.EntityReference) text += `&${table.name(row)};`;
  }
  return text;
}
