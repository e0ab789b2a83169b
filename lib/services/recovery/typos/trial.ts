import type { Finding } from "../../../base/diagnostics/finding";
import type { DraftFix, Trial } from "../../../base/diagnostics/fix";
import { TIE } from "../../../base/diagnostics/safety";
import { byPosition, type Edit } from "../../../base/text/edits";
import { tryInText, tryInValue } from "./escapes";
import { bitsOfData } from "./likelihood";
import { fixFor } from "./mistyped-tag";
import { type Excerpt, excerptAround, type TagReading, readingsOf, withEdits } from "./candidates";
import type { Recovery } from "../recovery";
import { holdsText } from "../evidence/children";
import { hasScrap, startsNoMarkup, tagAt, textAfter, textBefore, type WrittenTag } from "../evidence/scanned-tag";

/** What a fix costs that takes back more than one key, in bits. */
const LONGER_SLIP = 5;
/** Another slip comes before the fix, or this close behind it. */
const NEAR = 2;
/** What follows a tag that has been closed too early. */
const REST_OF_TAG = /^[^\r\n>]*[^\s>-]>/;
/** One character that stands alone between a tag and the next markup or line. */
const LONE_KEY_BEFORE = /^\s*\S$/;
const LONE_KEY_AFTER = /^\S\s*$/;
const NOT_TRIED: Trial = { isClean: false, hidesMarkup: false, lead: Infinity };

interface Outcome extends Trial {
  /** Another reading that is about as likely. */
  readonly rival?: TagReading;
}

/**
 * Tries the fixes for the faults in one tag or one piece of text, which starts at `start`. They are made together, as a
 * tag is mended only if all of its faults are. Returns the findings with the result, for `safetyOf` to judge.
 */
export function tryFixes(r: Recovery, findings: readonly Finding[], start: number): Finding[] {
  const firsts = findings.flatMap(({ fixes = [] }: Finding): DraftFix[] => fixes.slice(0, 1));
  const edits = firsts.flatMap((each: DraftFix): readonly Edit[] => each.edits).sort(byPosition);
  const overlap = edits.some((edit: Edit, i: number): boolean => i > 0 && edit.start < edits[i - 1].end);
  const areEvident = firsts.length === findings.length && firsts.every(({ confidence }) => confidence === "evident");
  const isOneLikely = findings.length === 1 && firsts.at(0)?.confidence === "likely" && edits.length === 1;
  const { rival, ...trial }: Outcome = (areEvident || isOneLikely) && !overlap ? tryEdits(r, edits, start) : NOT_TRIED;
  const ties: DraftFix[] = rival === undefined ? [] : [asAlternative(fixFor(r, rival), firsts[0])];
  return findings.map((finding: Finding): Finding => {
    const { fixes = [] } = finding;
    return fixes.length === 0 ? finding : { ...finding, fixes: [{ ...fixes[0], trial }, ...ties, ...fixes.slice(1)] };
  });
}

function asAlternative(rival: DraftFix, first: DraftFix): DraftFix {
  const place = rival.edits[0].start < first.edits[0].start ? " earlier" : " further on";
  return { ...rival, confidence: "ambiguous", title: rival.title + (rival.title === first.title ? place : "") };
}

/** The edits are in the faulty markup or text at `start`, or else in earlier markup that the grammar took to be sound. */
function tryEdits(r: Recovery, edits: readonly Edit[], start: number): Outcome {
  const { text, pos } = r.p;
  const [first, last] = [edits[0], edits[edits.length - 1]];
  const isInFaultyTag = text[start] === "<" && first.start > start;
  const original = isInFaultyTag
    ? excerptAround(r, start, Math.max(pos - 2, last.end))
    : excerptAround(r, first.start, last.end);
  const mended = withEdits(original, edits);
  const at = first.start - mended.offset;
  const opener = isInFaultyTag ? start - mended.offset : mended.text.lastIndexOf("<", at + first.text.length - 1);
  const tag = opener < 0 ? null : tagAt(mended.text, opener);
  const isEscape = edits.every((edit: Edit): boolean => /^(?:;|(?:&#?\w+;)+)$/.test(edit.text));
  if (tag !== null && tag.end > at)
    return isEscape ? tryInValue(r, mended.text, at, tag) : tryInTag(r, mended, tag, edits, isInFaultyTag);
  if (isInFaultyTag) return NOT_TRIED;
  if (isEscape) return tryInText(mended.text, at);
  return { ...NOT_TRIED, isClean: !hasScrap(textBefore(mended.text, at) + textAfter(mended.text, at)) };
}

function tryInTag(
  r: Recovery,
  mended: Excerpt,
  tag: WrittenTag,
  edits: readonly Edit[],
  isInFaultyTag: boolean,
): Outcome {
  const [first] = edits;
  const [before, after] = [textBefore(mended.text, tag.start), textAfter(mended.text, tag.end)];
  const isClean =
    !hasScrap(before) && !hasScrap(after) && !before.endsWith("/") && !startsNoMarkup(mended.text, tag.end);
  const addsText =
    (tag.kind !== "end" && LONE_KEY_BEFORE.test(before)) || (tag.kind !== "start" && LONE_KEY_AFTER.test(after));
  const isAmongElements =
    addsText && !r.around.some((name: string): boolean => name !== tag.name && holdsText(r, name));
  const hidesMarkup = isInFaultyTag && first.text.endsWith(">") && REST_OF_TAG.test(after);
  // A tag that the fix supplies whole has no other reading.
  const isNew = first.start === first.end && /<[^]*>/.test(first.text);
  const rivalry = isNew || (isInFaultyTag && r.isBeyondSlips) ? { lead: Infinity } : against(r, mended, tag, edits);
  return { isClean: isClean && !isAmongElements && !r.slipMeter.isSpent, hidesMarkup, ...rivalry };
}

/** Holds a mended tag against the slips of one key that give a tag of the same kind and name, but other data. */
function against(
  r: Recovery,
  { text, offset }: Excerpt,
  tag: WrittenTag,
  edits: readonly Edit[],
): Pick<Outcome, "lead" | "rival"> {
  const last = edits[edits.length - 1];
  const start = offset + tag.start;
  const written = [start, start + 1, start - 1].find((at: number): boolean => r.p.text[at] === "<") ?? start;
  const fits = ({ kind, name }: WrittenTag): boolean => kind === tag.kind && name === tag.name;
  const readings = readingsOf(r, written, last.end + NEAR, fits, () => [tag.name]);
  const own = dataOf(text, tag);
  const isOwn = (reading: TagReading): boolean => dataOf(reading.excerpt.text, reading.tag) === own;
  const rivals = readings.filter((reading: TagReading): boolean => !isOwn(reading));
  if (rivals.length === 0) return { lead: Infinity };
  const cost = readings.find(isOwn)?.cost ?? LONGER_SLIP + bitsOfData(r, text, tag, edits);
  const lead = Math.min(...rivals.map((rival: TagReading): number => rival.cost)) - cost;
  // A reading that is far-fetched, or differs only in white space, keeps a fix from being safe, and not from being advised.
  const wordsOf = (data: string): string => data.replace(/\s+/g, "");
  const rival = rivals.find(
    (each: TagReading): boolean => wordsOf(dataOf(each.excerpt.text, each.tag)) !== wordsOf(own),
  );
  return rival !== undefined && rival.rank - cost < TIE ? { rival, lead } : { lead: Math.max(lead, TIE) };
}

function dataOf(text: string, { start, end, attributes }: WrittenTag): string {
  return [
    textBefore(text, start),
    ...attributes.map(({ name, value }) => `${name}=${value}`),
    textAfter(text, end),
  ].join("\0");
}
