import { fail } from "../diagnostics/finding";
import { quote, tag } from "../text/wording";
import { Row } from "../tree/rows";
import type { NodeTable } from "../tree/table";
import type { Item } from "./content";
import { describe, placeOf } from "./ranges";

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
export class NodeChanges {
  fate: "kept" | "removed" | "replaced" | "unwrapped" = "kept";
  replacement: readonly Item[] | null = null;
  /** Before and after it. */
  outside: Ends | null = null;
  /** The outermost first. */
  wrappers: Wrapper[] | null = null;
  name: string | null = null;
  /** The new values, and null for what is removed. */
  attributes: Map<string, string | null> | null = null;
  /** Before and after its children. */
  inside: Ends | null = null;
  children: readonly Item[] | null = null;

  get isGone(): boolean {
    return this.fate === "removed" || this.fate === "replaced";
  }
}

const UNCHANGED: Readonly<NodeChanges> = new NodeChanges();

/**
 * Records changes, and refuses one that would undo an earlier one, or that an earlier one makes void. To ask for the
 * same thing twice is no conflict, nor is it one to remove both a node and an element around it.
 */
export class Changes {
  readonly byRow = new Map<number, NodeChanges>();
  /** For each ancestor of a changed node, one such node. Removals are apart, as they may lie in what is removed. */
  readonly #changedBelow = new Map<number, number>();
  readonly #removedBelow = new Map<number, number>();

  constructor(private readonly table: NodeTable) {}

  setAttribute(element: number, name: string, value: string | null): void {
    const earlier = this.#withTags(element).attributes?.get(name);
    if (earlier !== undefined && earlier !== value)
      this.#conflict(
        element,
        `has its attribute ${quote(name)} ${earlier === null ? "removed" : `set to ${quote(earlier)}`}`,
      );
    (this.#record(element).attributes ??= new Map()).set(name, value);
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
    const recorded = this.#record(row, items === null);
    recorded.fate = items === null ? "removed" : "replaced";
    recorded.replacement = items;
  }

  wrap(row: number, name: string): void {
    this.#present(row);
    (this.#record(row).wrappers ??= []).push({ name, start: [], end: [] });
  }

  unwrap(element: number): void {
    this.#checkTagsCanGo(element, this.#present(element));
    this.#record(element).fate = "unwrapped";
  }

  of(row: number): Readonly<NodeChanges> {
    return this.byRow.get(row) ?? UNCHANGED;
  }

  #present(row: number): Readonly<NodeChanges> {
    const changes = this.of(row);
    if (changes.isGone) this.#conflict(row, `is ${changes.fate}`);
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
    const below = this.#changedBelow.get(row) ?? (isRemoval ? undefined : this.#removedBelow.get(row));
    if (below !== undefined) this.#conflict(row, "has a change inside it", below);
  }

  /** Each ancestor is checked and marked once, so depth does not add to the cost of a change. */
  #record(row: number, isRemoval: boolean = false): NodeChanges {
    const { table } = this;
    const marks = isRemoval ? this.#removedBelow : this.#changedBelow;
    let top = table.parent(row);
    for (; top !== Row.Document && !marks.has(top); top = table.parent(top)) {
      const { isGone, fate, children } = this.of(top);
      if (children !== null || (isGone && !(isRemoval && fate === "removed")))
        this.#conflict(
          row,
          `is inside ${describe(table, top)}, which ${isGone ? `is ${fate}` : "has its children replaced"}`,
          top,
        );
    }
    for (let each = table.parent(row); each !== top; each = table.parent(each)) marks.set(each, row);
    let changes = this.byRow.get(row);
    if (changes === undefined) this.byRow.set(row, (changes = new NodeChanges()));
    return changes;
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
