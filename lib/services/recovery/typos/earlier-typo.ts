import { spaceAfter } from "../../../base/text/layout";
import { Row } from "../../../tree/rows";
import { reportSlip } from "./mistyped-tag";
import { type Fits, type TagReading, readingsOf } from "./candidates";
import type { Recovery } from "../recovery";
import { columnOf, indentOf, isWrittenHere } from "../evidence/children";
import type { EndTag } from "../evidence/tag-matcher";
import { REACH, tagAt, textBefore, type WrittenTag } from "../evidence/scanned-tag";

// Some slips leave text or another tag that is well formed, as in "/a>", "<.a>" or "<ab>c". The grammar fails only at a
// later end tag, and these are the readings of that end tag which blame the earlier slip.

/** A name is looked for in this many characters before the end tag. */
const NEARBY = 100_000;
/** This many of its occurrences are tried as the rest of a tag. */
const MAX_SCRAPS = 4;

export interface EarlierSlip {
  /** How many of the open elements have ended after the end tag. */
  readonly closed: number;
  readonly recover: () => void;
}

/** At the end of the input, `written` is empty, and may end any element. */
export function* earlierSlips(r: Recovery, written: EndTag): Iterable<EarlierSlip> {
  if (!isWrittenHere(r, r.p.builder.parent)) return;
  const open = r.openNames();
  const isAtEnd = written.start === written.end;
  const mayEnd = (depth: number): boolean => isAtEnd || written.name === open.at(depth);
  // The slip ends `closed` elements. The end tag is then read again, unless it is the slip's own.
  function* slip(reading: TagReading | undefined, closed: number, resumeAt: number): Iterable<EarlierSlip> {
    if (reading === undefined) return;
    const recover = (): void => {
      recoverFrom(r, reading, written, closed, resumeAt);
    };
    yield { closed: closed + Number(resumeAt === written.start), recover };
  }

  if (open.length > 1 && mayEnd(2)) yield* slip(inStartTag(r, tagOf("end", open[1]), open[1]), 2, written.start);
  if (mayEnd(1)) {
    yield* slip(asEmptyTag(r, open[0]), 1, written.start);
    yield* slip(inText(r, `/${open[0]}>`, written.start, tagOf("end", open[0])), 1, written.start);
  }
  if (isAtEnd) return;
  yield* slip(withOtherBracket(r, open[0], written.name), 1, written.end);
  yield* slip(inText(r, written.name, written.start, tagOf("start", written.name)), 0, written.end);
}

function tagOf(kind: WrittenTag["kind"], name: string): Fits {
  return (tag: WrittenTag): boolean => tag.kind === kind && tag.name === name;
}

function innermostTag({ p: { text, openStarts } }: Recovery): WrittenTag | null {
  return tagAt(text, openStarts[openStarts.length - 1]);
}

/** The best other reading of the innermost start tag. A mark that is only missing is for the search of the nesting. */
function inStartTag(r: Recovery, fits: Fits, name: string): TagReading | undefined {
  const own = innermostTag(r);
  const best = own === null ? undefined : readingsOf(r, own.start, own.end - 1, fits, () => [name]).at(0);
  return best?.kind === "dropped" ? undefined : best;
}

/** Any start tag is one key from an empty-element tag, so this takes a "/" beside its place, and no sign of content. */
function asEmptyTag(r: Recovery, name: string): TagReading | undefined {
  const best = inStartTag(
    r,
    (tag: WrittenTag): boolean => tag.kind === "empty" && (tag.name === name || r.knows(tag.name)),
    name,
  );
  if (best === undefined) return undefined;
  const { text } = r.p;
  const next = spaceAfter(text, best.end);
  const hasContent = (columnOf(text, next) ?? 0) > (indentOf(r, r.p.builder.parent) ?? Infinity);
  if (
    hasContent ||
    (text[next] !== "<" &&
      !/^\/["']>[\s.,]/.test(text.slice(best.edit.start, best.end + 1)) &&
      !r.isEmptyType(name) &&
      r.survey.countEmpty(name) === 0)
  )
    return undefined;
  if (best.kind !== "swapped") return !r.knows(name) && r.isEmptyType(best.tag.name) ? best : undefined;
  return best.edit.text.includes("/") && best.rank === best.cost ? best : undefined;
}

/** The start tag of `ended` with a bracket in the wrong place. A name that is only misspelled is for the two names to settle. */
function withOtherBracket(r: Recovery, started: string, ended: string): TagReading | undefined {
  const own = innermostTag(r);
  const best =
    own === null || (r.knows(started) && !r.knows(ended)) ? undefined : inStartTag(r, tagOf("start", ended), ended);
  if (own === null || best === undefined) return undefined;
  const isInName = best.edit.start > own.start && best.edit.end <= own.start + 1 + started.length;
  // With no witness, a small letter at the end of a name is the name's own.
  const takesLetter = !r.knows(ended) && /^>\p{Ll}/u.test(best.edit.text);
  return isInName || takesLetter ? undefined : best;
}

/** The last reading of `rest` in the text of the innermost element as a tag that has lost its "<". */
function inText(r: Recovery, rest: string, end: number, fits: Fits): TagReading | undefined {
  const { text, openStarts } = r.p;
  const from = Math.max(openStarts[openStarts.length - 1] + 1, end - NEARBY);
  if (!r.ahead.spend(end - from)) return undefined;
  const window = text.slice(from, end);
  for (
    let at = window.lastIndexOf(rest), left = MAX_SCRAPS;
    at > 0 && left > 0;
    at = window.lastIndexOf(rest, at - 1)
  ) {
    if ("</".includes(window[at - 1])) continue;
    if (!r.ahead.spend(2 * REACH)) break;
    const isInTag = (): boolean => /(?:<|&lt;)[^<>]*$/.test(textBefore(text, from + at));
    if (tagAt(`<${window.slice(at, at + 2 * REACH)}`, 0) === null || isInTag()) continue;
    left--;
    const best = readingsOf(r, from + at, from + at, fits, () => []).at(0);
    if (best !== undefined) return best;
  }
  return undefined;
}

/** The rows stay as they were read, so no element from the slip outward is validated. */
function recoverFrom(r: Recovery, reading: TagReading, written: EndTag, closed: number, resumeAt: number): void {
  const { p, table, faults } = r;
  const element = p.builder.parent;
  reportSlip(r, reading);
  let row = table.count - 1;
  while (row > element && table.start(row) - p.input.base > reading.start) row--;
  r.meter.spend(table.count - row);
  for (; row >= element; row = table.parent(row)) faults.elements.add(row);
  if (reading.start <= p.openStarts[p.openStarts.length - 1] + 1) {
    faults.hide(table.tagName(element));
    for (row = element + 1; row < table.afterAttributes(element); row++) faults.hide(table.startPoint(row));
    if (table.parent(element) !== Row.None) faults.elements.add(table.parent(element));
  }
  faults.mayHideIds ||= reading.tag.attributes.length > 0;
  p.pos = resumeAt;
  for (let i = 0; i < closed; i++) {
    r.close(written.start, resumeAt);
    r.doubtContent();
  }
}
