import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { clip, endTag, tag } from "../../../base/messages/wording";
import { type Edit, replacement } from "../../../base/text/edits";
import { isLineEnd, isSpace } from "../../../base/text/whitespace";
import { TEXT } from "../../../tree/children";
import { escapeFix, removalFix } from "../common-fixes";
import { includesChild } from "../evidence/children";
import { indentWidthAt } from "../evidence/layout";
import type { ParsedNode } from "../evidence/parsed-node";
import type { Diagnosis, Recovery } from "../recovery";
import { isDoubledStartTag, type Split } from "./missing-end-costs";
import { placeOfEndTag } from "./missing-end-place";
import { findMissingEnd, type MissingEnd } from "./missing-end-search";

/** One diagnostic names at most this many end tags that are missing in one place. */
const MAX_TOGETHER = 4;

/** End tags to insert in one place. */
interface EndTagInsertion {
  /** The innermost of their elements. */
  readonly element: ParsedNode;
  /** The innermost first. */
  readonly names: readonly string[];
  readonly edit: Edit;
  readonly isEvident: boolean;
  /** The tag that follows them, if it helps the reader to name it. */
  readonly nextTag: string | null;
}

/**
 * Recovers from an open element that should have ended before `offset`. `others` more elements around it lack their end
 * tags. `isCertain` if nothing else could be at fault.
 */
export function recoverMissingEndTag(
  r: Recovery,
  offset: number,
  missing: MissingEnd | null,
  others: number,
  isCertain: boolean,
): void {
  r.p.pos = offset;
  const faults = [endInnermost(r, missing, isCertain && others === 0)];
  for (let left = others; left > 0; left--) {
    // The next element out is part of the same fault, even if the loop stops and the grammar fails again for it.
    r.markContentUncertain();
    const [inner] = faults;
    if (faults.length > 1 || !("names" in inner) || inner.names.length === MAX_TOGETHER) break;
    const outer = endInnermost(r, findMissingEnd(r, 1, left === 1 ? "next" : "missing"), false);
    if ("names" in outer && outer.edit.start === inner.edit.end) {
      const edit = { ...inner.edit, text: inner.edit.text + outer.edit.text };
      faults[0] = { ...outer, element: inner.element, names: [...inner.names, ...outer.names], edit, isEvident: false };
    } else {
      faults.push(outer);
    }
  }
  for (const fault of faults) r.report("names" in fault ? diagnosisOf(r, fault) : fault);
}

function diagnosisOf(r: Recovery, { element, names, edit, isEvident, nextTag }: EndTagInsertion): Diagnosis {
  const problem = `${names.map(tag).join(" and ")} ${names.length === 1 ? "has no end tag" : "have no end tags"}`;
  const title = `add ${names.map(endTag).join("")}`;
  const line = `${isLineEnd(edit.text[0]) ? "after" : "on"} line ${r.lineAt(edit.start)}`;
  const message = `${problem}; ${title}${nextTag === null ? "" : ` before ${nextTag},`} ${line}`;
  const related = { message: isEvident ? "it ends" : "it may end", span: r.p.span(edit.end, edit.end) };
  return { ...unendedFault(element, "", fix(evidentIf(isEvident), title, edit)), message, related };
}

/** The fault of an element without an end tag, at its name in the start tag. `advice` goes on with the message. */
export function unendedFault({ name, offset: start }: ParsedNode, advice: string, ...fixes: DraftFix[]): Diagnosis {
  const end = start + "<".length + name.length;
  return { message: `${tag(name)} has no end tag${advice}`, start, end, fixes, expected: [name] };
}

/** Ends the innermost element as the search has found, and returns what to report. */
function endInnermost(r: Recovery, missing: MissingEnd | null, isCertain: boolean): Diagnosis | EndTagInsertion {
  const { faults, innermost } = r;
  if (missing === null) {
    r.markContentUncertain();
    r.close();
    r.markContentUncertain();
    return unendedFault(innermost, `; add ${endTag(innermost.name)}`);
  }
  const { levels, unended, mistypedEnd, isOnlyFit } = missing;
  const { row } = unended.element;
  // Another fault in the element may be what is left of its end tag.
  const isOnlyFault = isCertain && !faults.elements.has(row) && !r.withStrayEndTag.has(row);
  // The start tag may then be the surplus one. Any other misfit would be a misfit in every guess, and is reported.
  if (missing.misfits > 0) r.doubtStartTag(row);
  const isShownByDocument =
    levels.length === 2 && (mistypedEnd ? endsLeaf(r, unended, mistypedEnd) : isShownByLayout(r, unended));
  const isEvident = isOnlyFault && (isOnlyFit || isShownByDocument);
  return mistypedEnd ? endAtMistypedTag(r, missing, mistypedEnd, isEvident) : endAfterHead(r, missing, isEvident);
}

/**
 * Without a schema, the place of an end tag is evident if the indentation and the other elements of that name agree on
 * it. The content must also be unusual for the parent, or else the start tag might be surplus.
 */
function isShownByLayout(r: Recovery, { element, head, tail }: Split): boolean {
  const { name, parent, indent } = element;
  if (indent === null || r.models.declares(name) || !parent.isSeenWith(name)) return false;
  const isHeadContent = head.every(
    (child) => child.name !== name && element.isSeenWith(child.name) && (child.indent ?? Infinity) > indent,
  );
  const next = tail.at(0);
  const isNextOutside =
    next === undefined
      ? (indentWidthAt(r.text, r.p.pos) ?? Infinity) < indent
      : next.indent === indent && !element.isSeenWith(next.name) && parent.isSeenWith(next.name);
  return isNextOutside && isHeadContent && head.some((child) => !parent.isSeenWith(child.name));
}

/**
 * Without a schema, "<a>text<a>" on one line is evident if the document's other such elements hold text and never nest.
 */
function endsLeaf({ text }: Recovery, { element: leaf, head }: Split, { element, tail }: Split): boolean {
  if (!leaf.isSeenWith(TEXT) || leaf.isSeenWith(leaf.name)) return false;
  const { start, end } = element.startTag;
  const isOneLine = !/[\r\n]/.test(text.slice(leaf.startTag.end, start));
  const startsText = includesChild(tail, TEXT) && !(leaf.parent.holdsText && /[\s.,;:)]/.test(text[end]));
  return head.length === 1 && head[0].name === TEXT && isOneLine && !isSpace(text[start - 1]) && !startsText;
}

function endAfterHead(r: Recovery, { levels, unended }: MissingEnd, isCertain: boolean): Diagnosis | EndTagInsertion {
  const { p, table, text } = r;
  const { element, head, tail } = unended;
  const { row, name, parent } = element;
  const { start, end } = element.startTag;
  if (levels.length === 2 && isTextInBrackets(r, element)) {
    const advice = ', and seems to be no tag; write "&lt;" for the character "<"';
    r.close();
    table.closeBefore(row, row + 1, table.start(row));
    table.turnIntoComment(row);
    return { ...unendedFault(element, advice, escapeFix("&lt;", start, start + 1, false)), expected: undefined };
  }
  const isDoubled = isDoubledStartTag(unended);
  const place = placeOfEndTag(r, unended);
  const last = head.at(-1);
  r.close();
  const tailStart = last === undefined ? table.afterAttributes(row) : table.after(last.last);
  shiftEndTags(r, levels.slice(1), tailStart, place?.edit.end ?? p.pos);

  if (isDoubled) {
    r.doubtStartTag(row);
    r.faults.elements.add(parent.row);
    return unendedFault(element, `, and another ${tag(name)} follows at once; remove it`, removalFix(text, start, end));
  }
  // An element that is declared EMPTY cannot go on, whatever else is wrong around it.
  const isEvident = place?.isCertain === true && (isCertain || (element.model.isEmpty && tail.length > 0));
  if (last === undefined) {
    const fixes = place === null ? [] : [fix(evidentIf(isEvident), 'end the tag with "/>"', place.edit)];
    return unendedFault(element, `; write <${clip(name)}/> for an empty element`, ...fixes);
  }
  if (place === null) return unendedFault(element, `; add ${endTag(name)}`);
  const parentEnd = levels.length > 2 || text.startsWith(`</${parent.name}`, p.pos) ? endTag(parent.name) : null;
  const nextTag = tail.length === 0 ? parentEnd : tail[0].name === TEXT ? null : tag(tail[0].name);
  const mayEndInText = last.name === TEXT && parent.holdsText && !isCertain;
  return { element, names: [name], edit: place.edit, isEvident, nextTag: mayEndInText ? null : nextTag };
}

/** Whether a start tag is really text, as in "List<String>" or "press <Enter>". */
function isTextInBrackets(r: Recovery, { name, parent, startTag, attributeCount }: ParsedNode): boolean {
  const { text, models } = r;
  if (attributeCount > 0 || r.isAlwaysEmpty(name) || !parent.model.allows(TEXT)) return false;
  if (models.lacks(name)) return r.isForeignName(name);
  const isTypeArgument = /\p{L}/u.test(text.charAt(startTag.start - 1)) && /^\p{Lu}/u.test(name);
  return isTypeArgument && !r.isKnownElement(name);
}

function endAtMistypedTag(r: Recovery, missing: MissingEnd, mistyped: Split, isCertain: boolean): Diagnosis {
  const { levels, unended, shift } = missing;
  const { row, name } = mistyped.element;
  const { start, end } = mistyped.element.startTag;
  const lacksSlash = shift === 2;
  const title = `write ${endTag(name)}`;
  const isEvident = isCertain && lacksSlash && unended.head.length > 0;
  const fixes = [fix(evidentIf(isEvident), title, replacement(start, end, `</${name}>`))];
  const related = { message: `${tag(name)} starts`, span: r.table.startPoint(unended.element.row) };
  r.close();
  if (lacksSlash) {
    r.close();
    shiftEndTags(r, [...levels.slice(2), mistyped], row + 1, start, end);
  }
  r.table.turnIntoComment(row);
  shiftEndTags(r, levels.slice(1), row + 1, start, end);
  const message = `this end tag ${lacksSlash ? 'has no "/"' : 'has its "/" at the wrong end'}; ${title}`;
  return { message, start, end, fixes, related, expected: [name] };
}

/**
 * Gives each element of a chain the end tag of the next. The last ends with the given range, before the row
 * `tailStart`.
 */
function shiftEndTags(
  r: Recovery,
  chain: readonly Split[],
  tailStart: number,
  start: number,
  end: number = start,
): void {
  const { table, p } = r;
  chain.forEach(({ element: { row } }, i) => {
    const inner = chain.at(i + 1)?.element.row;
    const range = inner === undefined ? { start, end } : table.endTag(inner);
    table.closeBefore(row, inner === undefined ? tailStart : table.after(inner), p.input.base + range.end);
    r.setEndTagLength(row, range.end - range.start);
  });
}
