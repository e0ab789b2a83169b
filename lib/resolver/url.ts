import { isPlain } from "./platform-url";
import { standardUrl } from "./standard-url";

const DRIVE_PATH = /^[a-z]:[\\/]/i;
const DRIVE_URL = /^file:\/\/\/[a-z]:\//i;
const HAS_SCHEME = /^\s*[a-z][a-z\d+.-]*:/i;
const AUTHORITY = /^[\0- ]*(?:(?:https?|wss?|ftp):[/\\]*|(?:[a-z][a-z\d+.-]*:)?[/\\]{2})([^/\\?#]*)/i;
/** DNS takes no longer name, and to encode one that is not ASCII costs the square of its length. */
const LONGEST_HOST = 255;

/** A system identifier as an absolute URL, or null if it does not make one with this base. */
export function resolveUrl(reference: string, baseUrl: string | null): string | null {
  const absolute = DRIVE_PATH.test(reference) ? `file:///${reference}` : reference;
  const base = baseUrl !== null && HAS_SCHEME.test(baseUrl) ? baseAsUrl(baseUrl) : undefined;
  if (base === undefined && !HAS_SCHEME.test(absolute)) return null;
  return !isPlain(absolute) && hostOf(absolute).length > LONGEST_HOST ? null : standardUrl(absolute, base);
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
