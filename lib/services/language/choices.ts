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
