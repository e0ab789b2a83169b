import { existsSync, lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export function urlOf(path: string | URL): string {
  if (typeof path !== "string") return path.href;
  // Node knows a network share only if it is spelled out with backslashes, and a URL drops the host "localhost".
  const absolute = resolve(path).replace(/^\\\\localhost\\/i, "\\\\127.0.0.1\\");
  // `resolve` drops a trailing slash, without which a folder's URL is no base for the files in it.
  const isFolder = (path.endsWith("/") || path.endsWith(sep)) && !absolute.endsWith(sep);
  return pathToFileURL(isFolder ? absolute + sep : absolute).href;
}

/** The path of a `file:` URL, or null. A "%" that starts no escape stands for itself. */
export function pathOf(url: string): string | null {
  if (!/^\s*file:/i.test(url)) return null;
  try {
    const path = fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, "%25"));
    return path.includes("\0") ? null : path;
  } catch {
    return null;
  }
}

/** Whether a path is on a Windows network share. Even looking at one sends the user's credentials to its host. */
export function isOnShare(path: string): boolean {
  return path.startsWith("\\\\");
}

/** Whether `path` is on a network share that `from` is not on. */
export function isOnOtherShare(path: string, from: string): boolean {
  return isOnShare(path) && !isInside(path, parse(from).root);
}

export function isInside(path: string, folder: string): boolean {
  const fromFolder = relative(folder, path);
  return fromFolder !== ".." && !fromFolder.startsWith(`..${sep}`) && !isAbsolute(fromFolder);
}

export function isInsideAny(path: string, folders: readonly string[]): boolean {
  return folders.some((folder) => isInside(path, folder));
}

export function statIfAny(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function lstatIfAny(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function realPathIfAny(path: string): string | null {
  try {
    return realpathSync.native(path);
  } catch {
    return null;
  }
}

/** The real path that a file has, or would have if it existed. Null if a broken link is on the way. */
export function realPathToBe(given: string): string | null {
  const real = statIfAny(given) === undefined ? null : realPathIfAny(given);
  if (real !== null) return real;
  const path = resolve(given);
  const { root } = parse(path);
  const segments = path.slice(root.length).split(sep);
  const prefix = (count: number): string => root + segments.slice(0, count).join(sep);
  // A document can name thousands of segments, so search in halves for the last that exists. Usually only the file is
  // missing.
  const last = segments.length - 1;
  let count = existsSync(prefix(last)) ? last : 0;
  for (let missing = last; missing - count > 1;) {
    const middle = (count + missing) >>> 1;
    if (existsSync(prefix(middle))) count = middle;
    else missing = middle;
  }
  const folder = isLink(prefix(count + 1)) ? null : realPathIfAny(prefix(count));
  return folder && join(folder, segments.slice(count).join(sep));
}

export function isLink(path: string): boolean {
  return lstatIfAny(path)?.isSymbolicLink() === true;
}
