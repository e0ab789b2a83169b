import { isName, nmtokenEnd } from "../../../base/characters/names";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, describeCharacter, quote } from "../../../base/messages/wording";
import { deletion, insertion } from "../../../base/text/edits";
import { matchAt } from "../../../base/text/whitespace";
import { sTag } from "../../../parser/tags";
import { escapeFix, removalFix } from "../common-fixes";
import { isAloneAmongElements } from "../evidence/children";
import { tagAt, textBefore } from "../evidence/scanned-tag";
import { matchEnd, matchesAt, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { tryMissingExclamationMark } from "../text/sections";
import { tryMistypedEndOpener } from "./end-tag";

const SPACED_START_TAG = sticky`<(\s+)(${NAME})(?:\s*(?:/\s*)?>|\s+${NAME}\s*=\s*["'])`;
/** The start of what looks like a tag, whatever characters its name has. */
const TAG_WITH_ANY_NAME = /<[^\s<>/="']{1,80}(?=\s*\/?>|\s+[^\s<>=]+=["'])/y;
const NAMELESS_TAG = sticky`<(?:\s+${NAME}=(?:"[^"<]*"|'[^'<]*')){0,50}\s*/?>`;
/** Up to this many "<" in a row are one fault. */
const MAX_RUN_LENGTH = 64;

/** Recovers from a "<" that no name follows. */
export function recoverLessThan(r: Recovery, start: number): void {
  const { p } = r;
  const { text } = p;
  if (tryMistypedEndOpener(r, start) || trySpaceBeforeName(r, start)) return;
  if (tryMissingExclamationMark(r, start) || tryNamelessTag(r, start)) return;
  let end = start + 1;
  while (text[end] === "<" && end - start < MAX_RUN_LENGTH && !/[\p{L}/!?_]/u.test(text.charAt(end + 1))) end++;
  p.pos = end;
  if (p.openNames.length === 0) {
    r.reportOriginal([fix("likely", "remove it", deletion(start, end))]);
    return;
  }
  const isBeforeTag = text[end] === "<";
  if ((isBeforeTag && !isDataBeforeTag(text, start, end)) || isAloneAmongElements(r, start, end)) {
    const message = `this "<" starts no tag; remove it, or write "&lt;" for the character itself`;
    r.report({ message, start, end, fixes: [removalFix(text, start, end), escapeFix("&lt;", start, end, false)] });
  } else {
    r.reportOriginal([escapeFix("&lt;", start, end, !isBeforeTag && r.allowsText)]);
  }
  if (!r.allowsText) r.markContentUncertain();
}

/** Whether a "<" right before a tag is data: all the text of its element, an operator, or a bracket around an element. */
function isDataBeforeTag(text: string, start: number, end: number): boolean {
  const before = textBefore(text, start);
  if (text[end + 1] === "/") return before === "" && tagAt(text, text.lastIndexOf("<", start - 1))?.kind === "start";
  return /\S$/.test(before) || matchesAt(/<[^<>]{1,400}>[^<>]{0,400}<\/[^<>]{1,80}>(?:>|&gt;)/y, text, end);
}

/** There is a fix only if an end tag shows the name. */
function tryNamelessTag(r: Recovery, start: number): boolean {
  const { p } = r;
  const end = matchEnd(NAMELESS_TAG, p.text, start);
  if (end === null) return false;
  const partner = p.text[end - 2] === "/" ? undefined : r.unmatchedEndTagFrom(end);
  const name = partner !== undefined && r.evidenceOfStart(partner.name, end) > 0 ? partner.name : null;
  if (name === null && !p.text.slice(start, end).includes("=")) return false;
  const fixes = name === null ? [] : [fix("likely", `write <${clip(name)}`, insertion(start + 1, name))];
  r.report({ message: `this tag has no name; write that of the element after "<"`, start, end, fixes });
  r.markContentSkipped();
  p.pos = end;
  if (name !== null) r.readAsTag({ kind: "start", name }, start, end);
  return true;
}

/** Skips both tags of an element whose name is not a legal XML name. */
export function tryIllegalName(r: Recovery, start: number): boolean {
  const { p } = r;
  const name = matchAt(TAG_WITH_ANY_NAME, p.text, start)?.[0].slice(1);
  if (name === undefined || isName(name, p.edition)) return false;
  const nameEnd = start + "<".length + name.length;
  const end = matchEnd(/<[^<>]*>/y, p.text, start) ?? nameEnd;
  const partner = r.unmatchedEndTagFrom(end);
  if (partner?.name !== name && !p.text.endsWith("/>", end)) return false;
  // If all characters are name characters, the first is the one at fault.
  const illegal = nmtokenEnd(name, 0, p.edition) % name.length;
  const problem = `${illegal === 0 ? "start with" : "hold"} ${describeCharacter(name.codePointAt(illegal) ?? 0)}`;
  r.report({ message: `${quote(name)} is no name for an element, as a name cannot ${problem}`, start, end: nameEnd });
  if (partner?.name === name) r.planToSkip(partner.start, partner.end);
  r.markContentSkipped();
  p.pos = end;
  return true;
}

function trySpaceBeforeName(r: Recovery, start: number): boolean {
  const { p } = r;
  const match = matchAt(SPACED_START_TAG, p.text, start);
  if (match === null) return false;
  const [written, space, name] = match;
  const nameStart = start + "<".length + space.length;
  const isClosed = written.endsWith(">");
  if (isClosed && !written.includes("/") && r.evidenceOfStart(name, nameStart) <= 0) return false;
  const fixes = [fix(evidentIf(isClosed || !r.allowsText), "remove the space", deletion(start + 1, nameStart))];
  const message = 'there can be no space between "<" and the name of an element';
  r.report({ message, start, end: nameStart + name.length, fixes });
  // The production takes the last space for the "<". If the tag has further faults, the next check finds them.
  p.pos = nameStart - 1;
  const { parent } = p.builder;
  if (r.attempt(() => sTag(p)) === null) return true;
  p.leaveLiteral();
  if (p.builder.parent !== parent) p.builder.discardElement();
  p.pos = nameStart;
  r.markContentUncertain();
  return true;
}
