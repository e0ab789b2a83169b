import { PREDEFINED_ENTITIES } from "../../base/characters/normalize";
import { clip } from "../../base/messages/wording";
import type { EntityDecl } from "../../schema/dtd/declarations";
import { definitionMarkup } from "../../schema/dtd/markup";
import { type Choice, completionOf } from "./choices";
import type { ParsedFile } from "./file";
import { CursorPosition } from "./position";
import type { OffsetRange } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

export function completeEntity(
  file: ParsedFile,
  token: TokenOf<"entity" | "parameter-entity">,
  offset: number,
): Completion[] {
  const { text } = file.source;
  const { start, text: name } = token;
  if (!/[&%]/.test(text[start - 1])) return [];
  const declared = file.entities()?.[token.kind === "entity" ? "general" : "parameter"];
  const isName = offset > start || name === "" || declared?.has(name) === true || PREDEFINED_ENTITIES.has(name);
  const end = text[token.end] === ";" && isName ? token.end + 1 : offset;
  const entities = [...(declared?.values() ?? [])];
  const choices =
    token.kind === "entity"
      ? generalEntities(entities, filterFor(file, token.isInValue, { start: start - "&".length, end }))
      : entities.map(entityChoice);
  return choices.map((each) => completionOf(each, start, end, `${each.label};`));
}

export function unparsedEntityChoices({ dtd }: ParsedFile): Choice[] {
  return [...(dtd?.general.values() ?? [])].filter(({ notationName }) => notationName !== null).map(entityChoice);
}

function entityChoice(entity: EntityDecl): Choice {
  return { kind: "entity", label: entity.name, detail: clip(definitionMarkup(entity).replace(/\s+/g, " ")) };
}

/** Tells whether an entity may stand at the cursor. It takes the entity's text, or null for an external entity. */
type EntityFilter = (value: string | null) => boolean;

/** Tells which entities may stand in a range, by the text or the element that they start with. */
function filterFor(file: ParsedFile, isInValue: boolean, range: OffsetRange): EntityFilter {
  if (isInValue) return (value) => value?.includes("<") === false;
  const position = file.isDtd ? null : CursorPosition.of(file, range);
  const parent = position?.parentType;
  if (parent === null || parent?.content === "EMPTY") return () => false;
  if (!parent?.model) return () => true;
  const children = new Set(parent.model.names());
  return (value) => {
    const first = /^\s*<([^\s!?/>]+)/.exec(value ?? "")?.[1];
    // An entity that starts with a reference to another may hold anything.
    return first === undefined
      ? parent.content === "mixed" || /^\s*(&\w|<[!?]|$)/.test(value ?? "")
      : children.has(first);
  };
}

function generalEntities(declared: readonly EntityDecl[], mayStand: EntityFilter): Choice[] {
  const predefined = mayStand("text") ? PREDEFINED_ENTITIES : [];
  const offered = declared.filter(
    ({ name, value, notationName }) => !PREDEFINED_ENTITIES.has(name) && notationName === null && mayStand(value),
  );
  return [
    ...Array.from(predefined, ([label, text]): Choice => ({ kind: "entity", label, detail: `"${text}"` })),
    ...offered.map(entityChoice),
  ];
}
