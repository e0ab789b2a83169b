import { TEXT } from "../../tree/children";
import { Flag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";

/** Stands for the start and the end of an element's content. */
export const EDGE = "#edge";
/** The start of a document shows its habits well enough. */
const MAX_ROWS = 200_000;

/** How often each child follows each other in the elements of one name. */
type Pairs = Map<string, Map<string, number>>;

interface OpenElement {
  readonly row: number;
  readonly habits: Habits;
  last: string;
}

interface Habits {
  count: number;
  readonly children: Map<string, number>;
  readonly pairs: Pairs;
}

/** What a document already does. Among repairs that the DTD allows, the one that it has done before is the likeliest. */
export class Usage {
  readonly #byName = new Map<string, Habits>();
  readonly #open: OpenElement[] = [];
  #next: number = 1;

  constructor(private readonly table: NodeTable) {}

  /** Takes in the rows before `end`. */
  advance(end: number): this {
    const { table } = this;
    for (const last = Math.min(end, MAX_ROWS); this.#next < last; this.#next++) {
      const row = this.#next;
      const kind = table.kind(row);
      const isElement = kind === Kind.Element;
      if (!isElement && kind !== Kind.Cdata && (kind !== Kind.Text || table.has(row, Flag.Blank))) continue;
      this.#closeInside(table.parent(row));
      const name = isElement ? table.name(row) : TEXT;
      const parent = this.#open.at(-1);
      if (parent !== undefined) add(parent, name);
      if (isElement) this.#start(row, name);
    }
    return this;
  }

  /** How many elements have this name. */
  count(element: string): number {
    return this.#byName.get(element)?.count ?? 0;
  }

  countIn(parent: string, child: string): number {
    return this.#byName.get(parent)?.children.get(child) ?? 0;
  }

  /** How often `second` comes right after `first` in such a parent. */
  countPairs(parent: string, first: string, second: string): number {
    return this.#byName.get(parent)?.pairs.get(first)?.get(second) ?? 0;
  }

  #start(row: number, name: string): void {
    let habits = this.#byName.get(name);
    if (habits === undefined) this.#byName.set(name, (habits = { count: 0, children: new Map(), pairs: new Map() }));
    habits.count++;
    this.#open.push({ row, habits, last: EDGE });
  }

  #closeInside(parent: number): void {
    for (let top = this.#open.at(-1); top !== undefined && top.row > parent; top = this.#open.at(-1)) {
      add(top, EDGE);
      this.#open.pop();
    }
  }
}

function add(element: OpenElement, child: string): void {
  const { children, pairs } = element.habits;
  let followers = pairs.get(element.last);
  if (followers === undefined) pairs.set(element.last, (followers = new Map<string, number>()));
  for (const counts of [children, followers]) counts.set(child, (counts.get(child) ?? 0) + 1);
  element.last = child;
}
