import type { DiagnosticCode } from "../diagnostics/codes";
import { describeCharacter } from "../diagnostics/wording";
import type { AttributeDecl } from "../dtd/declarations";
import type { AttributeType } from "../dtd/types";
import { type Edition, isName, isNmtoken } from "../input/characters";
import type { Rules } from "../tree/tree";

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

const SHORT_LIST = 16;
const valueSets = new WeakMap<AttributeDecl, Set<string>>();

export function isEnumerated({ type }: AttributeDecl): boolean {
  return type === "ENUMERATION" || type === "NOTATION";
}

export function isListed(declaration: AttributeDecl, value: string): boolean {
  const { values } = declaration;
  if (values.length <= SHORT_LIST) return values.includes(value);
  let set = valueSets.get(declaration);
  if (set === undefined) valueSets.set(declaration, (set = new Set(values)));
  return set.has(value);
}

/** A quick test for the commonest values: one name token, or one of those listed, with no spaces to drop. */
export function isPlainlyRight(declaration: AttributeDecl, written: string, edition: Edition): boolean {
  const { type } = declaration;
  if (type === "NMTOKEN" || type === "NMTOKENS") return isNmtoken(written, edition);
  return type === "ENUMERATION" && isListed(declaration, written);
}

/** The tokens of a normalised value: one, unless the type is a list. */
export function tokensOf(type: AttributeType, value: string): string[] {
  return type === "IDREFS" || type === "ENTITIES" || type === "NMTOKENS" ? value.split(" ") : [value];
}

/** What keeps a normalised value from having the form of a tokenized type; null if it has it. */
export function formProblem(type: AttributeType, value: string, { edition, strictNamespaces }: Rules): string | null {
  const needsName = type !== "NMTOKEN" && type !== "NMTOKENS";
  for (const token of tokensOf(type, value)) {
    if (!(needsName ? isName(token, edition) : isNmtoken(token, edition))) return whyNoName(token, edition);
    if (needsName && strictNamespaces && token.includes(":")) return "with namespaces it cannot hold a colon";
  }
  return null;
}

function whyNoName(token: string, edition: Edition): string {
  if (token === "") return "it cannot be empty";
  for (const character of token) {
    if (!isNmtoken(character, edition)) return `it cannot hold ${describeCharacter(character.codePointAt(0) ?? 0)}`;
  }
  return `a name cannot start with ${describeCharacter(token.codePointAt(0) ?? 0)}`;
}
