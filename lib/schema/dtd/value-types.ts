import { isName, isNames, isNmtoken, isNmtokens, nmtokenEnd, startsName } from "../../base/characters/names";
import { collapseSpaces } from "../../base/characters/normalize";
import { Unit } from "../../base/characters/units";
import type { DiagnosticCode } from "../../base/diagnostics/codes";
import { anyOf, describeCharacter, quote } from "../../base/messages/wording";
import type { ValueRules, SimpleType, ValueFault } from "../schema";
import type { AttributeDecl } from "./declarations";
import type { AttributeType } from "./types";

/** Up to this many values, searching the list is quicker than a set. */
const SHORT_LIST = 16;

/** For each attribute type: its role, and the code for a value that does not fit it. */
const TYPES: Readonly<Record<AttributeType, readonly [SimpleType["role"], DiagnosticCode]>> = {
  CDATA: [null, "attribute-value-not-allowed"],
  ID: ["id", "invalid-id"],
  IDREF: ["idref", "invalid-idref"],
  IDREFS: ["idref", "invalid-idref"],
  ENTITY: ["entity", "invalid-entity-name"],
  ENTITIES: ["entity", "invalid-entity-name"],
  NMTOKEN: [null, "invalid-name-token"],
  NMTOKENS: [null, "invalid-name-token"],
  NOTATION: ["notation", "notation-not-allowed"],
  ENUMERATION: [null, "attribute-value-not-allowed"],
};

const plainTypes: Partial<Record<AttributeType, SimpleType>> = {};

export function valueTypeOf({ type, values }: AttributeDecl): SimpleType {
  return values.length > 0 ? new ValueType(type, values) : (plainTypes[type] ??= new ValueType(type, []));
}

/** 3.3.1 Attribute Types */
class ValueType implements SimpleType {
  readonly isText: boolean;
  readonly role: SimpleType["role"];
  readonly isList: boolean;
  #valueSet: ReadonlySet<string> | null = null;

  constructor(
    private readonly keyword: AttributeType,
    readonly values: readonly string[],
  ) {
    this.isText = keyword === "CDATA";
    this.role = TYPES[keyword][0];
    this.isList = keyword === "IDREFS" || keyword === "ENTITIES" || keyword === "NMTOKENS";
  }

  normalize(value: string): string {
    return this.isText ? value : collapseSpaces(value);
  }

  accepts(value: string, { edition, strictNamespaces }: ValueRules): boolean {
    const { values, isList } = this;
    if (values.length > SHORT_LIST) return (this.#valueSet ??= new Set(values)).has(value);
    if (values.length > 0) return values.includes(value);
    if (this.role === null) return this.isText || (isList ? isNmtokens(value, edition) : isNmtoken(value, edition));
    return (isList ? isNames(value, edition) : isName(value, edition)) && !(strictNamespaces && value.includes(":"));
  }

  faultOf(value: string, rules: ValueRules): ValueFault {
    const { keyword, values } = this;
    const problem =
      values.length > 0
        ? `has to be ${anyOf(values, quote)}`
        : `is not a valid ${keyword}: ${nameFlawIn(value, rules, this.role !== null, this.isList)}`;
    return { code: TYPES[keyword][1], problem };
  }
}

/** Says what keeps a value from being a name or a name token, or a list of them. */
export function nameFlawIn(value: string, rules: ValueRules, needsName: boolean, isList: boolean): string {
  const { edition, strictNamespaces } = rules;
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
  return "it cannot be empty";
}
