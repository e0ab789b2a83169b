import { bareName } from "../../../base/messages/wording";
import { type ElementType, isUnknown, type Schema, UNDECLARED } from "../../../schema/schema";
import { Row } from "../../../tree/rows";
import type { NodeTable } from "../../../tree/table";
import { ElementTypes } from "../../../validator/element-types";

/** The names that are candidates for a misspelling come from the models of this many open elements. */
const NEAR_LEVELS = 2;

interface OpenElement {
  readonly name: string;
  readonly type: ElementType;
}

/**
 * A schema with local types, as it looks from one place in a document. Recovery goes by names alone, so here a name has
 * the type of the nearest open element of that name, or else the type that the nearest open element has for such a
 * child.
 */
export class LocalTypes implements Schema {
  readonly hasLocalTypes: boolean = true;
  readonly hasIdReferences: boolean = true;
  readonly isComplete: boolean = true;
  /** From the innermost out. */
  readonly #open: OpenElement[] = [];
  readonly #types = new Map<string, ElementType>();
  #elementNames: readonly string[] | null = null;

  constructor(
    private readonly schema: Schema,
    table: NodeTable,
    innermost: number,
  ) {
    const types = new ElementTypes({ table }, schema);
    for (let row = innermost; row !== Row.Document; row = table.parent(row))
      this.#open.push({ name: table.name(row), type: types.of(row) });
  }

  get elementNames(): readonly string[] {
    if (this.#elementNames !== null) return this.#elementNames;
    const known = this.#open.filter(({ type }) => !isUnknown(type));
    const children = known.slice(0, NEAR_LEVELS).flatMap(({ type }) => [...(type.model?.names() ?? [])]);
    const names = known.length === 0 ? this.schema.elementNames : [...children, ...known.map(({ name }) => name)];
    return (this.#elementNames = [...new Set(names.map(bareName))]);
  }

  typeOf(name: string): ElementType {
    let type = this.#types.get(name);
    if (type === undefined) {
      type = this.#nearestType(name);
      this.#types.set(name, (type = isUnknown(type) || type.isMisplaced === true ? UNDECLARED : type));
    }
    return type;
  }

  /** An open element in the wrong namespace has a wrong name. In the content of a wildcard, any name may be right. */
  lacks(name: string): boolean {
    const innermost = this.#open.at(0);
    if (innermost?.name === name && innermost.type.isMisplaced === true) return true;
    if (!this.schema.lacks(name)) return false;
    const index = this.#open.findIndex(({ type }) => !isUnknown(type));
    if (index < 0) return true;
    const child = index === 0 ? name : this.#open[index - 1].name;
    const { content, model } = this.#open[index].type;
    return content !== "ANY" && (model?.childType(child) ?? null) === null;
  }

  /** Where the innermost element could be the parent of its own namesake, the name does not tell which is meant. */
  #nearestType(name: string): ElementType {
    for (const { name: own, type } of this.#open) {
      const child = type.model?.childType(name) ?? null;
      if (own === name) return child === null || child.model === type.model ? type : UNDECLARED;
      if (child !== null) return child;
    }
    return this.schema.typeOf(name);
  }
}
