import { matchAt } from "../../../base/text/layout";
import { ILLEGAL, NAME, searching } from "../patterns";

/** XML may have this many characters of something else before it, such as the headers of a response. */
const LONGEST_PREAMBLE = 4096;

/** Formats that get taken for XML, by how they start. Bytes beyond ASCII are as windows-1252 reads them. */
const FORMATS: readonly (readonly [start: string | RegExp, what: string])[] = [
  ["\x1f‹", "compressed with gzip; unpack it first"],
  ["PK\x03\x04", "a ZIP archive; unpack it first"],
  ["bplist", "a binary property list; convert it with plutil -convert xml1"],
  ["%PDF-", "a PDF file"],
  ["‰PNG", "a PNG image"],
  ["version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"],
  [/^\s*(\{\s*["}]|\[\s*["{[\]\d])/, "JSON"],
];

export const HTML_PAGE = "the input is not XML, but an HTML page";

/** Whether the text starts as HTML does and XHTML does not. */
export function isHtml(text: string): boolean {
  const head = text.slice(0, LONGEST_PREAMBLE);
  return /^\s*<!doctype html(\s*>| PUBLIC "[^"]*HTML)/i.test(head) && !/XHTML|xmlns/.test(head);
}

/** The message for a document that is not XML at all, or null if it may be. `isPartial` if it goes on after `text`. */
export function describeOtherFormat(text: string, isPartial: boolean = false): string | null {
  const head = text.slice(0, LONGEST_PREAMBLE);
  if (isHtml(head)) return HTML_PAGE;
  if (/^\s*(<|$)/.test(head)) return null;
  const known = FORMATS.find(([start]) => (typeof start === "string" ? head.startsWith(start) : start.test(head)));
  if (known !== undefined) return `the input is not XML, but ${known[1]}`;
  const markup = matchAt(searching`<\?xml\s|<!DOCTYPE\s|<(${NAME})[\s/>]`, head, 0);
  const isBinary =
    (head
      .slice(0, markup?.index)
      .replaceAll("\0", "")
      .match(searching`${ILLEGAL}`)?.length ?? 0) > 3;
  const root = markup?.at(1);
  const ending = text.slice(-LONGEST_PREAMBLE).trimEnd();
  const isXml =
    markup !== null && (root === undefined || isPartial || ending.endsWith(`</${root}>`) || ending.endsWith("/>"));
  if (isXml && !isBinary) return null;
  return `the input is not XML, which starts with "<"${isBinary ? ", but binary data" : ""}`;
}
