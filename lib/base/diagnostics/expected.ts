import { detach } from "../text/strings";
import type { Diagnostic } from "./diagnostic";

export type Expected = Pick<Diagnostic, "expected" | "expectedOmitted">;

/** A list is kept whole up to this many characters of JSON. It needs a bound, since every diagnostic repeats it. */
const WHOLE_LENGTH = 8000;
/** A longer list is cut to this many characters, which is enough to show what it is like. */
const SAMPLE_LENGTH = 1000;
const PUNCTUATION = '"",'.length;

/** The `expected` fields of a diagnostic. The names are copied, since a slice would keep the whole document alive. */
export function expectedOf(names: readonly string[]): Expected {
  const whole = namesThatFit(names, WHOLE_LENGTH);
  const given = whole.length === names.length ? whole : namesThatFit(whole, SAMPLE_LENGTH);
  const expected = Object.freeze(given.map(detach));
  return given.length === names.length ? { expected } : { expected, expectedOmitted: names.length - given.length };
}

function namesThatFit(names: readonly string[], length: number): string[] {
  let room = length;
  return names.filter((name) => {
    const fits = name.length + PUNCTUATION <= room;
    if (fits) room -= name.length + PUNCTUATION;
    return fits;
  });
}
