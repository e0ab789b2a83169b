import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { isName, nmtokenEnd } from "../../../base/characters/names";
import { sTag } from "../../../parser/tags";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { matchAt } from "../../../base/text/layout";
import { clip, describeCharacter, endTag, quote } from "../../../base/text/wording";
import { lacksExclamationMark } from "../text/sections";
import { enterTag } from "../typos/mistyped-tag";
import { NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { isAmongElements, removal } from "../common-fixes";
import { tagAt, textBefore } from "../evidence/scanned-tag";

const ALMOST_END_TAG = sticky`<\s*[/\\]{1,2}\s*(${NAME})\s*>`;
const SPACED_START_TAG = sticky`<(\s+)(${NAME})(?:\s*(?:/\s*)?>|\s+${NAME}\s*=\s*["'])`;
/** What could be a tag but for its name. */
const ALMOST_TAG = /<[^\s<>/="']{1,80}(?=\s*\/?>|\s+[^\s<>=]+=["'])/y;
const NAMELESS_TAG = sticky`<(?:\s+${NAME}=(?:"[^"<]*"|'[^'<]*')){0,50}\s*/?>`;
const LONGEST_RUN = 64;

/** Recovers from a "<" that no name follows. */
export function lessThanInText(r: Recovery, start: number): void {
  const { p } = r;
  const { text } = p;
  if (almostEndTag(r, start) || spacedStartTag(r, start) || lacksExclamationMark(r, start)) return;
  if (lacksItsName(r, start)) return;
  let end = start + 1;
  while (text[end] === "<" && end - start < LONGEST_RUN && !/[\p{L}/!?_]/u.test(text.charAt(end + 1))) end++;
  p.pos = end;
  if (p.openNames.length === 0) {
    r.end([fix("likely", "remove it", deletion(start, end))]);
    return;
  }
  const isDoubled = text[end] === "<" && !isLessThanBeforeTag(text, start, end);
  if (isDoubled || isAmongElements(r, start, end)) {
    const message = `this "<" starts no tag; remove it, or write "&lt;" for the character itself`;
    r.report({ message, start, end, fixes: [removal(text, start, end), escape(start, end, false)] });
  } else {
    r.end([escape(start, end, text[end] !== "<" && r.allowsText)]);
  }
  if (!r.allowsText) r.doubtContent();
}

/** Passes over a tag that has attributes and no name. Only the writer knows that, unless an end tag tells. */
function lacksItsName(r: Recovery, start: number): boolean {
  const { p } = r;
  const end = start + (matchAt(NAMELESS_TAG, p.text, start)?.[0].length ?? 0);
  if (end === start) return false;
  const closer = p.text[end - 2] === "/" ? undefined : r.endTagsFrom(end).tags.at(0);
  const name = closer !== undefined && r.startsElement(closer.name, end) > 0 ? closer.name : null;
  if (name === null && !p.text.slice(start, end).includes("=")) return false;
  const fixes = name === null ? [] : [fix("likely", `write <${clip(name)}`, insertion(start + 1, name))];
  r.report({ message: `this tag has no name; write that of the element after "<"`, start, end, fixes });
  r.doubtContent();
  r.faults.mayHideIds = true;
  p.pos = end;
  if (name !== null) enterTag(r, { kind: "start", name, attributes: [] }, start, end);
  return true;
}

/** Whether a "<" right before a tag is data: all of its element, an operator, or a bracket around the next element. */
function isLessThanBeforeTag(text: string, start: number, end: number): boolean {
  const before = textBefore(text, start);
  if (text[end + 1] === "/") return before === "" && tagAt(text, text.lastIndexOf("<", start - 1))?.kind === "start";
  return /\S$/.test(before) || matchAt(/<[^<>]{1,400}>[^<>]{0,400}<\/[^<>]{1,80}>(?:>|&gt;)/y, text, end) !== null;
}

/** Recovers from a "<" and a name that start no tag, as in "i<n". */
export function notATag(r: Recovery, start: number, nameEnd: number): void {
  const { p } = r;
  const name = p.text.slice(start + 1, nameEnd);
  const message = `"<" starts a tag, but ${quote(`<${name}`)} does not go on as one; write "&lt;" for the character itself`;
  r.report({ message, start, end: nameEnd, fixes: [escape(start, start + 1, r.isNoElement(name))] });
  p.pos = start + 1;
}

export function escape(start: number, end: number, isCertain: boolean): DraftFix {
  return fix(evidentIf(isCertain), 'write "&lt;"', replacement(start, end, "&lt;".repeat(end - start)));
}

/** Passes over both tags of an element whose name is no name, if the tag at `start` is the first. */
export function badName(r: Recovery, start: number): boolean {
  const { p } = r;
  const written = matchAt(ALMOST_TAG, p.text, start)?.[0].slice(1);
  if (written === undefined || isName(written, p.edition)) return false;
  const end = start + (matchAt(/<[^<>]*>/y, p.text, start)?.[0].length ?? 1 + written.length);
  const closer = r.endTagsFrom(end).tags.at(0);
  if (closer?.name !== written && !p.text.startsWith("/>", end - 2)) return false;
  const stop = nmtokenEnd(written, 0, p.edition) % written.length;
  const problem = `${stop === 0 ? "start with" : "hold"} ${describeCharacter(written.codePointAt(stop) ?? 0)}`;
  r.report({
    message: `${quote(written)} is no name for an element, as a name cannot ${problem}`,
    start,
    end: start + 1 + written.length,
  });
  if (closer?.name === written) r.await(closer.start, (): void => void (p.pos = closer.end));
  r.doubtContent();
  r.faults.mayHideIds = true;
  p.pos = end;
  return true;
}

/** "< /a>", "</ a>", "<\a>" or "<//a>", for the innermost element. */
export function almostEndTag(r: Recovery, start: number): boolean {
  const { p } = r;
  const match = matchAt(ALMOST_END_TAG, p.text, start);
  const name = r.openNames().at(0);
  if (match === null || name === undefined || tagAt(p.text, start) !== null) return false;
  const end = start + match[0].length;
  // A translator may have changed the name too.
  const isOwn = match[1] === name;
  if (!isOwn && (r.openNames().includes(match[1]) || !r.endsElement(end))) return false;
  p.pos = end;
  const meant = endTag(name);
  const fixes = [fix(evidentIf(isOwn), `write ${meant}`, replacement(start, end, `</${name}>`))];
  r.report({ message: `an end tag starts with "</" and the name; write ${meant}`, start, end, fixes });
  r.close(start, end);
  return true;
}

function spacedStartTag(r: Recovery, start: number): boolean {
  const { p } = r;
  const match = matchAt(SPACED_START_TAG, p.text, start);
  if (match === null) return false;
  const [whole, space, name] = match;
  const nameStart = start + 1 + space.length;
  if (whole.endsWith(">") && !whole.includes("/") && r.startsElement(name, nameStart) <= 0) return false;
  const fixes = [
    fix(evidentIf(whole.endsWith(">") || !r.allowsText), "remove the space", deletion(start + 1, nameStart)),
  ];
  r.report({
    message: 'there can be no space between "<" and the name of an element',
    start,
    end: nameStart + name.length,
    fixes,
  });
  // The grammar takes the last space for the "<". If the tag has further faults, the next check finds them.
  p.pos = nameStart - 1;
  const { parent } = p.builder;
  if (r.attempt((): unknown => sTag(p)) === null) return true;
  r.p.leaveLiteral();
  if (p.builder.parent !== parent) p.builder.discardElement();
  p.pos = nameStart;
  r.doubtContent();
  return true;
}
