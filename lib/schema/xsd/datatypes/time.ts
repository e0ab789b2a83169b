import { detach } from "../../../base/text/strings";
import { compare, withoutTrailingZeros } from "./decimal";

// Dates, times and durations. Years and fractions of a second have any number of digits.

const DAY = 86_400n;
/** A time without a zone may be in any zone up to this many seconds from UTC. */
const WIDEST_ZONE = 14n * 3600n;
/** The year and month of the four dates by which durations are compared (3.2.6.2). */
const REFERENCE_MONTHS = [1696n * 12n + 8n, 1697n * 12n + 1n, 1903n * 12n + 2n, 1903n * 12n + 6n];
/** Stands in for a missing year. It is a leap year, so that --02-29 exists. */
const SOME_YEAR = "1972";

const YEAR = String.raw`(?<year>-?(?:[1-9]\d\d\d\d*|0(?!000)\d\d\d))`;
const MONTH = String.raw`(?<month>0[1-9]|1[0-2])`;
const DAY_OF_MONTH = String.raw`(?<day>0[1-9]|[12]\d|3[01])`;
const TIME = String.raw`(?<time>(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00(?:\.0+)?)`;
const ZONE = String.raw`(?<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;
const DURATION =
  /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d+))?S)?)?$/;

export const DATE_FORMS = {
  dateTime: `${YEAR}-${MONTH}-${DAY_OF_MONTH}T${TIME}`,
  time: TIME,
  date: `${YEAR}-${MONTH}-${DAY_OF_MONTH}`,
  gYearMonth: `${YEAR}-${MONTH}`,
  gYear: YEAR,
  gMonthDay: `--${MONTH}-${DAY_OF_MONTH}`,
  gDay: `---${DAY_OF_MONTH}`,
  gMonth: `--${MONTH}`,
};

const MIN_REMEMBERED_DIGITS = 1000;
const PARTS_OF_DURATION = 6;
let longIntegers: readonly { readonly digits: string; readonly value: bigint }[] = [];

type DateParts = Partial<Record<"year" | "month" | "day" | "time" | "zone", string>>;

/** A date or time, as the seconds since some origin. Without a zone, it lies somewhere between two such numbers. */
export interface Moment {
  readonly earliest: bigint;
  readonly latest: bigint;
  /** The digits after the point, with no trailing zero. */
  readonly fraction: string;
}

export interface Duration {
  readonly isNegative: boolean;
  /** Its length in seconds from each of the reference dates, without its sign. */
  readonly lengths: readonly bigint[];
  readonly fraction: string;
}

/** One of the types of dates and times. */
export class DateSyntax {
  readonly #pattern: RegExp;
  readonly #hasDayOfMonth: boolean;

  constructor(form: string) {
    this.#pattern = new RegExp(`^${form}${ZONE}$`);
    this.#hasDayOfMonth = form.includes(`${MONTH}-`);
  }

  /** Whether the text has the form of this type. Its month may still lack its day. */
  hasForm(text: string): boolean {
    return this.#pattern.test(text);
  }

  isValid(text: string): boolean {
    if (!this.hasForm(text)) return false;
    if (!this.#hasDayOfMonth) return true;
    // The search skips the sign of a year. In --02-29, it finds the second hyphen.
    const endOfYear = text.indexOf("-", 1);
    const day = Number(text.slice(endOfYear + "-MM-".length, endOfYear + "-MM-DD".length));
    if (day <= 28) return true;
    const month = Number(text.slice(endOfYear + "-".length, endOfYear + "-MM".length));
    if (month !== 2) return day <= 30 || ![4, 6, 9, 11].includes(month);
    return day === 29 && isLeapYear(endOfYear === 1 ? SOME_YEAR : text.slice(0, endOfYear));
  }

  valueOf(text: string): Moment {
    const parts: DateParts = this.#pattern.exec(text)?.groups ?? {};
    const { year = SOME_YEAR, month = "1", day = "1", time = "00:00:00", zone } = parts;
    const [hours, minutes, seconds] = time.slice(0, "hh:mm:ss".length).split(":").map(Number);
    // A time alone has no next day for 24:00:00 to fall on.
    const clock = (parts.day === undefined ? hours % 24 : hours) * 3600 + minutes * 60 + seconds - offsetOf(zone);
    const days = daysBefore(integerOf(year) * 12n + BigInt(Number(month) - 1)) + BigInt(day);
    // There is no year 0000, which the arithmetic takes for a leap year between -0001 and 0001.
    const instant = (year.startsWith("-") ? days + 366n : days) * DAY + BigInt(clock);
    const slack = zone === undefined ? WIDEST_ZONE : 0n;
    const fraction = withoutTrailingZeros(time.slice("hh:mm:ss.".length));
    return { earliest: instant - slack, latest: instant + slack, fraction };
  }
}

/** NaN if the order depends on the zone that one of them lacks (3.2.7.4). */
export function compareMoments(a: Moment, b: Moment): number {
  const fractions = compare(a.fraction, b.fraction);
  if ((a.earliest === a.latest) === (b.earliest === b.latest)) return compare(a.earliest, b.earliest) || fractions;
  if ((compare(a.latest, b.earliest) || fractions) < 0) return -1;
  return (compare(a.earliest, b.latest) || fractions) > 0 ? 1 : NaN;
}

export function isDuration(text: string): boolean {
  return DURATION.test(text);
}

export function durationOf(text: string): Duration {
  const parts: readonly (string | undefined)[] = DURATION.exec(text) ?? [];
  const [years, months, days, hours, minutes, seconds] = parts.slice(2, 8).map((digits) => integerOf(digits ?? "0"));
  const rest = days * DAY + hours * 3600n + minutes * 60n + seconds;
  const sign = parts[1] === "-" ? -1n : 1n;
  const lengths = REFERENCE_MONTHS.map(
    (start) => sign * (daysBefore(start + sign * (years * 12n + months)) - daysBefore(start)) * DAY + rest,
  );
  const fraction = withoutTrailingZeros(parts[8] ?? "");
  return { isNegative: sign < 0 && (lengths[0] > 0 || fraction !== ""), lengths, fraction };
}

/** NaN if the order depends on the date from which they are counted, as for a month and 30 days. */
export function compareDurations(a: Duration, b: Duration): number {
  if (a.isNegative !== b.isNegative) return a.isNegative ? -1 : 1;
  const [first, ...others] = a.lengths.map(
    (length, i) => compare(length, b.lengths[i]) || compare(a.fraction, b.fraction),
  );
  if (others.some((order) => order !== first)) return NaN;
  return a.isNegative ? -first : first;
}

/** A million digits take a third of a second to convert, and a value that is at fault is read several times. */
function integerOf(digits: string): bigint {
  if (digits.length < MIN_REMEMBERED_DIGITS) return BigInt(digits);
  const known = longIntegers.find((each) => each.digits === digits) ?? {
    digits: detach(digits),
    value: BigInt(digits),
  };
  longIntegers = [known, ...longIntegers.filter((each) => each !== known)].slice(0, PARTS_OF_DURATION);
  return known.value;
}

/** In seconds. */
function offsetOf(zone: string = "Z"): number {
  const size = zone === "Z" ? 0 : Number(zone.slice(1, 3)) * 3600 + Number(zone.slice(4)) * 60;
  return zone.startsWith("-") ? -size : size;
}

/** The calendar repeats every 400 years, so the last four digits decide. */
function isLeapYear(digits: string): boolean {
  const year = Number(digits.slice(-4));
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** The days from some origin to the start of a month, which is counted from January of the year 0. */
function daysBefore(months: bigint): bigint {
  // With years that start in March, the leap day comes last. 400 years are 4,800 months, and 146,097 days.
  const fromMarch = months - 2n;
  const era = (fromMarch < 0 ? fromMarch - 4799n : fromMarch) / 4800n;
  const inEra = Number(fromMarch - era * 4800n);
  const [year, month] = [Math.floor(inEra / 12), inEra % 12];
  const days = year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor((153 * month + 2) / 5);
  return era * 146_097n + BigInt(days);
}
