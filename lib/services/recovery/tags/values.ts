import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/layout";
import { describeCharacter, quote } from "../../../base/text/wording";
import { CURLY, NAME, searching, sticky } from "../patterns";
import type { Cause, Recovery } from "../recovery";

/** What can come after a value: the end of the tag, or another attribute. */
const GOES_ON = sticky`\s*(?:/?>|${NAME}\s*=)`;
const NEXT_ATTRIBUTE = searching`(?<!\s)\s+(${NAME})\s*=\s*["'${CURLY}]`;
const NEXT_UNQUOTED_ATTRIBUTE = searching`(?<!\s)\s+(${NAME})=`;
const ENDS_WITH_NAME = searching`\s${NAME}\s*=\s*$`;
const WITHOUT_EQUALS = sticky`\s+${NAME}(?:"[^"<>]*"|'[^'<>]*')(?:\s*/?>|\s+${NAME}\s*=)`;
const REST_OF_VALUE = sticky`[^"'<]*["'](?!\s*(?:/?>|${NAME}\s*=))`;
const ANY_QUOTE = searching`["'${CURLY}]`;
/** The end of a tag, a quote with another language's escape, two values in a row, or a doubled quote. */
const MAY_BE_NO_TEXT = />|\\["']|"\s*"|'\s*'/;
/** Quotes as a string of C, or one of CSV or Visual Basic, has them. */
const ESCAPED_QUOTES = /\\"[^"<]*\\"|\\'[^'<]*\\'|""[^\s"<>/=][^"<=]*""/y;
/** What a value without quotes can start and end with, if those are its own. */
const BARE_VALUE = /^(?=[\p{L}\p{N}#/._+-])[^]*[\p{L}\p{N}%/_)]$/u;
const LONGEST_PHRASE = 1000;

/** The attribute whose value is being looked for. */
export interface Attribute {
  readonly element: string;
  readonly name: string;
  readonly start: number;
}

/** Where a value is. */
export interface Value {
  readonly start: number;
  readonly end: number;
  /** Where the tag goes on. */
  readonly next: number;
  /** What is wrong with its quotes. */
  readonly cause: Cause | null;
}

/** Finds the value that should start with a quote at `at`. Null if there is none. */
export function findValue(r: Recovery, attribute: Attribute, at: number): Value | null {
  const { text } = r.p;
  const mark = text[at];
  const escaped = matchAt(ESCAPED_QUOTES, text, at);
  if (escaped !== null) return inEscapedQuotes(attribute, at, at + escaped[0].length);
  if (mark === '"' || mark === "'") return quoted(r, attribute, at);
  if (CURLY.includes(mark)) return inCurlyQuotes(r, attribute, at) ?? unquoted(r, attribute, at);
  return unquoted(r, attribute, at);
}

function quoted(r: Recovery, attribute: Attribute, open: number): Value {
  const { text } = r.p;
  const start = open + 1;
  const close = text.indexOf(text[open], start);
  if (close < 0) return unclosed(r, attribute, open);
  const sound = { start, end: close, next: close + 1, cause: null };
  const value = text.slice(start, close);
  // Where a closing quote is missing, the next one is mostly the opening quote of another attribute.
  const endsAtAttribute = matchAt(ENDS_WITH_NAME, value.slice(-200), 0) !== null;
  const leavesTag = value.includes(">") && value.indexOf(">") < value.lastIndexOf("<");
  if (goesOn(text, close + 1) && !(endsAtAttribute && (leavesTag || !/[\s>]/.test(text[close + 1])))) return sound;
  if (endsAtAttribute) {
    const mayBeInner = !value.includes("<") && matchAt(REST_OF_VALUE, text, close + 1) !== null;
    return (mayBeInner ? withInnerQuotes(r, attribute, open) : null) ?? unclosed(r, attribute, open);
  }
  if (matchAt(WITHOUT_EQUALS, text, close + 1) !== null && !value.includes(">")) return sound;
  const inner = value.includes("<") ? null : withInnerQuotes(r, attribute, open);
  return inner ?? (value.includes(">") ? unclosed(r, attribute, open) : sound);
}

function goesOn(text: string, at: number): boolean {
  return matchAt(GOES_ON, text, at) !== null;
}

function withInnerQuotes({ p: { text }, ahead }: Recovery, { name }: Attribute, open: number): Value | null {
  const mark = text[open];
  const start = open + 1;
  const rest = ahead.restOfTag(text, start);
  const inner: number[] = [];
  for (let at = rest.indexOf(mark); at >= 0 && inner.length < MAX_EDITS; at = rest.indexOf(mark, at + 1)) {
    if (inner.length > 0 && goesOn(rest, at + 1)) {
      const reference = mark === '"' ? "&quot;" : "&apos;";
      const edits = inner.map((each: number): Edit => replacement(each, each + 1, reference));
      const isDoubled = inner.length === 1 && (inner[0] === start || inner[0] === start + at - 1);
      // In `a="1" b "2"`, the first quote is spaced like one that closes, and "=" is what is missing.
      const startsWithCloser = inner.length > 1 && /^\S.\s/.test(text.slice(inner[0] - 1, inner[0] + 2));
      // One double quote may as well be a slip as a sign for inches.
      const isCertain =
        !isDoubled &&
        !startsWithCloser &&
        (inner.length % 2 === 0 || mark === "'") &&
        !MAY_BE_NO_TEXT.test(text.slice(open, start + at + 1));
      const fixes = [fix(evidentIf(isCertain), `write ${reference}`, ...edits)];
      if (isDoubled) fixes.unshift(fix("likely", "remove it", replacement(inner[0], inner[0] + 1, "")));
      const message = `this quote ends the value of ${quote(name)} too early; write ${reference} for a quote inside it`;
      return {
        start,
        end: start + at,
        next: start + at + 1,
        cause: { message, start: inner[0], end: inner[0] + 1, fixes },
      };
    }
    if (inner.length > 0 && rest[spaceBefore(rest, at) - 1] === "=") return null;
    inner.push(start + at);
  }
  return null;
}

function unclosed(r: Recovery, attribute: Attribute, open: number): Value {
  const { text } = r.p;
  const start = open + 1;
  const { end, isCertain } = endWithoutQuote(r, attribute, start, NEXT_ATTRIBUTE);
  const value = text.slice(start, end);
  const last = value.at(-1) ?? "";
  const isOtherQuote = `"'${CURLY}`.includes(last) && value.match(ANY_QUOTE)?.length === 1;
  const valueEnd = isOtherQuote ? end - 1 : end;
  // An apostrophe may well be the last character of the value.
  const confidence = evidentIf(isCertain && !(isOtherQuote && "'’′".includes(last)));
  const fixes = [fix(confidence, "close the value", replacement(valueEnd, end, text[open]))];
  const problem = isOtherQuote
    ? `ends with ${describeCharacter(last.charCodeAt(0))}, which is not the quote that it starts with`
    : "has no closing quote";
  const cause = { message: `the value of ${quote(attribute.name)} ${problem}`, start: attribute.start, end, fixes };
  return { start, end: valueEnd, next: end, cause };
}

/** A value that no quote closes ends at the next attribute, or else at the end of the tag. */
function endWithoutQuote(
  r: Recovery,
  { element }: Attribute,
  start: number,
  nextAttribute: RegExp,
): { end: number; isCertain: boolean } {
  const { text } = r.p;
  const rest = r.ahead.restOfTag(text, start);
  const greater = rest.indexOf(">");
  const attribute = matchAt(nextAttribute, greater < 0 ? rest : rest.slice(0, greater), 0);
  if (attribute !== null) {
    const isKnown = !r.models.declares(element) || r.models.attribute(element, attribute[1]) !== undefined;
    // Any more space than parts two attributes may be the end of the value.
    return { end: start + attribute.index, isCertain: isKnown && /^(?:[\r\n]|[ \t]\S)/.test(attribute[0]) };
  }
  if (greater < 0) return { end: spaceBefore(text, start + rest.length, start), isCertain: false };
  const isOnlyEnd = !rest.includes(">", greater + 1) && rest[greater + 1] !== text[start - 1];
  // A last "/" is part of a URL if an end tag follows.
  const opens = rest[greater - 1] === "/" ? r.startsElement(element, start + greater) : 1;
  const end = start + greater - (opens > 0 ? 0 : 1);
  const last = spaceBefore(text, end, start);
  const isHabit = last === end || r.ahead.isNear(text, start, `"${text.slice(last, start + greater + 1)}`);
  return { end: last, isCertain: isOnlyEnd && opens !== 0 && isHabit };
}

/** Quotes that come from a string of a programming language, up to `next`. */
function inEscapedQuotes({ name }: Attribute, open: number, next: number): Value {
  const [start, end] = [open + 2, next - 2];
  const fixes = [fix("likely", "write plain quotes", deletion(open, open + 1), deletion(end, end + 1))];
  const message = `the quotes around the value of ${quote(name)} are escaped; write plain ones`;
  return { start, end, next, cause: { message, start: open, end: next, fixes } };
}

function inCurlyQuotes(r: Recovery, { name }: Attribute, open: number): Value | null {
  const { text } = r.p;
  const start = open + 1;
  const end = closingQuote(r, start);
  if (end === null) return null;
  const value = text.slice(start, end);
  const mark = `"'`.includes(text[end]) ? text[end] : value.includes('"') ? "'" : '"';
  const edits = [replacement(open, start, mark), replacement(end, end + 1, mark)];
  const fixes = value.includes(mark) ? [] : [fix("evident", "write straight quotes", ...edits)];
  const message = `the value of ${quote(name)} needs straight quotes, but starts with ${describeCharacter(text.charCodeAt(open))}`;
  return { start, end, next: end + 1, cause: { message, start: open, end: end + 1, fixes } };
}

/** The first quote of any kind after which the tag goes on, unless another attribute starts before it. */
function closingQuote({ p, ahead }: Recovery, start: number): number | null {
  const rest = ahead.restOfTag(p.text, start);
  for (const { index } of rest.matchAll(ANY_QUOTE)) {
    if (matchAt(ENDS_WITH_NAME, rest.slice(Math.max(0, index - 200), index), 0) !== null) break;
    if (goesOn(rest, index + 1)) return start + index;
  }
  return null;
}

function unquoted(r: Recovery, attribute: Attribute, start: number): Value | null {
  const { text } = r.p;
  const subject = `the value of ${quote(attribute.name)}`;
  if (text[start - 1] !== "=" && goesOn(text, start)) return null;
  const close = closingQuote(r, start);
  if (close !== null && `"'`.includes(text[close]) && !text.slice(start, close).includes(">")) {
    const isCertain = text[start - 1] === "=" && !text.slice(start, close).includes(text[close]);
    const fixes = [fix(evidentIf(isCertain), "open the value", insertion(start, text[close]))];
    return {
      start,
      end: close,
      next: close + 1,
      cause: { message: `${subject} has no opening quote`, start, end: close + 1, fixes },
    };
  }
  const { end, isCertain } = endWithoutQuote(r, attribute, start, NEXT_UNQUOTED_ATTRIBUTE);
  if (end === start) return null;
  // HTML has attributes without a value, and a later word may be one.
  const { element } = attribute;
  const words = [...text.slice(start, Math.min(end, start + LONGEST_PHRASE)).matchAll(/\s+(\S+)/g)];
  const next = words.find(([, word]: RegExpExecArray): boolean => r.models.attribute(element, word) !== undefined);
  // A comma before the next attribute parts the two.
  const last =
    next !== undefined
      ? start + next.index
      : end - Number(end - start > 1 && matchAt(/[,;]\s+[^\s/>]/y, text, end - 1) !== null);
  const value = text.slice(start, last);
  const isPlain = isCertain && (words.length === 0 || r.models.declares(element)) && BARE_VALUE.test(value);
  const edits = [insertion(start, '"'), insertion(last, '"')];
  const fixes = value.includes('"')
    ? []
    : [fix(evidentIf(isPlain && next === undefined), "put it in quotes", ...edits)];
  return {
    start,
    end: last,
    next: last,
    cause: { message: `${subject} needs quotes around it`, start, end: last, fixes },
  };
}
