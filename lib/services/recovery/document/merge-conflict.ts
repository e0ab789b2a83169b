import { indentAt, matchAt } from "../../../base/text/whitespace";
import { Kind } from "../../../tree/rows";
import type { Recovery } from "../recovery";

/** A formatter takes each "<" of a marker for the start of a tag, and puts a line end or a space after it. */
const MARKER = /(?:<(?:\s{0,256}<){6,63}|>{7,64}|\|{7,64}|={7,64})(?:(?:[ \t]|HEAD)[^\r\n]*)?(?=[\r\n]|$)/y;
const SEPARATOR = /^[ \t]{0,256}={7,64}[ \t]*$/gm;
const LAST_MARKER = /^[ \t]{0,256}>{7,64}(?:[ \t].*)?$/gm;

/**
 * Skips the marker of a merge conflict. Only the second side is read, since both together would repeat IDs and tags.
 */
export function tryConflictMarker(r: Recovery, start: number): boolean {
  const { p, text, faults } = r;
  const marker = indentAt(text, start) === null ? undefined : matchAt(MARKER, text, start)?.[0];
  if (marker === undefined) return false;
  p.pos = start + marker.length;
  const latest = faults.conflicts.at(-1);
  if (latest?.source === p.input.file && start > latest.start && start < latest.end) {
    r.suppress();
    return true;
  }
  reportConflict(r, start, p.pos);
  const separator = text[start] === "<" && r.ahead.hasBudget ? matchAt(SEPARATOR, text, start) : null;
  const last = separator && matchAt(LAST_MARKER, text, separator.index);
  r.ahead.spend((last?.index ?? text.length) - start);
  faults.conflicts.push(p.span(start, last === null ? p.pos : last.index + last[0].length));
  if (separator !== null && last !== null) p.pos = separator.index + separator[0].length;
  // A formatter has then mangled the other markers too, so the extent of the conflict is unknown.
  if (/^<\s/.test(marker)) r.forbidFixes();
  r.markContentSkipped();
  return true;
}

export function reportConflict(r: Recovery, start: number, end: number): void {
  r.reportAt(start, end, "this is the marker of a merge conflict; keep one side, and remove the other and the markers");
}

/** The last marker of a conflict is well-formed text, which the validator would report where no text is allowed. */
export function markTextOfMarkersUncertain({ table, faults }: Recovery): void {
  if (faults.conflicts.length === 0) return;
  for (let row = 0; row < table.count; row++)
    if (table.kind(row) === Kind.Text && table.value(row).includes(">>>>>>>")) faults.elements.add(table.parent(row));
}
