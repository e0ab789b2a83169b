import { PREDEFINED_ENTITIES } from "../../base/characters/normalize";
import type { EntityDecl } from "../../schema/dtd/declarations";
import { Row } from "../../tree/rows";
import { type Choice, completionOf, entityChoice } from "./choices";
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
  const { source } = file;
  const { start, text: name } = token;
  if (!/[&%]/.test(source.text[start - 1])) return [];
  const declared =
    file.entities()?.[token.kind === "entity" ? "general" : "parameter"] ?? new Map<string, EntityDecl>();
  const isName = offset > start || declared.has(name) || PREDEFINED_ENTITIES.has(name);
  const end = source.text[token.end] === ";" && (isName || name === "") ? token.end + 1 : offset;
  const choices =
    token.kind === "entity"
      ? generalEntities(declared, testFor(file, token.isInValue, { start: start - "&".length, end }))
      : Array.from(declared.values(), entityChoice);
  return choices.map((each) => completionOf(each, start, end, `${each.label};`));
}

/** Tells whether an entity may stand at the cursor. It takes the entity's text, or null for an external entity. */
type EntityFilter = (value: string | null) => boolean;

/** Tells which entities may stand in a range, by the text or the element that they start with. */
function testFor(file: ParsedFile, isInValue: boolean, range: OffsetRange): EntityFilter {
  if (isInValue) return (value: string | null): boolean => value?.includes("<") === false;
  const position = file.isDtd ? null : CursorPosition.of(file, range);
  const parent = position?.parentType;
  if (position?.parent === Row.Document || parent?.content === "EMPTY") return (): boolean => false;
  if (!parent?.model) return (): boolean => true;
  const children = new Set(parent.model.names());
  return (value: string | null): boolean => {
    const first = /^\s*<([^\s!?/>]+)/.exec(value ?? "")?.[1];
    // An entity that starts with a reference to another may hold anything.
    return first === undefined
      ? parent.content === "mixed" || /^\s*(&\w|<[!?]|$)/.test(value ?? "")
      : children.has(first);
  };
}

function generalEntities(declared: ReadonlyMap<string, EntityDecl>, mayStand: EntityFilter): Choice[] {
  const isOffered = ({ name, value, notationName }: EntityDecl): boolean =>
    !PREDEFINED_ENTITIES.has(name) && notationName === null && mayStand(value);
  const predefined = mayStand("text") ? PREDEFINED_ENTITIES : [];
  return [
    ...Array.from(predefined, ([label, text]): Choice => ({ kind: "entity", label, detail: `"${text}"` })),
    ...[...declared.values()].filter(isOffered).map(entityChoice),
  ];
}
