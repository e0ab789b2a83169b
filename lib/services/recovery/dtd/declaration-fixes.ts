import { type DraftFix, evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/layout";
import { quote } from "../../../base/text/wording";
import { CURLY, NAME, searching, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { ILLEGAL_RUNS } from "../text/characters";

const KEYWORDS = `ELEMENT ATTLIST ENTITY NOTATION DOCTYPE SYSTEM PUBLIC NDATA EMPTY ANY CDATA ID IDREF IDREFS ENTITIES
  NMTOKEN NMTOKENS #PCDATA #REQUIRED #IMPLIED #FIXED`.split(/\s+/);

/** A quoted text that stands apart from its neighbours, as it does unless one of its quotes is missing. */
export const LITERAL = String.raw`(?<=\s)(?:"[^"]*"|'[^']*')(?=[\s>[]|$)`;
const QUOTES = searching`${LITERAL}|["'${CURLY}]`;
const LITERALS = searching`${LITERAL}`;
const IN_CURLY_QUOTES = searching`(?<=\s)(?:"[^"<>]*"(?=[\s>[])|([${CURLY}])([^"]*?)(["${CURLY}])(?=\s|[>[]$))`;
const UNESCAPED = searching`&(?!#\d+;|#x[\da-fA-F]+;|${NAME};)(${NAME}=?)?|%(?!${NAME};)(${NAME})?|<`;
const REFERENCE_WITHOUT_END = /&#(?:\d+|x[\da-fA-F]+)|(?<=[\s"'])&\w{2,}(?![\w=])/y;
const DECLARATIONS = /(?:\s*<!--(?:(?!--)[^]){0,2000}-->){0,20}\s*<![A-Z]/y;
const PERCENT_IN_NAME = sticky`<!ENTITY\s+%(?=${NAME}\s)`;
const WITHOUT_KEYWORD = sticky`(<!DOCTYPE\s+${NAME}\s+)${LITERAL}(\s+["'])?`;
const DECLARED_NAME = sticky`<!\w+\s+(?:%\s+)?(${NAME})`;

/** A change that may make a declaration right. Offsets count from its start. */
export interface Mend {
  readonly fix: DraftFix;
  /** What to say in place of the grammar's message, and of which range. */
  readonly cause?: { readonly message: string; readonly start: number; readonly end: number };
}

/** The changes to try on a declaration whose fault the grammar found at `at`, the likeliest first. */
export function* mendsOf(r: Recovery, declaration: string, at: number): Iterable<Mend> {
  const { length } = declaration;
  const illegal = [...declaration.matchAll(ILLEGAL_RUNS)].slice(0, MAX_EDITS);
  if (illegal.length > 0)
    yield {
      fix: fix("likely", "remove it", ...illegal.map(({ 0: run, index }) => deletion(index, index + run.length))),
    };
  if (/^<!DOCTYPE[^[>]*$/.test(declaration) && matchAt(DECLARATIONS, r.p.text, r.p.pos) !== null) {
    const cause = { message: 'a DOCTYPE needs a "[" before its declarations', start: 0, end: length };
    yield { fix: fix("evident", 'add "["', insertion(length, " [")), cause };
  } else if (!/[>[]$/.test(declaration)) {
    const cause = { message: 'this declaration is not closed; end it with ">"', start: 0, end: length };
    yield { fix: fix("evident", 'add ">"', insertion(length, ">")), cause };
  }
  if (declaration[1] !== "!")
    yield {
      fix: fix("evident", 'write "<!"', insertion(1, "!")),
      cause: { message: 'a declaration starts with "<!"', start: 0, end: 1 },
    };
  const percent = matchAt(PERCENT_IN_NAME, declaration, 0)?.[0].length;
  const isUsedAsGeneral =
    percent !== undefined && r.ahead.isNear(r.p.text, r.p.pos, `&${declaration.slice(percent).split(/\s/, 1)[0]};`);
  if (percent !== undefined)
    yield {
      fix: fix(evidentIf(!isUsedAsGeneral), "add a space", insertion(percent, " ")),
      cause: {
        message: 'a space is missing after the "%" that declares a parameter entity',
        start: percent - 1,
        end: percent,
      },
    };
  const identifiers = matchAt(WITHOUT_KEYWORD, declaration, 0);
  const joined = /^<!DOCTYPE\s+\S*?(?=(?:SYSTEM|PUBLIC)\s+$)/.exec(identifiers?.[1] ?? "")?.[0].length;
  if (joined !== undefined) {
    yield { fix: fix("evident", "add a space", insertion(joined, " ")) };
  } else if (identifiers !== null) {
    const [start, word] = [identifiers[1].length, identifiers.at(2) === undefined ? "SYSTEM" : "PUBLIC"];
    yield {
      fix: fix(
        evidentIf(word === "PUBLIC" || !/^.[-+]\/\//.test(declaration.slice(start))),
        `add ${word}`,
        insertion(start, `${word} `),
      ),
      cause: { message: `a DOCTYPE needs the word ${word} before this identifier`, start, end: start + 1 },
    };
  }
  yield* keyword(r, declaration, at);
  if (matchAt(/[^\s\w#](?:IMPLIED|REQUIRED|FIXED|PCDATA)/y, declaration, at) !== null)
    yield { fix: fix("likely", 'write "#"', replacement(at, at + 1, "#")) };
  yield* escapes(r, declaration);
  yield* quotes(declaration, at);
  if (at > length) return;
  const afterToken = spaceBefore(declaration, at);
  yield { fix: fix("evident", "add a space", insertion(at, " ")) };
  if (declaration[afterToken - 1] === ")")
    yield {
      fix: fix(
        evidentIf(declaration[afterToken] !== "+"),
        'write ")*"',
        replacement(afterToken, afterToken + Number("+?".includes(declaration[afterToken])), "*"),
      ),
    };
  const reference = /%([^\s%]+)$/.exec(declaration.slice(Math.max(0, at - 200), at))?.[1] ?? "";
  if (r.p.dtd?.declarations.parameter.has(reference) === true)
    yield { fix: fix("evident", 'add ";"', insertion(at, ";")) };
  yield { fix: fix("likely", 'add ")"', insertion(afterToken, ")")) };
  yield { fix: fix("likely", 'add ")*"', insertion(afterToken, ")*")) };
}

function* keyword({ speller }: Recovery, declaration: string, at: number): Iterable<Mend> {
  const before = /#?\w*$/.exec(declaration.slice(Math.max(0, at - 20), at))?.[0] ?? "";
  const [start, word] = [at - before.length, before + (matchAt(/#?\w{0,20}/y, declaration, at)?.[0] ?? "")];
  const miss = speller.nearMiss(word, word.startsWith("#") ? KEYWORDS.filter((each) => each[0] === "#") : KEYWORDS);
  if (miss === null || word === "" || KEYWORDS.includes(word)) return;
  for (const name of miss.names) {
    const cause = { message: `${quote(word)} is no keyword; did you mean ${name}?`, start, end: start + word.length };
    const isCertain = miss.names.length === 1 && (miss.distance === 0 || name === `#${word}`);
    yield { fix: fix(evidentIf(isCertain), `write ${name}`, replacement(start, cause.end, name)), cause };
  }
}

function* escapes({ p }: Recovery, declaration: string): Iterable<Mend> {
  const isAttlist = declaration.startsWith("<!ATTLIST");
  const edits: Edit[] = [];
  let isCertain = true;
  for (const { 0: literal, index: offset } of declaration.matchAll(LITERALS)) {
    for (const match of literal.matchAll(UNESCAPED)) {
      const [found, general, parameter] = match as (string | undefined)[] as [string, string?, string?];
      if (found[0] === (isAttlist ? "%" : "<") || edits.length === MAX_EDITS) continue;
      const start = offset + match.index;
      if (parameter !== undefined && p.dtd?.declarations.parameter.has(parameter) === true) return;
      const mayBeEntity =
        general !== undefined &&
        !general.endsWith("=") &&
        (general.length > 1 || p.dtd?.declarations.general.has(general) === true);
      isCertain &&= !mayBeEntity && parameter === undefined && literal[match.index + 1] !== "#";
      const reference = matchAt(REFERENCE_WITHOUT_END, literal, match.index)?.[0];
      const escape = { "&": "&amp;", "%": "&#37;" }[found[0]] ?? "&lt;";
      edits.push(
        reference === undefined ? replacement(start, start + 1, escape) : insertion(start + reference.length, ";"),
      );
    }
  }
  if (edits.length > 0) yield { fix: fix(evidentIf(isCertain), `write "${edits[0].text}"`, ...edits) };
}

/** Whether a bare word can only be a value: an identifier, a fixed or listed default, or a number. Any other may be a note. */
function isEvidentValue(declaration: string, start: number, end: number): boolean {
  const [before, word] = [declaration.slice(Math.max(0, start - 2000), start), declaration.slice(start, end)];
  const listed = /\(([^()]*)\)\s*$/.exec(before)?.[1].split("|") ?? [];
  const isIntroduced = /(?:SYSTEM|#FIXED)\s+$/.test(before) || /^[\d.]+$/.test(word);
  return !/[\s%]/.test(word) && (isIntroduced || listed.some((each: string): boolean => each.trim() === word));
}

function* quotes(declaration: string, at: number): Iterable<Mend> {
  const name = matchAt(DECLARED_NAME, declaration, 0)?.[1];
  const isEntity = declaration.startsWith("<!ENTITY") && !/\s(SYSTEM|PUBLIC)\s/.test(declaration);
  const subject =
    name === undefined
      ? "this value"
      : isEntity
        ? `the value of the entity ${quote(name)}`
        : `a value in the declaration of ${quote(name)}`;
  const last = spaceBefore(declaration, declaration.length - 1);
  const mend = (problem: string, start: number, end: number, made: DraftFix): Mend => ({
    fix: made,
    cause: { message: `${subject} ${problem}`, start, end },
  });

  const curly = [...declaration.matchAll(IN_CURLY_QUOTES)]
    .filter((match: RegExpExecArray): boolean => match.at(1) !== undefined)
    .slice(0, MAX_EDITS);
  if (curly.length > 0) {
    const edits = curly.flatMap(({ 0: whole, index }) =>
      [index, index + whole.length - 1].map((each: number): Edit => replacement(each, each + 1, '"')),
    );
    yield mend(
      "needs straight quotes",
      edits[0].start,
      edits[1].end,
      fix("evident", "write straight quotes", ...edits),
    );
  }
  const odd = [...declaration.matchAll(QUOTES)].filter(({ 0: found }: RegExpExecArray): boolean => found.length === 1);
  const straight = odd.filter(({ 0: found }: RegExpExecArray): boolean => `"'`.includes(found));
  const open = straight.at(0)?.index;
  if (open === undefined || open > at || (open > 0 && !/\s/.test(declaration[open - 1]))) {
    const close = straight.findLast(
      ({ index }: RegExpExecArray): boolean => index >= at && (isEntity || index === open),
    );
    if (close !== undefined)
      yield mend(
        "has no opening quote",
        at,
        close.index + 1,
        fix("evident", "open the value", insertion(at, close[0])),
      );
    const end = isEntity ? last : at + (matchAt(/[^\s>[]*/y, declaration, at)?.[0].length ?? 0);
    // A word in capitals may be a misspelled keyword.
    const isValue = end > at && end <= last && !/^(#|\(|\W?[A-Z]{3,}\b)/.test(declaration.slice(at, end));
    if (isValue)
      yield mend(
        "needs quotes around it",
        at,
        end,
        fix(
          evidentIf(isEvidentValue(declaration, at, end)),
          "put it in quotes",
          insertion(at, '"'),
          insertion(end, '"'),
        ),
      );
    return;
  }
  const mark = declaration[open];
  const rest = declaration.slice(open + 1, last);
  const [beforeNext, endOfLine, endOfWord] = [/\s+["']/, /[ \t]*[\r\n]/, /\s/].map(
    (stop: RegExp): number => open + 1 + rest.search(stop),
  );
  const ends = isEntity
    ? [last]
    : declaration.startsWith("<!ATTLIST")
      ? [endOfLine, last, endOfWord]
      : [beforeNext, endOfLine, last];
  for (const end of new Set(ends.filter((each: number): boolean => each > open))) {
    const value = declaration.slice(open + 1, end);
    const isOtherQuote = odd.length === 2 && odd[1].index === end - 1;
    const isCertain =
      !value.includes("<") &&
      (!declaration.startsWith("<!ATTLIST") || !/\s/.test(value)) &&
      !(isOtherQuote && /['’]$/.test(value));
    yield mend(
      "has no closing quote",
      open,
      end,
      fix(evidentIf(isCertain), "close the value", replacement(end - Number(isOtherQuote), end, mark)),
    );
  }
  const inner = [...declaration.slice(open + 1, declaration.lastIndexOf(mark)).matchAll(new RegExp(mark, "g"))].slice(
    0,
    MAX_EDITS,
  );
  if (inner.length === 0) return;
  // In an entity, the reference is replaced at once, so that quotes in markup stay quotes.
  const reference = isEntity ? `&#${mark.charCodeAt(0)};` : mark === '"' ? "&quot;" : "&apos;";
  const edits = inner.map(({ index }: RegExpExecArray): Edit =>
    replacement(open + 1 + index, open + 2 + index, reference),
  );
  const isCertain = isEntity && !declaration.includes(mark + mark) && (inner.length % 2 === 0 || mark === "'");
  yield mend(
    `ends too early at this quote; write ${reference} for a quote inside it`,
    edits[0].start,
    edits[0].end,
    fix(evidentIf(isCertain), `write ${reference}`, ...edits),
  );
}
