import { childTypeOf, type ElementType, type Schema, UNDECLARED } from "../schema/schema";
import { Row } from "../tree/rows";
import type { Tree } from "../tree/tree";

/** Finds the type of any element of a tree, for code that does not walk down from the root as the validator does. */
export class ElementTypes {
  /** By row. It stays empty for a schema without local types. */
  readonly #known = new Map<number, ElementType>();

  constructor(
    private readonly tree: Pick<Tree, "table" | "onCut">,
    readonly schema: Schema,
  ) {
    if (schema.hasLocalTypes)
      tree.onCut?.(() => {
        this.#known.clear();
      });
  }

  of(element: number): ElementType {
    const { table } = this.tree;
    if (!this.schema.hasLocalTypes) return this.schema.typeOf(table.name(element));
    const unknown: number[] = [];
    for (let row = element; row !== Row.Document && !this.#known.has(row); row = table.parent(row)) unknown.push(row);
    for (const row of unknown.reverse()) this.#known.set(row, this.ofChild(table.parent(row), table.name(row)));
    return this.#known.get(element) ?? UNDECLARED;
  }

  /** The type that an element of this name would have in `parent`, which may be the document. */
  ofChild(parent: number, name: string): ElementType {
    return parent === Row.Document ? this.schema.typeOf(name) : childTypeOf(this.schema, this.of(parent), name);
  }
}
