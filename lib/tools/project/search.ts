import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { statIfAny, whyUnreadable } from "../../internal";
import { addNew } from "./collections";

export const WILDCARD = /[*?[{]/;

/** A file that a search has found, or a folder or link that it could not enter. */
export interface SearchHit {
  readonly file: string;
  /** Why the file cannot be read, if that is already known. Completes a sentence that starts with its name. */
  readonly problem?: string;
}

/** Selects files and folders. */
export type PathTest = (path: string, isFolder: boolean) => boolean;

/** Returns why a link must not be followed, or null. A diagnostic would show lines of the link's target. */
export type LinkTest = (link: string) => string | null;

export function skipAllLinks(): string {
  return "is a link";
}

/** Whether a search enters this folder by default. */
export function isSearchable(path: string): boolean {
  const name = basename(path);
  return !name.startsWith(".") && name !== "node_modules";
}

/**
 * Yields the files in and below a folder, sorted by name. `accepts` chooses the files, and the folders to enter.
 * `visited` has the real paths of the folders that were entered, and `realFolder` is that of this one, if it is known.
 */
export function* search(
  folder: string,
  accepts: PathTest,
  whySkipLink?: LinkTest,
  visited: Set<string> = new Set(),
  realFolder?: string,
): Generator<SearchHit> {
  let entries: Dirent[];
  try {
    realFolder ??= realpathSync.native(folder);
    // A link can lead back to a folder that is being searched.
    if (!addNew(visited, realFolder)) return;
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    yield { file: folder, problem: whyUnreadable(error) };
    return;
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const file = join(folder, entry.name);
    const isLink = entry.isSymbolicLink();
    const target = isLink ? statIfAny(file) : entry;
    const isFolder = target?.isDirectory() === true;
    if ((!isFolder && target?.isFile() === false) || !accepts(file, isFolder)) continue;
    const problem = isLink ? whySkipLink?.(file) : null;
    if (problem) yield { file, problem };
    else if (isFolder)
      yield* search(file, accepts, whySkipLink, visited, isLink ? undefined : join(realFolder, entry.name));
    else yield { file };
  }
}
