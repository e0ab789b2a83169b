import type { Edit } from "../../../base/text/edits";
import { TEXT } from "../../../tree/children";
import type { Recovery } from "../recovery";
import { holdsText } from "../evidence/children";
import { bitsOfShape, bitsOfText } from "../evidence/shapes";
import { edgesOf } from "../evidence/survey";
import { textAfter, type WrittenAttribute, type WrittenTag } from "../evidence/scanned-tag";

/** To weigh a reading takes as long as to try this many slips. */
const EFFORT = 12;

const enum Bits {
  /** For a name that the document has nowhere else, on top of its letters. */
  NewName = 4,
  /** For an attribute that only elements of other names have. */
  NewAttribute = 3,
  /** For a name or a value that the DTD rules out. */
  Invalid = 14,
  /** Saved by a value that the DTD lists, or the document has elsewhere. */
  KnownValue = 7,
  /** For white space before a ">", in a document that has none anywhere. */
  Space = 8,
  EmptyValue = 6,
  /** Saved by a full stop or the like after a tag in running text. */
  Punctuation = 5,
  /** For a value with a bracket that has no partner. */
  OpenBracket = 9,
}

/** How unusual it would be for the writer to have meant this tag, with the data in it and beside it. `edits` have made it. */
export function bitsOfData(r: Recovery, text: string, tag: WrittenTag, edits: readonly Edit[]): number {
  const { survey, models } = r;
  const { name, kind, attributes, space } = tag;
  r.slipMeter.spend(EFFORT * (1 + attributes.length) + (tag.end - tag.start) / EFFORT);
  // All readings share the rest of the input, so the text outside the tag counts only by how it differs from that.
  let bits = -bitsOfText(text.slice(tag.start, tag.end));
  for (const edit of edits) bits += bitsOfText(edit.text) - bitsOfText(r.p.text.slice(edit.start, edit.end));
  for (const [edge, shape] of edgesOf(text, tag)) bits += survey.surprise(edge, shape, bitsOfShape(shape));
  if (space !== "")
    bits += r.ahead.isNear(r.p.text, r.p.pos, `${space}${kind === "empty" ? "/>" : ">"}`) ? 2 : Bits.Space;
  bits += bitsOfTextAfter(
    r,
    textAfter(text, tag.end),
    kind === "start" ? name : r.around.at(kind === "end" && r.around[0] === name ? 1 : 0),
  );
  if (!r.knows(name)) bits += Bits.NewName + bitsOfText(name) + (models.lacks(name) ? Bits.Invalid : 0);
  for (const attribute of attributes)
    bits += bitsOfAttribute(r, name, attribute.name) + bitsOfValue(r, name, attribute);
  return new Set(attributes.map((each) => each.name)).size < attributes.length ? bits + 2 * Bits.Invalid : bits;
}

/** What the element that would hold the text after a tag says about it. */
function bitsOfTextAfter(r: Recovery, text: string, holder: string | undefined): number {
  if (holder === undefined || !/\S/.test(text)) return 0;
  if (!r.models.of(holder).allows(TEXT)) return Bits.Invalid;
  return /^[.,;:)](?:\s|$)/.test(text) && holdsText(r, holder) ? -Bits.Punctuation : 0;
}

function bitsOfAttribute({ survey, models }: Recovery, element: string, name: string): number {
  if (models.attribute(element, name) !== undefined || survey.countAttribute(element, name) > 0) return 0;
  const undeclared = models.declares(element) ? Bits.Invalid : 0;
  if (survey.attributeNames.has(name)) return undeclared + Bits.NewAttribute;
  return undeclared + bitsOfText(name) + (/\p{L}$/u.test(name) ? 1 : 2) * Bits.NewName;
}

function bitsOfValue({ survey, models, p }: Recovery, element: string, { name, value }: WrittenAttribute): number {
  const { type, isFixed = false, defaultValue } = models.attribute(element, name) ?? {};
  const listed = isFixed ? [defaultValue] : (type?.values ?? []);
  const isValid =
    listed.length > 0
      ? listed.includes(value)
      : type?.accepts(value, { edition: p.edition, strictNamespaces: false }) !== false;
  const isBalanced = value.split(/[([{]/).length === value.split(/[)\]}]/).length;
  const bits = (value === "" ? Bits.EmptyValue : bitsOfText(value)) + (isBalanced ? 0 : Bits.OpenBracket);
  return bits + (!isValid ? Bits.Invalid : listed.length > 0 || survey.hasValue(value) ? -Bits.KnownValue : 0);
}
