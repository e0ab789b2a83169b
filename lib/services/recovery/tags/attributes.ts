import { normalizeValue, UNEXPANDED } from "../../../base/characters/normalize";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, describeCharacter, ONLY_INVISIBLE, quote, tag } from "../../../base/messages/wording";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { indentAt, spaceBefore } from "../../../base/text/whitespace";
import { attValue } from "../../../parser/attribute-value";
import { atQuote, S } from "../../../parser/markup";
import { atName } from "../../../parser/names";
import { builtInReference, entityRef, generalEntity } from "../../../parser/references";
import { deletionWithLine, escapeEach } from "../common-fixes";
import { tryConflictMarker } from "../document/merge-conflict";
import { CONTEXT_LENGTH } from "../evidence/scanned-tag";
import { CURLY_QUOTES, eatMatch, ILLEGAL, matchesAt, NAME, searching, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { recoverDelimiter, tryIllegalCharacters } from "../text/characters";
import { closerFix } from "./closer";
import { type AttributeName, findValue, type ValueRange, WITHOUT_EQUALS } from "./values";

export const QUOTED_ATTRIBUTE = sticky`\s*${NAME}\s*=\s*["'${CURLY_QUOTES}]`;
/** An attribute without quotes or without "=". Unless a ">" follows, it may be text after a tag that is not closed. */
export const DAMAGED_ATTRIBUTE = sticky`\s*${NAME}\s*(?:=|(?:["'][^<"']*["']|"[^"<>]*"|'[^'<>]*')${WITHOUT_EQUALS}{0,49}\s*(?:/?>|${NAME}\s*=))`;
export const COMMENT_IN_TAG = sticky`<!--(?:(?!--)[^]){0,2000}-->(?=(?:\s*<!--(?:(?!--)[^]){0,2000}-->){0,8}\s*(?:/?>|${NAME}\s*=\s*["']))`;
const ATTRIBUTE_WITHOUT_VALUE = sticky`${NAME}(?:\s+${NAME}){0,4}(?:\s*/?>|\s+${NAME}\s*=)`;
/** A few characters that have no place in a tag, such as a comma or a no-break space. */
const STRAY_CHARACTERS = sticky`[^\s<>\p{L}_]{1,4}?(?=\s*(?:/?>|${NAME}\s*=\s*["']))|[,;](?=\s+${NAME}=)|\p{Z}+`;
const NAME_AND_EQUALS = sticky`\s*${NAME}=`;
/** Anything on this line, then a further attribute, and the end of the tag. */
const GARBLED_REST = /[^<>\r\n]{0,200}?=\s*["'][^<>]{0,2000}>/y;
const SPECIAL_CHARACTERS = searching`[&<]|${ILLEGAL}`;

type StartTagKind = "start" | "empty";

/** The attributes of a tag so far, by name: where each starts, and its value as written. */
type SeenAttributes = Map<string, { readonly start: number; readonly value: string | null }>;

/** Whether a ">" comes before the next "<". */
export function isClosed({ text, ahead }: Recovery, from: number): boolean {
  return ahead.restOfTag(text, from).includes(">");
}

/** Reads the attributes and the end of a start tag, from the cursor on, and reports all their faults. */
export function readRestOfTag(r: Recovery, name: string, tagStart: number): StartTagKind {
  const { p, text, faults } = r;
  const seen: SeenAttributes = new Map();
  for (let isAfterSpace = false; ;) {
    const beforeSpace = p.pos;
    isAfterSpace = S(p) || isAfterSpace;
    const at = p.pos;
    if (tryConflictMarker(r, at)) continue;
    if (p.eat(">")) return "start";
    if (p.eat("/>")) return "empty";
    if (p.at("/") && !isClosed(r, at + 1)) return recoverUnclosedTag(r, name, tagStart, at + 1, true);
    if (eatMatch(p, COMMENT_IN_TAG)) {
      reportCommentInTag(r, tagStart, at);
    } else if (atAttribute(r, isAfterSpace)) {
      readAttribute(r, name, seen, isAfterSpace);
      isAfterSpace = false;
    } else if (eatMatch(p, /\/\s+>/y)) {
      const join = fix("evident", 'write "/>"', replacement(at, p.pos, "/>"));
      r.reportAt(at, p.pos, 'there can be no space between "/" and ">"', join);
      return "empty";
    } else if (tryIllegalCharacters(r, at) || tryStrayCharacters(r, at)) {
      isAfterSpace = true;
    } else if (eatMatch(p, GARBLED_REST)) {
      const found = describeCharacter(text.codePointAt(at) ?? 0);
      r.reportAt(at, at + 1, `expected an attribute, ">" or "/>", but found ${found}`);
      faults.hide(p.span(tagStart));
      faults.mayHideIds = true;
      return text.endsWith("/>", p.pos) ? "empty" : "start";
    } else {
      return recoverUnclosedTag(r, name, tagStart, beforeSpace, false);
    }
  }
}

/** The comment ends at the cursor. */
function reportCommentInTag(r: Recovery, tagStart: number, start: number): void {
  const { text, pos: end } = r.p;
  const indent = indentAt(text, tagStart);
  const space = indent === null ? "" : (/\r?\n/.exec(text.slice(tagStart, start))?.[0] ?? "\n") + indent;
  const copy = insertion(tagStart, text.slice(start, end) + space);
  const move = fix("likely", "move it before the tag", copy, deletionWithLine(text, start, end));
  r.reportAt(start, start + "<!--".length, "a comment cannot stand inside a tag; move it before the tag", move);
}

function tryStrayCharacters(r: Recovery, start: number): boolean {
  const { p } = r;
  if (!isClosed(r, start) || !eatMatch(p, STRAY_CHARACTERS)) return false;
  const end = p.pos;
  const stray = p.text.slice(start, end);
  const isSpace = ONLY_INVISIBLE.test(stray);
  const mend = isSpace
    ? fix("evident", "write a plain space", replacement(start, end, " "))
    : fix("likely", "remove it", deletion(start, end));
  const message = `${describeCharacter(stray.codePointAt(0) ?? 0)} has no place in a tag; ${mend.title}`;
  r.report({ message, start, end, fixes: isSpace || /^[,;"'/]+$/.test(stray) ? [mend] : [] });
  r.faults.hide(p.span(end));
  return true;
}

/** The tag ends at `end` without a ">". The end tags ahead show whether it is an empty-element tag. */
function recoverUnclosedTag(r: Recovery, name: string, start: number, end: number, hasSlash: boolean): StartTagKind {
  const evidenceOfEndTag = r.evidenceOfStart(name, end);
  const isEmpty = evidenceOfEndTag < 0 || (evidenceOfEndTag === 0 && (hasSlash || r.isAlwaysEmpty(name)));
  // A slash that an end tag contradicts is the first character of the text.
  const at = (r.p.pos = hasSlash && !isEmpty ? end - 1 : end);
  const closer = isEmpty && !hasSlash ? "/>" : ">";
  const isKindCertain = hasSlash ? isEmpty : isEmpty ? r.models.of(name).isEmpty : evidenceOfEndTag > 0;
  const isEvident = isKindCertain && !matchesAt(NAME_AND_EQUALS, r.text, end);
  const close = closerFix(r, "start", at, closer, isEvident);
  r.reportAt(start, at, `the tag ${tag(name)} is not closed; end it with "${closer}"`, close);
  return isEmpty ? "empty" : "start";
}

function atAttribute(r: Recovery, isAfterSpace: boolean): boolean {
  const { text, pos } = r.p;
  // A name with neither a space before it nor a ">" after it is more likely text after a tag that is not closed.
  if (!atName(r.p) || (!isAfterSpace && !isClosed(r, pos))) return false;
  return (
    matchesAt(QUOTED_ATTRIBUTE, text, pos) ||
    (matchesAt(DAMAGED_ATTRIBUTE, text, pos) && isClosed(r, pos)) ||
    (isAfterSpace && matchesAt(ATTRIBUTE_WITHOUT_VALUE, text, pos))
  );
}

function readAttribute(r: Recovery, element: string, seen: SeenAttributes, isAfterSpace: boolean): void {
  const { p, text, faults } = r;
  const start = p.pos;
  p.skipNameChars();
  const nameEnd = p.pos;
  const name = p.slice(start);
  if (!isAfterSpace) {
    const message = `a space is missing before the attribute ${quote(name)}`;
    r.reportAt(start, nameEnd, message, fix("evident", "add a space", insertion(start, " ")));
  }
  const interned = p.intern(start, nameEnd);
  const attribute = { element, name, start };
  const value = readEqualsAndValue(r, attribute);
  const written = value && text.slice(value.start, value.end);
  const end = value?.next ?? p.pos;

  const first = seen.get(name);
  // A duplicate with another value leaves the value unknown.
  let isValueKnown = first?.value === written;
  if (first === undefined) {
    seen.set(name, { start, value: written });
    const normalized = value && checkValue(r, value);
    isValueKnown = normalized !== null;
    if (value === null) faults.hide(p.span(start));
    p.pos = end;
    p.builder.attribute(interned, start, start, normalized ?? UNEXPANDED);
  } else {
    // The space before the attribute stays if nothing else would separate its neighbours.
    const from = matchesAt(/[\s/>]/y, text, end) ? spaceBefore(text, start) : start;
    const confidence = isValueKnown ? evidentIf(!mayBeAnotherAttribute(r, attribute, seen)) : "lossy";
    r.report({
      code: "duplicate-attribute",
      message: `${tag(element)} has the attribute ${quote(name)} twice; remove one`,
      start,
      end: nameEnd,
      related: { message: "first given", span: p.span(first.start, first.start) },
      fixes: [fix(confidence, "remove this one", deletion(from, end))],
    });
    p.pos = end;
  }
  if (!isValueKnown && r.models.attribute(element, name)?.type.role === "id") faults.mayHideIds = true;
}

function readEqualsAndValue(r: Recovery, attribute: AttributeName): ValueRange | null {
  const { p } = r;
  const { name, start } = attribute;
  const nameEnd = p.pos;
  const hasEquals = eatMatch(p, /[ \t\r\n]*=/y);
  const second = p.pos;
  if (hasEquals && eatMatch(p, /=(?=["'])/y))
    r.reportAt(
      second,
      p.pos,
      `${quote(name)} has one "=" too many`,
      fix("evident", "remove it", deletion(second, p.pos)),
    );
  const end = p.pos;
  S(p);
  const value = hasEquals || atQuote(p) ? findValue(r, attribute) : null;
  if (value === null) {
    p.pos = end;
    r.reportAt(start, end, `the attribute ${quote(name)} needs a value, as in ${clip(name)}="…"`);
  } else if (!hasEquals) {
    const add = fix(evidentIf(p.text[value.start] !== "="), 'add "="', replacement(nameEnd, value.start - 1, "="));
    r.reportAt(start, end, `"=" is missing between ${quote(name)} and its value`, add);
  }
  return value;
}

/** Whether a duplicate may be a typo for another attribute of such elements, as "x1" may be for "x2". */
function mayBeAnotherAttribute(
  { survey, models }: Recovery,
  { element, name }: AttributeName,
  seen: SeenAttributes,
): boolean {
  const declared = [...models.attributes(element).keys()];
  const known =
    declared.length > 0
      ? declared
      : [...survey.attributeNames].filter((other) => survey.countWithAttribute(element, other) > 0);
  const differsInOneCharacter = (other: string): boolean =>
    other.length === name.length && other.split("").filter((unit, i) => unit !== name[i]).length === 1;
  return /\d$/.test(name) || known.some((other) => !seen.has(other) && differsInOneCharacter(other));
}

/** Reports the faults of a value. Returns the value normalized as CDATA, or null if a fault or an entity hides it. */
function checkValue(r: Recovery, { start, end, fault: faultOfQuotes }: ValueRange): string | null {
  const { p } = r;
  const written = p.slice(start, end);
  if (faultOfQuotes !== undefined) {
    r.report(faultOfQuotes);
    // If the extent of the value is a guess, the validator must not judge it.
    const isGuess = faultOfQuotes.fixes?.at(0)?.confidence !== "evident";
    if (reportFaultsInValue(r, start, end) || isGuess || /&(?!#|(amp|lt|gt|quot|apos);)/.test(written)) return null;
    return normalizeValue(written);
  }
  let text: string | null = null;
  p.pos = start - 1;
  const fault = r.attempt(() => (text = attValue(p, false) ?? normalizeValue(written)));
  if (fault === null) return text;
  p.leaveLiteral();
  p.builder.discardSkipped();
  if (!reportFaultsInValue(r, start, end)) r.faults.add(fault);
  return null;
}

/** Reports the faulty characters and references in a value. Returns whether there are any. */
function reportFaultsInValue(r: Recovery, start: number, end: number): boolean {
  const { p } = r;
  const written = p.text.slice(start, end);
  const firstLessThan = written.indexOf("<");
  let hasFaults = firstLessThan >= 0;
  p.pos = start;
  for (const { 0: character, index } of written.matchAll(SPECIAL_CHARACTERS)) {
    const at = start + index;
    if (index === firstLessThan) reportLessThans(r, written, escapeEach("<", "&lt;", p.text, at, end));
    if (at < p.pos || character === "<") continue;
    p.pos = at;
    if (!tryIllegalCharacters(r, at)) {
      const fault = r.attempt(() => builtInReference(p) || generalEntity(p, entityRef(p), at, false));
      if (fault === null) continue;
      recoverDelimiter(r, fault, at);
    }
    hasFaults = true;
  }
  return hasFaults;
}

/** Markup in a value is one fault, however many tags it has. */
function reportLessThans(r: Recovery, value: string, edits: Edit[]): void {
  const [{ start, end }] = edits;
  const mayLackClosingQuote = /^[^<>]*>|[\r\n]\s*</.test(value);
  const mayHideTag = mayLackClosingQuote && /<\/?\p{L}[^<>]*(?:>|=)/u.test(value.slice(0, CONTEXT_LENGTH));
  const fixes = [fix(mayHideTag ? "ambiguous" : evidentIf(!mayLackClosingQuote), 'write "&lt;"', ...edits)];
  const message = '"<" is not allowed in an attribute value; write "&lt;"';
  r.report({ code: "less-than-in-attribute", message, start, end, fixes });
}
