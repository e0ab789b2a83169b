import { type Confidence, type DraftFix, evidentIf, fix } from "../../base/diagnostics/fix";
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
