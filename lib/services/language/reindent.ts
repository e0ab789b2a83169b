import { XmlError } from "../../base/diagnostics/diagnostic";
import type { Edit } from "../../base/text/edits";
import type { Source } from "../../base/text/source";
import { rereadDocument } from "../../parser/reread";
import type { XmlSchema } from "../../schema/types";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { reindentEdits } from "../edit/reindent";
import { indentationOf, requireWholeDtd } from "../serialize/indentation";

/** `source` is the text of the well-formed document `tree`, or of one of its parts. */
export function reindentFile(
  tree: Tree,
  schema: XmlSchema | undefined,
  source: Source,
  isPart: boolean,
  indent: string,
): Edit[] {
  requireWholeDtd(tree, schema);
  const own = isPart ? partOf(tree, schema, source) : (tree.inclusions?.unexpanded ?? tree);
  return own === null ? [] : reindentEdits(own, schema, source.text, indent);
}

/**
 * Parses a part as a document with the DTD of its book. Null if it is not one element, or stands where white space is
 * text.
 */
function partOf(book: Tree, schema: XmlSchema | undefined, source: Source): Tree | null {
  const { table } = book;
  let root = Row.Document + 1;
  while (root < table.count && (table.kind(root) !== Kind.Element || table.startPoint(root).source !== source)) root++;
  if (root === table.count || indentationOf(book, schema).isTextIn(table.parent(root))) return null;
  try {
    // The book may declare its prefixes.
    const options = { ...book.options, strictNamespaces: false };
    return rereadDocument(source, table.startPoint(root).start, { ...book, options });
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}
