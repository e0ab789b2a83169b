import { explainOverflow } from "../../base/diagnostics/finding";
import type { XmlSchema } from "../../schema/types";
import { attributesOf, markedValueOf, specifiedAttributesOf } from "../../tree/attributes";
import { attributeMarkup } from "../../tree/markup";
import { attributeOf, AttrNode } from "../../tree/nodes/attr";
import { type BaseNode, isNode, ROW, storeOf } from "../../tree/nodes/base";
import { Row } from "../../tree/rows";
import type { XmlDeclaration } from "../../tree/tree";
import type { Node } from "../../tree/types";
import { checkIndent, Indenter, requireWholeDtd } from "./indentation";
import { inheritedDeclarations } from "./inherited-namespaces";
import { type Form, TreeWriter } from "./tree-writer";

/** Options of `serialize`. */
export interface SerializeOptions {
  /** `canonical` selects the form in which the W3C conformance suite compares outputs. */
  readonly form?: "canonical";
  /** Indents the text as {@link Editor.reindent} does. One level is these spaces or tabs, or this many spaces. */
  readonly indent?: string | number;
  /** An XML Schema that tells `indent` where white space is layout, in place of any DTD. */
  readonly schema?: XmlSchema;
}

/**
 * Writes a node as XML text. A document keeps its DOCTYPE and omits the attributes that its DTD supplies. An element on
 * its own includes those attributes, and the namespace declarations that it inherits and needs.
 * @throws {@link XmlError} if the text is longer than a string can be, or if `indent` needs a DTD that was not read.
 */
export function serialize(node: Node, options?: SerializeOptions): string {
  if (!isNode(node)) throw new TypeError("serialize needs a node of a document parsed by xmlvet");
  const formName: unknown = options?.form;
  if (formName !== undefined && formName !== "canonical")
    throw new TypeError('the option form must be "canonical", or left out');
  const indent = options?.indent === undefined ? null : checkIndent(options.indent);
  if (indent !== null && formName !== undefined) throw new TypeError("the canonical form cannot have an indent");
  const { tree } = storeOf(node);
  if (indent !== null) requireWholeDtd(tree, options?.schema);
  const indenter = indent === null ? null : new Indenter(tree, options?.schema, indent, "\n");
  try {
    return writeNode(node, formName ?? "plain", indenter);
  } catch (error) {
    return explainOverflow(error, "the text of this node", storeOf(node).table.span(node[ROW]));
  }
}

function writeNode(node: BaseNode, form: Form, indenter: Indenter | null): string {
  const store = storeOf(node);
  const { tree, table } = store;
  const row = node[ROW];
  if (node instanceof AttrNode) return attributeMarkup(node.name, markedValueOf(tree, attributeOf(node))).slice(1);
  if (row !== Row.Document)
    return new TreeWriter(tree, form, attributesOf, indenter).write(row, inheritedDeclarations(store, row)).toString();

  const isPlain = form === "plain";
  // Defaults can be left out only if the DOCTYPE in the output supplies them again.
  const keepsDtd = isPlain && tree.doctype !== null && !tree.doctype.isOverridden;
  const writer = new TreeWriter(tree, form, keepsDtd ? specifiedAttributesOf : attributesOf, indenter);
  if (isPlain && tree.xmlDeclaration !== null) writer.text.append(`${xmlDeclarationMarkup(tree.xmlDeclaration)}\n`);
  for (const child of table.children(row)) {
    if (isPlain && child > row + 1) writer.text.append("\n");
    writer.write(child);
  }
  return writer.toString();
}

function xmlDeclarationMarkup({ version, encoding, standalone }: XmlDeclaration): string {
  // The result is a string, which will be saved as UTF-8 whatever the source's encoding.
  const encodingPart = encoding === null ? "" : ' encoding="UTF-8"';
  const standalonePart = standalone === null ? "" : ` standalone="${standalone ? "yes" : "no"}"`;
  return `<?xml version="${version}"${encodingPart}${standalonePart}?>`;
}
