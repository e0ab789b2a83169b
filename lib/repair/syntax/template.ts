import { matchAt } from "../../text/layout";
import { quote } from "../../text/wording";
import { enterTag } from "./mistyped-tag";
import { NAME, sticky } from "./patterns";
import type { Recovery } from "./recovery";

/** The construct around a fault is looked for this far before it, and this far after it. */
const BEFORE = 300;
const AFTER = 2000;
/** To search a character for one takes as long as to look ahead at this many. */
const SEARCH_COST = 4;
const CONSTRUCTS = [
  // JSP, ERB and ASP
  /<%[^]{0,2000}?%>/,
  /<\?(?:php\b|=)[^]{0,2000}?\?>/,
  // Jinja, Liquid and Twig; Mustache and Go
  /\{%[^]{0,500}?%\}|\{# [^]{0,500}?#\}|\{\{[^]{0,300}?\}\}/,
  // FreeMarker and Velocity
  /<\/?[#@][a-z]{2,}[^<>]{0,500}>|\[#[a-z]{2,} [^\]]{0,300}\]|#(?:if|elseif|set|foreach) ?\(.{0,300}\)/,
];
const ANYWHERE = CONSTRUCTS.map(({ source }: RegExp): string => source).join("|");
const IN_TEXT = new RegExp(ANYWHERE, "g");
/** Ant, Maven and JSF have "${…}" in real XML, so it counts only in place of a value's quotes. A JSP tag may be a value. */
const IN_TAG = new RegExp(
  String.raw`${ANYWHERE}|(?<=[\s=<])[$#]\{[^{}<>]{0,300}\}|(?<==["'])<(?:\? |\w+:\w+ )[^<>]{0,500}[/?]>`,
  "g",
);
const TAG = sticky`<(/?)(${NAME})?(?:${ANYWHERE}|<\w+:[^<>]{0,500}>|[^<>]){0,2000}?>`;

/** Passes over the syntax of a template, if the fault at the cursor is in some. The text or the tag starts at `start`. */
export function skipTemplate(r: Recovery, start: number): boolean {
  const { p } = r;
  const isTag = matchAt(/<(?![%?#@]|\/[#@])/y, p.text, start) !== null;
  const found = constructAt(r, isTag ? IN_TAG : IN_TEXT, start);
  if (found === null) return false;
  reportTemplate(r, found.start, found.end);
  r.leaveAlone();
  r.faults.mayHideIds = true;
  r.doubtContent();
  p.pos = found.end;
  const tag = isTag && found.start > start ? matchAt(TAG, p.text, start) : null;
  if (tag === null || start + tag[0].length < found.end) return true;
  const [{ length }, slash, name] = tag as (string | undefined)[] as [string, string, string?];
  p.pos = start + length;
  if (name !== undefined && slash === "" && !"{<".includes(p.text[start + 1 + name.length]))
    enterTag(r, { kind: p.text[p.pos - 2] === "/" ? "empty" : "start", name, attributes: [] }, start, p.pos);
  return true;
}

/** A file is told once that it is a template. */
export function reportTemplate(r: Recovery, start: number, end: number): void {
  const written = quote(r.p.text.slice(start, end).replace(/\s+/g, " "));
  const message = `${written} is the syntax of a template, not XML; check the file that the template produces`;
  if (r.faults.leftAlone.has(r.p.input.file.url)) r.pass();
  else r.report({ message, start, end });
}

/** One in angle brackets cannot have started before `start`, or the grammar would have failed there. */
function constructAt(
  { p: { text, pos }, ahead }: Recovery,
  pattern: RegExp,
  start: number,
): { start: number; end: number } | null {
  const from = Math.max(0, pos - BEFORE);
  if (!/\{[{%#]|[$#]\{|<\/?[%?#@]|#[a-z]|=["']<[?\w]/.test(text.slice(from, pos + 4))) return null;
  const window = text.slice(from, pos + AFTER);
  if (!ahead.spend(SEARCH_COST * window.length) && pos > start + 1) return null;
  for (const { 0: found, index } of window.matchAll(pattern)) {
    const first = from + index;
    if (first > pos) break;
    if (pos >= first + found.length || (first < start && found.startsWith("<"))) continue;
    // One mistyped key gives "<#list>" too, but with no expression in it and no partner.
    const isSlip = /^<\/?[#@]/.test(found) && !/<[#@]\w+ [^=]|<\/[#@]|\$\{/.test(window);
    return isSlip ? null : { start: first, end: first + found.length };
  }
  return null;
}
