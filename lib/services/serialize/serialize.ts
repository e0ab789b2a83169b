import { explainOverflow } from "../../base/diagnostics/finding";
import { attributeOf, AttrNode } from "../../tree/nodes/attr";
import { type BaseNode, isNode, ROW, storeOf } from "../../tree/nodes/base";
import { Row } from "../../tree/rows";
import { attributesOf, specifiedAttributesOf } from "../../tree/tree";
import type { Node } from "../../tree/types";
import { CANONICAL } from "./canonical";
import type { Form } from "./form";
import { checkIndent, requireWholeDtd } from "./indentation";
import { inheritedDeclarations } from "./inherited";
import { PLAIN } from "./plain";
import { pairOf, TreeWriter, writeAttribute } from "./tree-writer";

/** Options of `serialize`. */
export interface SerializeOptions {
  /** `canonical` gives the form that the W3C conformance suite compares outputs in. */
  readonly form?: "canonical";
  /** Lays the text out as {@link Editor.reindent} does, with these spaces or tabs, or this many spaces, for each level. */
  readonly indent?: string | number;
}

/**
 * Writes a node as XML text. A document keeps its DOCTYPE and leaves out the attributes that its DTD supplies. An
 * element on its own carries those, and the namespace declarations that it needs.
 * @throws {@link XmlError} if the text is longer than a string can be, or if `indent` needs a DTD that was not read.
 */
export function serialize(node: Node, options?: SerializeOptions): string {
  if (!isNode(node)) throw new TypeError("serialize needs a node of a document parsed by xmlvet");
  const formName: unknown = options?.form;
  if (formName !== undefined && formName !== "canonical")
    throw new TypeError('the option form must be "canonical", or left out');
  const indent = options?.indent === undefined ? null : checkIndent(options.indent);
  if (indent !== null && formName !== undefined) throw new TypeError("the canonical form cannot have an indent");
  if (indent !== null) requireWholeDtd(storeOf(node).tree);
  try {
    return writeNode(node, formName === undefined ? PLAIN : CANONICAL, indent);
  } catch (error) {
    return explainOverflow(error, "the text of this node", storeOf(node).table.span(node[ROW]));
  }
}

function writeNode(node: BaseNode, form: Form, indent: string | null): string {
  const store = storeOf(node);
  const { tree, table } = store;
  const row = node[ROW];
  if (node instanceof AttrNode) return writeAttribute(pairOf(tree, attributeOf(node))).slice(1);
  if (row !== Row.Document)
    return new TreeWriter(tree, form, attributesOf, indent).write(row, inheritedDeclarations(node)).toString();

  const withDefaults = !form.keepsDtd || tree.doctype === null || tree.doctype.isOverridden;
  const writer = new TreeWriter(tree, form, withDefaults ? attributesOf : specifiedAttributesOf, indent);
  const first = table.firstChild(row);
  for (let child = first; child !== Row.None; child = table.nextSibling(child)) {
    writer.text.append(child === first ? form.head(tree) : form.separator);
    writer.write(child, []);
  }
  return writer.toString();
}
