import { fail } from "../../base/diagnostics/finding";
import { quote, tag } from "../../base/messages/wording";
import { Row } from "../../tree/rows";
import { SparseColumn } from "../../tree/sparse-column";
import type { NodeTable } from "../../tree/table";
import type { NewNodes } from "./content";
import { describeNode, doctypeRow, errorSpanOf } from "./ranges";

/** Content to insert at the two ends of a node or of its children: one list of nodes for each call, in call order. */
export interface Insertions {
  readonly start: NewNodes[];
  readonly end: NewNodes[];
}

/** A new element around a node. Content added beside the node afterwards goes inside the wrapper. */
interface Wrapper extends Insertions {
  readonly name: string;
}

/**
 * New values by name, in the order of the calls. Null removes the attribute. A `Map` for each element would take
 * several times the memory. The object inherits nothing, because an attribute may be named `__proto__`.
 */
export type NewAttributes = Partial<Record<string, string | null>>;

/** V8 makes a hash table of an object without a prototype, but not of an object with this one. */
const EMPTY_PROTOTYPE = Object.create(null) as object;

export function newAttributes(): NewAttributes {
  return Object.create(EMPTY_PROTOTYPE) as NewAttributes;
}

/** All changes to one node. */
export interface NodeChanges {
  status: "kept" | "removed" | "replaced" | "unwrapped";
  replacement: NewNodes | null;
  /** Siblings to insert before and after the node. */
  outside: Insertions | null;
  /** Outermost first. */
  wrappers: Wrapper[] | null;
  /** The element's new name. */
  name: string | null;
  attributes: NewAttributes | null;
  /** Children to prepend and append. */
  inside: Insertions | null;
  /** Children that replace the existing ones. */
  children: NewNodes | null;
}

/** An object literal, not a class: V8 learns that a literal's objects live long, and stops copying them in each GC. */
function newChanges(status: NodeChanges["status"]): NodeChanges {
  return {
    status,
    replacement: null,
    outside: null,
    wrappers: null,
    name: null,
    attributes: null,
    inside: null,
    children: null,
  };
}

export function isRemovedOrReplaced({ status }: NodeChanges): boolean {
  return status === "removed" || status === "replaced";
}

/** To save memory, all unchanged nodes share one record in `Changes`, and so do all nodes that are only removed. */
const UNCHANGED_RECORD = 0;
const REMOVED_RECORD = 1;

/**
 * Records an editor's changes by row, until render.ts turns them into edits. A change that would undo an earlier
 * change, or be lost because of one, is refused at the call. Making the same change twice is not a conflict, and
 * neither is removing both a node and its ancestor.
 */
export class Changes {
  /** The changed rows, in the order of their first change. */
  readonly rows: number[] = [];
  readonly #records: NodeChanges[] = [newChanges("kept"), newChanges("removed")];
  /** For each row, its index in `#records`. Lookups in a `Map` get slower as the number of changes grows. */
  readonly #recordIndexes = new SparseColumn();
  /** For each ancestor of a changed node, the row of one such node, or 0. */
  readonly #changedBelow = new SparseColumn();
  /** The same for removed nodes. They are tracked separately, because their ancestors may still be removed. */
  readonly #removedBelow = new SparseColumn();

  constructor(private readonly table: NodeTable) {}

  setAttribute(element: number, name: string, value: string | null): void {
    const earlier = this.#requireTags(element).attributes?.[name];
    if (earlier !== undefined && earlier !== value)
      this.#conflict(
        element,
        `has its attribute ${quote(name)} ${earlier === null ? "removed" : `set to ${quote(earlier)}`}`,
      );
    (this.#startChange(element).attributes ??= newAttributes())[name] = value;
  }

  rename(element: number, name: string): void {
    const earlier = this.#requireTags(element).name;
    if (earlier !== null && earlier !== name) this.#conflict(element, `is renamed to ${tag(earlier)}`);
    this.#startChange(element).name = name;
  }

  addBeside(row: number, end: keyof Insertions, nodes: NewNodes): void {
    const changes = this.#startChange(row);
    (changes.wrappers?.at(-1) ?? (changes.outside ??= { start: [], end: [] }))[end].push(nodes);
  }

  addInside(element: number, end: keyof Insertions, nodes: NewNodes): void {
    this.#requirePresent(element);
    (this.#startChange(element).inside ??= { start: [], end: [] })[end].push(nodes);
  }

  replaceChildren(element: number, nodes: NewNodes): void {
    this.#checkContentUnchanged(element, this.#requirePresent(element), false);
    this.#startChange(element).children = nodes;
  }

  /** Removes the node if `nodes` is null. */
  replace(row: number, nodes: NewNodes | null): void {
    if (nodes === null && this.of(row).status === "removed") return;
    const changes = this.#requireTags(row);
    this.#checkTagsUnchanged(row, changes);
    if (changes.wrappers !== null) this.#conflict(row, "is wrapped");
    this.#checkContentUnchanged(row, changes, nodes === null);
    this.#markAncestors(row, nodes === null);
    if (nodes === null && !this.has(row)) {
      this.#setRecord(row, REMOVED_RECORD);
    } else {
      const recorded = this.#ownRecord(row);
      recorded.status = nodes === null ? "removed" : "replaced";
      recorded.replacement = nodes;
    }
  }

  wrap(row: number, name: string): void {
    this.#requirePresent(row);
    (this.#startChange(row).wrappers ??= []).push({ name, start: [], end: [] });
  }

  unwrap(element: number): void {
    this.#checkTagsUnchanged(element, this.#requirePresent(element));
    this.#startChange(element).status = "unwrapped";
  }

  /** Refuses to move a node with a removed descendant: a copy is made from the parsed node, and would restore it. */
  checkCopy(row: number): void {
    const removed = this.#removedBelow.get(row);
    if (removed === 0) return;
    for (let each = row; each !== Row.Document; each = this.table.parent(each))
      if (isRemovedOrReplaced(this.of(each)))
        this.#conflict(removed, `is inside ${describeNode(this.table, row)}, which is moved`, row);
  }

  get removesDoctype(): boolean {
    return isRemovedOrReplaced(this.of(doctypeRow(this.table)));
  }

  /** The result is only for reading, as nodes may share it. */
  of(row: number): Readonly<NodeChanges> {
    return this.#records[this.#recordIndexes.get(row)];
  }

  has(row: number): boolean {
    return this.#recordIndexes.get(row) !== UNCHANGED_RECORD;
  }

  #requirePresent(row: number): NodeChanges {
    const changes = this.of(row);
    if (isRemovedOrReplaced(changes)) this.#conflict(row, `is ${changes.status}`);
    return changes;
  }

  #requireTags(row: number): NodeChanges {
    const changes = this.of(row);
    if (changes.status !== "kept") this.#conflict(row, `is ${changes.status}`);
    return changes;
  }

  #checkTagsUnchanged(row: number, { name, attributes }: NodeChanges): void {
    if (name !== null) this.#conflict(row, `is renamed to ${tag(name)}`);
    if (attributes !== null) this.#conflict(row, "has its attributes changed");
  }

  #checkContentUnchanged(row: number, { inside, children }: NodeChanges, isRemoval: boolean): void {
    if (inside !== null || children !== null) this.#conflict(row, "has new content");
    const below = this.#changedBelow.get(row) || (isRemoval ? 0 : this.#removedBelow.get(row));
    if (below !== 0) this.#conflict(row, "has a change inside it", below);
  }

  /** Checks the ancestors of a node, and returns its record for writing. */
  #startChange(row: number): NodeChanges {
    this.#markAncestors(row, false);
    return this.#ownRecord(row);
  }

  /** Returns a record that the node does not share with other nodes. */
  #ownRecord(row: number): NodeChanges {
    const { status } = this.of(row);
    if (this.#recordIndexes.get(row) <= REMOVED_RECORD)
      this.#setRecord(row, this.#records.push(newChanges(status)) - 1);
    return this.of(row);
  }

  #setRecord(row: number, index: number): void {
    if (!this.has(row)) this.rows.push(row);
    this.#recordIndexes.set(row, index);
  }

  /** Stops at the first ancestor that is already marked, so that a change costs the same at any depth. */
  #markAncestors(row: number, isRemoval: boolean): void {
    const { table } = this;
    const marks = isRemoval ? this.#removedBelow : this.#changedBelow;
    let top = table.parent(row);
    for (; top !== Row.Document && marks.get(top) === 0; top = table.parent(top)) {
      const { status, children } = this.of(top);
      if (children !== null || (isRemovedOrReplaced(this.of(top)) && !(isRemoval && status === "removed")))
        this.#conflict(
          row,
          `is inside ${describeNode(table, top)}, which ${children === null ? `is ${status}` : "has its children replaced"}`,
          top,
        );
    }
    for (let each = table.parent(row); each !== top; each = table.parent(each)) marks.set(each, row);
  }

  #conflict(row: number, state: string, other?: number): never {
    const { table } = this;
    return fail({
      code: "conflicting-changes",
      message: `${describeNode(table, row)} ${state} already, so one of the two changes would be lost; leave one out, or parse the result and edit that`,
      span: errorSpanOf(table, row),
      related: other === undefined ? undefined : { message: "the earlier change is", span: errorSpanOf(table, other) },
    });
  }
}
