import { escapeCdata, escapeText } from "../base/characters/escape";
import { Kind } from "./rows";
import type { NodeTable } from "./table";

/** A node of content, other than an element, as XML. */
export function leafMarkup(table: NodeTable, row: number): string {
  switch (table.kind(row)) {
    case Kind.Text:
      return escapeText(table.value(row));
    case Kind.Cdata:
      return `<![CDATA[${escapeCdata(table.value(row))}]]>`;
    case Kind.Comment:
      return `<!--${table.value(row)}-->`;
    case Kind.Instruction: {
      const data = table.value(row);
      return `<?${table.name(row)}${data === "" ? "" : " "}${data}?>`;
    }
    default:
      return `&${table.name(row)};`;
  }
}
