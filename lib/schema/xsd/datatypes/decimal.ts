// Decimals have any precision. They stay text, so that each operation takes time in proportion to their length.

const ZERO = "0".charCodeAt(0);

/** A decimal without the zeros that lead or trail. Zero has no digits, and is not negative. */
export interface Decimal {
  readonly isNegative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

/** `text` must be in the lexical space. */
export function decimalOf(text: string): Decimal {
  const point = text.indexOf(".");
  const end = point < 0 ? text.length : point;
  let start = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
  while (start < end && text.charCodeAt(start) === ZERO) start++;
  const whole = text.slice(start, end);
  const fraction = point < 0 ? "" : withoutTrailingZeros(text.slice(point + 1));
  return { isNegative: text.startsWith("-") && (whole !== "" || fraction !== ""), whole, fraction };
}

export function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (end > 0 && digits.charCodeAt(end - 1) === ZERO) end--;
  return digits.slice(0, end);
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.isNegative !== b.isNegative) return a.isNegative ? -1 : 1;
  const order = a.whole.length - b.whole.length || compare(a.whole, b.whole) || compare(a.fraction, b.fraction);
  return a.isNegative ? -order : order;
}

export function compare<T extends string | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
