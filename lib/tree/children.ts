import { Flag, Kind, Row } from "./rows";
import type { NodeTable } from "./table";

/** The `name` of a child that is text, other than white space. */
export const TEXT = "#text";
/** The `name` of a child that is an unread entity, and so may stand for any content. */
export const GAP = "#gap";

/** A child as a content model sees it. */
export interface Child {
  readonly name: string;
  readonly row: number;
  /** The child's last row. A text continues across CDATA sections and comments. */
  last: number;
}

/** Returns a row's name for a content model, or null for a comment, a processing instruction or white space. */
export function childName(table: NodeTable, row: number): string | null {
  const kind = table.kind(row);
  if (kind === Kind.Element) return table.name(row);
  if (kind === Kind.EntityReference) return GAP;
  return kind === Kind.Cdata || (kind === Kind.Text && !table.hasFlag(row, Flag.Blank)) ? TEXT : null;
}

/** Takes the place of `childName`, for a schema language that has other rules. */
export interface ChildNamer {
  childName(row: number): string | null;
}

/** Returns the children that count for a content model. */
export function childrenOf(table: NodeTable, element: number, namer?: ChildNamer | null): Child[] {
  const children: Child[] = [];
  for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
    const name = namer ? namer.childName(row) : childName(table, row);
    const previous = children.at(-1);
    if (name === TEXT && previous?.name === TEXT) previous.last = row;
    else if (name !== null) children.push({ name, row, last: row });
  }
  return children;
}

/** Returns the row of the root element, or `Row.None` if that has not started. */
export function rootOf(table: NodeTable): number {
  for (let row = Row.Document + 1; row < table.count; row++) if (table.isElement(row)) return row;
  return Row.None;
}
