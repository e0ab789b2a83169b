import { normalizeValue, UNEXPANDED } from "../../../base/characters/normalize";
import { evidentIf, fix, MAX_EDITS } from "../../../base/diagnostics/fix";
import { clip, quote, tag } from "../../../base/messages/wording";
import { deletion, type Edit, replacement } from "../../../base/text/edits";
import { spaceBefore } from "../../../base/text/whitespace";
import { attValue } from "../../../parser/attribute-value";
import { S } from "../../../parser/markup";
import { builtInReference, entityRef, generalEntity } from "../../../parser/references";
import { CONTEXT_LENGTH } from "../evidence/scanned-tag";
import { ILLEGAL, matchesAt, searching } from "../patterns";
import type { Recovery } from "../recovery";
import { diagnoseIllegalCharacters, diagnoseText } from "../text/characters";
import { type AttributeName, findValue, type ValueRange } from "./values";

const SPECIAL_CHARACTERS = searching`[&<]|${ILLEGAL}`;

/** The attributes of a tag so far, by name: where each starts, and its value as written. */
export type SeenAttributes = Map<string, { readonly start: number; readonly value: string | null }>;

/** Reads the attribute whose name is at the cursor, and reports all its faults. */
export function readAttribute(r: Recovery, element: string, seen: SeenAttributes): void {
  const { p } = r;
  const start = p.pos;
  p.skipNameChars();
  const name = p.intern(start, p.pos);
  const attribute = { element, name: name.text, start };
  const value = readEqualsAndValue(r, attribute);
  const written = value && p.text.slice(value.start, value.end);
  const end = value?.next ?? p.pos;

  const first = seen.get(name.text);
  if (first !== undefined) {
    reportDuplicate(r, attribute, end, seen, first.value === written);
    p.pos = end;
    return;
  }
  seen.set(name.text, { start, value: written });
  if (value?.fault) r.report(value.fault);
  const normalized = value && checkValue(r, value);
  // If the extent of the value is a guess, the validator must not judge it.
  const text = value?.fault && value.fault.fixes?.at(0)?.confidence !== "evident" ? null : normalized;
  if (value === null) r.faults.hide(p.span(start));
  if (text === null) markValueUnknown(r, attribute);
  p.pos = end;
  p.builder.attribute(name, start, start, text ?? UNEXPANDED);
}

function markValueUnknown(r: Recovery, { element, name }: AttributeName): void {
  if (r.models.attribute(element, name)?.type.role === "id") r.faults.mayHideIds = true;
}

function readEqualsAndValue(r: Recovery, attribute: AttributeName): ValueRange | null {
  const { p } = r;
  const { name, start } = attribute;
  const nameEnd = p.pos;
  S(p);
  const hasEquals = p.eat("=");
  if (hasEquals && matchesAt(/=["']/y, p.text, p.pos)) {
    const fixes = [fix("evident", "remove it", deletion(p.pos, p.pos + 1))];
    r.report({ message: `${quote(name)} has one "=" too many`, start: p.pos, end: ++p.pos, fixes });
  }
  const end = hasEquals ? p.pos : nameEnd;
  S(p);
  const value = hasEquals || p.at('"') || p.at("'") ? findValue(r, attribute, p.pos) : null;
  if (value === null) {
    p.pos = end;
    r.report({ message: `the attribute ${quote(name)} needs a value, as in ${clip(name)}="…"`, start, end });
  } else if (!hasEquals) {
    const fixes = [fix(evidentIf(p.text[value.start] !== "="), 'add "="', replacement(nameEnd, value.start - 1, "="))];
    r.report({ message: `"=" is missing between ${quote(name)} and its value`, start, end, fixes });
  }
  return value;
}

function reportDuplicate(
  r: Recovery,
  attribute: AttributeName,
  end: number,
  seen: SeenAttributes,
  isSame: boolean,
): void {
  const { p } = r;
  const { element, name, start } = attribute;
  const first = seen.get(name)?.start ?? start;
  // The space before the attribute stays if nothing else would separate its neighbours.
  const from = /[\s/>]/.test(p.text.charAt(end)) ? spaceBefore(p.text, start) : start;
  const confidence = isSame ? evidentIf(!mayBeAnotherAttribute(r, attribute, seen)) : "lossy";
  r.report({
    code: "duplicate-attribute",
    message: `${tag(element)} has the attribute ${quote(name)} twice; remove one`,
    start,
    end: start + name.length,
    related: { message: "first given", span: p.span(first, first) },
    fixes: [fix(confidence, "remove this one", deletion(from, end))],
  });
  if (!isSame) markValueUnknown(r, attribute);
}

/** Whether a duplicate may be a typo for another attribute of such elements, as "x1" may be for "x2". */
function mayBeAnotherAttribute(r: Recovery, { element, name }: AttributeName, seen: SeenAttributes): boolean {
  const { survey, models } = r;
  const declared = models.attributes(element);
  const known =
    declared.size > 0
      ? declared.keys()
      : [...survey.attributeNames].filter((other) => survey.countWithAttribute(element, other) > 0);
  const differsInOneCharacter = (other: string): boolean =>
    other.length === name.length && other.split("").filter((unit, i) => unit !== name[i]).length === 1;
  return /\d$/.test(name) || [...known].some((other) => !seen.has(other) && differsInOneCharacter(other));
}

/** Reports the faults inside a value. Returns the value normalized as CDATA, or null if a fault or an entity hides it. */
function checkValue(r: Recovery, { start, end, fault: faultOfQuotes }: ValueRange): string | null {
  const { p } = r;
  const written = p.slice(start, end);
  if (faultOfQuotes !== null) {
    const hasFaults = reportFaultsInValue(r, start, end);
    return hasFaults || /&(?!#|(amp|lt|gt|quot|apos);)/.test(written) ? null : normalizeValue(written);
  }
  let text: string | null = null;
  p.pos = start - 1;
  const fault = r.attempt(() => (text = attValue(p, false) ?? normalizeValue(written)));
  if (fault === null) return text;
  p.leaveLiteral();
  p.builder.discardSkipped();
  if (!reportFaultsInValue(r, start, end)) r.faults.add(fault);
  return null;
}

/** Reports the faulty characters and references in a value. Returns whether there are any. */
function reportFaultsInValue(r: Recovery, start: number, end: number): boolean {
  const { p } = r;
  const written = p.text.slice(start, end);
  let reportedEnd = start;
  let hasLessThan = false;
  for (const { 0: character, index } of written.matchAll(SPECIAL_CHARACTERS)) {
    const at = start + index;
    if (at < reportedEnd || (character === "<" && hasLessThan)) continue;
    if (character === "<") {
      reportLessThans(r, written, start);
      [reportedEnd, hasLessThan] = [at + 1, true];
      continue;
    }
    p.pos = at;
    const fault =
      character === "&" ? r.attempt(() => builtInReference(p) || generalEntity(p, entityRef(p), at, false)) : null;
    if (character === "&" && fault === null) continue;
    const diagnosis = fault === null ? diagnoseIllegalCharacters(p.text, at) : diagnoseText(r, fault, at);
    r.report(diagnosis);
    reportedEnd = diagnosis.end;
  }
  return reportedEnd > start;
}

/** Markup in a value is one fault, however many tags it has. */
function reportLessThans(r: Recovery, value: string, valueStart: number): void {
  const edits: Edit[] = [];
  for (const { index } of value.matchAll(/</g))
    if (edits.push(replacement(valueStart + index, valueStart + index + 1, "&lt;")) === MAX_EDITS) break;
  const [{ start, end }] = edits;
  const mayLackClosingQuote = value.lastIndexOf(">", start - valueStart) >= 0 || /[\r\n]\s*</.test(value);
  const mayHideTag = mayLackClosingQuote && /<\/?\p{L}[^<>]*(?:>|=)/u.test(value.slice(0, CONTEXT_LENGTH));
  const fixes = [fix(mayHideTag ? "ambiguous" : evidentIf(!mayLackClosingQuote), 'write "&lt;"', ...edits)];
  const message = '"<" is not allowed in an attribute value; write "&lt;"';
  r.report({ code: "less-than-in-attribute", message, start, end, fixes });
}
