import { spaceAfter } from "../../../base/text/whitespace";
import { Row } from "../../../tree/rows";
import { indentWidthAt } from "../evidence/layout";
import type { EndTag } from "../evidence/look-ahead";
import { CONTEXT_LENGTH, tagAt, textBefore } from "../evidence/scanned-tag";
import type { Recovery } from "../recovery";
import { candidatesFor, type TagCandidate, wantedTag, type WantedTag } from "./candidates";
import { reportTypo } from "./mistyped-tag";

// Some typos turn a tag into well-formed text or into another tag, as in "/a>", "<.a>" or "<ab>c". The grammar then
// fails only at a later end tag. This file finds the earlier typos that would explain such an end tag.

/** A tag without its "<" is looked for in this many characters before the end tag. */
const REACH = 100_000;
/** This many places where its name occurs are tried. */
const MAX_OCCURRENCES = 4;

export interface EarlierTypo {
  /** How many of the open elements would have ended after the end tag. */
  readonly closedCount: number;
  readonly recover: () => void;
}

/** At the end of the input, the end tag is an empty range, and may end any element. */
export function* earlierTypos(r: Recovery, { name, start, end }: EndTag): Iterable<EarlierTypo> {
  if (!r.innermost.isInCurrentText) return;
  const open = r.openNames();
  const mayEnd = (depth: number): boolean => start === end || name === open.at(depth);
  // The typo ends `count` elements. The end tag is then read again, unless it belongs to the damaged tag.
  function* explain(candidate: TagCandidate | undefined, count: number, resumeAt: number): Iterable<EarlierTypo> {
    if (candidate === undefined) return;
    const recover = (): void => {
      reportEarlierTypo(r, candidate);
      r.p.pos = resumeAt;
      for (let i = 0; i < count; i++) {
        r.close(start, resumeAt);
        r.markContentUncertain();
      }
    };
    yield { closedCount: count + Number(resumeAt === start), recover };
  }

  if (open.length > 1 && mayEnd(2)) yield* explain(typoInStartTag(r, wantedTag("end", open[1])), 2, start);
  if (mayEnd(1)) {
    yield* explain(misplacedSlash(r, open[0]), 1, start);
    yield* explain(lostLessThan(r, `/${open[0]}>`, start, wantedTag("end", open[0])), 1, start);
  }
  if (start === end) return;
  yield* explain(misplacedBracket(r, open[0], name), 1, end);
  yield* explain(lostLessThan(r, name, start, wantedTag("start", name)), 0, end);
}

/** The best other candidate for the innermost start tag. A dropped delimiter is left to `findMissingEnd`. */
function typoInStartTag(r: Recovery, wanted: WantedTag): TagCandidate | undefined {
  const tag = tagAt(r.text, r.innermostStart);
  const best = tag === null ? undefined : candidatesFor(r, tag.start, tag.end - 1, wanted).at(0);
  return best?.kind === "dropped" ? undefined : best;
}

/**
 * Any start tag is one key from an empty-element tag, so this needs a "/" close to its place, and no sign of content.
 */
function misplacedSlash(r: Recovery, name: string): TagCandidate | undefined {
  const best = typoInStartTag(r, {
    fits: (tag) => tag.kind === "empty" && (tag.name === name || r.isKnownElement(tag.name)),
    names: () => [name],
  });
  if (best === undefined) return undefined;
  const { text } = r;
  const next = spaceAfter(text, best.end);
  const isNextIndented = (indentWidthAt(text, next) ?? 0) > (r.innermost.indent ?? Infinity);
  const startsText = text[next] !== "<" && !/^\/["']>[\s.,]/.test(text.slice(best.edit.start, best.end + 1));
  if (isNextIndented || (startsText && !r.isAlwaysEmpty(name) && r.survey.countEmpty(name) === 0)) return undefined;
  if (best.kind !== "swapped") return !r.isKnownElement(name) && r.isAlwaysEmpty(best.tag.name) ? best : undefined;
  return best.edit.text.includes("/") && best.rank === best.cost ? best : undefined;
}

/**
 * The start tag for `endName`, with a bracket in the wrong place. A misspelled name is left to nesting/misspelled.ts.
 */
function misplacedBracket(r: Recovery, startName: string, endName: string): TagCandidate | undefined {
  if (r.isKnownElement(startName) && !r.isKnownElement(endName)) return undefined;
  const best = typoInStartTag(r, wantedTag("start", endName));
  if (best === undefined) return undefined;
  const { start, end, text } = best.edit;
  const isInName = start > r.innermostStart && end <= r.innermostStart + "<".length + startName.length;
  // Without evidence for the shorter name, a small letter at the end of a name belongs to the name.
  const takesLetter = !r.isKnownElement(endName) && /^>\p{Ll}/u.test(text);
  return isInName || takesLetter ? undefined : best;
}

/** The last place in the innermost element, before `end`, where `rest` starts a tag that has lost its "<". */
function lostLessThan(r: Recovery, rest: string, end: number, wanted: WantedTag): TagCandidate | undefined {
  const { text, ahead } = r;
  const from = Math.max(r.innermostStart + 1, end - REACH);
  if (!ahead.spend(end - from)) return undefined;
  const window = text.slice(from, end);
  let triesLeft = MAX_OCCURRENCES;
  for (let at = window.lastIndexOf(rest); at > 0 && triesLeft > 0; at = window.lastIndexOf(rest, at - 1)) {
    if ("</".includes(window[at - 1])) continue;
    if (!ahead.spend(2 * CONTEXT_LENGTH)) break;
    if (tagAt(`<${window.slice(at, at + 2 * CONTEXT_LENGTH)}`, 0) === null) continue;
    const isInsideTag = /(?:<|&lt;)[^<>]*$/.test(textBefore(text, from + at));
    if (isInsideTag) continue;
    triesLeft--;
    const best = candidatesFor(r, from + at, from + at, wanted).at(0);
    if (best !== undefined) return best;
  }
  return undefined;
}

/**
 * The rows stay as they were read, so the elements around the typo, up to the innermost open one, are not validated.
 */
function reportEarlierTypo(r: Recovery, typo: TagCandidate): void {
  const { p, table, faults } = r;
  const element = p.builder.parent;
  reportTypo(r, typo);
  let row = table.count - 1;
  while (row > element && r.node(row).offset > typo.start) row--;
  r.searchMeter.spend(table.count - row);
  for (; row >= element; row = table.parent(row)) faults.elements.add(row);
  if (typo.start <= r.innermostStart + 1) {
    faults.hide(table.tagName(element));
    for (row = element + 1; row < table.afterAttributes(element); row++) faults.hide(table.startPoint(row));
    if (table.parent(element) !== Row.None) faults.elements.add(table.parent(element));
  }
  faults.mayHideIds ||= typo.tag.attributes.length > 0;
}
