import type { Finding } from "../../../base/diagnostics/finding";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { beginDtd, doctypeHeader, endDoctype, endDtd, restOfDoctype } from "../../../parser/dtd/doctype";
import { S } from "../../../parser/markup";
import type { DoctypeHeader, DtdParser } from "../../../parser/parser";
import { findingOf } from "../../../parser/recovery";
import { hasDtd } from "../../../parser/references";
import type { Reading } from "../../../resolver/drive";
import { insertion } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/layout";
import { cutOff } from "../nesting/cut-off";
import { readMended } from "./declaration";
import type { Recovery } from "../recovery";
import { loseTrack } from "./subset";

/** The start of a DOCTYPE, in any case and with a letter or two amiss. */
export const DOCTYPE = /<!\s?(?:DO[CT][A-Z]{3,5}\b|DOCTYPE)|<DOCTYPE\s/iy;
const HEADER = /<[^<>[]{0,20000}[>[]?/y;

/** A DOCTYPE up to and with its "[" or its ">". */
interface Opening {
  readonly header: DoctypeHeader;
  readonly hasSubset: boolean;
}

/** Recovers from a fault in the DOCTYPE that starts at `start`, outside the declarations of its internal subset. */
export function* inDoctype(r: Recovery, fault: Finding, start: number): Reading<void> {
  const p = hasDtd(r.p) ? r.p : beginDtd(r.p);
  let { header } = p.dtd;
  if (header !== null) {
    afterSubset(r, p, fault);
  } else {
    const mended = yield* mendHeader(r, p, start);
    r.end();
    ({ header } = mended);
    if (mended.hasSubset) yield* readSubset(r, p, header);
  }
  if (header.name === "") p.builder.dtd(endDtd(p), null);
  else yield* endDoctype(p, header, null);
}

/** Moves past the "[" or the ">". The name is "" if the header makes no sense. */
function* mendHeader(r: Recovery, p: DtdParser, start: number): Reading<Opening> {
  const { text } = p;
  const end = spaceBefore(text, start + (matchAt(HEADER, text, start)?.[0].length ?? 1));
  if (text.includes("<", end)) {
    if (p.pos === start) p.pos += "<!".length;
    const mended = yield* readMended(r, p, start, end, wholeHeader);
    if (mended !== null) return mended.result;
  } else {
    cutOff(r);
  }
  loseTrack(p);
  return { header: { name: "", id: null, span: p.span(start) }, hasSubset: text[p.pos - 1] === "[" };
}

function* wholeHeader(p: DtdParser): Reading<Opening> {
  const header = yield* doctypeHeader(p);
  return { header, hasSubset: p.text[p.pos++] === "[" };
}

function* readSubset(r: Recovery, p: DtdParser, header: DoctypeHeader): Reading<void> {
  try {
    yield* restOfDoctype(p, header, true);
  } catch (error) {
    const fault = findingOf(error);
    r.begin(fault);
    afterSubset(r, p, fault);
  }
}

function afterSubset(r: Recovery, p: DtdParser, fault: Finding): void {
  const { text } = p;
  if (fault.code === "unknown-entity") {
    r.faults.hide(fault.span);
    S(p);
    p.eat(">");
  } else if (!text.includes("<", p.pos)) {
    cutOff(r);
    loseTrack(p);
  } else if (matchAt(/>|<(?!![A-Z])/y, text, p.pos) === null) {
    // The "]" may have come too early, so the declarations after it are no further faults.
    p.pos += matchAt(/[^<>]*>?/y, text, p.pos)?.[0].length ?? 0;
    r.faults.hasContentOutside = true;
    loseTrack(p);
  } else {
    const last = spaceBefore(text, p.pos);
    const hasEnd = p.eat(">");
    const missing = (text[last - 1] === "]" ? "" : "]") + (hasEnd ? "" : ">");
    const at = hasEnd ? p.pos - 1 : last;
    // After an earlier fault, the subset may not be where it seems to be.
    const message = `the DOCTYPE is not closed; end it with "]>"`;
    r.report({
      message,
      start: at,
      end: at,
      fixes: [fix(evidentIf(!r.faults.hasAny), `add "${missing}"`, insertion(at, missing))],
    });
  }
  r.end();
}
