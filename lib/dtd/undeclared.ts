import type { Speller } from "../diagnostics/suggest";
import { PREDEFINED_ENTITIES } from "../input/normalize";
import { type Declarations, type EntityDecl, referenceTo } from "./declarations";

/** HTML's names for U+00A0 to U+00FF, in order. */
const LATIN_1 =
  "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute " +
  "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig " +
  "Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash " +
  "Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute " +
  "ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc " +
  "uuml yacute thorn yuml";

/** HTML's names for U+03B1 to U+03C9, in order. */
const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigmaf sigma tau upsilon " +
  "phi chi psi omega";

const TYPOGRAPHY = {
  OElig: 338,
  oelig: 339,
  ensp: 8194,
  emsp: 8195,
  thinsp: 8201,
  zwnj: 8204,
  zwj: 8205,
  ndash: 8211,
  mdash: 8212,
  lsquo: 8216,
  rsquo: 8217,
  sbquo: 8218,
  ldquo: 8220,
  rdquo: 8221,
  bdquo: 8222,
  dagger: 8224,
  Dagger: 8225,
  bull: 8226,
  hellip: 8230,
  permil: 8240,
  prime: 8242,
  lsaquo: 8249,
  rsaquo: 8250,
  euro: 8364,
  trade: 8482,
  larr: 8592,
  uarr: 8593,
  rarr: 8594,
  darr: 8595,
  harr: 8596,
  minus: 8722,
  infin: 8734,
  ne: 8800,
  le: 8804,
  ge: 8805,
};

let htmlEntities: Map<string, number> | undefined;

function htmlCodePoint(name: string): number | undefined {
  const run = (names: string, first: number): [string, number][] =>
    names.split(" ").map((each: string, index: number): [string, number] => [each, first + index]);
  htmlEntities ??= new Map([...run(LATIN_1, 0xa0), ...run(GREEK, 0x3b1), ...Object.entries(TYPOGRAPHY)]);
  return htmlEntities.get(name);
}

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
