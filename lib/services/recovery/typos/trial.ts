import type { Finding } from "../../../base/diagnostics/finding";
import type { DraftFix, Trial } from "../../../base/diagnostics/fix";
import { TIE } from "../../../base/diagnostics/safety";
import { byPosition, type Edit } from "../../../base/text/edits";
import { holdsText } from "../evidence/children";
import {
  CONTEXT_LENGTH,
  hasLooseBracket,
  isBrokenMarkupAt,
  type ScannedTag,
  tagAt,
  textAfter,
  textBefore,
} from "../evidence/scanned-tag";
import { matchesAt } from "../patterns";
import type { Recovery } from "../recovery";
import { candidatesFor, excerptsAround, type FixedTag, type TagCandidate, wantedTag } from "./candidates";
import { bitsOfTag } from "./likelihood";
import { fixOfTypo } from "./mistyped-tag";

// The code that proposes a fix only says how sure it is. This file applies the fix to an excerpt, and asks whether the
// writer may have meant something else. `safetyOf` decides from both answers whether the fix is safe.
//
// A fixed tag is compared with the other tags that one typo can explain. An escaped "<" or "&" leaves no tag to compare,
// so there the question is whether the escaped text looks like damaged markup.

/** The bits for a fix that undoes more than one key. */
const SEVERAL_KEYS = 5;
/** A rival's typo comes before the fix, or at most this many characters after it. */
const RIVAL_REACH = 2;
/** What follows a tag that has been closed too early. */
const REST_OF_TAG = /^[^\r\n>]*[^\s>-]>/;

// These patterns match at the reference that a fix has written.

/** The rest of a tag, a comment or a declaration. */
const ESCAPED_MARKUP =
  /&(?:lt|amp);(?![a-z]+:\/\/)(?:[^<>&]{0,400}(?:=\s*["'][^<>]{0,400}|\/ ?|--)>|[^\s<>/:&]{0,80} ?\/ ?[\w:.-]{1,80} ?>)|&lt; ?[!?][\w[-]/y;
/** Any word in brackets other than an address, or more brackets than an operator has. */
const MAY_BE_MARKUP =
  /&(?:lt|amp);(?![a-z]+:\/\/|[\w.+-]+@\w+\.)(?:[^\s<>&]{0,80} ?| [a-z][\w:]{0,20})>|&lt;(?:\s?[!?[]|&lt;&lt;)/y;
const ESCAPED_REFERENCE = /&amp;(?:[\w.-]{1,12}| ?# ?\w{1,8}| (?:amp|lt|gt|quot|apos|nbsp)) ?;/y;
const MAY_BE_REFERENCE = /&amp;(?:[a-z]{0,20} [a-z][\w.-]{0,40};|;)/y;
const DOUBTFUL_IN_VALUE = [
  MAY_BE_REFERENCE,
  // A "<" that touches a word and starts no tag may be a mistyped letter. "a<b" and "n<=1" are comparisons.
  /(?<=[a-z]{2})&lt;[a-z]{2}|(?:(?<=\w\w)&lt;(?!=)|&lt;[a-z]\w)(?![^"']{0,400}>)/y,
  // So may a "&", which also shares a key with the 7. It is at home in a query, in "R&D" and in "a & b".
  /(?<![\sA-Z]|\?[^"']{0,200})&amp;(?![\w.%[\]-]*=|&amp;|(?<=;&amp;)\s)|(?<=\s)&amp;\d/y,
  // A template takes a quote in an expression as it is.
  /(?<=(?:[$#]\{|@\w)[^"']{0,200})&(?:quot|apos);/y,
];

/** What a trial has found out. Where it says nothing, the fix is not clean, hides no markup, and has no rival. */
interface Outcome extends Partial<Trial> {
  /** A candidate that is about as likely as the fix. */
  readonly rival?: TagCandidate;
}

/**
 * Tries the first fix of each fault in the tag or text at `start`, and returns the findings with the result. The fixes
 * are applied together, since a tag is well formed only once all its faults are fixed.
 */
export function withTrials(r: Recovery, findings: readonly Finding[], start: number): Finding[] {
  const tried = findings.flatMap(({ fixes = [] }) => fixes.slice(0, 1));
  const edits = tried.flatMap((fix) => fix.edits).sort(byPosition);
  const overlap = edits.some((edit, i) => i > 0 && edit.start < edits[i - 1].end);
  const areEvident = tried.length === findings.length && tried.every(({ confidence }) => confidence === "evident");
  const isOneLikely = findings.length === 1 && tried.at(0)?.confidence === "likely" && edits.length === 1;
  const { rival, ...outcome } = (areEvident || isOneLikely) && !overlap ? trialOfEdits(r, edits, start) : {};
  const trial = { isClean: false, hidesMarkup: false, lead: Infinity, ...outcome };
  const alternatives = rival === undefined ? [] : [asAlternative(fixOfTypo(r, rival), tried[0])];
  return findings.map((finding) => {
    if (!finding.fixes?.length) return finding;
    const [first, ...others] = finding.fixes;
    return { ...finding, fixes: [{ ...first, trial }, ...alternatives, ...others] };
  });
}

function asAlternative(rival: DraftFix, first: DraftFix): DraftFix {
  const place = rival.edits[0].start < first.edits[0].start ? " earlier" : " further on";
  return { ...rival, confidence: "ambiguous", title: rival.title + (rival.title === first.title ? place : "") };
}

/** The edits are in the faulty markup or text at `start`, or else in earlier markup that the grammar accepted. */
function trialOfEdits(r: Recovery, edits: readonly Edit[], start: number): Outcome {
  const [first, last] = [edits[0], edits[edits.length - 1]];
  const isInFaultyTag = r.text[start] === "<" && first.start > start;
  const excerptWith = isInFaultyTag
    ? excerptsAround(r.text, start, Math.max(r.p.pos - 2, last.end))
    : excerptsAround(r.text, first.start, last.end);
  const { text, offset } = excerptWith(edits);
  const at = first.start - offset;
  const tagStart = isInFaultyTag ? start - offset : text.lastIndexOf("<", at + first.text.length - 1);
  const tag = tagStart < 0 ? null : tagAt(text, tagStart);
  const isEscape = edits.every((edit) => /^(?:;|(?:&#?\w+;)+)$/.test(edit.text));
  if (tag !== null && tag.end > at)
    return isEscape
      ? trialOfEscapeInValue(r, text, at, tag)
      : trialOfTag(r, { text, offset, tag }, edits, isInFaultyTag);
  if (isInFaultyTag) return {};
  if (isEscape) return trialOfEscapeInText(text, at);
  return { isClean: !hasLooseBracket(textBefore(text, at) + textAfter(text, at)) };
}

function trialOfEscapeInText(text: string, at: number): Outcome {
  // The end of a CDATA section or of a comment follows, with no start before it.
  const mayBeInSection = /^&(?:lt|amp);(?:(?!<!)[^])*?(?:\]\]>|-->)/.test(text.slice(at, at + CONTEXT_LENGTH));
  // The escaped character may be a mistyped ">".
  const endsOpenTag = /<\/?[\w:.-]+(?:\s[^<>]*["'])?\s?\/?$/.test(textBefore(text, at));
  const isClean =
    !matchesAt(MAY_BE_MARKUP, text, at) && !matchesAt(MAY_BE_REFERENCE, text, at) && !mayBeInSection && !endsOpenTag;
  return { isClean, hidesMarkup: matchesAt(ESCAPED_MARKUP, text, at) || matchesAt(ESCAPED_REFERENCE, text, at) };
}

function trialOfEscapeInValue({ models }: Recovery, text: string, at: number, tag: ScannedTag): Outcome {
  const attribute = tag.attributes.findLast(({ valueStart }) => valueStart <= at);
  const isToken = models.attribute(tag.name, attribute?.name ?? "")?.type.isText === false;
  const isClean = !isToken && !DOUBTFUL_IN_VALUE.some((pattern) => matchesAt(pattern, text, at));
  return { isClean, hidesMarkup: matchesAt(ESCAPED_REFERENCE, text, at) };
}

function trialOfTag(r: Recovery, fixed: FixedTag, edits: readonly Edit[], isFaultyTag: boolean): Outcome {
  const { text, tag } = fixed;
  const [first] = edits;
  const [before, after] = [textBefore(text, tag.start), textAfter(text, tag.end)];
  const leavesMarkup =
    hasLooseBracket(before) || hasLooseBracket(after) || before.endsWith("/") || isBrokenMarkupAt(text, tag.end);
  const leavesOneCharacter =
    (tag.kind !== "end" && /^\s*\S$/.test(before)) || (tag.kind !== "start" && /^\S\s*$/.test(after));
  const leavesStrayKey =
    leavesOneCharacter && !r.namesAroundFault.some((name) => name !== tag.name && holdsText(r, name));
  const hidesMarkup = isFaultyTag && first.text.endsWith(">") && REST_OF_TAG.test(after);
  const insertsWholeTag = first.start === first.end && /<[^]*>/.test(first.text);
  const hasNoRivals = insertsWholeTag || (isFaultyTag && r.isTypoRuledOut);
  const lead = hasNoRivals ? {} : leadOverRivals(r, fixed, edits);
  return { isClean: !leavesMarkup && !leavesStrayKey && !r.typoMeter.isSpent, hidesMarkup, ...lead };
}

/** Compares a fixed tag with the candidates that have the same kind and name, but other data. */
function leadOverRivals(r: Recovery, fixed: FixedTag, edits: readonly Edit[]): Outcome {
  const { text, offset, tag } = fixed;
  const start = offset + tag.start;
  const startInInput = [start, start + 1, start - 1].find((at) => r.text[at] === "<") ?? start;
  const reach = edits[edits.length - 1].end + RIVAL_REACH;
  const candidates = candidatesFor(r, startInInput, reach, wantedTag(tag.kind, tag.name));
  const data = dataOf(fixed);
  const rivals = candidates.filter((candidate) => dataOf(candidate) !== data);
  if (rivals.length === 0) return {};
  const sameAsFix = candidates.find((candidate) => dataOf(candidate) === data);
  const cost = sameAsFix?.cost ?? SEVERAL_KEYS + bitsOfTag(r, text, tag, edits);
  const lead = Math.min(...rivals.map((rival) => rival.cost)) - cost;
  // A rival that is far-fetched, or differs only in white space, makes the fix unsafe but not ambiguous.
  const rival = rivals.find((other) => dataOf(other).replace(/\s+/g, "") !== data.replace(/\s+/g, ""));
  return rival !== undefined && rival.rank - cost < TIE ? { rival, lead } : { lead: Math.max(lead, TIE) };
}

/** Joins the attributes of a tag and the text on both sides, for comparing. */
function dataOf({ text, tag }: FixedTag): string {
  const values = tag.attributes.map(({ name, value }) => `${name}=${value}`);
  return [textBefore(text, tag.start), ...values, textAfter(text, tag.end)].join("\0");
}
