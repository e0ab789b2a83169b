import { type Confidence, type DraftFix, evidentIf, fix, MAX_EDITS } from "../../base/diagnostics/fix";
import { deletion, type Edit, replacement } from "../../base/text/edits";
import { extendToOwnLine } from "../../base/text/whitespace";

/** Deletes a range, and its line too if nothing else is on that line. */
export function deletionWithLine(text: string, start: number, end: number): Edit {
  return deletion(...extendToOwnLine(text, start, end));
}

export function removalFix(text: string, start: number, end: number, confidence: Confidence = "likely"): DraftFix {
  return fix(confidence, "remove it", deletionWithLine(text, start, end));
}

/** Writes the reference for each character of a run of "<" or of "&". */
export function escapeFix(reference: "&lt;" | "&amp;", start: number, end: number, isEvident: boolean): DraftFix {
  return fix(evidentIf(isEvident), `write "${reference}"`, replacement(start, end, reference.repeat(end - start)));
}

/** Writes `reference` for a character wherever a range has it, but no more often than a fix may. */
export function escapeEach(character: string, reference: string, text: string, start: number, end: number): Edit[] {
  const edits: Edit[] = [];
  for (let at = start; at < end && edits.length < MAX_EDITS; at++)
    if (text[at] === character) edits.push(replacement(at, at + 1, reference));
  return edits;
}
