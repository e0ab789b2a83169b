import { type Edit, insertion, replacement } from "../../../base/text/edits";
import { indentAt, spaceAfter, spaceBefore } from "../../../base/text/whitespace";
import { Per } from "../../../base/work-budget";
import { TEXT } from "../../../tree/children";
import { Kind } from "../../../tree/rows";
import { attributeCount, holdsText, includesChild, isInline } from "../evidence/children";
import { indentOf } from "../evidence/layout";
import { matchesAt } from "../patterns";
import type { Recovery } from "../recovery";
import type { SplitElement } from "./missing-end-costs";

/** An inline element is tried with up to this many words and characters. */
const MAX_WORDS = 12;
const MAX_PHRASE_LENGTH = 200;
/** An end tag that has been escaped, or typed with other brackets, at the end of a text. */
const MANGLED_END_TAG = /(?:&lt;|[＜‹[]) ?[/／]([\w:.-]+) ?(?:&gt;|[>＞›\]])(?=\s*$)/;
const ENDS_OF_WORDS = /(?<=[^\s&#])(?=\s|$|[,.:)\]-]|(?<!&#?\w+);)/g;
const FIRST_WORD = /^[^\s&]+?(?=[,.:;)\]]*(?:\s|$))/;
/** Text up to a semicolon, or up to a closing bracket that the text has not opened. */
const FIRST_CLAUSE = /^(?:[^()[\];&]|&#?\w+;|\([^()]*\)|\[[^[\]]*\])+(?=[)\];])/;

export interface EndTagPlace {
  readonly edit: Edit;
  /** False if a text, significant white space or a comment could as well be on the other side of the end tag. */
  readonly isCertain: boolean;
}

/** Finds the exact place for the end tag after an element's head. Returns null if that place is inside an entity. */
export function placeOfEndTag(r: Recovery, parent: string, element: SplitElement): EndTagPlace | null {
  const { table, models, p } = r;
  const { text } = p;
  const { row, name, head, tail } = element;
  const last = head.at(-1);
  if (last === undefined) return placeOfSlash(r, element);
  const { source, end: headEnd } = table.endPoint(last.last);
  if (source !== p.input.file || (tail.length > 0 && table.start(tail[0].row) < table.end(last.last))) return null;
  const endTag = `</${name}>`;
  const textStart =
    last.name === TEXT ? Math.max(table.startPoint(last.row).start, headEnd - MAX_PHRASE_LENGTH) : headEnd;
  const lastText = text.slice(textStart, headEnd);
  const mangled = MANGLED_END_TAG.exec(lastText);
  if (mangled?.[1] === name) {
    const start = headEnd - lastText.length + mangled.index;
    return { edit: replacement(start, start + mangled[0].length, endTag), isCertain: false };
  }
  const parentHoldsText = holdsText(r, parent);
  const phraseEnd = last.name === TEXT && isInline(r, row, parent) ? endOfPhrase(r, name, last.row, headEnd) : null;
  if (phraseEnd !== null) return { edit: insertion(phraseEnd, endTag), isCertain: false };

  const commentsEnd = endOfOwnComments(r, element, headEnd);
  const contentEnd = spaceBefore(text, commentsEnd ?? headEnd, table.startTag(row).end);
  const space = text.slice(contentEnd, spaceAfter(text, contentEnd));
  r.faults.work?.spend(space.length, Per.CharacterAhead);
  const { edit, isCertain } = placeInSpace(r, element, contentEnd, space);
  const model = models.of(name);
  const spaceMatters = model.isStrict ? model.allows(TEXT) : includesChild(head, TEXT);
  const isSpaceSettled = parentHoldsText ? last.name !== TEXT && space === "" : isCertain || !spaceMatters;
  return { edit, isCertain: isSpaceSettled && commentsEnd === null && !lastText.includes(`/${name}`) };
}

/** An element without children of its own gets an empty-element tag. */
function placeOfSlash(r: Recovery, { row, name, tail }: SplitElement): EndTagPlace | null {
  const { text } = r.p;
  const { end } = r.table.startTag(row);
  if (text[end - 1] !== ">") return null;
  const model = r.models.of(name);
  const isBeforeTag = matchesAt(model.allows(TEXT) ? /<[^!?]/y : /\s*<[^!?]/y, text, end);
  // A next tag of the same name may be the end tag, with its "/" missing or misplaced.
  const isBeforeNamesake = tail.at(0)?.name === name && attributeCount(r, tail[0].row) === 0;
  return { edit: replacement(end - 1, end, "/>"), isCertain: (model.isEmpty || isBeforeTag) && !isBeforeNamesake };
}

/** Chooses the place in the `space` after the content, so that the end tag is laid out like the start tag. */
function placeInSpace(r: Recovery, { row, name }: SplitElement, contentEnd: number, space: string): EndTagPlace {
  const { p, table } = r;
  const endTag = `</${name}>`;
  const [lineEnd] = /\r\n?|\n/.exec(space) ?? [null];
  if (lineEnd === null) return { edit: insertion(contentEnd + space.length, endTag), isCertain: space === "" };
  const lines = space.split(lineEnd, 4);
  const endOfLine = (index: number): number => contentEnd + lines.slice(0, index + 1).join(lineEnd).length;
  const startsWithLineEnd = matchesAt(/[ \t]*[\r\n]/y, p.text, table.startTag(row).end);
  if (!startsWithLineEnd) return { edit: insertion(endOfLine(0), endTag), isCertain: lines.length === 2 };
  const indent = indentAt(p.text, table.tagName(row).start);
  // A line with only the element's indentation is what is left of the line that had the end tag.
  const emptied = lines.slice(0, -1).indexOf(indent ?? "", 1);
  if (emptied > 0)
    return { edit: insertion(endOfLine(emptied), endTag), isCertain: indent !== null && lines.length === 3 };
  return { edit: insertion(endOfLine(0), lineEnd + (indent ?? "") + endTag), isCertain: false };
}

/** Returns the end of the comments and instructions after the head that are indented as content. Null if none follow. */
function endOfOwnComments(r: Recovery, { row, head, tail }: SplitElement, headEnd: number): number | null {
  const { table } = r;
  const last = head[head.length - 1];
  const ownIndent = indentOf(r, row) ?? Infinity;
  const tailStart = tail.at(0)?.row ?? table.after(row);
  let end: number | null = null;
  for (let next = table.after(last.last); next < tailStart && table.kind(next) !== Kind.Element; next++) {
    if (table.kind(next) === Kind.Text) continue;
    const indent = indentOf(r, next);
    if (indent === null ? last.name === TEXT : indent <= ownIndent) return end ?? headEnd;
    end = table.endPoint(next).source === r.p.input.file ? table.endPoint(next).end : headEnd;
  }
  return end;
}

/**
 * An inline element ends after words that such an element holds elsewhere, after one word if it never holds more, or
 * else with the first clause.
 */
function endOfPhrase(r: Recovery, name: string, textRow: number, textEnd: number): number | null {
  const { p, table, ahead, survey } = r;
  const { source, start } = table.startPoint(textRow);
  if (source !== p.input.file) return null;
  const [phrase] = p.text.slice(start, Math.min(textEnd, start + MAX_PHRASE_LENGTH)).split("<", 1);
  const wordEnds = [...phrase.matchAll(ENDS_OF_WORDS)].slice(0, MAX_WORDS);
  const known = wordEnds.findLast(({ index }) =>
    ahead.occursNear(p.text, start, `>${phrase.slice(0, index)}</${name}>`),
  );
  const wordLength = survey.alwaysHoldsOneWord(name) ? FIRST_WORD.exec(phrase)?.[0].length : undefined;
  const length = known?.index ?? wordLength ?? FIRST_CLAUSE.exec(phrase)?.[0].length;
  return length === undefined ? null : start + length;
}
