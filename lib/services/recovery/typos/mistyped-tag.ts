import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, describeCharacter } from "../../../base/messages/wording";
import { isSpace } from "../../../base/text/whitespace";
import { type ScannedTag, tagAt } from "../evidence/scanned-tag";
import type { Recovery } from "../recovery";
import { candidatesFor, type TagCandidate } from "./candidates";

/** Recovers from a tag that one wrong key explains. A dropped key is left to tags/, which has better messages for it. */
export function tryMistypedTag(r: Recovery, start: number): boolean {
  const { text, pos } = r.p;
  // The only typo looked for in a well-formed end tag is a misplaced ">". A wrong name is a fault of nesting.
  const wellFormed = tagAt(text, start);
  if (wellFormed !== null && wellFormed.kind !== "end") return false;
  r.isTypoRuledOut = !r.typoMeter.isSpent;
  const best = candidatesFor(r, start, Math.max(start, pos), {
    fits: (tag, end) => {
      r.isTypoRuledOut = false;
      return (wellFormed === null || tag.kind === "end") && fitsTagsAhead(r, tag, end);
    },
    names: () =>
      [r.openNames().at(0), r.endTagsAfterTag(pos + 1).tags.at(0)?.name].filter((name) => name !== undefined),
  }).at(0);
  // A backslash before an opening quote is no typo, as the closing quote has one too.
  if (best === undefined || best.kind === "dropped" || text.startsWith("=\\", best.edit.start - 1)) return false;
  if (wellFormed !== null && best.edit.end < wellFormed.end && best.end === wellFormed.end) return false;
  reportTypo(r, best);
  const { excerpt, tag, end } = best;
  // Where ">" and "<" are swapped, the grammar cannot read the next tag either.
  const damagesNext = best.kind === "swapped" && excerpt.text[tag.end] === "<" && best.edit.text.endsWith("<");
  const next = damagesNext ? tagAt(excerpt.text, tag.end) : null;
  r.readAsTag(tag, best.start, next === null ? end : excerpt.offset + tag.end);
  if (next !== null && (next.kind === "end" ? r.openNames().at(0) === next.name : r.depth > 0))
    r.readAsTag(next, excerpt.offset + next.start, excerpt.offset + next.end);
  else if (damagesNext) r.markContentUncertain();
  return true;
}

function fitsTagsAhead(r: Recovery, { kind, name, attributes }: ScannedTag, end: number): boolean {
  const { text, mark } = r.p;
  const isInnermost = name === r.openNames()[0];
  if (kind === "end") return isInnermost && r.evidenceOfEnd(end) >= 0;
  const hasEndTag = r.evidenceOfStart(name, end) > 0;
  if (kind === "start") return hasEndTag;
  if (isInnermost && text.startsWith("</", mark)) return false;
  // No end tag confirms an empty-element tag, so it takes more to tell it from a "<" in text.
  const isNamed =
    r.isKnownElement(name) || (text.startsWith(`<${name}`, mark) && isSpace(text[mark + 1 + name.length]));
  return !hasEndTag && ((attributes.length > 0 && isNamed) || r.isAlwaysEmpty(name) || r.survey.countEmpty(name) > 0);
}

export function reportTypo(r: Recovery, candidate: TagCandidate): void {
  const { edit, excerpt, tag } = candidate;
  const meant = clip(excerpt.text.slice(tag.start, tag.end).replace(/[\t\r\n]\s*/g, " "));
  r.report({
    message: `${describeTypo(r, candidate).problem} in this ${tag.kind === "end" ? "end tag" : "tag"}; write ${meant}`,
    start: edit.start,
    end: Math.max(edit.end, edit.start + 1),
    fixes: [fixOfTypo(r, candidate)],
    expected: tag.kind === "end" ? [tag.name] : undefined,
  });
}

function describeTypo({ p }: Recovery, { kind, edit }: TagCandidate): { problem: string; title: string } {
  const describeEach = (text: string): string[] =>
    text.split("").map((unit) => (`"'`.includes(unit) ? "a quote" : describeCharacter(unit.charCodeAt(0))));
  const [typed, next] = describeEach(p.text.slice(edit.start, edit.end));
  const [meant] = describeEach(edit.text);
  if (kind === "dropped") return { problem: `${meant} is missing`, title: `add ${meant}` };
  if (kind === "doubled") return { problem: `${typed} is doubled`, title: `remove ${typed}` };
  if (kind === "stray") return { problem: `${typed} has no place`, title: `remove ${typed}` };
  if (kind === "swapped")
    return { problem: `${typed} and ${next} have changed places`, title: `swap ${typed} and ${next}` };
  if (typed === meant) return { problem: "the quotes do not match", title: "write the same quote at both ends" };
  return { problem: `${typed} stands for ${meant}`, title: `write ${meant} for ${typed}` };
}

/** The fix is evident if it removes no data, and every name that it pieces together is known. */
export function fixOfTypo(r: Recovery, candidate: TagCandidate): DraftFix {
  const { edit, tag, start, end } = candidate;
  const { text } = r.p;
  const typed = text.slice(edit.start, edit.end);
  // A second "=" may as well stand for the last letter of the name, so that name does not count as intact.
  const written = text.slice(start, edit.start) + (typed === "=" ? "?" : typed) + text.slice(edit.end, end);
  const isEvident = !mayBeIntended(candidate, typed) && areNamesConfirmed(r, tag, written);
  return fix(evidentIf(isEvident), describeTypo(r, candidate).title, edit);
}

/** Whether the writer may have meant the characters that were `typed`. */
function mayBeIntended({ kind, edit }: TagCandidate, typed: string): boolean {
  if (kind === "mistyped") return /[<>/="']/.test(edit.text);
  if (kind === "stray") return !"/ ".includes(typed);
  return kind === "doubled" ? `"'`.includes(typed) : /^(?:\/["']|>\/)/.test(typed);
}

/** Whether each name in a tag is intact in the `written` text, or is in the schema or elsewhere in the document. */
function areNamesConfirmed(r: Recovery, { name: element, attributes }: ScannedTag, written: string): boolean {
  const intact = new Set(written.split(/[\s<>/="']+/));
  const isConfirmed = (name: string): boolean =>
    intact.has(name) || r.survey.attributeNames.has(name) || r.models.attribute(element, name) !== undefined;
  return (intact.has(element) || r.isKnownElement(element)) && attributes.every(({ name }) => isConfirmed(name));
}
