import type { ParsedFile } from "./file";
import type { EntityDecl } from "../../schema/dtd/declarations";
import { clip } from "../../base/text/wording";
import { definitionMarkup } from "../../schema/dtd/markup";
import type { Completion } from "./types";

/** A value or an entity, before it is known where it goes. */
export type Choice = Pick<Completion, "kind" | "label" | "detail">;

/** There may be thousands, and to spread an object takes V8 ten times as long as this. */
export function completionOf({ kind, label, detail }: Choice, start: number, end: number, text: string): Completion {
  return { kind, label, detail, comment: null, start, end, text, stops: [] };
}

export function entityChoice(entity: EntityDecl): Choice {
  return { kind: "entity", label: entity.name, detail: clip(definitionMarkup(entity).replace(/\s+/g, " ")) };
}

export function unparsedEntityChoices({ dtd }: ParsedFile): Choice[] {
  return [...(dtd?.declarations.general.values() ?? [])]
    .filter(({ notationName }) => notationName !== null)
    .map(entityChoice);
}
