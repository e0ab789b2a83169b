/** The start of a path, or of a URL with an ordinary host. */
const PLAIN_START =
  /^(?!\/\/|[^/?#]*:)|^(?![^/]*\/\/[^/]*xn--)(file:\/\/([a-z][a-z\d.-]*)?|https?:\/\/[a-z\d][a-z\d.-]*(:\d+)?)\//i;
const PLAIN_CHARACTERS = /^[\w!#$%&'()*+,./:;=?@[\]~-]*$/;
/** Node's `URL` takes a segment such as "C:a" for a drive, loses an empty query, and misses a ".." after a dot file. */
const MISPARSED_BY_NODE = /\/[a-z]:(?!\/)|\?(#|$)|^(?=.*\/(\.[^./]|\.\.[^/])).*\/\.\.?([/?#]|$)/i;

/** Whether `text` is a path, or a URL with an ordinary host, on which all URL parsers agree. */
export function isPlainUrl(text: string): boolean {
  return PLAIN_CHARACTERS.test(text) && PLAIN_START.test(text) && !MISPARSED_BY_NODE.test(text);
}

/** `URL.parse`, which Node 20.3 lacks. */
export function platformUrl(reference: string, base: string | undefined): URL | null {
  try {
    return new URL(reference, base);
  } catch {
    return null;
  }
}
