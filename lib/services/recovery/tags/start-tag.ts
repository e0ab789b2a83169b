import { isName, nmtokenEnd } from "../../../base/characters/names";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { MAX_MISSPELLING_LENGTH } from "../../../base/messages/spelling";
import { clip, describeCharacter, endTag, quote, tag } from "../../../base/messages/wording";
import { deletion, insertion } from "../../../base/text/edits";
import { matchAt, spaceAfter } from "../../../base/text/whitespace";
import { atName } from "../../../parser/names";
import { sTag } from "../../../parser/tags";
import { escapeFix, removalFix } from "../common-fixes";
import { isAloneAmongElements } from "../evidence/children";
import { tagAt, textBefore } from "../evidence/scanned-tag";
import { eatMatch, matchEnd, matchesAt, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { tryMistypedOpener } from "../text/sections";
import { COMMENT_IN_TAG, DAMAGED_ATTRIBUTE, isClosed, QUOTED_ATTRIBUTE, readRestOfTag } from "./attributes";
import { tryMistypedEndOpener } from "./end-tag";

const SPACED_START_TAG = sticky`<(\s+)(${NAME})(?:\s*(?:/\s*)?>|\s+${NAME}\s*=\s*["'])`;
/** What looks like the name of a tag, whatever characters it has. */
const ANY_NAME = /[^\s<>/="']{1,80}(?=\s*\/?>|\s+[^\s<>=]+=["'])/y;
const NAMELESS_TAG = sticky`<(?:\s+${NAME}=(?:"[^"<]*"|'[^'<]*')){0,50}\s*/?>`;
/** The opener of a comment or a CDATA section whose "!" is missing or out of place. */
const WITHOUT_EXCLAMATION_MARK = /<--(?=(?:(?!<!?--)[^]){0,2000}?-->)|<\[CDATA\[|< !(?:--|\[CDATA\[)/y;
/** Up to this many "<" in a row are one fault. */
const MAX_RUN_LENGTH = 64;

/** Recovers from a fault in what starts with "<" and is no other markup, by reading it again leniently. */
export function recoverInStartTag(r: Recovery, start: number): void {
  r.p.pos = start + "<".length;
  if (tryIllegalName(r, start)) return;
  if (atName(r.p)) recoverNamedTag(r, start);
  else recoverLessThan(r, start);
}

/** Skips both tags of an element whose name, at the cursor, is not a legal XML name. */
function tryIllegalName(r: Recovery, start: number): boolean {
  const { text, pos, edition } = r.p;
  const name = matchAt(ANY_NAME, text, pos)?.[0];
  if (name === undefined || isName(name, edition)) return false;
  const nameEnd = pos + name.length;
  const end = matchEnd(/[^<>]*>/y, text, pos) ?? nameEnd;
  const partner = r.unmatchedEndTagFrom(end);
  if (partner?.name === name) r.planToSkip(partner.start, partner.end);
  else if (!text.endsWith("/>", end)) return false;
  // If all characters are name characters, the first is the one at fault.
  const illegal = nmtokenEnd(name, 0, edition) % name.length;
  const problem = `${illegal === 0 ? "start with" : "hold"} ${describeCharacter(name.codePointAt(illegal) ?? 0)}`;
  r.reportAt(start, nameEnd, `${quote(name)} is no name for an element, as a name cannot ${problem}`);
  r.markContentSkipped();
  r.p.pos = end;
  return true;
}

/** The cursor is at the name. */
function recoverNamedTag(r: Recovery, start: number): void {
  const { p, table } = r;
  const nameStart = p.pos;
  const nameEnd = findNameEnd(r, nameStart);
  const written = p.text.slice(nameStart, nameEnd);
  if (tryLostName(r, written, start, nameEnd)) return;
  if (!isMeantAsTag(r, written, nameEnd)) {
    const message = `"<" starts a tag, but ${quote(`<${written}`)} does not go on as one; write "&lt;" for the character itself`;
    r.reportAt(start, nameEnd, message, escapeFix("&lt;", start, nameStart, r.isForeignName(written)));
    return;
  }
  const name = p.intern(nameStart, nameEnd);
  p.pos = nameEnd;
  p.builder.startElement(name, start);
  const element = p.builder.parent;
  if (readRestOfTag(r, written, start) === "empty") {
    p.builder.endEmptyElement();
    return;
  }
  const lastRow = table.count - 1;
  const spaceStart = lastRow === element ? nameEnd : table.endPoint(lastRow).end;
  table.setTagSpace("start", element, p.pos - spaceStart - ">".length);
  r.open(name, start);
}

/** Without a ">" or a space, the name runs on into what follows. The end tag or the schema shows where it ends. */
function findNameEnd(r: Recovery, start: number): number {
  const { p, text, models } = r;
  const end = nmtokenEnd(text, start, p.edition);
  const written = text.slice(start, end);
  const hasEquals = text[end] === "=";
  if (!hasEquals && isClosed(r, end)) return end;
  const endName = r.unmatchedEndTagFrom(end)?.name;
  if (endName !== undefined && written.startsWith(endName) && r.evidenceOfStart(endName, end) > 0)
    return start + endName.length;
  for (let length = Math.min(written.length - 1, MAX_MISSPELLING_LENGTH); length > 0 && hasEquals; length--) {
    const name = written.slice(0, length);
    if (models.declares(name) ? models.attribute(name, written.slice(length)) : r.survey.count(name) > 0)
      return start + length;
  }
  return end;
}

/** Recovers from "<Text</a>", where only the end tag shows what the start tag should be. */
function tryLostName(r: Recovery, written: string, start: number, end: number): boolean {
  if (isClosed(r, end) || r.models.declares(written) || matchesAt(QUOTED_ATTRIBUTE, r.text, end)) return false;
  const partner = r.unmatchedEndTagFrom(end);
  if (partner === undefined || partner.name === written || r.evidenceOfStart(partner.name, end) <= 0) return false;
  const { name } = partner;
  const complete = fix("likely", `write ${tag(name)}`, insertion(start + 1, `${name}>`));
  r.reportAt(start, end, `the start tag for ${endTag(name)} is incomplete; ${complete.title}`, complete);
  r.planToSkip(partner.start, partner.end);
  r.markContentUncertain();
  r.p.pos = end;
  return true;
}

/** Tells a damaged tag from a "<" and a name in text, as in "i<n". */
function isMeantAsTag(r: Recovery, name: string, nameEnd: number): boolean {
  const { text } = r;
  if (!r.allowsText || matchesAt(QUOTED_ATTRIBUTE, text, nameEnd)) return true;
  if (matchesAt(COMMENT_IN_TAG, text, spaceAfter(text, nameEnd)) || r.evidenceOfStart(name, nameEnd) > 0) return true;
  if (matchesAt(DAMAGED_ATTRIBUTE, text, nameEnd) && r.ahead.occursNear(text, nameEnd, `</${name}>`)) return true;
  if (r.models.lacks(name) || name.endsWith(":")) return false;
  // The pattern is for the slash of an empty-element tag, or the marker of a merge conflict on the next line.
  return r.isAlwaysEmpty(name) || matchesAt(/\s*\/(?!\w)|\s[^<>]*\/>|\s*[\r\n]\s*<{7}/y, text, nameEnd);
}

/** Recovers from a "<" that no name follows. */
function recoverLessThan(r: Recovery, start: number): void {
  const { p, text } = r;
  if (tryMistypedEndOpener(r, start) || trySpaceBeforeName(r, start)) return;
  if (tryMistypedOpener(r, WITHOUT_EXCLAMATION_MARK, start) || tryNamelessTag(r, start)) return;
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
    r.reportAt(start, end, message, removalFix(text, start, end), escapeFix("&lt;", start, end, false));
  } else {
    r.reportOriginal([escapeFix("&lt;", start, end, !isBeforeTag && r.allowsText)]);
  }
  if (!r.allowsText) r.markContentUncertain();
}

/**
 * Whether a "<" right before a tag is data: all the text of its element, an operator, or a bracket around an element.
 */
function isDataBeforeTag(text: string, start: number, end: number): boolean {
  const before = textBefore(text, start);
  if (text[end + 1] === "/") return before === "" && tagAt(text, text.lastIndexOf("<", start - 1))?.kind === "start";
  return /\S$/.test(before) || matchesAt(/<[^<>]{1,400}>[^<>]{0,400}<\/[^<>]{1,80}>(?:>|&gt;)/y, text, end);
}

function trySpaceBeforeName(r: Recovery, start: number): boolean {
  const { p } = r;
  const match = matchAt(SPACED_START_TAG, p.text, start);
  if (match === null) return false;
  const [written, space, name] = match;
  const nameStart = start + "<".length + space.length;
  const isWhole = written.endsWith(">");
  if (isWhole && !written.includes("/") && r.evidenceOfStart(name, nameStart) <= 0) return false;
  const remove = fix(evidentIf(isWhole || !r.allowsText), "remove the space", deletion(start + 1, nameStart));
  r.reportAt(start, nameStart + name.length, 'there can be no space between "<" and the name of an element', remove);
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

/** There is a fix only if an end tag shows the name. */
function tryNamelessTag(r: Recovery, start: number): boolean {
  const { p, text } = r;
  if (!eatMatch(p, NAMELESS_TAG, start)) return false;
  const end = p.pos;
  const name = text.endsWith("/>", end) ? undefined : r.unmatchedEndTagFrom(end)?.name;
  const hasEndTag = name !== undefined && r.evidenceOfStart(name, end) > 0;
  if (!hasEndTag && !text.slice(start, end).includes("=")) return false;
  const fixes = hasEndTag ? [fix("likely", `write <${clip(name)}`, insertion(start + 1, name))] : [];
  r.reportAt(start, end, `this tag has no name; write that of the element after "<"`, ...fixes);
  r.markContentSkipped();
  if (hasEndTag) r.readAsTag({ kind: "start", name }, start, end);
  return true;
}
