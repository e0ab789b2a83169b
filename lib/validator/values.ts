import type { DiagnosticCode } from "../base/diagnostics/codes";
import type { AttributeDecl } from "../schema/dtd/declarations";
import type { AttributeType } from "../schema/dtd/types";
import { type Edition } from "../base/characters/characters";
import { isName, isNames, isNmtoken, isNmtokens, nmtokenEnd, startsName } from "../base/characters/names";
import { Unit } from "../base/characters/units";
import { describeCharacter } from "../base/text/wording";
import type { TreeOptions } from "../tree/tree";

/** The code for a value that does not have the form of its type. */
export const VALUE_CODES: Readonly<Record<Exclude<AttributeType, "CDATA">, DiagnosticCode>> = {
  ID: "invalid-id",
  IDREF: "invalid-idref",
  IDREFS: "invalid-idref",
  ENTITY: "invalid-entity-name",
  ENTITIES: "invalid-entity-name",
  NMTOKEN: "invalid-name-token",
  NMTOKENS: "invalid-name-token",
  NOTATION: "notation-not-allowed",
  ENUMERATION: "attribute-value-not-allowed",
};

export function isEnumerated({ type }: AttributeDecl): boolean {
  return type === "ENUMERATION" || type === "NOTATION";
}

/** Whether the values of this type name IDs or entities. */
export function hasTargets(type: AttributeType): boolean {
  return type === "IDREF" || type === "IDREFS" || type === "ENTITY" || type === "ENTITIES";
}

/** Whether a normalised value matches the production that its tokenized type asks for (3.3.1). */
export function hasForm(type: AttributeType, value: string, edition: Edition): boolean {
  if (type === "NMTOKEN") return isNmtoken(value, edition);
  if (type === "NMTOKENS") return isNmtokens(value, edition);
  return type === "IDREFS" || type === "ENTITIES" ? isNames(value, edition) : isName(value, edition);
}

export function countNames(list: string): number {
  let count = 1;
  for (let i = 0; i < list.length; i++) if (list.charCodeAt(i) === Unit.Space) count++;
  return count;
}

/** Goes through a normalised list of names. Entities can make it far too long for `split`. */
export function forEachName(list: string, visit: (name: string) => void): void {
  for (let start = 0, end = 0; start < list.length; start = ++end) {
    while (end < list.length && list.charCodeAt(end) !== Unit.Space) end++;
    visit(list.slice(start, end));
  }
}

/** What keeps a normalised value from having the form of a tokenized type; null if it has it. */
export function formProblem(
  type: AttributeType,
  value: string,
  { edition, strictNamespaces }: TreeOptions,
): string | null {
  if (!strictNamespaces && hasForm(type, value, edition)) return null;
  if (value === "") return "it cannot be empty";
  const needsName = type !== "NMTOKEN" && type !== "NMTOKENS";
  const isList = type === "IDREFS" || type === "ENTITIES" || type === "NMTOKENS";
  const colon = needsName && strictNamespaces ? value.indexOf(":") : -1;
  const characterAt = (index: number): string => describeCharacter(value.codePointAt(index) ?? 0);
  // Entities can make a list of millions, so no string is made for a token.
  for (let start = 0, end: number; start < value.length; start = end + 1) {
    end = nmtokenEnd(value, start, edition);
    if (end < value.length && !(isList && value.charCodeAt(end) === Unit.Space))
      return `it cannot hold ${characterAt(end)}`;
    if (needsName && !startsName(value, start, edition)) return `a name cannot start with ${characterAt(start)}`;
    if (colon >= 0 && colon < end) return "with namespaces it cannot hold a colon";
  }
  return null;
}
