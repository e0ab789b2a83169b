import { Unit } from "../../base/characters/units";
import { completedStep, type ParseStep, type ParseTask } from "../../resolver/drive";
import { jointAuthors } from "../../schema/dtd/authors";
import { undeclaredEntity } from "../../schema/dtd/undeclared";
import { enterEntity, loadEntity, needsLoading } from "../entities";
import { ReferenceContext } from "../input";
import { atName, ncName } from "../names";
import type { DtdParser } from "../parser";

/** Thrown where a parameter entity that is missing leaves a declaration impossible to read. */
export const MISSING_PART = new Error("part of a declaration is in a parameter entity that was not read");

const SPACE = completedStep(true);
const NO_SPACE = completedStep(false);

/**
 * [69] PEReference ::= '%' Name ';'
 *
 * Continues reading in the entity's text. Returns false if the entity is not declared or was not read.
 */
export function* peReference(p: DtdParser, context: ReferenceContext): ParseTask<boolean> {
  const { dtd } = p;
  const start = p.pos++;
  const name = ncName(p, 'the name of a parameter entity after "%" (write "&#37;" for the character itself)');
  p.expect(";", "to end the parameter entity reference");
  if (context !== ReferenceContext.BetweenDeclarations && !p.input.isExternal) {
    const message =
      "in the internal subset, a parameter entity reference can only stand between declarations; move this declaration to an external DTD";
    p.fail("parameter-entity-in-internal-subset", message, start);
  }
  dtd.hasExternalMarkup = true;
  dtd.lookups?.parameter.add(name);

  const entity = dtd.declarations.parameter.get(name);
  if (entity === undefined) {
    if (dtd.declarations.isComplete) {
      const finding = undeclaredEntity("parameter", name, p.span(start), dtd.declarations, dtd.speller);
      dtd.declarations.add({ kind: "gap", finding });
    }
    return false;
  }
  const unread = needsLoading(p, entity) ? yield* loadEntity(p, entity, start) : null;
  if (unread !== null) {
    dtd.declarations.add({ kind: "gap", finding: unread });
    dtd.ignoresDeclarations = !p.isStandalone;
  }
  if (!enterEntity(p, entity, start, context)) return false;
  dtd.authors &&= jointAuthors(dtd.authors, p.input.authors);
  return true;
}

/** S, inside a declaration. The start and the end of a parameter entity each count as a space (4.4.8). */
export function space(p: DtdParser): ParseStep<boolean> {
  const start = p.pos;
  if (skipToEntityBoundary(p)) return spaceAcrossEntities(p, p.pos > start);
  return p.pos > start ? SPACE : NO_SPACE;
}

export function requiredSpace(p: DtdParser, where: string): ParseStep<unknown> {
  const step = space(p);
  return step === SPACE ? step : required(p, step, where);
}

function* required(p: DtdParser, step: ParseStep<boolean>, where: string): ParseTask<void> {
  if (!(yield* step)) p.expected(`a space ${where}`);
}

function* spaceAcrossEntities(p: DtdParser, isAfterSpace: boolean): ParseTask<boolean> {
  for (let found = isAfterSpace; ; found = true) {
    if (p.skipLongSpace() === Unit.Percent && atName(p, 1)) {
      if (!(yield* peReference(p, ReferenceContext.InDeclaration))) throw MISSING_PART;
    } else if (p.atEnd() && p.input.context === ReferenceContext.InDeclaration) {
      p.leave();
    } else {
      return found;
    }
  }
}

/**
 * Moves over plain white space, and returns whether `space` has more to do. Long lists call this first to read S?,
 * which mostly saves them a slow `yield*`.
 */
export function skipToEntityBoundary(p: DtdParser): boolean {
  const unit = p.skipLongSpace();
  return unit === Unit.Percent || unit === Unit.End;
}
