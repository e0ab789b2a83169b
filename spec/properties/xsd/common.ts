import fc from "fast-check";
import { check } from "xmlvet";
import type { Schema } from "xmlvet/xsd";
import { choices } from "../models";
import { RUNS } from "../runs";

/** Returns a random whole number less than n. */
export type Below = (n: number) => number;

export const pick = <T>(below: Below, list: readonly T[]) => list[below(list.length)];
export const times = <T>(length: number, make: (index: number) => T) => Array.from({ length }, (_, i) => make(i));

export function schemaOf(body: string, attributes = "") {
  return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`;
}

export function errorsIn(xml: string, schema: Schema) {
  return check(xml, { schema }).filter(({ severity }) => severity !== "warning");
}

/**
 * Asserts a property that returns the outcomes of its cases. Each of `outcomes` must make up more than a twentieth of them,
 * so that generators cannot drift to where the property holds trivially.
 */
export async function assertWithOutcomes<T, Outcome>(
  inputs: fc.Arbitrary<T>,
  outcomes: Outcome[],
  property: (input: T, below: Below) => Outcome[] | Promise<Outcome[]>,
  runs = RUNS,
) {
  const counts = new Map<Outcome, number>();
  let total = 0;
  const counting = fc.asyncProperty(inputs, choices, async (input, below) => {
    for (const outcome of await property(input, below)) {
      counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
      total++;
    }
  });
  await fc.assert(counting, runs);
  expect(outcomes.filter((outcome) => (counts.get(outcome) ?? 0) * 20 <= total)).toEqual([]);
}
