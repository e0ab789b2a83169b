import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { normalizeValue, UNEXPANDED } from "../../../base/characters/normalize";
import { isSpace } from "../../../base/text/layout";
import { clip, describeCharacter } from "../../../base/text/wording";
import { type Fits, type TagReading, readingsOf } from "./candidates";
import type { Recovery } from "../recovery";
import { tagAt, type WrittenTag } from "../evidence/scanned-tag";

/**
 * Recovers from a tag that one wrong key explains. False if none does, or if a character is only missing: the patient
 * readers of tags have better words for that.
 */
export function mistypedTag(r: Recovery, start: number): boolean {
  const { p } = r;
  // A sound end tag can only have its ">" in the wrong place. Any other fault of its name is for its start tag to tell.
  const sound = tagAt(p.text, start);
  if (sound !== null && sound.kind !== "end") return false;
  const { pos } = p;
  const names = (): string[] =>
    [r.openNames().at(0), r.endTagsAfter(pos + 1).tags.at(0)?.name].filter((name) => name !== undefined);
  r.isBeyondSlips = !r.slipMeter.isSpent;
  const fits: Fits = (tag, end) => {
    r.isBeyondSlips = false;
    return (sound === null || tag.kind === "end") && suits(r, tag, end);
  };
  const best = readingsOf(r, start, Math.max(start, pos), fits, names).at(0);
  // Backslashes before quotes come in pairs.
  if (best === undefined || best.kind === "dropped" || p.text.startsWith("=\\", best.edit.start - 1)) return false;
  if (sound !== null && best.edit.end < sound.end && best.end === sound.end) return false;
  reportSlip(r, best);
  const { excerpt, tag, end } = best;
  // Where ">" and "<" have changed places, the grammar cannot read the next tag either.
  const isJoined = best.kind === "swapped" && excerpt.text[tag.end] === "<" && best.edit.text.endsWith("<");
  const next = isJoined ? tagAt(excerpt.text, tag.end) : null;
  enterTag(r, tag, best.start, next === null ? end : excerpt.offset + tag.end);
  if (next !== null && (next.kind === "end" ? r.openNames().at(0) === next.name : r.depth > 0))
    enterTag(r, next, excerpt.offset + next.start, excerpt.offset + next.end);
  else if (isJoined) r.doubtContent();
  return true;
}

/** Whether the end tags ahead agree with such a tag at the cursor. */
function suits(r: Recovery, { kind, name, attributes }: WrittenTag, end: number): boolean {
  const open = r.openNames();
  if (kind === "end")
    return name === open[0] && r.endTagsAfter(end).mismatch(r.openNames(1)) <= r.endTagsAfter(end).mismatch(open);
  const opens = r.startsElement(name, end);
  if (kind === "start") return opens > 0;
  // Without a partner, it takes more to tell a tag from a "<" in text.
  const { text, mark } = r.p;
  if (name === open[0] && text.startsWith("</", mark)) return false;
  const isNamed = r.knows(name) || (text.startsWith(`<${name}`, mark) && isSpace(text[mark + 1 + name.length]));
  return opens <= 0 && ((attributes.length > 0 && isNamed) || r.isEmptyType(name) || r.survey.countEmpty(name) > 0);
}

export function reportSlip(r: Recovery, reading: TagReading): void {
  const { edit, excerpt, tag } = reading;
  const meant = clip(excerpt.text.slice(tag.start, tag.end).replace(/[\t\r\n]\s*/g, " "));
  r.report({
    message: `${wordsFor(r, reading).problem} in this ${tag.kind === "end" ? "end tag" : "tag"}; write ${meant}`,
    start: edit.start,
    end: Math.max(edit.end, edit.start + 1),
    fixes: [fixFor(r, reading)],
    expected: tag.kind === "end" ? [tag.name] : undefined,
  });
}

function wordsFor({ p }: Recovery, { kind, edit }: TagReading): { problem: string; title: string } {
  const describe = (each: string): string => (`"'`.includes(each) ? "a quote" : describeCharacter(each.charCodeAt(0)));
  const [[typed, next], [meant]] = [p.text.slice(edit.start, edit.end), edit.text].map((text) =>
    text.split("").map(describe),
  );
  if (kind === "dropped") return { problem: `${meant} is missing`, title: `add ${meant}` };
  if (kind === "swapped")
    return { problem: `${typed} and ${next} have changed places`, title: `swap ${typed} and ${next}` };
  if (kind !== "mistyped")
    return { problem: `${typed} ${kind === "doubled" ? "is doubled" : "has no place"}`, title: `remove ${typed}` };
  if (typed === meant) return { problem: "the quotes do not match", title: "write the same quote at both ends" };
  return { problem: `${typed} stands for ${meant}`, title: `write ${meant} for ${typed}` };
}

/** It is evident if the DTD or the document vouches for every name that it pieces together, and it takes no data. */
export function fixFor(r: Recovery, reading: TagReading): DraftFix {
  const { edit, tag, start, end } = reading;
  const { text } = r.p;
  const typed = text.slice(edit.start, edit.end);
  // A second "=" may as well stand for the last letter of the name.
  const written =
    typed === "=" ? `${text.slice(start, edit.start)}?${text.slice(edit.end, end)}` : text.slice(start, end);
  return fix(evidentIf(!mayBeMeant(reading, typed) && isVouchedFor(r, tag, written)), wordsFor(r, reading).title, edit);
}

/** Whether what a slip has `typed` could be something that the writer meant. */
function mayBeMeant({ kind, edit }: TagReading, typed: string): boolean {
  if (kind === "mistyped") return /[<>/="']/.test(edit.text);
  if (kind === "stray") return !"/ ".includes(typed);
  return kind === "doubled" ? `"'`.includes(typed) : /^(?:\/["']|>\/)/.test(typed);
}

/** Whether each name of a tag is whole in the text that was `written`, or is known. */
function isVouchedFor(r: Recovery, { name: element, attributes }: WrittenTag, written: string): boolean {
  const words = new Set(written.split(/[\s<>/="']+/));
  const isKnown = (name: string): boolean =>
    r.survey.attributeNames.has(name) || r.models.attribute(element, name) !== undefined;
  return (words.has(element) || r.knows(element)) && attributes.every(({ name }) => words.has(name) || isKnown(name));
}

/** Tells the builder of a tag that stands for a range of the input. Its parts have no place, so it is not validated. */
export function enterTag(
  r: Recovery,
  { kind, name, attributes }: Pick<WrittenTag, "kind" | "name" | "attributes">,
  start: number,
  end: number,
): void {
  const { p, table } = r;
  p.pos = end;
  if (kind === "end") {
    r.close(start, end);
    return;
  }
  const element = p.names.intern(name);
  p.builder.startElement(element, start);
  r.faults.hide(p.span(start));
  for (const { name: attribute, value } of attributes)
    p.builder.attribute(
      p.names.intern(attribute),
      start,
      start,
      value.includes("&") ? UNEXPANDED : normalizeValue(value),
    );
  if (kind === "empty") {
    p.builder.endEmptyElement();
    return;
  }
  table.setSpaceIn(
    "start",
    p.builder.parent,
    attributes.length > 0 ? -">".length : end - start - name.length - "<>".length,
  );
  p.openNames.push(element);
  p.openStarts.push(start);
}
