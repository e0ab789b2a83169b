import type { Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { type Broken, referenceTo } from "../../../schema/dtd/declarations";
import { markupdecl } from "../../../parser/dtd/subset";
import type { Input } from "../../../parser/input";
import type { DtdParser } from "../../../parser/parser";
import type { Reading } from "../../../resolver/drive";
import { deletion, insertion } from "../../../base/text/edits";
import { matchAt, spaceAfter, spaceBefore, withOwnLine } from "../../../base/text/layout";
import { Per } from "../../../base/text/work";
import { skipConflictMarker } from "../document/merge-conflict";
import { cutOff } from "../nesting/cut-off";
import { readMended, returnTo } from "./declaration";
import { LITERAL } from "./declaration-fixes";
import { inMarkup } from "../text/sections";
import { CURLY, NAME, searching, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { skipIllegalCharacters } from "../text/characters";
import { endOfXmlDeclaration, lateXmlDeclaration } from "../document/xml-declaration";

/** The end of a declaration is looked for in this many characters. */
const LONGEST_DECLARATION = 50_000;
const LONGEST_OPENING = 200;
const PLAIN_DECLARATION = sticky`<(?:[^<>\]"'${CURLY}]|${LITERAL})*(?:>|(?=[<\]])|$)`;
/** Where a quote is amiss, "<" and ">" may be in a value. */
const NEXT_DECLARATION = searching`<![A-Z\-[]|(?=[<\]%])(?<=>\s{0,200})(?:<\?|\]\s*>|\]\]>|%${NAME};\s*$)`;
const DECLARED = sticky`<!(ELEMENT|ATTLIST|ENTITY|NOTATION)\s+(${NAME})\s`;
const KINDS: Readonly<Record<string, Broken["declares"]>> = {
  ELEMENT: "element",
  ATTLIST: "attlist",
  ENTITY: "general",
  NOTATION: "notation",
};
const ROOT = sticky`(?:>\s*(?:<!--[^]{0,2000}?-->\s*)*)?<(?!ELEMENT|ATTLIST|ENTITY|NOTATION)${NAME}[\s/>]`;
const REFERENCE_WITHOUT_END = sticky`%(${NAME})`;
const LAST_REFERENCE = searching`%(${NAME});\s*$`;

/** Recovers from a fault in a DTD, so that checking goes on at the next declaration. See `RecoveryHooks.inSubset`. */
export function* inSubset(r: Recovery, p: DtdParser, fault: Finding, input: Input, from: number): Reading<boolean> {
  const isInEntity = p.input !== input;
  if (!returnTo(p, input)) {
    skipTo(p, />|$/g, p.pos);
    return true;
  }
  const { text } = p;
  const start = spaceAfter(text, from);
  if (start === text.length || r.takeAwaited(start) || skipConflictMarker(r, start) || isSomethingElse(r, p, start))
    return true;
  if (input.outer === null && !input.isExternal && matchAt(ROOT, text, start) !== null) {
    p.pos = start;
    return false;
  }
  const declarationEnd = endOfXmlDeclaration(text, start);
  if (declarationEnd !== null && input.isExternal && input.origin === null && spaceAfter(text, 0) === start) {
    lateXmlDeclaration(r, start, declarationEnd, false);
  } else if (matchAt(/<\?|<! ?[-–—]/y, text, start) !== null) {
    inMarkup(r, fault, start);
    if (p.atEnd()) loseTrack(p);
  } else if (text.startsWith("<![", start)) {
    skipSection(p, start);
  } else if (text[start] === "<") {
    yield* inDeclaration(r, p, start, isInEntity);
  } else {
    betweenDeclarations(r, p, start);
  }
  return true;
}

/** From here on, that something is not declared proves nothing. */
export function loseTrack(p: DtdParser): void {
  p.dtd.declarations.add({ kind: "broken", declares: "element", name: null });
}

function skipTo(p: DtdParser, pattern: RegExp, from: number): void {
  const match = matchAt(pattern, p.text, from);
  p.pos = match === null ? p.text.length : match.index + match[0].length;
  loseTrack(p);
}

/** Deals with a file that is no DTD at all, or is one with a DOCTYPE around it. */
function isSomethingElse(r: Recovery, p: DtdParser, start: number): boolean {
  const { text, input } = p;
  if (!input.isExternal || input.origin !== null || !r.isFirstIn(input.file)) return false;
  const wrapper = matchAt(/<!DOCTYPE\s[^<>[]*\[/y, text, start);
  const last = /\]\s*>\s*$/.exec(text.slice(-200));
  if (wrapper !== null && last !== null) {
    const [end, closer] = [start + wrapper[0].length, text.length - last[0].length];
    const edits = [
      deletion(...withOwnLine(text, start, end)),
      deletion(...withOwnLine(text, closer, spaceBefore(text, text.length))),
    ];
    const message = "the file of a DTD holds only the declarations, without a DOCTYPE around them";
    r.report({ message, start, end, fixes: [fix("likely", "remove the DOCTYPE", ...edits)] });
    r.await(closer, (): void => void (p.pos = text.length));
    p.pos = end;
    return true;
  }
  const isPage = /<!DOCTYPE html|<html/i.test(text.slice(start, start + 20));
  if (
    !isPage &&
    (/<!\s*[a-z]{4}/i.test(text.replace(/<!DOCTYPE/, "")) ||
      text[start] === "%" ||
      /<!\[|<!--|<\?/y.test(text.slice(start, start + 4)))
  )
    return false;
  const message = isPage
    ? "this file is an HTML page, not a DTD; it may be a redirect or an error page that was saved in its place"
    : "this file has no declaration, so it is not a DTD";
  r.report({ message, start, end: start + 1 });
  skipTo(p, /$/g, text.length);
  return true;
}

function skipSection(p: DtdParser, start: number): void {
  const delimiter = /<!\[|\]\]>/g;
  p.pos = start;
  let depth = 0;
  do {
    const match = matchAt(delimiter, p.text, p.pos);
    p.pos = match === null ? p.text.length : delimiter.lastIndex;
    depth = match === null ? 0 : depth + (match[0] === "<![" ? 1 : -1);
  } while (depth > 0);
  loseTrack(p);
}

function betweenDeclarations(r: Recovery, p: DtdParser, start: number): void {
  const { text } = p;
  if (skipIllegalCharacters(r, start)) return;
  const reference = matchAt(REFERENCE_WITHOUT_END, text, start);
  if (reference !== null) {
    const end = start + reference[0].length;
    if (text[end] !== ";")
      r.end([fix(evidentIf(p.dtd.declarations.parameter.has(reference[1])), 'add ";"', insertion(end, ";"))]);
    p.pos = text[end] === ";" ? end + 1 : end;
    loseTrack(p);
    return;
  }
  p.pos = start + (matchAt(/\]\]>|[^][^<%\]]*/y, text, start)?.[0].length ?? 1);
  const end = spaceBefore(text, p.pos, start);
  const written = text.slice(start, end);
  r.faults.work?.spend(p.pos - start, Per.CharacterAhead);
  // It may be a declaration that has lost its start.
  if (/ELEMENT|ATTLIST|ENTITY|NOTATION|#/.test(written)) skipTo(p, />|(?=<)|$/g, start + 1);
  else r.end([fix(/^[>;\p{Z}\p{Cf}]+$/u.test(written) ? "likely" : "lossy", "remove it", deletion(start, end))]);
}

function* inDeclaration(r: Recovery, p: DtdParser, start: number, isInEntity: boolean): Reading<void> {
  const { text, pos: at } = p;
  const ends = endsOfDeclaration(r, text, start);
  let [end] = ends;
  const isClosed = text[end - 1] === ">";
  if (end === text.length && !isClosed) {
    cutOff(r);
    loseTrack(p);
    return;
  }
  // Without its ">", a declaration runs on into the parameter entity after it.
  if (isInEntity && !isClosed && text[at - 1] === ";")
    end = ends[0] = spaceBefore(text, Math.min(end, text.lastIndexOf("%", at - 1)), start + 1);
  if (at > end && p.input.origin === null) p.dtd.declarations.withdrawUndeclared(p.span(start));
  if (isInEntity || !reportEmptyEntity(r, p, start, at)) {
    for (const each of ends) {
      p.pos = at;
      if ((yield* readMended(r, p, start, each, markupdecl)) !== null) return;
    }
  }
  p.pos = end;
  const declared = matchAt(DECLARED, text, start);
  if (declared === null) loseTrack(p);
  else p.dtd.declarations.add({ kind: "broken", declares: KINDS[declared[1]], name: declared[2] });
  // An attribute list may have declared the IDs that others refer to.
  if (declared?.[1] === "ATTLIST") r.faults.mayHideIds = true;
}

/** Where it may end, the likelier first. A value that is not closed may run on to a quote in some later markup. */
function endsOfDeclaration(r: Recovery, text: string, start: number): number[] {
  const window = text.slice(start, start + LONGEST_DECLARATION);
  const byGrammar = matchAt(PLAIN_DECLARATION, window, 0)?.[0].length;
  // A declaration that starts well after that end changes nothing.
  const searched = byGrammar === undefined ? window : window.slice(0, byGrammar + LONGEST_OPENING);
  const next = matchAt(NEXT_DECLARATION, searched, 1)?.index ?? searched.length;
  const plain = byGrammar ?? next;
  r.faults.work?.spend(next, Per.CharacterAhead);
  const [byQuotes, byMarkup] = [plain, next].map((length: number) => spaceBefore(text, start + length, start + 1));
  if (byMarkup >= byQuotes || text[byMarkup - 1] !== ">") return [byQuotes];
  return window.startsWith("<!ENTITY") ? [byQuotes, byMarkup] : [byMarkup];
}

/** The text looks right, until one knows that an entity in it has none. */
function reportEmptyEntity(r: Recovery, p: DtdParser, start: number, at: number): boolean {
  const from = Math.max(start, at - 200);
  const reference = matchAt(LAST_REFERENCE, p.text.slice(from, at), 0);
  const entity = reference === null ? undefined : p.dtd.declarations.parameter.get(reference[1]);
  if (reference === null || entity?.value?.trim() !== "") return false;
  const first = from + reference.index;
  const message = `${referenceTo(entity)} is empty, which leaves this declaration incomplete`;
  r.report({
    message,
    start: first,
    end: first + reference[0].trimEnd().length,
    related: { message: "declared", span: entity.span },
  });
  return true;
}
