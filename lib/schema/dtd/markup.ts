import { quoteLiteral } from "../../base/characters/escape";
import { restoreAmpersands } from "../../base/characters/normalize";
import { clip } from "../../base/messages/wording";
import { modelText } from "../particles";
import type { AttributeDecl, ElementDecl, EntityDecl, ExternalId, NotationDecl } from "./declarations";

// Declarations are written from what was read, since a real DTD's own text is mostly parameter entities.

const LONGEST_VALUE = 2000;

export function elementMarkup(element: ElementDecl): string {
  return `<!ELEMENT ${element.name} ${modelMarkup(element)}>`;
}

export function modelMarkup({ content, model }: ElementDecl): string {
  return model === null ? content : modelText(model, content === "mixed", true);
}

export function attributeMarkup(element: string, attribute: AttributeDecl): string {
  return `<!ATTLIST ${element} ${attribute.name} ${typeMarkup(attribute)}>`;
}

/** The type, and the default. */
export function typeMarkup({ type, values, mode, defaultValue }: AttributeDecl): string {
  const list = `(${values.join(" | ")})`;
  const keyword = mode === "default" ? [] : [`#${mode.toUpperCase()}`];
  const value = defaultValue === null ? [] : [literal(restoreAmpersands(defaultValue))];
  return [type === "ENUMERATION" ? list : type === "NOTATION" ? `${type} ${list}` : type, ...keyword, ...value].join(
    " ",
  );
}

export function entityMarkup(entity: EntityDecl): string {
  return `<!ENTITY ${entity.kind === "parameter" ? "% " : ""}${entity.name} ${definitionMarkup(entity)}>`;
}

export function definitionMarkup(entity: EntityDecl): string {
  const { value, notationName } = entity;
  return value !== null
    ? literal(value)
    : externalIdMarkup(entity) + (notationName === null ? "" : ` NDATA ${notationName}`);
}

export function notationMarkup(notation: NotationDecl): string {
  return `<!NOTATION ${notation.name} ${externalIdMarkup(notation)}>`;
}

function externalIdMarkup({ publicId, systemId }: ExternalId): string {
  const literals = [publicId, systemId].flatMap((id) => (id === null ? [] : literal(id)));
  return [publicId === null ? "SYSTEM" : "PUBLIC", ...literals].join(" ");
}

function literal(text: string): string {
  return quoteLiteral(clip(text, LONGEST_VALUE), '"');
}
