import { escapeValue } from "../../base/characters/escape";
import { StringBuilder } from "../../base/text/strings";
import { childName, TEXT } from "../../tree/children";
import { Kind, Row } from "../../tree/rows";
import { type Attribute, markedValueOf, type Tree } from "../../tree/tree";
import { type RowVisitor, walkRows } from "../../tree/walk";
import type { Form, Pair } from "./form";
import { isTrailingComment } from "./indentation";
import { Indenter } from "./indenter";

/** Chooses the attributes of an element that are written. */
export type AttributeChoice = (tree: Tree, element: number) => Attribute[];

/** Writes nodes in one form. */
export class TreeWriter implements RowVisitor {
  readonly text = new StringBuilder();
  readonly #indenter: Indenter | null;
  /** For each open element, whether its children are laid out. */
  readonly #hasLines: boolean[] = [];
  /** The white space since the last child that was laid out. */
  #space: string = "";
  #extra: readonly Pair[] = [];

  /** Without an `indent`, white space stays as it is. */
  constructor(
    private readonly tree: Tree,
    private readonly form: Form,
    private readonly attributesOf: AttributeChoice,
    private readonly indent: string | null = null,
  ) {
    this.#indenter = indent === null ? null : new Indenter(tree, indent, "\n");
  }

  /** Writes the subtree at `top`, whose start tag also gets the attributes in `extra`. */
  write(top: number, extra: readonly Pair[]): this {
    this.#extra = extra;
    walkRows(this.tree.table, top, this.tree.table.after(top), this);
    return this;
  }

  toString(): string {
    return this.text.flatten().toString();
  }

  start(element: number, isEmpty: boolean): void {
    const { tree, form } = this;
    const pairs = this.attributesOf(tree, element).map((attribute: Attribute): Pair => pairOf(tree, attribute));
    const attributes = form
      .arrange(this.#hasLines.length === 0 ? this.#extra.concat(pairs) : pairs)
      .map(writeAttribute)
      .join("");
    if (this.#isInLines) this.#writeGap(tree.table.parent(element));
    this.text.append(`<${tree.table.name(element)}${attributes}${isEmpty && form.hasEmptyTags ? "/>" : ">"}`);
    this.#hasLines.push(this.#indenter?.indentation.hasLines(element) === true);
  }

  end(element: number, isEmpty: boolean): void {
    if (this.#hasLines.pop() === true) this.#writeGap(element);
    if (!isEmpty || !this.form.hasEmptyTags) this.text.append(`</${this.tree.table.name(element)}>`);
  }

  leaf(row: number): void {
    const { table } = this.tree;
    if (this.#isInLines) {
      if (table.kind(row) === Kind.Text) {
        this.#space += table.value(row);
        return;
      }
      const isComment = table.kind(row) === Kind.Comment;
      this.#writeGap(
        table.parent(row),
        isComment && isTrailingComment(this.#space, this.#spaceIn(table.nextSibling(row))),
      );
    }
    const markup = this.form.leaf(this.tree, row);
    // White space from a reference is text, and must not look like layout to a second run.
    const looksBlank = this.indent !== null && childName(table, row) === TEXT && /^[ \t\n]+$/.test(markup);
    this.text.append(looksBlank ? `&#${markup.charCodeAt(0)};${markup.slice(1)}` : markup);
  }

  get #isInLines(): boolean {
    return this.#hasLines.at(-1) === true;
  }

  #writeGap(parent: number, stays: boolean = false): void {
    const space = this.#space;
    this.#space = "";
    this.text.append(
      stays || this.#indenter === null ? space : this.#indenter.gap(space, this.#hasLines.length, parent),
    );
  }

  #spaceIn(row: number): string {
    return row !== Row.None && this.tree.table.kind(row) === Kind.Text ? this.tree.table.value(row) : "";
  }
}

export function pairOf(tree: Tree, attribute: Attribute): Pair {
  return [attribute.name, markedValueOf(tree, attribute)];
}

export function writeAttribute([name, value]: Pair): string {
  return ` ${name}="${escapeValue(value)}"`;
}
