import { detach } from "../text/strings";
import type { Diagnostic } from "./diagnostic";

export type Expected = Pick<Diagnostic, "expected" | "expectedOmitted">;

/** A list is given whole up to this many characters of JSON, since every diagnostic repeats it. */
const WHOLE_LENGTH = 8000;
/** Of a longer one, this much is enough to show what it is like. */
const SAMPLE_LENGTH = 1000;
const PUNCTUATION = '"",'.length;

/** The `expected` fields of a diagnostic: bounded, and no slices of the document that the names came from. */
export function expectedOf(names: readonly string[]): Expected {
  const whole = thoseThatFit(names, WHOLE_LENGTH);
  const given = whole.length === names.length ? whole : thoseThatFit(whole, SAMPLE_LENGTH);
  const expected = Object.freeze(given.map(detach));
  return given.length === names.length ? { expected } : { expected, expectedOmitted: names.length - given.length };
}

function thoseThatFit(names: readonly string[], length: number): string[] {
  let room = length;
  return names.filter((name: string): boolean => {
    const fits = name.length + PUNCTUATION <= room;
    if (fits) room -= name.length + PUNCTUATION;
    return fits;
  });
}
