import { fail, type Finding } from "../../../base/diagnostics/finding";
import { matchAt } from "../../../base/text/whitespace";
import { Row } from "../../../tree/rows";
import { ILLEGAL, NAME, searching } from "../patterns";
import type { Recovery } from "../recovery";

/** XML may have this many characters of something else before it, such as the headers of an HTTP response. */
const MAX_PREAMBLE_LENGTH = 4096;
/** A page with at most this many faults may have been meant as XML. */
const MAX_FAULTS_IN_PAGE = 2;

/** Formats that get taken for XML, by how they start. Bytes beyond ASCII are as windows-1252 reads them. */
const FORMATS: readonly (readonly [start: string | RegExp, description: string])[] = [
  ["\x1f‹", "compressed with gzip; unpack it first"],
  ["PK\x03\x04", "a ZIP archive; unpack it first"],
  ["bplist", "a binary property list; convert it with plutil -convert xml1"],
  ["%PDF-", "a PDF file"],
  ["‰PNG", "a PNG image"],
  ["version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"],
  [/^\s*(\{\s*["}]|\[\s*["{[\]\d])/, "JSON"],
];
const HTML_PAGE = "the input is not XML, but an HTML page";

/** Ends the check with a single fault if the document is not XML at all. */
export function stopIfNotXml({ p, faults }: Recovery, fault: Finding): void {
  if (faults.hasContentOutside || p.builder.root !== Row.None || p.dtd !== null || p.xmlDeclaration !== null) return;
  const message = describeOtherFormat(p.text, p.isPartial);
  if (message !== null) fail({ ...fault, message, facts: undefined });
}

/** Does the same for an HTML page whose DOCTYPE is well formed, once the page has shown several faults. */
export function stopIfHtml({ p, faults: { findings } }: Recovery): void {
  if (findings.length <= MAX_FAULTS_IN_PAGE || p.input.outer !== null || !isHtml(p.text)) return;
  const [first] = findings.splice(0);
  fail({ code: first.code, span: first.span, message: HTML_PAGE });
}

/** Whether the text starts like HTML, and not like XHTML. */
function isHtml(text: string): boolean {
  const head = text.slice(0, MAX_PREAMBLE_LENGTH);
  return /^\s*<!doctype html(\s*>| PUBLIC "[^"]*HTML)/i.test(head) && !/XHTML|xmlns/.test(head);
}

/** Returns the message for a document that is not XML, or null if it may be XML. `isPartial` if more text follows. */
export function describeOtherFormat(text: string, isPartial: boolean = false): string | null {
  const head = text.slice(0, MAX_PREAMBLE_LENGTH);
  if (isHtml(head)) return HTML_PAGE;
  if (/^\s*(<|$)/.test(head)) return null;
  const format = FORMATS.find(([start]) => (typeof start === "string" ? head.startsWith(start) : start.test(head)));
  if (format !== undefined) return `the input is not XML, but ${format[1]}`;
  const markup = matchAt(searching`<\?xml\s|<!DOCTYPE\s|<(${NAME})[\s/>]`, head, 0);
  const preamble = head.slice(0, markup?.index).replaceAll("\0", "");
  const isBinary = (preamble.match(searching`${ILLEGAL}`)?.length ?? 0) > 3;
  const root = markup?.at(1);
  const ending = text.slice(-MAX_PREAMBLE_LENGTH).trimEnd();
  const mayEndAsXml = root === undefined || isPartial || ending.endsWith(`</${root}>`) || ending.endsWith("/>");
  if (markup !== null && mayEndAsXml && !isBinary) return null;
  return `the input is not XML, which starts with "<"${isBinary ? ", but binary data" : ""}`;
}
