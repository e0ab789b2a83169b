import { fail } from "../../base/diagnostics/finding";
import { quote, tag } from "../../base/text/wording";
import { Row } from "../../tree/rows";
import { SparseColumn } from "../../tree/sparse-column";
import type { NodeTable } from "../../tree/table";
import { type AttributeChange, newValueOf, withChange } from "./attribute-changes";
import type { Item } from "./content";
import { describe, doctypeRow, placeOf } from "./ranges";

/** New content at two ends of something: the items of each call, in the order of the calls. */
export interface Ends {
  readonly start: (readonly Item[])[];
  readonly end: (readonly Item[])[];
}

/** A new element around a node, with what was put beside the node after that. */
export interface Wrapper extends Ends {
  readonly name: string;
}

/** All that is asked of one node. */
export interface NodeChanges {
  fate: "kept" | "removed" | "replaced" | "unwrapped";
  replacement: readonly Item[] | null;
  /** Before and after it. */
  outside: Ends | null;
  /** The outermost first. */
  wrappers: Wrapper[] | null;
  name: string | null;
  attributes: AttributeChange | null;
  /** Before and after its children. */
  inside: Ends | null;
  children: readonly Item[] | null;
}

/** A literal, as V8 learns where those live long, and then does not copy them in each collection. */
function withFate(fate: NodeChanges["fate"]): NodeChanges {
  return {
    fate,
    replacement: null,
    outside: null,
    wrappers: null,
    name: null,
    attributes: null,
    inside: null,
    children: null,
  };
}

export function isGone({ fate }: Readonly<NodeChanges>): boolean {
  return fate === "removed" || fate === "replaced";
}

/** The first two records stand for all nodes that have no change, or none but their removal. */
const Shared = { Unchanged: 0, Removed: 1 } as const;

/**
 * Records changes, and refuses one that would undo an earlier one, or that an earlier one makes void. To ask for the
 * same thing twice is no conflict, nor is it one to remove both a node and an element around it.
 */
export class Changes {
  /** The rows that have changes, in the order of their first. */
  readonly rows: number[] = [];
  readonly #all: NodeChanges[] = [withFate("kept"), withFate("removed")];
  /** For each row, its place in `#all`. A `Map` would cost more for each lookup, the more changes there are. */
  readonly #index = new SparseColumn();
  /** For each ancestor of a changed node, one such node. Removals are apart, as they may lie in what is removed. */
  readonly #changedBelow = new SparseColumn();
  readonly #removedBelow = new SparseColumn();

  constructor(private readonly table: NodeTable) {}

  setAttribute(element: number, name: string, value: string | null): void {
    const earlier = newValueOf(this.#withTags(element).attributes, name);
    if (earlier !== undefined && earlier !== value)
      this.#conflict(
        element,
        `has its attribute ${quote(name)} ${earlier === null ? "removed" : `set to ${quote(earlier)}`}`,
      );
    const changes = this.#record(element);
    if (earlier === undefined) changes.attributes = withChange(changes.attributes, name, value);
  }

  rename(element: number, name: string): void {
    const earlier = this.#withTags(element).name;
    if (earlier !== null && earlier !== name) this.#conflict(element, `is renamed to ${tag(earlier)}`);
    this.#record(element).name = name;
  }

  addBeside(row: number, end: keyof Ends, items: readonly Item[]): void {
    const changes = this.#record(row);
    (changes.wrappers?.at(-1) ?? (changes.outside ??= { start: [], end: [] }))[end].push(items);
  }

  addInside(element: number, end: keyof Ends, items: readonly Item[]): void {
    this.#present(element);
    (this.#record(element).inside ??= { start: [], end: [] })[end].push(items);
  }

  replaceChildren(element: number, items: readonly Item[]): void {
    this.#checkContentCanGo(element, this.#present(element), false);
    this.#record(element).children = items;
  }

  /** With null for `items`, removes the node. */
  replace(row: number, items: readonly Item[] | null): void {
    if (items === null && this.of(row).fate === "removed") return;
    const changes = this.#withTags(row);
    this.#checkTagsCanGo(row, changes);
    if (changes.wrappers !== null) this.#conflict(row, "is wrapped");
    this.#checkContentCanGo(row, changes, items === null);
    this.#markAncestors(row, items === null);
    if (items === null && !this.has(row)) {
      this.#assign(row, Shared.Removed);
    } else {
      const recorded = this.#own(row);
      recorded.fate = items === null ? "removed" : "replaced";
      recorded.replacement = items;
    }
  }

  wrap(row: number, name: string): void {
    this.#present(row);
    (this.#record(row).wrappers ??= []).push({ name, start: [], end: [] });
  }

  unwrap(element: number): void {
    this.#checkTagsCanGo(element, this.#present(element));
    this.#record(element).fate = "unwrapped";
  }

  /** A copy is of the node as it was parsed, so to move one would bring back what is removed from it. */
  checkCopy(row: number): void {
    const removed = this.#removedBelow.get(row);
    if (removed === 0) return;
    for (let each = row; each !== Row.Document; each = this.table.parent(each))
      if (isGone(this.of(each))) this.#conflict(removed, `is inside ${describe(this.table, row)}, which is moved`, row);
  }

  get removesDoctype(): boolean {
    return isGone(this.of(doctypeRow(this.table)));
  }

  of(row: number): Readonly<NodeChanges> {
    return this.#all[this.#index.get(row)];
  }

  has(row: number): boolean {
    return this.#index.get(row) !== Shared.Unchanged;
  }

  #present(row: number): Readonly<NodeChanges> {
    const changes = this.of(row);
    if (isGone(changes)) this.#conflict(row, `is ${changes.fate}`);
    return changes;
  }

  #withTags(row: number): Readonly<NodeChanges> {
    const changes = this.of(row);
    if (changes.fate !== "kept") this.#conflict(row, `is ${changes.fate}`);
    return changes;
  }

  #checkTagsCanGo(row: number, { name, attributes }: Readonly<NodeChanges>): void {
    if (name !== null) this.#conflict(row, `is renamed to ${tag(name)}`);
    if (attributes !== null) this.#conflict(row, "has its attributes changed");
  }

  #checkContentCanGo(row: number, { inside, children }: Readonly<NodeChanges>, isRemoval: boolean): void {
    if (inside !== null || children !== null) this.#conflict(row, "has new content");
    const below = this.#changedBelow.get(row) || (isRemoval ? 0 : this.#removedBelow.get(row));
    if (below !== 0) this.#conflict(row, "has a change inside it", below);
  }

  #record(row: number): NodeChanges {
    this.#markAncestors(row, false);
    return this.#own(row);
  }

  #own(row: number): NodeChanges {
    const { fate } = this.of(row);
    if (this.#index.get(row) <= Shared.Removed) this.#assign(row, this.#all.push(withFate(fate)) - 1);
    return this.of(row);
  }

  #assign(row: number, index: number): void {
    if (!this.has(row)) this.rows.push(row);
    this.#index.set(row, index);
  }

  /** Each ancestor is checked and marked once, so depth does not add to the cost of a change. */
  #markAncestors(row: number, isRemoval: boolean): void {
    const { table } = this;
    const marks = isRemoval ? this.#removedBelow : this.#changedBelow;
    let top = table.parent(row);
    for (; top !== Row.Document && marks.get(top) === 0; top = table.parent(top)) {
      const { fate, children } = this.of(top);
      if (children !== null || (isGone(this.of(top)) && !(isRemoval && fate === "removed")))
        this.#conflict(
          row,
          `is inside ${describe(table, top)}, which ${children === null ? `is ${fate}` : "has its children replaced"}`,
          top,
        );
    }
    for (let each = table.parent(row); each !== top; each = table.parent(each)) marks.set(each, row);
  }

  #conflict(row: number, state: string, other?: number): never {
    const { table } = this;
    return fail({
      code: "conflicting-changes",
      message: `${describe(table, row)} ${state} already, so one of the two changes would be lost; leave one out, or parse the result and edit that`,
      span: placeOf(table, row),
      related: other === undefined ? undefined : { message: "the earlier change is", span: placeOf(table, other) },
    });
  }
}
