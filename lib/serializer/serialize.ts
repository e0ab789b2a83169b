import { type Namespaces, prefixDeclaredBy, prefixOf } from "../tree/namespaces";
import { ATTRIBUTE, AttrNode } from "../tree/nodes/attr";
import { isNode, ROW, STORE } from "../tree/nodes/base";
import { Kind, Row } from "../tree/rows";
import { type Attribute, attributesOf, markedValueOf, type Tree } from "../tree/tree";
import type { Node } from "../tree/types";
import { CANONICAL } from "./canonical";
import { escapeValue } from "./escape";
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
 */
export function serialize(node: Node, options?: SerializeOptions): string {
  if (!isNode(node)) throw new TypeError("serialize needs a node of a document parsed by xmlvet");
  const formName: unknown = options?.form;
  if (formName !== undefined && formName !== "canonical")
    throw new TypeError('the option form must be "canonical", or left out');
  const form = formName === undefined ? PLAIN : CANONICAL;
  const store = node[STORE];
  const { tree, table } = store;
  const row = node[ROW];

  if (node instanceof AttrNode) return writeAttribute(pairOf(tree, node[ATTRIBUTE])).slice(1);
  if (row !== Row.Document) {
    return write(
      tree,
      row,
      form,
      true,
      table.kind(row) === Kind.Element ? inheritedDeclarations(tree, store.namespaces, row) : [],
    );
  }
  const withDefaults = !form.keepsDtd || tree.doctype === null || tree.doctype.isOverridden;
  const children: string[] = [];
  for (let child = table.firstChild(row); child !== Row.None; child = table.nextSibling(child)) {
    children.push(write(tree, child, form, withDefaults, []));
  }
  return form.head(tree) + children.join(form.separator);
}

/** Writes the subtree at `top`, whose start tag also gets the attributes in `extra`. */
function write(tree: Tree, top: number, form: Form, withDefaults: boolean, extra: readonly Pair[]): string {
  const { table } = tree;
  const open: number[] = [];
  let text = "";
  for (let row = top, end = table.after(top); row < end;) {
    const next = table.afterAttributes(row);
    if (table.kind(row) === Kind.Element) {
      const pairs = attributesOf(tree, row)
        .filter(({ defaultedBy }: Attribute): boolean => withDefaults || defaultedBy === null)
        .map((attribute: Attribute): Pair => pairOf(tree, attribute));
      const isEmptyTag = form.hasEmptyTags && next === table.after(row);
      const attributes = form
        .arrange(row === top ? extra.concat(pairs) : pairs)
        .map(writeAttribute)
        .join("");
      text += `<${table.name(row)}${attributes}${isEmptyTag ? "/>" : ">"}`;
      if (!isEmptyTag) open.push(row);
    } else {
      text += form.leaf(tree, row);
    }
    row = next;
    for (let last = open.at(-1); last !== undefined && table.after(last) === row; last = open.at(-1)) {
      text += `</${table.name(last)}>`;
      open.pop();
    }
  }
  return text;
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
    const uri = settled.has(prefix) ? null : namespaces.lookup(prefix, top);
    if (uri === null || uri !== namespaces.lookup(prefix, row)) return;
    settled.add(prefix);
    declarations.push([prefix === "" ? "xmlns" : `xmlns:${prefix}`, uri]);
  };
  for (let row = top, end = table.after(top); row < end; row++) {
    if (table.kind(row) !== Kind.Element) continue;
    use(prefixOf(table.name(row)), row);
    for (const { name } of attributesOf(tree, row)) if (prefixOf(name) !== "") use(prefixOf(name), row);
  }
  return declarations;
}
