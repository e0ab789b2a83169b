import { baseUriOfFile, resolveBase } from "../../tree/base-uri";
import { Kind, Row } from "../../tree/rows";
import { attributeValueOf, type Tree } from "../../tree/tree";

/** What a node has from its own attributes, or else from those around it. */
export interface Inherited {
  readonly base: string | null;
  /** "" if there is none. */
  readonly language: string;
}

/** Works out base URIs and languages, each element once. The tree may still be growing. */
export class Inheritance {
  readonly #known = new Map<number, Inherited>();

  constructor(private readonly tree: Tree) {
    this.#known.set(Row.Document, { base: baseUriOfFile(tree.table.startPoint(Row.Document).source), language: "" });
  }

  of(node: number): Inherited {
    const unknown: number[] = [];
    let inherited = this.#known.get(node);
    for (let row = node; inherited === undefined; inherited = this.#known.get(row)) {
      unknown.push(row);
      row = this.tree.table.parent(row);
    }
    for (const row of unknown.reverse()) this.#known.set(row, (inherited = this.#inside(inherited, row)));
    return inherited;
  }

  #inside(outer: Inherited, row: number): Inherited {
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
    // One that is too long is refused where it is used, and should not grow until then.
    const isTooLong = Math.max(base?.length ?? 0, reference?.length ?? 0) > options.limits.maxIdentifierLength;
    if (reference === null) return { base, language };
    if (isTooLong) return { base: reference.length > (base?.length ?? 0) ? reference : base, language };
    return { base: resolveBase(base, reference), language };
  }
}
