import { fail } from "../../base/diagnostics/finding";
import { codecFor, isUnicode } from "../../base/encoding/encodings";
import { rereadDocument } from "../../parser/reread";
import { applyEdits, composeEdits, type Edit } from "../../base/text/edits";
import { Source } from "../../base/text/source";
import { quote } from "../../base/text/wording";
import { Row } from "../../tree/rows";
import type { Changes } from "./changes";
import { failToEncode } from "./encoding";
import { doctypeRow } from "./ranges";
import { reindentEdits } from "./reindent";
import { render } from "./render";
import type { Target } from "./target";

/** The edits for all that an editor was asked. `indent` is null unless it is to reindent. */
export function editsOf(target: Target, changes: Changes, indent: string | null): Edit[] {
  const { tree } = target.store;
  const { text, url } = target.original.source;
  const edits = render(target, changes);
  if (edits.length === 0)
    return indent === null ? edits : reindentEdits(tree.inclusions?.unexpanded ?? tree, text, indent);

  // A later change can declare a prefix, or remove the last use of an entity, so only the whole result tells.
  const doctype = doctypeRow(tree.table);
  const losesDoctype = changes.removesDoctype;
  if (indent === null && !losesDoctype && !tree.options.strictNamespaces) return edits;
  const source = new Source(applyEdits(text, edits), url);
  const start = doctype === Row.None || losesDoctype ? 0 : offsetAfter(edits, tree.table.end(doctype));
  const edited = rereadDocument(source, start, losesDoctype ? { ...tree, doctype: null, dtd: null } : tree);
  return indent === null ? edits : composeEdits(text, edits, reindentEdits(edited, source.text, indent));
}

export function bytesOf({ writer, original, text }: Target, edits: readonly Edit[]): Uint8Array {
  const { encoding } = writer;
  const { source } = original;
  const span = { source, start: edits.at(0)?.start ?? 0, end: edits.at(0)?.end ?? 0 };
  if (!writer.isSupported) {
    const message = `the encoding ${quote(encoding)} is not supported; declare UTF-8, or use toString`;
    fail({ code: "unsupported-encoding", message, span: { source, start: 0, end: 0 } });
  }
  const bytes = writer.toBytes(edits);
  // In an encoding with shifts, bytes can change their meaning with those before them.
  if (bytes !== null && (isUnicode(encoding) || codecFor(encoding)?.(bytes).text === applyEdits(text, edits)))
    return bytes;
  let start = 0;
  for (const character of original.bytes === null ? text : "") {
    const end = start + character.length;
    if (!writer.canWrite(character))
      failToEncode(character, writer, "the string declares that encoding", { source, start, end });
    start = end;
  }
  const message = `these changes cannot be written in ${encoding}; convert the document to UTF-8`;
  return fail({ code: "unencodable-character", message, span });
}

/** Where the text that ends at `offset` ends after the edits. */
function offsetAfter(edits: readonly Edit[], offset: number): number {
  return edits.reduce(
    (sum: number, { start, end, text }: Edit): number => (start < offset ? sum + text.length - (end - start) : sum),
    offset,
  );
}
