import type { Edition } from "../../../base/characters/characters";
import { isName, isQualifiedName } from "../../../base/characters/names";
import { replaceInChunks } from "../../../base/text/strings";
import type { Meter } from "../../meter";
import type { Bindings } from "../bindings";
import { afterColon, beforeColon } from "../names";
import { compareDecimals, type Decimal, decimalOf } from "./decimal";
import {
  compareDurations,
  compareMoments,
  DATE_FORMS,
  DateSyntax,
  type Duration,
  durationOf,
  isDuration,
  type Moment,
} from "./time";

/** What the meaning of a value depends on, and the meter for the work of checking it. */
export interface ValueContext {
  readonly edition: Edition;
  readonly bindings: Bindings;
  readonly meter: Meter;
}

/** A primitive type, whose values are a `V`. Its methods take a text with its white space normalised. */
export interface Primitive<V = unknown> {
  readonly name: string;
  isValid(text: string, context: ValueContext): boolean;
  valueOf(text: string, context: ValueContext): V;
  /** Whether `valueOf` takes more than linear time. */
  readonly hasCostlyValues?: boolean;
  /** A string that is the same for equal values. */
  keyOf(value: V): string;
  /** For an ordered type. NaN where two values have no order. */
  compare?(a: V, b: V): number;
  /** For a type that takes the facets of length. NaN if any length will do. */
  lengthOf?(text: string): number;
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const FLOAT = /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|-?INF|NaN)$/;
/** The last character before the padding has no bits to spare. */
const BASE64 = /^[A-Za-z0-9+/]*(?:[AEIMQUYcgkosw048]=|[AQgw]==)?$/;
/** A scheme with a wrong character or with nothing after it, a "%" that escapes nothing, or a second fragment. */
const NOT_URI = /^(?![a-zA-Z][a-zA-Z0-9+.-]*:[^#])[^/?#:]*:|%(?![0-9a-fA-F]{2})|#[^#]*#/;
/** In a host or a path, brackets may only stand around an IPv6 address (RFC 2732). */
const STRAY_BRACKET = /^(?![a-zA-Z][a-zA-Z0-9+.-]*:[^/])[^?#]*[[\]]/;
const IPV6_HOST = /^([^/?#]*\/\/(?:[^/?#@]*@)?)\[[0-9a-fA-F:.]+\]/;

const same = (text: string): string => text;

const string: Primitive<string> = {
  name: "string",
  isValid: () => true,
  valueOf: same,
  keyOf: same,
  lengthOf: countCharacters,
};

const boolean: Primitive<boolean> = {
  name: "boolean",
  isValid: (text) => text === "true" || text === "false" || text === "1" || text === "0",
  valueOf: (text) => text === "true" || text === "1",
  keyOf: String,
};

const decimal: Primitive<Decimal> = {
  name: "decimal",
  isValid: (text) => DECIMAL.test(text),
  valueOf: decimalOf,
  keyOf: ({ isNegative, whole, fraction }) => `${isNegative ? "-" : ""}${whole}.${fraction}`,
  compare: compareDecimals,
};

const duration: Primitive<Duration> = {
  name: "duration",
  isValid: isDuration,
  valueOf: durationOf,
  hasCostlyValues: true,
  keyOf: ({ isNegative, lengths, fraction }) => [isNegative, ...lengths.map(inHex), fraction].join(),
  compare: compareDurations,
};

const hexBinary: Primitive<string> = {
  name: "hexBinary",
  isValid: (text) => text.length % 2 === 0 && !/[^0-9a-fA-F]/.test(text),
  valueOf: (text) => text.toLowerCase(),
  keyOf: same,
  lengthOf: (text) => text.length / 2,
};

const base64Binary: Primitive<string> = {
  name: "base64Binary",
  isValid(text) {
    const compact = withoutSpaces(text);
    return compact.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(compact.slice(0, -4)) && BASE64.test(compact.slice(-4));
  },
  valueOf: withoutSpaces,
  keyOf: same,
  lengthOf: (text) => Math.floor((withoutSpaces(text).replaceAll("=", "").length * 3) / 4),
};

const anyURI: Primitive<string> = {
  ...string,
  name: "anyURI",
  isValid: (text) => !NOT_URI.test(text) && !STRAY_BRACKET.test(text.replace(IPV6_HOST, "$1")),
};

function floatingPoint(name: string, round: (value: number) => number): Primitive<number> {
  return {
    name,
    isValid: (text) => FLOAT.test(text),
    valueOf: (text) => round(Number(text.replace("INF", "Infinity"))),
    keyOf: String,
    // NaN equals itself, and has no order with any other value.
    compare: (a, b) => (a === b || Object.is(a, b) ? 0 : Math.sign(a - b)),
  };
}

function qualifiedName(name: string): Primitive<string> {
  const namespaceOf = (text: string, { bindings }: ValueContext): string | undefined =>
    bindings.lookup(beforeColon(text));
  return {
    name,
    isValid: (text, context) => isQName(text, context.edition) && namespaceOf(text, context) !== undefined,
    valueOf: (text, context) => `${afterColon(text)} ${namespaceOf(text, context) ?? ""}`,
    keyOf: same,
    lengthOf: () => NaN,
  };
}

export const DATE_SYNTAXES: ReadonlyMap<string, DateSyntax> = new Map(
  Object.entries(DATE_FORMS).map(([name, form]) => [name, new DateSyntax(form)]),
);

function dateOrTime([name, syntax]: [string, DateSyntax]): Primitive<Moment> {
  return {
    name,
    isValid: (text) => syntax.isValid(text),
    valueOf: (text) => syntax.valueOf(text),
    hasCostlyValues: true,
    keyOf: ({ earliest, latest, fraction }) => [inHex(earliest), earliest === latest, fraction].join(),
    compare: compareMoments,
  };
}

export const STRING: Primitive = string;

export const PRIMITIVES: readonly Primitive[] = [
  string,
  boolean,
  decimal,
  floatingPoint("float", Math.fround),
  floatingPoint("double", Number),
  duration,
  ...Array.from(DATE_SYNTAXES, dateOrTime),
  hexBinary,
  base64Binary,
  anyURI,
  qualifiedName("QName"),
  qualifiedName("NOTATION"),
];

export function isQName(text: string, edition: Edition): boolean {
  return isName(text, edition) && isQualifiedName(text, edition);
}

/** Unlike decimal digits, these take linear time to write. */
function inHex(value: bigint): string {
  return value.toString(16);
}

function withoutSpaces(text: string): string {
  return text.includes(" ") ? replaceInChunks(text, / /g, "") : text;
}

function countCharacters(text: string): number {
  let count = text.length;
  for (let i = text.search(/[\ud800-\udbff]/); i >= 0 && i < text.length; i++)
    if ((text.charCodeAt(i) & 0xfc00) === 0xd800) count--;
  return count;
}
