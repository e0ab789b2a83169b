import { applyEdits, shiftEdit } from "../../../base/text/edits";
import { EntityText, type Input, ReferenceContext } from "../../../parser/input";
import type { DtdParser } from "../../../parser/parser";
import { findingOf } from "../../../parser/recovery";
import type { ParseTask } from "../../../resolver/drive";
import type { Recovery } from "../recovery";
import { candidateFixes } from "./declaration-fixes";

/** Leaves the entities that were entered from `input`. Returns false if `input` has itself been left. */
export function returnTo(p: DtdParser, input: Input): boolean {
  let outer: Input | null = p.input;
  while (outer !== null && outer !== input) outer = outer.outer;
  while (outer !== null && p.input !== input) p.leave();
  p.dtd.authors = null;
  return outer !== null;
}

/** Notes that unknown declarations were skipped, so that no name is reported as undeclared. */
export function markDtdIncomplete(p: DtdParser): void {
  p.dtd.declarations.add({ kind: "broken", declares: "element", name: null });
}

export function abandonDtd(r: Recovery, p: DtdParser): void {
  r.abandonInput();
  markDtdIncomplete(p);
}

/**
 * Tries fixes on the declaration from `start` to `end`, whose fault is at the cursor, until `production` reads it. The
 * fix that works is reported, and the declaration counts as if that fix had been made. Returns null if none works.
 */
export function* readWithFix<T>(
  r: Recovery,
  p: DtdParser,
  start: number,
  end: number,
  production: (p: DtdParser) => ParseTask<T>,
): ParseTask<{ readonly result: T } | null> {
  const { input } = p;
  const written = p.text.slice(start, end);
  const faultAt = p.pos - start;
  p.pos = end;
  // A validity fault in the fixed text would be located at the whole declaration, which is no help.
  r.faults.hide(p.span(start));
  for (const { diagnosis, ...fix } of candidateFixes(r, written, faultAt)) {
    p.enter(new EntityText(applyEdits(written, fix.edits), null, 0), null, start, ReferenceContext.BetweenDeclarations);
    const fixedInput = p.input;
    let success: { readonly result: T } | null = null;
    try {
      const result = yield* production(p);
      if (p.input === fixedInput && p.atEnd()) success = { result };
    } catch (error) {
      // This throws again unless the error is a syntax fault.
      findingOf(error);
    }
    returnTo(p, input);
    if (success === null) continue;
    // Elements are not validated against a content model that is a guess.
    const element = /^<!ELEMENT\s+([^\s(]+)/.exec(written)?.[1];
    if (element !== undefined && fix.confidence !== "evident") r.faults.types.add(element);
    const fixes = [{ ...fix, edits: fix.edits.map((edit) => shiftEdit(edit, start)) }];
    if (diagnosis === undefined) r.reportOriginal(fixes);
    else r.report({ message: diagnosis.message, start: start + diagnosis.start, end: start + diagnosis.end, fixes });
    return success;
  }
  return null;
}
