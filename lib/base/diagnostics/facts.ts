import type { LimitName, Limits } from "../limits";
import type { Diagnostic } from "./diagnostic";

/** A change of options that deals with a fault. The library words it by its options, and a tool by its own settings. */
export type Remedy =
  | { readonly kind: "raise-limit"; readonly limit: LimitName; readonly value: number }
  | { readonly kind: keyof typeof ADVICE };

/** What a message says, as data, so that no tool has to take a message apart. */
export interface Facts {
  /** The message up to the words for its `remedy`, or for its `refusal`. */
  readonly head: string;
  readonly remedy?: Remedy;
  /** The resolver's answer, with any fields that the resolver has added. */
  readonly refusal?: { readonly refused: string };
}

interface Worded {
  readonly message: string;
  readonly facts: Facts;
}

const ADVICE = {
  "raise-max-diagnostics": "raise maxDiagnostics",
  "supply-dtd": "pass one as the dtd option, or call check with wellFormed: true to check only the syntax",
  "read-as-dtd": "pass it to parseDtd",
  xinclude: "use the option xinclude",
} as const;

/** Facts are kept beside the diagnostics, whose own fields are public. A copy of a diagnostic has none. */
export const FACTS = new WeakMap<Diagnostic, Facts>();

/** The fields of a finding whose message ends with a remedy. */
export function withRemedy(head: string, remedy: Remedy): Worded {
  const advice =
    remedy.kind === "raise-limit" ? `raise limits.${remedy.limit}, which is now ${remedy.value}` : ADVICE[remedy.kind];
  return { message: head + advice, facts: { head, remedy } };
}

/** The fields of a finding that says that a limit is exceeded. */
export function pastLimit(problem: string, limit: LimitName, limits: Required<Limits>): Worded {
  return withRemedy(`${problem}; if you trust the input, `, { kind: "raise-limit", limit, value: limits[limit] });
}
