import { escapeText, escapeValue } from "../../base/characters/escape";
import { restoreAmpersands } from "../../base/characters/normalize";
import { tag as tagOf } from "../../base/messages/wording";
import { spaceAfter, spaceBefore } from "../../base/text/whitespace";
import type { AttributeUse, ElementType, ValueChoice } from "../../schema/schema";
import { type Choice, choicesOf, completionOf } from "./choices";
import { unparsedEntityChoices } from "./complete-entities";
import type { ParsedFile } from "./file";
import { declarationFor, type Word } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

type ValueUse = Pick<AttributeUse, "isFixed" | "defaultValue"> & { readonly type: AttributeUse["type"] | null };

export function completeValue(file: ParsedFile, token: TokenOf<"value">, offset: number): Completion[] {
  const { tag, use, value } = token;
  const { source } = file;
  const isList =
    use.type.isList && !use.isFixed && (use.type.role !== null || choicesOf(use.type, file.edition).length > 0);
  const start = isList ? token.start : value.start;
  // A value in the list has no ">" or "=". If one follows, the next quote belongs to other markup, which must not be
  // replaced.
  const rest = source.slice(offset, value.end);
  const isClosed = value.isClosed && !/[>=]/.test(rest);
  const isWhole = isClosed || (value.quote === "" && source.text[value.end] !== "=");
  const end = !isWhole ? offset : isList || /\s/.test(rest) ? token.end : value.end;
  if (/[\r\n]/.test(source.slice(start, end))) return [];
  const listed = new Set(`${source.slice(value.start, start)} ${source.slice(end, value.end)}`.split(/\s+/));
  const quote = value.quote === "'" ? "'" : '"';
  const opener = value.quote === "" ? quote : "";
  const space = isWhole || value.quote !== "" ? "" : " ";
  return valuesOf(file, use).flatMap((choice) => {
    if (isList && listed.has(choice.label)) return [];
    const text = opener + escapeValue(choice.label, quote);
    const declaration = declarationFor(tag, choice.spelled ?? "");
    if (!isClosed) return completionOf(choice, start, end, text + quote + declaration + space);
    if (declaration === "") return completionOf(choice, start, end, text);
    return end === value.end ? completionOf(choice, start, end + quote.length, text + quote + declaration) : [];
  });
}

/** Completes the text of an element whose type is known. `word` is at the cursor. */
export function completeText(file: ParsedFile, element: ElementType, word: Word, offset: number): Completion[] {
  const { text: type = null, isFixed = false, defaultValue = null } = element;
  const { text } = file.source;
  const isList = type?.isList === true && !isFixed;
  const next = text.indexOf("<", offset);
  const start = isList ? word.start : Math.min(offset, spaceAfter(text, text.lastIndexOf(">", offset - 1) + 1));
  const isClosed = !isList && text.startsWith("</", next) && !/[\r\n]/.test(text.slice(offset, next).trimEnd());
  const end = isClosed ? spaceBefore(text, next, offset) : word.end;
  if (/[\r\n]/.test(text.slice(start, end))) return [];
  return valuesOf(file, { type, isFixed, defaultValue }).map((choice) =>
    completionOf(choice, start, end, escapeText(choice.label)),
  );
}

function valuesOf(file: ParsedFile, { type, isFixed, defaultValue }: ValueUse): (Choice & Partial<ValueChoice>)[] {
  const choiceOf = (choice: ValueChoice): Choice & Partial<ValueChoice> => {
    const { value, spelled } = choice;
    const detail = value !== defaultValue ? "" : isFixed ? "fixed" : "default";
    return { kind: "value", label: restoreAmpersands(value), detail, comment: choice.describe?.()?.comment, spelled };
  };
  if (isFixed) return [choiceOf({ value: defaultValue ?? "" })];
  if (type?.role === "idref")
    return Array.from(file.ids.elements(), ([label, name]) => ({ kind: "id", label, detail: tagOf(name) }));
  if (type?.role === "entity") return unparsedEntityChoices(file);
  const choices = type === null ? [] : choicesOf(type, file.edition);
  return (choices.length === 0 && defaultValue ? [{ value: defaultValue }] : choices).map(choiceOf);
}
