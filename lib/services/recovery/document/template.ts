import { MarkupScanner } from "../../../base/markup/scanner";
import { quote } from "../../../base/messages/wording";
import { matchAt } from "../../../base/text/whitespace";
import type { EndTag } from "../evidence/look-ahead";
import { matchEnd, matchesAt, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { reportConflict } from "./merge-conflict";

/** The directive around a fault is looked for at this many openers, in this many characters before the fault. */
const MAX_OPENERS = 4;
const OPENER_REACH = 300;
const OPENER = /\{[{%#]|[$#]\{|<\/?[%?#@]|\[#|#[a-z]|(?<==["'])</g;
/** What a failed search for a closer takes from the budget of the look-ahead. */
const FAILED_SEARCH_COST = 8000;
const DIRECTIVES = [
  // JSP, ERB and ASP
  /<%[^]{0,2000}?%>/,
  /<\?(?:php\b|=)[^]{0,2000}?\?>/,
  // Jinja, Liquid and Twig; Mustache and Go
  /\{%[^]{0,500}?%\}|\{# [^]{0,500}?#\}|\{\{[^]{0,300}?\}\}/,
  // FreeMarker and Velocity
  /<\/?[#@][a-z]{2,}[^<>]{0,500}>|\[#[a-z]{2,} [^\]]{0,300}\]|#(?:if|elseif|set|foreach) ?\(.{0,300}\)/,
];
const DIRECTIVE = new RegExp(DIRECTIVES.map(({ source }) => source).join("|"), "y");
/** Ant, Maven and JSF have "${…}" in real XML, so it counts only outside a value's quotes. A JSP tag may be a value. */
const DIRECTIVE_IN_TAG = new RegExp(
  String.raw`${DIRECTIVE.source}|(?<=[\s=<])[$#]\{[^{}<>]{0,300}\}|(?<==["'])<(?:\? |\w+:\w+ )[^<>]{0,500}[/?]>`,
  "y",
);
/** The rest of a tag after a directive, with any further directives. */
const REST_OF_TAG = /(?:[^<>]{0,500}<(?:%[^%]{0,500}%|\?[^?]{0,500}\?|[#@/]?[\w:#]+[^<>]{0,500})>){0,8}[^<>]{0,500}>/y;
const START_OF_TAG = sticky`<(${NAME})\s`;

/**
 * How far before an end tag a branch is looked for, and what each character takes from the budget of the look-ahead.
 */
const BRANCH_REACH = 20_000;
const BRANCH_SEARCH_COST = 4;
const LATER_CONFLICT_MARKER = String.raw`^>{7,64}(?: .*)?$|^={7}$(?<=>\s{1,200}={7})(?=\s{1,200}<)`;
const ELSE = String.raw`\{%-?\s?el(?:se|if)[^%]{0,200}%\}|<\?php[\s}]{1,20}else[^?]{0,200}\?>|\{\{-?\s?else\b[^}]{0,200}\}\}`;
const BRANCH = new RegExp(`(${LATER_CONFLICT_MARKER})|${ELSE}`, "gm");
/** A comment or a CDATA section hides a branch. If it is never closed, it does so only on its first line. */
const HIDING_SECTIONS = new MarkupScanner(["comment", "cdata"], "line-end");

/** Skips a template's directive, if the fault at the cursor is in one. The faulty text or tag starts at `start`. */
export function tryTemplate(r: Recovery, start: number): boolean {
  const { p, text } = r;
  const isTag = matchesAt(/<(?![%?#@]|\/[#@])/y, text, start);
  const directive = directiveAtCursor(r, isTag ? DIRECTIVE_IN_TAG : DIRECTIVE, start);
  if (directive === null) return false;
  const end = directive.index + directive[0].length;
  reportTemplate(r, directive.index, end);
  r.forbidFixes();
  r.markContentSkipped();
  const tagEnd = isTag && directive.index > start ? matchEnd(REST_OF_TAG, text, end) : null;
  p.pos = tagEnd ?? end;
  const name = tagEnd === null ? undefined : matchAt(START_OF_TAG, text, start)?.[1];
  const isEmpty = text.slice(end, p.pos).endsWith("/>");
  if (name !== undefined) r.readAsTag({ kind: isEmpty ? "empty" : "start", name }, start, p.pos);
  return true;
}

/**
 * Skips an end tag that does not match because the text before it has two versions of some tags: the branches of a
 * template, or the sides of a merge conflict that has lost its first marker. The grammar reads either as text.
 */
export function tryBranches(r: Recovery, { name, start, end }: EndTag): boolean {
  const { p } = r;
  const from = Math.max(p.openStarts.at(-Math.min(2, r.depth)) ?? 0, start - BRANCH_REACH);
  if (!r.ahead.spend(BRANCH_SEARCH_COST * (start - from))) return false;
  const branch = HIDING_SECTIONS.findOutside(r.text.slice(from, start), BRANCH);
  if (branch === null) return false;
  const report = branch.at(1) === undefined ? reportTemplate : reportConflict;
  report(r, from + branch.index, from + branch.index + branch[0].length);
  r.forbidFixes();
  p.pos = end;
  for (let left = r.openNames().indexOf(name); left >= 0; left--) {
    r.markContentUncertain();
    r.close(start, end);
  }
  return true;
}

/** Only the first directive of a file is reported. */
function reportTemplate(r: Recovery, start: number, end: number): void {
  const written = quote(r.text.slice(start, end).replace(/\s+/g, " "));
  const message = `${written} is the syntax of a template, not XML; check the file that the template produces`;
  if (r.faults.leftAlone.has(r.p.input.file.url)) r.suppress();
  else r.reportAt(start, end, message);
}

function directiveAtCursor({ p, ahead }: Recovery, pattern: RegExp, faultStart: number): RegExpExecArray | null {
  const { text, pos } = p;
  const from = Math.max(0, pos - OPENER_REACH);
  // A directive in angle brackets cannot start before the faulty markup, or the grammar would have failed there.
  const openers = [...text.slice(from, pos + 3).matchAll(OPENER)]
    .map(({ index }) => from + index)
    .filter((at) => at <= pos && (at >= faultStart || text[at] !== "<"));
  for (const start of openers.slice(-MAX_OPENERS).reverse()) {
    const directive = ahead.spend(OPENER_REACH) ? matchAt(pattern, text, start) : null;
    ahead.spend(directive?.[0].length ?? FAILED_SEARCH_COST);
    if (directive === null || pos >= start + directive[0].length) continue;
    // One mistyped key makes "<#list>" too, but with no expression in it and no end tag of that kind.
    const isTypo =
      /^<\/?[#@]/.test(directive[0]) && !/<[#@]\w+ [^=]|<\/[#@]|\$\{/.test(text.slice(from, pos + OPENER_REACH));
    return isTypo ? null : directive;
  }
  return null;
}
