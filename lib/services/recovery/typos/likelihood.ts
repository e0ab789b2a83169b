import type { Edit } from "../../../base/text/edits";
import { isSpace } from "../../../base/text/whitespace";
import { TEXT } from "../../../tree/children";
import { holdsText } from "../evidence/children";
import { type ScannedAttribute, type ScannedTag, textAfter } from "../evidence/scanned-tag";
import { priorBitsOfShape, shapesAround } from "../evidence/shapes";
import type { Recovery } from "../recovery";

/** What weighing a tag, or one attribute, takes from the typo budget. */
const WEIGHING_COST = 12;

const enum Bits {
  /** A name that the document has nowhere else, on top of the bits for its letters. */
  NewName = 4,
  /** An attribute that only elements of other names have. */
  NewAttribute = 3,
  /** A name or a value that the schema rules out. */
  Invalid = 14,
  /** A value that the schema lists, or that the document has elsewhere. */
  KnownValue = -7,
  /** White space before a ">", in a document that has the same elsewhere, and in a document that does not. */
  UsualSpace = 2,
  UnusualSpace = 8,
  EmptyValue = 6,
  /** A full stop or the like after a tag in running text. */
  Punctuation = -5,
  /** A value with a bracket that has no partner. */
  UnpairedBracket = 9,
}

/**
 * How unusual a tag is, with the data in it and beside it. `text` is the input after `edits`, which have made the tag.
 */
export function bitsOfTag(r: Recovery, text: string, tag: ScannedTag, edits: readonly Edit[]): number {
  const { survey, models, p, namesAroundFault } = r;
  const { name, kind, attributes, space } = tag;
  r.typoMeter.spend(WEIGHING_COST * (1 + attributes.length) + (tag.end - tag.start) / WEIGHING_COST);
  // All candidates share the input, so the text outside the tag counts only by how it differs from the input.
  let bits = -bitsOfText(text.slice(tag.start, tag.end));
  for (const edit of edits) bits += bitsOfText(edit.text) - bitsOfText(p.text.slice(edit.start, edit.end));
  for (const [place, shape] of shapesAround(text, tag))
    bits += survey.bitsOfShapeAt(place, shape, priorBitsOfShape(shape));
  const ending = space + (kind === "empty" ? "/>" : ">");
  if (space !== "") bits += r.ahead.occursNear(p.text, p.pos, ending) ? Bits.UsualSpace : Bits.UnusualSpace;
  const endsInnermost = kind === "end" && namesAroundFault[0] === name;
  const parentOfText = kind === "start" ? name : namesAroundFault.at(endsInnermost ? 1 : 0);
  bits += bitsOfTextIn(r, parentOfText, textAfter(text, tag.end));
  if (!r.isKnownElement(name)) bits += Bits.NewName + bitsOfText(name) + (models.lacks(name) ? Bits.Invalid : 0);
  for (const attribute of attributes)
    bits += bitsOfAttributeName(r, name, attribute.name) + bitsOfValue(r, name, attribute);
  const hasDuplicate = new Set(attributes.map((attribute) => attribute.name)).size < attributes.length;
  return hasDuplicate ? bits + 2 * Bits.Invalid : bits;
}

/** The bits that the characters of a text take. Only the difference between two candidates matters. */
function bitsOfText(text: string): number {
  let bits = 0;
  for (const character of text) bits += isSpace(character) ? 1 : /[\d.,]/.test(character) ? 3.3 : 4.5;
  return bits;
}

function bitsOfTextIn(r: Recovery, parent: string | undefined, text: string): number {
  if (parent === undefined || !/\S/.test(text)) return 0;
  if (!r.models.of(parent).allows(TEXT)) return Bits.Invalid;
  return /^[.,;:)](?:\s|$)/.test(text) && holdsText(r, parent) ? Bits.Punctuation : 0;
}

function bitsOfAttributeName({ survey, models }: Recovery, element: string, name: string): number {
  if (models.attribute(element, name) !== undefined || survey.countWithAttribute(element, name) > 0) return 0;
  const undeclared = models.declares(element) ? Bits.Invalid : 0;
  if (survey.attributeNames.has(name)) return undeclared + Bits.NewAttribute;
  return undeclared + bitsOfText(name) + (/\p{L}$/u.test(name) ? 1 : 2) * Bits.NewName;
}

function bitsOfValue({ survey, models, p }: Recovery, element: string, { name, value }: ScannedAttribute): number {
  const { type, isFixed = false, defaultValue } = models.attribute(element, name) ?? {};
  const listed = isFixed ? [defaultValue] : (type?.values ?? []);
  const rules = { edition: p.edition, strictNamespaces: false };
  const isValid = listed.length > 0 ? listed.includes(value) : type?.accepts(value, rules) !== false;
  const isBalanced = value.split(/[([{]/).length === value.split(/[)\]}]/).length;
  const bits = (value === "" ? Bits.EmptyValue : bitsOfText(value)) + (isBalanced ? 0 : Bits.UnpairedBracket);
  if (!isValid) return bits + Bits.Invalid;
  return listed.length > 0 || survey.hasSimilarValue(value) ? bits + Bits.KnownValue : bits;
}
