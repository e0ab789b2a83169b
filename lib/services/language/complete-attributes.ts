import { escapeValue } from "../../base/characters/escape";
import { restoreAmpersands } from "../../base/characters/normalize";
import { clip, tag as tagOf } from "../../base/messages/wording";
import type { AttributeUse } from "../../schema/schema";
import { type Choice, completionOf } from "./choices";
import { unparsedEntityChoices } from "./complete-entities";
import type { ParsedFile } from "./file";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** Required attributes come first, and fixed ones last. */
export function completeAttribute(token: TokenOf<"attribute">, offset: number): Completion[] {
  const { tag, declared, hasValue, start } = token;
  // If the cursor is right before another attribute, the writer wants to add one, not to rename that one.
  const rest = token.text.slice(offset - start);
  const isBefore = hasValue && (offset === start || (declared.has(rest) && !declared.has(token.text)));
  const isRenaming = hasValue && !isBefore;
  const given = new Set(
    tag.attributes.flatMap(({ name, value }) =>
      value === null || (isRenaming && name.start === start) ? [] : name.start === start ? rest : name.text,
    ),
  );
  const rank = ({ isRequired, isFixed }: AttributeUse): number => (isRequired ? 0 : isFixed ? 2 : 1);
  return [...declared.values()]
    .filter(({ name }) => !given.has(name))
    .sort((a, b) => rank(a) - rank(b))
    .map((attribute) => {
      const { name, isFixed, defaultValue } = attribute;
      const { summary, comment } = attribute.describe();
      const value = isFixed ? escapeValue(restoreAmpersands(defaultValue ?? "")) : "";
      return {
        kind: "attribute",
        label: name,
        detail: clip(summary),
        comment,
        start,
        end: isRenaming ? token.end : offset,
        text: isRenaming ? name : `${name}="${value}"${isBefore ? " " : ""}`,
        stops: isRenaming || isFixed ? [] : [`${name}="`.length],
      };
    });
}

export function completeValue(file: ParsedFile, token: TokenOf<"value">, offset: number): Completion[] {
  const { use, value } = token;
  const { source } = file;
  const isList = use.type.isList && use.type.role !== null && !use.isFixed;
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
  const closer = isClosed ? "" : isWhole || value.quote !== "" ? quote : `${quote} `;
  return valuesOf(file, use)
    .filter(({ label }) => !isList || !listed.has(label))
    .map((choice) => completionOf(choice, start, end, opener + escapeValue(choice.label, quote) + closer));
}

function valuesOf(file: ParsedFile, { type, isFixed, defaultValue }: AttributeUse): Choice[] {
  const value = (label: string): Choice => {
    const detail = label !== defaultValue ? "" : isFixed ? "fixed" : "default";
    return { kind: "value", label: restoreAmpersands(label), detail };
  };
  if (isFixed) return [value(defaultValue ?? "")];
  if (type.role === "idref")
    return Array.from(file.ids.elements(), ([label, name]) => ({ kind: "id", label, detail: tagOf(name) }));
  if (type.role === "entity") return unparsedEntityChoices(file);
  if (type.values.length > 0) return type.values.map(value);
  return defaultValue ? [value(defaultValue)] : [];
}
