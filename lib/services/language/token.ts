import type { Edition } from "../../base/characters/characters";
import { nmtokenEnd } from "../../base/characters/names";
import { isSpace, matchAt, spaceAfter } from "../../base/text/layout";
import { splitsPair } from "../../base/text/source";
import type { ParsedFile } from "./file";
import { nameAt, type Range, type StartTag, startTagAt, type Word, type WrittenValue } from "./tags";

/** The word at the cursor, which may be empty, and what it is by its place. */
export type Token = Word &
  (
    | { readonly kind: "text" }
    | { readonly kind: "end-tag" }
    | { readonly kind: "parameter-entity" }
    | { readonly kind: "entity"; readonly isInValue: boolean }
    | { readonly kind: "start-tag"; readonly tag: StartTag }
    | { readonly kind: "attribute"; readonly tag: StartTag; readonly hasValue: boolean }
    | { readonly kind: "value"; readonly tag: StartTag; readonly attribute: string; readonly value: WrittenValue }
    /** `subject` is the first name in the declaration. */
    | { readonly kind: "declaration"; readonly keyword: string; readonly subject: Word }
  );

export type TokenOf<Kind extends Token["kind"]> = Token & { readonly kind: Kind };

const OPENER = /<(?:!--|!\[CDATA\[|\?|!(?=[A-Z]))/g;
const CLOSERS: Readonly<Record<string, string | undefined>> = { "<!--": "-->", "<![CDATA[": "]]>", "<?": "?>" };
/** No more of a word than this counts as being before the cursor. */
const LONGEST_WORD = 1000;

/** Null in a comment, a CDATA section or an instruction, and where a tag has no room for a word. */
export function tokenAt({ source: { text }, isDtd, edition }: ParsedFile, offset: number): Token | null {
  const word = wordAt(text, offset, edition);
  const { around, after } = otherMarkup(text, offset);
  const sigil = text[word.start - 1];
  if (around !== null && !around.isDeclaration) return null;
  if (sigil === "%" && (around !== null || isDtd || text[word.end] === ";"))
    return { ...word, kind: "parameter-entity" };
  if (around !== null)
    return sigil === "&" ? { ...word, kind: "entity", isInValue: false } : inDeclaration(text, around, word, edition);
  if (isDtd) return null;

  const opening = offset === 0 ? -1 : text.lastIndexOf("<", offset - 1);
  if (opening >= after && text[opening + 1] === "/") {
    if (offset === opening + 1) return null;
    if (word.start === opening + "</".length) return { ...word, kind: "end-tag" };
    if (!/[^\s]\s*>|^\/\s/.test(text.slice(opening + 1, offset))) return null;
  } else if (opening >= after) {
    const tag = startTagAt(text, opening, edition);
    if (offset < tag.end || (offset === tag.end && !tag.isComplete)) return inStartTag(text, tag, word, offset);
  }
  return sigil === "&" ? { ...word, kind: "entity", isInValue: false } : { ...word, kind: "text" };
}

function inStartTag(text: string, tag: StartTag, word: Word, offset: number): Token | null {
  const has = ({ start, end }: Range): boolean => start <= offset && offset <= end;
  if (has(tag.name)) return { ...tag.name, kind: "start-tag", tag };
  for (const { name, value } of tag.attributes) {
    if (offset === name.start && !isSpace(text[offset - 1])) return null;
    if (has(name)) return { ...name, kind: "attribute", tag, hasValue: value !== null };
    if (value === null || offset < name.start || offset > value.end) continue;
    if (!has(value)) return null;
    if (text[word.start - 1] === "&") return { ...word, kind: "entity", isInValue: true };
    return { ...word, kind: "value", tag, attribute: name.text, value };
  }
  return isSpace(text[offset - 1]) ? { ...word, kind: "attribute", tag, hasValue: false } : null;
}

function inDeclaration(text: string, { start }: Range, word: Word, edition: Edition): Token {
  const keyword = nameAt(text, start + "<!".length, edition);
  const next = spaceAfter(text, keyword.end);
  const subject = nameAt(text, matchAt(/%\s/y, text, next) === null ? next : spaceAfter(text, next + 1), edition);
  const isParameter = subject.start > next;
  if (isParameter && word.start === subject.start) return { ...word, kind: "parameter-entity" };
  return { ...word, kind: "declaration", keyword: keyword.text, subject };
}

function wordAt(text: string, offset: number, edition: Edition): Word {
  let start = splitsPair(text, offset) ? offset - 1 : offset;
  while (start > 0 && offset - start < LONGEST_WORD) {
    const previous = start - (splitsPair(text, start - 1) ? 2 : 1);
    if (nmtokenEnd(text.slice(previous, start), 0, edition) === 0) break;
    start = previous;
  }
  const end = Math.max(offset, nmtokenEnd(text, start, edition));
  return { start, end, text: text.slice(start, end) };
}

/** A comment, a CDATA section, an instruction or a declaration. */
interface OtherMarkup extends Range {
  readonly isDeclaration: boolean;
}

/** The one that has `offset` in it, and where the last one before that ends. In these, "<" starts no tag. */
function otherMarkup(text: string, offset: number): { around: OtherMarkup | null; after: number } {
  const missing = new Set<string>();
  for (let after = 0; ;) {
    const opener = matchAt(OPENER, text, after);
    if (opener === null || opener.index >= offset) return { around: null, after };
    const [start, inside] = [opener.index, opener.index + opener[0].length];
    const closer = CLOSERS[opener[0]];
    const [end, isClosed] = closer === undefined ? declarationEnd(text, inside) : endOf(text, inside, closer, missing);
    if (offset < end || (offset === end && !isClosed))
      return { around: { start, end, isDeclaration: closer === undefined }, after };
    after = end;
  }
}

type End = readonly [offset: number, isClosed: boolean];

/** What is never closed is being typed, and ends with its line. `missing` keeps that from being found out again. */
function endOf(text: string, from: number, closer: string, missing: Set<string>): End {
  const index = missing.has(closer) ? -1 : text.indexOf(closer, from);
  if (index >= 0) return [index + closer.length, true];
  missing.add(closer);
  return [matchAt(/[\r\n]/g, text, from)?.index ?? text.length, false];
}

/** That of a DOCTYPE is at its "[". */
function declarationEnd(text: string, from: number): End {
  for (let at = from; ;) {
    const next = matchAt(/["'<>[]/g, text, at);
    if (next === null || next[0] === "<") return [next?.index ?? text.length, false];
    if (next[0] === ">" || next[0] === "[") return [next.index + 1, true];
    at = Math.max(next.index, text.indexOf(next[0], next.index + 1)) + 1;
  }
}
