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

export function childrenOf(table: NodeTable, element: number): Child[] {
  const children: Child[] = [];
  for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
    const kind = table.kind(row);
    if (kind === Kind.Element) children.push({ name: table.name(row), row, last: row });
    else if (kind === Kind.EntityReference) children.push({ name: GAP, row, last: row });
    else if (kind === Kind.Cdata || (kind === Kind.Text && !table.has(row, Flag.Blank))) {
      const previous = children.at(-1);
      if (previous?.name === TEXT) previous.last = row;
      else children.push({ name: TEXT, row, last: row });
    }
  }
  return children;
}
