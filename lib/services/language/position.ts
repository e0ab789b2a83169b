import type { ElementType, Schema } from "../../schema/schema";
import { childrenOf } from "../../tree/children";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { isEnded } from "../../tree/written";
import { bindingOf } from "../../validator/binding";
import { ElementTypes } from "../../validator/element-types";
import { type ParsedFile, rowAt } from "./file";
import type { OffsetRange } from "./tags";

/**
 * Replaces what is being typed, before the file is parsed again. Its row then has the parent and the siblings of the
 * cursor, also through entities and inclusions. A processing instruction may stand anywhere, and no content model sees
 * it.
 */
const CURSOR = "<?cursor?>";

/** A place among the children of an element, or of the document. */
export class CursorPosition {
  readonly table: NodeTable;
  readonly parent: number;
  readonly #types: ElementTypes;
  /**
   * Elements whose end tag may really belong to a descendant of the same name, for which recovery has found no end tag.
   */
  readonly #inDoubt = new Set<number>();

  constructor(
    readonly tree: Tree,
    readonly schema: Schema,
    /** The node at the position. It does not count among the siblings. */
    readonly row: number,
    /** Whether the document is well formed without what is being typed. */
    private readonly isWellFormed: boolean = false,
  ) {
    this.table = tree.table;
    this.#types = new ElementTypes(tree, schema);
    for (let element = Row.Document + 1; element < row; element++)
      if (this.#isElement(element) && !isEnded(this.table, element)) this.#doubtAround(element);
    this.parent = this.#findParent();
  }

  /**
   * The position of a range of a file, which is parsed again without that range. Null if the range is not in content.
   */
  static of(file: ParsedFile, { start, end }: OffsetRange): CursorPosition | null {
    const { text, url } = file.source;
    const { tree, schema, isWellFormed } = file.withText(text.slice(0, start) + CURSOR + text.slice(end));
    if (tree === null) return null;
    const row = rowAt(tree.table, Kind.Instruction, url, start);
    return row === Row.None ? null : new CursorPosition(tree, schema, row, isWellFormed);
  }

  /** Null at the top of the document. */
  get parentType(): ElementType | null {
    return this.parent === Row.Document ? null : this.#types.of(this.parent);
  }

  /** The names of the siblings. Until the parent has its end tag, it is not known which come after. */
  siblings(): { before: string[]; after: string[] } {
    const { table, parent, row } = this;
    const children = childrenOf(table, parent, bindingOf(this.schema));
    const before = children.filter((child) => child.row < row).map(({ name }) => name);
    const after = children.filter((child) => child.row > row).map(({ name }) => name);
    return { before, after: this.unended === null ? after : [] };
  }

  /**
   * The parent's name, if it lacks its end tag. A new element may have taken the end tag of an ancestor of the same
   * name.
   */
  get unended(): string | null {
    const { table, parent } = this;
    if (!this.#isOwn(parent)) return null;
    for (let element = parent; element !== Row.Document; element = table.parent(element))
      if (table.nameId(element) === table.nameId(parent) && !this.#isEnded(element)) return table.name(parent);
    return null;
  }

  /** The name for an end tag that is being typed. Recovery may have guessed that its element ends earlier. */
  get nameToEnd(): string | null {
    const { table, parent } = this;
    // Recovery may have taken a later tag for the end of the parent.
    let last = this.isWellFormed || !this.#isOwn(parent) ? Row.None : parent;
    for (let row = parent + 1; row < this.row;) {
      const isOpen = this.#isElement(row) && !this.#isEnded(row);
      if (isOpen && this.#isOwn(row) && !this.#isEmptyType(row)) last = row;
      row = isOpen ? row + 1 : table.after(row);
    }
    return this.unended ?? (last === Row.None ? null : table.name(last));
  }

  /** An element without an end tag goes on up to the cursor, unless recovery has ended it before a later one. */
  #findParent(): number {
    const { table, row } = this;
    let last = row - 1;
    while (last > Row.Document && !this.#isElement(last)) last--;
    let parent = last;
    for (let element = last; element !== Row.Document; element = table.parent(element)) {
      const isOver = isEnded(table, element)
        ? table.after(element) <= row
        : element === parent && this.#isEmptyType(element) && table.afterAttributes(element) < row;
      if (isOver) parent = this.#inDoubt.has(element) ? element : table.parent(element);
    }
    return parent;
  }

  #doubtAround(unended: number): void {
    const { table, row } = this;
    let element = table.parent(unended);
    while (table.after(element) <= row && table.nameId(element) !== table.nameId(unended))
      element = table.parent(element);
    if (table.after(element) <= row && !this.#isEmptyType(element)) this.#inDoubt.add(element);
  }

  #isEnded(element: number): boolean {
    return isEnded(this.table, element) && !this.#inDoubt.has(element);
  }

  #isElement(row: number): boolean {
    return this.table.kind(row) === Kind.Element;
  }

  /**
   * Whether an element has a start tag in the file of the cursor. No other element can end in that file. The element
   * that recovery puts around text outside the root has no name, and no tags.
   */
  #isOwn(row: number): boolean {
    const { table } = this;
    return (
      this.#isElement(row) &&
      table.name(row) !== "" &&
      table.startPoint(row).source === table.startPoint(this.row).source
    );
  }

  #isEmptyType(element: number): boolean {
    return this.#types.of(element).content === "EMPTY";
  }
}
