import type { Edition } from "../../base/characters/characters";
import { DEFAULT_LIMITS } from "../../base/limits";
import { Meter } from "../../schema/meter";
import type { SimpleType, ValueChoice } from "../../schema/schema";
import type { Completion } from "./types";

/** A completion of a value, an entity or an end tag, before the range that it replaces is known. */
export type Choice = Pick<Completion, "kind" | "label" | "detail"> & Partial<Pick<Completion, "comment">>;

/** Lists each field, as there may be thousands of choices, and spreading an object takes V8 ten times as long. */
export function completionOf(
  { kind, label, detail, comment = null }: Choice,
  start: number,
  end: number,
  text: string,
): Completion {
  return { kind, label, detail, comment, start, end, text, stops: [] };
}

/** The valid values that a type names, or for a list its items. */
export function choicesOf(type: SimpleType, edition: Edition): ValueChoice[] {
  if (type.choices === undefined) return type.values.map((value) => ({ value }));
  const rules = { edition, strictNamespaces: true, meter: new Meter(DEFAULT_LIMITS.maxTransitions) };
  const byValue = new Map(Array.from(type.choices(), (choice) => [choice.value, choice]));
  return [...byValue.values()].filter(
    ({ value, spelled }) => type.isList || spelled !== undefined || type.accepts(value, rules),
  );
}
