import { type Edit, insertion, replacement } from "../../../base/text/edits";
import { indentAt, matchAt, spaceAfter, spaceBefore } from "../../../base/text/layout";
import { Per } from "../../../base/text/work";
import { type Child, TEXT } from "../../../tree/children";
import { Kind } from "../../../tree/rows";
import type { Level } from "./missing-end-search";
import type { Recovery } from "../recovery";
import { holdsText, indentOf, isInline } from "../evidence/children";

/** In running text, an element is tried with up to this many words. */
const MAX_WORDS = 12;
const LONGEST_PHRASE = 200;
/** An end tag that has been escaped, or typed with other brackets, at the end of a text. */
const MANGLED_END_TAG = /(?:&lt;|[＜‹[]) ?[/／]([\w:.-]+) ?(?:&gt;|[>＞›\]])(?=\s*$)/;

/** Where a missing end tag goes. */
export interface Place {
  readonly edit: Edit;
  /** Whether no text, white space that matters or comment could as well be on its other side. */
  readonly isCertain: boolean;
}

/** For an element that ends after the head of its children. Null if that is inside an entity. */
export function placeOfEndTag(r: Recovery, parent: string, level: Level): Place | null {
  const { table, models, p } = r;
  const { text } = p;
  const { row, name, head, tail } = level;
  const contentStart = table.startTag(row).end;
  const last = head.at(-1);
  if (last === undefined) {
    // A next tag of the same name may be the end tag, with its "/" amiss.
    const mayEnd = (next: Child): boolean => next.name === name && table.afterAttributes(next.row) === next.row + 1;
    const model = models.of(name);
    const holdsNothing = matchAt(model.allows(TEXT) ? /<[^!?]/y : /\s*<[^!?]/y, text, contentStart) !== null;
    const isCertain = (model.isEmpty || holdsNothing) && !tail.slice(0, 1).some(mayEnd);
    return text[contentStart - 1] === ">"
      ? { edit: replacement(contentStart - 1, contentStart, "/>"), isCertain }
      : null;
  }
  const { source, end: lastEnd } = table.endPoint(last.last);
  if (source !== p.input.file || (tail.length > 0 && table.start(tail[0].row) < table.end(last.last))) return null;
  const endTag = `</${name}>`;
  const lastText =
    last.name === TEXT ? text.slice(Math.max(table.startPoint(last.row).start, lastEnd - LONGEST_PHRASE), lastEnd) : "";
  const mangled = MANGLED_END_TAG.exec(lastText);
  if (mangled?.[1] === name) {
    const start = lastEnd - lastText.length + mangled.index;
    return { edit: replacement(start, start + mangled[0].length, endTag), isCertain: false };
  }
  const parentHasText = holdsText(r, parent);
  const inText = last.name === TEXT && isInline(r, row, parent) ? endOfPhrase(r, level, lastEnd) : null;
  if (inText !== null) return { edit: insertion(inText, endTag), isCertain: false };

  const afterComments = endOfOwnComments(r, level, lastEnd);
  const contentEnd = spaceBefore(text, afterComments ?? lastEnd, contentStart);
  const space = text.slice(contentEnd, spaceAfter(text, contentEnd));
  r.faults.work?.spend(space.length, Per.CharacterAhead);
  const { edit, isCertain } = inSpace(text, level, table.tagName(row).start, contentStart, contentEnd, space);
  const spaceMatters =
    (models.of(name).isStrict ? models.of(name).allows(TEXT) : head.some((each) => each.name === TEXT)) ||
    parentHasText;
  const isSharp = parentHasText ? last.name !== TEXT && space === "" : isCertain || !spaceMatters;
  return { edit, isCertain: isSharp && afterComments === null && !lastText.includes(`/${name}`) };
}

/** The place in the white space after the content, laid out as the start tag is. */
function inSpace(
  text: string,
  { name }: Level,
  start: number,
  contentStart: number,
  contentEnd: number,
  space: string,
): Place {
  const endTag = `</${name}>`;
  const [lineEnd] = /\r\n?|\n/.exec(space) ?? [null];
  if (lineEnd === null) return { edit: insertion(contentEnd + space.length, endTag), isCertain: space === "" };
  const lines = space.split(lineEnd, 4);
  const endOfLine = (index: number): number => contentEnd + lines.slice(0, index + 1).join(lineEnd).length;
  const indent = indentAt(text, start);
  if (matchAt(/[ \t]*[\r\n]/y, text, contentStart) === null)
    return { edit: insertion(endOfLine(0), endTag), isCertain: lines.length === 2 };
  // What is left of the line that had the end tag.
  const blank = lines.slice(0, -1).indexOf(indent ?? "", 1);
  if (blank > 0) return { edit: insertion(endOfLine(blank), endTag), isCertain: indent !== null && lines.length === 3 };
  return { edit: insertion(endOfLine(0), lineEnd + (indent ?? "") + endTag), isCertain: false };
}

/** Null if no comment or instruction follows the head. Otherwise the end of those that are indented as content. */
function endOfOwnComments(r: Recovery, { row, head, tail }: Level, lastEnd: number): number | null {
  const { table } = r;
  const last = head[head.length - 1];
  const own = indentOf(r, row) ?? Infinity;
  let end: number | null = null;
  for (
    let next = table.after(last.last);
    next < (tail.at(0)?.row ?? table.after(row)) && table.kind(next) !== Kind.Element;
    next++
  ) {
    if (table.kind(next) === Kind.Text) continue;
    const indent = indentOf(r, next);
    if (indent === null ? last.name === TEXT : indent <= own) return end ?? lastEnd;
    end = table.endPoint(next).source === r.p.input.file ? table.endPoint(next).end : lastEnd;
  }
  return end;
}

/** In running text: after words that such an element has elsewhere, after one if it never has more, or else before a bracket that it did not open. */
function endOfPhrase({ p, table, ahead, survey }: Recovery, { name, head }: Level, lastEnd: number): number | null {
  const { source, start } = table.startPoint(head[head.length - 1].row);
  if (source !== p.input.file) return null;
  const [phrase] = /^[^<]*/.exec(p.text.slice(start, Math.min(lastEnd, start + LONGEST_PHRASE))) ?? [""];
  const stops = [...phrase.matchAll(/(?<=[^\s&#])(?=\s|$|[,.:)\]-]|(?<!&#?\w+);)/g)].slice(0, MAX_WORDS);
  const known = stops.findLast(({ index }: RegExpExecArray) =>
    ahead.isNear(p.text, start, `>${phrase.slice(0, index)}</${name}>`),
  );
  const word = survey.holdsOneWord(name) ? /^[^\s&]+?(?=[,.:;)\]]*(?:\s|$))/.exec(phrase)?.[0].length : undefined;
  const stop =
    known?.index ?? word ?? /^(?:[^()[\];&]|&#?\w+;|\([^()]*\)|\[[^[\]]*\])+(?=[)\];])/.exec(phrase)?.[0].length;
  return stop === undefined ? null : start + stop;
}
