import { isKnownEncoding } from "./encodings";

const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
/** One of the values that commas separate. A quoted string may hold commas, and need not be closed. */
const VALUE = /(?:[^",]|"(?:[^"\\]|\\.?)*"?)+/gs;
const ESSENCE = new RegExp(`^[\\t ]*(${TOKEN}/${TOKEN})[\\t ]*(?=;|$)`);
const PARAMETER = /;[\t ]*([^;=]*)(?:=(?:"((?:[^"\\]|\\.?)*)[^;]*|([^;]*)))?/gs;

/** The encoding that a Content-Type header names. As in the standard, a charset that names none counts as none. */
export function encodingIn(header: string): string | undefined {
  const charset = charsetOf(header);
  return charset !== undefined && isKnownEncoding(charset) ? charset : undefined;
}

/** The `charset` of a Content-Type header, as "extract a MIME type" in the Fetch standard finds it. */
function charsetOf(header: string): string | undefined {
  let essence: string | undefined;
  let first: string | undefined;
  let charset: string | undefined;
  for (const [value] of header.matchAll(VALUE)) {
    const type = ESSENCE.exec(value)?.[1].toLowerCase();
    if (type === undefined || type === "*/*") continue;
    // The last value counts, but it takes over the charset of the first in a run of one type.
    const own = charsetParameter(value);
    if (type !== essence) [essence, first] = [type, own];
    charset = own ?? first;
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
