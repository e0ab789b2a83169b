import { type DraftFix, evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { quote } from "../../../base/messages/wording";
import { applyEdits, deletion, type Edit, insertion, replacement, shiftEdit } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/whitespace";
import { EntityText, type Input, ReferenceContext } from "../../../parser/input";
import type { DtdParser } from "../../../parser/parser";
import { findingOf } from "../../../parser/recovery";
import type { ParseTask } from "../../../resolver/drive";
import { escapeEach } from "../common-fixes";
import { CURLY_QUOTES, ILLEGAL_RUNS, matchEnd, matchesAt, NAME, searching, sticky } from "../patterns";
import type { Diagnosis, Recovery } from "../recovery";

const KEYWORDS = `ELEMENT ATTLIST ENTITY NOTATION DOCTYPE SYSTEM PUBLIC NDATA EMPTY ANY CDATA ID IDREF IDREFS ENTITIES
  NMTOKEN NMTOKENS #PCDATA #REQUIRED #IMPLIED #FIXED`.split(/\s+/);

/** A quoted text that is set apart from its neighbours, as a literal is unless one of its quotes is missing. */
export const LITERAL = String.raw`(?<=\s)(?:"[^"]*"|'[^']*')(?=[\s>[]|$)`;
const LITERALS = searching`${LITERAL}`;
const LITERALS_AND_QUOTES = searching`${LITERAL}|["'${CURLY_QUOTES}]`;
/** The first alternative skips a literal in straight quotes. The group is an opening curly quote. */
const IN_CURLY_QUOTES = searching`(?<=\s)(?:"[^"<>]*"(?=[\s>[])|([${CURLY_QUOTES}])[^"]*?["${CURLY_QUOTES}](?=\s|[>[]$))`;
/** The groups are the name after a "&", unless it is a parameter of a URL, and the name after a "%". */
const UNESCAPED = searching`&(?!#\d+;|#x[\da-fA-F]+;|${NAME};)(?:${NAME}=|(${NAME}))?|%(?!${NAME};)(${NAME})?|<`;
const REFERENCE_WITHOUT_SEMICOLON = /&#(?:\d+|x[\da-fA-F]+)|(?<=[\s"'])&\w{2,}(?![\w=])/y;
const START_OF_SUBSET = /(?:\s*<!--(?:(?!--)[^]){0,2000}-->){0,20}\s*<![A-Z]/y;
const PERCENT_BEFORE_NAME = sticky`<!ENTITY\s+%(?=(${NAME})\s)`;
const DOCTYPE_WITHOUT_KEYWORD = sticky`(<!DOCTYPE\s+${NAME}\s+)${LITERAL}(\s+["'])?`;
const DECLARED_NAME = sticky`<!\w+\s+(?:%\s+)?(${NAME})`;

/** A fix that may make a declaration well formed. Offsets count from the start of the declaration. */
interface CandidateFix extends DraftFix {
  /** What to report in place of the grammar's message. */
  readonly diagnosis?: Diagnosis;
}

function explained(message: string, start: number, end: number, draft: DraftFix): CandidateFix {
  return { ...draft, diagnosis: { message, start, end } };
}

/**
 * Tries fixes on the declaration from `start` to `end`, whose fault is at the cursor, until `production` reads it. The
 * fix that works is reported, and the declaration counts as if that fix had been made. Returns null if none works.
 */
export function* readWithFix<T>(
  r: Recovery,
  p: DtdParser,
  start: number,
  end: number,
  production: (p: DtdParser) => ParseTask<T>,
): ParseTask<T | null> {
  const { input } = p;
  const written = p.text.slice(start, end);
  const faultAt = p.pos - start;
  p.pos = end;
  // A validity fault in the fixed text would be located at the whole declaration, which is no help.
  r.faults.hide(p.span(start));
  for (const { diagnosis, ...candidate } of candidateFixes(r, written, faultAt)) {
    const fixed = new EntityText(applyEdits(written, candidate.edits), null, 0);
    p.enter(fixed, null, start, ReferenceContext.BetweenDeclarations);
    const fixedInput = p.input;
    let success: T | null = null;
    try {
      const result = yield* production(p);
      if (p.input === fixedInput && p.atEnd()) success = result;
    } catch (error) {
      // This throws again unless the error is a syntax fault.
      findingOf(error);
    }
    returnTo(p, input);
    if (success === null) continue;
    // Elements are not validated against a content model that is a guess.
    const element = /^<!ELEMENT\s+([^\s(]+)/.exec(written)?.[1];
    if (element !== undefined && candidate.confidence !== "evident") r.faults.types.add(element);
    const fixes = [{ ...candidate, edits: candidate.edits.map((edit) => shiftEdit(edit, start)) }];
    if (diagnosis === undefined) r.reportOriginal(fixes);
    else r.reportAt(start + diagnosis.start, start + diagnosis.end, diagnosis.message, ...fixes);
    return success;
  }
  return null;
}

/** Leaves the entities that were entered from `input`. Returns false if `input` has itself been left. */
export function returnTo(p: DtdParser, input: Input): boolean {
  let outer: Input | null = p.input;
  while (outer !== null && outer !== input) outer = outer.outer;
  while (outer !== null && p.input !== input) p.leave();
  p.dtd.authors = null;
  return outer !== null;
}

/** Yields the fixes to try on a declaration whose fault the grammar found at `at`, the likeliest first. */
function* candidateFixes(r: Recovery, declaration: string, at: number): Iterable<CandidateFix> {
  const illegal = [...declaration.matchAll(ILLEGAL_RUNS)].slice(0, MAX_EDITS);
  const deletions = illegal.map(({ 0: run, index }) => deletion(index, index + run.length));
  if (deletions.length > 0) yield fix("likely", "remove it", ...deletions);
  yield* fixesOfDelimiters(r, declaration);
  yield* fixesOfExternalId(declaration);
  yield* fixesOfKeyword(r, declaration, at);
  yield* fixesOfEscapes(r, declaration);
  yield* fixesOfQuotes(declaration, at);
  if (at <= declaration.length) yield* insertionsAtFault(r, declaration, at);
}

function* fixesOfDelimiters({ p, ahead }: Recovery, declaration: string): Iterable<CandidateFix> {
  const end = declaration.length;
  if (/^<!DOCTYPE[^[>]*$/.test(declaration) && matchesAt(START_OF_SUBSET, p.text, p.pos)) {
    const openSubset = fix("evident", 'add "["', insertion(end, " ["));
    yield explained('a DOCTYPE needs a "[" before its declarations', 0, end, openSubset);
  } else if (!/[>[]$/.test(declaration)) {
    const close = fix("evident", 'add ">"', insertion(end, ">"));
    yield explained('this declaration is not closed; end it with ">"', 0, end, close);
  }
  if (declaration[1] !== "!")
    yield explained('a declaration starts with "<!"', 0, 1, fix("evident", 'write "<!"', insertion(1, "!")));
  const match = matchAt(PERCENT_BEFORE_NAME, declaration, 0);
  if (match === null) return;
  const nameStart = match[0].length;
  const isUsedAsGeneral = ahead.occursNear(p.text, p.pos, `&${match[1]};`);
  const addSpace = fix(evidentIf(!isUsedAsGeneral), "add a space", insertion(nameStart, " "));
  const message = 'a space is missing after the "%" that declares a parameter entity';
  yield explained(message, nameStart - 1, nameStart, addSpace);
}

/** For a DOCTYPE whose SYSTEM or PUBLIC is missing, or is joined to the name. */
function* fixesOfExternalId(declaration: string): Iterable<CandidateFix> {
  const match = matchAt(DOCTYPE_WITHOUT_KEYWORD, declaration, 0);
  if (match === null) return;
  const joinedAt = matchEnd(/<!DOCTYPE\s+\S*?(?=(?:SYSTEM|PUBLIC)\s+$)/y, match[1], 0);
  if (joinedAt !== null) {
    yield fix("evident", "add a space", insertion(joinedAt, " "));
    return;
  }
  const start = match[1].length;
  const keyword = match.at(2) === undefined ? "SYSTEM" : "PUBLIC";
  const lacksSystemId = keyword === "SYSTEM" && matchesAt(/.[-+]\/\//y, declaration, start);
  const add = fix(evidentIf(!lacksSystemId), `add ${keyword}`, insertion(start, `${keyword} `));
  yield explained(`a DOCTYPE needs the word ${keyword} before this identifier`, start, start + 1, add);
}

function* fixesOfKeyword({ speller }: Recovery, declaration: string, at: number): Iterable<CandidateFix> {
  const before = /#?\w*$/.exec(declaration.slice(Math.max(0, at - 20), at))?.[0] ?? "";
  const word = before + (matchAt(/#?\w{0,20}/y, declaration, at)?.[0] ?? "");
  const start = at - before.length;
  const end = start + word.length;
  const miss = speller.nearMiss(word, word.startsWith("#") ? KEYWORDS.filter((other) => other[0] === "#") : KEYWORDS);
  if (miss !== null && word !== "" && !KEYWORDS.includes(word)) {
    for (const keyword of miss.names) {
      const isEvident = miss.names.length === 1 && (miss.distance === 0 || keyword === `#${word}`);
      const rewrite = fix(evidentIf(isEvident), `write ${keyword}`, replacement(start, end, keyword));
      yield explained(`${quote(word)} is no keyword; did you mean ${keyword}?`, start, end, rewrite);
    }
  }
  if (matchesAt(/[^\s\w#](?:IMPLIED|REQUIRED|FIXED|PCDATA)/y, declaration, at))
    yield fix("likely", 'write "#"', replacement(at, at + 1, "#"));
}

/** One fix escapes every bare "&", "%" and "<" that the literals of the declaration cannot hold. */
function* fixesOfEscapes({ p: { dtd } }: Recovery, declaration: string): Iterable<CandidateFix> {
  const allowed = declaration.startsWith("<!ATTLIST") ? "%" : "<";
  const edits: Edit[] = [];
  let isEvident = true;
  for (const { 0: literal, index: literalStart } of declaration.matchAll(LITERALS)) {
    for (const match of literal.matchAll(UNESCAPED)) {
      const [[character], general = "", parameter = ""] = match;
      if (character === allowed || edits.length === MAX_EDITS) continue;
      if (dtd?.declarations.parameter.has(parameter)) return;
      const mayBeEntity = general.length > 1 || dtd?.declarations.general.has(general);
      isEvident &&= !mayBeEntity && parameter === "" && literal[match.index + 1] !== "#";
      const start = literalStart + match.index;
      const referenceEnd = matchEnd(REFERENCE_WITHOUT_SEMICOLON, literal, match.index);
      const escape = { "&": "&amp;", "%": "&#37;" }[character] ?? "&lt;";
      if (referenceEnd === null) edits.push(replacement(start, start + 1, escape));
      else edits.push(insertion(literalStart + referenceEnd, ";"));
    }
  }
  if (edits.length > 0) yield fix(evidentIf(isEvident), `write "${edits[0].text}"`, ...edits);
}

function* insertionsAtFault({ p: { dtd } }: Recovery, declaration: string, at: number): Iterable<CandidateFix> {
  const tokenEnd = spaceBefore(declaration, at);
  yield fix("evident", "add a space", insertion(at, " "));
  if (declaration[tokenEnd - 1] === ")") {
    const next = declaration[tokenEnd];
    const end = tokenEnd + Number("+?".includes(next));
    yield fix(evidentIf(next !== "+"), 'write ")*"', replacement(tokenEnd, end, "*"));
  }
  const entity = /%([^\s%]+)$/.exec(declaration.slice(Math.max(0, at - 200), at))?.[1] ?? "";
  if (dtd?.declarations.parameter.has(entity)) yield fix("evident", 'add ";"', insertion(at, ";"));
  yield fix("likely", 'add ")"', insertion(tokenEnd, ")"));
  yield fix("likely", 'add ")*"', insertion(tokenEnd, ")*"));
}

/** A declaration whose quotes may be at fault. */
interface QuoteContext {
  readonly declaration: string;
  /** Whether it declares an internal entity, whose value takes up the rest of the declaration. */
  readonly isEntity: boolean;
  /** How a message names the value. */
  readonly subject: string;
  /** The end of the text before the ">" or "[". */
  readonly bodyEnd: number;
  /** The offsets of the quotes that are not part of an intact literal. */
  readonly unpaired: readonly number[];
}

function* fixesOfQuotes(declaration: string, at: number): Iterable<CandidateFix> {
  const name = matchAt(DECLARED_NAME, declaration, 0)?.[1];
  const isEntity = declaration.startsWith("<!ENTITY") && !/\s(SYSTEM|PUBLIC)\s/.test(declaration);
  const owner = isEntity ? "the value of the entity" : "a value in the declaration of";
  const subject = name === undefined ? "this value" : `${owner} ${quote(name)}`;
  const curly = [...declaration.matchAll(IN_CURLY_QUOTES)].filter((match) => match.at(1) !== undefined);
  if (curly.length > 0) {
    const offsets = curly.slice(0, MAX_EDITS).flatMap(({ 0: literal, index }) => [index, index + literal.length - 1]);
    const straighten = fix("evident", "write straight quotes", ...offsets.map((i) => replacement(i, i + 1, '"')));
    yield explained(`${subject} needs straight quotes`, offsets[0], offsets[1] + 1, straighten);
  }
  const unpaired = [...declaration.matchAll(LITERALS_AND_QUOTES)]
    .filter(([match]) => match.length === 1)
    .map(({ index }) => index);
  const bodyEnd = spaceBefore(declaration, declaration.length - 1);
  const context = { declaration, isEntity, subject, bodyEnd, unpaired };
  const straight = unpaired.filter((offset) => `"'`.includes(declaration[offset]));
  const [first = Infinity] = straight;
  if (first <= at && /\s/.test(declaration[first - 1])) {
    yield* fixesOfClosingQuote(context, first);
    yield* fixesOfInnerQuotes(context, first);
  } else {
    const close = straight.findLast((offset) => offset >= at && (isEntity || offset === first));
    yield* fixesOfOpeningQuote(context, at, close);
  }
}

function* fixesOfOpeningQuote(context: QuoteContext, start: number, close: number | undefined): Iterable<CandidateFix> {
  const { declaration, isEntity, subject, bodyEnd } = context;
  if (close !== undefined) {
    const open = fix("evident", "open the value", insertion(start, declaration[close]));
    yield explained(`${subject} has no opening quote`, start, close + 1, open);
  }
  const end = isEntity ? bodyEnd : (matchEnd(/[^\s>[]*/y, declaration, start) ?? start);
  const word = declaration.slice(start, end);
  // A word in capitals may be a misspelled keyword.
  if (word === "" || end > bodyEnd || /^(#|\(|\W?[A-Z]{3,}\b)/.test(word)) return;
  const confidence = evidentIf(canOnlyBeValue(word, declaration.slice(0, start).slice(-2000)));
  const addQuotes = fix(confidence, "put it in quotes", insertion(start, '"'), insertion(end, '"'));
  yield explained(`${subject} needs quotes around it`, start, end, addQuotes);
}

/**
 * A system identifier, a fixed or listed default and a number can only be values. Any other bare word may be a note.
 */
function canOnlyBeValue(word: string, before: string): boolean {
  const listed = /\(([^()]*)\)\s*$/.exec(before)?.[1].split("|") ?? [];
  if (/[\s%]/.test(word)) return false;
  return /(?:SYSTEM|#FIXED)\s+$/.test(before) || /^[\d.]+$/.test(word) || listed.some((token) => token.trim() === word);
}

function* fixesOfClosingQuote(context: QuoteContext, open: number): Iterable<CandidateFix> {
  const { declaration, isEntity, subject, bodyEnd, unpaired } = context;
  const isAttlist = declaration.startsWith("<!ATTLIST");
  const rest = declaration.slice(open + 1, bodyEnd);
  const [nextLiteral, lineEnd, wordEnd] = [/\s+["']/, /[ \t]*[\r\n]/, /\s/].map((stop) => open + 1 + rest.search(stop));
  const ends = isEntity ? [bodyEnd] : isAttlist ? [lineEnd, bodyEnd, wordEnd] : [nextLiteral, lineEnd, bodyEnd];
  for (const end of new Set(ends.filter((offset) => offset > open))) {
    const value = declaration.slice(open + 1, end);
    const endsWithOtherQuote = unpaired.length === 2 && unpaired[1] === end - 1;
    const mayEndWithApostrophe = endsWithOtherQuote && /['’]$/.test(value);
    const isEvident = !value.includes("<") && !(isAttlist && /\s/.test(value)) && !mayEndWithApostrophe;
    const edit = replacement(endsWithOtherQuote ? end - 1 : end, end, declaration[open]);
    yield explained(`${subject} has no closing quote`, open, end, fix(evidentIf(isEvident), "close the value", edit));
  }
}

function* fixesOfInnerQuotes({ declaration, isEntity, subject }: QuoteContext, open: number): Iterable<CandidateFix> {
  const mark = declaration[open];
  // In an entity value, a character reference is replaced at once, so that quotes in markup stay quotes.
  const reference = isEntity ? `&#${mark.charCodeAt(0)};` : mark === '"' ? "&quot;" : "&apos;";
  const edits = escapeEach(mark, reference, declaration, open + 1, declaration.lastIndexOf(mark));
  if (edits.length === 0) return;
  const isEvident = isEntity && !declaration.includes(mark + mark) && (edits.length % 2 === 0 || mark === "'");
  const message = `${subject} ends too early at this quote; write ${reference} for a quote inside it`;
  yield explained(message, edits[0].start, edits[0].end, fix(evidentIf(isEvident), `write ${reference}`, ...edits));
}
