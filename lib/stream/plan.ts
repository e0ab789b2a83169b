import type { Parser } from "../parser/parser";
import type { Plan } from "../tree/cut";
import { Flag, Kind } from "../tree/rows";
import { gapIn } from "./long-text";
import { WINDOW_SIZES } from "./sizes";

/** A cut that keeps nothing of what has been read but the open elements. */
export function planAtCursor(p: Parser): Plan {
  const { table, parent, root } = p.builder;
  return { firstKept: table.count, parent, start: p.position, root, head: 0, gap: gapIn(p.input.file, p.position) };
}

/** A cut that leaves enough to judge faults by, at the row `least` or later. */
export function planBehindCursor(p: Parser, least: number): Plan {
  const { table, root } = p.builder;
  const { file } = p.input;
  const { lookBehind, longElement, head } = WINDOW_SIZES;
  const plan = { ...planAtCursor(p), head };
  const target = Math.max(0, p.position - lookBehind);
  const first = Math.max(least, root);
  const canStart = (row: number): boolean =>
    table.start(row) <= target && table.kind(row) !== Kind.Attribute && !table.has(row, Flag.FromEntity);
  let row = table.count - 1;
  while (row > first && !canStart(row)) row--;
  const isShort = (element: number): boolean =>
    element >= first && file.offsetOf(table.start(element)) > file.offsetOf(target) - longElement;
  while (isShort(table.parent(row))) row = table.parent(row);
  return keeping(p, plan, row);
}

/** The same plan, from an earlier row on. */
export function keeping({ builder: { table } }: Parser, plan: Plan, row: number): Plan {
  return { ...plan, firstKept: row, parent: table.parent(row), start: table.start(row) };
}
