import type { Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { insertion } from "../../../base/text/edits";
import { spaceBefore } from "../../../base/text/whitespace";
import { beginDtd, doctypeHeader, endDoctype, restOfDoctype } from "../../../parser/dtd/doctype";
import { S } from "../../../parser/markup";
import type { DoctypeHeader, DtdParser } from "../../../parser/parser";
import { findingOf } from "../../../parser/recovery";
import { hasDtd } from "../../../parser/references";
import type { ParseTask } from "../../../resolver/drive";
import { matchEnd, matchesAt } from "../patterns";
import type { Recovery } from "../recovery";
import { readWithFix } from "./declaration";
import { abandonDtd, markDtdIncomplete } from "./subset";

/** The start of a DOCTYPE, in any case and with a letter or two wrong. */
export const DOCTYPE = /<!\s?(?:DO[CT][A-Z]{3,5}\b|DOCTYPE)|<DOCTYPE\s/iy;
const HEADER = /<[^<>[]{0,20000}[>[]?/y;

/** A DOCTYPE up to and including its "[" or its ">". */
interface DoctypeOpening {
  readonly header: DoctypeHeader;
  readonly hasSubset: boolean;
}

/** Recovers from a fault in the DOCTYPE that starts at `start`, outside the declarations of its internal subset. */
export function* recoverInDoctype(r: Recovery, fault: Finding, start: number): ParseTask<void> {
  const p = hasDtd(r.p) ? r.p : beginDtd(r.p);
  let { header } = p.dtd;
  if (header !== null) {
    recoverAfterSubset(r, p, fault);
  } else {
    const opening = yield* recoverInHeader(r, p, start);
    r.reportOriginal();
    ({ header } = opening);
    if (opening.hasSubset) yield* readSubset(r, p, header);
  }
  if (header.name === "") p.builder.dtd(p.dtd.declarations, null);
  else yield* endDoctype(p, header, null);
}

/** Moves past the "[" or the ">". The header's name is "" if no fix makes sense of it. */
function* recoverInHeader(r: Recovery, p: DtdParser, start: number): ParseTask<DoctypeOpening> {
  const { text } = p;
  const end = spaceBefore(text, matchEnd(HEADER, text, start) ?? start + 1);
  if (text.includes("<", end)) {
    if (p.pos === start) p.pos += "<!".length;
    const fixed = yield* readWithFix(r, p, start, end, doctypeOpening);
    if (fixed !== null) return fixed;
    markDtdIncomplete(p);
  } else {
    abandonDtd(r, p);
  }
  return { header: { name: "", id: null, span: p.span(start) }, hasSubset: text[p.pos - 1] === "[" };
}

function* doctypeOpening(p: DtdParser): ParseTask<DoctypeOpening> {
  const header = yield* doctypeHeader(p);
  return { header, hasSubset: p.text[p.pos++] === "[" };
}

function* readSubset(r: Recovery, p: DtdParser, header: DoctypeHeader): ParseTask<void> {
  try {
    yield* restOfDoctype(p, header, true);
  } catch (error) {
    const fault = findingOf(error);
    r.beginFault(fault);
    recoverAfterSubset(r, p, fault);
  }
}

function recoverAfterSubset(r: Recovery, p: DtdParser, fault: Finding): void {
  const { text } = p;
  if (fault.code === "unknown-entity") {
    r.faults.hide(fault.span);
    S(p);
    p.eat(">");
  } else if (!text.includes("<", p.pos)) {
    abandonDtd(r, p);
  } else if (!matchesAt(/>|<(?!![A-Z])/y, text, p.pos)) {
    // The "]" may have come too early, so the declarations after it are no further faults.
    p.skipRun(/[^<>]*>?/y);
    r.faults.hasContentOutside = true;
    markDtdIncomplete(p);
  } else {
    const subsetEnd = spaceBefore(text, p.pos);
    const hasBracket = p.eat(">");
    const missing = (text[subsetEnd - 1] === "]" ? "" : "]") + (hasBracket ? "" : ">");
    const at = hasBracket ? p.pos - 1 : subsetEnd;
    // After an earlier fault, the subset may not end where it seems to.
    const close = fix(evidentIf(!r.faults.hasAny), `add "${missing}"`, insertion(at, missing));
    r.reportAt(at, at, `the DOCTYPE is not closed; end it with "]>"`, close);
  }
  r.reportOriginal();
}
