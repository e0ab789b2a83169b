import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, endTag, tag } from "../../../base/messages/wording";
import { type Edit, replacement } from "../../../base/text/edits";
import { indentAt, isLineEnd, isSpace } from "../../../base/text/whitespace";
import { type Child, TEXT } from "../../../tree/children";
import { escapeFix, removalFix } from "../common-fixes";
import { attributeCount, holdsText, includesChild } from "../evidence/children";
import { indentOf, indentWidthAt } from "../evidence/layout";
import type { Diagnosis, Recovery } from "../recovery";
import { isDoubledStartTag } from "./missing-end-costs";
import { placeOfEndTag } from "./missing-end-place";
import { type ChainLevel, type MissingEnd, MissingEndSearch } from "./missing-end-search";

/** One diagnostic names at most this many end tags that are missing in one place. */
const MAX_TOGETHER = 4;

/** End tags to insert in one place. The range is the "<" and the name of the innermost element's start tag. */
interface EndTagInsertion extends Pick<Diagnosis, "start" | "end"> {
  /** The innermost first. */
  readonly names: readonly string[];
  readonly edit: Edit;
  readonly isEvident: boolean;
  /** The tag that follows them, if it helps the reader to name it. */
  readonly nextTag: string | null;
}

/**
 * Recovers from an open element that should have ended before the cursor. `others` more elements around it lack their end
 * tags. `isCertain` if nothing else could be at fault.
 */
export function recoverMissingEndTag(
  r: Recovery,
  missing: MissingEnd | null,
  isCertain: boolean,
  others: number,
): void {
  const faults = [endInnermost(r, missing, isCertain && others === 0)];
  for (let left = others; left > 0; left--) {
    // The next element out is part of the same fault, even if the loop stops and the grammar fails again for it.
    r.markContentUncertain();
    const [inner] = faults;
    if (faults.length > 1 || !("names" in inner) || inner.names.length === MAX_TOGETHER) break;
    const outer = endInnermost(r, new MissingEndSearch(r, 1, left === 1 ? "next" : "missing").run(), false);
    if ("names" in outer && outer.edit.start === inner.edit.end) faults[0] = joined(inner, outer);
    else faults.push(outer);
  }
  for (const fault of faults) r.report("names" in fault ? diagnosisOf(r, fault) : fault);
}

function joined(inner: EndTagInsertion, outer: EndTagInsertion): EndTagInsertion {
  const edit = { ...inner.edit, text: inner.edit.text + outer.edit.text };
  return { ...inner, names: [...inner.names, ...outer.names], edit, isEvident: false, nextTag: outer.nextTag };
}

function diagnosisOf(r: Recovery, { names, start, end, edit, isEvident, nextTag }: EndTagInsertion): Diagnosis {
  const problem = `${names.map(tag).join(" and ")} ${names.length === 1 ? "has no end tag" : "have no end tags"}`;
  const title = `add ${names.map(endTag).join("")}`;
  const line = `${isLineEnd(edit.text[0]) ? "after" : "on"} line ${r.lineAt(edit.start)}`;
  const message = `${problem}; ${title}${nextTag === null ? "" : ` before ${nextTag},`} ${line}`;
  const related = { message: isEvident ? "it ends" : "it may end", span: r.p.span(edit.end, edit.end) };
  return { message, start, end, fixes: [fix(evidentIf(isEvident), title, edit)], related, expected: [names[0]] };
}

/** Ends the innermost element as the search has found, and returns what to report. */
function endInnermost(r: Recovery, missing: MissingEnd | null, isCertain: boolean): Diagnosis | EndTagInsertion {
  const { faults } = r;
  if (missing === null) {
    const [name] = r.openNames();
    const start = r.innermostStart;
    r.markContentUncertain();
    r.closeAtCursor();
    r.markContentUncertain();
    const message = `${tag(name)} has no end tag; add ${endTag(name)}`;
    return { message, start, end: start + "<".length + name.length, expected: [name] };
  }
  const { levels, mistypedEnd, isOnlyFit } = missing;
  const { row } = levels[levels.length - 1];
  // Another fault in the element may be what is left of its end tag.
  const isOnlyFault = isCertain && !faults.elements.has(row) && !r.withStrayEndTag.has(row);
  if (missing.misfits > 0) {
    // The start tag may then be the surplus one. Any other misfit would be a misfit in every guess, and is reported.
    faults.elements.add(row);
    faults.hide(r.table.tagName(row));
  }
  if (mistypedEnd === null) return endAfterHead(r, levels, isOnlyFault && (isOnlyFit || isShownByLayout(r, levels)));
  return endAtMistypedTag(r, missing, mistypedEnd, isOnlyFault && (isOnlyFit || endsLeaf(r, levels, mistypedEnd)));
}

/**
 * Without a schema, the place of an end tag is evident if the indentation and the other elements of that name agree on
 * it. The content must also be unusual for the parent, or else the start tag might be surplus.
 */
function isShownByLayout(r: Recovery, levels: readonly ChainLevel[]): boolean {
  const { survey, p } = r;
  const [parent, { row, name, head, tail }] = levels;
  const ownIndent = indentOf(r, row);
  const isUsualIn = (element: string, child: string): boolean => survey.countIn(element, child) > 0;
  if (levels.length > 2 || ownIndent === null || r.models.declares(name) || !isUsualIn(parent.name, name)) return false;
  const isContent = (child: Child): boolean =>
    child.name !== name && isUsualIn(name, child.name) && (indentOf(r, child.row) ?? Infinity) > ownIndent;
  const next = tail.at(0);
  const isNextOutside =
    next === undefined
      ? (indentWidthAt(p.text, p.pos) ?? Infinity) < ownIndent
      : indentOf(r, next.row) === ownIndent && !isUsualIn(name, next.name) && isUsualIn(parent.name, next.name);
  return isNextOutside && head.every(isContent) && head.some((child) => !isUsualIn(parent.name, child.name));
}

/** Without a schema, "<a>text<a>" on one line is evident if the document's other such elements hold text and never nest. */
function endsLeaf(r: Recovery, levels: readonly ChainLevel[], { row, name, tail }: ChainLevel): boolean {
  const { survey, table, p } = r;
  const [parent, { head, row: leaf }] = levels;
  if (levels.length > 2 || survey.countIn(name, TEXT) === 0 || survey.countIn(name, name) > 0) return false;
  const { start, end } = table.startTag(row);
  const isOneLine = !/[\r\n]/.test(p.text.slice(table.startTag(leaf).end, start));
  const startsText = includesChild(tail, TEXT) && !(holdsText(r, parent.name) && /[\s.,;:)]/.test(p.text[end]));
  return head.length === 1 && head[0].name === TEXT && isOneLine && !isSpace(p.text[start - 1]) && !startsText;
}

function endAfterHead(r: Recovery, levels: readonly ChainLevel[], isCertain: boolean): Diagnosis | EndTagInsertion {
  const { p, table } = r;
  const [parent, element] = levels.slice(-2);
  const { row, name, head, tail } = element;
  const { start, end } = table.tagName(row);
  const problem = `${tag(name)} has no end tag`;
  if (levels.length === 2 && isTextInBrackets(r, row, parent.name)) {
    r.closeAtCursor();
    table.closeBefore(row, row + 1, table.start(row));
    table.turnIntoComment(row);
    const message = `${problem}, and seems to be no tag; write "&lt;" for the character "<"`;
    return { message, start, end, fixes: [escapeFix("&lt;", start, start + 1, false)] };
  }
  const doubled = isDoubledStartTag(r, element) ? table.startTag(row) : null;
  const place = placeOfEndTag(r, parent.name, element);
  const offset = place?.edit.end ?? p.pos;
  const last = head.at(-1);
  r.closeAtCursor();
  const tailStart = last === undefined ? table.afterAttributes(row) : table.after(last.last);
  shiftEndTags(r, rowsOfChain(levels), tailStart, offset, offset);

  const expected = [name];
  if (doubled !== null) {
    r.faults.elements.add(row).add(table.parent(row));
    r.faults.hide(table.tagName(row));
    const fixes = [removalFix(p.text, doubled.start, doubled.end)];
    return { message: `${problem}, and another ${tag(name)} follows at once; remove it`, start, end, fixes, expected };
  }
  // An element that is declared EMPTY cannot go on, whatever else is wrong around it.
  const isEvident = place?.isCertain === true && (isCertain || (r.models.of(name).isEmpty && tail.length > 0));
  if (last === undefined) {
    const fixes = place === null ? [] : [fix(evidentIf(isEvident), 'end the tag with "/>"', place.edit)];
    return { message: `${problem}; write <${clip(name)}/> for an empty element`, start, end, fixes, expected };
  }
  if (place === null) return { message: `${problem}; add ${endTag(name)}`, start, end, expected };
  const parentEnd = levels.length > 2 || p.text.startsWith(`</${parent.name}`, p.pos) ? endTag(parent.name) : null;
  const nextTag = tail.length === 0 ? parentEnd : tail[0].name === TEXT ? null : tag(tail[0].name);
  const mayEndInText = last.name === TEXT && holdsText(r, parent.name) && !isCertain;
  return { names: expected, start, end, edit: place.edit, isEvident, nextTag: mayEndInText ? null : nextTag };
}

/** Whether a start tag is really text, as in "List<String>" or "press <Enter>". */
function isTextInBrackets(r: Recovery, element: number, parent: string): boolean {
  const { p, table, models } = r;
  const name = table.name(element);
  const { start } = table.tagName(element);
  if (attributeCount(r, element) > 0 || r.isAlwaysEmpty(name) || !models.of(parent).allows(TEXT)) return false;
  if (models.lacks(name)) return r.isForeignName(name);
  const isTypeArgument = indentAt(p.text, start) === null && /\p{L}/u.test(p.text[start - 1]) && /^\p{Lu}/u.test(name);
  return isTypeArgument && !models.declares(name) && r.survey.count(name) === 0;
}

function endAtMistypedTag(r: Recovery, missing: MissingEnd, { row, name }: ChainLevel, isCertain: boolean): Diagnosis {
  const { table } = r;
  const chain = rowsOfChain(missing.levels);
  const [element] = missing.levels.slice(-1);
  const lacksSlash = missing.shift === 2;
  const { start, end } = table.startTag(row);
  const title = `write ${endTag(name)}`;
  const isEvident = isCertain && lacksSlash && element.head.length > 0;
  const fixes = [fix(evidentIf(isEvident), title, replacement(start, end, `</${name}>`))];
  const related = { message: `${tag(name)} starts`, span: table.startPoint(element.row) };
  r.closeAtCursor();
  if (lacksSlash) {
    r.closeAtCursor();
    shiftEndTags(r, [...chain.slice(1), row], row + 1, start, end);
  }
  table.turnIntoComment(row);
  shiftEndTags(r, chain, row + 1, start, end);
  const message = `this end tag ${lacksSlash ? 'has no "/"' : 'has its "/" at the wrong end'}; ${title}`;
  return { message, start, end, fixes, related, expected: [name] };
}

function rowsOfChain(levels: readonly ChainLevel[]): number[] {
  return levels.slice(1).map(({ row }) => row);
}

/** Gives each element of a chain the end tag of the next. The last ends with the given range, before the row `tailStart`. */
function shiftEndTags(r: Recovery, chain: readonly number[], tailStart: number, start: number, end: number): void {
  const { table, p } = r;
  chain.forEach((row, i) => {
    const inner = chain.at(i + 1);
    const range = inner === undefined ? { start, end } : table.endTag(inner);
    table.closeBefore(row, inner === undefined ? tailStart : table.after(inner), p.input.base + range.end);
    r.setEndTagLength(row, range.end - range.start);
  });
}
