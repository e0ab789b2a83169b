import { escapeCdata, escapeText, escapeValue } from "../base/characters/escape";
import { explainOverflow } from "../base/diagnostics/finding";
import { StringBuilder } from "../base/text/strings";
import { attributesOf, markedValueOf } from "./attributes";
import { declarationOf, localNameOf, type Namespaces, prefixDeclaredBy, prefixOf } from "./namespaces";
import { Kind } from "./rows";
import type { NodeTable } from "./table";
import type { Tree } from "./tree";
import { type RowVisitor, walkRows } from "./walk";

const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";
const VOID_ELEMENT =
  /^(area|base|basefont|bgsound|br|col|embed|frame|hr|img|input|keygen|link|meta|param|source|track|wbr)$/;

/** Returns ` name="value"`, with its leading space. Marked references in the value are written as references. */
export function attributeMarkup(name: string, markedValue: string): string {
  return ` ${name}="${escapeValue(markedValue)}"`;
}

/** Returns the XML of a text, CDATA section, comment, processing instruction or entity reference. */
export function leafMarkup(table: NodeTable, row: number): string {
  switch (table.kind(row)) {
    case Kind.Text:
      return escapeText(table.value(row));
    case Kind.Cdata:
      return `<![CDATA[${escapeCdata(table.value(row))}]]>`;
    case Kind.Comment:
      return `<!--${table.value(row)}-->`;
    case Kind.Instruction:
      return `<?${table.name(row)} ${table.value(row)}?>`;
    default:
      return `&${table.name(row)};`;
  }
}

/**
 * Writes the siblings from row `first` up to row `end` for `outerHTML` and `innerHTML`, following the W3C's DOM Parsing
 * and Serialization. Unlike `serialize`, it declares an inherited prefix on each element that first needs it, and
 * writes XHTML so that an HTML parser can read it.
 */
export function domMarkup(tree: Tree, namespaces: Namespaces, first: number, end: number): string {
  const { table } = tree;
  const text = new StringBuilder();
  /** For each prefix that the output has declared, the row at which its scope ends. */
  const scopeEnds = new Map([["xml", end]]);
  /** Returns whether the prefix was not yet in scope. */
  const declare = (prefix: string | null, element: number): boolean => {
    if (prefix === null || element < (scopeEnds.get(prefix) ?? 0)) return false;
    scopeEnds.set(prefix, table.after(element));
    return true;
  };
  const declareInherited = (prefix: string, element: number): void => {
    const namespace = namespaces.lookup(prefix, element);
    if (namespace !== null && declare(prefix, element))
      text.append(attributeMarkup(declarationOf(prefix), namespace.uri));
  };
  const writer: RowVisitor = {
    start(element, isEmpty) {
      const name = table.name(element);
      const attributes = attributesOf(tree, element);
      for (const attribute of attributes) declare(prefixDeclaredBy(attribute.name), element);
      text.append(`<${name}`);
      declareInherited(prefixOf(name), element);
      for (const attribute of attributes) {
        const prefix = prefixOf(attribute.name);
        if (prefix !== "") declareInherited(prefix, element);
        text.append(attributeMarkup(attribute.name, markedValueOf(tree, attribute)));
      }
      text.append(isEmpty ? endOfEmptyElement(name, namespaces.ofElement(name, element)?.uri) : ">");
    },
    end(element, isEmpty) {
      if (!isEmpty) text.append(`</${table.name(element)}>`);
    },
    leaf(row) {
      text.append(leafMarkup(table, row));
    },
  };
  try {
    walkRows(table, first, end, writer);
    return text.flatten().toString();
  } catch (error) {
    return explainOverflow(error, "the markup of this element", table.span(first));
  }
}

function endOfEmptyElement(name: string, namespace: string | undefined): string {
  if (namespace !== XHTML_NAMESPACE) return "/>";
  return VOID_ELEMENT.test(localNameOf(name)) ? " />" : `></${name}>`;
}
