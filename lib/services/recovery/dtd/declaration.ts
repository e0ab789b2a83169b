import { Context, EntityText, type Input } from "../../../parser/input";
import type { DtdParser } from "../../../parser/parser";
import { findingOf } from "../../../parser/recovery";
import type { Reading } from "../../../resolver/drive";
import { applyEdits, type Edit, moved } from "../../../base/text/edits";
import { mendsOf } from "./declaration-fixes";
import type { Recovery } from "../recovery";

/** Leaves the entities that were entered from `input`. False if that has itself been left. */
export function returnTo(p: DtdParser, input: Input): boolean {
  let outer: Input | null = p.input;
  while (outer !== null && outer !== input) outer = outer.outer;
  while (outer !== null && p.input !== input) p.leave();
  p.dtd.authors = null;
  return outer !== null;
}

/**
 * Tries changes on the declaration from `start` to `end`, whose fault is at the cursor, until `production` reads it.
 * That change is the fix, and the declaration counts as if it had been made. Null if none will do.
 */
export function* readMended<T>(
  r: Recovery,
  p: DtdParser,
  start: number,
  end: number,
  production: (p: DtdParser) => Reading<T>,
): Reading<{ readonly result: T } | null> {
  const { input } = p;
  const written = p.text.slice(start, end);
  const at = p.pos - start;
  p.pos = end;
  // All that is found in the mended text is located at the whole declaration, which is no help.
  r.faults.hide(p.span(start));
  for (const { fix, cause } of mendsOf(r, written, at)) {
    p.enter(new EntityText(applyEdits(written, fix.edits), null, 0), null, start, Context.BetweenDeclarations);
    const mended = p.input;
    let read: { readonly result: T } | null = null;
    try {
      const result = yield* production(p);
      if (p.input === mended && p.atEnd()) read = { result };
    } catch (error) {
      findingOf(error);
    }
    returnTo(p, input);
    if (read === null) continue;
    const type = fix.confidence === "evident" ? undefined : /^<!ELEMENT\s+([^\s(]+)/.exec(written)?.[1];
    if (type !== undefined) r.faults.types.add(type);
    const edits = fix.edits.map((edit: Edit): Edit => moved(edit, start));
    const fixes = [{ ...fix, edits }];
    if (cause === undefined) r.end(fixes);
    else r.report({ message: cause.message, start: start + cause.start, end: start + cause.end, fixes });
    return read;
  }
  return null;
}
