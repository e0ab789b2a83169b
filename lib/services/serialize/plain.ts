import { leafMarkup } from "../../tree/markup";
import { Kind } from "../../tree/rows";
import type { Doctype, Tree } from "../../tree/tree";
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
    return doctype !== null && table.kind(row) === Kind.Doctype ? writeDoctype(doctype) : leafMarkup(table, row);
  },
};

function writeDoctype(doctype: Doctype): string {
  const subset = doctype.internalSubset === null ? "" : ` [${doctype.internalSubset}]`;
  return `<!DOCTYPE ${doctype.name}${externalId(doctype, '"')}${subset}>`;
}
