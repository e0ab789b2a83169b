import fc from "fast-check";
import { schemaOf } from "./common";
import { type Counted, groupsOf, isAmbiguous, RANGES } from "./counted";

const PLAIN = [..."abcdefgh"].map((name) => `t:${name}`);
const TARGET = [...PLAIN, "t:head", "t:member", "t:deep", "t:abstract", "t:concrete", "t:blocking", "t:blocked"];
/** Every name that a document uses. */
export const NAMES = [...TARGET, "o:x", "p:x", "x"];
export const BINDINGS = 'xmlns:t="urn:t" xmlns:o="urn:o" xmlns:p="urn:p"';

/** The names that each reference and each wildcard takes. */
const TAKES: Record<string, string[]> = {
  ...Object.fromEntries(PLAIN.map((name) => [name, [name]])),
  "t:head": ["t:head", "t:member", "t:deep"],
  "t:member": ["t:member", "t:deep"],
  "t:abstract": ["t:concrete"],
  "t:blocking": ["t:blocking"],
  "t:blocked": ["t:blocked"],
  "##any": NAMES,
  "##other": ["o:x", "p:x"],
  "##targetNamespace": TARGET,
  "##local": ["x"],
  "urn:o ##local": ["o:x", "x"],
};
export const TERMS = Object.keys(TAKES);
export const isReference = (term: string) => term.startsWith("t:");
export const takes = (term: string, name: string) => TAKES[term].includes(name);

const GLOBALS = `${PLAIN.map((name) => `<xs:element name="${name.slice(2)}"/>`).join("")}
  <xs:element name="head"/>
  <xs:element name="member" substitutionGroup="t:head"/><xs:element name="deep" substitutionGroup="t:member"/>
  <xs:element name="abstract" abstract="true"/><xs:element name="concrete" substitutionGroup="t:abstract"/>
  <xs:element name="blocking" block="substitution"/><xs:element name="blocked" substitutionGroup="t:blocking"/>`;

export function written(particle: Counted<string>): string {
  const counts = `minOccurs="${particle.min}" maxOccurs="${particle.max === Infinity ? "unbounded" : particle.max}"`;
  if ("parts" in particle)
    return `<xs:${particle.kind} ${counts}>${particle.parts.map(written).join("")}</xs:${particle.kind}>`;
  return isReference(particle.leaf)
    ? `<xs:element ref="${particle.leaf}" ${counts}/>`
    : `<xs:any namespace="${particle.leaf}" processContents="skip" ${counts}/>`;
}

/** A schema whose element `t:r` has this content. */
export function schemaWith(content: string) {
  const root = `<xs:element name="r"><xs:complexType>${content}</xs:complexType></xs:element>`;
  return schemaOf(root + GLOBALS, `targetNamespace="urn:t" ${BINDINGS}`);
}

/** A particle with `maxOccurs="0"` is no particle at all (3.3.2), so it does not let a choice be empty. */
export function withoutAbsent(particle: Counted<string>): Counted<string> {
  return "leaf" in particle
    ? particle
    : { ...particle, parts: particle.parts.filter(({ max }) => max > 0).map(withoutAbsent) };
}

export function documentWith(children: string[]) {
  return `<t:r ${BINDINGS}>${children.map((name) => `\n<${name}/>`).join("")}</t:r>`;
}

/** Models that a schema may have. */
export const unambiguousModels = groupsOf(fc.constantFrom(...TERMS), RANGES).filter(
  (model) => isAmbiguous(model, NAMES, takes) === false,
);
