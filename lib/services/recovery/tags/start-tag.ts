import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { nmtokenEnd } from "../../../base/characters/names";
import { S } from "../../../parser/markup";
import { atName } from "../../../parser/names";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { indentAt, matchAt, spaceAfter, withOwnLine } from "../../../base/text/layout";
import { LONGEST_WORD } from "../../../base/text/suggest";
import { describeCharacter, endTag, INVISIBLE, quote, tag } from "../../../base/text/wording";
import { type Given, readAttribute } from "./attributes";
import { skipConflictMarker } from "../document/merge-conflict";
import { badName, lessThanInText, notATag } from "./less-than";
import { CURLY, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { skipIllegalCharacters } from "../text/characters";

const QUOTED_ATTRIBUTE = sticky`\s*${NAME}\s*=\s*["'${CURLY}]`;
/** Anything else could be text after a tag that is not closed, unless a ">" follows. */
const OTHER_ATTRIBUTE = sticky`\s*${NAME}(?:\s*=|\s?["'][^<"']*["']\s*(?:/?>|${NAME}\s*=))`;
const BARE_ATTRIBUTE = sticky`${NAME}(?:\s+${NAME}){0,4}(?:\s*/?>|\s+${NAME}\s*=)`;
const SURPLUS = sticky`[^\s<>\p{L}_]{1,4}?(?=\s*(?:/?>|${NAME}\s*=\s*["']))|[,;](?=\s+${NAME}=)|\p{Z}+`;
const MORE_OF_TAG = sticky`\s*${NAME}=`;
const COMMENT_IN_TAG = sticky`<!--(?:(?!--)[^]){0,2000}-->(?=(?:\s*<!--(?:(?!--)[^]){0,2000}-->){0,8}\s*(?:/?>|${NAME}\s*=\s*["']))`;
const GARBLED_REST = /[^<>\r\n]{0,200}?=\s*["'][^<>]{0,2000}>/y;

/** Recovers from a fault in what starts with "<" and is no other markup, by reading it again with more patience. */
export function inStartTag(r: Recovery, start: number): void {
  const { p } = r;
  p.pos = start + "<".length;
  const hasName = atName(p);
  if (badName(r, start)) return;
  if (!hasName) {
    lessThanInText(r, start);
    return;
  }
  const nameEnd = endOfName(r, p.pos);
  if (lacksName(r, start, nameEnd)) return;
  if (!isTag(r, p.text.slice(p.pos, nameEnd), nameEnd)) {
    notATag(r, start, nameEnd);
    return;
  }
  const name = p.intern(p.pos, nameEnd);
  p.pos = nameEnd;
  p.builder.startElement(name, start);
  const element = p.builder.parent;
  if (readRest(r, name.text, start)) {
    p.builder.endEmptyElement();
    return;
  }
  const last = r.table.count - 1;
  const beforeSpace = last === element ? nameEnd : r.table.endPoint(last).end;
  r.table.setSpaceIn("start", element, p.pos - beforeSpace - ">".length);
  p.openNames.push(name);
  p.openStarts.push(start);
}

/** Where a ">" or a space is missing, the name runs on into what follows. The end tag or the DTD tells where it ends. */
function endOfName(r: Recovery, start: number): number {
  const { p, models } = r;
  const end = nmtokenEnd(p.text, start, p.edition);
  const written = p.text.slice(start, end);
  const hasEquals = p.text[end] === "=";
  if (!hasEquals && isClosed(r, end)) return end;
  const closer = r.endTagsFrom(end).tags.at(0)?.name;
  if (closer !== undefined && written.startsWith(closer) && r.startsElement(closer, end) > 0)
    return start + closer.length;
  for (let length = Math.min(written.length - 1, LONGEST_WORD); length > 0 && hasEquals; length--) {
    const name = written.slice(0, length);
    if (models.declares(name) ? models.attribute(name, written.slice(length)) : r.survey.count(name) > 0)
      return start + length;
  }
  return end;
}

/** Recovers from "<Text</a>", where only the end tag tells what the start tag was meant to be. */
function lacksName(r: Recovery, start: number, nameEnd: number): boolean {
  const { p } = r;
  const written = p.text.slice(start + 1, nameEnd);
  if (isClosed(r, nameEnd) || r.models.declares(written) || matchAt(QUOTED_ATTRIBUTE, p.text, nameEnd) !== null)
    return false;
  const closer = r.endTagsFrom(nameEnd).tags.at(0);
  if (closer === undefined || closer.name === written || r.startsElement(closer.name, nameEnd) <= 0) return false;
  const { name } = closer;
  const fixes = [fix("likely", `write ${tag(name)}`, insertion(start + 1, `${name}>`))];
  r.report({
    message: `the start tag for ${endTag(name)} is incomplete; write ${tag(name)}`,
    start,
    end: nameEnd,
    fixes,
  });
  r.await(closer.start, (): void => void (p.pos = closer.end));
  r.doubtContent();
  p.pos = nameEnd;
  return true;
}

/** Whether a ">" comes before the next "<". */
function isClosed({ p, ahead }: Recovery, from: number): boolean {
  return ahead.restOfTag(p.text, from).includes(">");
}

function isTag(r: Recovery, name: string, nameEnd: number): boolean {
  const { text } = r.p;
  if (!r.allowsText || matchAt(QUOTED_ATTRIBUTE, text, nameEnd) !== null) return true;
  if (matchAt(COMMENT_IN_TAG, text, spaceAfter(text, nameEnd)) !== null) return true;
  if (r.startsElement(name, nameEnd) > 0) return true;
  if (matchAt(OTHER_ATTRIBUTE, text, nameEnd) !== null && r.ahead.isNear(text, nameEnd, `</${name}>`)) return true;
  if (r.models.lacks(name) || name.endsWith(":")) return false;
  return r.isEmptyType(name) || matchAt(/\s*\/(?!\w)|\s[^<>]*\/>|\s*[\r\n]\s*<{7}/y, text, nameEnd) !== null;
}

/** Reads the attributes and the end of a tag. Tells whether it is an empty-element tag. */
function readRest(r: Recovery, name: string, start: number): boolean {
  const { p } = r;
  const { text } = p;
  const given: Given = new Map();
  for (let isParted = false; ;) {
    const end = p.pos;
    isParted = S(p) || isParted;
    if (skipConflictMarker(r, p.pos) || skipComment(r, start)) continue;
    if (p.eat(">")) return false;
    if (p.eat("/>")) return true;
    if (p.at("/") && !isClosed(r, p.pos + 1)) return notClosed(r, name, start, ++p.pos, true);
    if (atAttribute(r, isParted)) {
      if (!isParted) reportNoSpace(r);
      readAttribute(r, name, given);
      isParted = false;
    } else if (matchAt(/\/\s+>/y, text, p.pos) !== null) {
      return spacedSlash(r);
    } else if (skipSurplus(r)) {
      isParted = true;
    } else {
      return garbled(r, start) ?? notClosed(r, name, start, end, false);
    }
  }
}

function atAttribute(r: Recovery, isParted: boolean): boolean {
  const { p } = r;
  const at = (pattern: RegExp): boolean => matchAt(pattern, p.text, p.pos) !== null;
  // With neither a space before it nor a ">" after it, it is likelier text after a tag that is not closed.
  if (!atName(p) || (!isParted && !isClosed(r, p.pos))) return false;
  return at(QUOTED_ATTRIBUTE) || (at(OTHER_ATTRIBUTE) && isClosed(r, p.pos)) || (isParted && at(BARE_ATTRIBUTE));
}

/** Passes over a comment between the attributes of the tag at `tagStart`. */
function skipComment(r: Recovery, tagStart: number): boolean {
  const { p } = r;
  const { text, pos: start } = p;
  const comment = matchAt(COMMENT_IN_TAG, text, start)?.[0];
  if (comment === undefined) return false;
  p.pos += comment.length;
  const indent = indentAt(text, tagStart);
  const space = indent === null ? "" : (/\r?\n/.exec(text.slice(tagStart, start))?.[0] ?? "\n") + indent;
  const edits = [insertion(tagStart, comment + space), deletion(...withOwnLine(text, start, p.pos))];
  const message = "a comment cannot stand inside a tag; move it before the tag";
  r.report({ message, start, end: start + "<!--".length, fixes: [fix("likely", "move it before the tag", ...edits)] });
  return true;
}

function reportNoSpace(r: Recovery): void {
  const { text, pos: start, edition } = r.p;
  const end = nmtokenEnd(text, start, edition);
  const message = `a space is missing before the attribute ${quote(text.slice(start, end))}`;
  r.report({ message, start, end, fixes: [fix("evident", "add a space", insertion(start, " "))] });
}

function spacedSlash(r: Recovery): true {
  const { p } = r;
  const start = p.pos;
  const end = (p.pos = p.text.indexOf(">", start) + 1);
  const fixes = [fix("evident", 'write "/>"', replacement(start, end, "/>"))];
  r.report({ message: 'there can be no space between "/" and ">"', start, end, fixes });
  return true;
}

/** Passes over a few characters that have no place in a tag, such as a comma or a no-break space. */
function skipSurplus(r: Recovery): boolean {
  const { p } = r;
  const { text, pos: start } = p;
  if (skipIllegalCharacters(r, start)) return true;
  const surplus = isClosed(r, start) ? matchAt(SURPLUS, text, start)?.[0] : undefined;
  if (surplus === undefined) return false;
  const end = (p.pos += surplus.length);
  const isSpace = INVISIBLE.test(surplus);
  let fixes: DraftFix[] = [];
  if (isSpace) fixes = [fix("evident", "write a plain space", replacement(start, end, " "))];
  else if (/^[,;"'/]+$/.test(surplus)) fixes = [fix("likely", "remove it", deletion(start, end))];
  const message = `${describeCharacter(text.codePointAt(start) ?? 0)} has no place in a tag; ${isSpace ? "write a plain space" : "remove it"}`;
  r.report({ message, start, end, fixes });
  r.faults.hide(p.span(end));
  return true;
}

/** Passes over the rest of a tag that makes no sense, if it has more attributes and an end. */
function garbled(r: Recovery, start: number): boolean | null {
  const { p, faults } = r;
  const rest = matchAt(GARBLED_REST, p.text, p.pos)?.[0];
  if (rest === undefined) return null;
  const message = `expected an attribute, ">" or "/>", but found ${describeCharacter(rest.codePointAt(0) ?? 0)}`;
  r.report({ message, start: p.pos, end: p.pos + 1 });
  faults.hide(p.span(start));
  faults.mayHideIds = true;
  p.pos += rest.length;
  return rest.endsWith("/>");
}

/** The tag ends at `end` without a ">". Whether an end tag follows tells which kind it is. */
function notClosed(r: Recovery, name: string, start: number, end: number, hasSlash: boolean): boolean {
  r.p.pos = end;
  const opens = r.startsElement(name, end);
  const isEmpty = opens < 0 || (opens === 0 && (hasSlash || r.isEmptyType(name)));
  // A slash that an end tag contradicts is the first character of the text.
  const at = hasSlash && !isEmpty ? --r.p.pos : end;
  const closer = isEmpty && !hasSlash ? "/>" : ">";
  const isCertain = hasSlash ? isEmpty : isEmpty ? r.models.of(name).isEmpty : opens > 0;
  const fixes = [
    fix(evidentIf(isCertain && matchAt(MORE_OF_TAG, r.p.text, end) === null), `add "${closer}"`, insertion(at, closer)),
  ];
  r.report({ message: `the tag ${tag(name)} is not closed; end it with "${closer}"`, start, end: at, fixes });
  return isEmpty;
}
