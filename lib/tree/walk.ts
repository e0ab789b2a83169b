import { Kind } from "./rows";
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
  const open: number[] = [];
  for (let row = first; row < end;) {
    const next = table.afterAttributes(row);
    if (table.kind(row) === Kind.Element) {
      const isEmpty = next === table.after(row);
      visitor.start(row, isEmpty);
      if (isEmpty) visitor.end(row, true);
      else open.push(row);
    } else {
      visitor.leaf(row);
    }
    row = next;
    for (; open.length > 0 && table.after(open[open.length - 1]) === row; open.pop())
      visitor.end(open[open.length - 1], false);
  }
}
