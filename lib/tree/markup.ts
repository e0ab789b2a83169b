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
    case Kind.Instruction: {
      const data = table.value(row);
      return `<?${table.name(row)}${data === "" ? "" : " "}${data}?>`;
    }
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
  const writer = new DomWriter(tree, namespaces);
  try {
    walkRows(tree.table, first, end, writer);
    return writer.text.flatten().toString();
  } catch (error) {
    return explainOverflow(error, "the markup of this element", tree.table.span(first));
  }
}

class DomWriter implements RowVisitor {
  readonly text = new StringBuilder();
  /** The prefixes that are in scope in the output. */
  readonly #declared = new Set<string>(["xml"]);
  /** For each open element, the prefixes that it added to `#declared`. */
  readonly #open: string[][] = [];

  constructor(
    private readonly tree: Tree,
    private readonly namespaces: Namespaces,
  ) {}

  start(element: number, isEmpty: boolean): void {
    const { tree, text } = this;
    const name = tree.table.name(element);
    const attributes = attributesOf(tree, element);
    this.#open.push([]);
    for (const attribute of attributes) this.#declare(prefixDeclaredBy(attribute.name));
    text.append(`<${name}${this.#inheritedDeclaration(prefixOf(name), element)}`);
    for (const attribute of attributes) {
      const prefix = prefixOf(attribute.name);
      if (prefix !== "") text.append(this.#inheritedDeclaration(prefix, element));
      text.append(attributeMarkup(attribute.name, markedValueOf(tree, attribute)));
    }
    text.append(isEmpty ? this.#endOfEmptyElement(element) : ">");
  }

  end(element: number, isEmpty: boolean): void {
    if (!isEmpty) this.text.append(`</${this.tree.table.name(element)}>`);
    for (const prefix of this.#open.pop() ?? []) this.#declared.delete(prefix);
  }

  leaf(row: number): void {
    const { table } = this.tree;
    const isInstruction = table.kind(row) === Kind.Instruction;
    this.text.append(isInstruction ? `<?${table.name(row)} ${table.value(row)}?>` : leafMarkup(table, row));
  }

  /** Returns whether the prefix was not yet in scope. */
  #declare(prefix: string | null): boolean {
    if (prefix === null || this.#declared.has(prefix)) return false;
    this.#declared.add(prefix);
    this.#open.at(-1)?.push(prefix);
    return true;
  }

  /** Returns the `xmlns` attribute that a prefix needs if only an ancestor outside the output binds it, or else "". */
  #inheritedDeclaration(prefix: string, element: number): string {
    const namespace = this.namespaces.lookup(prefix, element);
    if (namespace === null || !this.#declare(prefix)) return "";
    return attributeMarkup(declarationOf(prefix), namespace.uri);
  }

  #endOfEmptyElement(element: number): string {
    const name = this.tree.table.name(element);
    if (this.namespaces.lookup(prefixOf(name), element)?.uri !== XHTML_NAMESPACE) return "/>";
    return VOID_ELEMENT.test(localNameOf(name)) ? " />" : `></${name}>`;
  }
}
