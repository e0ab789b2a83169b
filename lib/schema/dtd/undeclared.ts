import { PREDEFINED_ENTITIES } from "../../base/characters/normalize";
import type { Finding } from "../../base/diagnostics/finding";
import { type DraftFix, evidentIf, fix } from "../../base/diagnostics/fix";
import { didYouMean, type Speller } from "../../base/messages/spelling";
import { replacement } from "../../base/text/edits";
import type { Span } from "../../base/text/source";
import { type Declarations, type EntityDecl, referenceTo } from "./declarations";
import { htmlCodePoint } from "./html-entities";

/** Entities of HTML whose names a writer may well have chosen for an entity of their own. */
const PLAIN_WORDS = /^(image|lang|part|real|sum|prod|prop|int|cap|sub|sup|empty|para|sect|not|and|or)$/;

export function* knownEntities(kind: EntityDecl["kind"], dtd: Declarations | null): Iterable<string> {
  if (dtd !== null) yield* dtd[kind].keys();
  if (kind === "general") yield* PREDEFINED_ENTITIES.keys();
}

/** The fault for a reference to an undeclared entity, with advice on what to write instead. */
export function undeclaredEntity(
  kind: EntityDecl["kind"],
  name: string,
  span: Span,
  dtd: Declarations | null,
  speller: Speller,
): Finding {
  const code = "entity-not-declared";
  const show = (each: string): string => referenceTo({ kind, name: each });
  // In a declaration that recovery has mended, the span is that of the whole declaration.
  const isInPlace = span.end - span.start === name.length + "&;".length;
  const write = (text: string, isCertain: boolean): DraftFix[] =>
    isInPlace
      ? [
          fix(
            evidentIf(isCertain && dtd?.isComplete !== false),
            `write ${text}`,
            replacement(span.start, span.end, text),
          ),
        ]
      : [];
  const problem = `the entity ${show(name)} is not declared`;
  const miss = speller.nearMiss(name, knownEntities(kind, dtd));

  const codePoint = kind === "general" ? htmlCodePoint(name) : undefined;
  if (codePoint !== undefined) {
    const message = `${problem}, as XML does not have HTML's entities; write &#${codePoint}; instead`;
    return { code, message, span, fixes: write(`&#${codePoint};`, !PLAIN_WORDS.test(name) && miss?.distance !== 0) };
  }
  const advice =
    kind === "general"
      ? '; declare it in the DTD, or write "&amp;" for a plain "&"'
      : "; declare it before this reference";
  // In most sets of entities, case tells a capital from a small letter.
  const fixes =
    miss?.names.length === 1
      ? write(show(miss.names[0]), miss.isCertain && PREDEFINED_ENTITIES.has(name.toLowerCase()))
      : [];
  return { code, message: problem + (didYouMean(miss, show) || advice), span, fixes };
}
