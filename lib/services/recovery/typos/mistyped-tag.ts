import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, describeCharacter } from "../../../base/messages/wording";
import { isSpace } from "../../../base/text/whitespace";
import { type ScannedTag, tagAt } from "../evidence/scanned-tag";
import type { Recovery } from "../recovery";
import { candidatesFor, type TagCandidate } from "./candidates";

/**
 * Recovers from a tag that one wrong key explains. A dropped key is left to tags/, which has better messages for it.
 */
export function tryMistypedTag(r: Recovery, start: number): boolean {
  const { pos } = r.p;
  // The only typo looked for in a well-formed end tag is a misplaced ">". A wrong name is a fault of nesting.
  const wellFormed = tagAt(r.text, start);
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
  if (best === undefined) return false;
  const { kind, edit, text, offset, tag, end } = best;
  // A backslash before an opening quote is no typo, as the closing quote has one too.
  if (kind === "dropped" || r.text.startsWith("=\\", edit.start - 1)) return false;
  if (end === wellFormed?.end && edit.end < end) return false;
  reportTypo(r, best);
  // Where ">" and "<" are swapped, the grammar cannot read the next tag either.
  const damagesNext = kind === "swapped" && text[tag.end] === "<" && edit.text.endsWith("<");
  const next = damagesNext ? tagAt(text, tag.end) : null;
  r.readAsTag(tag, best.start, next === null ? end : offset + tag.end);
  if (next !== null && (next.kind === "end" ? r.openNames().at(0) === next.name : r.depth > 0))
    r.readAsTag(next, offset + next.start, offset + next.end);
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
  const { edit, text, tag } = candidate;
  const meant = clip(text.slice(tag.start, tag.end).replace(/[\t\r\n]\s*/g, " "));
  const [problem] = describeTypo(candidate);
  r.report({
    message: `${problem} in this ${tag.kind === "end" ? "end tag" : "tag"}; write ${meant}`,
    start: edit.start,
    end: Math.max(edit.end, edit.start + 1),
    fixes: [fixOfTypo(r, candidate)],
    expected: tag.kind === "end" ? [tag.name] : undefined,
  });
}

/** Returns the problem, and the title of its fix. */
function describeTypo({ kind, edit, typed }: TagCandidate): string[] {
  const [[wrong, next], [meant]] = [typed, edit.text].map((text) =>
    text.split("").map((unit) => (`"'`.includes(unit) ? "a quote" : describeCharacter(unit.charCodeAt(0)))),
  );
  return {
    dropped: [`${meant} is missing`, `add ${meant}`],
    doubled: [`${wrong} is doubled`, `remove ${wrong}`],
    stray: [`${wrong} has no place`, `remove ${wrong}`],
    swapped: [`${wrong} and ${next} have changed places`, `swap ${wrong} and ${next}`],
    mistyped:
      wrong === meant
        ? ["the quotes do not match", "write the same quote at both ends"]
        : [`${wrong} stands for ${meant}`, `write ${meant} for ${wrong}`],
  }[kind];
}

/** The fix is evident if it removes no data, and every name that it pieces together is known. */
export function fixOfTypo(r: Recovery, candidate: TagCandidate): DraftFix {
  const [, title] = describeTypo(candidate);
  return fix(evidentIf(!mayBeIntended(candidate) && areNamesConfirmed(r, candidate)), title, candidate.edit);
}

/** Whether the writer may have meant the characters that were typed. */
function mayBeIntended({ kind, edit, typed }: TagCandidate): boolean {
  if (kind === "mistyped") return /[<>/="']/.test(edit.text);
  if (kind === "stray") return !"/ ".includes(typed);
  return kind === "doubled" ? `"'`.includes(typed) : /^(?:\/["']|>\/)/.test(typed);
}

/** Whether each name in the tag is intact in the input, or is in the schema or elsewhere in the document. */
function areNamesConfirmed(r: Recovery, { edit, typed, tag, start, end }: TagCandidate): boolean {
  // A second "=" may as well stand for the last letter of the name, so that name does not count as intact.
  const written = r.text.slice(start, edit.start) + (typed === "=" ? "?" : typed) + r.text.slice(edit.end, end);
  const intact = new Set(written.split(/[\s<>/="']+/));
  return (
    (intact.has(tag.name) || r.isKnownElement(tag.name)) &&
    tag.attributes.every(
      ({ name }) => intact.has(name) || r.survey.attributeNames.has(name) || r.models.attribute(tag.name, name),
    )
  );
}
