import type { Finding } from "../../base/diagnostics/finding";
import { spaceAfter } from "../../base/text/whitespace";
import type { Input } from "../../parser/input";
import { atName } from "../../parser/names";
import { hasDtd } from "../../parser/references";
import type { ParseTask } from "../../resolver/drive";
import { Row } from "../../tree/rows";
import { markTextOfMarkersUncertain, tryConflictMarker } from "./document/merge-conflict";
import { stopIfHtml, stopIfNotXml } from "./document/other-formats";
import { isAfterRoot, recoverAfterRoot, recoverBeforeRoot, skipAfterRoot } from "./document/outside-root";
import { tryTemplate } from "./document/template";
import {
  endOfXmlDeclaration,
  recoverInXmlDeclaration,
  recoverLateDeclaration,
  recoverSurplusDeclaration,
} from "./document/xml-declaration";
import { DOCTYPE, recoverInDoctype } from "./dtd/doctype";
import { recoverInSubset } from "./dtd/subset";
import { recoverCutOff, tryMissingEndTagAtEnd } from "./nesting/end-of-input";
import { INSTRUCTION_OR_COMMENT, matchesAt } from "./patterns";
import { Recovery } from "./recovery";
import { recoverInEndTag } from "./tags/end-tag";
import { recoverInStartTag } from "./tags/start-tag";
import { recoverInText } from "./text/characters";
import { recoverInSection } from "./text/sections";
import { tryMistypedTag } from "./typos/mistyped-tag";
import { withTrials } from "./typos/trial";

// This file hands each fault to the code for what the grammar was reading:
//
//   document/   the XML declaration, content outside the root, merge conflicts, templates, and files that are no XML
//   dtd/        the DOCTYPE and the declarations
//   tags/       the syntax of one tag
//   nesting/    tags that are well formed but do not pair up
//   text/       characters, references, comments, CDATA sections and instructions
//   encoding/   bytes that do not fit the encoding, which decode.ts handles before the grammar starts
//   typos/      tags that one wrong key explains, and the trial that a fix must pass to be safe
//   evidence/   what the others base their guesses on
//
// A function named `recover…` reports the fault and moves the cursor to where the grammar can go on. A function named
// `try…` does the same if its diagnosis applies, and returns false otherwise.

export { markTextOfMarkersUncertain, Recovery };

export function* inDocument(r: Recovery, fault: Finding): ParseTask<void> {
  const { findings } = r.faults;
  const earlierCount = findings.length;
  r.p.leaveLiteral();
  const { text, mark, input } = r.p;
  // The grammar has searched to the end of the text, and will do so again unless recovery gives up in time.
  if (fault.code === "unclosed-markup") r.ahead.spend(text.length - mark);
  // The fix of a declaration is tried by its production, and a comment holds no data that a fix could change.
  const needsTrial = !matchesAt(r.depth > 0 ? /<!--|<\?xml\s/iy : /<[!?]|<DOCTYPE|<xml\s/iy, text, mark);
  yield* recover(r, fault);
  r.reportOriginal();
  if (needsTrial && input.origin === null && findings.length > earlierCount)
    for (const finding of withTrials(r, findings.splice(earlierCount), mark)) findings.push(finding);
  stopIfHtml(r);
}

export function inTextDecl(r: Recovery): void {
  recoverInXmlDeclaration(r, true);
  r.reportOriginal();
}

export function* inSubset(r: Recovery, fault: Finding, input: Input, start: number): ParseTask<boolean> {
  const subsetGoesOn = hasDtd(r.p) && (yield* recoverInSubset(r, r.p, fault, input, start));
  if (subsetGoesOn) r.reportOriginal();
  return subsetGoesOn;
}

function* recover(r: Recovery, fault: Finding): ParseTask<void> {
  const { p } = r;
  const { text, mark: start } = p;
  // In a start tag, the grammar has added the element already, unless it comes after the root.
  const isInStartTag = text[start] === "<" && atName(p, start + "<".length - p.pos);
  if (isInStartTag && fault.code !== "content-outside-root") p.builder.discardElement();
  if (r.runPlan(start) || tryConflictMarker(r, spaceAfter(text, start))) return;
  if (p.input.origin === null && !text.startsWith("<!", start) && tryTemplate(r, start)) return;
  if (p.openNames.length > 0) recoverInContent(r, fault, start);
  else if (p.builder.root === Row.None) yield* recoverInProlog(r, fault, start);
  else if (matchesAt(/<!--|<\?(?!xml\s)/y, text, start)) recoverInSection(r, fault, start);
  else recoverAfterRoot(r, fault, start);
}

function* recoverInProlog(r: Recovery, fault: Finding, start: number): ParseTask<void> {
  const { p, text, faults } = r;
  stopIfNotXml(r, fault);
  const declarationEnd = endOfXmlDeclaration(text, start);
  if (start === text.length) {
    if (faults.isCutOff || faults.hasContentOutside) r.suppress();
  } else if (declarationEnd !== null) {
    if (start === 0) recoverInXmlDeclaration(r, false);
    else if (p.xmlDeclaration === null) recoverLateDeclaration(r, start, declarationEnd, false);
    else recoverSurplusDeclaration(r, start, declarationEnd);
    p.xmlDeclaration ??= { version: "1.0", encoding: null, standalone: null };
  } else if (p.builder.finishedDtd === null && matchesAt(DOCTYPE, text, start)) {
    yield* recoverInDoctype(r, fault, start);
  } else if (matchesAt(INSTRUCTION_OR_COMMENT, text, start)) {
    recoverInSection(r, fault, start);
  } else if (matchesAt(/<[^!/]|<$/y, text, start)) {
    recoverInTag(r, start);
    faults.hasContentOutside ||= p.builder.root === Row.None;
  } else {
    recoverBeforeRoot(r, fault, start);
  }
}

function recoverInContent(r: Recovery, fault: Finding, start: number): void {
  const { p, text } = r;
  const declarationEnd = endOfXmlDeclaration(text, start);
  if (isAfterRoot(r) && p.input.outer === null && !/^<[\p{L}_]/u.test(text.slice(start, start + 3))) {
    skipAfterRoot(r, start);
  } else if (start === text.length) {
    if (!tryMissingEndTagAtEnd(r)) recoverCutOff(r, start);
  } else if (text[start] !== "<") {
    const ampersand = start + text.slice(start, p.pos + 1).lastIndexOf("&");
    const endsInReference = ampersand >= start && matchesAt(/&#?\w*$/y, text, ampersand);
    if (endsInReference && r.depth > 0) recoverCutOff(r, ampersand);
    else recoverInText(r, fault);
  } else if (declarationEnd !== null) {
    const startsEntity = p.input.outer !== null && p.input.origin === null && spaceAfter(text, 0) === start;
    if (startsEntity) recoverLateDeclaration(r, start, declarationEnd, true);
    else recoverSurplusDeclaration(r, start, declarationEnd);
  } else if (text[start + 1] === "!" || text[start + 1] === "?") {
    if (text.startsWith("<!--", start) || !tryMistypedTag(r, start)) recoverInSection(r, fault, start);
  } else {
    recoverInTag(r, start);
  }
}

function recoverInTag(r: Recovery, start: number): void {
  const { text } = r;
  if (tryMistypedTag(r, start)) return;
  const isEndTag = text[start + 1] === "/";
  const endsInTag = matchesAt(/<(?:[^\s<>][^<>]*)?$/y, text, start);
  // If only the last ">" of the file is missing, no text has been lost.
  const lacksOnlyBracket =
    endsInTag && isEndTag && r.depth === 1 && text.slice(start + "</".length).trimEnd() === r.innermost.name;
  if (endsInTag && !lacksOnlyBracket) recoverCutOff(r, start);
  else if (isEndTag) recoverInEndTag(r, start);
  else recoverInStartTag(r, start);
}
