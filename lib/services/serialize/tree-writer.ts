import { StringBuilder } from "../../base/text/strings";
import { type AttributeRef, markedValueOf } from "../../tree/attributes";
import { childName, TEXT } from "../../tree/children";
import { attributeMarkup } from "../../tree/markup";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { type RowVisitor, walkRows } from "../../tree/walk";
import { canonicalLeaf, compareCodePoints, type Form, plainLeaf } from "./forms";
import { isTrailingComment } from "./indentation";
import { Indenter } from "./indenter";

export type AttributePair = readonly [name: string, markedValue: string];

/** Writes subtrees as XML text. */
export class TreeWriter implements RowVisitor {
  readonly text = new StringBuilder();
  readonly #indenter: Indenter | null;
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
    indent: string | null = null,
  ) {
    this.#indenter = indent === null ? null : new Indenter(tree, indent, "\n");
  }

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
    this.#isIndented.push(this.#indenter?.indentation.hasLines(element) === true);
  }

  end(element: number, isEmpty: boolean): void {
    if (this.#isIndented.pop() === true) this.#writeSpace(element);
    if (!isEmpty || this.form === "canonical") this.text.append(`</${this.tree.table.name(element)}>`);
  }

  leaf(row: number): void {
    const { table } = this.tree;
    if (this.#isParentIndented) {
      if (table.kind(row) === Kind.Text) {
        this.#pendingSpace += table.value(row);
        return;
      }
      const isComment = table.kind(row) === Kind.Comment;
      const isTrailing = isComment && isTrailingComment(this.#pendingSpace, this.#textAt(table.nextSibling(row)));
      this.#writeSpace(table.parent(row), isTrailing);
    }
    const markup = this.form === "plain" ? plainLeaf(this.tree, row) : canonicalLeaf(this.tree, row);
    // White space from a character reference is text. Written literally, it would be reindented on the next run.
    const looksBlank = this.#indenter !== null && childName(table, row) === TEXT && /^[ \t\n]+$/.test(markup);
    this.text.append(looksBlank ? `&#${markup.charCodeAt(0)};${markup.slice(1)}` : markup);
  }

  get #isParentIndented(): boolean {
    return this.#isIndented.at(-1) === true;
  }

  #writeSpace(parent: number, keepAsIs: boolean = false): void {
    const space = this.#pendingSpace;
    this.#pendingSpace = "";
    this.text.append(
      keepAsIs || this.#indenter === null ? space : this.#indenter.indentSpace(space, this.#isIndented.length, parent),
    );
  }

  #textAt(row: number): string {
    return row !== Row.None && this.tree.table.kind(row) === Kind.Text ? this.tree.table.value(row) : "";
  }
}

export function attributesMarkup(pairs: readonly AttributePair[]): string {
  return pairs.map(([name, value]) => attributeMarkup(name, value)).join("");
}
