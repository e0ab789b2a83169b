import type { Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/layout";
import { Per } from "../../../base/text/work";
import { closeOfNested, endOfComment } from "./comment-end";
import { cutOff } from "../nesting/cut-off";
import { NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { reportIllegalCharacters } from "./characters";

/** How far the end of markup that has none is looked for. */
const NEARBY = 2000;

/** Markup whose text is not parsed, up to a delimiter. */
interface Delimited {
  readonly what: string;
  readonly opener: string;
  readonly closer: string;
  /** What a slip makes of the closer. */
  readonly almostCloser: RegExp;
}

const COMMENT: Delimited = {
  what: "comment",
  opener: "<!--",
  closer: "-->",
  almostCloser: /(?:--[! ]>|[-–—]>|--[.?]?)(?=[ \t]*[\r\n<])/,
};
const INSTRUCTION: Delimited = {
  what: "processing instruction",
  opener: "<?",
  closer: "?>",
  almostCloser: /(?:\? |\/)?>|\?(?=\s*<)/,
};
const CDATA: Delimited = {
  what: "CDATA section",
  opener: "<![CDATA[",
  closer: "]]>",
  almostCloser: /\] ?\] >|\] \]>|\]>|\]\](?=\s*<)/,
};

const ALMOST_COMMENT = /<! ?[-–—]+/y;
const ALMOST_CDATA = /<! ?\[? ?CDATA ?\[?/iy;
const WITHOUT_EXCLAMATION_MARK = /<--(?=(?:(?!<!?--)[^]){0,2000}?-->)|<\[CDATA\[|< !(?:--|\[CDATA\[)/y;
const PLAIN_DOCTYPE = sticky`<!DOCTYPE\s+${NAME}(?:\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"<>]*"|'[^'<>]*')){1,2})?\s*>`;
const LONGEST_SECTION = 100_000;
const LONGEST_SUBSET = 100_000;
const DECLARATION = new RegExp(String.raw`<![^<>[]{0,2000}(?:\[[^]{0,${LONGEST_SUBSET}}?\]\s*>|>)?`, "y");

/** Recovers from a fault in a comment, an instruction, a CDATA section, or anything else that starts with "<!". */
export function inMarkup(r: Recovery, fault: Finding, start: number): void {
  const { text } = r.p;
  if (text.startsWith("<!--", start)) inComment(r, start);
  else if (text.startsWith("<?", start)) inDelimited(r, INSTRUCTION, start);
  else if (text.startsWith("<![CDATA[", start) && fault.code !== "content-outside-root" && r.p.openNames.length > 0)
    inDelimited(r, CDATA, start);
  else if (!mendOpener(r, COMMENT, ALMOST_COMMENT, start) && !mendOpener(r, CDATA, ALMOST_CDATA, start))
    skipDeclaration(r, start);
}

/** Recovers from a comment or a CDATA section whose "!" is missing or out of place, if one does at `start`. */
export function lacksExclamationMark(r: Recovery, start: number): boolean {
  const opener = matchAt(WITHOUT_EXCLAMATION_MARK, r.p.text, start)?.[0];
  return (
    opener !== undefined && mendOpener(r, opener.endsWith("--") ? COMMENT : CDATA, WITHOUT_EXCLAMATION_MARK, start)
  );
}

function inComment(r: Recovery, start: number): void {
  const { p } = r;
  const { text } = p;
  const first = start + COMMENT.opener.length;
  const close = search(r, "-->", first);
  const inner = close < 0 ? -1 : text.slice(first, close).indexOf("<!--");
  const outerClose = inner < 0 ? close : closeOfNested(r, close);
  if (outerClose < 0) {
    unclosed(r, COMMENT, start, close >= 0);
    return;
  }
  const edits: Edit[] = [];
  // A last hyphen would join those of the closer.
  for (const { index } of text.slice(first, outerClose + 1).matchAll(/-(?=-)/g))
    if (edits.push(insertion(first + index + 1, " ")) === MAX_EDITS) break;
  if (edits.length > 0) {
    const message =
      inner < 0
        ? 'a comment cannot hold "--"; put a space between the hyphens'
        : "a comment cannot hold another comment";
    const at = inner < 0 ? edits[0].start - 1 : first + inner;
    // Hyphens that touch a word may be an option, and what is commented out has to stay as it is.
    const isProse = !/[<>]|[^\s-]--|--[^\s-]/.test(text.slice(first, outerClose));
    const fixes = [fix(evidentIf(isProse), "put a space between the hyphens", ...edits)];
    r.report({ code: "double-hyphen-in-comment", message, start: at, end: at + (inner < 0 ? 2 : 4), fixes });
  }
  reportIllegalCharacters(r, first, outerClose);
  p.pos = outerClose + COMMENT.closer.length;
}

function inDelimited(r: Recovery, kind: Delimited, start: number): void {
  const close = search(r, kind.closer, start + kind.opener.length);
  if (close < 0) {
    unclosed(r, kind, start, false);
    return;
  }
  reportIllegalCharacters(r, start, close);
  r.p.pos = close + kind.closer.length;
}

/** The grammar has made the same search, and will again at each fault. So once that takes too long, nothing is found. */
function search(r: Recovery, closer: string, from: number): number {
  const { text } = r.p;
  const found = text.indexOf(closer, from);
  return r.ahead.spend(2 * ((found < 0 ? text.length : found) - from)) || found - from < NEARBY ? found : -1;
}

function unclosed(
  r: Recovery,
  { what, opener, closer, almostCloser }: Delimited,
  start: number,
  isWhole: boolean,
): void {
  const { p } = r;
  const { text } = p;
  const first = start + opener.length;
  const nearby = text.slice(first, first + NEARBY);
  // What ends with neither the end tag of the root nor a declaration has been cut off.
  const outermost = p.openNames.at(p.input.elementsOutside)?.text;
  const ending = text.slice(Math.max(first, text.length - NEARBY)).trimEnd();
  const isEnded = isWhole || p.isPartial || ending.endsWith(outermost === undefined ? ">" : `</${outermost}>`);
  if (!r.ahead.spend(0) || !isEnded) {
    cutOff(r);
    return;
  }
  const almost = almostCloser.exec(nearby.split(opener, 1)[0]);
  const stop =
    closer === "-->"
      ? endOfComment(r, first)
      : closer === "]]>"
        ? endOfSection(r, first)
        : nearby.search(/[\r\n]\s*<|<\/|$/);
  const endOfSubset = outermost === undefined ? nearby.search(/[\r\n]\s*\]\s*>/) : -1;
  const at =
    almost === null
      ? spaceBefore(text, first + (endOfSubset < 0 ? stop : Math.min(stop, endOfSubset)), first)
      : first + almost.index;
  p.pos = at + (almost?.[0].length ?? 0);
  const fixes = [
    fix(
      "likely",
      `end it with "${closer}"`,
      replacement(at, p.pos, almost === null && closer === "-->" ? " -->" : closer),
    ),
  ];
  r.report({ message: `this ${what} is not closed; end it with "${closer}"`, start, end: first, fixes });
  r.doubtContent();
  // What was taken for a long CDATA section is no longer there to be read again.
  if (p.input.outer === null && p.input.file.hasGap(p.pos, text.length)) cutOff(r);
}

/** A CDATA section mostly fills its element, and holds end tags of its own. */
function endOfSection(r: Recovery, first: number): number {
  const rest = r.p.text.slice(first, first + LONGEST_SECTION);
  r.ahead.spend(rest.length);
  const own = rest.indexOf(`</${r.openNames().at(0) ?? ""}>`);
  return own >= 0 ? own : rest.slice(0, NEARBY).search(/<\/|$/);
}

function mendOpener(r: Recovery, { what, opener, closer }: Delimited, almostOpener: RegExp, start: number): boolean {
  const { p } = r;
  const first = start + (matchAt(almostOpener, p.text, start)?.[0].length ?? 0);
  if (first === start) return false;
  // What turns the hyphens of an opener into a dash does so to the closer too.
  const dash = closer === "-->" ? matchAt(/[^<>]{0,2000}?([–—]|(?<!-)-)>/y, p.text, first) : null;
  const close = dash === null ? search(r, closer, first) : first + dash[0].length - "->".length;
  if (close < 0) return false;
  p.pos = close + (dash === null ? closer : "->").length;
  if (p.text.slice(start, first) === opener) return true;
  const edits = [replacement(start, first, opener), ...(dash === null ? [] : [replacement(close, p.pos, closer)])];
  const fixes = [fix("likely", `write "${opener}"`, ...edits)];
  r.report({ message: `a ${what} starts with "${opener}"`, start, end: first, fixes });
  return true;
}

function skipDeclaration(r: Recovery, start: number): void {
  const { p } = r;
  p.pos = start + (matchAt(DECLARATION, p.text, start)?.[0].length ?? "<!".length);
  r.ahead.spend(p.pos - start);
  // The end of an internal subset has been looked for in vain.
  if (p.text[p.pos] === "[") r.faults.work?.spend(Math.min(LONGEST_SUBSET, p.text.length - p.pos), Per.CharacterAhead);
  if (!p.text.startsWith("<!DOCTYPE", start) || p.openNames.length === 0) return;
  const where = p.input.entity === null ? "an element" : "a file that is pulled in as an entity";
  const isPlain = matchAt(PLAIN_DOCTYPE, p.text, start)?.[0].length === p.pos - start;
  const fixes = [fix(isPlain ? "likely" : "lossy", "remove it", deletion(start, p.pos))];
  const message = `${where} cannot have a DOCTYPE; remove it, and keep the one at the start of the document`;
  r.report({ message, start, end: start + "<!DOCTYPE".length, fixes });
}
