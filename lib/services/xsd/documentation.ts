import { builtIn } from "../../schema/xsd/datatypes/built-in";
import { attributeValueOf } from "../../tree/attributes";
import { childrenOf, TEXT } from "../../tree/children";
import { localNameOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";

const TOKEN = builtIn("token");

/** The text of the `xs:documentation` of a schema's element, with a paragraph for each part. Null if it has none. */
export function documentationOf(tree: Tree, element: number): string | null {
  const { table } = tree;
  const named = (parent: number, local: string): number[] =>
    table.children(parent).filter((row) => table.isElement(row) && localNameOf(table.name(row)) === local);
  const parts = named(element, "annotation").flatMap((annotation) => named(annotation, "documentation"));
  const paragraphs = parts.flatMap((part) => {
    const source = parts.length > 1 ? attributeValueOf(tree, part, "source") : null;
    const label = source !== null && /^\w+$/.test(source) ? source : null;
    return paragraphsIn(table, part, label);
  });
  return paragraphs.join("\n\n") || null;
}

/**
 * Some vocabularies document with fields, as in `<Definition>`, which keep their names as labels. The names of HTML are
 * in lower case, and say nothing to a reader.
 */
function paragraphsIn(table: NodeTable, outermost: number, label: string | null): string[] {
  const paragraphs: string[] = [];
  for (let row = outermost; row < table.after(outermost); row++) {
    if (!table.isElement(row) || !childrenOf(table, row).some(({ name }) => name === TEXT)) continue;
    const own = row === outermost ? label : /^[A-Z]\w*[a-z]\w*$/.exec(localNameOf(table.name(row)))?.[0];
    const text = TOKEN.normalize(textIn(table, row));
    if (text !== "") paragraphs.push(own == null ? text : `${own}: ${text}`);
    row = table.after(row) - 1;
  }
  return paragraphs;
}

function textIn(table: NodeTable, element: number): string {
  let text = "";
  for (let row = element; row < table.after(element); row++) {
    if (table.isText(row) || table.kind(row) === Kind.Cdata) text += table.value(row);
    else if (table.isElement(row) && /^(?:br|p|li|div|d[dt]|t[dh])$/.test(localNameOf(table.name(row)))) text += " ";
  }
  return text;
}
