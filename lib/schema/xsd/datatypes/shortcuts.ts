import { Meter } from "../../meter";
import { Bindings } from "../bindings";
import { beforeColon } from "../names";
import { type Bound, type Datatype, FREE_WEIGHT } from "./datatype";
import { DATE_SYNTAXES } from "./primitives";

// Quick tests for values as they are usually written. Each says only that a text is surely valid. Anything else, such as
// a text with white space around it, goes to `Datatype`, which alone rejects a value.

export type Shortcut = (text: string, bindings: Bindings) => boolean;

/** A number with up to this many digits is exact enough as a `number` to be compared with another. */
const MAX_DIGITS = 15;
const LANGUAGE = /^[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8}){0,8}$/;
const PLAIN_URI = /^(?:[a-zA-Z][a-zA-Z0-9+.-]*:[\w/][\w/.:?=&,;+~@-]*|[\w/.?=&,;+~@-]*)(?:#[\w/.:-]*)?$/;
const PADDED_END = /^(?:[AEIMQUYcgkosw048]=|[AQgw]==)[ \t\r\n]*$/;
// Every edition of XML has the same rules for these characters.
const NAME_TOKEN = /^[\w.:-]+$/;
const NC_NAME = /^[a-zA-Z_][\w.-]*$/;
const PREFIXED_NAME = /^[a-zA-Z_][\w.-]*:[a-zA-Z_][\w.-]*$/;

const enum Code {
  Space = 0x20,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
}

const never: Shortcut = () => false;
const shortcuts = new WeakMap<Datatype, Shortcut>();

export function shortcutFor(type: Datatype): Shortcut {
  let shortcut = shortcuts.get(type);
  if (shortcut === undefined) shortcuts.set(type, (shortcut = type.weight > FREE_WEIGHT ? never : choose(type)));
  return shortcut;
}

function choose(type: Datatype): Shortcut {
  const { variety, primitive, hasForm, parts, facets } = type.structure;
  if (facets.patterns.length > 0 || variety === "list") return never;
  if (facets.enumeration !== null) {
    if (type.usesBindings || variety === "union") return never;
    // A listed value may still break another facet. What a name beyond ASCII is depends on the document's edition.
    const context = { edition: 5, bindings: Bindings.INITIAL, meter: new Meter(0) } as const;
    const isSure = (text: string): boolean =>
      (hasForm === null || /^[ -~]*$/.test(text)) && type.accepts(text, context);
    const texts = new Set(facets.enumeration.texts.filter(isSure));
    return (text) => texts.has(text);
  }
  if (variety === "union") {
    const members = parts.map((member) => shortcutFor(member));
    return (text, bindings) => members.some((member) => member(text, bindings));
  }
  if (primitive.name === "decimal" || primitive.name === "float" || primitive.name === "double") return forNumber(type);
  const isBounded = (facets.length ?? facets.minLength ?? facets.maxLength ?? facets.lower ?? facets.upper) !== null;
  return isBounded ? forBoundedString(type) : forUnbounded(type);
}

function forUnbounded({ acceptsAll, structure: { builtIn } }: Datatype): Shortcut {
  if (acceptsAll) return () => true;
  const syntax = DATE_SYNTAXES.get(builtIn);
  if (syntax !== undefined) return (text) => syntax.isValid(text);
  switch (builtIn) {
    case "boolean":
      return (text) => text === "true" || text === "false" || text === "1" || text === "0";
    case "language":
      return (text) => LANGUAGE.test(text);
    case "anyURI":
      return (text) => PLAIN_URI.test(text);
    case "base64Binary":
      return isBase64;
    case "NMTOKEN":
      return (text) => NAME_TOKEN.test(text);
    case "QName":
      return isAsciiQName;
    default:
      return /^(?:Name|NCName|ID|IDREF|ENTITY)$/.test(builtIn) ? (text) => NC_NAME.test(text) : never;
  }
}

/** A character is one or two code units, so the number of those often settles the length. */
function forBoundedString({ structure: { builtIn, facets } }: Datatype): Shortcut {
  if (builtIn !== "string" || facets.whiteSpace === "collapse" || facets.length !== null) return never;
  const [least, most] = [2 * (facets.minLength ?? 0) - 1, facets.maxLength ?? Infinity];
  return (text) => text.length >= least && text.length <= most;
}

function forNumber({ structure: { primitive, hasForm, facets } }: Datatype): Shortcut {
  const maxDigits = Math.min(MAX_DIGITS, facets.totalDigits ?? Infinity);
  const maxFraction = hasForm === null ? (facets.fractionDigits ?? Infinity) : -1;
  const [lower, upper] = [facets.lower, facets.upper];
  const isFloat = primitive.name !== "decimal";
  if (isFloat && (lower ?? upper) !== null) return never;
  const [low, high] = [numberOf(lower, -Infinity), numberOf(upper, Infinity)];
  const [mayBeLow, mayBeHigh] = [lower, upper].map(
    (bound) => bound !== null && bound.name.endsWith("Inclusive") && bound.text.length <= MAX_DIGITS,
  );
  return (text) => {
    const isNegative = text.charCodeAt(0) === Code.Minus;
    let digits = 0;
    let point = -1;
    let size = 0;
    for (let i = Number(isNegative); i < text.length; i++) {
      const digit = text.charCodeAt(i) - Code.Zero;
      if (digit >= 0 && digit <= 9) {
        size = size * 10 + digit;
        digits++;
      } else if (digit === Code.Point - Code.Zero && point < 0) point = digits;
      else return false;
    }
    if (digits === 0 || (point >= 0 && digits - point > maxFraction)) return false;
    if (isFloat) return true;
    const value = (isNegative ? -size : size) / (point < 0 ? 1 : 10 ** (digits - point));
    return (
      digits <= maxDigits &&
      (value > low || (value === low && mayBeLow)) &&
      (value < high || (value === high && mayBeHigh))
    );
  };
}

function numberOf(bound: Bound | null, otherwise: number): number {
  return bound === null ? otherwise : Number(bound.text);
}

/** An attachment may have many megabytes in lines, which normalising would copy several times. */
function isBase64(text: string): boolean {
  const padding = text.search(/[^A-Za-z0-9+/ \t\r\n]/);
  if (padding >= 0 && (padding === 0 || !PADDED_END.test(text.slice(padding - 1)))) return false;
  let count = 0;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > Code.Space) count++;
  return count % 4 === 0;
}

function isAsciiQName(text: string, bindings: Bindings): boolean {
  if (NC_NAME.test(text)) return true;
  return PREFIXED_NAME.test(text) && bindings.lookup(beforeColon(text)) !== undefined;
}
