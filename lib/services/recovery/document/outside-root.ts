import { nmtokenEnd } from "../../../base/characters/names";
import { fail, type Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, fix } from "../../../base/diagnostics/fix";
import { endTag, ONLY_INVISIBLE, tag } from "../../../base/messages/wording";
import { deletion, insertion } from "../../../base/text/edits";
import { startLocationOf } from "../../../base/text/source";
import { extendToOwnLine, spaceBefore } from "../../../base/text/whitespace";
import { atName } from "../../../parser/names";
import { deletionWithLine, removalFix } from "../common-fixes";
import type { EndTag } from "../evidence/look-ahead";
import type { ParsedNode } from "../evidence/parsed-node";
import { tagAt } from "../evidence/scanned-tag";
import { startTagInsertion } from "../nesting/stray-end-causes";
import { DEBRIS, matchEnd, matchesAt } from "../patterns";
import type { Recovery } from "../recovery";
import { recoverInEndTag } from "../tags/end-tag";
import { recoverIllegalCharacters } from "../text/characters";
import { recoverInSection } from "../text/sections";
import { tryMistypedTag } from "../typos/mistyped-tag";
import { endOfXmlDeclaration, recoverLateDeclaration, reportSecondDocument } from "./xml-declaration";

/** A prolog, and then a start tag. */
const START_OF_DOCUMENT = /(?=\ufeff?<(?:\?xml|!DOCTYPE)\s)[^]{0,4000}?<[\p{L}_]/uy;
const ONLY_COMMENTS_LEFT = /(?:\s*<!--(?:(?!-->)[^]){0,4000}-->){0,4}\s*$/y;

/** Recovers from text, an end tag or a declaration before the root. */
export function recoverBeforeRoot(r: Recovery, fault: Finding, start: number): void {
  const { p, text, faults } = r;
  const isText = text[start] !== "<";
  // A file of declarations is a DTD, so its other declarations are no further faults.
  if (matchesAt(/<!(ELEMENT|ATTLIST|ENTITY|NOTATION)/y, text, start) && p.dtd === null) fail(fault);
  const nextMarkup = text.indexOf("<", start + 1);
  const end = nextMarkup < 0 ? text.length : nextMarkup;
  const declarationEnd = isText && p.xmlDeclaration === null ? endOfXmlDeclaration(text, end) : null;
  if (declarationEnd !== null) {
    recoverLateDeclaration(r, end, declarationEnd, false);
    return;
  }
  if (faults.hasContentOutside) r.suppress();
  else if (isText && (tryMistypedTag(r, start + 1) || tryMistypedTag(r, start))) return;
  faults.hasContentOutside = true;
  if (text.startsWith("<!", start)) {
    recoverInSection(r, fault, start);
    return;
  }
  r.reportOriginal([removalOutsideRoot(text, start, end)]);
  p.pos = end;
}

function removalOutsideRoot(text: string, start: number, end: number): DraftFix {
  const trimmedEnd = spaceBefore(text, end, start);
  const written = text.slice(start, trimmedEnd).replace(/\p{Cc}/gu, "");
  return removalFix(text, start, trimmedEnd, ONLY_INVISIBLE.test(written) || DEBRIS.test(written) ? "likely" : "lossy");
}

/** Recovers from anything but a comment or an instruction after the root. */
export function recoverAfterRoot(r: Recovery, fault: Finding, start: number): void {
  const { p, text, faults } = r;
  const root = r.node(p.builder.root);
  if (fault.code === "invalid-character") {
    recoverIllegalCharacters(r, start);
    return;
  }
  const isSecondDocument = matchesAt(START_OF_DOCUMENT, text, start);
  const unmatched = faults.hasContentOutside || isSecondDocument ? undefined : r.unmatchedEndTagFrom(start);
  const endsFile = unmatched !== undefined && !p.isPartial && matchesAt(ONLY_COMMENTS_LEFT, text, unmatched.end);
  const endsLostRoot =
    endsFile && unmatched.name !== root.name && (unmatched.start > start || r.survey.count(unmatched.name) === 0);
  if (!endsLostRoot && text.startsWith("</", start) && !faults.hasContentOutside && start + 2 < text.length) {
    recoverInEndTag(r, start);
  } else if (unmatched?.name === root.name) {
    reopenRoot(r, root);
  } else {
    if (faults.hasContentOutside) r.suppress();
    else if (isSecondDocument) reportSecondDocument(r, start);
    else if (endsLostRoot) reportLostRoot(r, root, unmatched);
    else if (tagAt(text, start)?.name === root.name) reportSecondRoot(r, start, root.name);
    else r.reportOriginal(p.isPartial ? [] : fixesAfterRoot(r, root, start));
    faults.hasContentOutside = faults.mayHideIds = true;
    // The rest is read as the content of a wrapper, so that faults inside its elements are still found.
    const wrapper = p.names.byId[0];
    p.pos = start;
    p.builder.startElement(wrapper, start);
    r.open(wrapper, start);
  }
}

/**
 * Whether the innermost element is the wrapper for all that follows the root. Its name is empty, as no tag's can be.
 */
export function isAfterRoot({ p }: Recovery): boolean {
  return p.openNames.at(-1)?.text === "";
}

/** A fault directly inside the wrapper is part of the fault that has been reported. */
export function skipAfterRoot(r: Recovery, start: number): void {
  const { p, text } = r;
  r.suppress();
  if (start === text.length) r.close(start);
  else if (!r.ahead.hasBudget) p.pos = text.length;
  else p.pos = matchEnd(/<[^<>]*>?|[^<]+/y, text, start) ?? start + 1;
}

function reportSecondRoot(r: Recovery, start: number, name: string): void {
  const message = `another document with the root ${tag(name)} starts here; save each in a file of its own, or put them all inside one element`;
  r.reportAt(start, start + "<".length + name.length, message);
}

/** The real root has lost its start tag, so its first child was taken for the root. */
function reportLostRoot(r: Recovery, firstChild: ParsedNode, rootEnd: EndTag): void {
  const { name, start, end } = rootEnd;
  const place = r.table.tagName(firstChild.row);
  const confidence = r.models.needsAttributes(name) ? "ambiguous" : "likely";
  const title = `add ${tag(name)}`;
  const fixes = firstChild.isInCurrentText
    ? [fix(confidence, title, startTagInsertion(r.text, place.start, rootEnd))]
    : [];
  const message = `the end tag ${endTag(name)} has no start tag; ${title} as the root, before line ${startLocationOf(place).line}`;
  r.reportAt(start, end, message, ...fixes);
  r.faults.hide(place);
}

function fixesAfterRoot({ p, text, table }: Recovery, root: ParsedNode, start: number): DraftFix[] {
  const remove = removalOutsideRoot(text, start, text.length);
  p.pos = start;
  if (text[start] !== "<" || !atName(p, 1) || root.isEmptyTag) return [remove];
  const isAllowed = root.model.allows(text.slice(start + 1, nmtokenEnd(text, start + 1, p.edition)));
  const end = spaceBefore(text, text.length);
  if (!isAllowed || text[end - 1] !== ">" || /<\?xml\s|<!DOCTYPE/.test(text.slice(start))) return [remove];
  const rootEnd = table.endTag(root.row);
  const [lineStart, lineEnd] = extendToOwnLine(text, rootEnd.start, rootEnd.end);
  const moved = text.slice(rootEnd.end, lineEnd) + text.slice(lineStart, rootEnd.end);
  return [fix("likely", `move it into ${tag(root.name)}`, deletion(lineStart, lineEnd), insertion(end, moved)), remove];
}

/** Another end tag of the root follows, so the first is surplus. */
function reopenRoot(r: Recovery, { row: root, name, isEmptyTag }: ParsedNode): void {
  const { p, table } = r;
  const { start, end } = table.endTag(root);
  const edit = isEmptyTag ? deletion(end - "/>".length, end - ">".length) : deletionWithLine(p.text, start, end);
  const message = `the root element ends here, but more content and another ${endTag(name)} follow`;
  r.reportAt(start, end, message, fix("likely", "let it go on", edit));
  for (let row = table.after(root); row < table.count; row++) table.setParent(row, root);
  p.builder.parent = root;
  r.open(p.names.byId[table.nameId(root)], table.start(root));
  p.pos = p.mark;
  r.markContentUncertain();
}
