import { isUtf8 } from "node:buffer";
import type { EntityRequest } from "../../index";
import { canonicalName, encodingIn, plainText, signatureOf, spaceAfter } from "../../internal";

const DECLARATION = /^(<!(ELEMENT|ATTLIST|ENTITY|NOTATION|\[)|%|$)/;

/** What a server has sent in place of the file; null if it may be right. Many label a true DTD as HTML, so it goes by the text. */
export function impostorIn(bytes: Uint8Array, contentType: string, kind: EntityRequest["kind"]): string | null {
  const text = plainText(bytes);
  if (kind === "subset" && text.trim() === "") return "an empty file";
  const start = afterMisc(text);
  const isLabelledHtml = /html/i.test(contentType);
  if (/^<(!doctype\s+html|html)\b/i.test(start)) return "an HTML page";
  if (kind === "general" || DECLARATION.test(start)) return null;
  if (isLabelledHtml && (kind === "subset" || start.startsWith("<"))) return "an HTML page";
  if (/^<(!doctype|[a-z_])/i.test(start)) return "a document";
  // A module may be any part of a declaration.
  return kind === "subset" && !start.startsWith("<") ? "something else" : null;
}

/** The start of the text that follows white space, comments and processing instructions. */
function afterMisc(text: string): string {
  for (let at = spaceAfter(text, 0); ;) {
    const closer = text.startsWith("<!--", at) ? "-->" : text.startsWith("<?", at) ? "?>" : null;
    const end = closer === null ? -1 : text.indexOf(closer, at);
    if (closer === null || end < 0) return text.slice(at, at + 100);
    at = spaceAfter(text, end + closer.length);
  }
}

/** A file has no header to name its encoding, so where only that does, it gets a text declaration. */
export function selfDescribed(bytes: Uint8Array, contentType: string): Uint8Array {
  const label = encodingIn(contentType);
  const isClear = isUtf8(bytes) || signatureOf(bytes) !== undefined || plainText(bytes.subarray(0, 6)) === "<?xml ";
  if (label === undefined || isClear || !/^[a-z][\w.-]*$/i.test(label) || canonicalName(label).startsWith("UTF-"))
    return bytes;
  return Buffer.concat([Buffer.from(`<?xml version="1.0" encoding="${label}"?>`), bytes]);
}
