import { explainOverflow } from "../base/diagnostics/finding";
import { escapeValue } from "../base/characters/escape";
import { StringBuilder } from "../base/text/strings";
import { leafMarkup } from "./leaf-markup";
import { declarationOf, localNameOf, type Namespaces, prefixDeclaredBy, prefixOf } from "./namespaces";
import { Kind } from "./rows";
import { attributesOf, markedValueOf, type Tree } from "./tree";
import { type RowVisitor, walkRows } from "./walk";

const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";
const VOID_ELEMENT =
  /^(area|base|basefont|bgsound|br|col|embed|frame|hr|img|input|keygen|link|meta|param|source|track|wbr)$/;

/**
 * The siblings from the row `first` up to the row `end`, as DOM Parsing and Serialization writes XML. Unlike
 * `serialize`, that declares an inherited prefix wherever it is first needed, and writes XHTML so that HTML can read it.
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
  /** The prefixes that the open tags declare, and for each of those tags, the ones that it was the first to. */
  readonly #declared = new Set<string>(["xml"]);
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
    text.append(`<${name}${this.#inherit(prefixOf(name), element)}`);
    for (const attribute of attributes) {
      const prefix = prefixOf(attribute.name);
      if (prefix !== "") text.append(this.#inherit(prefix, element));
      text.append(` ${attribute.name}="${escapeValue(markedValueOf(tree, attribute))}"`);
    }
    text.append(isEmpty ? this.#emptyEnd(element) : ">");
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

  /** Gives whether the prefix is new. */
  #declare(prefix: string | null): boolean {
    if (prefix === null || this.#declared.has(prefix)) return false;
    this.#declared.add(prefix);
    this.#open.at(-1)?.push(prefix);
    return true;
  }

  /** The declaration to write for a prefix, if it is bound outside all that is written. */
  #inherit(prefix: string, element: number): string {
    const namespace = this.namespaces.lookup(prefix, element);
    if (namespace === null || !this.#declare(prefix)) return "";
    return ` ${declarationOf(prefix)}="${escapeValue(namespace.uri)}"`;
  }

  #emptyEnd(element: number): string {
    const name = this.tree.table.name(element);
    if (this.namespaces.lookup(prefixOf(name), element)?.uri !== XHTML_NAMESPACE) return "/>";
    return VOID_ELEMENT.test(localNameOf(name)) ? " />" : `></${name}>`;
  }
}
