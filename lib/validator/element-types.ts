import { childTypeOf, type ElementType, type Schema, UNDECLARED } from "../schema/schema";
import { Row } from "../tree/rows";
import type { Tree } from "../tree/tree";
import { inherited } from "../tree/walk";
import { bindingOf } from "./binding";

/** Finds the type of any element of a tree, for code that does not walk down from the root as the validator does. */
export class ElementTypes {
  /** By row, for a schema with local types. The document counts as undeclared, so the root gets its global type. */
  #known: Record<number, ElementType> = { [Row.Document]: UNDECLARED };

  constructor(
    private readonly tree: Pick<Tree, "table" | "onCut">,
    readonly schema: Schema,
  ) {
    if (schema.hasLocalTypes)
      tree.onCut?.(() => {
        this.#known = { [Row.Document]: UNDECLARED };
      });
  }

  of(element: number): ElementType {
    const { table } = this.tree;
    if (!this.schema.hasLocalTypes) return this.schema.typeOf(table.name(element));
    const binding = bindingOf(this.schema);
    return inherited(table, element, this.#known, (row, outer) => {
      const declared = childTypeOf(this.schema, outer, binding?.childName(row) ?? table.name(row));
      return binding?.typeAt(row, declared) ?? declared;
    });
  }

  /** The type that an element of this name would have in `parent`, which may be the document. */
  ofChild(parent: number, name: string): ElementType {
    return childTypeOf(this.schema, this.of(parent), name);
  }
}
