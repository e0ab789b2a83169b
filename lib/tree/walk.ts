import type { NodeTable } from "./table";

/** The callbacks of `walkRows`. `isEmpty` says that the element has no children. */
export interface RowVisitor {
  start(element: number, isEmpty: boolean): void;
  end(element: number, isEmpty: boolean): void;
  /** Called for each node that is not an element or an attribute. */
  leaf(row: number): void;
}

/**
 * Visits the siblings from row `first` up to row `end`, and their descendants, in document order. It is a loop, so that
 * deep nesting cannot overflow the call stack.
 */
export function walkRows(table: NodeTable, first: number, end: number, visitor: RowVisitor): void {
  const outer = table.parent(first);
  for (let row = first; row < end;) {
    const next = table.afterAttributes(row);
    if (table.isElement(row)) {
      const isEmpty = next === table.after(row);
      visitor.start(row, isEmpty);
      if (isEmpty) visitor.end(row, true);
    } else {
      visitor.leaf(row);
    }
    for (let open = table.parent(row); open !== outer && table.after(open) === next; open = table.parent(open))
      visitor.end(open, false);
    row = next;
  }
}

/**
 * Returns a property that each node derives from its parent's, and computes it at most once for each row. `known` has
 * the values so far, by row, and must start with the document's. No value may be falsy.
 */
export function inherited<T>(
  table: NodeTable,
  node: number,
  known: Record<number, T>,
  derive: (row: number, outer: T) => T,
): T {
  const unknown: number[] = [];
  for (let row = node; !known[row]; row = table.parent(row)) unknown.push(row);
  for (const row of unknown.reverse()) known[row] = derive(row, known[table.parent(row)]);
  return known[node];
}
