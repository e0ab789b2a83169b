import { PREDEFINED_ENTITIES } from "../input/normalize";
import type { Speller } from "../text/suggest";
import { type Declarations, type EntityDecl, referenceTo } from "./declarations";
import { htmlCodePoint } from "./html-entities";

function* knownNames(kind: EntityDecl["kind"], dtd: Declarations | null): Iterable<string> {
  if (dtd !== null) yield* dtd[kind].keys();
  if (kind === "general") yield* PREDEFINED_ENTITIES.keys();
}

/** Says that an entity is not declared, and what to write instead. */
export function undeclaredEntityMessage(
  kind: EntityDecl["kind"],
  name: string,
  dtd: Declarations | null,
  speller: Speller,
): string {
  const show = (each: string): string => referenceTo({ kind, name: each });
  const problem = `the entity ${show(name)} is not declared`;
  const codePoint = kind === "general" ? htmlCodePoint(name) : undefined;
  if (codePoint !== undefined) return `${problem}, as XML does not have HTML's entities; write &#${codePoint}; instead`;
  const advice =
    kind === "general"
      ? '; declare it in the DTD, or write "&amp;" for a plain "&"'
      : "; declare it before this reference";
  return problem + (speller.didYouMean(name, knownNames(kind, dtd), show) || advice);
}
