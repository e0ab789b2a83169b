// Browsers have no parser for media types, and `util.MIMEType` is Node's alone, so the one parameter is read here.

import { canonicalName, codecFor } from "../encoding/encodings";

const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
/** One of the comma-separated values of a header. A quoted string may hold commas, and need not be closed. */
const VALUE = /(?:[^",]|"(?:[^"\\]|\\.?)*"?)+/gs;
/** The type and subtype, such as "text/xml". */
const ESSENCE = new RegExp(`^[\\t ]*(${TOKEN}/${TOKEN})[\\t ]*(?=;|$)`);
const PARAMETER = /;[\t ]*([^;=]*)(?:=(?:"((?:[^"\\]|\\.?)*)[^;]*|([^;]*)))?/gs;

/** Returns the encoding that a Content-Type header names. As in the standard, an unknown charset is ignored. */
export function encodingOfContentType(header: string): string | undefined {
  const charset = charsetOf(header);
  return charset !== undefined && codecFor(canonicalName(charset)) !== null ? charset : undefined;
}

/** The `charset` of a Content-Type header, as "extract a MIME type" in the Fetch standard finds it. */
function charsetOf(header: string): string | undefined {
  let essence: string | undefined;
  let inherited: string | undefined;
  let charset: string | undefined;
  for (const [value] of header.matchAll(VALUE)) {
    const type = ESSENCE.exec(value)?.[1].toLowerCase();
    if (type === undefined || type === "*/*") continue;
    // The last value wins. If it has no charset, it inherits that of the first value in a run of the same type.
    const own = charsetParameter(value);
    if (type !== essence) [essence, inherited] = [type, own];
    charset = own ?? inherited;
  }
  return charset;
}

function charsetParameter(type: string): string | undefined {
  for (const match of type.matchAll(PARAMETER)) {
    const [, name, quoted, plain] = match as (string | undefined)[];
    const value = quoted?.replace(/\\(.)/gs, "$1") ?? (plain?.trimEnd() || undefined);
    if (name?.toLowerCase() === "charset" && value !== undefined) return value;
  }
  return undefined;
}
