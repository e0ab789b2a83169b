import type { Finding } from "../../diagnostics/finding";
import type { DraftFix, Trial } from "../../diagnostics/fix";
import { TIE } from "../../diagnostics/safety";
import { byPosition, type Edit } from "../../text/edits";
import { matchAt, spaceAfter } from "../../text/layout";
import { fixFor } from "./mistyped-tag";
import { bitsOfData, type Excerpt, excerptAround, type Reading, readingsOf, withEdits } from "./readings";
import type { Recovery } from "./recovery";
import { hasScrap, REACH, startsNoMarkup, tagAt, textAfter, textBefore, type WrittenTag } from "./written-tag";

/** What a fix costs that takes back more than one key, in bits. */
const LONGER_SLIP = 5;
/** An escaped "<" with the rest of a tag after it. An address in angle brackets is none. */
const ESCAPED_TAG = /&lt;(?:(?![a-z]+:\/\/|[\w.+-]+@\w+\.)[^\s<>]*\s?>|[^<>]*(?:=\s*["'][^<>]*|\/|--)>|\s?[!?[]|&lt;&lt;)/y;
const ESCAPED_REFERENCE = /&amp;[^\s&<=;]{0,12}; ?|&amp; ?#?\w{1,8};|&amp;[#&]/y;
/** The end of a CDATA section or of a comment, with no start before it. */
const LOST_OPENER = /^(?:(?!<!)[^])*?(?:\]\]>|-->)/;
const FAILED: Trial = { isClean: false, lead: Infinity };

/**
 * Tries the fixes for the faults in one tag or one piece of text, which starts at `start`. They are made together, as a
 * tag is mended only if all of its faults are. Returns the findings with the result, for `safetyOf` to judge.
 */
export function tryFixes(r: Recovery, findings: readonly Finding[], start: number): Finding[] {
  const firsts = findings.flatMap(({ fixes = [] }: Finding): DraftFix[] => fixes.slice(0, 1));
  const edits = firsts.flatMap((each: DraftFix): readonly Edit[] => each.edits).sort(byPosition);
  const overlap = edits.some((edit: Edit, i: number): boolean => i > 0 && edit.start < edits[i - 1].end);
  const isWhole = firsts.length === findings.length && firsts.every(({ confidence }) => confidence === "evident");
  const isWorthIt = isWhole || (findings.length === 1 && firsts.at(0)?.confidence === "likely" && edits.length === 1);
  const { trial, ties } = isWorthIt && !overlap ? tryEdits(r, edits, start) : { trial: FAILED, ties: [] };
  const others = ties.map((tie: Reading): DraftFix => ({ ...fixFor(r, tie), confidence: "ambiguous" }));
  return findings.map((finding: Finding): Finding => {
    const [first, ...rest] = finding.fixes ?? [];
    return finding.fixes?.length ? { ...finding, fixes: [{ ...first, trial }, ...others, ...rest] } : finding;
  });
}

function tryEdits(r: Recovery, edits: readonly Edit[], start: number): { trial: Trial; ties: Reading[] } {
  const { text, pos } = r.p;
  const [first, last] = [edits[0], edits[edits.length - 1]];
  const isInFaultyTag = text[start] === "<" && first.start > start;
  const from = isInFaultyTag ? start : first.start;
  const original = excerptAround(r, from, isInFaultyTag ? Math.max(pos - 2, last.end) : last.end);
  const mended = withEdits(original, edits);
  const at = first.start - mended.offset + spaceAfter(first.text, 0) * Number(first.text.trim() !== "");
  const opener = isInFaultyTag ? start - mended.offset : mended.text.lastIndexOf("<", at + Number(first.text.includes("<")) - Number(first.text === ""));
  const tag = opener < 0 ? null : tagAt(mended.text, opener);
  if (tag === null || tag.end <= at) {
    const isClean = !isInFaultyTag && staysText(mended.text, at, first);
    return { trial: { ...FAILED, isClean }, ties: [] };
  }

  const [before, after] = [textBefore(mended.text, tag.start), textAfter(mended.text, tag.end)];
  // A tag that was sound but for the references in its values ends where it did.
  if (isInFaultyTag && tagAt(text, start) !== null && text[start + 1] !== "/")
    return { trial: { ...FAILED, isClean: matchAt(ESCAPED_REFERENCE, mended.text, at) === null }, ties: [] };
  const isClean = !hasScrap(before) && !hasScrap(after) && !before.endsWith("/") && !startsNoMarkup(mended.text, tag.end);
  // A tag that the fix supplies whole has no other reading.
  if (first.start === first.end && first.text.includes("<") && first.text.includes(">"))
    return { trial: { ...FAILED, isClean }, ties: [] };
  const { rivals, cost } = rivalsOf(r, mended, tag, last);
  const lead = (rivals.at(0)?.cost ?? Infinity) - cost;
  return {
    trial: { isClean: isClean && !r.slipMeter.isSpent, lead },
    ties: rivals.slice(0, 1).filter((): boolean => lead < TIE),
  };
}

/** The other slips of one key that give a tag of this kind and name, but other data. `cost` is that of the fix. */
function rivalsOf(r: Recovery, mended: Excerpt, tag: WrittenTag, last: Edit): { rivals: Reading[]; cost: number } {
  const fits = ({ kind, name }: WrittenTag): boolean => kind === tag.kind && name === tag.name;
  const start = mended.offset + tag.start;
  const near = r.p.text[start] === "<" ? start : start + Number(r.p.text[start + 1] === "<") - Number(r.p.text[start - 1] === "<");
  const readings = readingsOf(r, near, Math.max(last.end + 1, Math.min(mended.offset + tag.end, last.end + 40)), fits, [tag.name]);
  const own = dataOf(mended.text, tag);
  const isOwn = (reading: Reading): boolean => dataOf(reading.excerpt.text, reading.tag) === own && sameNames(reading.tag, tag);
  const cost = readings.find(isOwn)?.cost;
  const rivals = readings.filter((reading: Reading): boolean => !isOwn(reading));
  return { rivals, cost: cost ?? LONGER_SLIP + bitsOfData(r, mended.text, tag) };
}

function sameNames(a: WrittenTag, b: WrittenTag): boolean {
  return a.attributes.map(({ name }) => name).join() === b.attributes.map(({ name }) => name).join();
}

function dataOf(text: string, { start, end, attributes }: WrittenTag): string {
  return [textBefore(text, start), ...attributes.map(({ value }) => value), textAfter(text, end)].join("\0");
}

/** Whether an edit in text leaves no scrap of markup, and has escaped nothing that may be markup. */
function staysText(text: string, at: number, { text: written }: Edit): boolean {
  if (!written.startsWith("&")) return !hasScrap(textBefore(text, at) + textAfter(text, at));
  if (matchAt(ESCAPED_TAG, text, at) !== null || matchAt(ESCAPED_REFERENCE, text, at) !== null) return false;
  return written === "&gt;" || written.startsWith("&#") || !LOST_OPENER.test(text.slice(at, at + REACH));
}
