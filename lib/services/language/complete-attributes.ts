import type { AttributeDecl, Declarations, EntityDecl } from "../../schema/dtd/declarations";
import { escapeValue } from "../../base/characters/escape";
import { unmarked } from "../../base/characters/normalize";
import { clip, tag as tagOf } from "../../base/text/wording";
import { type Choice, completionOf, entityChoice } from "./choices";
import { commentOnAttribute } from "./comments";
import type { ParsedFile } from "./file";
import type { Ids } from "./ids";
import { typeMarkup } from "./markup";
import type { WrittenAttribute } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** The required ones come first, and those that cannot vary last. */
export function completeAttribute({ dtd }: ParsedFile, token: TokenOf<"attribute">, offset: number): Completion[] {
  const { tag, start } = token;
  const declarations = dtd?.declarations;
  if (declarations === undefined) return [];
  const declared = declarations.attributes.get(tag.name.text)?.byName ?? new Map<string, AttributeDecl>();
  // Right before another attribute, the writer wants one more.
  const rest = token.text.slice(offset - start);
  const isBefore = token.hasValue && (offset === start || (declared.has(rest) && !declared.has(token.text)));
  const isRenaming = token.hasValue && !isBefore;
  const given = new Set(
    tag.attributes.flatMap(({ name, value }: WrittenAttribute) =>
      value === null || (isRenaming && name.start === start) ? [] : name.start === start ? rest : name.text,
    ),
  );
  const rank = ({ mode }: AttributeDecl): number => (mode === "required" ? 0 : mode === "fixed" ? 2 : 1);
  return [...declared.values()]
    .filter(({ name }: AttributeDecl): boolean => !given.has(name))
    .sort((a: AttributeDecl, b: AttributeDecl): number => rank(a) - rank(b))
    .map((attribute: AttributeDecl): Completion => {
      const { name, mode, defaultValue } = attribute;
      const value = mode === "fixed" ? escapeValue(unmarked(defaultValue ?? "")) : "";
      return {
        kind: "attribute",
        label: name,
        detail: clip(typeMarkup(attribute)),
        comment: commentOnAttribute(attribute, declarations),
        start,
        end: isRenaming ? token.end : offset,
        text: isRenaming ? name : `${name}="${value}"${isBefore ? " " : ""}`,
        stops: isRenaming || mode === "fixed" ? [] : [`${name}="`.length],
      };
    });
}

export function completeValue(
  { source, dtd }: ParsedFile,
  ids: Ids,
  token: TokenOf<"value">,
  offset: number,
): Completion[] {
  const { tag, attribute, value } = token;
  const declaration = dtd?.declarations.attributes.get(tag.name.text)?.byName.get(attribute);
  if (dtd === null || declaration === undefined) return [];
  const isList = (declaration.type === "IDREFS" || declaration.type === "ENTITIES") && declaration.mode !== "fixed";
  const start = isList ? token.start : value.start;
  // No such value has these, so the quote after them belongs to something else, and all after the cursor has to stay.
  const isClosed = value.isClosed && !/[>=]/.test(source.slice(offset, value.end));
  const isWhole = isClosed || (value.quote === "" && source.text[value.end] !== "=");
  const end = !isWhole ? offset : isList || /\s/.test(source.slice(offset, value.end)) ? token.end : value.end;
  if (/[\r\n]/.test(source.slice(start, end))) return [];
  const listed = new Set(`${source.slice(value.start, start)} ${source.slice(end, value.end)}`.split(/\s+/));
  const quote = value.quote === "'" ? "'" : '"';
  const [opener, closer] = [
    value.quote === "" ? quote : "",
    isClosed ? "" : isWhole || value.quote !== "" ? quote : `${quote} `,
  ];
  return valuesOf(declaration, dtd.declarations, ids)
    .filter(({ label }: Choice): boolean => !isList || !listed.has(label))
    .map((choice: Choice): Completion => {
      const text = opener + escapeValue(choice.label, quote) + closer;
      return completionOf(choice, start, end, text);
    });
}

function valuesOf({ type, mode, values, defaultValue }: AttributeDecl, dtd: Declarations, ids: Ids): Choice[] {
  const value = (label: string): Choice => {
    const detail = label !== defaultValue ? "" : mode === "fixed" ? "fixed" : "default";
    return { kind: "value", label: unmarked(label), detail };
  };
  if (mode === "fixed") return [value(defaultValue ?? "")];
  if (type === "IDREF" || type === "IDREFS")
    return Array.from(ids.elements(), ([label, name]): Choice => ({ kind: "id", label, detail: tagOf(name) }));
  if (type === "ENTITY" || type === "ENTITIES")
    return [...dtd.general.values()].filter(({ notationName }: EntityDecl) => notationName !== null).map(entityChoice);
  return values.length > 0
    ? values.map(value)
    : defaultValue === null || defaultValue === ""
      ? []
      : [value(defaultValue)];
}
