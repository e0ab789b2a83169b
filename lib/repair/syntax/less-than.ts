import { type DraftFix, fix, safeIf } from "../../diagnostics/fix";
import { isName, nmtokenEnd } from "../../input/names";
import { sTag } from "../../parser/tags";
import { deletion, replacement } from "../../text/edits";
import { matchAt } from "../../text/layout";
import { describeCharacter, endTag, quote } from "../../text/wording";
import { lacksExclamationMark } from "./markup";
import { NAME, sticky } from "./patterns";
import type { Recovery } from "./recovery";
import { hasLostItsStart } from "./text";

const ALMOST_END_TAG = sticky`<\s*[/\\]{1,2}\s*(${NAME})\s*>`;
const SPACED_START_TAG = sticky`<(\s+)(${NAME})(?:\s*/?>|\s+${NAME}\s*=\s*["'])`;
/** What could be a tag but for its name. */
const ALMOST_TAG = /<[^\s<>/="']{1,80}(?=\s*\/?>|\s+[^\s<>=]+=["'])/y;
const LONGEST_RUN = 64;

/** Recovers from a "<" that no name follows. */
export function lessThanInText(r: Recovery, start: number): void {
  const { p } = r;
  const { text } = p;
  if (almostEndTag(r, start) || spacedStartTag(r, start) || lacksExclamationMark(r, start)) return;
  let end = start + 1;
  while (text[end] === "<" && end - start < LONGEST_RUN && !/[\p{L}/!?_]/u.test(text.charAt(end + 1))) end++;
  p.pos = end;
  const mayBeMarkup =
    end - start >= "<<<<<<<".length ||
    text[end] === "<" ||
    matchAt(ALMOST_TAG, text, start) !== null ||
    matchAt(/<-[-!]|< ?[!?]|<\[CDATA|<[^\s<>=][^\s<>]{0,80}>/y, text, start) !== null ||
    hasLostItsStart(text, start);
  const fixes =
    p.openNames.length === 0
      ? []
      : [escape(start, end, !mayBeMarkup && r.allowsText && matchAt(SPACED_START_TAG, text, start) === null)];
  if (text[end] === "<" && !r.allowsText) fixes.unshift(fix("unsafe", "remove it", deletion(start, end)));
  r.end(fixes);
  if (!r.allowsText) r.doubtContent();
}

/** Recovers from a "<" and a name that start no tag, as in "i<n". */
export function notATag(r: Recovery, start: number, nameEnd: number): void {
  const { p } = r;
  const name = p.text.slice(start + 1, nameEnd);
  const message = `"<" starts a tag, but ${quote(`<${name}`)} does not go on as one; write "&lt;" for the character itself`;
  const isPlain = matchAt(/[^<>]*>/y, p.text, nameEnd) === null || /[@:]/.test(p.text.slice(start, nameEnd + 1));
  r.report({ message, start, end: nameEnd, fixes: [escape(start, start + 1, r.isNoElement(name) && isPlain)] });
  p.pos = start + 1;
}

export function escape(start: number, end: number, isCertain: boolean): DraftFix {
  return fix(safeIf(isCertain), 'write "&lt;"', replacement(start, end, "&lt;".repeat(end - start)));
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
  if (match === null || match[1] !== r.openNames().at(0)) return false;
  const end = (p.pos = start + match[0].length);
  const meant = endTag(match[1]);
  const fixes = [fix("safe", `write ${meant}`, replacement(start, end, `</${match[1]}>`))];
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
  if (whole.endsWith(">") && !whole.endsWith("/>") && r.startsElement(name, nameStart) <= 0) return false;
  const fixes = [fix(safeIf(whole.endsWith(">") || !r.allowsText), "remove the space", deletion(start + 1, nameStart))];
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
