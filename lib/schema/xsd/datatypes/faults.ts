import type { DiagnosticCode } from "../../../base/diagnostics/codes";
import { anyOf, clip, counted, describeCharacter, quote } from "../../../base/messages/wording";
import { nameFlawIn } from "../../dtd/value-types";
import type { ValueFault } from "../../schema";
import { afterColon, unboundProblem } from "../names";
import { describePatterns } from "../patterns/describe";
import { builtIn } from "./built-in";
import { type Breach, type Datatype, FREE_WEIGHT, itemsOf } from "./datatype";
import { decimalOf } from "./decimal";
import { DATE_SYNTAXES, isQName, type ValueContext } from "./primitives";
import { recase, respell, respelling } from "./respell";

// The wording of faults in values.

/** For each built-in type: what a writer would call it, and how to write it. */
const FORMS: Readonly<Partial<Record<string, readonly [noun: string, form?: string]>>> = {
  boolean: ["a boolean", "true, false, 1 or 0"],
  decimal: ["a decimal number", "digits with at most one point, such as 1234.56"],
  float: ["a number", "1234.56, 1.2E3, INF or NaN"],
  double: ["a number", "1234.56, 1.2E3, INF or NaN"],
  integer: ["a whole number"],
  duration: ["a duration", "PnYnMnDTnHnMnS, such as P3D or PT1H30M"],
  dateTime: ["a date and time", "YYYY-MM-DDThh:mm:ss"],
  time: ["a time", "hh:mm:ss"],
  date: ["a date", "YYYY-MM-DD"],
  gYearMonth: ["a year and month", "YYYY-MM"],
  gYear: ["a year", "YYYY"],
  gMonthDay: ["a month and day", "--MM-DD"],
  gDay: ["a day of the month", "---DD"],
  gMonth: ["a month", "--MM"],
  hexBinary: ["hexadecimal data", "pairs of the digits 0 to 9 and A to F"],
  base64Binary: ["Base64 data"],
  anyURI: ["a URI"],
  language: ["a language tag", "en or en-GB"],
  QName: ["a qualified name"],
  NOTATION: ["a qualified name"],
};

/** The faults that a DTD can have too keep their codes. */
const CODES: Readonly<Partial<Record<string, DiagnosticCode>>> = {
  ID: "invalid-id",
  IDREF: "invalid-idref",
  IDREFS: "invalid-idref",
  ENTITY: "invalid-entity-name",
  ENTITIES: "invalid-entity-name",
  NMTOKEN: "invalid-name-token",
  NMTOKENS: "invalid-name-token",
};

const BOUNDS = {
  minInclusive: "at least",
  minExclusive: "more than",
  maxInclusive: "at most",
  maxExclusive: "less than",
};
const DATE_BOUNDS = {
  minInclusive: "no earlier than",
  minExclusive: "after",
  maxInclusive: "no later than",
  maxExclusive: "before",
};
/** The values of a member of a union are listed if there are no more than this. */
const MAX_LISTED = 4;
/** A list with more items than this is not respelled as a whole. */
const MAX_RESPELLED = 500;

/** Why a type does not accept a normalised text. */
export function faultOf(type: Datatype, text: string, context: ValueContext): ValueFault {
  const breach = type.breachBy(text, context) ?? "lexical";
  if (context.meter.isSpent) return { code: "validation-limit-exceeded", problem: "takes too much work to check" };
  const isOfForm = breach === "lexical" || breach === "item" || breach === "members";
  const code = (isOfForm || text === "" ? CODES[type.structure.builtIn] : undefined) ?? "invalid-value";
  const constraint = isOfForm ? "cvc-datatype-valid.1.2" : `cvc-${breach}-valid`;
  const trimmed = builtIn("token").normalize(text);
  if (trimmed !== "" && trimmed === text.trim() && trimmed !== text && type.accepts(trimmed, context))
    return {
      code,
      constraint,
      problem: "has white space around it; its type does not allow that",
      meant: respelling(trimmed, true),
    };
  if (breach === "item") return { code, constraint, ...faultOfItem(type.structure.parts[0], text, context) };
  const meant = isOfForm ? respell(type, text, context) : breach === "pattern" ? recase(type, text, context) : null;
  return {
    code,
    constraint,
    problem: problemOf(type, text, breach, context, meant?.names[0]),
    meant: meant ?? undefined,
  };
}

/** Words the fault of the first item that has one. If several have, only a respelling of them all is of use. */
function faultOfItem(type: Datatype, list: string, context: ValueContext): Omit<ValueFault, "code"> {
  const isWrong = (item: string): boolean => !type.accepts(item, context);
  const items = [...itemsOf(list)];
  const first = items.findIndex(isWrong);
  const item = items.at(first) ?? list;
  const fault = faultOf(type, item, context);
  const problem = item === list ? fault.problem : `has the item ${quote(item)}, which ${fault.problem}`;
  if (!items.slice(first + 1).some(isWrong)) return { problem, meant: fault.meant, item };
  const readings = items
    .slice(0, MAX_RESPELLED)
    .map((each) => (isWrong(each) ? respell(type, each, context) : respelling(each, true)));
  if (items.length > MAX_RESPELLED || !readings.every((each) => each !== null)) return { problem };
  const meant = readings.map(({ names }) => names[0]).join(" ");
  return {
    problem,
    meant: respelling(
      meant,
      readings.every(({ isCertain }) => isCertain),
    ),
  };
}

function problemOf(
  type: Datatype,
  text: string,
  breach: Exclude<Breach, "item">,
  context: ValueContext,
  meant: string | undefined,
): string {
  const { facets, primitive } = type.structure;
  switch (breach) {
    case "lexical":
      return wrongForm(type, text, context, meant);
    case "members":
      return type.weight > FREE_WEIGHT
        ? "fits none of the types that are allowed here"
        : `is not allowed: it must be ${describeType(type)}${suggestion(meant)}`;
    case "enumeration":
      if (type.usesBindings && facets.enumeration?.texts.some((each) => afterColon(each) === afterColon(text)) === true)
        return "is not allowed, as its prefix puts it in the wrong namespace";
      return `is not allowed; use ${anyOf(facets.enumeration?.texts ?? [], quote)}`;
    case "pattern":
      return `is not allowed: it must ${describePatterns(type.unmatchedPattern(text, context)?.texts ?? [])}${suggestion(meant)}`;
    case "length":
    case "minLength":
    case "maxLength":
      return wrongLength(type, text, breach);
    case "totalDigits": {
      const { whole, fraction } = decimalOf(text);
      return `has ${whole.length + fraction.length} digits, but may have at most ${facets.totalDigits ?? 0}`;
    }
    case "fractionDigits":
      return `has ${counted(decimalOf(text).fraction.length, "digit")} after the point, but may have at most ${facets.fractionDigits ?? 0}`;
    default: {
      const bound = breach.startsWith("min") ? facets.lower : facets.upper;
      const words = DATE_SYNTAXES.has(primitive.name) ? DATE_BOUNDS : BOUNDS;
      return bound === null ? "is not allowed" : `is out of range: it must be ${words[bound.name]} ${clip(bound.text)}`;
    }
  }
}

function wrongForm(type: Datatype, text: string, context: ValueContext, meant: string | undefined): string {
  const { builtIn: name, primitive } = type.structure;
  const [noun, form] = formOf(type) ?? [];
  if (noun === undefined) {
    const rules = { edition: context.edition, strictNamespaces: name !== "Name" };
    return `is not a valid ${name}: ${nameFlawIn(text, rules, name !== "NMTOKEN", false)}`;
  }
  if (DATE_SYNTAXES.get(primitive.name)?.hasForm(text) === true) return `is not ${noun}: that month has no such day`;
  const shape = DATE_SYNTAXES.has(name) && text.length < 64 ? text.replace(/(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?$/, "") : "";
  if (shape !== "" && shape.replace(/\d/g, "0") === form?.replace(/[YMDhms]/g, "0"))
    return `is not ${noun}: one of its numbers is out of range`;
  if (noun === "a qualified name" && isQName(text, context.edition)) return unboundProblem(text);
  const stray = primitive.name === "base64Binary" ? /[^A-Za-z0-9+/= ]/u.exec(text)?.[0].codePointAt(0) : undefined;
  if (stray !== undefined) return `is not ${noun}: it cannot hold ${describeCharacter(stray)}`;
  return `is not ${noun}${suggestion(meant ?? form)}`;
}

function suggestion(spelling: string | undefined): string {
  return spelling === undefined ? "" : `; write it as ${spelling}`;
}

function wrongLength({ structure }: Datatype, text: string, facet: "length" | "minLength" | "maxLength"): string {
  const { variety, primitive, facets } = structure;
  const length = variety === "list" ? [...itemsOf(text)].length : (primitive.lengthOf?.(text) ?? 0);
  const unit = variety === "list" ? "item" : primitive.name.endsWith("Binary") ? "byte" : "character";
  const wanted = facets[facet] ?? 0;
  const rule = { length: "must have exactly", minLength: "must have at least", maxLength: "may have at most" }[facet];
  return length === 0
    ? `is empty, but ${rule} ${counted(wanted, unit)}`
    : `has ${counted(length, unit)}, but ${rule} ${wanted}`;
}

function formOf({ structure: { builtIn: name, primitive, hasForm } }: Datatype): (typeof FORMS)[string] {
  return FORMS[primitive.name === "decimal" && hasForm !== null ? "integer" : name];
}

/** A few words on the values of a type. */
export function describeType(type: Datatype): string {
  return anyOf([...new Set(alternativesOf(type))], (words) => words);
}

function alternativesOf(type: Datatype): string[] {
  const { variety, builtIn: name, parts, facets } = type.structure;
  if (facets.enumeration !== null) {
    const { texts } = facets.enumeration;
    return texts.length > MAX_LISTED ? [`one of ${texts.length} values such as ${quote(texts[0])}`] : texts.map(quote);
  }
  if (parts.length > 0 && type.weight > FREE_WEIGHT) return [`a ${variety}`];
  if (variety === "union") return parts.flatMap(alternativesOf);
  if (variety === "list") return [`a list, of which each item is ${describeType(parts[0])}`];
  const noun =
    formOf(type)?.[0] ?? (/^(?:string|normalizedString|token|anySimpleType)$/.test(name) ? "text" : `a valid ${name}`);
  const words = DATE_SYNTAXES.has(name) ? DATE_BOUNDS : BOUNDS;
  const bounds = [facets.lower, facets.upper].flatMap((bound) =>
    bound ? `${words[bound.name]} ${clip(bound.text)}` : [],
  );
  const pattern = facets.patterns.at(-1);
  const bounded = bounds.length === 0 ? noun : `${noun} (${bounds.join(" and ")})`;
  return [pattern === undefined ? bounded : `${bounded} that matches ${anyOf(pattern.texts, quote)}`];
}
