import { type Edit, insertion, replacement } from "../../../base/text/edits";
import { indentAt, spaceAfter, spaceBefore } from "../../../base/text/whitespace";
import { Per } from "../../../base/work-budget";
import { TEXT } from "../../../tree/children";
import { Kind } from "../../../tree/rows";
import { includesChild } from "../evidence/children";
import type { ParsedNode } from "../evidence/parsed-node";
import { matchesAt } from "../patterns";
import type { Recovery } from "../recovery";
import type { Split } from "./missing-end-costs";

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
export function placeOfEndTag(r: Recovery, split: Split): EndTagPlace | null {
  const { table, text } = r;
  const { element, head, tail } = split;
  const { name, model } = element;
  const last = head.at(-1);
  if (last === undefined) return placeOfSlash(r, split);
  const { source, end: headEnd } = last.endPoint;
  if (source !== r.p.input.file || (tail.length > 0 && table.start(tail[0].row) < table.end(last.last))) return null;
  const endTag = `</${name}>`;
  const endsInText = last.name === TEXT;
  const textStart = endsInText ? Math.max(table.startPoint(last.row).start, headEnd - MAX_PHRASE_LENGTH) : headEnd;
  const lastText = text.slice(textStart, headEnd);
  const mangled = MANGLED_END_TAG.exec(lastText);
  if (mangled?.[1] === name) {
    const start = headEnd - lastText.length + mangled.index;
    return { edit: replacement(start, start + mangled[0].length, endTag), isCertain: false };
  }
  const phraseEnd = endsInText && element.isInline ? endOfPhrase(r, name, last) : null;
  if (phraseEnd !== null) return { edit: insertion(phraseEnd, endTag), isCertain: false };

  const commentsEnd = endOfOwnComments(r, split, last);
  const contentEnd = spaceBefore(text, commentsEnd ?? headEnd, element.startTag.end);
  const space = text.slice(contentEnd, spaceAfter(text, contentEnd));
  r.faults.work?.spend(space.length, Per.CharacterAhead);
  const [spaceBeforeTag, newLine, isCertain] = placeInSpace(text, element, space);
  const spaceMatters = model.isStrict ? model.allows(TEXT) : includesChild(head, TEXT);
  const isSpaceSettled = element.parent.holdsText ? !endsInText && space === "" : isCertain || !spaceMatters;
  return {
    edit: insertion(contentEnd + spaceBeforeTag.length, newLine + endTag),
    isCertain: isSpaceSettled && commentsEnd === null && !lastText.includes(`/${name}`),
  };
}

/** An element without children of its own gets an empty-element tag. */
function placeOfSlash({ text }: Recovery, { element: { name, model, startTag }, tail }: Split): EndTagPlace | null {
  const { end } = startTag;
  if (text[end - 1] !== ">") return null;
  const isBeforeTag = matchesAt(model.allows(TEXT) ? /<[^!?]/y : /\s*<[^!?]/y, text, end);
  // A next tag of the same name may be the end tag, with its "/" missing or misplaced.
  const isBeforeNamesake = tail.at(0)?.name === name && tail[0].attributeCount === 0;
  return { edit: replacement(end - 1, end, "/>"), isCertain: (model.isEmpty || isBeforeTag) && !isBeforeNamesake };
}

/**
 * Lays the end tag out like the start tag. Returns the part of the `space` after the content that comes before it, and
 * the space to add there.
 */
function placeInSpace(
  text: string,
  { startTag, model }: ParsedNode,
  space: string,
): [before: string, added: string, isCertain: boolean] {
  const lineEnd = /\r\n?|\n/.exec(space)?.[0];
  if (lineEnd === undefined) return [space, "", space === ""];
  const lines = space.split(lineEnd, 4);
  // Spaces at the end of the line may have stood on either side of the end tag. A field seldom ends with them.
  if (!matchesAt(/[ \t]*[\r\n]/y, text, startTag.end))
    return [model.type.isTextOnly ? "" : lines[0], "", lines.length === 2 && lines[0] === ""];
  const indent = indentAt(text, startTag.start);
  // A line with only the element's indentation is what is left of the line that had the end tag.
  const emptied = lines.slice(0, -1).indexOf(indent ?? "", 1);
  if (emptied > 0) return [lines.slice(0, emptied + 1).join(lineEnd), "", indent !== null && lines.length === 3];
  return [lines[0], lineEnd + (indent ?? ""), false];
}

/**
 * Returns the end of the comments and instructions after the head that are indented as content. Null if none follow.
 */
function endOfOwnComments(r: Recovery, { element, tail }: Split, last: ParsedNode): number | null {
  const { table } = r;
  const headEnd = last.endPoint.end;
  const tailStart = tail.at(0)?.row ?? table.after(element.row);
  let end: number | null = null;
  for (let next = table.after(last.last); next < tailStart && table.kind(next) !== Kind.Element; next++) {
    if (table.kind(next) === Kind.Text) continue;
    const { indent, endPoint } = r.node(next);
    if (indent === null ? last.name === TEXT : indent <= (element.indent ?? Infinity)) return end ?? headEnd;
    end = endPoint.source === r.p.input.file ? endPoint.end : headEnd;
  }
  return end;
}

/**
 * An inline element ends after words that such an element holds elsewhere, after one word if it never holds more, or
 * else with the first clause.
 */
function endOfPhrase({ p, text, table, ahead, survey }: Recovery, name: string, last: ParsedNode): number | null {
  const { source, start } = table.startPoint(last.row);
  if (source !== p.input.file) return null;
  const [phrase] = text.slice(start, Math.min(last.endPoint.end, start + MAX_PHRASE_LENGTH)).split("<", 1);
  const wordEnds = [...phrase.matchAll(ENDS_OF_WORDS)].slice(0, MAX_WORDS);
  const known = wordEnds.findLast(({ index }) => ahead.occursNear(text, start, `>${phrase.slice(0, index)}</${name}>`));
  const wordLength = survey.alwaysHoldsOneWord(name) ? FIRST_WORD.exec(phrase)?.[0].length : undefined;
  const length = known?.index ?? wordLength ?? FIRST_CLAUSE.exec(phrase)?.[0].length;
  return length === undefined ? null : start + length;
}
