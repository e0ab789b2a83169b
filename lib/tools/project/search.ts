import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { statIfAny, whyUnreadable } from "../../internal";
import { addNew } from "./collections";

export const WILDCARD = /[*?[{]/;

/** A file that a search has found, or a folder or link that it could not enter. */
export interface SearchHit {
  readonly file: string;
  /** Why the file cannot be read, if that is already known. Completes a sentence that starts with its name. */
  readonly problem?: string;
}

export interface SearchOptions {
  /** Whether to return a file, or to enter a folder. */
  readonly accepts: (path: string, name: string, isFolder: boolean) => boolean;
  /** Returns why a link must not be followed, or null. A diagnostic would show lines of the link's target. */
  readonly whySkipLink?: (path: string) => string | null;
}

export function skipAllLinks(): string {
  return "is a link";
}

/** Whether a search enters a folder of this name by default. */
export function isSearchable(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}

/** Yields the files in and below a folder, sorted by name. */
export function* search(folder: string, options: SearchOptions, visited: Set<string> = new Set()): Iterable<SearchHit> {
  let entries: Dirent[];
  try {
    // A link can lead back to a folder that is being searched.
    if (!addNew(visited, realpathSync.native(folder))) return;
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    yield { file: folder, problem: whyUnreadable(error) };
    return;
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const file = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? statIfAny(file) : entry;
    const isFolder = target?.isDirectory() === true;
    if ((!isFolder && target?.isFile() === false) || !options.accepts(file, entry.name, isFolder)) continue;
    const problem = entry.isSymbolicLink() ? (options.whySkipLink?.(file) ?? null) : null;
    if (problem !== null) yield { file, problem };
    else if (isFolder) yield* search(file, options, visited);
    else yield { file };
  }
}
