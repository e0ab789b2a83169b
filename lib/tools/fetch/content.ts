import { isUtf8 } from "node:buffer";
import type { EntityRequest } from "../../index";
import { canonicalName, encodingOfContentType, signatureOf, skipMisc } from "../../internal";
import { startsLikeSchema } from "../project/confined";
import { decodeMarkup } from "../project/files";

const DECLARATION = /^(<!(ELEMENT|ATTLIST|ENTITY|NOTATION|\[)|%|$)/;

/**
 * Describes what a server has sent in place of the requested file, or returns null if it may be that file. The text
 * counts for more than the media type, because many servers label a DTD as HTML.
 */
export function describeWrongContent(
  bytes: Uint8Array,
  contentType: string,
  { kind, baseUrl }: EntityRequest,
): string | null {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return "a gzip file";
  const text = decodeMarkup(bytes);
  // A URL from the command line has no base, and may be that of a DTD or of a schema.
  if ((kind === "schema" || baseUrl === null) && startsLikeSchema(text)) return null;
  if ((kind === "subset" || kind === "schema") && text.trim() === "") return "an empty file";
  const start = text.slice(skipMisc(text));
  const isLabelledHtml = /html/i.test(contentType);
  if (/^<(!doctype\s+html|html)\b/i.test(start)) return "an HTML page";
  if (kind === "schema")
    return isLabelledHtml ? "an HTML page" : start.startsWith("<") ? "a document" : "something else";
  if (kind === "general" || DECLARATION.test(start)) return null;
  if (isLabelledHtml && (kind === "subset" || start.startsWith("<"))) return "an HTML page";
  if (/^<(!doctype|[a-z_])/i.test(start)) return "a document";
  // A module may be any part of a declaration.
  return kind === "subset" && !start.startsWith("<") ? "something else" : null;
}

export function isSchema(bytes: Uint8Array): boolean {
  return startsLikeSchema(decodeMarkup(bytes));
}

/** If only the HTTP header names the encoding, adds a text declaration, since the saved file will have no header. */
export function withDeclaredEncoding(bytes: Uint8Array, contentType: string): Uint8Array {
  const label = encodingOfContentType(contentType);
  const isEvident =
    isUtf8(bytes) || signatureOf(bytes) !== undefined || decodeMarkup(bytes.subarray(0, 6)) === "<?xml ";
  if (label === undefined || isEvident || !/^[a-z][\w.-]*$/i.test(label) || canonicalName(label).startsWith("UTF-"))
    return bytes;
  return Buffer.concat([Buffer.from(`<?xml version="1.0" encoding="${label}"?>`), bytes]);
}
