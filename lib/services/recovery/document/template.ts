import { matchAt } from "../../../base/text/layout";
import { quote } from "../../../base/text/wording";
import { enterTag } from "../typos/mistyped-tag";
import { NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";

/** The construct around a fault is looked for at this many openers, in this many characters before it. */
const MAX_OPENERS = 4;
const BEFORE = 300;
const OPENER = /\{[{%#]|[$#]\{|<\/?[%?#@]|\[#|#[a-z]|(?<==["'])</g;
/** What it costs to look for a closer in vain, in characters of look-ahead. */
const SEARCH_COST = 8000;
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
const IN_TEXT = new RegExp(ANYWHERE, "y");
/** Ant, Maven and JSF have "${…}" in real XML, so it counts only in place of a value's quotes. A JSP tag may be a value. */
const IN_TAG = new RegExp(
  String.raw`${ANYWHERE}|(?<=[\s=<])[$#]\{[^{}<>]{0,300}\}|(?<==["'])<(?:\? |\w+:\w+ )[^<>]{0,500}[/?]>`,
  "y",
);
/** The rest of a tag after a construct in it, with any others. */
const REST_OF_TAG = /(?:[^<>]{0,500}<(?:%[^%]{0,500}%|\?[^?]{0,500}\?|[#@/]?[\w:#]+[^<>]{0,500})>){0,8}[^<>]{0,500}>/y;
const START_OF_TAG = sticky`<(${NAME})\s`;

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
  const rest = isTag && found.start > start ? matchAt(REST_OF_TAG, p.text, found.end)?.[0] : undefined;
  if (rest === undefined) return true;
  p.pos += rest.length;
  const name = matchAt(START_OF_TAG, p.text, start)?.[1];
  if (name !== undefined)
    enterTag(r, { kind: rest.endsWith("/>") ? "empty" : "start", name, attributes: [] }, start, p.pos);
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
  const openers = [...text.slice(from, pos + 3).matchAll(OPENER)].map(({ index }): number => from + index);
  for (const first of openers
    .filter((at) => at <= pos && (at >= start || text[at] !== "<"))
    .slice(-MAX_OPENERS)
    .reverse()) {
    const found = ahead.spend(BEFORE) ? matchAt(pattern, text, first)?.[0] : undefined;
    ahead.spend(found?.length ?? SEARCH_COST);
    if (found === undefined || pos >= first + found.length) continue;
    // One mistyped key gives "<#list>" too, but with no expression in it and no partner.
    const isSlip = /^<\/?[#@]/.test(found) && !/<[#@]\w+ [^=]|<\/[#@]|\$\{/.test(text.slice(from, pos + BEFORE));
    return isSlip ? null : { start: first, end: first + found.length };
  }
  return null;
}
