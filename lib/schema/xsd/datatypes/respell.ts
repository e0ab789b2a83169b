import type { NearMiss } from "../../../base/messages/spelling";
import type { Datatype } from "./datatype";
import type { ValueContext } from "./primitives";

/** A longer text is no other spelling of a number or a date. */
const MAX_LENGTH = 64;

/** Returns the right spelling of a value that a type does not accept, if the value has only one reading. */
export function respell(type: Datatype, text: string, context: ValueContext): NearMiss | null {
  if (text.length > MAX_LENGTH) return null;
  const { variety, parts } = type.structure;
  const readings = (variety === "union" ? parts : [type]).flatMap((each) => readingOf(each, text.trim()) ?? []);
  const valid = new Set(readings.filter((reading) => type.accepts(reading, context)));
  const [meant] = valid;
  return valid.size === 1 ? respelling(meant, isCertain(text.trim(), meant)) : null;
}

/** For a text that breaks a pattern only by its case, as "eur" does. A code in another case may be another code. */
export function recase(type: Datatype, text: string, context: ValueContext): NearMiss | null {
  const readings = text.length > MAX_LENGTH ? [] : [text.toUpperCase(), text.toLowerCase()];
  const valid = readings.filter((reading) => type.accepts(reading, context));
  return valid.length === 1 ? respelling(valid[0], false) : null;
}

export function respelling(meant: string, isCertain: boolean): NearMiss {
  return { names: [meant], distance: 0, isCertain, isRespelling: true };
}

/**
 * A reading is certain if it adds nothing. "9:30" may be in the evening and has no seconds, and "yes" is another word.
 * A comma in a number is left to the writer's review, as one dropped digit turns 1,500 into 1,50. A date such as
 * 2026-02-1 may have lost a digit too.
 */
function isCertain(written: string, meant: string): boolean {
  if (written.includes(",") || /^(?:yes|no)$/i.test(written)) return false;
  if (/^\d{4}-(?:\d-|\d\d-\d(?!\d))/.test(written)) return false;
  const clockIn = (text: string): string | undefined => /\d+:\d+(?::\d+)?/.exec(text)?.[0];
  return clockIn(written) === clockIn(meant);
}

function readingOf({ structure: { primitive, builtIn } }: Datatype, text: string): string | null {
  switch (primitive.name) {
    case "boolean":
      return text.toLowerCase().replace(/^yes$/, "true").replace(/^no$/, "false");
    case "decimal":
    case "float":
    case "double":
      return numberIn(text);
    case "date":
      return dateIn(text);
    case "time":
      return timeIn(text);
    case "dateTime": {
      const [, day = "", clock = ""] = /^(\S+?)[ T](\d.*)$/.exec(text) ?? [];
      const [date, time] = [dateIn(day), timeIn(clock)];
      return date === null || time === null ? null : `${date}T${time}`;
    }
    default:
      return builtIn === "language" ? text.replaceAll("_", "-") : null;
  }
}

/** In 1,500 the comma may part thousands or decimals, so that has no reading. */
function numberIn(text: string): string | null {
  if (/^[+-]?(?:\d+,(?:\d{1,2}|\d{4,})|0,\d+)$/.test(text)) return text.replace(",", ".");
  if (/^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+\.\d+|(?:,\d{3}){2,})$/.test(text)) return text.replaceAll(",", "");
  if (/^[+-]?[1-9]\d{0,2}(?:\.\d{3})+,\d+$/.test(text)) return text.replaceAll(".", "").replace(",", ".");
  return null;
}

/** In 03/04/2026 either number may be the month, so that has no reading. */
function dateIn(text: string): string | null {
  const written = (year: string, month: string, day: string): string =>
    `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  const yearFirst = /^(\d{4})([-./])(\d\d?)\2(\d\d?)$/.exec(text) ?? /^((?:19|20)\d\d)()(\d\d)(\d\d)$/.exec(text);
  if (yearFirst !== null) return written(yearFirst[1], yearFirst[3], yearFirst[4]);
  const yearLast = /^(\d\d?)([-./])(\d\d?)\2(\d{4})$/.exec(text);
  if (yearLast === null) return null;
  const [, first, , second, year] = yearLast;
  if (Number(first) > 12 || Number(first) === Number(second)) return written(year, second, first);
  return Number(second) > 12 ? written(year, first, second) : null;
}

function timeIn(text: string): string | null {
  const parts = /^(\d\d?)(:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/.exec(text);
  if (parts === null) return null;
  const [, hours, minutes, seconds = ":00", zone = ""] = parts;
  return hours.padStart(2, "0") + minutes + seconds + zone.replace(/(\d\d)(\d\d)/, "$1:$2");
}
