import { ChildCounts, Tally } from "../../base/markup/child-counts";
import { TEXT } from "../../tree/children";
import { Flag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";

/** Stands for the start and the end of an element's content. */
export const EDGE = "#edge";
/** The first rows of a document show its habits well enough. */
const MAX_ROWS = 200_000;

interface OpenElement {
  readonly row: number;
  readonly name: string;
  /** The name of its latest child. */
  last: string;
}

/**
 * Counts what a document already does. Among the repairs that the schema allows, the one that follows its habits is the
 * likeliest.
 */
export class Usage extends ChildCounts {
  readonly #elements = new Tally();
  readonly #open: OpenElement[] = [];
  #next: number = 1;

  constructor(private readonly table: NodeTable) {
    super();
  }

  /** Counts the rows before `end`. */
  advance(end: number): this {
    const { table } = this;
    for (const last = Math.min(end, MAX_ROWS); this.#next < last; this.#next++) {
      const row = this.#next;
      const kind = table.kind(row);
      const isElement = kind === Kind.Element;
      if (!isElement && kind !== Kind.Cdata && (kind !== Kind.Text || table.hasFlag(row, Flag.Blank))) continue;
      this.#closeInside(table.parent(row));
      const name = isElement ? table.name(row) : TEXT;
      const parent = this.#open.at(-1);
      if (parent !== undefined) this.#addChild(parent, name);
      if (!isElement) continue;
      this.#elements.add(name);
      this.#open.push({ row, name, last: EDGE });
    }
    return this;
  }

  /** How many elements have this name. */
  count(element: string): number {
    return this.#elements.of(element);
  }

  #closeInside(parent: number): void {
    for (let top = this.#open.at(-1); top !== undefined && top.row > parent; top = this.#open.at(-1)) {
      this.#addChild(top, EDGE);
      this.#open.pop();
    }
  }

  #addChild(parent: OpenElement, name: string): void {
    this.countChild(parent.name, parent.last, name);
    parent.last = name;
  }
}
