import { indentAt, matchAt } from "../../../base/text/layout";
import { Kind } from "../../../tree/rows";
import type { Recovery } from "../recovery";

/** A formatter takes each "<" for the start of a tag, and gives it a line or a space of its own. */
const MARKER = /(?:<(?:\s{0,256}<){6,63}|>{7,64}|\|{7,64}|={7,64})(?:(?:[ \t]|HEAD)[^\r\n]*)?(?=[\r\n]|$)/y;
const SEPARATOR = /^[ \t]{0,256}={7,64}[ \t]*$/gm;
const LAST_MARKER = /^[ \t]{0,256}>{7,64}(?:[ \t].*)?$/gm;

/**
 * Passes over the marker of a merge conflict, if one starts at `start`. The two sides together would repeat IDs and
 * tags, so only the second is read.
 */
export function skipConflictMarker(r: Recovery, start: number): boolean {
  const { p, faults } = r;
  const { text } = p;
  const marker = indentAt(text, start) === null ? null : matchAt(MARKER, text, start);
  if (marker === null) return false;
  p.pos = start + marker[0].length;
  const current = faults.conflicts.at(-1);
  if (current?.source === p.input.file && start > current.start && start < current.end) {
    r.pass();
    return true;
  }
  reportConflict(r, start, p.pos);
  const separator = text[start] === "<" && r.ahead.spend(0) ? matchAt(SEPARATOR, text, start) : null;
  const last = separator && matchAt(LAST_MARKER, text, separator.index);
  r.ahead.spend((last?.index ?? text.length) - start);
  faults.conflicts.push(p.span(start, last === null ? p.pos : last.index + last[0].length));
  if (separator !== null && last !== null) p.pos = separator.index + separator[0].length;
  // Its other markers are then as mangled, so the extent of the conflict is not known.
  if (/^<\s/.test(marker[0])) r.leaveAlone();
  faults.mayHideIds = true;
  r.doubtContent();
  return true;
}

export function reportConflict(r: Recovery, start: number, end: number): void {
  const message = "this is the marker of a merge conflict; keep one side, and remove the other and the markers";
  r.report({ message, start, end });
}

/** In content, the last marker of a conflict is read as text, which its element may not allow. */
export function doubtTextOfMarkers({ table, faults }: Recovery): void {
  if (faults.conflicts.length === 0) return;
  for (let row = 0; row < table.count; row++)
    if (table.kind(row) === Kind.Text && table.value(row).includes(">>>>>>>")) faults.elements.add(table.parent(row));
}
