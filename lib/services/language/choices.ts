import { clip } from "../../base/messages/wording";
import type { EntityDecl } from "../../schema/dtd/declarations";
import { definitionMarkup } from "../../schema/dtd/markup";
import type { ParsedFile } from "./file";
import type { Completion } from "./types";

/** A completion of a value or an entity, before the range that it replaces is known. */
export type Choice = Pick<Completion, "kind" | "label" | "detail">;

/** Lists each field, as there may be thousands of choices, and spreading an object takes V8 ten times as long. */
export function completionOf({ kind, label, detail }: Choice, start: number, end: number, text: string): Completion {
  return { kind, label, detail, comment: null, start, end, text, stops: [] };
}

export function entityChoice(entity: EntityDecl): Choice {
  return { kind: "entity", label: entity.name, detail: clip(definitionMarkup(entity).replace(/\s+/g, " ")) };
}

export function unparsedEntityChoices({ dtd }: ParsedFile): Choice[] {
  return [...(dtd?.general.values() ?? [])].filter(({ notationName }) => notationName !== null).map(entityChoice);
}
