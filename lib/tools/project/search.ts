import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { statIfAny, whyUnreadable } from "../../internal";

export const WILDCARD = /[*?[{]/;

/** A file that a search has found, or a folder that it could not read. */
export interface Entry {
  readonly file: string;
  /** Why it cannot be read, if that is known already. */
  readonly problem?: string;
}

export interface Search {
  /** Whether to take a file, or to go into a folder. */
  readonly isWanted: (path: string, name: string, isFolder: boolean) => boolean;
  /** Why a link is not to be followed, or null. An excerpt would show the lines of whatever it leads to. */
  readonly whyNotLink?: (path: string) => string | null;
}

/** A `whyNotLink` that follows none. */
export function noLinks(): string {
  return "is a link";
}

/** Whether a search goes into a folder of this name, unless it is told to. */
export function isOrdinaryFolder(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}

/** The files in and below a folder, by name. */
export function* search(folder: string, how: Search, visited: Set<string> = new Set()): Iterable<Entry> {
  let entries: Dirent[];
  try {
    // Links can lead back to a folder that is being searched.
    if (visited.size === visited.add(realpathSync.native(folder)).size) return;
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    yield { file: folder, problem: whyUnreadable(error) };
    return;
  }
  for (const entry of entries.sort((a: Dirent, b: Dirent): number => (a.name < b.name ? -1 : 1))) {
    const file = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? statIfAny(file) : entry;
    const isFolder = target?.isDirectory() === true;
    if ((!isFolder && target?.isFile() === false) || !how.isWanted(file, entry.name, isFolder)) continue;
    const problem = entry.isSymbolicLink() ? (how.whyNotLink?.(file) ?? null) : null;
    if (problem !== null) yield { file, problem };
    else if (isFolder) yield* search(file, how, visited);
    else yield { file };
  }
}
