import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { describeCharacter, quote } from "../../../base/messages/wording";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/whitespace";
import { CURLY_QUOTES, matchEnd, matchesAt, NAME, searching, sticky } from "../patterns";
import type { Diagnosis, Recovery } from "../recovery";

/** What can follow a value: the end of the tag, or another attribute. */
const AFTER_VALUE = sticky`\s*(?:/?>|${NAME}\s*=)`;
const NEXT_ATTRIBUTE = searching`(?<!\s)\s+(${NAME})\s*=\s*["'${CURLY_QUOTES}]`;
const NEXT_UNQUOTED_ATTRIBUTE = searching`(?<!\s)\s+(${NAME})=`;
const NAME_AND_EQUALS_AT_END = searching`\s${NAME}\s*=\s*$`;
/** An attribute that lacks only its "=". */
export const WITHOUT_EQUALS = String.raw`(?:\s+${NAME}\s*(?:"[^"<>]*"|'[^'<>]*'))`;
const ATTRIBUTES_WITHOUT_EQUALS = sticky`${WITHOUT_EQUALS}{1,50}(?:\s*/?>|\s+${NAME}\s*=)`;
/** A quotation with spaces inside its quotes, as in `"say " yes " now"`. It matches at the first inner quote. */
const SPACED_QUOTATION = /(?<=\s)["']\s+[^\s"']+\s+["']\s/y;
/** Text up to a quote that cannot close a value, as the tag does not go on after it. */
const UP_TO_INNER_QUOTE = sticky`[^"'<]*["'](?!\s*(?:/?>|${NAME}\s*=))`;
const ANY_QUOTE = searching`["'${CURLY_QUOTES}]`;
/** The end of a tag, a quote with another language's escape, two values in a row, or a doubled quote. */
const UNLIKE_PROSE = />|\\["']|"\s*"|'\s*'/;
/** A value with its quotes escaped as in a string of C, CSV or Visual Basic. */
const IN_ESCAPED_QUOTES = /\\"[^"<]*\\"|\\'[^'<]*\\'|""[^\s"<>/=][^"<=]*""/y;
/** A value without quotes whose first and last characters are unlikely to be mistyped quotes. */
const PLAIN_VALUE = /^(?=[\p{L}\p{N}#/._+-])[^]*[\p{L}\p{N}%/_)]$/u;
/** In a value without quotes, the name of another attribute is looked for in this many characters. */
const MAX_UNQUOTED_LENGTH = 1000;

/** The attribute whose value is being looked for. */
export interface AttributeName {
  readonly element: string;
  readonly name: string;
  readonly start: number;
}

/** Where a value is, without its quotes. */
export interface ValueRange {
  readonly start: number;
  readonly end: number;
  /** Where the tag goes on. */
  readonly next: number;
  /** What is wrong with the quotes. */
  readonly fault?: Diagnosis;
}

/** Finds the value whose opening quote belongs at the cursor. Returns null if there is no value. */
export function findValue(r: Recovery, attribute: AttributeName): ValueRange | null {
  const { text, pos: open } = r.p;
  const escapedEnd = matchEnd(IN_ESCAPED_QUOTES, text, open);
  if (escapedEnd !== null) return valueInEscapedQuotes(attribute, open, escapedEnd);
  if (`"'`.includes(text[open])) return quotedValue(r, attribute);
  const inCurlyQuotes = CURLY_QUOTES.includes(text[open]) ? valueInCurlyQuotes(r, attribute) : null;
  return inCurlyQuotes ?? unquotedValue(r, attribute);
}

function quotedValue(r: Recovery, attribute: AttributeName): ValueRange {
  const { text, pos: open } = r.p;
  const start = open + 1;
  const end = text.indexOf(text[open], start);
  if (end < 0) return unclosedValue(r, attribute);
  const next = end + 1;
  const asWritten = { start, end, next };
  const value = text.slice(start, end);
  // Where a closing quote is missing, the next quote mostly opens the value of another attribute.
  if (endsWithNameAndEquals(value)) {
    const leavesTag = /^[^>]*>[^<]*</.test(value);
    if (tagGoesOn(text, next) && !leavesTag && /[\s>]/.test(text[next])) return asWritten;
    const mayBeInner = !value.includes("<") && matchesAt(UP_TO_INNER_QUOTE, text, next);
    return (mayBeInner ? valueWithInnerQuotes(r, attribute) : null) ?? unclosedValue(r, attribute);
  }
  const nextLacksEquals = matchesAt(ATTRIBUTES_WITHOUT_EQUALS, text, next) && !matchesAt(SPACED_QUOTATION, text, end);
  if (tagGoesOn(text, next) || (nextLacksEquals && !value.includes(">"))) return asWritten;
  const withInnerQuotes = value.includes("<") ? null : valueWithInnerQuotes(r, attribute);
  return withInnerQuotes ?? (value.includes(">") ? unclosedValue(r, attribute) : asWritten);
}

function tagGoesOn(text: string, at: number): boolean {
  return matchesAt(AFTER_VALUE, text, at);
}

function endsWithNameAndEquals(text: string): boolean {
  return matchesAt(NAME_AND_EQUALS_AT_END, text.slice(-200), 0);
}

/** A value that holds its own kind of quote. It ends at the first later quote after which the tag goes on. */
function valueWithInnerQuotes(r: Recovery, { name }: AttributeName): ValueRange | null {
  const { text, pos: open } = r.p;
  const mark = text[open];
  const start = open + 1;
  const rest = r.ahead.restOfTag(text, start);
  const reference = mark === '"' ? "&quot;" : "&apos;";
  const inner: Edit[] = [];
  let at = rest.indexOf(mark);
  for (; at >= 0 && (inner.length === 0 || !tagGoesOn(rest, at + 1)); at = rest.indexOf(mark, at + 1)) {
    const opensNextValue = inner.length > 0 && rest[spaceBefore(rest, at) - 1] === "=";
    if (opensNextValue || inner.push(replacement(start + at, start + at + 1, reference)) === MAX_EDITS) return null;
  }
  if (at < 0) return null;
  const first = inner[0].start;
  const end = start + at;
  const isDoubled = inner.length === 1 && (first === start || first === end - 1);
  // In `a="1" b "2" c d "3"`, the first quote is spaced like a closing quote, so the fault may be in later attributes.
  const startsWithCloser = inner.length > 1 && matchesAt(/\S.\s/y, text, first - 1);
  // A double quote without a partner may be a typo as well as a sign for inches.
  const arePaired = inner.length % 2 === 0 || mark === "'";
  const isEvident = !isDoubled && !startsWithCloser && arePaired && !UNLIKE_PROSE.test(text.slice(open, end + 1));
  const fixes = [fix(evidentIf(isEvident), `write ${reference}`, ...inner)];
  if (isDoubled) fixes.unshift(fix("likely", "remove it", deletion(first, first + 1)));
  const message = `this quote ends the value of ${quote(name)} too early; write ${reference} for a quote inside it`;
  return { start, end, next: end + 1, fault: { message, start: first, end: first + 1, fixes } };
}

function unclosedValue(r: Recovery, attribute: AttributeName): ValueRange {
  const { text, pos: open } = r.p;
  const start = open + 1;
  const { end: next, isEvident } = guessValueEnd(r, attribute.element, start, NEXT_ATTRIBUTE);
  const value = text.slice(start, next);
  const endsWithOtherQuote = value !== "" && value.search(ANY_QUOTE) === value.length - 1;
  const end = endsWithOtherQuote ? next - 1 : next;
  const mayEndWithApostrophe = endsWithOtherQuote && "'’′".includes(text[end]);
  const confidence = evidentIf(isEvident && !mayEndWithApostrophe);
  const fixes = [fix(confidence, "close the value", replacement(end, next, text[open]))];
  const problem = endsWithOtherQuote
    ? `ends with ${describeCharacter(text.charCodeAt(end))}, which is not the quote that it starts with`
    : "has no closing quote";
  const message = `the value of ${quote(attribute.name)} ${problem}`;
  return { start, end, next, fault: { message, start: attribute.start, end: next, fixes } };
}

/** A value that no quote closes ends at the next attribute, or else at the end of the tag. */
function guessValueEnd(
  r: Recovery,
  element: string,
  start: number,
  nextAttribute: RegExp,
): { end: number; isEvident: boolean } {
  const { text, ahead, models } = r;
  const rest = ahead.restOfTag(text, start);
  const bracket = rest.indexOf(">");
  const attribute = matchAt(nextAttribute, rest.split(">", 1)[0], 0);
  if (attribute !== null) {
    const isAllowed = !models.declares(element) || models.attribute(element, attribute[1]) !== undefined;
    // Any more space than it takes to separate two attributes may belong to the value.
    return { end: start + attribute.index, isEvident: isAllowed && /^(?:[\r\n]|[ \t]\S)/.test(attribute[0]) };
  }
  if (bracket < 0) return { end: spaceBefore(text, start + rest.length, start), isEvident: false };
  const isOnlyTagEnd = !rest.includes(">", bracket + 1) && rest[bracket + 1] !== text[start - 1];
  // A "/" before the ">" is part of a URL if the element has an end tag.
  const evidenceOfEndTag = rest[bracket - 1] === "/" ? r.evidenceOfStart(element, start + bracket) : 1;
  const closerStart = start + bracket - (evidenceOfEndTag > 0 ? 0 : 1);
  const end = spaceBefore(text, closerStart, start);
  const isSpaceUsual = end === closerStart || ahead.occursNear(text, start, `"${text.slice(end, start + bracket + 1)}`);
  return { end, isEvident: isOnlyTagEnd && evidenceOfEndTag !== 0 && isSpaceUsual };
}

function valueInEscapedQuotes({ name }: AttributeName, open: number, next: number): ValueRange {
  const [start, end] = [open + 2, next - 2];
  const fixes = [fix("likely", "write plain quotes", deletion(open, open + 1), deletion(end, end + 1))];
  const message = `the quotes around the value of ${quote(name)} are escaped; write plain ones`;
  return { start, end, next, fault: { message, start: open, end: next, fixes } };
}

function valueInCurlyQuotes(r: Recovery, { name }: AttributeName): ValueRange | null {
  const { text, pos: open } = r.p;
  const start = open + 1;
  const end = findClosingQuote(r, start);
  if (end === null) return null;
  const value = text.slice(start, end);
  const mark = `"'`.includes(text[end]) ? text[end] : value.includes('"') ? "'" : '"';
  const edits = [replacement(open, start, mark), replacement(end, end + 1, mark)];
  const fixes = value.includes(mark) ? [] : [fix("evident", "write straight quotes", ...edits)];
  const message = `the value of ${quote(name)} needs straight quotes, but starts with ${describeCharacter(text.charCodeAt(open))}`;
  return { start, end, next: end + 1, fault: { message, start: open, end: end + 1, fixes } };
}

/** Returns the first quote of any kind after which the tag goes on, unless another attribute starts before it. */
function findClosingQuote({ text, ahead }: Recovery, start: number): number | null {
  const rest = ahead.restOfTag(text, start);
  for (const { index } of rest.matchAll(ANY_QUOTE)) {
    if (endsWithNameAndEquals(rest.slice(0, index))) break;
    if (tagGoesOn(rest, index + 1)) return start + index;
  }
  return null;
}

function unquotedValue(r: Recovery, { element, name }: AttributeName): ValueRange | null {
  const { text, pos: start } = r.p;
  const followsEquals = text[start - 1] === "=";
  if (!followsEquals && tagGoesOn(text, start)) return null;
  const close = findClosingQuote(r, start);
  if (close !== null && `"'`.includes(text[close]) && !text.slice(start, close).includes(">")) {
    const isEvident = followsEquals && text.indexOf(text[close], start) === close;
    const fixes = [fix(evidentIf(isEvident), "open the value", insertion(start, text[close]))];
    const message = `the value of ${quote(name)} has no opening quote`;
    return { start, end: close, next: close + 1, fault: { message, start, end: close + 1, fixes } };
  }
  const guess = guessValueEnd(r, element, start, NEXT_UNQUOTED_ATTRIBUTE);
  if (guess.end === start) return null;
  // HTML has attributes without a value, and a later word may be such an attribute.
  const guessed = text.slice(start, guess.end);
  const words = [...guessed.slice(0, MAX_UNQUOTED_LENGTH).matchAll(/\s+(\S+)/g)];
  const bareAttribute = words.find(([, word]) => r.models.attribute(element, word)?.name === word);
  const endsWithSeparator = guessed.length > 1 && matchesAt(/[,;]\s+[^\s/>]/y, text, guess.end - 1);
  const end = bareAttribute === undefined ? guess.end - Number(endsWithSeparator) : start + bareAttribute.index;
  const value = text.slice(start, end);
  const hasOnlyOwnWords = words.length === 0 || (r.models.declares(element) && bareAttribute === undefined);
  // White space after the "=" may belong to the value, unless the same stands before the "=".
  const padding = text.slice(spaceBefore(text, start), start);
  const isStartCertain = text.endsWith(`${padding}=${padding}`, start);
  const confidence = evidentIf(guess.isEvident && isStartCertain && hasOnlyOwnWords && PLAIN_VALUE.test(value));
  const addQuotes = fix(confidence, "put it in quotes", insertion(start, '"'), insertion(end, '"'));
  const fixes = value.includes('"') ? [] : [addQuotes];
  const message = `the value of ${quote(name)} needs quotes around it`;
  return { start, end, next: end, fault: { message, start, end, fixes } };
}
