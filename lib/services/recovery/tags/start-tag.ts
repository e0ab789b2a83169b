import { nmtokenEnd } from "../../../base/characters/names";
import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { MAX_MISSPELLING_LENGTH } from "../../../base/messages/spelling";
import { describeCharacter, endTag, ONLY_INVISIBLE, quote, tag } from "../../../base/messages/wording";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { indentAt, matchAt, spaceAfter } from "../../../base/text/whitespace";
import { S } from "../../../parser/markup";
import { atName } from "../../../parser/names";
import { deletionWithLine, escapeFix } from "../common-fixes";
import { tryConflictMarker } from "../document/merge-conflict";
import { CURLY_QUOTES, matchEnd, matchesAt, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { tryIllegalCharacters } from "../text/characters";
import { readAttribute, type SeenAttributes } from "./attributes";
import { recoverLessThan, tryIllegalName } from "./less-than";

const QUOTED_ATTRIBUTE = sticky`\s*${NAME}\s*=\s*["'${CURLY_QUOTES}]`;
/** An attribute without quotes or without "=". Unless a ">" follows, it may be text after a tag that is not closed. */
const DAMAGED_ATTRIBUTE = sticky`\s*${NAME}\s*(?:=|["'][^<"']*["']\s*(?:/?>|${NAME}\s*=))`;
const ATTRIBUTE_WITHOUT_VALUE = sticky`${NAME}(?:\s+${NAME}){0,4}(?:\s*/?>|\s+${NAME}\s*=)`;
const STRAY_CHARACTERS = sticky`[^\s<>\p{L}_]{1,4}?(?=\s*(?:/?>|${NAME}\s*=\s*["']))|[,;](?=\s+${NAME}=)|\p{Z}+`;
const NAME_AND_EQUALS = sticky`\s*${NAME}=`;
const COMMENT_IN_TAG = sticky`<!--(?:(?!--)[^]){0,2000}-->(?=(?:\s*<!--(?:(?!--)[^]){0,2000}-->){0,8}\s*(?:/?>|${NAME}\s*=\s*["']))`;
/** Anything on this line, then a further attribute, and the end of the tag. */
const GARBLED_REST = /[^<>\r\n]{0,200}?=\s*["'][^<>]{0,2000}>/y;

type StartTagKind = "start" | "empty";

/** Recovers from a fault in what starts with "<" and is no other markup, by reading it again leniently. */
export function recoverInStartTag(r: Recovery, start: number): void {
  const { p } = r;
  p.pos = start + "<".length;
  const hasName = atName(p);
  if (tryIllegalName(r, start)) return;
  if (!hasName) {
    recoverLessThan(r, start);
    return;
  }
  const nameEnd = findNameEnd(r, p.pos);
  const written = p.text.slice(p.pos, nameEnd);
  if (tryLostName(r, start, written)) return;
  if (!isMeantAsTag(r, written, nameEnd)) {
    const message = `"<" starts a tag, but ${quote(`<${written}`)} does not go on as one; write "&lt;" for the character itself`;
    r.report({ message, start, end: nameEnd, fixes: [escapeFix("&lt;", start, p.pos, r.isForeignName(written))] });
    return;
  }
  const name = p.intern(p.pos, nameEnd);
  p.pos = nameEnd;
  p.builder.startElement(name, start);
  const element = p.builder.parent;
  if (readRestOfTag(r, name.text, start) === "empty") {
    p.builder.endEmptyElement();
    return;
  }
  const lastRow = r.table.count - 1;
  const spaceStart = lastRow === element ? nameEnd : r.table.endPoint(lastRow).end;
  r.table.setTagSpace("start", element, p.pos - spaceStart - ">".length);
  r.open(name, start);
}

/** Without a ">" or a space, the name runs on into what follows. The end tag or the schema shows where it ends. */
function findNameEnd(r: Recovery, start: number): number {
  const { p, models } = r;
  const end = nmtokenEnd(p.text, start, p.edition);
  const written = p.text.slice(start, end);
  const hasEquals = p.text[end] === "=";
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
function tryLostName(r: Recovery, start: number, written: string): boolean {
  const end = start + "<".length + written.length;
  if (isClosed(r, end) || r.models.declares(written) || matchesAt(QUOTED_ATTRIBUTE, r.p.text, end)) return false;
  const partner = r.unmatchedEndTagFrom(end);
  if (partner === undefined || partner.name === written || r.evidenceOfStart(partner.name, end) <= 0) return false;
  const { name } = partner;
  const fixes = [fix("likely", `write ${tag(name)}`, insertion(start + 1, `${name}>`))];
  r.report({ message: `the start tag for ${endTag(name)} is incomplete; write ${tag(name)}`, start, end, fixes });
  r.planToSkip(partner.start, partner.end);
  r.markContentUncertain();
  r.p.pos = end;
  return true;
}

/** Whether a ">" comes before the next "<". */
function isClosed({ p, ahead }: Recovery, from: number): boolean {
  return ahead.restOfTag(p.text, from).includes(">");
}

/** Tells a damaged tag from a "<" and a name in text, as in "i<n". */
function isMeantAsTag(r: Recovery, name: string, nameEnd: number): boolean {
  const { text } = r.p;
  if (!r.allowsText || matchesAt(QUOTED_ATTRIBUTE, text, nameEnd)) return true;
  if (matchesAt(COMMENT_IN_TAG, text, spaceAfter(text, nameEnd)) || r.evidenceOfStart(name, nameEnd) > 0) return true;
  if (matchesAt(DAMAGED_ATTRIBUTE, text, nameEnd) && r.ahead.occursNear(text, nameEnd, `</${name}>`)) return true;
  if (r.models.lacks(name) || name.endsWith(":")) return false;
  // The pattern is for the slash of an empty-element tag, or the marker of a merge conflict on the next line.
  return r.isAlwaysEmpty(name) || matchesAt(/\s*\/(?!\w)|\s[^<>]*\/>|\s*[\r\n]\s*<{7}/y, text, nameEnd);
}

/** Reads the attributes and the end of the tag that starts at `start`. */
function readRestOfTag(r: Recovery, name: string, start: number): StartTagKind {
  const { p } = r;
  const seen: SeenAttributes = new Map();
  for (let isAfterSpace = false; ;) {
    const beforeSpace = p.pos;
    isAfterSpace = S(p) || isAfterSpace;
    if (tryConflictMarker(r, p.pos) || tryCommentInTag(r, start)) continue;
    if (p.eat(">")) return "start";
    if (p.eat("/>")) return "empty";
    if (p.at("/") && !isClosed(r, p.pos + 1)) return recoverUnclosedTag(r, name, start, ++p.pos, true);
    if (atAttribute(r, isAfterSpace)) {
      if (!isAfterSpace) reportMissingSpace(r);
      readAttribute(r, name, seen);
      isAfterSpace = false;
    } else if (trySpaceAfterSlash(r)) {
      return "empty";
    } else if (tryIllegalCharacters(r, p.pos) || tryStrayCharacters(r)) {
      isAfterSpace = true;
    } else if (tryGarbledRest(r, start)) {
      return p.text.endsWith("/>", p.pos) ? "empty" : "start";
    } else {
      return recoverUnclosedTag(r, name, start, beforeSpace, false);
    }
  }
}

function atAttribute(r: Recovery, isAfterSpace: boolean): boolean {
  const { text, pos } = r.p;
  // A name with neither a space before it nor a ">" after it is more likely text after a tag that is not closed.
  if (!atName(r.p) || (!isAfterSpace && !isClosed(r, pos))) return false;
  if (matchesAt(QUOTED_ATTRIBUTE, text, pos)) return true;
  if (matchesAt(DAMAGED_ATTRIBUTE, text, pos) && isClosed(r, pos)) return true;
  return isAfterSpace && matchesAt(ATTRIBUTE_WITHOUT_VALUE, text, pos);
}

function tryCommentInTag(r: Recovery, tagStart: number): boolean {
  const { p } = r;
  const { text, pos: start } = p;
  const comment = matchAt(COMMENT_IN_TAG, text, start)?.[0];
  if (comment === undefined) return false;
  p.pos += comment.length;
  const indent = indentAt(text, tagStart);
  const space = indent === null ? "" : (/\r?\n/.exec(text.slice(tagStart, start))?.[0] ?? "\n") + indent;
  const edits = [insertion(tagStart, comment + space), deletionWithLine(text, start, p.pos)];
  const message = "a comment cannot stand inside a tag; move it before the tag";
  r.report({ message, start, end: start + "<!--".length, fixes: [fix("likely", "move it before the tag", ...edits)] });
  return true;
}

function reportMissingSpace(r: Recovery): void {
  const { text, pos: start, edition } = r.p;
  const end = nmtokenEnd(text, start, edition);
  const message = `a space is missing before the attribute ${quote(text.slice(start, end))}`;
  r.report({ message, start, end, fixes: [fix("evident", "add a space", insertion(start, " "))] });
}

function trySpaceAfterSlash(r: Recovery): boolean {
  const start = r.p.pos;
  const end = matchEnd(/\/\s+>/y, r.p.text, start);
  if (end === null) return false;
  r.p.pos = end;
  const fixes = [fix("evident", 'write "/>"', replacement(start, end, "/>"))];
  r.report({ message: 'there can be no space between "/" and ">"', start, end, fixes });
  return true;
}

/** Skips a few characters that have no place in a tag, such as a comma or a no-break space. */
function tryStrayCharacters(r: Recovery): boolean {
  const { p } = r;
  const { text, pos: start } = p;
  const stray = isClosed(r, start) ? matchAt(STRAY_CHARACTERS, text, start)?.[0] : undefined;
  if (stray === undefined) return false;
  const end = (p.pos += stray.length);
  const isSpace = ONLY_INVISIBLE.test(stray);
  const advice = isSpace ? "write a plain space" : "remove it";
  const fixes: DraftFix[] = [];
  if (isSpace) fixes.push(fix("evident", advice, replacement(start, end, " ")));
  else if (/^[,;"'/]+$/.test(stray)) fixes.push(fix("likely", advice, deletion(start, end)));
  const message = `${describeCharacter(text.codePointAt(start) ?? 0)} has no place in a tag; ${advice}`;
  r.report({ message, start, end, fixes });
  r.faults.hide(p.span(end));
  return true;
}

function tryGarbledRest(r: Recovery, tagStart: number): boolean {
  const { p, faults } = r;
  const rest = matchAt(GARBLED_REST, p.text, p.pos)?.[0];
  if (rest === undefined) return false;
  const message = `expected an attribute, ">" or "/>", but found ${describeCharacter(rest.codePointAt(0) ?? 0)}`;
  r.report({ message, start: p.pos, end: p.pos + 1 });
  faults.hide(p.span(tagStart));
  faults.mayHideIds = true;
  p.pos += rest.length;
  return true;
}

/** The tag ends at `end` without a ">". The end tags ahead show whether it is an empty-element tag. */
function recoverUnclosedTag(r: Recovery, name: string, start: number, end: number, hasSlash: boolean): StartTagKind {
  const { p } = r;
  const evidenceOfEndTag = r.evidenceOfStart(name, end);
  const isEmpty = evidenceOfEndTag < 0 || (evidenceOfEndTag === 0 && (hasSlash || r.isAlwaysEmpty(name)));
  // A slash that an end tag contradicts is the first character of the text.
  p.pos = hasSlash && !isEmpty ? end - 1 : end;
  const closer = isEmpty && !hasSlash ? "/>" : ">";
  const isKindCertain = hasSlash ? isEmpty : isEmpty ? r.models.of(name).isEmpty : evidenceOfEndTag > 0;
  const confidence = evidentIf(isKindCertain && !matchesAt(NAME_AND_EQUALS, p.text, end));
  const fixes = [fix(confidence, `add "${closer}"`, insertion(p.pos, closer))];
  r.report({ message: `the tag ${tag(name)} is not closed; end it with "${closer}"`, start, end: p.pos, fixes });
  return isEmpty ? "empty" : "start";
}
