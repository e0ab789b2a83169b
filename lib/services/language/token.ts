import type { Edition } from "../../base/characters/characters";
import { nmtokenEnd } from "../../base/characters/names";
import { MarkupScanner, type MarkupToken } from "../../base/markup/scanner";
import { splitsSurrogatePair } from "../../base/text/source";
import { isSpace, matchAt, spaceAfter } from "../../base/text/whitespace";
import type { AttributeUse } from "../../schema/schema";
import { attributesOf, type ParsedFile, typeAt } from "./file";
import { nameAt, type OffsetRange, type PartialStartTag, type PartialValue, startTagAt, type Word } from "./tags";

/** The word at the cursor, which may be empty, with the role that its place gives it. */
export type Token = Word &
  Readonly<
    | { kind: "text" | "end-tag" }
    | { kind: "parameter-entity" }
    | { kind: "entity"; isInValue: boolean }
    | { kind: "start-tag"; tag: PartialStartTag }
    | { kind: "attribute"; tag: PartialStartTag; declared: ReturnType<typeof attributesOf>; hasValue: boolean }
    | { kind: "value"; tag: PartialStartTag; use: AttributeUse; value: PartialValue }
    /** `subject` is the first name in the declaration. */
    | { kind: "declaration"; keyword: string; subject: Word }
  >;

export type TokenOf<Kind extends Token["kind"]> = Token & { readonly kind: Kind };

/** The markup in which a "<" starts no tag. */
const NON_TAGS = new MarkupScanner(["comment", "cdata", "instruction", "declaration"], "line-end");
/** The start of a word is looked for at most this far before the cursor. */
const MAX_WORD_LENGTH = 1000;

/**
 * Tells from the text what the cursor is in, since the tree leaves out what is half typed. Returns null in a comment, a
 * CDATA section or an instruction, in the value of an undeclared attribute, and where no word can stand in a tag.
 */
export function tokenAt(file: ParsedFile, offset: number): Token | null {
  const { isDtd, edition } = file;
  const { text } = file.source;
  const word = wordAt(text, offset, edition);
  const { enclosing, previousEnd } = nonTagAround(text, offset);
  const sigil = text[word.start - 1];
  if (enclosing !== null && enclosing.kind !== "declaration") return null;
  if (sigil === "%" && (enclosing !== null || isDtd || text[word.end] === ";"))
    return { ...word, kind: "parameter-entity" };
  const entity: Token | null = sigil === "&" ? { ...word, kind: "entity", isInValue: false } : null;
  if (enclosing !== null) return entity ?? tokenInDeclaration(text, enclosing.start, word, edition);
  if (isDtd) return null;

  const tagStart = offset === 0 ? -1 : text.lastIndexOf("<", offset - 1);
  if (tagStart >= previousEnd && text[tagStart + 1] === "/") {
    if (offset === tagStart + 1) return null;
    if (word.start === tagStart + "</".length) return { ...word, kind: "end-tag" };
    const isPastTag = /[^\s]\s*>|^\/\s/.test(text.slice(tagStart + 1, offset));
    if (!isPastTag) return null;
  } else if (tagStart >= previousEnd) {
    const tag = startTagAt(text, tagStart, edition);
    if (offset < tag.end || (offset === tag.end && !tag.isComplete)) return tokenInStartTag(file, tag, word, offset);
  }
  return entity ?? { ...word, kind: "text" };
}

function tokenInStartTag(file: ParsedFile, tag: PartialStartTag, word: Word, offset: number): Token | null {
  const { text } = file.source;
  const hasCursor = ({ start, end }: OffsetRange): boolean => start <= offset && offset <= end;
  if (hasCursor(tag.name)) return { ...tag.name, kind: "start-tag", tag };
  const declared = attributesOf(typeAt(file, tag.name.text, tag.start).type);
  for (const { name, value } of tag.attributes) {
    if (offset === name.start && !isSpace(text[offset - 1])) return null;
    if (hasCursor(name)) return { ...name, kind: "attribute", tag, declared, hasValue: value !== null };
    if (value === null || offset < name.start || offset > value.end) continue;
    if (!hasCursor(value)) return null;
    if (text[word.start - 1] === "&") return { ...word, kind: "entity", isInValue: true };
    const use = declared.get(name.text);
    return use === undefined ? null : { ...word, kind: "value", tag, use, value };
  }
  return isSpace(text[offset - 1]) ? { ...word, kind: "attribute", tag, declared, hasValue: false } : null;
}

function tokenInDeclaration(text: string, start: number, word: Word, edition: Edition): Token {
  const keyword = nameAt(text, start + "<!".length, edition);
  const next = spaceAfter(text, keyword.end);
  const isParameter = matchAt(/%\s/y, text, next) !== null;
  const subject = nameAt(text, isParameter ? spaceAfter(text, next + 1) : next, edition);
  if (isParameter && word.start === subject.start) return { ...word, kind: "parameter-entity" };
  return { ...word, kind: "declaration", keyword: keyword.text, subject };
}

function wordAt(text: string, offset: number, edition: Edition): Word {
  let start = splitsSurrogatePair(text, offset) ? offset - 1 : offset;
  while (start > 0 && offset - start < MAX_WORD_LENGTH) {
    const previous = start - (splitsSurrogatePair(text, start - 1) ? 2 : 1);
    if (nmtokenEnd(text.slice(previous, start), 0, edition) === 0) break;
    start = previous;
  }
  const end = Math.max(offset, nmtokenEnd(text, start, edition));
  return { start, end, text: text.slice(start, end) };
}

/** Returns the markup of `NON_TAGS` that encloses `offset`, and the end of the last such markup before `offset`. */
function nonTagAround(text: string, offset: number): { enclosing: MarkupToken | null; previousEnd: number } {
  let previousEnd = 0;
  for (const markup of NON_TAGS.scan(text)) {
    if (markup.start >= offset) break;
    if (offset < markup.end || (offset === markup.end && !markup.isClosed)) return { enclosing: markup, previousEnd };
    previousEnd = markup.end;
  }
  return { enclosing: null, previousEnd };
}
