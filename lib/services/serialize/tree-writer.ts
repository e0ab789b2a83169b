import { escapeValue, type Quote, quoteLiteral } from "../../base/characters/escape";
import { StringBuilder } from "../../base/text/strings";
import type { Declarations, ExternalId } from "../../schema/dtd/declarations";
import { type AttributeRef, markedValueOf } from "../../tree/attributes";
import { childName, TEXT } from "../../tree/children";
import { attributeMarkup, leafMarkup } from "../../tree/markup";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { type RowVisitor, walkRows } from "../../tree/walk";
import { type Indenter, isTrailingComment } from "./indentation";

/**
 * The plain form stays as close to the source as the tree allows. The canonical form is the second canonical form of
 * the W3C conformance suite, in which equal trees are equal text.
 */
export type Form = "plain" | "canonical";

export type AttributePair = readonly [name: string, markedValue: string];

/** Writes subtrees as XML text. */
export class TreeWriter implements RowVisitor {
  readonly text = new StringBuilder();
  /** For each open element, whether its children are reindented. */
  readonly #isIndented: boolean[] = [];
  /** In a reindented element, the white space since the previous child. */
  #pendingSpace: string = "";
  #extraAttributes: readonly AttributePair[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly form: Form,
    /** Returns the attributes to write for an element. */
    private readonly attributesOf: (tree: Tree, element: number) => AttributeRef[],
    /** Null leaves white space as it is. */
    private readonly indenter: Indenter | null = null,
  ) {}

  /** Writes the subtree at `top`, and adds `extraAttributes` to its outermost start tag. */
  write(top: number, extraAttributes: readonly AttributePair[] = []): this {
    this.#extraAttributes = extraAttributes;
    walkRows(this.tree.table, top, this.tree.table.after(top), this);
    return this;
  }

  toString(): string {
    return this.text.flatten().toString();
  }

  start(element: number, isEmpty: boolean): void {
    const { tree, form } = this;
    const own = this.attributesOf(tree, element).map((each): AttributePair => [each.name, markedValueOf(tree, each)]);
    const pairs = this.#isIndented.length === 0 ? this.#extraAttributes.concat(own) : own;
    if (form === "canonical") pairs.sort((a, b) => compareCodePoints(a[0], b[0]));
    if (this.#isParentIndented) this.#writeSpace(tree.table.parent(element));
    const closer = isEmpty && form === "plain" ? "/>" : ">";
    this.text.append(`<${tree.table.name(element)}${attributesMarkup(pairs)}${closer}`);
    this.#isIndented.push(this.indenter?.indentation.hasLines(element) === true);
  }

  end(element: number, isEmpty: boolean): void {
    if (this.#isIndented.pop() === true) this.#writeSpace(element);
    if (!isEmpty || this.form === "canonical") this.text.append(`</${this.tree.table.name(element)}>`);
  }

  leaf(row: number): void {
    const { table } = this.tree;
    if (this.#isParentIndented) {
      if (table.isText(row)) {
        this.#pendingSpace += table.value(row);
        return;
      }
      const mayTrail = table.kind(row) === Kind.Comment && table.nextSibling(row) !== Row.None && table.isText(row + 1);
      const isTrailing = mayTrail && isTrailingComment(this.#pendingSpace, table.value(row + 1));
      this.#writeSpace(table.parent(row), isTrailing);
    }
    const markup = this.form === "plain" ? plainLeaf(this.tree, row) : canonicalLeaf(this.tree, row);
    // White space from a character reference is text. Written literally, it would be reindented on the next run.
    const looksBlank = this.indenter !== null && childName(table, row) === TEXT && /^[ \t\n]+$/.test(markup);
    this.text.append(looksBlank ? `&#${markup.charCodeAt(0)};${markup.slice(1)}` : markup);
  }

  get #isParentIndented(): boolean {
    return this.#isIndented.at(-1) === true;
  }

  #writeSpace(parent: number, keepAsIs: boolean = false): void {
    const space = this.#pendingSpace;
    this.#pendingSpace = "";
    this.text.append(
      keepAsIs || this.indenter === null ? space : this.indenter.indentSpace(space, this.#isIndented.length, parent),
    );
  }
}

export function attributesMarkup(pairs: readonly AttributePair[]): string {
  return pairs.map(([name, value]) => attributeMarkup(name, value)).join("");
}

/** Writes any node but an element or an attribute in the plain form. */
function plainLeaf({ table, doctype }: Tree, row: number): string {
  if (table.kind(row) === Kind.Instruction && table.value(row) === "") return `<?${table.name(row)}?>`;
  if (doctype === null || table.kind(row) !== Kind.Doctype) return leafMarkup(table, row);
  const subset = doctype.internalSubset === null ? "" : ` [${doctype.internalSubset}]`;
  return `<!DOCTYPE ${doctype.name}${externalIdMarkup(doctype, '"')}${subset}>`;
}

/** Writes any node but an element or an attribute in the canonical form, which has no comments. */
function canonicalLeaf({ table, doctype, dtd }: Tree, row: number): string {
  const kind = table.kind(row);
  if (kind === Kind.Text || kind === Kind.Cdata) return escapeValue(table.value(row));
  if (kind === Kind.Doctype) return doctype === null || dtd === null ? "" : canonicalDtd(doctype.name, dtd);
  return kind === Kind.Comment ? "" : leafMarkup(table, row);
}

/** The canonical form keeps only the processing instructions and the notations of a DTD. */
function canonicalDtd(name: string, { entries, notations }: Declarations): string {
  const instructions = entries
    .map((entry) => (entry.kind === "instruction" ? `<?${entry.target} ${entry.data}?>` : ""))
    .join("");
  if (notations.size === 0) return instructions;
  const lines = [...notations.values()]
    .sort((a, b) => compareCodePoints(a.name, b.name))
    .map((notation) => `<!NOTATION ${notation.name}${externalIdMarkup(notation, "'")}>\n`);
  return `${instructions}<!DOCTYPE ${name} [\n${lines.join("")}]>\n`;
}

function externalIdMarkup({ publicId, systemId }: ExternalId, quote: Quote): string {
  const literals = [publicId, systemId].map((id) => (id === null ? "" : ` ${quoteLiteral(id, quote)}`)).join("");
  return literals === "" ? "" : ` ${publicId === null ? "SYSTEM" : "PUBLIC"}${literals}`;
}

/** The canonical order of names. The operator `<` compares UTF-16 units, and so sorts U+10000 before U+E000. */
function compareCodePoints(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
