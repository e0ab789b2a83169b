import { escapeCdata, escapeText } from "../input/escape";
import { Kind } from "../tree/rows";
import type { Doctype, Tree } from "../tree/tree";
import { externalId, type Form, type Pair } from "./form";

/** As close to the source as the tree allows. */
export const PLAIN: Form = {
  separator: "\n",
  hasEmptyTags: true,
  keepsDtd: true,
  arrange: (attributes: Pair[]): Pair[] => attributes,

  head({ xmlDeclaration }: Tree): string {
    if (xmlDeclaration === null) return "";
    const { version, encoding, standalone } = xmlDeclaration;
    // The result is a string, which is saved as UTF-8 whatever the source was.
    const encodingPart = encoding === null ? "" : ' encoding="UTF-8"';
    const standalonePart = standalone === null ? "" : ` standalone="${standalone ? "yes" : "no"}"`;
    return `<?xml version="${version}"${encodingPart}${standalonePart}?>\n`;
  },

  leaf({ table, doctype }: Tree, row: number): string {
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
      case Kind.EntityReference:
        return `&${table.name(row)};`;
      default:
        return doctype === null ? "" : writeDoctype(doctype);
    }
  },
};

function writeDoctype(doctype: Doctype): string {
  const subset = doctype.internalSubset === null ? "" : ` [${doctype.internalSubset}]`;
  return `<!DOCTYPE ${doctype.name}${externalId(doctype, '"')}${subset}>`;
}
