import type * as WhatwgUrl from "whatwg-url";
import { describeError } from "../text/wording";

const DRIVE_PATH = /^[a-z]:[\\/]/i;
const DRIVE_URL = /^file:\/\/\/[a-z]:\//i;
const HAS_SCHEME = /^\s*[a-z][a-z\d+.-]*:/i;
/** The start of a path, or of a URL with an ordinary host. */
const PLAIN_START =
  /^(?!\/\/|[^/?#]*:)|^(?![^/]*\/\/[^/]*xn--)(file:\/\/([a-z][a-z\d.-]*)?|https?:\/\/[a-z\d][a-z\d.-]*(:\d+)?)\//i;
const PLAIN_CHARACTERS = /^[\w!#$%&'()*+,./:;=?@[\]~-]*$/;
/** Node takes a segment such as "C:a" for a drive, loses an empty query, and misses a ".." after a hidden name. */
const NODE_ERRS = /\/[a-z]:(?!\/)|\?(#|$)|^(?=.*\/(\.[^./]|\.\.[^/])).*\/\.\.?([/?#]|$)/i;
const AUTHORITY = /^[\0- ]*(?:(?:https?|wss?|ftp):[/\\]*|(?:[a-z][a-z\d+.-]*:)?[/\\]{2})([^/\\?#]*)/i;
/** DNS takes no longer name, and to encode one that is not ASCII costs the square of its length. */
const LONGEST_HOST = 255;

/** A system identifier as an absolute URL, or null if it does not make one with this base. */
export function resolveUrl(reference: string, baseUrl: string | null): string | null {
  const absolute = DRIVE_PATH.test(reference) ? `file:///${reference}` : reference;
  const base = baseUrl !== null && HAS_SCHEME.test(baseUrl) ? baseAsUrl(baseUrl) : undefined;
  if (base === undefined && !HAS_SCHEME.test(absolute)) return null;
  // whatwg-url takes longer to load than a small document takes to validate, so plain cases go without it.
  if (isPlain(absolute) && isPlain(base ?? "")) return platformUrl(absolute, base)?.href ?? null;
  if (hostOf(absolute).length > LONGEST_HOST) return null;

  const { parseURL, serializeURL } = loadWhatwgUrl();
  const baseURL = base === undefined ? undefined : isPlain(base) ? recordOf(base) : parseURL(base);
  const url = baseURL === null ? null : parseURL(absolute, { baseURL });
  return url === null ? null : serializeURL(url);
}

/** Whether `text` is a path, or a URL with an ordinary host, that holds nothing for URL parsers to disagree about. */
export function isPlain(text: string): boolean {
  return PLAIN_CHARACTERS.test(text) && PLAIN_START.test(text) && !NODE_ERRS.test(text);
}

/** The host, with its port, that a reference spells out; "" if there is none. */
export function hostOf(reference: string): string {
  const authority = AUTHORITY.exec(withoutTabsOrLineEnds(reference))?.[1] ?? "";
  return authority.slice(authority.lastIndexOf("@") + 1);
}

/** A URL parser drops these wherever they stand. */
function withoutTabsOrLineEnds(reference: string): string {
  return reference.replace(/[\t\n\r]+/g, "");
}

export function platformUrl(reference: string, base: string | undefined): URL | null {
  try {
    return new URL(reference, base);
  } catch {
    return null;
  }
}

function loadWhatwgUrl(): typeof WhatwgUrl {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first need, as said above
    return require("whatwg-url") as typeof WhatwgUrl;
  } catch (cause) {
    const [reason] = describeError(cause).split("\n", 1);
    throw new Error(`the package whatwg-url cannot be loaded (${reason}); install xmlvet again`, { cause });
  }
}

/** A plain URL as whatwg-url would parse it, which the platform does far more quickly. */
function recordOf(plain: string): WhatwgUrl.URLRecord | null {
  const url = platformUrl(plain, undefined);
  return (
    url && {
      scheme: url.protocol.slice(0, -1),
      username: "",
      password: "",
      host: url.hostname,
      port: url.port === "" ? null : Number(url.port),
      path: url.pathname.slice(1).split("/"),
      query: /^[^#?]*\?([^#]*)/.exec(url.href)?.[1] ?? null,
      fragment: null,
    }
  );
}

/** A URL parser would take the drive letter of a Windows path for a scheme, and a "#" in it for a fragment. */
export function baseAsUrl(base: string): string {
  return DRIVE_PATH.test(base) ? `file:///${base.replace(/[%# ]/g, encodeURIComponent).replaceAll("\\", "/")}` : base;
}

const DEEP_FOLDER = 16;
const NOWHERE = `file:///${"~_/".repeat(DEEP_FOLDER)}`;

/** Like `resolveUrl`, but where both are relative the result is a normalised relative path. */
export function locate(reference: string, base: string | null): string {
  const url = resolveUrl(reference, base === null ? NOWHERE : resolveUrl(baseAsUrl(base), NOWHERE)) ?? reference;
  return url.replace(/^file:\/\/\/((?:~_\/)+)/, (_: string, folders: string): string =>
    "../".repeat(Math.max(0, DEEP_FOLDER - folders.length / "~_/".length)),
  );
}

/** Whether a reference leads on from the folder of its base: it has no scheme, and does not start at a root. */
export function isRelativePath(reference: string): boolean {
  return !/^[\0- ]*([a-z][a-z\d+.-]*:|[a-z]\||[/\\])/i.test(withoutTabsOrLineEnds(reference));
}

/** The folder that holds the file at `url`. It is "" for a relative path of one segment. */
export function folderOf(url: string): string {
  return url.slice(0, url.replace(/[?#].*/s, "").lastIndexOf("/") + 1);
}

/** A reference that leads from `base` to `url`, both normalised. It is relative if they have a scheme and a host in common. */
export function relativeUrl(url: string, base: string | null): string {
  const [to, from] = [url, base ?? ""].map((each: string): string[] => folderOf(each).split("/").slice(0, -1));
  let common = 0;
  while (common < to.length && to[common] === from[common]) common++;
  const [isAbsolute, isOnDrive] = [!isRelativePath(url) || !isRelativePath(base ?? ""), DRIVE_URL.test(url)];
  const least = !isAbsolute ? 0 : !HAS_SCHEME.test(url) ? 1 : isOnDrive ? "file:///c:".split("/").length : 3;
  if (common < least || from.includes("..", common)) return url;
  const path = "../".repeat(from.length - common) + url.split("/").slice(common).join("/");
  return isRelativePath(path) && /^[^?#]/.test(path) ? path : `./${path}`;
}

/** Whether `url` is `prefix` or lies below it. Both are normalised, and only whole path segments match. */
export function isBelow(url: string, prefix: string): boolean {
  const start = url.slice(0, prefix.length);
  if (DRIVE_URL.test(prefix) ? start.toLowerCase() !== prefix.toLowerCase() : start !== prefix) return false;
  const rest = url.slice(prefix.length).replace(/[?#].*/, "");
  if (prefix === "" && !isRelativePath(rest)) return false;
  // A server or a file system may decode an escaped slash, and only then follow a ".." next to it.
  const climbs = /(^|\/|%2f|%5c)(\.|%2e){2}($|\/|;|%2f|%5c)/i.test(rest);
  return !climbs && (rest === "" || prefix === "" || prefix.endsWith("/") || rest.startsWith("/"));
}
