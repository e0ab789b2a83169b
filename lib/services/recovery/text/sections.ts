import type { Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { type SectionKind, SECTIONS } from "../../../base/markup/scanner";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/whitespace";
import { Per } from "../../../base/work-budget";
import { MARKUP_COST, TAG_SCANNER } from "../evidence/look-ahead";
import { matchEnd, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { reportIllegalCharacters } from "./characters";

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
const ALMOST_COMMENT = /<! ?[-–—]+/y;
const ALMOST_CDATA = /<! ?\[? ?CDATA ?\[?/iy;
const WITHOUT_EXCLAMATION_MARK = /<--(?=(?:(?!<!?--)[^]){0,2000}?-->)|<\[CDATA\[|< !(?:--|\[CDATA\[)/y;
/** Where prose ends: before the next line of markup, or before an end tag. */
const END_OF_PROSE = /[\r\n]\s*<|<\/|$/;
const DOCTYPE_WITHOUT_SUBSET = sticky`<!DOCTYPE\s+${NAME}(?:\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"<>]*"|'[^'<>]*')){1,2})?\s*>`;
const DECLARATION = new RegExp(String.raw`<![^<>[]{0,2000}(?:\[[^]{0,${REACH}}?\]\s*>|>)?`, "y");

/** Recovers from a fault in a comment, an instruction, a CDATA section, or anything else that starts with "<!". */
export function recoverInSection(r: Recovery, fault: Finding, start: number): void {
  const { text, openNames } = r.p;
  const isInElement = fault.code !== "content-outside-root" && openNames.length > 0;
  if (text.startsWith("<!--", start)) recoverInComment(r, start);
  else if (text.startsWith("<?", start)) recoverUpToCloser(r, "instruction", start);
  else if (text.startsWith("<![CDATA[", start) && isInElement) recoverUpToCloser(r, "cdata", start);
  else if (
    !tryMistypedOpener(r, "comment", ALMOST_COMMENT, start) &&
    !tryMistypedOpener(r, "cdata", ALMOST_CDATA, start)
  )
    skipDeclaration(r, start);
}

/** Recovers from a comment or a CDATA section whose "!" is missing or out of place. */
export function tryMissingExclamationMark(r: Recovery, start: number): boolean {
  const opener = matchAt(WITHOUT_EXCLAMATION_MARK, r.p.text, start)?.[0];
  if (opener === undefined) return false;
  return tryMistypedOpener(r, opener.endsWith("--") ? "comment" : "cdata", WITHOUT_EXCLAMATION_MARK, start);
}

function recoverInComment(r: Recovery, start: number): void {
  const { text } = r.p;
  const textStart = start + "<!--".length;
  const firstClose = findCloser(r, "-->", textStart);
  const inner = firstClose < 0 ? -1 : text.slice(textStart, firstClose).indexOf("<!--");
  const close = inner < 0 ? firstClose : findOuterCloser(r, firstClose + "-->".length);
  if (close < 0) {
    recoverUnclosed(r, "comment", start, firstClose >= 0);
    return;
  }
  const edits: Edit[] = [];
  // The search takes in one hyphen of the closer, which a hyphen at the end of the text would join.
  for (const { index } of text.slice(textStart, close + 1).matchAll(/-(?=-)/g))
    if (edits.push(insertion(textStart + index + 1, " ")) === MAX_EDITS) break;
  if (edits.length > 0) {
    const [message, at, length] =
      inner < 0
        ? ['a comment cannot hold "--"; put a space between the hyphens', edits[0].start - 1, "--".length]
        : ["a comment cannot hold another comment", textStart + inner, "<!--".length];
    // Hyphens that touch a word may be a command's option, and markup that is commented out must stay as it is.
    const isProse = !/[<>]|[^\s-]--|--[^\s-]/.test(text.slice(textStart, close));
    const fixes = [fix(evidentIf(isProse), "put a space between the hyphens", ...edits)];
    r.report({ code: "double-hyphen-in-comment", message, start: at, end: at + length, fixes });
  }
  reportIllegalCharacters(r, textStart, close);
  r.p.pos = close + "-->".length;
}

function recoverUpToCloser(r: Recovery, kind: SectionKind, start: number): void {
  const { opener, closer } = SECTIONS[kind];
  const close = findCloser(r, closer, start + opener.length);
  if (close < 0) {
    recoverUnclosed(r, kind, start, false);
    return;
  }
  reportIllegalCharacters(r, start, close);
  r.p.pos = close + closer.length;
}

/** The grammar repeats this search at each fault. So once the budget is used up, only a nearby closer counts. */
function findCloser({ p: { text }, ahead }: Recovery, closer: string, from: number): number {
  const index = text.indexOf(closer, from);
  return ahead.spend(2 * ((index < 0 ? text.length : index) - from)) || index - from < SHORT_REACH ? index : -1;
}

/** Returns the closer of a comment that holds other comments, or -1. The first inner comment ends at `from`. */
function findOuterCloser(r: Recovery, from: number): number {
  const window = textInReach(r, from);
  let depth = 1;
  const close = [...window.matchAll(/<!--|-->/g)].find(([delimiter]) => (depth += delimiter === "-->" ? -1 : 1) === 0);
  r.ahead.spend(8 * window.length);
  return close === undefined ? -1 : from + close.index;
}

function textInReach({ p, ahead }: Recovery, start: number): string {
  return p.text.slice(start, start + (ahead.hasBudget ? REACH : SHORT_REACH));
}

/** `hasLaterCloser` is true if another section further on is closed, which shows that the file was not cut off here. */
function recoverUnclosed(r: Recovery, kind: SectionKind, start: number, hasLaterCloser: boolean): void {
  const { p } = r;
  const { text } = p;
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
  const title = `end it with "${closer}"`;
  const space = mistyped === null && kind === "comment" ? " " : "";
  const fixes = [fix("likely", title, replacement(at, p.pos, space + closer))];
  r.report({ message: `this ${NOUNS[kind]} is not closed; ${title}`, start, end: textStart, fixes });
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
  let [depth, previousEnd, endOfFirstLine, endOfRun] = [0, 0, -1, 0];
  for (const { kind, start, end } of TAG_SCANNER.scan(text)) {
    const between = text.slice(previousEnd, start);
    const isEndTag = kind === "end-tag";
    if (!r.ahead.spend(MARKUP_COST + between.length) && start > SHORT_REACH) break;
    if (depth === 0) {
      const startsLine = /[\r\n][ \t]*$/.test(between.slice(-200));
      if (previousEnd === 0 && (isEndTag || (startsLine && !isBlock))) return start;
      if (endOfFirstLine < 0 && (startsLine || isEndTag) && previousEnd > 0) endOfFirstLine = start;
      endOfRun = start;
      if (isEndTag || (previousEnd > 0 && /\n[ \t\r]*\n/.test(between))) break;
      if (kind === "comment") return start;
    }
    if (kind === "comment") break;
    if (isEndTag) depth--;
    else if (kind === "start-tag" && !text.endsWith("/>", end)) depth++;
    previousEnd = end;
  }
  const length = isBlock ? endOfRun : endOfFirstLine;
  return length > 0 ? length : text.search(END_OF_PROSE);
}

/** A CDATA section mostly fills its element, and may hold the end tags of other elements. */
function likelyCdataLength(r: Recovery, textStart: number): number {
  const rest = r.p.text.slice(textStart, textStart + REACH);
  r.ahead.spend(rest.length);
  const parentEnd = rest.indexOf(`</${r.openNames().at(0) ?? ""}>`);
  return parentEnd >= 0 ? parentEnd : rest.slice(0, SHORT_REACH).search(/<\/|$/);
}

function tryMistypedOpener(r: Recovery, kind: SectionKind, almostOpener: RegExp, start: number): boolean {
  const { p } = r;
  const { opener, closer } = SECTIONS[kind];
  const textStart = matchEnd(almostOpener, p.text, start);
  if (textStart === null) return false;
  // A word processor that turns the hyphens of an opener into a dash does the same to the closer.
  const dashEnd = kind === "comment" ? matchEnd(/[^<>]{0,2000}?([–—]|(?<!-)-)>/y, p.text, textStart) : null;
  const close = dashEnd === null ? findCloser(r, closer, textStart) : dashEnd - "->".length;
  if (close < 0) return false;
  p.pos = dashEnd ?? close + closer.length;
  if (p.text.slice(start, textStart) === opener) return true;
  const edits = [replacement(start, textStart, opener)];
  if (dashEnd !== null) edits.push(replacement(close, dashEnd, closer));
  const fixes = [fix("likely", `write "${opener}"`, ...edits)];
  r.report({ message: `a ${NOUNS[kind]} starts with "${opener}"`, start, end: textStart, fixes });
  return true;
}

/** Skips a declaration outside the DTD. Only a DOCTYPE gets a message of its own. */
function skipDeclaration(r: Recovery, start: number): void {
  const { p } = r;
  p.pos = matchEnd(DECLARATION, p.text, start) ?? start + "<!".length;
  r.ahead.spend(p.pos - start);
  // The pattern has searched in vain for the end of an internal subset.
  if (p.text[p.pos] === "[") r.faults.work?.spend(Math.min(REACH, p.text.length - p.pos), Per.CharacterAhead);
  if (!p.text.startsWith("<!DOCTYPE", start) || p.openNames.length === 0) return;
  const where = p.input.entity === null ? "an element" : "a file that is pulled in as an entity";
  const losesNothing = matchEnd(DOCTYPE_WITHOUT_SUBSET, p.text, start) === p.pos;
  const fixes = [fix(losesNothing ? "likely" : "lossy", "remove it", deletion(start, p.pos))];
  const message = `${where} cannot have a DOCTYPE; remove it, and keep the one at the start of the document`;
  r.report({ message, start, end: start + "<!DOCTYPE".length, fixes });
}
