import { isPlainUrl } from "./platform-url";
import { standardUrl } from "./standard-url";

const DRIVE_PATH = /^[a-z]:[\\/]/i;
const DRIVE_URL = /^file:\/\/\/[a-z]:\//i;
const HAS_SCHEME = /^\s*[a-z][a-z\d+.-]*:/i;
const AUTHORITY = /^[\0- ]*(?:(?:https?|wss?|ftp):[/\\]*|(?:[a-z][a-z\d+.-]*:)?[/\\]{2})([^/\\?#]*)/i;
/** DNS allows no longer name, and encoding a host that is not ASCII takes quadratic time. */
const MAX_HOST_LENGTH = 255;

/** Resolves a system identifier to an absolute URL. Returns null if it makes none with this base. */
export function resolveUrl(reference: string, baseUrl: string | null): string | null {
  const absolute = DRIVE_PATH.test(reference) ? `file:///${reference}` : reference;
  const base = baseUrl !== null && HAS_SCHEME.test(baseUrl) ? baseAsUrl(baseUrl) : undefined;
  if (base === undefined && !HAS_SCHEME.test(absolute)) return null;
  return !isPlainUrl(absolute) && hostOf(absolute).length > MAX_HOST_LENGTH ? null : standardUrl(absolute, base);
}

/** Returns the host and the port as a reference spells them, or "" if it has none. */
export function hostOf(reference: string): string {
  const authority = AUTHORITY.exec(withoutTabsOrLineEnds(reference))?.[1] ?? "";
  return authority.slice(authority.lastIndexOf("@") + 1);
}

/** A URL parser ignores tabs and line ends anywhere in a URL. */
function withoutTabsOrLineEnds(reference: string): string {
  return reference.replace(/[\t\n\r]+/g, "");
}

/** Converts a Windows path to a URL. A URL parser would take its drive for a scheme, and a "#" for a fragment. */
export function baseAsUrl(base: string): string {
  return DRIVE_PATH.test(base) ? `file:///${base.replace(/[%# ]/g, encodeURIComponent).replaceAll("\\", "/")}` : base;
}

/**
 * A URL parser needs an absolute base, so relative paths are resolved in a made-up folder, deep enough for ".." too.
 */
const PLACEHOLDER_DEPTH = 16;
const PLACEHOLDER_BASE = `file:///${"~_/".repeat(PLACEHOLDER_DEPTH)}`;

/** Like `resolveUrl`, but if both arguments are relative the result is a normalised relative path. */
export function resolveReference(reference: string, base: string | null): string {
  const url =
    resolveUrl(reference, base === null ? PLACEHOLDER_BASE : resolveUrl(baseAsUrl(base), PLACEHOLDER_BASE)) ??
    reference;
  return url.replace(/^file:\/\/\/((?:~_\/)+)/, (_, folders: string) =>
    "../".repeat(Math.max(0, PLACEHOLDER_DEPTH - folders.length / "~_/".length)),
  );
}

/** Whether a reference is relative to the folder of its base: it has no scheme or drive, and no leading slash. */
export function isRelativePath(reference: string): boolean {
  return !/^[\0- ]*([a-z][a-z\d+.-]*:|[a-z]\||[/\\])/i.test(withoutTabsOrLineEnds(reference));
}

/** Returns the folder that holds the file at `url`, or "" for a relative path of one segment. */
export function folderOf(url: string): string {
  return url.slice(0, url.replace(/[?#].*/s, "").lastIndexOf("/") + 1);
}

/** Returns a reference from `base` to `url`, both normalised. It is relative if they share a scheme, host and drive. */
export function relativeUrl(url: string, base: string | null): string {
  const [to, from] = [url, base ?? ""].map((each) => folderOf(each).split("/").slice(0, -1));
  let common = 0;
  while (common < to.length && to[common] === from[common]) common++;
  const areRelative = isRelativePath(url) && isRelativePath(base ?? "");
  if ((!areRelative && common < rootSegmentCount(url)) || from.includes("..", common)) return url;
  const path = "../".repeat(from.length - common) + url.split("/").slice(common).join("/");
  return isRelativePath(path) && /^[^?#]/.test(path) ? path : `./${path}`;
}

/** How many of the parts between slashes make up the root of `url`: "", or "https://host", or "file:///c:". */
function rootSegmentCount(url: string): number {
  if (!HAS_SCHEME.test(url)) return 1;
  return DRIVE_URL.test(url) ? 4 : 3;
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
