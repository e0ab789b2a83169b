import { attributeValueOf } from "../../tree/attributes";
import { baseUriOfFile, resolveBase } from "../../tree/base-uri";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";

/** The values of `xml:base` and `xml:lang` that apply at a node. */
export interface BaseAndLanguage {
  readonly base: string | null;
  /** "" if there is none. */
  readonly language: string;
}

/** Computes each element's base URI and language once. The tree may still be growing. */
export class Inheritance {
  readonly #byRow = new Map<number, BaseAndLanguage>();

  constructor(private readonly tree: Tree) {
    this.#byRow.set(Row.Document, { base: baseUriOfFile(tree.table.startPoint(Row.Document).source), language: "" });
  }

  of(node: number): BaseAndLanguage {
    const uncached: number[] = [];
    let inherited = this.#byRow.get(node);
    for (let row = node; inherited === undefined; inherited = this.#byRow.get(row)) {
      uncached.push(row);
      row = this.tree.table.parent(row);
    }
    for (const row of uncached.reverse()) this.#byRow.set(row, (inherited = this.#compute(inherited, row)));
    return inherited;
  }

  #compute(outer: BaseAndLanguage, row: number): BaseAndLanguage {
    const { tree } = this;
    const { table, options } = tree;
    const own = (name: string): string | null =>
      table.kind(row) === Kind.Element ? attributeValueOf(tree, row, name) : null;
    const language = own("xml:lang") ?? outer.language;
    const included = table.included?.get(row);
    if (included !== undefined) return { base: included, language };

    const { source } = table.startPoint(row);
    const base = source === table.startPoint(table.parent(row)).source ? outer.base : baseUriOfFile(source);
    const reference = own("xml:base");
    if (reference === null) return { base, language };
    // A URI over the limit is refused only where an inclusion uses it. Until then, do not let it grow further.
    const isTooLong = Math.max(base?.length ?? 0, reference.length) > options.limits.maxIdentifierLength;
    if (isTooLong) return { base: reference.length > (base?.length ?? 0) ? reference : base, language };
    return { base: resolveBase(base, reference), language };
  }
}
