import { declaredAt, type Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { deletion, insertion } from "../../../base/text/edits";
import { matchAt, spaceAfter, spaceBefore } from "../../../base/text/whitespace";
import { Per } from "../../../base/work-budget";
import { markupdecl } from "../../../parser/dtd/subset";
import type { Input } from "../../../parser/input";
import type { DtdParser } from "../../../parser/parser";
import type { ParseTask } from "../../../resolver/drive";
import { type BrokenEntry, referenceTo } from "../../../schema/dtd/declarations";
import { deletionWithLine } from "../common-fixes";
import { tryConflictMarker } from "../document/merge-conflict";
import { endOfXmlDeclaration, recoverLateDeclaration } from "../document/xml-declaration";
import {
  CURLY_QUOTES,
  eatMatch,
  endOfNested,
  INSTRUCTION_OR_COMMENT,
  matchEnd,
  matchesAt,
  NAME,
  searching,
  sticky,
} from "../patterns";
import type { Recovery } from "../recovery";
import { tryIllegalCharacters } from "../text/characters";
import { recoverInSection } from "../text/sections";
import { LITERAL, readWithFix, returnTo } from "./declaration";

/** The end of a declaration is looked for in this many characters. */
const MAX_DECLARATION_LENGTH = 50_000;
/** A next declaration that starts further than this after the end by quotes cannot change the result. */
const NEXT_DECLARATION_REACH = 200;
const DECLARATION_WITH_PAIRED_QUOTES = sticky`<(?:[^<>\]"'${CURLY_QUOTES}]|${LITERAL})*(?:>|(?=[<\]])|$)`;
/** What follows a declaration. A bare "<" or ">" proves nothing: where a quote is wrong, it may be in a value. */
const NEXT_DECLARATION = searching`<![A-Z\-[]|(?=[<\]%])(?<=>\s{0,200})(?:<\?|\]\s*>|\]\]>|%${NAME};\s*$)`;
const KEYWORD_AND_NAME = sticky`<!(ELEMENT|ATTLIST|ENTITY|NOTATION)\s+(${NAME})\s`;
const KINDS: Readonly<Record<string, BrokenEntry["declares"]>> = {
  ELEMENT: "element",
  ATTLIST: "attlist",
  ENTITY: "general",
  NOTATION: "notation",
};
const START_OF_ROOT = sticky`(?:>\s*(?:<!--[^]{0,2000}?-->\s*)*)?<(?!ELEMENT|ATTLIST|ENTITY|NOTATION)${NAME}[\s/>]`;
const START_OF_REFERENCE = sticky`%${NAME}`;
const REFERENCE_AT_END = searching`%(${NAME});\s*$`;

/** Recovers from a fault in a DTD, so that reading goes on at the next declaration. See `RecoveryHooks.inSubset`. */
export function* recoverInSubset(
  r: Recovery,
  p: DtdParser,
  fault: Finding,
  input: Input,
  from: number,
): ParseTask<boolean> {
  const isInEntity = p.input !== input;
  if (!returnTo(p, input)) {
    skipDeclarationsUpTo(p, matchEnd(/>/g, p.text, p.pos));
    return true;
  }
  const { text } = p;
  const start = spaceAfter(text, from);
  if (start === text.length || r.runPlan(start) || tryConflictMarker(r, start)) return true;
  const isExternalFile = input.isExternal && input.origin === null;
  if (isExternalFile && r.isFirstFaultIn(input.file) && (tryDoctypeAroundFile(r, start) || tryNotDtd(r, p, start)))
    return true;
  if (input.outer === null && !input.isExternal && matchesAt(START_OF_ROOT, text, start)) {
    p.pos = start;
    return false;
  }
  const declarationEnd = endOfXmlDeclaration(text, start);
  if (declarationEnd !== null && isExternalFile && spaceAfter(text, 0) === start) {
    recoverLateDeclaration(r, start, declarationEnd, true);
  } else if (matchesAt(INSTRUCTION_OR_COMMENT, text, start)) {
    recoverInSection(r, fault, start);
    if (p.atEnd()) markDtdIncomplete(p);
  } else if (text.startsWith("<![", start)) {
    skipDeclarationsUpTo(p, endOfNested(/<!\[|\]\]>/g, text, start + 1));
  } else if (text[start] === "<") {
    yield* recoverInDeclaration(r, p, start, isInEntity);
  } else if (!tryIllegalCharacters(r, start)) {
    recoverBetweenDeclarations(r, p, start);
  }
  return true;
}

/** Notes that unknown declarations were skipped, so that no name is reported as undeclared. */
export function markDtdIncomplete(p: DtdParser): void {
  p.dtd.declarations.add({ kind: "broken", declares: "element", name: null });
}

export function abandonDtd(r: Recovery, p: DtdParser): void {
  r.abandonInput();
  markDtdIncomplete(p);
}

/** Null stands for the end of the input. */
function skipDeclarationsUpTo(p: DtdParser, end: number | null): void {
  p.pos = end ?? p.text.length;
  markDtdIncomplete(p);
}

function tryDoctypeAroundFile(r: Recovery, start: number): boolean {
  const { text } = r;
  const end = matchEnd(/<!DOCTYPE\s[^<>[]*\[/y, text, start);
  const ending = /\]\s*>\s*$/.exec(text.slice(-200))?.[0];
  if (end === null || ending === undefined) return false;
  const close = text.length - ending.length;
  const edits = [deletionWithLine(text, start, end), deletionWithLine(text, close, spaceBefore(text, text.length))];
  const message = "the file of a DTD holds only the declarations, without a DOCTYPE around them";
  r.reportAt(start, end, message, fix("likely", "remove the DOCTYPE", ...edits));
  r.planToSkip(close, text.length);
  r.p.pos = end;
  return true;
}

function tryNotDtd(r: Recovery, p: DtdParser, start: number): boolean {
  const { text } = p;
  const isPage = /<!DOCTYPE html|<html/i.test(text.slice(start, start + 20));
  const mayBeDtd = /<!\s*[a-z]{4}/i.test(text.replace("<!DOCTYPE", "")) || matchesAt(/%|<!\[|<!--|<\?/y, text, start);
  if (mayBeDtd && !isPage) return false;
  const message = isPage
    ? "this file is an HTML page, not a DTD; it may be a redirect or an error page that was saved in its place"
    : "this file has no declaration, so it is not a DTD";
  r.reportAt(start, start + 1, message);
  skipDeclarationsUpTo(p, null);
  return true;
}

function recoverBetweenDeclarations(r: Recovery, p: DtdParser, start: number): void {
  const { text } = p;
  if (eatMatch(p, START_OF_REFERENCE, start)) {
    const isDeclared = p.dtd.declarations.parameter.has(p.slice(start + "%".length));
    if (!p.eat(";")) r.reportOriginal([fix(evidentIf(isDeclared), 'add ";"', insertion(p.pos, ";"))]);
    markDtdIncomplete(p);
    return;
  }
  eatMatch(p, /\]\]>|[^][^<%\]]*/y, start);
  const end = spaceBefore(text, p.pos, start);
  const written = text.slice(start, end);
  r.faults.work?.spend(p.pos - start, Per.CharacterAhead);
  const mayBeDeclaration = /ELEMENT|ATTLIST|ENTITY|NOTATION|#/.test(written);
  const confidence = /^[>;\p{Z}\p{Cf}]+$/u.test(written) ? "likely" : "lossy";
  if (mayBeDeclaration) skipDeclarationsUpTo(p, matchEnd(/>|(?=<)/g, text, start + 1));
  else r.reportOriginal([fix(confidence, "remove it", deletion(start, end))]);
}

/** `isInEntity` if the grammar failed inside a parameter entity that the declaration refers to. */
function* recoverInDeclaration(r: Recovery, p: DtdParser, start: number, isInEntity: boolean): ParseTask<void> {
  const { text, pos: faultAt } = p;
  const ends = possibleEnds(r, start);
  const isClosed = text[ends[0] - 1] === ">";
  if (ends[0] === text.length && !isClosed) {
    abandonDtd(r, p);
    return;
  }
  // Without its ">", a declaration runs on into the parameter entity after it.
  if (isInEntity && !isClosed && text[faultAt - 1] === ";")
    ends[0] = spaceBefore(text, Math.min(ends[0], text.lastIndexOf("%", faultAt - 1)), start + 1);
  // The grammar has read past the end, and what it took for references there are no part of this declaration.
  if (faultAt > ends[0] && p.input.origin === null) p.dtd.declarations.withdrawUndeclared(p.span(start));
  if (isInEntity || !reportEmptyEntity(r, p, start, faultAt)) {
    for (const end of ends) {
      p.pos = faultAt;
      if ((yield* readWithFix(r, p, start, end, markupdecl)) !== null) return;
    }
  }
  p.pos = ends[0];
  const declared = matchAt(KEYWORD_AND_NAME, text, start);
  if (declared === null) markDtdIncomplete(p);
  else p.dtd.declarations.add({ kind: "broken", declares: KINDS[declared[1]], name: declared[2] });
  // An attribute list may have declared the IDs that other attributes refer to.
  if (declared?.[1] === "ATTLIST") r.faults.mayHideIds = true;
}

/** Returns where a declaration may end, the likelier first. An unclosed value may run on to a quote in later markup. */
function possibleEnds({ text, faults }: Recovery, start: number): number[] {
  const window = text.slice(start, start + MAX_DECLARATION_LENGTH);
  const paired = matchEnd(DECLARATION_WITH_PAIRED_QUOTES, window, 0);
  const searched = paired === null ? window : window.slice(0, paired + NEXT_DECLARATION_REACH);
  const next = matchAt(NEXT_DECLARATION, searched, 1)?.index ?? searched.length;
  faults.work?.spend(next, Per.CharacterAhead);
  const [byQuotes, byNextMarkup] = [paired ?? next, next].map((length) => spaceBefore(text, start + length, start + 1));
  if (byNextMarkup >= byQuotes || text[byNextMarkup - 1] !== ">") return [byQuotes];
  // Only the value of an entity can rightly hold markup.
  return window.startsWith("<!ENTITY") ? [byQuotes, byNextMarkup] : [byNextMarkup];
}

/** Reports an empty parameter entity right before the fault, since the declaration itself looks right. */
function reportEmptyEntity(r: Recovery, p: DtdParser, declarationStart: number, faultAt: number): boolean {
  const from = Math.max(declarationStart, faultAt - 200);
  const reference = matchAt(REFERENCE_AT_END, p.text.slice(from, faultAt), 0);
  const entity = reference && p.dtd.declarations.parameter.get(reference[1]);
  if (reference === null || entity?.value?.trim() !== "") return false;
  const start = from + reference.index;
  const message = `${referenceTo(entity)} is empty, which leaves this declaration incomplete`;
  r.report({ message, start, end: start + reference[0].trimEnd().length, related: declaredAt(entity) });
  return true;
}
