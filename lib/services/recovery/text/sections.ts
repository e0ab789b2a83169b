import type { Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { type SectionKind, SECTIONS } from "../../../base/markup/scanner";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { spaceBefore } from "../../../base/text/whitespace";
import { Per } from "../../../base/work-budget";
import { MARKUP_COST, TAG_SCANNER } from "../evidence/look-ahead";
import { eatMatch, endOfNested, ILLEGAL_RUNS, matchEnd, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { recoverIllegalCharacters } from "./characters";

/** How far the likely end of an unclosed section is looked for. */
const REACH = 100_000;
/** How far a mistyped closer is looked for, and any end once the budget of the look-ahead is used up. */
const SHORT_REACH = 2000;

const NOUNS = { comment: "comment", cdata: "CDATA section", instruction: "processing instruction" } as const;
/** What typos make of each closer. */
const ALMOST_CLOSERS: Readonly<Record<SectionKind, RegExp>> = {
  comment: /(?:--[! ]>|[-–—]>|--[.?]?)(?=[ \t]*[\r\n<])/,
  cdata: /\] ?\] >|\] \]>|\]>|\]\](?=\s*<)/,
  instruction: /(?:\? |\/)?>|\?(?=\s*<)/,
};
const ALMOST_OPENER = /<! ?(?:[-–—]+|\[? ?CDATA ?\[?)/iy;
/** Where prose ends: before the next line of markup, or before an end tag. */
const END_OF_PROSE = /[\r\n]\s*<|<\/|$/;
const DOCTYPE_WITHOUT_SUBSET = sticky`<!DOCTYPE\s+${NAME}(?:\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"<>]*"|'[^'<>]*')){1,2})?\s*>`;
const DECLARATION = new RegExp(String.raw`<![^<>[]{0,2000}(?:\[[^]{0,${REACH}}?\]\s*>|>)?`, "y");

/** Recovers from a fault in a comment, an instruction, a CDATA section, or anything else that starts with "<!". */
export function recoverInSection(r: Recovery, fault: Finding, start: number): void {
  const { text, openNames } = r.p;
  const isInElement = fault.code !== "content-outside-root" && openNames.length > 0;
  if (text.startsWith("<!--", start)) recoverUpToCloser(r, "comment", start);
  else if (text.startsWith("<?", start)) recoverUpToCloser(r, "instruction", start);
  else if (text.startsWith("<![CDATA[", start) && isInElement) recoverUpToCloser(r, "cdata", start);
  else if (!tryMistypedOpener(r, ALMOST_OPENER, start)) skipDeclaration(r, start);
}

function recoverUpToCloser(r: Recovery, kind: SectionKind, start: number): void {
  const { opener, closer } = SECTIONS[kind];
  const textStart = start + opener.length;
  const firstClose = findCloser(r, closer, textStart);
  const inner = kind === "comment" && firstClose >= 0 ? r.text.slice(textStart, firstClose).indexOf(opener) : -1;
  const close = inner < 0 ? firstClose : findOuterCloser(r, firstClose + closer.length);
  if (close < 0) {
    recoverUnclosed(r, kind, start, firstClose >= 0);
    return;
  }
  if (kind === "comment") reportDoubleHyphens(r, textStart, close, inner);
  for (const { index } of r.text.slice(start, close).matchAll(ILLEGAL_RUNS)) recoverIllegalCharacters(r, start + index);
  r.p.pos = close + closer.length;
}

/** `inner` is where another comment starts in the text of this one, or -1. */
function reportDoubleHyphens(r: Recovery, textStart: number, close: number, inner: number): void {
  const comment = r.text.slice(textStart, close);
  const edits: Edit[] = [];
  // The search takes in one hyphen of the closer, which a hyphen at the end of the text would join.
  for (const { index } of `${comment}-`.matchAll(/-(?=-)/g))
    if (edits.push(insertion(textStart + index + 1, " ")) === MAX_EDITS) break;
  if (edits.length === 0) return;
  const [message, start, { length }] =
    inner < 0
      ? ['a comment cannot hold "--"; put a space between the hyphens', edits[0].start - 1, "--"]
      : ["a comment cannot hold another comment", textStart + inner, "<!--"];
  // Hyphens that touch a word may be a command's option, and markup that is commented out must stay as it is.
  const isProse = !/[<>]|[^\s-]--|--[^\s-]/.test(comment);
  const fixes = [fix(evidentIf(isProse), "put a space between the hyphens", ...edits)];
  r.report({ code: "double-hyphen-in-comment", message, start, end: start + length, fixes });
}

/** The grammar repeats this search at each fault. So once the budget is used up, only a nearby closer counts. */
function findCloser({ text, ahead }: Recovery, closer: string, from: number): number {
  const index = text.indexOf(closer, from);
  return ahead.spend(2 * ((index < 0 ? text.length : index) - from)) || index - from < SHORT_REACH ? index : -1;
}

/** Returns the closer of a comment that holds other comments, or -1. The first inner comment ends at `from`. */
function findOuterCloser(r: Recovery, from: number): number {
  const window = textInReach(r, from);
  const end = endOfNested(/<!--|-->/g, window, 0);
  r.ahead.spend(8 * window.length);
  return end === null ? -1 : from + end - "-->".length;
}

function textInReach({ text, ahead }: Recovery, start: number): string {
  return text.slice(start, start + (ahead.hasBudget ? REACH : SHORT_REACH));
}

/** `hasLaterCloser` is true if another section further on is closed, which shows that the file was not cut off here. */
function recoverUnclosed(r: Recovery, kind: SectionKind, start: number, hasLaterCloser: boolean): void {
  const { p, text } = r;
  const { opener, closer } = SECTIONS[kind];
  const textStart = start + opener.length;
  // A file that ends with neither the end tag of its root nor a declaration has been cut off.
  const root = p.openNames.at(p.input.elementsOutside)?.text;
  const ending = text.slice(Math.max(textStart, text.length - SHORT_REACH)).trimEnd();
  const isFileWhole = hasLaterCloser || p.isPartial || ending.endsWith(root === undefined ? ">" : `</${root}>`);
  if (!r.ahead.hasBudget || !isFileWhole) {
    r.abandonInput();
    return;
  }
  const nearby = text.slice(textStart, textStart + SHORT_REACH);
  let length = nearby.search(END_OF_PROSE);
  if (kind !== "instruction") length = (kind === "comment" ? likelyCommentLength : likelyCdataLength)(r, textStart);
  const subsetEnd = root === undefined ? nearby.search(/[\r\n]\s*\]\s*>/) : -1;
  if (subsetEnd >= 0) length = Math.min(length, subsetEnd);
  const mistyped = ALMOST_CLOSERS[kind].exec(nearby.split(opener, 1)[0]);
  const at = mistyped === null ? spaceBefore(text, textStart + length, textStart) : textStart + mistyped.index;
  p.pos = at + (mistyped?.[0].length ?? 0);
  const space = mistyped === null && kind === "comment" ? " " : "";
  const close = fix("likely", `end it with "${closer}"`, replacement(at, p.pos, space + closer));
  r.reportAt(start, textStart, `this ${NOUNS[kind]} is not closed; ${close.title}`, close);
  r.markContentUncertain();
  // A stream has dropped the middle of what it took for a long CDATA section, so that text cannot be read again.
  if (p.input.outer === null && p.input.file.hasGap(p.pos, text.length)) r.abandonInput();
}

/**
 * Prose ends before the next line of markup. Markup that is commented out ends where its tags pair up, normally at the
 * end of the first such line. If "<!--" has a line to itself, it takes the whole run of lines, up to a blank line or
 * the end of the parent. So it does if another comment ends the run: an editor shows all of that as one comment, and
 * the writer saw nothing wrong.
 */
function likelyCommentLength(r: Recovery, textStart: number): number {
  const text = textInReach(r, textStart);
  const isBlock = /^[ \t]*[\r\n]\s*<[^/!]/.test(text);
  let [depth, previousEnd, length] = [0, 0, 0];
  for (const { kind, start, end } of TAG_SCANNER.scan(text)) {
    const between = text.slice(previousEnd, start);
    const isEndTag = kind === "end-tag";
    if (!r.ahead.spend(MARKUP_COST + between.length) && start > SHORT_REACH) break;
    if (depth === 0) {
      const startsLine = /[\r\n][ \t]*$/.test(between.slice(-200));
      if (previousEnd === 0 && (isEndTag || (startsLine && !isBlock))) return start;
      if (isBlock || (length === 0 && (startsLine || isEndTag))) length = start;
      if (isEndTag || (previousEnd > 0 && /\n[ \t\r]*\n/.test(between))) break;
      if (kind === "comment") return start;
    }
    if (kind === "comment") break;
    if (isEndTag) depth--;
    else if (kind === "start-tag" && !text.endsWith("/>", end)) depth++;
    previousEnd = end;
  }
  return length > 0 ? length : text.search(END_OF_PROSE);
}

/** A CDATA section mostly fills its element, and may hold the end tags of other elements. */
function likelyCdataLength(r: Recovery, textStart: number): number {
  const rest = r.text.slice(textStart, textStart + REACH);
  r.ahead.spend(rest.length);
  const parentEnd = rest.indexOf(`</${r.openNames().at(0) ?? ""}>`);
  return parentEnd >= 0 ? parentEnd : rest.slice(0, SHORT_REACH).search(/<\/|$/);
}

/** Recovers from a comment or a CDATA section whose damaged opener matches `almostOpener`. */
export function tryMistypedOpener(r: Recovery, almostOpener: RegExp, start: number): boolean {
  const { p, text } = r;
  const textStart = matchEnd(almostOpener, text, start);
  if (textStart === null) return false;
  const written = text.slice(start, textStart);
  const kind = /CDATA/i.test(written) ? "cdata" : "comment";
  const { opener, closer } = SECTIONS[kind];
  const edits = [replacement(start, textStart, opener)];
  // A word processor that turns the hyphens of an opener into a dash does the same to the closer.
  if (kind === "comment" && eatMatch(p, /[^<>]{0,2000}?([–—]|(?<!-)-)>/y, textStart)) {
    edits.push(replacement(p.pos - "->".length, p.pos, closer));
  } else {
    const close = findCloser(r, closer, textStart);
    if (close < 0) return false;
    p.pos = close + closer.length;
  }
  if (written !== opener)
    r.reportAt(
      start,
      textStart,
      `a ${NOUNS[kind]} starts with "${opener}"`,
      fix("likely", `write "${opener}"`, ...edits),
    );
  return true;
}

/** Skips a declaration outside the DTD. Only a DOCTYPE gets a message of its own. */
function skipDeclaration(r: Recovery, start: number): void {
  const { p, text } = r;
  eatMatch(p, DECLARATION, start);
  const end = p.pos;
  r.ahead.spend(end - start);
  // The pattern has searched in vain for the end of an internal subset.
  if (p.at("[")) r.faults.work?.spend(Math.min(REACH, text.length - end), Per.CharacterAhead);
  if (!text.startsWith("<!DOCTYPE", start) || p.openNames.length === 0) return;
  const where = p.input.entity === null ? "an element" : "a file that is pulled in as an entity";
  const losesNothing = matchEnd(DOCTYPE_WITHOUT_SUBSET, text, start) === end;
  const remove = fix(losesNothing ? "likely" : "lossy", "remove it", deletion(start, end));
  const message = `${where} cannot have a DOCTYPE; remove it, and keep the one at the start of the document`;
  r.reportAt(start, start + "<!DOCTYPE".length, message, remove);
}
