import { Row } from "../../tree/rows";
import { reportSlip } from "./mistyped-tag";
import { type Fits, type Reading, readingsOf } from "./readings";
import type { Recovery } from "./recovery";
import { isWrittenHere } from "./samples";
import type { EndTag } from "./tag-matcher";
import { REACH, tagAt, textBefore, type WrittenTag } from "./written-tag";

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

export function* earlierSlips(r: Recovery, written: EndTag): Iterable<EarlierSlip> {
  const { p } = r;
  const element = p.builder.parent;
  if (!isWrittenHere(r, element)) return;
  const [name, parent, grandparent] = r.openNames();
  const start = p.openStarts[p.openStarts.length - 1];
  const own = tagAt(p.text, start);
  const is =
    (kind: WrittenTag["kind"], wanted: string): Fits =>
    (tag) =>
      tag.kind === kind && tag.name === wanted;
  // A mark that is only missing, or a name that is only misspelled, is for the search of the nesting to weigh.
  const asTag = (fits: Fits, wanted: string): Reading | undefined => {
    const best = own === null ? undefined : readingsOf(r, start, own.end - 1, fits, [wanted]).at(0);
    return best?.kind === "dropped" ? undefined : best;
  };
  const slip = (reading: Reading, closed: number, resumeAt: number): EarlierSlip => ({
    closed: closed + Number(resumeAt === written.start),
    recover: (): void => {
      recoverFrom(r, reading, written, closed, resumeAt);
    },
  });

  const endsParent = written.name === (parent as string | undefined) || written.start === written.end;
  if (r.depth > 1 && (written.name === (grandparent as string | undefined) || written.start === written.end)) {
    const asEnd = asTag(is("end", parent), parent);
    if (asEnd !== undefined) yield slip(asEnd, 2, written.start);
  }
  if (endsParent) {
    const asEmpty = asTag((tag) => tag.kind === "empty" && (tag.name === name || r.knows(tag.name)), name);
    if (asEmpty !== undefined && tellsMore(r, asEmpty, own)) yield slip(asEmpty, 1, written.start);
    const lostEnd = inText(r, `/${name}>`, written.start, is("end", name));
    if (lostEnd !== undefined) yield slip(lostEnd, 1, written.start);
  }
  if (written.start === written.end) return;
  const asStart = asTag(is("start", written.name), written.name);
  if (
    asStart !== undefined &&
    (asStart.start !== start ||
      asStart.end !== own?.end ||
      (asStart.kind === "swapped" && asStart.edit.end > start + 1 + name.length))
  )
    yield slip(asStart, 1, written.end);
  const lostStart = inText(r, written.name, written.start, is("start", written.name));
  if (lostStart !== undefined) yield slip(lostStart, 0, written.end);
}

/** Any start tag is one swap or one key from an empty-element tag. Only a "/" beside the right place is a sign of that. */
function tellsMore(r: Recovery, { kind, edit, tag }: Reading, own: WrittenTag | null): boolean {
  return kind === "swapped"
    ? edit.text.includes("/") && !tag.attributes.some(({ value }) => value.includes("//"))
    : !r.knows(own?.name ?? "") && r.isEmptyType(tag.name);
}

/** The last reading of `rest` in the text of the innermost element as a tag that has lost its "<". */
function inText(r: Recovery, rest: string, end: number, fits: Fits): Reading | undefined {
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
    const best = readingsOf(r, from + at, from + at, fits, []).at(0);
    if (best !== undefined) return best;
  }
  return undefined;
}

/** The rows stay as they were read, so no element from the slip outward is validated. */
function recoverFrom(r: Recovery, reading: Reading, written: EndTag, closed: number, resumeAt: number): void {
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
