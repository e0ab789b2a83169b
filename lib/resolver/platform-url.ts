/** The start of a path, or of a URL with an ordinary host. */
const PLAIN_START =
  /^(?!\/\/|[^/?#]*:)|^(?![^/]*\/\/[^/]*xn--)(file:\/\/([a-z][a-z\d.-]*)?|https?:\/\/[a-z\d][a-z\d.-]*(:\d+)?)\//i;
const PLAIN_CHARACTERS = /^[\w!#$%&'()*+,./:;=?@[\]~-]*$/;
/** Node takes a segment such as "C:a" for a drive, loses an empty query, and misses a ".." after a hidden name. */
const NODE_ERRS = /\/[a-z]:(?!\/)|\?(#|$)|^(?=.*\/(\.[^./]|\.\.[^/])).*\/\.\.?([/?#]|$)/i;

/** Whether `text` is a path, or a URL with an ordinary host, that holds nothing for URL parsers to disagree about. */
export function isPlain(text: string): boolean {
  return PLAIN_CHARACTERS.test(text) && PLAIN_START.test(text) && !NODE_ERRS.test(text);
}

export function platformUrl(reference: string, base: string | undefined): URL | null {
  try {
    return new URL(reference, base);
  } catch {
    return null;
  }
}
