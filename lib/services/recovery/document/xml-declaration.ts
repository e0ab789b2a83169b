import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { canonicalName, codecFor } from "../../../base/encoding/encodings";
import { ONLY_INVISIBLE } from "../../../base/messages/wording";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { extendToOwnLine, matchAt, spaceAfter } from "../../../base/text/whitespace";
import { xmlDecl } from "../../../parser/xml-declaration";
import { Row } from "../../../tree/rows";
import { removalFix } from "../common-fixes";
import { tagAt } from "../evidence/scanned-tag";
import { CURLY_QUOTES, DEBRIS, matchesAt, searching, sticky } from "../patterns";
import type { Recovery } from "../recovery";

const DECLARATION = sticky`<(?:\? ?|(?=xml version=[^<>]{0,200}\?>))[xX][mM][lL](?![\-:.]|(?!version)[\p{L}\p{N}])([^<>]{0,200})>?`;
const PSEUDO_ATTRIBUTE = searching`([a-zA-Z]+)(?![a-zA-Z])\s*=?\s*["'${CURLY_QUOTES}]?([\w.\-]+)["'${CURLY_QUOTES}]?`;
/** The pseudo-attributes in their required order, each with a test for its value. */
const VALUE_TESTS = new Map<string, (value: string) => boolean>([
  ["version", (value) => value === "1.0"],
  ["encoding", (value) => /^[a-z]/i.test(value) && codecFor(canonicalName(value)) !== null],
  ["standalone", (value) => value === "yes" || value === "no"],
]);
/** A UTF-8 byte order mark that was read as windows-1252, and saved. */
const GARBLED_BOM = "ï»¿";

/** Returns the end of the XML declaration at `start`, however badly it is written, or null if there is none. */
export function endOfXmlDeclaration(text: string, start: number): number | null {
  const match = matchAt(DECLARATION, text, start);
  return match && start + match[0].trimEnd().length;
}

/** Recovers from a fault in the XML declaration or the text declaration at the start of the input. */
export function recoverInXmlDeclaration(r: Recovery, isTextDecl: boolean): void {
  const { p } = r;
  const faultAt = p.pos;
  const end = (p.pos = endOfXmlDeclaration(p.text, 0) ?? "<?xml".length);
  const fixes = rewriteFixes(r, end, isTextDecl);
  // A value that is not closed takes the grammar on to the next quote, wherever that is.
  if (faultAt > end) r.reportAt(0, end, "a value in the XML declaration has no closing quote", ...fixes);
  else r.reportOriginal(fixes);
}

/** Writes the declaration afresh. There is no fix unless every word in it is understood. */
function rewriteFixes({ text, speller }: Recovery, end: number, isTextDecl: boolean): DraftFix[] {
  // Without a "?>", the end is trusted only if markup follows right there, or on the next line.
  if (!matchesAt(/(?<=\?>)|[ \t]*[\r\n]\s*<|(?<=[?>])</y, text, end)) return [];
  const written = matchAt(DECLARATION, text, 0)?.[1] ?? "";
  const values = new Map<string, string>();
  for (const [, word, value] of written.matchAll(PSEUDO_ATTRIBUTE)) {
    const name = VALUE_TESTS.has(word) ? word : speller.nearMiss(word, VALUE_TESTS.keys())?.names[0];
    const meant = name === "standalone" ? value.toLowerCase() : value;
    if (name === undefined || values.has(name) || VALUE_TESTS.get(name)?.(meant) !== true) return [];
    values.set(name, meant);
  }
  if (/[\p{L}\p{N}]/u.test(written.replace(PSEUDO_ATTRIBUTE, ""))) return [];
  if (isTextDecl && (!values.has("encoding") || values.has("standalone"))) return [];
  const lacksVersion = !isTextDecl && !values.has("version");
  if (lacksVersion) values.set("version", "1.0");
  const mark = written.includes("'") && !written.includes('"') ? "'" : '"';
  const names = [...VALUE_TESTS.keys()].filter((name) => values.has(name));
  const declaration = `<?xml${names.map((name) => ` ${name}=${mark}${values.get(name) ?? ""}${mark}`).join("")}?>`;
  return [fix(evidentIf(!lacksVersion), `write ${declaration}`, replacement(0, end, declaration))];
}

/** Recovers from a file's own declaration, from `start` to `end`, that has something before it. */
export function recoverLateDeclaration(r: Recovery, start: number, end: number, isTextDecl: boolean): void {
  const { p, text } = r;
  const before = text.slice(0, start);
  const isAfterSpace = ONLY_INVISIBLE.test(before.replace(GARBLED_BOM, ""));
  p.pos = start;
  const isWellFormed = text.startsWith("<?xml", start) && (isTextDecl || r.attempt(xmlDecl.bind(null, p)) === null);
  const problem = "the XML declaration must be the very first thing in the file";
  const openerEnd = start + "<?xml".length;
  const isAfterMarkup = p.mark === start && !isAfterSpace && !r.faults.hasContentOutside;
  if (isAfterMarkup) {
    const [, lineEnd] = extendToOwnLine(text, start, end);
    const move = fix(
      evidentIf(isWellFormed),
      "move it to the start",
      insertion(0, text.slice(start, lineEnd)),
      deletion(start, lineEnd),
    );
    r.reportAt(start, openerEnd, `${problem}; move it to the start`, move);
  } else {
    const confidence = isAfterSpace ? evidentIf(isWellFormed) : DEBRIS.test(before.trim()) ? "likely" : "lossy";
    const removal = fix(confidence, "remove what is before it", deletion(0, start));
    const first = spaceAfter(text, 0);
    r.reportAt(
      first,
      first === start ? openerEnd : start,
      `${problem}; remove everything before it, blank lines included`,
      removal,
    );
  }
  p.pos = end;
}

/** Recovers from a further declaration, which mostly comes along with pasted text. */
export function recoverSurplusDeclaration(r: Recovery, start: number, end: number): void {
  const { p, text } = r;
  p.pos = end;
  if (p.input.origin !== null) return;
  const { root } = p.builder;
  if (root !== Row.None && tagAt(text, spaceAfter(text, end))?.name === r.table.name(root)) {
    reportSecondDocument(r, start);
    r.faults.isCutOff = true;
    return;
  }
  const message = "an XML declaration can only be the very first thing in a file; remove this one";
  r.reportAt(start, start + "<?xml".length, message, removalFix(text, start, end));
}

export function reportSecondDocument(r: Recovery, start: number): void {
  const message = "a second document starts here, and a file can hold only one; save each in a file of its own";
  r.reportAt(start, start + "<?xml".length, message);
  r.forbidFixes();
}
