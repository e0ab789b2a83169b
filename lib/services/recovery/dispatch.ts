import type { Finding } from "../../base/diagnostics/finding";
import type { CompiledDtd } from "../../schema/dtd/compiled";
import type { Input } from "../../parser/input";
import { atName } from "../../parser/names";
import type { Parser } from "../../parser/parser";
import { hasDtd } from "../../parser/references";
import type { Reading } from "../../resolver/drive";
import { matchAt, spaceAfter } from "../../base/text/layout";
import { Row } from "../../tree/rows";
import { doubtTextOfMarkers, skipConflictMarker } from "./document/merge-conflict";
import { endsEarly } from "./nesting/cut-off";
import { DOCTYPE, inDoctype } from "./dtd/doctype";
import { lacksEndTagAtEnd } from "./nesting/end-of-input";
import { inEndTag } from "./tags/end-tag";
import type { Faults } from "./faults";
import { inMarkup } from "./text/sections";
import { mistypedTag } from "./typos/mistyped-tag";
import { afterRoot, beforeRoot, checkForHtml, checkFormat, isAfterRoot, passAfterRoot } from "./document/outside-root";
import { Recovery } from "./recovery";
import { inStartTag } from "./tags/start-tag";
import { inSubset } from "./dtd/subset";
import { skipTemplate } from "./document/template";
import { inText } from "./text/characters";
import { tryFixes } from "./typos/trial";
import {
  endOfXmlDeclaration,
  inXmlDeclaration,
  lateXmlDeclaration,
  surplusXmlDeclaration,
} from "./document/xml-declaration";

/** Hands each fault to the recovery for the kind of text or markup that the grammar was reading. */
export class Dispatcher {
  readonly #r: Recovery;

  constructor(p: Parser, faults: Faults, dtd: CompiledDtd | null) {
    this.#r = new Recovery(p, faults, dtd);
  }

  get isWaiting(): boolean {
    return this.#r.isWaiting;
  }

  *inDocument(fault: Finding): Reading<void> {
    const r = this.#r;
    const { findings } = r.faults;
    const known = findings.length;
    r.begin(fault);
    r.p.leaveLiteral();
    const { text, mark, input } = r.p;
    // The grammar has searched to the end of the text, and will again unless recovery gives up in time.
    if (fault.code === "unclosed-markup") r.ahead.spend(text.length - mark);
    // A declaration is tried by its production, and a comment has no data.
    const isDeclaration = matchAt(r.depth > 0 ? /<!--|<\?xml\s/iy : /<[!?]|<DOCTYPE|<xml\s/iy, text, mark) !== null;
    yield* recover(r, fault);
    r.end();
    if (!isDeclaration && input.origin === null && findings.length > known)
      for (const finding of tryFixes(r, findings.splice(known), mark)) findings.push(finding);
    checkForHtml(r);
  }

  inTextDecl(fault: Finding): void {
    const r = this.#r;
    r.begin(fault);
    inXmlDeclaration(r, true);
    r.end();
  }

  *inSubset(fault: Finding, input: Input, start: number): Reading<boolean> {
    const r = this.#r;
    r.begin(fault);
    const goesOn = hasDtd(r.p) && (yield* inSubset(r, r.p, fault, input, start));
    if (goesOn) r.end();
    return goesOn;
  }

  finish(): void {
    doubtTextOfMarkers(this.#r);
  }
}

function* recover(r: Recovery, fault: Finding): Reading<void> {
  const { p } = r;
  const { text, mark: start } = p;
  if (isInStartTag(p, fault)) p.builder.discardElement();
  if (r.takeAwaited(start) || skipConflictMarker(r, spaceAfter(text, start))) return;
  if (p.input.origin === null && !text.startsWith("<!", start) && skipTemplate(r, start)) return;
  if (p.openNames.length > 0) inContent(r, fault, start);
  else if (p.builder.root === Row.None) yield* inProlog(r, fault, start);
  else if (matchAt(/<!--|<\?(?!xml\s)/y, text, start) === null) afterRoot(r, fault, start);
  else inMarkup(r, fault, start);
}

/** Then the grammar has started an element, which recovery reads again. After the root, it starts none. */
function isInStartTag(p: Parser, { code }: Finding): boolean {
  return p.text[p.mark] === "<" && code !== "content-outside-root" && atName(p, p.mark + "<".length - p.pos);
}

function* inProlog(r: Recovery, fault: Finding, start: number): Reading<void> {
  const { p, faults } = r;
  const { text } = p;
  checkFormat(r, fault);
  const declarationEnd = endOfXmlDeclaration(text, start);
  if (start === text.length) {
    if (faults.isCutOff || faults.hasContentOutside) r.pass();
  } else if (declarationEnd !== null) {
    if (start === 0) inXmlDeclaration(r, false);
    else if (p.xmlDeclaration === null) lateXmlDeclaration(r, start, declarationEnd);
    else surplusXmlDeclaration(r, start, declarationEnd);
    p.xmlDeclaration ??= { version: "1.0", encoding: null, standalone: null };
  } else if (p.builder.compiledDtd === null && matchAt(DOCTYPE, text, start) !== null) {
    yield* inDoctype(r, fault, start);
  } else if (matchAt(/<\?|<! ?[-–—]/y, text, start) !== null) {
    inMarkup(r, fault, start);
  } else if (matchAt(/<[^!/]|<$/y, text, start) === null) {
    beforeRoot(r, fault, start);
  } else {
    inTag(r, start);
    faults.hasContentOutside ||= p.builder.root === Row.None;
  }
}

function inContent(r: Recovery, fault: Finding, start: number): void {
  const { p } = r;
  const { text } = p;
  const declarationEnd = endOfXmlDeclaration(text, start);
  if (
    isAfterRoot(r) &&
    p.input.outer === null &&
    (text[start] !== "<" || !/^<[\p{L}_]/u.test(text.slice(start, start + 3)))
  ) {
    passAfterRoot(r, start);
  } else if (start === text.length) {
    if (!lacksEndTagAtEnd(r)) endsEarly(r, start);
  } else if (text[start] !== "<") {
    const ampersand = text.slice(start, p.pos + 1).lastIndexOf("&");
    const last = start + ampersand;
    if (ampersand >= 0 && matchAt(/&#?\w*$/y, text, last) !== null && r.depth > 0) endsEarly(r, last);
    else inText(r, fault);
  } else if (declarationEnd !== null) {
    const isOwn = p.input.outer !== null && p.input.origin === null && spaceAfter(text, 0) === start;
    if (isOwn) lateXmlDeclaration(r, start, declarationEnd, false);
    else surplusXmlDeclaration(r, start, declarationEnd);
  } else if (text[start + 1] === "!" || text[start + 1] === "?") {
    if (text.startsWith("<!--", start) || !mistypedTag(r, start)) inMarkup(r, fault, start);
  } else {
    inTag(r, start);
  }
}

function inTag(r: Recovery, start: number): void {
  const { p } = r;
  const { text } = p;
  if (mistypedTag(r, start)) return;
  const isEndTag = text[start + 1] === "/";
  const isRootEndTag = (): boolean =>
    isEndTag && r.depth === 1 && text.slice(start + "</".length).trimEnd() === r.openNames()[0];
  const isLast = matchAt(/<(?:[^\s<>][^<>]*)?$/y, text, start) !== null;
  if (isLast && !isRootEndTag()) endsEarly(r, start);
  else if (isEndTag) inEndTag(r, start);
  else inStartTag(r, start);
}
