import { existsSync, lstatSync, readlinkSync, realpathSync } from "node:fs";
import { isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** As many links in a row as Linux follows. */
const MOST_LINKS = 40;

export function urlOf(path: string | URL): string {
  if (typeof path !== "string") return path.href;
  // Node knows a network share only if it is spelled out with backslashes, and a URL drops the host "localhost".
  return pathToFileURL(resolve(path).replace(/^\\\\localhost\\/i, "\\\\127.0.0.1\\")).href;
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

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function isInsideAny(path: string, folders: readonly string[]): boolean {
  return folders.some((folder: string): boolean => isInside(path, folder));
}

export function realPathIfAny(path: string): string | null {
  try {
    return realpathSync.native(path);
  } catch {
    return null;
  }
}

/** Where `path` leads, as far as it exists and one step more. A link is followed even if its target is missing. */
export function realPathSoFar(path: string): string {
  let wanted = resolve(path);
  for (let links = 0; ; links++) {
    const { root } = parse(wanted);
    const segments = wanted.slice(root.length).split(sep);
    const start = (count: number): string => root + segments.slice(0, count).join(sep);
    // A document can name thousands of segments, so this is a binary search. Mostly, only the last is missing.
    const last = segments.length - 1;
    let count = existsSync(start(last)) ? last : 0;
    for (let missing = last; missing - count > 1;) {
      const middle = (count + missing) >>> 1;
      if (existsSync(start(middle))) count = middle;
      else missing = middle;
    }
    const real = realPathIfAny(start(count)) ?? root;
    const next = join(real, segments[count]);
    const target = links < MOST_LINKS ? linkTarget(next) : null;
    if (target === null) return next;
    wanted = resolve(real, target);
  }
}

function linkTarget(path: string): string | null {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true ? readlinkSync(path) : null;
  } catch {
    return null;
  }
}
