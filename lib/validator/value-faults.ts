import { didYouMean, listedDistance, type NearMiss } from "../base/messages/spelling";
import { anyOf, quote } from "../base/messages/wording";
import type { SimpleType, ValueFault } from "../schema/schema";
import type { Report } from "./report";

/** Up to this many listed values are each checked before a message names them. */
const MAX_SIFTED = 20;

/** The fault of a value, with what it was probably meant to be. */
export interface ValueAdvice extends ValueFault {
  readonly expected: readonly string[] | undefined;
  /** The value, or the one item of a list that is at fault. */
  readonly wrong: string;
  readonly miss: NearMiss | null;
}

/** For a normalised value that `type` does not accept. `where` follows "is not allowed" in the message. */
export function adviceOn(report: Report, type: SimpleType, value: string, where: string = ""): ValueAdvice {
  const fault = type.faultOf(value, report.valueRules);
  // Another rule of the type may rule out a value that it names.
  const isValid = (each: string): boolean => type.accepts(each, report.valueRules);
  const values =
    type.choices !== undefined && type.values.length <= MAX_SIFTED ? type.values.filter(isValid) : type.values;
  const expected = values.length === 0 ? undefined : values;
  const { item: wrong = value, meant } = fault;
  if (meant !== undefined) return { ...fault, expected, wrong, miss: meant };
  const near = report.speller.nearMiss(wrong, expected ?? namedBy(type), listedDistance);
  const miss = near !== null && (wrong !== value || near.names.every(isValid)) ? near : null;
  const hint = didYouMean(miss, quote);
  const listing = `is not allowed${where}${hint || `; use ${anyOf(values, quote)}`}`;
  const problem =
    expected !== undefined ? listing : hint === "" ? fault.problem : fault.problem.split(";", 1)[0] + hint;
  return { ...fault, problem, expected, wrong, miss };
}

function* namedBy(type: SimpleType): Iterable<string> {
  for (const { value } of type.choices?.() ?? []) yield value;
}

/** For a value that is not the fixed one, which is all that `expected` has. */
export function missOfFixed({ speller }: Report, value: string, expected: readonly string[]): NearMiss {
  return speller.nearMiss(value, expected) ?? { names: expected, distance: Infinity, isCertain: false };
}
