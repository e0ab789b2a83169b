import { matchAt } from "../../text/layout";
import { quote } from "../../text/wording";
import { enterTag } from "./mistyped-tag";
import { NAME, sticky } from "./patterns";
import type { Recovery } from "./recovery";

/** A fault is searched for the construct around it this far back. */
const REACH = 300;
/** JSP, ERB and ASP; PHP; Jinja, Liquid and Twig; Mustache and Go; FreeMarker. */
const ANYWHERE = String.raw`<%[^]{0,2000}?%>|<\?(?:php\b|=)[^]{0,2000}?\?>|\{%[^]{0,500}?%\}|\{\{[^]{0,300}?\}\}|<\/?[#@][a-z]{2,}[^<>]{0,500}>`;
const IN_TEXT = new RegExp(ANYWHERE, "g");
/** Ant, Maven and JSF have "${…}" in the text and the values of real XML, so it counts only in place of markup. */
const IN_TAG = new RegExp(String.raw`${ANYWHERE}|(?<=[\s=<])[$#]\{[^{}<>]{0,300}\}|<\? [^]{0,2000}?\?>`, "g");
const TAG = sticky`<(/?)(${NAME})?(?:${ANYWHERE}|[^<>]){0,2000}?>`;
const FREEMARKER = /^<\/?[#@]/;

/** Passes over the syntax of a template, if the fault at the cursor is in some. The text or the tag starts at `start`. */
export function skipTemplate(r: Recovery, start: number): boolean {
  const { p } = r;
  const { text, pos } = p;
  const isTag = matchAt(/<(?![%?#@!]|\/[#@])/y, text, start) !== null && r.depth >= 0;
  const from = Math.max(0, pos - REACH);
  const window = text.slice(from, pos + 2000);
  if (!/[%{?#@]/.test(window.slice(0, pos - from + 4))) return false;
  r.ahead.spend(window.length);
  const found = [...window.matchAll(isTag ? IN_TAG : IN_TEXT)].find(
    ({ 0: { length }, index }) =>
      from + index <= pos && pos < from + index + length && (from + index >= start || text[from + index] === "{"),
  );
  // One mistyped key gives "<#list>" too, but no attribute without a name and no partner.
  if (found === undefined || (FREEMARKER.test(found[0]) && !/[#@]\w+\s[^=]|<\/[#@]|\$\{/.test(window))) return false;
  const [first, last] = [from + found.index, from + found.index + found[0].length];
  if (r.faults.leftAlone.has(p.input.file.url)) r.pass();
  else {
    const message = `${quote(found[0].replace(/\s+/g, " "))} is the syntax of a template, not XML; check the file that the template produces`;
    r.report({ message, start: first, end: last });
  }
  r.leaveAlone();
  r.faults.mayHideIds = true;
  r.doubtContent();
  p.pos = last;
  const tag = isTag && first > start ? matchAt(TAG, text, start) : null;
  if (tag === null || start + tag[0].length < last) return true;
  const [{ length }, slash, name] = tag as (string | undefined)[] as [string, string, string?];
  p.pos = start + length;
  if (name !== undefined && slash === "" && !/[{<]/.test(text[start + 1 + name.length]))
    enterTag(r, { kind: text[p.pos - 2] === "/" ? "empty" : "start", name, attributes: [] }, start, p.pos);
  return true;
}
