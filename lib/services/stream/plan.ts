import type { Parser } from "../../parser/parser";
import type { CutPlan } from "../../tree/cut";
import { Flag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { WINDOW_SIZES } from "./sizes";
import type { Window } from "./window";

/** A cut that keeps nothing of what has been read but the open elements. */
export function planAtCursor(window: Window): CutPlan {
  const { p } = window;
  const { table, parent, root } = p.builder;
  return { firstKept: table.count, parent, start: p.position, root, head: 0, gaps: window.gaps() };
}

/** A cut that keeps enough behind the cursor to judge faults by, and is not before the last cut. */
export function planBehindCursor(window: Window): CutPlan {
  const { p, firstKept: earliest } = window;
  const { table, root } = p.builder;
  const { file } = p.input;
  const { lookBehind, longElement, longText, head } = WINDOW_SIZES;
  const target = Math.max(0, p.position - lookBehind);
  const first = Math.max(earliest, root);
  let row = table.count - 1;
  while (row > first && (table.start(row) > target || !isInDocument(table, row))) row--;

  let plan = { ...planAtCursor(window), head };
  // Otherwise a text that entities keep adding to would never be cut.
  if (row >= first && table.start(row) > target - longText) plan = keeping(p, plan, row);
  const isShort = (element: number): boolean =>
    element > root && element >= earliest && file.offsetOf(table.start(element)) > file.offsetOf(target) - longElement;
  while (isShort(plan.parent)) plan = keeping(p, plan, plan.parent);
  return plan;
}

/** Whether the row is a child of an element that is written in the document itself. */
function isInDocument(table: NodeTable, row: number): boolean {
  return table.kind(row) !== Kind.Attribute && !table.hasFlag(table.parent(row), Flag.FromEntity);
}

/** The same plan, but keeping everything from an earlier row on. */
export function keeping({ builder: { table } }: Parser, plan: CutPlan, row: number): CutPlan {
  return { ...plan, firstKept: row, parent: table.parent(row), start: table.start(row) };
}
