import type * as WhatwgUrl from "whatwg-url";

const DRIVE_PATH = /^[a-z]:[\\/]/i;
const HAS_SCHEME = /^\s*[a-z][a-z\d+.-]*:/i;
/** Paths, and web addresses with an ordinary host name, that hold nothing for URL parsers to disagree about. */
const PLAIN = /^(?!.*xn--)(file:\/\/\/|https?:\/\/[a-z][a-z\d.-]*\/|(?!\/\/))[\w./@+~%-]*$/i;

/** A system identifier as an absolute URL, or null if it does not make one with this base. */
export function resolveUrl(reference: string, baseUrl: string | null): string | null {
  const absolute = asUrl(reference);
  const base = baseUrl !== null && HAS_SCHEME.test(baseUrl) ? asUrl(baseUrl) : undefined;
  if (base === undefined && !HAS_SCHEME.test(absolute)) return null;
  try {
    // whatwg-url takes longer to load than a small document takes to validate, so plain cases go without it.
    if (PLAIN.test(absolute) && PLAIN.test(base ?? "")) return new URL(absolute, base).href;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first need, as said above
    const whatwg = require("whatwg-url") as typeof WhatwgUrl;
    return new whatwg.URL(absolute, base).href;
  } catch {
    return null;
  }
}

const DEEP_FOLDER = 16;
const NOWHERE = `file:///${"~_/".repeat(DEEP_FOLDER)}`;

/** Like `resolveUrl`, but where both are relative the result is a normalised relative path. */
export function locate(reference: string, base: string | null): string {
  const url = resolveUrl(reference, base === null ? NOWHERE : resolveUrl(base, NOWHERE)) ?? reference;
  return url.replace(/^file:\/\/\/((?:~_\/)+)/, (_: string, folders: string): string =>
    "../".repeat(Math.max(0, DEEP_FOLDER - folders.length / "~_/".length)),
  );
}

/** A URL parser would take the drive letter of a Windows path for a scheme. */
function asUrl(text: string): string {
  return DRIVE_PATH.test(text) ? `file:///${text}` : text;
}

/** Whether `url` is `prefix` or lies below it. Both are normalised, and only whole path segments match. */
export function isBelow(url: string, prefix: string): boolean {
  if (!url.startsWith(prefix)) return false;
  const rest = url.slice(prefix.length).replace(/[?#].*/, "");
  // A server or a file system may decode an escaped slash, and only then follow a ".." next to it.
  const climbs = /(^|\/|%2f|%5c)(\.|%2e){2}($|\/|;|%2f|%5c)/i.test(rest);
  return !climbs && (rest === "" || prefix.endsWith("/") || rest.startsWith("/"));
}
