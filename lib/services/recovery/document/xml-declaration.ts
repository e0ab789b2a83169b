import { type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { canonicalName, codecFor } from "../../../base/encoding/encodings";
import { xmlDecl } from "../../../parser/xml-declaration";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { matchAt, spaceAfter, withOwnLine } from "../../../base/text/layout";
import { INVISIBLE } from "../../../base/text/wording";
import { Row } from "../../../tree/rows";
import { CURLY, NO_TEXT, searching, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { tagAt } from "../evidence/scanned-tag";

const DECLARATION = sticky`<(?:\? ?|(?=xml version=[^<>]{0,200}\?>))[xX][mM][lL](?![\-:.]|(?!version)[\p{L}\p{N}])([^<>]{0,200})>?`;
const PSEUDO_ATTRIBUTE = searching`([a-zA-Z]+)(?![a-zA-Z])\s*=?\s*["'${CURLY}]?([\w.\-]+)["'${CURLY}]?`;
const VALUES: ReadonlyMap<string, (value: string) => boolean> = new Map([
  ["version", (value: string): boolean => value === "1.0"],
  ["encoding", (value: string): boolean => /^[a-z]/i.test(value) && codecFor(canonicalName(value)) !== null],
  ["standalone", (value: string): boolean => value === "yes" || value === "no"],
]);
/** A byte order mark of UTF-8 that was read as windows-1252, and saved. */
const GARBLED_MARK = "ï»¿";

/** Where the XML declaration that starts at `start` ends, however badly it is written. Null if none does. */
export function endOfXmlDeclaration(text: string, start: number): number | null {
  const match = matchAt(DECLARATION, text, start);
  return match && start + match[0].trimEnd().length;
}

/** Recovers from a fault in the XML declaration or the text declaration at the start of the input. */
export function inXmlDeclaration(r: Recovery, isTextDecl: boolean): void {
  const { p } = r;
  const at = p.pos;
  const end = (p.pos = endOfXmlDeclaration(p.text, 0) ?? "<?xml".length);
  const fixes = rewrite(r, matchAt(DECLARATION, p.text, 0)?.[1] ?? "", end, isTextDecl);
  // A value that is not closed takes the grammar on to the next quote, wherever that is.
  if (at > end) r.report({ message: "a value in the XML declaration has no closing quote", start: 0, end, fixes });
  else r.end(fixes);
}

function rewrite(r: Recovery, written: string, end: number, isTextDecl: boolean): DraftFix[] {
  // Unless a line or the markup after it starts there, its end is lost, or is not where it seems to be.
  if (matchAt(/(?<=\?>)|[ \t]*[\r\n]\s*<|(?<=[?>])</y, r.p.text, end) === null) return [];
  const values = new Map<string, string>();
  for (const [, misspelled, value] of written.matchAll(PSEUDO_ATTRIBUTE)) {
    const name = VALUES.has(misspelled) ? misspelled : r.speller.nearMiss(misspelled, VALUES.keys())?.names[0];
    const meant = name === "standalone" ? value.toLowerCase() : value;
    if (name === undefined || values.has(name) || VALUES.get(name)?.(meant) !== true) return [];
    values.set(name, meant);
  }
  if (/[\p{L}\p{N}]/u.test(written.replace(PSEUDO_ATTRIBUTE, ""))) return [];
  if (isTextDecl && (!values.has("encoding") || values.has("standalone"))) return [];
  const isWhole = isTextDecl || values.has("version");
  if (!isWhole) values.set("version", "1.0");
  const mark = written.includes("'") && !written.includes('"') ? "'" : '"';
  const parts = [...VALUES.keys()].map((name: string) =>
    values.has(name) ? ` ${name}=${mark}${values.get(name) ?? ""}${mark}` : "",
  );
  const declaration = `<?xml${parts.join("")}?>`;
  return [fix(evidentIf(isWhole), `write ${declaration}`, replacement(0, end, declaration))];
}

/** Recovers from the file's own declaration, from `start` to `end`, with something before it. */
export function lateXmlDeclaration(r: Recovery, start: number, end: number, isOfDocument: boolean = true): void {
  const { p } = r;
  const before = p.text.slice(0, start);
  const declaration = p.text.slice(start, end);
  const isBlank = INVISIBLE.test(before.replace(GARBLED_MARK, ""));
  p.pos = start;
  const isSound = declaration.startsWith("<?xml") && (!isOfDocument || r.attempt(xmlDecl.bind(null, p)) === null);
  const isMarkup = p.mark === start && !isBlank && !r.faults.hasContentOutside;
  const [, lineEnd] = withOwnLine(p.text, start, end);
  const advice = isMarkup ? "move it to the start" : "remove everything before it, blank lines included";
  const mend = isMarkup
    ? fix(evidentIf(isSound), advice, insertion(0, declaration + p.text.slice(end, lineEnd)), deletion(start, lineEnd))
    : fix(
        isBlank ? evidentIf(isSound) : NO_TEXT.test(before.trim()) ? "likely" : "lossy",
        "remove what is before it",
        deletion(0, start),
      );
  const message = `the XML declaration must be the very first thing in the file; ${advice}`;
  const range =
    isMarkup || spaceAfter(p.text, 0) === start
      ? { start, end: start + "<?xml".length }
      : { start: spaceAfter(p.text, 0), end: start };
  r.report({ message, ...range, fixes: [mend] });
  p.pos = end;
}

/** Recovers from one that came along with pasted text. */
export function surplusXmlDeclaration(r: Recovery, start: number, end: number): void {
  const { p } = r;
  p.pos = end;
  if (p.input.origin !== null) return;
  const { root } = p.builder;
  if (root !== Row.None && tagAt(p.text, spaceAfter(p.text, end))?.name === r.table.name(root)) {
    anotherDocument(r, start);
    r.faults.isCutOff = true;
    return;
  }
  const fixes = [fix("likely", "remove it", deletion(...withOwnLine(p.text, start, end)))];
  const message = "an XML declaration can only be the very first thing in a file; remove this one";
  r.report({ message, start, end: start + "<?xml".length, fixes });
}

export function anotherDocument(r: Recovery, start: number): void {
  const message = "a second document starts here, and a file can hold only one; save each in a file of its own";
  r.report({ message, start, end: start + "<?xml".length });
  r.leaveAlone();
}
