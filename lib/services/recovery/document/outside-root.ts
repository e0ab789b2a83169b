import { fail, type Finding } from "../../../base/diagnostics/finding";
import { type DraftFix, fix } from "../../../base/diagnostics/fix";
import { nmtokenEnd } from "../../../base/characters/names";
import { atName } from "../../../parser/names";
import { deletion, insertion } from "../../../base/text/edits";
import { matchAt, spaceBefore, withOwnLine } from "../../../base/text/layout";
import { startOf } from "../../../base/text/source";
import { endTag, INVISIBLE, tag } from "../../../base/text/wording";
import { ElementFlag, Row } from "../../../tree/rows";
import { inEndTag } from "../tags/end-tag";
import { inMarkup } from "../text/sections";
import { describeOtherFormat, HTML_PAGE, isHtml } from "./other-formats";
import { startTagBefore } from "../nesting/stray-end-causes";
import { NO_TEXT } from "../patterns";
import type { Recovery } from "../recovery";
import { isWrittenHere } from "../evidence/children";
import type { EndTag } from "../evidence/tag-matcher";
import { mistypedTag } from "../typos/mistyped-tag";
import { illegalCharacters } from "../text/characters";
import { tagAt } from "../evidence/scanned-tag";
import { anotherDocument, endOfXmlDeclaration, lateXmlDeclaration } from "./xml-declaration";

/** The name of the element that recovery puts around all that follows the root. No tag can have it. */
const REST = "";
const MAX_IN_PAGE = 2;
const START_OF_DOCUMENT = /[^]{0,4000}?<[\p{L}_]/uy;
const ONLY_MISC = /(?:\s*<!--(?:(?!-->)[^]){0,4000}-->){0,4}\s*$/y;

/** Stops, with one fault, if the document is something else than XML. */
export function checkFormat({ p, faults }: Recovery, fault: Finding): void {
  if (faults.hasContentOutside || p.builder.root !== Row.None || p.dtd !== null || p.xmlDeclaration !== null) return;
  const message = describeOtherFormat(p.text, p.isPartial);
  if (message !== null) fail({ ...fault, message });
}

/** The same for a page whose DOCTYPE is as XML has it. With a fault or two, it may have been meant as XML. */
export function checkForHtml({ p, faults: { findings } }: Recovery): void {
  if (findings.length <= MAX_IN_PAGE || p.input.outer !== null || !isHtml(p.text)) return;
  const [first] = findings.splice(0);
  fail({ code: first.code, span: first.span, message: HTML_PAGE });
}

/** Recovers from text, an end tag or a declaration before the root. */
export function beforeRoot(r: Recovery, fault: Finding, start: number): void {
  const { p, faults } = r;
  const { text } = p;
  const isFirst = !faults.hasContentOutside;
  // A file of declarations is a DTD, and its other declarations are no further faults.
  if (/^<!(ELEMENT|ATTLIST|ENTITY|NOTATION)/.test(text.slice(start, start + 10)) && p.dtd === null) fail(fault);
  const next = text.indexOf("<", start + 1);
  const end = next < 0 ? text.length : next;
  const declarationEnd = text[start] === "<" || p.xmlDeclaration !== null ? null : endOfXmlDeclaration(text, end);
  if (declarationEnd !== null) {
    lateXmlDeclaration(r, end, declarationEnd);
    return;
  }
  if (isFirst && text[start] !== "<" && (mistypedTag(r, start + 1) || mistypedTag(r, start))) return;
  faults.hasContentOutside = true;
  if (!isFirst) r.pass();
  if (text.startsWith("<!", start)) {
    inMarkup(r, fault, start);
    return;
  }
  r.end([removal(text, start, end)]);
  p.pos = end;
}

function removal(text: string, start: number, end: number): DraftFix {
  const last = spaceBefore(text, end, start);
  const written = text.slice(start, last).replace(/\p{Cc}/gu, "");
  const isText = !INVISIBLE.test(written) && !NO_TEXT.test(written);
  return fix(isText ? "lossy" : "likely", "remove it", deletion(...withOwnLine(text, start, last)));
}

/** Recovers from anything but a comment or an instruction after the root. */
export function afterRoot(r: Recovery, fault: Finding, start: number): void {
  const { p, table, faults } = r;
  const { text } = p;
  const { root } = p.builder;
  if (fault.code === "invalid-character") {
    const cause = illegalCharacters(text, start);
    r.report(cause);
    p.pos = cause.end;
    return;
  }
  const isAnother =
    matchAt(/\ufeff?<(?:\?xml|!DOCTYPE)\s/y, text, start) !== null && matchAt(START_OF_DOCUMENT, text, start) !== null;
  const closer = faults.hasContentOutside || isAnother ? undefined : r.endTagsFrom(start).tags.at(0);
  const isLast = closer !== undefined && !p.isPartial && matchAt(ONLY_MISC, text, closer.end) !== null;
  const lacksStart =
    isLast && closer.name !== table.name(root) && (closer.start > start || r.survey.count(closer.name) === 0);
  if (!lacksStart && text.startsWith("</", start) && !faults.hasContentOutside && start + 2 < text.length) {
    inEndTag(r, start);
  } else if (closer?.name === table.name(root)) {
    reopenRoot(r, root);
  } else {
    if (faults.hasContentOutside) r.pass();
    else if (isAnother) anotherDocument(r, start);
    else if (lacksStart) withoutStartOfRoot(r, closer);
    else if (tagAt(text, start)?.name === table.name(root)) anotherRoot(r, start);
    else r.end(p.isPartial ? [] : fixesAfterRoot(r, start));
    faults.hasContentOutside = faults.mayHideIds = true;
    p.pos = start;
    p.builder.startElement(p.names.byId[0], start);
    p.openNames.push(p.names.byId[0]);
    p.openStarts.push(start);
  }
}

function anotherRoot(r: Recovery, start: number): void {
  const name = r.table.name(r.p.builder.root);
  const message = `another document with the root ${tag(name)} starts here; save each in a file of its own, or put them all inside one element`;
  r.report({ message, start, end: start + "<".length + name.length });
}

function withoutStartOfRoot(r: Recovery, closer: EndTag): void {
  const { p, table, faults, models } = r;
  const { name, start, end } = closer;
  const first = table.tagName(p.builder.root);
  const edit = startTagBefore(p.text, first.start, closer);
  const fixes = isWrittenHere(r, p.builder.root)
    ? [fix(models.needsAttributes(name) ? "ambiguous" : "likely", `add ${tag(name)}`, edit)]
    : [];
  const message = `the end tag ${endTag(name)} has no start tag; add ${tag(name)} as the root, before line ${startOf(first).line}`;
  r.report({ message, start, end, fixes });
  faults.hide(first);
}

/** Whether the innermost element is the one around all that follows the root. */
export function isAfterRoot({ p }: Recovery): boolean {
  return p.openNames.at(-1)?.text === REST;
}

/** There, only a fault inside an element is one of its own. */
export function passAfterRoot(r: Recovery, start: number): void {
  const { p } = r;
  r.pass();
  if (start === p.text.length) r.close(start, start);
  else if (!r.ahead.spend(0)) p.pos = p.text.length;
  else p.pos = start + (matchAt(/<[^<>]*>?|[^<]+/y, p.text, start)?.[0].length ?? 1);
}

function fixesAfterRoot({ p, table, models }: Recovery, start: number): DraftFix[] {
  const { text } = p;
  const { root } = p.builder;
  const remove = removal(text, start, text.length);
  p.pos = start;
  if (text[start] !== "<" || !atName(p, 1) || table.has(root, ElementFlag.EmptyTag)) return [remove];
  const name = table.name(root);
  const second = text.slice(start + 1, nmtokenEnd(text, start + 1, p.edition));
  const isAllowed = models.of(name).allows(second);
  const last = spaceBefore(text, text.length);
  const { start: from, end: to } = table.endTag(root);
  if (!isAllowed || text[last - 1] !== ">" || /<\?xml\s|<!DOCTYPE/.test(text.slice(start))) return [remove];
  const [lineStart, lineEnd] = withOwnLine(text, from, to);
  const moved = text.slice(to, lineEnd) + text.slice(lineStart, to);
  return [fix("likely", `move it into ${tag(name)}`, deletion(lineStart, lineEnd), insertion(last, moved)), remove];
}

/** Another end tag of the root follows, so the first was one too many. */
function reopenRoot(r: Recovery, root: number): void {
  const { p, table } = r;
  const name = table.name(root);
  const { start, end } = table.endTag(root);
  const edit = table.has(root, ElementFlag.EmptyTag)
    ? deletion(end - "/>".length, end - ">".length)
    : deletion(...withOwnLine(p.text, start, end));
  const message = `the root element ends here, but more content and another ${endTag(name)} follow`;
  r.report({ message, start, end, fixes: [fix("likely", "let it go on", edit)] });
  for (let row = table.after(root); row < table.count; row++) table.setParent(row, root);
  p.builder.parent = root;
  p.openNames.push(p.names.byId[table.nameId(root)]);
  p.openStarts.push(table.start(root));
  p.pos = p.mark;
  r.doubtContent();
}
