import type { Edition } from "../../../base/characters/characters";
import { collapseSpaces } from "../../../base/characters/normalize";
import type { StringMap } from "../../../base/collections/string-map";
import { replaceInChunks } from "../../../base/text/strings";
import type { SimpleType } from "../../schema";
import type { Derivation, Origin, TypeDefinition } from "../derivation";
import type { Name } from "../names";
import type { Pattern } from "../patterns/pattern";
import { decimalOf } from "./decimal";
import { type Primitive, STRING, type ValueContext } from "./primitives";

export type WhiteSpace = "preserve" | "replace" | "collapse";
export type BoundName = "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive";
export type CountName = "length" | "minLength" | "maxLength" | "totalDigits" | "fractionDigits";
export type FacetName = BoundName | CountName | "whiteSpace" | "pattern" | "enumeration";

/** The rule that a value breaks: a facet, the lexical space, or the type of an item or of every member. */
export type Breach = FacetName | "lexical" | "item" | "members";

export interface Bound {
  readonly name: BoundName;
  readonly text: string;
  readonly value: unknown;
}

export interface Enumeration {
  /** As the schema writes them. */
  readonly texts: readonly string[];
  /** Where each is written. Empty for a type that is built in. */
  readonly origins: readonly Origin[];
  readonly keys: StringMap<true>;
}

/** The facets that apply to a type, with those that it inherits. */
export interface Facets extends Readonly<Record<CountName, number | null>> {
  readonly whiteSpace: WhiteSpace;
  /** A value has to match all of them. */
  readonly patterns: readonly Pattern[];
  readonly enumeration: Enumeration | null;
  readonly lower: Bound | null;
  readonly upper: Bound | null;
  /** Those that a derived type may not change. */
  readonly fixed: readonly FacetName[];
}

export const NO_FACETS: Facets = {
  whiteSpace: "preserve",
  length: null,
  minLength: null,
  maxLength: null,
  totalDigits: null,
  fractionDigits: null,
  patterns: [],
  enumeration: null,
  lower: null,
  upper: null,
  fixed: [],
};

/** What a simple type is made of, apart from its name. A restriction has that of its base, with other facets. */
export interface Structure {
  readonly variety: "any" | "atomic" | "list" | "union";
  readonly primitive: Primitive;
  /** The nearest built-in type among itself and its bases. */
  readonly builtIn: string;
  /** The check that a built-in type makes in place of a pattern. */
  readonly hasForm: ((text: string, edition: Edition) => boolean) | null;
  /** The item type of a list, or the member types of a union. */
  readonly parts: readonly Datatype[];
  readonly role: SimpleType["role"];
  readonly facets: Facets;
}

/** The check of a value may read it this many times without being counted against the limit. */
export const FREE_WEIGHT = 16;
/** Trying a member of a union takes as long as reading this many more characters. */
const TRY_COST = 8;
/** Reading a longer date or duration is counted. */
const MAX_FREE_DIGITS = 200;

/** A simple type definition. */
export class Datatype implements TypeDefinition {
  readonly kind = "simple";
  readonly method = "restriction";
  readonly depth: number;
  readonly acceptsAll: boolean;
  /** Whether it is atomic, or a union of such types. */
  readonly isAtomic: boolean;
  /** Whether a value may hold a qualified name. */
  readonly usesBindings: boolean;
  /** How many times the check of a value may have to read it. */
  readonly weight: number;
  /** Whether a value of a member or an item may be an ID, or may refer to something. */
  readonly hasRoleInParts: boolean;
  readonly #checksLength: boolean;

  constructor(
    readonly name: Name | null,
    readonly origin: Origin | null,
    /** Null for `anySimpleType`, whose base is `anyType`. */
    readonly base: Datatype | null,
    readonly final: readonly Derivation[],
    readonly structure: Structure,
  ) {
    const { variety, primitive, hasForm, parts, facets } = structure;
    this.depth = 1 + parts.reduce((deepest, { depth }) => Math.max(deepest, depth), base?.depth ?? 0);
    this.#checksLength = (facets.length ?? facets.minLength ?? facets.maxLength) !== null;
    const isString = parts.length === 0 && variety !== "union" && primitive === STRING && hasForm === null;
    const hasFacets = this.#checksLength || facets.patterns.length > 0 || facets.enumeration !== null;
    this.acceptsAll = isString && !hasFacets;
    this.isAtomic = variety === "atomic" || (variety === "union" && parts.every((part) => part.isAtomic));
    this.usesBindings = ["QName", "NOTATION"].includes(primitive.name) || parts.some((part) => part.usesBindings);
    const ofParts = parts.reduce((sum, { weight }) => sum + weight, 0);
    this.weight = 1 + facets.patterns.length + ofParts * (facets.enumeration === null ? 1 : 2);
    this.hasRoleInParts = parts.some((part) => part.hasRoleInParts || part.structure.role !== null);
  }

  /** A union leaves the white space to its members. */
  normalize(text: string): string {
    const { whiteSpace } = this.structure.facets;
    if (whiteSpace === "preserve" || !/[ \t\n\r]/.test(text)) return text;
    const replaced = /[\t\n\r]/.test(text) ? replaceInChunks(text, /[\t\n\r]/g, " ") : text;
    return whiteSpace === "collapse" ? collapseSpaces(replaced) : replaced;
  }

  accepts(text: string, context: ValueContext): boolean {
    return this.acceptsAll || this.breachBy(this.normalize(text), context) === null;
  }

  /** Call this once for each value of a document, so that a heavy type pays only for what is beyond the free weight. */
  allowFor(text: string, { meter }: ValueContext): void {
    if (this.weight > FREE_WEIGHT && !meter.isSpent) meter.spend(-FREE_WEIGHT * (TRY_COST + text.length));
  }

  /** Datatype Valid, for a normalised text. Returns null if it is valid. Once the meter is spent, no text may be. */
  breachBy(text: string, context: ValueContext): Breach | null {
    const { variety, primitive, hasForm, parts, facets } = this.structure;
    let lexical = text;
    let length = NaN;
    if (variety === "list") {
      length = 0;
      for (const item of itemsOf(text)) {
        if (!parts[0].accepts(item, context)) return "item";
        length++;
      }
    } else if (variety === "union") {
      const member = this.#memberFor(text, context);
      if (member === undefined) return "members";
      lexical = member.normalize(text);
    } else {
      if (!primitive.isValid(text, context) || hasForm?.(text, context.edition) === false) return "lexical";
      if (text.length > MAX_FREE_DIGITS && primitive.hasCostlyValues === true && !context.meter.spend(text.length))
        return "lexical";
      if (this.#checksLength) length = primitive.lengthOf?.(text) ?? NaN;
    }
    if (facets.enumeration?.keys.has(this.keyOf(text, context)) === false) return "enumeration";
    if (facets.patterns.length > 0 && this.unmatchedPattern(lexical, context) !== undefined) return "pattern";
    if (length < (facets.length ?? 0) || length > (facets.length ?? Infinity)) return "length";
    if (length < (facets.minLength ?? 0)) return "minLength";
    if (length > (facets.maxLength ?? Infinity)) return "maxLength";
    return primitive.compare === undefined ? null : this.#breachInOrder(text, context);
  }

  unmatchedPattern(text: string, { meter }: ValueContext): Pattern | undefined {
    const { patterns } = this.structure.facets;
    if (patterns.length > FREE_WEIGHT && !meter.spend(patterns.length * (TRY_COST + text.length))) return patterns[0];
    for (const pattern of patterns) if (!pattern.matches(text, meter)) return pattern;
    return undefined;
  }

  /** For a valid, normalised text: a string that is the same for equal values, whatever their types. */
  keyOf(text: string, context: ValueContext): string {
    const { variety, primitive, parts } = this.structure;
    // No text has these control characters.
    if (variety === "list")
      return Array.from(itemsOf(text), (item) => `\x01${parts[0].keyOf(item, context)}`).join("") || "\x01";
    if (variety === "union") {
      const member = this.#memberFor(text, context);
      return member?.keyOf(member.normalize(text), context) ?? text;
    }
    return primitive === STRING ? text : `${primitive.name}\x02${primitive.keyOf(primitive.valueOf(text, context))}`;
  }

  /** For a valid text: its atomic values, each with the type that has accepted it. */
  *atomsOf(text: string, context: ValueContext): Iterable<[type: Datatype, value: string]> {
    const { variety, parts } = this.structure;
    const value = this.normalize(text);
    if (variety === "list") for (const item of itemsOf(value)) yield* parts[0].atomsOf(item, context);
    else if (variety === "union") yield* this.#memberFor(value, context)?.atomsOf(value, context) ?? [];
    else yield [this, value];
  }

  /** Unions of unions can multiply, so the members that are tried are counted. */
  #memberFor(text: string, context: ValueContext): Datatype | undefined {
    for (const member of this.structure.parts) {
      // A heavy member counts its own work.
      const readings = member.weight > FREE_WEIGHT ? 1 : member.weight;
      if (this.weight > FREE_WEIGHT && !context.meter.spend(readings * (TRY_COST + text.length))) break;
      if (member.accepts(text, context)) return member;
    }
    return undefined;
  }

  #breachInOrder(text: string, context: ValueContext): Breach | null {
    const { primitive, hasForm, facets } = this.structure;
    const { lower, upper, totalDigits, fractionDigits } = facets;
    // The form of an integer leaves no room for a fraction.
    if (totalDigits !== null || (fractionDigits !== null && hasForm === null)) {
      const { whole, fraction } = decimalOf(text);
      if (fraction.length > (fractionDigits ?? Infinity)) return "fractionDigits";
      if (whole.length + fraction.length > (totalDigits ?? Infinity)) return "totalDigits";
    }
    if (lower === null && upper === null) return null;
    const value = primitive.valueOf(text, context);
    if (lower !== null && !isWithin(lower, primitive.compare?.(value, lower.value))) return lower.name;
    return upper !== null && !isWithin(upper, primitive.compare?.(value, upper.value)) ? upper.name : null;
  }
}

/** Whether a bound allows a value that compares with it in this way. */
function isWithin({ name }: Bound, order: number = NaN): boolean {
  if (order === 0) return name === "minInclusive" || name === "maxInclusive";
  return name === "minInclusive" || name === "minExclusive" ? order > 0 : order < 0;
}

/** For the normalised text of a list, which may be far too long for `split`. */
export function* itemsOf(text: string): Iterable<string> {
  for (let start = 0, end: number; start < text.length; start = end + 1) {
    end = text.indexOf(" ", start);
    if (end < 0) end = text.length;
    yield text.slice(start, end);
  }
}
