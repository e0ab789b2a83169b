import { existsSync, lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export function urlOf(path: string | URL): string {
  if (typeof path !== "string") return path.href;
  // Node knows a network share only if it is spelled out with backslashes, and a URL drops the host "localhost".
  const absolute = resolve(path).replace(/^\\\\localhost\\/i, "\\\\127.0.0.1\\");
  // `resolve` drops the last slash, which makes a folder the base of the files in it.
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

/** Whether a path is on a Windows network share. Merely to look at one sends the user's credentials to its host. */
export function isOnShare(path: string): boolean {
  return path.startsWith("\\\\");
}

/** Whether it is on one that `from` is not on. */
export function isOnOtherShare(path: string, from: string): boolean {
  return isOnShare(path) && !isInside(path, parse(from).root);
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function isInsideAny(path: string, folders: readonly string[]): boolean {
  return folders.some((folder: string): boolean => isInside(path, folder));
}

/** The same by real paths. A path that leads to nothing is in no folder. */
export function leadsInto(path: string, folders: readonly string[]): boolean {
  const real = realPathIfAny(path);
  return real !== null && folders.some((folder: string): boolean => isInside(real, realPathIfAny(folder) ?? folder));
}

/** A path in or below the current folder is given from there. */
export function pathFromHere(path: string): string {
  return isInside(path, ".") ? relative(".", path) || "." : path;
}

export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

/** An absolute path and the folders around it, the nearest first. */
export function ancestorsOf(path: string): string[] {
  const all = [path];
  for (let each = path; dirname(each) !== each;) all.push((each = dirname(each)));
  return all;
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

/** The same for all URLs of one file, as a book may reach a part through a link, or spell its name in another way. */
export function identityOf(url: string): string {
  const path = pathOf(url);
  // A document can name a network share, which must not be touched for its sake.
  const real = path === null || isOnOtherShare(path, resolve(".")) ? null : realPathIfAny(path);
  return real ?? path ?? url;
}

/** The real path of a file, or the one that it would have if it were there. Null if a broken link is on the way. */
export function realPathToBe(given: string): string | null {
  const real = statIfAny(given) === undefined ? null : realPathIfAny(given);
  if (real !== null) return real;
  const path = resolve(given);
  const { root } = parse(path);
  const segments = path.slice(root.length).split(sep);
  const start = (count: number): string => root + segments.slice(0, count).join(sep);
  // A document can name thousands of segments, so this is a binary search. Mostly, only the last is missing.
  const last = segments.length - 1;
  let count = existsSync(start(last)) ? last : 0;
  for (let missing = last; missing - count > 1;) {
    const middle = (count + missing) >>> 1;
    if (existsSync(start(middle))) count = middle;
    else missing = middle;
  }
  const folder = isLink(start(count + 1)) ? null : realPathIfAny(start(count));
  return folder && join(folder, segments.slice(count).join(sep));
}

export function isLink(path: string): boolean {
  return lstatIfAny(path)?.isSymbolicLink() === true;
}

export function isRepository(folder: string): boolean {
  return existsSync(join(folder, ".git"));
}

export function isDtd(file: string): boolean {
  return /\.dtd$/i.test(file);
}
