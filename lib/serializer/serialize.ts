import { explainOverflow } from "../diagnostics/finding";
import { escapeValue } from "../input/escape";
import { StringBuilder } from "../text/strings";
import { type Namespaces, prefixDeclaredBy, prefixOf } from "../tree/namespaces";
import { attributeOf, AttrNode } from "../tree/nodes/attr";
import { type BaseNode, isNode, ROW, storeOf } from "../tree/nodes/base";
import { Kind, Row } from "../tree/rows";
import {
  type Attribute,
  attributesOf,
  markedValueOf,
  namespacedAttributesOf,
  specifiedAttributesOf,
  type Tree,
} from "../tree/tree";
import type { Node } from "../tree/types";
import { CANONICAL } from "./canonical";
import type { Form, Pair } from "./form";
import { PLAIN } from "./plain";

/** Options of `serialize`. */
export interface SerializeOptions {
  /** `canonical` gives the form that the W3C conformance suite compares outputs in. */
  readonly form?: "canonical";
}

/**
 * Writes a node as XML text. A document keeps its DOCTYPE and leaves out the attributes that its DTD supplies. An
 * element on its own carries those, and the namespace declarations that it needs.
 * @throws {@link XmlError} if the text is longer than a string can be.
 */
export function serialize(node: Node, options?: SerializeOptions): string {
  if (!isNode(node)) throw new TypeError("serialize needs a node of a document parsed by xmlvet");
  const formName: unknown = options?.form;
  if (formName !== undefined && formName !== "canonical")
    throw new TypeError('the option form must be "canonical", or left out');
  const text = new StringBuilder();
  try {
    writeNode(text, node, formName === undefined ? PLAIN : CANONICAL);
    return text.flatten().toString();
  } catch (error) {
    return explainOverflow(error, "the text of this node", storeOf(node).table.span(node[ROW]));
  }
}

function writeNode(text: StringBuilder, node: BaseNode, form: Form): void {
  const store = storeOf(node);
  const { tree, table } = store;
  const row = node[ROW];
  if (node instanceof AttrNode) {
    text.append(writeAttribute(pairOf(tree, attributeOf(node))).slice(1));
  } else if (row !== Row.Document) {
    const inherited = table.kind(row) === Kind.Element ? inheritedDeclarations(tree, store.namespaces, row) : [];
    write(text, tree, row, form, true, inherited);
  } else {
    const withDefaults = !form.keepsDtd || tree.doctype === null || tree.doctype.isOverridden;
    const first = table.firstChild(row);
    for (let child = first; child !== Row.None; child = table.nextSibling(child)) {
      text.append(child === first ? form.head(tree) : form.separator);
      write(text, tree, child, form, withDefaults, []);
    }
  }
}

/** Writes the subtree at `top`, whose start tag also gets the attributes in `extra`. */
function write(
  text: StringBuilder,
  tree: Tree,
  top: number,
  form: Form,
  withDefaults: boolean,
  extra: readonly Pair[],
): void {
  const { table } = tree;
  const open: number[] = [];
  for (let row = top, end = table.after(top); row < end;) {
    const next = table.afterAttributes(row);
    if (table.kind(row) === Kind.Element) {
      const pairs = (withDefaults ? attributesOf(tree, row) : specifiedAttributesOf(tree, row)).map(
        (attribute: Attribute): Pair => pairOf(tree, attribute),
      );
      const isEmptyTag = form.hasEmptyTags && next === table.after(row);
      const attributes = form
        .arrange(row === top ? extra.concat(pairs) : pairs)
        .map(writeAttribute)
        .join("");
      text.append(`<${table.name(row)}${attributes}${isEmptyTag ? "/>" : ">"}`);
      if (!isEmptyTag) open.push(row);
    } else {
      text.append(form.leaf(tree, row));
    }
    row = next;
    for (let last = open.at(-1); last !== undefined && table.after(last) === row; last = open.at(-1)) {
      text.append(`</${table.name(last)}>`);
      open.pop();
    }
  }
}

function pairOf(tree: Tree, attribute: Attribute): Pair {
  return [attribute.name, markedValueOf(tree, attribute)];
}

function writeAttribute([name, value]: Pair): string {
  return ` ${name}="${escapeValue(value)}"`;
}

/** Declarations for the prefixes that the subtree at `top` uses and that its ancestors bind. */
function inheritedDeclarations(tree: Tree, namespaces: Namespaces, top: number): Pair[] {
  const { table } = tree;
  const settled = new Set(
    attributesOf(tree, top).map(({ name }: Attribute): string | null => prefixDeclaredBy(name)),
  ).add("xml");
  const declarations: Pair[] = [];
  const use = (prefix: string, row: number): void => {
    const namespace = settled.has(prefix) ? null : namespaces.lookup(prefix, top);
    if (namespace === null || namespace !== namespaces.lookup(prefix, row)) return;
    settled.add(prefix);
    declarations.push([prefix === "" ? "xmlns" : `xmlns:${prefix}`, namespace.uri]);
  };
  for (let row = top, end = table.after(top); row < end; row++) {
    if (table.kind(row) !== Kind.Element) continue;
    use(prefixOf(table.name(row)), row);
    for (const { name } of namespacedAttributesOf(tree, row)) if (prefixOf(name) !== "") use(prefixOf(name), row);
  }
  return declarations;
}
