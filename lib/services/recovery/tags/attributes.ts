import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { normalizeValue, UNEXPANDED } from "../../../base/characters/normalize";
import { attValue } from "../../../parser/attribute-value";
import { S } from "../../../parser/markup";
import { builtInReference, entityRef, generalEntity } from "../../../parser/references";
import { deletion, type Edit, replacement } from "../../../base/text/edits";
import { matchAt, spaceBefore } from "../../../base/text/layout";
import { clip, quote, tag } from "../../../base/text/wording";
import { ILLEGAL, searching } from "../patterns";
import type { Recovery } from "../recovery";
import { causeInText, illegalCharacters } from "../text/characters";
import { type Attribute, findValue, type Value } from "./values";
import { REACH } from "../evidence/scanned-tag";

const SPECIAL = searching`[&<]|${ILLEGAL}`;

/** The attributes of a tag so far, by name: where each starts, and its value as it is written. */
export type Given = Map<string, { readonly start: number; readonly value: string | null }>;

/** Reads the attribute whose name is at the cursor, with all its faults. */
export function readAttribute(r: Recovery, element: string, given: Given): void {
  const { p } = r;
  const start = p.pos;
  p.skipNameChars();
  const nameEnd = p.pos;
  const name = p.intern(start, nameEnd);
  const attribute = { element, name: name.text, start };
  const value = equalsAndValue(r, attribute);
  const written = value && p.text.slice(value.start, value.end);
  const end = value?.next ?? p.pos;

  const first = given.get(name.text);
  if (first !== undefined) {
    reportTwice(r, attribute, end, given, first.value === written);
    p.pos = end;
    return;
  }
  given.set(name.text, { start, value: written });
  if (value?.cause) r.report(value.cause);
  const read = value && textOf(r, value);
  // Where it is a guess what the value is, a fault in it may be one of the guess.
  const text = value?.cause && value.cause.fixes?.at(0)?.confidence !== "evident" ? null : read;
  if (value === null) r.faults.hide(p.span(start));
  if (text === null && r.models.attribute(element, name.text)?.type.role === "id") r.faults.mayHideIds = true;
  p.pos = end;
  p.builder.attribute(name, start, start, text ?? UNEXPANDED);
}

function equalsAndValue(r: Recovery, attribute: Attribute): Value | null {
  const { p } = r;
  const { name, start } = attribute;
  const nameEnd = p.pos;
  S(p);
  const hasEquals = p.eat("=");
  if (hasEquals && matchAt(/=["']/y, p.text, p.pos) !== null) {
    const fixes = [fix("evident", "remove it", deletion(p.pos, p.pos + 1))];
    r.report({ message: `${quote(name)} has one "=" too many`, start: p.pos, end: ++p.pos, fixes });
  }
  const afterEquals = hasEquals ? p.pos : nameEnd;
  S(p);
  const value = hasEquals || p.at('"') || p.at("'") ? findValue(r, attribute, p.pos) : null;
  if (value === null) {
    p.pos = afterEquals;
    r.report({
      message: `the attribute ${quote(name)} needs a value, as in ${clip(name)}="…"`,
      start,
      end: afterEquals,
    });
  } else if (!hasEquals) {
    const fixes = [fix(evidentIf(p.text[value.start] !== "="), 'add "="', replacement(nameEnd, value.start - 1, "="))];
    r.report({ message: `"=" is missing between ${quote(name)} and its value`, start, end: nameEnd, fixes });
  }
  return value;
}

function reportTwice(
  r: Recovery,
  { element, name, start }: Attribute,
  end: number,
  given: Given,
  isSame: boolean,
): void {
  const { p } = r;
  const first = given.get(name)?.start ?? start;
  // The space before it stays if it is all that parts its neighbours.
  const from = /[\s/>]/.test(p.text.charAt(end)) ? spaceBefore(p.text, start) : start;
  r.report({
    code: "duplicate-attribute",
    message: `${tag(element)} has the attribute ${quote(name)} twice; remove one`,
    start,
    end: start + name.length,
    related: { message: "first given", span: p.span(first, first) },
    fixes: [
      fix(isSame ? evidentIf(!mayBeAnother(r, element, name, given)) : "lossy", "remove this one", deletion(from, end)),
    ],
  });
  if (!isSame && r.models.attribute(element, name)?.type.role === "id") r.faults.mayHideIds = true;
}

/** Whether one of two equal attributes may be a slip for another that such elements have, as "x1" may be for "x2". */
function mayBeAnother({ survey, models }: Recovery, element: string, name: string, given: Given): boolean {
  const declared = models.attributes(element).keys();
  const known = declared ?? [...survey.attributeNames].filter((each) => survey.countAttribute(element, each) > 0);
  const isNear = (other: string): boolean =>
    other.length === name.length && other.split("").filter((each, i) => each !== name[i]).length === 1;
  return /\d$/.test(name) || [...known].some((other: string): boolean => !given.has(other) && isNear(other));
}

/** The value, normalised as for CDATA. Null if it has faults, which are reported, or if entities hide it. */
function textOf(r: Recovery, { start, end, cause }: Value): string | null {
  const { p } = r;
  const written = p.slice(start, end);
  if (cause !== null)
    return reportInValue(r, start, end) || /&(?!#|(amp|lt|gt|quot|apos);)/.test(written)
      ? null
      : normalizeValue(written);
  let text: string | null = null;
  p.pos = start - 1;
  const fault = r.attempt((): unknown => (text = attValue(p, false) ?? normalizeValue(written)));
  if (fault === null) return text;
  r.p.leaveLiteral();
  p.builder.discardSkipped();
  if (!reportInValue(r, start, end)) r.faults.add(fault);
  return null;
}

/** Reports the faults of the characters and the references in a value, and tells whether there are any. */
function reportInValue(r: Recovery, start: number, end: number): boolean {
  const { p } = r;
  const written = p.text.slice(start, end);
  let done = start;
  let hasLess = false;
  for (const { 0: special, index } of written.matchAll(SPECIAL)) {
    const at = start + index;
    if (at < done || (special === "<" && hasLess)) continue;
    if (special === "<") {
      reportLessThans(r, written, start);
      [done, hasLess] = [at + 1, true];
      continue;
    }
    p.pos = at;
    const fault =
      special === "&" ? r.attempt(() => builtInReference(p) || generalEntity(p, entityRef(p), at, false)) : null;
    if (special === "&" && fault === null) continue;
    const cause = fault === null ? illegalCharacters(p.text, at) : causeInText(r, fault, at);
    r.report(cause);
    done = cause.end;
  }
  return done > start;
}

/** Markup in a value is one fault, however many tags it has. */
function reportLessThans(r: Recovery, written: string, start: number): void {
  const edits: Edit[] = [];
  for (const { index } of written.matchAll(/</g))
    if (edits.push(replacement(start + index, start + index + 1, "&lt;")) === MAX_EDITS) break;
  const mayBeUnclosed = written.lastIndexOf(">", edits[0].start - start) >= 0 || /[\r\n]\s*</.test(written);
  const confidence =
    mayBeUnclosed && /<\/?\p{L}[^<>]*(?:>|=)/u.test(written.slice(0, REACH)) ? "ambiguous" : evidentIf(!mayBeUnclosed);
  r.report({
    code: "less-than-in-attribute",
    message: '"<" is not allowed in an attribute value; write "&lt;"',
    start: edits[0].start,
    end: edits[0].end,
    fixes: [fix(confidence, 'write "&lt;"', ...edits)],
  });
}
